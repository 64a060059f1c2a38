//! The plugin as hosts see it.

use std::sync::Arc;

use fanwarp_dsp::{Mode, Setting, Settings};
use nice_plug::prelude::*;

use crate::editor::Editor;
use crate::feed::Feed;
use crate::params::Parameters;
use crate::processor::Processor;
use crate::state;

/// The pages of eight knobs that a CLAP host maps to a hardware controller.
const CONTROLLER_PAGES: [(&str, &[Setting]); 2] = [
    (
        "Balance",
        &[
            Setting::HarmonicGain,
            Setting::ResidualGain,
            Setting::OddGain,
            Setting::EvenGain,
            Setting::Tilt,
            Setting::VibratoDepth,
            Setting::Mix,
            Setting::OutputGain,
        ],
    ),
    ("Harmonics", Setting::HARMONICS.split_at(16).0),
];

pub(crate) struct Fanwarp {
    params: Arc<Parameters>,
    feed: Arc<Feed>,
    processor: Processor,
    /// The mode whose latency the host has been told.
    reported_mode: Mode,
    restart_requested: bool,
}

impl Default for Fanwarp {
    fn default() -> Self {
        let feed = Arc::new(Feed::default());
        Self {
            params: Arc::default(),
            processor: Processor::new(feed.clone()),
            feed,
            reported_mode: Settings::default().mode(),
            restart_requested: false,
        }
    }
}

impl Fanwarp {
    /// The settings to play with, keeping the engine's latency and the host's idea of it in step.
    fn negotiate_settings(&mut self, context: &impl ProcessContext<Self>) -> Settings {
        let settings = self.params.settings();
        if settings.mode() == self.reported_mode {
            return settings;
        }
        if context.plugin_api() == PluginApi::Clap {
            // CLAP lets latency change only in `activate`, so the old mode plays on until then.
            if !std::mem::replace(&mut self.restart_requested, true) {
                context.request_restart();
            }
            return settings.with(Setting::Mode, f32::from(self.reported_mode as u8));
        }
        self.reported_mode = settings.mode();
        context.set_latency_samples(self.processor.latency_samples(self.reported_mode));
        settings
    }
}

/// A layout with main ports alone: a side chain crashes the VST3 wrapper on some mono tracks.
const fn layout(channels: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Fanwarp {
    const NAME: &'static str = "Fanwarp";
    const VENDOR: &'static str = "Fanwarp";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[layout(2), layout(1)];
    /// So that a bounce in long blocks follows automation exactly as playback in short ones did.
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// The VST3 wrapper allocates past this many automation points in a block. This is a point
    /// every 32 samples for every parameter in a block of 4096, with room to spare.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = Editor;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        Some(Editor::new(self.params.clone(), self.feed.clone(), None))
    }

    fn filter_state(state: &mut PluginState) {
        state::repair(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let sample_rate_hz = config.sample_rate.round() as u32;
        let channels = layout.main_output_channels.map_or(0, NonZeroU32::get) as usize;
        self.reported_mode = self.params.settings().mode();
        self.restart_requested = false;
        self.processor.activate(sample_rate_hz, channels);
        context.set_latency_samples(self.processor.latency_samples(self.reported_mode));
        true
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let settings = self.negotiate_settings(context);
        self.processor.process(buffer.as_slice(), &settings);
        ProcessStatus::Tail(self.processor.tail_samples())
    }
}

impl ClapPlugin for Fanwarp {
    const CLAP_ID: &'static str = "fanwarp.fanwarp";
    const CLAP_DESCRIPTION: Option<&'static str> =
        Some("Follows a voice's pitch and changes each harmonic alone");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::AudioEffect,
        ClapFeature::Filter,
        ClapFeature::Analyzer,
        ClapFeature::Mono,
        ClapFeature::Stereo,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section(Self::NAME, |section| {
            for (name, settings) in CONTROLLER_PAGES {
                section.add_page(name, |page| {
                    for &setting in settings {
                        self.params.add_to_page(page, setting);
                    }
                });
            }
        });
    }
}

impl Vst3Plugin for Fanwarp {
    const VST3_CLASS_ID: [u8; 16] = *b"FanwarpHarmonics";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[
        Vst3SubCategory::Fx,
        Vst3SubCategory::Filter,
        Vst3SubCategory::Analyzer,
    ];
}
