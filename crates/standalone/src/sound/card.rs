//! Streams to and from one of the system's devices, whatever its rate, channels and sample format.

use cpal::traits::{DeviceTrait, StreamTrait};
use cpal::{
    BufferSize, Device, Error, ErrorKind, FromSample, I24, InputCallbackInfo, OutputCallbackInfo,
    Sample, SampleFormat, SizedSample, StreamConfig, SupportedBufferSize,
};
use fanwarp_editor::controls::Direction;

use super::{Endpoint, Stream, StreamStatus};
use crate::audio::{Capture, Chain, clock_s};

/// Short enough to sing against, and long enough for a thread without real-time priority.
const PERIOD_S: f64 = 0.01;
const SCRATCH_SAMPLES: usize = 512;

pub(super) struct Card {
    device: Device,
    config: StreamConfig,
    format: SampleFormat,
}

/// Calls a method that is generic over the type of the card's samples.
macro_rules! in_its_format {
    ($card:ident.$method:ident($($arg:expr),*)) => {
        match $card.format {
            SampleFormat::U8 => $card.$method::<u8>($($arg),*),
            SampleFormat::I16 => $card.$method::<i16>($($arg),*),
            SampleFormat::I24 => $card.$method::<I24>($($arg),*),
            SampleFormat::I32 => $card.$method::<i32>($($arg),*),
            _ => $card.$method::<f32>($($arg),*),
        }
    };
}

impl Card {
    pub(super) fn new(device: Device, direction: Direction) -> Result<Self, Error> {
        let supported = match direction {
            Direction::Input => device.default_input_config()?,
            Direction::Output => device.default_output_config()?,
        };
        let config = StreamConfig {
            buffer_size: period(supported.sample_rate(), supported.buffer_size()),
            ..supported.config()
        };
        if config.channels == 0 || config.sample_rate == 0 {
            return Err(ErrorKind::UnsupportedConfig.into());
        }
        Ok(Self {
            device,
            config,
            format: supported.sample_format(),
        })
    }

    fn input<T: SizedSample>(
        &self,
        mut capture: Capture,
        status: StreamStatus,
    ) -> Result<cpal::Stream, Error>
    where
        f32: FromSample<T>,
    {
        let (channels, on_error) = (self.channels(), on_error(status.clone()));
        let on_input = move |input: &[T], info: &InputCallbackInfo| {
            status.report_block();
            let times = info.timestamp();
            let captured_s = clock_s() - times.callback.duration_since(times.capture).as_secs_f64();
            capture.push(input.len() / channels, captured_s, |frame, channel| {
                f32::from_sample(input[frame * channels + channel])
            });
        };
        self.device
            .build_input_stream(self.config, on_input, on_error, None)
    }

    fn output<T>(&self, chain: Chain, status: StreamStatus) -> Result<cpal::Stream, Error>
    where
        T: SizedSample + FromSample<f32>,
    {
        let (channels, on_error) = (self.channels(), on_error(status.clone()));
        let (mut left, mut right) = ([0.0; SCRATCH_SAMPLES], [0.0; SCRATCH_SAMPLES]);
        let rate_hz = f64::from(self.rate_hz());
        let on_output = move |output: &mut [T], info: &OutputCallbackInfo| {
            status.report_block();
            let times = info.timestamp();
            let mut heard_s =
                clock_s() + times.playback.duration_since(times.callback).as_secs_f64();
            for block in output.chunks_mut(SCRATCH_SAMPLES * channels) {
                let frames = block.len() / channels;
                chain.render(&mut left[..frames], &mut right[..frames], Some(heard_s));
                heard_s += frames as f64 / rate_hz;
                interleave(&left[..frames], &right[..frames], channels, block);
            }
        };
        self.device
            .build_output_stream(self.config, on_output, on_error, None)
    }
}

impl Endpoint for Card {
    fn rate_hz(&self) -> u32 {
        self.config.sample_rate
    }

    fn channels(&self) -> usize {
        self.config.channels.into()
    }

    fn record(self: Box<Self>, capture: Capture, status: StreamStatus) -> Result<Stream, String> {
        started(in_its_format!(self.input(capture, status)))
    }

    fn play(self: Box<Self>, chain: Chain, status: StreamStatus) -> Result<Stream, String> {
        started(in_its_format!(self.output(chain, status)))
    }
}

pub(super) fn error_text(error: Error) -> String {
    match error.kind() {
        ErrorKind::DeviceNotAvailable => "It is not connected.".into(),
        ErrorKind::DeviceBusy => "Another program is using it.".into(),
        ErrorKind::PermissionDenied => "The system's privacy settings do not allow it.".into(),
        _ => format!("The system says: {error}"),
    }
}

fn period(rate_hz: u32, supported: &SupportedBufferSize) -> BufferSize {
    let samples = (PERIOD_S * f64::from(rate_hz)).round() as u32;
    match *supported {
        SupportedBufferSize::Range { min, max } => BufferSize::Fixed(samples.max(min).min(max)),
        SupportedBufferSize::Unknown => BufferSize::Default,
    }
}

/// A headset's one channel gets both sides, and channels past the second get silence.
fn interleave<T: Sample + FromSample<f32>>(
    left: &[f32],
    right: &[f32],
    channels: usize,
    block: &mut [T],
) {
    block.fill(T::EQUILIBRIUM);
    for ((frame, &left), &right) in block.chunks_exact_mut(channels).zip(left).zip(right) {
        let sides = if channels == 1 {
            [left.midpoint(right); 2]
        } else {
            [left, right]
        };
        for (slot, sample) in frame.iter_mut().zip(sides) {
            // In 24 bits, 1 itself would wrap around.
            *slot = T::from_sample(sample.clamp(-1.0, 1.0 - f32::EPSILON));
        }
    }
}

fn started(stream: Result<cpal::Stream, Error>) -> Result<Stream, String> {
    let stream = stream.map_err(error_text)?;
    stream.play().map_err(error_text)?;
    Ok(Box::new(stream))
}

/// Whether the stream must be reopened. That includes one that the system moved to another device,
/// whose rate may differ. Unknown errors are ignored: PulseAudio reports one and plays on, and a
/// stalled stream is caught by a timeout.
fn is_fatal(error: &Error) -> bool {
    !matches!(
        error.kind(),
        ErrorKind::Xrun | ErrorKind::RealtimeDenied | ErrorKind::BackendError
    )
}

fn on_error(status: StreamStatus) -> impl FnMut(Error) + Send + 'static {
    move |error| {
        if is_fatal(&error) {
            status.report_failure();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_period_is_ten_milliseconds_at_any_rate_that_the_device_allows() {
        let supported = SupportedBufferSize::Range { min: 64, max: 1024 };
        assert_eq!(
            [8_000, 16_000, 48_000, 192_000].map(|rate_hz| period(rate_hz, &supported)),
            [80, 160, 480, 1024].map(BufferSize::Fixed)
        );
    }

    #[test]
    fn one_channel_gets_both_sides_and_a_loud_sample_keeps_its_sign() {
        let (mut mono, mut surround) = ([0_i16; 1], [I24::EQUILIBRIUM; 3]);
        interleave(&[0.5], &[0.0], 1, &mut mono);
        assert_eq!(mono, [8192]);
        interleave(&[2.0], &[-2.0], 3, &mut surround);
        assert_eq!(surround.map(I24::inner), [(1 << 23) - 1, -(1 << 23), 0]);
    }
}
