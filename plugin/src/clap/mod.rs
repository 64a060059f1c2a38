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
mod view;

use std::mem::replace;
use std::ops::Range;
use std::sync::Arc;

use fanwarp_dsp::settings::ScaleKind;
use fanwarp_dsp::{Mode, Setting, Settings};
use fanwarp_editor::feed::Feed;
use nice_plug::prelude::*;

use self::params::HostParams;
use self::view::View;
use crate::core::params::Parameters;
use crate::core::processor::{self, MAX_CHANNELS, Processor};
use crate::core::state;
use crate::editor::Editor;

/// The pages of eight knobs that a CLAP host maps to a hardware controller.
const CONTROLLER_PAGES: [(&str, &[Setting]); 3] = [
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
];

struct Fanwarp {
    params: Arc<Parameters>,
    host_params: Arc<HostParams>,
    editor: Editor,
    processor: Processor,
    sample_rate_hz: u32,
    /// CLAP lets latency change only in `activate`, so this mode plays on until then.
    active_mode: Mode,
    has_asked_for_restart: bool,
    /// How long the input has been digital silence.
    silent_samples: u32,
}

impl Default for Fanwarp {
    fn default() -> Self {
        let (params, feed) = (Arc::new(Parameters::default()), Arc::new(Feed::default()));
        let editor = Editor::new(params.clone(), feed.clone(), None);
        Self {
            host_params: Arc::new(HostParams::new(&params, editor.clone())),
            params,
            editor,
            processor: Processor::new(feed),
            sample_rate_hz: 0,
            active_mode: Settings::default().mode(),
            has_asked_for_restart: false,
            silent_samples: 0,
        }
    }
}

impl Fanwarp {
    /// Lets the host put the plugin to sleep once `input` has been silent for the whole tail.
    /// Waking resets the engine, which would lose a key that is held for the next phrase.
    fn status(&mut self, input: &[&mut [f32]], settings: &Settings) -> ProcessStatus {
        let follows_keys = settings.scale() == ScaleKind::Midi;
        let is_silent = input.iter().all(|side| side.iter().all(|&x| x == 0.0));
        let samples = input.first().map_or(0, |side| side.len() as u32);
        self.silent_samples = if is_silent {
            self.silent_samples.saturating_add(samples)
        } else {
            0
        };
        match processor::tail_samples(self.sample_rate_hz) {
            tail if self.silent_samples > tail && !follows_keys => ProcessStatus::Normal,
            tail => ProcessStatus::Tail(tail),
        }
    }

    fn play(
        &mut self,
        audio: &mut [&mut [f32]],
        run: Range<usize>,
        settings: &Settings,
        context: &mut impl ProcessContext<Self>,
    ) {
        if run.is_empty() {
            return;
        }
        let channels = audio.len().min(MAX_CHANNELS);
        let mut parts = audio.iter_mut().map(|side| side.get_mut(run.clone()));
        let mut parts = [(); MAX_CHANNELS].map(|()| parts.next().flatten().unwrap_or_default());
        let offer = |sample, midi| {
            let event = events::encode(run.start + sample, midi);
            context.try_send_event(event).is_ok()
        };
        (self.processor).process(&mut parts[..channels], settings, offer);
    }
}

const fn layout(channels: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        ..AudioIOLayout::const_default()
    }
}

impl Plugin for Fanwarp {
    const NAME: &'static str = fanwarp_editor::NAME;
    const VENDOR: &'static str = fanwarp_editor::NAME;
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[layout(2), layout(1)];
    /// Controllers too: "all notes off" comes in as one, and the bend goes out as one.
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
        let channels = layout.main_output_channels.map_or(0, NonZeroU32::get) as usize;
        self.sample_rate_hz = config.sample_rate.round() as u32;
        self.active_mode = self.params.settings().mode();
        self.has_asked_for_restart = false;
        self.processor.activate(self.sample_rate_hz, channels);
        let latency_samples = processor::latency_samples(self.active_mode, self.sample_rate_hz);
        context.set_latency_samples(latency_samples);
        true
    }

    fn reset(&mut self) {
        self.processor.reset();
        self.silent_samples = 0;
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let settings = self.params.settings();
        if settings.mode() != self.active_mode && !replace(&mut self.has_asked_for_restart, true) {
            context.request_restart();
        }
        let settings = settings.with_mode(self.active_mode);
        let (samples, audio) = (buffer.samples(), buffer.as_slice());
        let (status, mut done) = (self.status(audio, &settings), 0);
        while let Some(event) = context.next_event() {
            if let Some(key_event) = events::decode(&event) {
                let due = (event.timing() as usize).clamp(done, samples);
                self.play(audio, replace(&mut done, due)..due, &settings, context);
                self.processor.take_key(key_event);
            }
        }
        self.play(audio, done..samples, &settings, context);
        status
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
        ClapFeature::PitchShifter,
        ClapFeature::PitchCorrection,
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
