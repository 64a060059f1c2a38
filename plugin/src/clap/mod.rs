//! The CLAP plugin, on nice-plug's wrapper.
//!
//! A host enters by `entry`, and calls the wrapper through `guard`. The wrapper calls [`Fanwarp`],
//! and `params` and `view`.
#![warn(clippy::undocumented_unsafe_blocks)]

mod entry;
mod events;
mod guard;
mod order;
mod params;
mod transport;
mod unsaved;
mod view;

use std::mem::replace;
use std::sync::Arc;

use fanwarp_dsp::{Setting, Settings};
use fanwarp_editor::feed::Feed;
use nice_plug::prelude::*;

use self::events::Events;
use self::params::HostParams;
use self::view::View;
use crate::core::layout::Layout;
use crate::core::params::Parameters;
use crate::core::processor::{self, Processor};
use crate::core::state;
use crate::editor::Editor;

/// The pages of eight knobs that a CLAP host maps to a hardware controller.
const CONTROLLER_PAGES: [(&str, &[Setting]); 6] = [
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
    (
        "Pitch",
        &[
            Setting::PitchShift,
            Setting::FormantShift,
            Setting::Correction,
            Setting::CorrectionTime,
            Setting::VibratoAdd,
            Setting::VibratoSpeed,
            Setting::Key,
            Setting::Scale,
        ],
    ),
    (
        "Clean Up",
        &[
            Setting::Tame,
            Setting::TameFrom,
            Setting::TameTo,
            Setting::Deess,
            Setting::ResidualGain,
            Setting::UnvoicedGain,
            Setting::Mix,
            Setting::Listen,
        ],
    ),
    ("Voices", &{
        let [a, b, c, d] = Setting::VOICES;
        [
            a.interval, b.interval, c.interval, d.interval, a.gain, b.gain, c.gain, d.gain,
        ]
    }),
    ("Voice Blend", &{
        let [a, b, c, d] = Setting::VOICES;
        [
            a.pan,
            b.pan,
            c.pan,
            d.pan,
            Setting::LeadGain,
            Setting::Humanize,
            Setting::Key,
            Setting::Scale,
        ]
    }),
];

struct Fanwarp {
    params: Arc<Parameters>,
    host_params: Arc<HostParams>,
    editor: Editor,
    processor: Processor,
    /// CLAP lets latency change only in `activate`, so the latency of these settings holds until then.
    activated: Settings,
    has_asked_for_restart: bool,
}

impl Default for Fanwarp {
    fn default() -> Self {
        let (params, feed) = (Arc::new(Parameters::default()), Arc::new(Feed::default()));
        let editor = Editor::new(params.clone(), feed.clone(), None);
        Self {
            host_params: Arc::new(HostParams::new(&params, editor.clone())),
            params,
            processor: Processor::new(feed, editor.song().clone()),
            editor,
            activated: Settings::default(),
            has_asked_for_restart: false,
        }
    }
}

const fn audio_io(layout: Layout) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(layout.inputs() as u32),
        main_output_channels: NonZeroU32::new(layout.outputs() as u32),
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Fanwarp {
    const NAME: &'static str = fanwarp_editor::NAME;
    const VENDOR: &'static str = fanwarp_editor::NAME;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &{
        let [first, second, third] = Layout::ALL;
        [audio_io(first), audio_io(second), audio_io(third)]
    };
    /// Controllers too: the pedal comes in as one, and the bend goes out as one.
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::MidiCCs;
    /// So that a bounce in long blocks follows automation exactly as playback in short ones did.
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// The wrapper allocates past this many note events in a block: two a sample in a long one.
    const INPUT_EVENT_CAPACITY: usize = 8192;

    type Editor = View;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.host_params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<View> {
        Some(View::new(self.editor.clone(), self.host_params.clone()))
    }

    /// The wrapper applies values unchecked, and would keep the old value of one that is missing.
    fn filter_state(stored: &mut PluginState) {
        stored.params = state::params(&state::settings(stored));
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let [inputs, outputs] = [layout.main_input_channels, layout.main_output_channels]
            .map(|channels| channels.map_or(0, NonZeroU32::get) as usize);
        let (settings, rate_hz) = (self.params.settings(), config.sample_rate.round() as u32);
        (self.activated, self.has_asked_for_restart) = (settings, false);
        (self.processor).activate(rate_hz, Layout::of(inputs, outputs).unwrap_or_default());
        let latency_samples = processor::latency_samples(&settings, rate_hz);
        context.set_latency_samples(latency_samples);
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
        let settings = self.params.settings();
        let playing = settings.with_latency_of(&self.activated);
        if playing != settings && !replace(&mut self.has_asked_for_restart, true) {
            context.request_restart();
        }
        self.processor.locate(transport::of(context.transport()));
        let mut events = Events::new(playing, context);
        self.processor.play(buffer.as_slice(), 0, &mut events);
        self.processor.finish_block(&mut events);
        if self.processor.may_sleep() {
            ProcessStatus::Normal
        } else {
            ProcessStatus::Tail(processor::tail_samples(self.processor.sample_rate_hz()))
        }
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
        ClapFeature::PitchCorrection,
        ClapFeature::PitchShifter,
        ClapFeature::NoteDetector,
        ClapFeature::Analyzer,
        ClapFeature::Mono,
        ClapFeature::Stereo,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        context.add_section(Self::NAME, |section| {
            for (name, settings) in CONTROLLER_PAGES {
                section.add_page(name, |page| {
                    for &setting in settings {
                        self.host_params.add_to_page(page, setting);
                    }
                });
            }
        });
    }
}
