//! Where the sound goes. nice-plug's wrapper asks no device what it supports, not even JACK for
//! its rate, so that is found out here and handed to it.

use cpal::traits::{DeviceTrait, HostTrait};
use cpal::{BufferSize, StreamConfig, SupportedBufferSize, SupportedStreamConfig};
use jack::{AudioOut, ClientOptions, LoggerType, PortFlags, PortSpec};

/// Short enough to sing against, and long enough for a thread without real-time priority.
const PERIOD_SAMPLES: u32 = 512;
const SILENT_RATE_HZ: u32 = 48_000;

/// The wrapper's name for the system's own audio interface.
const SYSTEM_BACKEND: &str = cfg_select! {
    target_os = "macos" => "core-audio",
    windows => "wasapi",
    _ => "alsa",
};

#[derive(Debug, PartialEq)]
pub(super) enum Backend {
    Jack {
        capture_ports: Vec<String>,
    },
    System,
    /// There is no sound card.
    Silent,
}

pub(super) struct Output {
    pub(super) backend: Backend,
    pub(super) sample_rate_hz: u32,
    period_samples: u32,
}

impl Output {
    pub(super) fn find() -> Self {
        Self::jack().or_else(Self::system).unwrap_or_else(|| {
            eprintln!("There is no sound card to play through, so Fanwarp runs silently.");
            Self {
                backend: Backend::Silent,
                sample_rate_hz: SILENT_RATE_HZ,
                period_samples: PERIOD_SAMPLES,
            }
        })
    }

    fn jack() -> Option<Self> {
        // Left to itself, JACK prints five lines to say that it is not running. Without the
        // library there is no logger to set.
        jack::jack_sys::library().ok()?;
        jack::set_logger(LoggerType::None);
        let (client, _) =
            jack::Client::new("fanwarp-probe", ClientOptions::NO_START_SERVER).ok()?;
        let from_hardware = PortFlags::IS_OUTPUT | PortFlags::IS_PHYSICAL;
        let mut capture_ports = client.ports(
            None,
            Some(AudioOut::default().jack_port_type()),
            from_hardware,
        );
        capture_ports.truncate(2);
        Some(Self {
            backend: Backend::Jack { capture_ports },
            sample_rate_hz: client.sample_rate(),
            period_samples: client.buffer_size(),
        })
    }

    fn system() -> Option<Self> {
        let device = cpal::default_host().default_output_device()?;
        let supported = device.default_output_config().ok()?;
        let period_samples = nearest_period(&supported, PERIOD_SAMPLES)?;
        // A device may list what it cannot open, and the wrapper would panic on it.
        let config = StreamConfig {
            buffer_size: BufferSize::Fixed(period_samples),
            ..supported.config()
        };
        let _trial = device
            .build_output_stream_raw(config, supported.sample_format(), |_, _| (), |_| (), None)
            .ok()?;
        Some(Self {
            backend: Backend::System,
            sample_rate_hz: supported.sample_rate(),
            period_samples,
        })
    }

    /// The command line that makes the wrapper use this output.
    pub(super) fn wrapper_args(&self) -> Vec<String> {
        let backend = match self.backend {
            Backend::Jack { .. } => "jack",
            Backend::System => SYSTEM_BACKEND,
            Backend::Silent => "dummy",
        };
        let mut args = vec![
            "fanwarp".into(),
            format!("--backend={backend}"),
            format!("--sample-rate={}", self.sample_rate_hz),
            format!("--period-size={}", self.period_samples),
        ];
        match &self.backend {
            Backend::Jack { capture_ports } if !capture_ports.is_empty() => {
                args.push(format!("--connect-jack-inputs={}", capture_ports.join(",")));
            }
            _ => args.push(format!("--audio-layout={}", super::app::OUTPUT_ONLY_LAYOUT)),
        }
        args
    }
}

/// The period nearest to `wanted_samples` that the device supports, if it tells.
pub(super) fn nearest_period(config: &SupportedStreamConfig, wanted_samples: u32) -> Option<u32> {
    match *config.buffer_size() {
        SupportedBufferSize::Range { min, max } => Some(wanted_samples.max(min).min(max)),
        SupportedBufferSize::Unknown => None,
    }
}
