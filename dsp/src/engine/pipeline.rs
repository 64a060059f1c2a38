//! The signal path, one frame at a time.

use std::ops::Range;

use super::Frame;
use super::timeline::Timeline;
use crate::harmonics::HarmonicAnalyser;
use crate::history::History;
use crate::notes::{NoteFinder, Sung};
use crate::pitch::PitchFollower;
use crate::render::Renderer;
use crate::retune::Retuner;
use crate::settings::{Mode, Settings, WarpKind};
use crate::timing::{
    DECIMATOR_TICKS, HISTORY_TICKS, Hop, Timing, VIBRATO_RESERVE_TICKS, sample_at, samples_in,
    seconds,
};
use crate::transform::Warp;
use crate::transform::fit::Pitch;

pub(crate) struct Pipeline {
    sample_rate_hz: u32,
    automation: Timeline<Settings>,
    /// The key that `scale=midi` follows.
    key: Timeline<Option<u8>>,
    /// Those of the current frame.
    settings: Settings,
    timing: Timing,
    /// The end of the analysed input, on the analysis clock.
    tick: i64,
    inputs: Vec<History>,
    pub(crate) follower: PitchFollower,
    finder: NoteFinder,
    analyser: HarmonicAnalyser,
    retuner: Retuner,
    renderer: Renderer,
}

impl Pipeline {
    pub(super) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let (settings, kept) = (
            Settings::default(),
            samples_in(HISTORY_TICKS, sample_rate_hz),
        );
        let mut pipeline = Self {
            sample_rate_hz,
            automation: Timeline::new(sample_rate_hz, settings),
            key: Timeline::new(sample_rate_hz, None),
            settings,
            timing: Timing::of(settings.mode()),
            tick: 0,
            inputs: (0..channels).map(|_| History::new(kept)).collect(),
            follower: PitchFollower::new(sample_rate_hz, channels),
            finder: NoteFinder::new(sample_rate_hz),
            analyser: HarmonicAnalyser::new(sample_rate_hz, channels),
            retuner: Retuner::new(),
            renderer: Renderer::new(sample_rate_hz, channels),
        };
        pipeline.configure_stages();
        pipeline.restart_sound();
        pipeline
    }

    pub(super) fn channels(&self) -> usize {
        self.inputs.len()
    }

    pub(super) fn mode(&self) -> Mode {
        self.settings.mode()
    }

    /// How many samples have come in.
    pub(super) fn position(&self) -> i64 {
        self.inputs[0].end()
    }

    pub(super) fn samples_to_next_frame(&self) -> usize {
        (self.sample_at(self.tick + (self.timing.hop + DECIMATOR_TICKS) as i64) - self.position())
            as usize
    }

    /// How long the output is incomplete after a change of mode.
    pub(super) fn warm_up_samples(&self) -> usize {
        samples_in(
            2 * self.timing.hop + 2 * VIBRATO_RESERVE_TICKS,
            self.sample_rate_hz,
        )
    }

    /// The settings that were set last, which the frames may not have reached.
    pub(super) fn newest_settings(&self) -> &Settings {
        self.automation.newest()
    }

    /// Makes `settings` hold from the next input sample, but for their mode.
    pub(super) fn set_settings(&mut self, settings: &Settings) {
        self.automation.set(self.position(), settings);
        if self.position() == 0 {
            self.take_newest_settings();
        }
    }

    /// Makes `key` the held one from the next input sample.
    pub(super) fn set_key(&mut self, key: Option<u8>) {
        self.key.set(self.position(), &key);
    }

    fn take_newest_settings(&mut self) {
        self.automation.skip_to_newest();
        self.configure(*self.automation.newest());
    }

    /// Takes up the newest mode, which is allowed straight after a frame.
    pub(super) fn switch_mode(&mut self) {
        self.configure(self.settings.with_mode(self.newest_settings().mode()));
    }

    fn configure(&mut self, settings: Settings) {
        if settings == self.settings {
            return;
        }
        let changes_mode = settings.mode() != self.mode();
        self.settings = settings;
        self.configure_stages();
        if changes_mode {
            self.timing = Timing::of(settings.mode());
            self.restart_sound();
        }
    }

    fn configure_stages(&mut self) {
        self.follower.configure(&self.settings);
        self.analyser.configure(&self.settings);
        self.retuner.configure(&self.settings);
        self.renderer.configure(&self.settings);
    }

    pub(super) fn reset(&mut self) {
        self.take_newest_settings();
        self.key.skip_to_newest();
        self.tick = 0;
        self.inputs.iter_mut().for_each(|input| input.restart_at(0));
        self.follower.reset();
        self.finder.reset();
        self.retuner.reset();
        self.restart_sound();
    }

    fn restart_sound(&mut self) {
        self.renderer.restart_at(self.sample_at(self.instant()));
    }

    /// The tick that the current frame describes.
    fn instant(&self) -> i64 {
        self.tick - self.timing.lookahead as i64
    }

    /// Takes `part` of the channels in, and puts the output in its place. It must end by the next frame.
    pub(super) fn exchange(&mut self, channels: &mut [&mut [f32]], part: Range<usize>) {
        let mode = self.mode();
        let delayed = self.position() - mode.latency_samples(self.sample_rate_hz) as i64;
        let outputs = self.renderer.outputs();
        for (index, (input, output)) in self.inputs.iter_mut().zip(outputs).enumerate() {
            let room = input.append(part.len());
            let Some(channel) = channels.get_mut(index) else {
                room.fill(0.0);
                continue;
            };
            let samples = &mut channel[part.clone()];
            room.copy_from_slice(samples);
            if mode != Mode::Monitor {
                samples.copy_from_slice(&output.since(delayed)[..part.len()]);
            }
        }
    }

    /// Runs the frame that is due, and returns what is sung in it.
    pub(super) fn run_frame(&mut self, observe: Option<&mut dyn FnMut(&Frame)>) -> Sung {
        self.tick += self.timing.hop as i64;
        let (instant, mode) = (self.instant(), self.mode());
        let settings = self.automation.advance_to(instant).with_mode(mode);
        self.configure(settings);
        let hop = Hop::at(instant, self.timing, self.sample_rate_hz);
        let sounds = mode != Mode::Monitor;
        let needs_spectrum = observe.is_some() || sounds && self.renderer.needs_spectrum();

        let reading = self.follower.advance(&self.inputs);
        let notes = (self.finder).advance(&self.inputs, instant, self.timing, &reading);
        let pitch = reading.pitch.map(|pitch| self.as_warped(pitch));
        let fitted = pitch.filter(|_| needs_spectrum);
        self.analyser
            .analyse(&self.inputs, hop.centre, fitted, reading.span_s);
        let spectrum = self.analyser.spectrum();
        let (hop_s, key) = (seconds(self.timing.hop), *self.key.advance_to(instant));
        let shift_cents = self.retuner.advance(hop_s, &reading, notes.open, key);
        if sounds {
            self.renderer
                .render(&self.inputs, hop, pitch, spectrum, reading.vibrato);
        }
        if let Some(observe) = observe.filter(|_| instant >= 0) {
            observe(&Frame::of(
                instant,
                &reading,
                pitch,
                spectrum,
                notes,
                shift_cents,
            ));
        }
        Sung {
            note: notes.open,
            f0_hz: reading.pitch.map(|pitch| pitch.f0_hz),
        }
    }

    fn as_warped(&self, pitch: Pitch) -> Pitch {
        match self.settings.warp() {
            WarpKind::Off => Pitch {
                warp: Warp::NONE,
                ..pitch
            },
            WarpKind::Linear | WarpKind::Curved => pitch,
        }
    }

    fn sample_at(&self, tick: i64) -> i64 {
        sample_at(tick, self.sample_rate_hz)
    }
}
