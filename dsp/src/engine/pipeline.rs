//! The signal path, one frame at a time.

use std::ops::Range;

use super::Frame;
use super::schedule::{Schedule, Step};
use super::timeline::Timeline;
use crate::harmonics::HarmonicAnalyser;
use crate::history::History;
use crate::notes::{NoteFinder, Notes, Sung};
use crate::pitch::{PitchFollower, Reading};
use crate::render::{Renderer, Shift};
use crate::retune::Retuner;
use crate::settings::{Mode, Settings, WarpKind};
use crate::timing::{HISTORY_TICKS, Hop, Timing, sample_at, samples_in, seconds};
use crate::transform::Warp;
use crate::transform::fit::Pitch;

/// The sound follows a doubtful pitch, as at a note's edges, but not up where the resonance of a
/// sibilant passes for one.
const HIGHEST_TENTATIVE_HZ: f32 = 1000.0;

/// What a frame knows before it turns to the sound.
#[derive(Clone, Copy, Default)]
struct Decision {
    reading: Reading,
    notes: Notes,
    /// `None` if there is no pitch for the sound to follow.
    shift: Option<Shift>,
}

pub(crate) struct Pipeline {
    sample_rate_hz: u32,
    automation: Timeline<Settings>,
    /// The key that `scale=midi` follows.
    key: Timeline<Option<u8>>,
    /// Those of the current frame.
    settings: Settings,
    timing: Timing,
    schedule: Schedule,
    decision: Decision,
    inputs: Vec<History>,
    follower: PitchFollower,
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
            schedule: Schedule::START,
            decision: Decision::default(),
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

    /// After a change to a shorter hop, several steps may be due at once.
    pub(super) fn samples_to_next_step(&self) -> usize {
        (self.sample_at(self.schedule.due(self.timing)) - self.position()).max(0) as usize
    }

    pub(super) fn is_between_frames(&self) -> bool {
        self.schedule.is_between_frames()
    }

    /// How long the output is incomplete after a change of mode.
    pub(super) fn warm_up_samples(&self) -> usize {
        let Timing {
            hop,
            reserve,
            stagger,
            ..
        } = self.timing;
        samples_in(2 * (hop + reserve) + stagger, self.sample_rate_hz)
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

    /// Takes up the newest mode, which is allowed between frames.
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
        self.schedule = Schedule::START;
        self.inputs.iter_mut().for_each(|input| input.restart_at(0));
        self.follower.reset();
        self.finder.reset();
        self.retuner.reset();
        self.restart_sound();
    }

    fn restart_sound(&mut self) {
        self.analyser.reset();
        self.renderer
            .restart_at(self.sample_at(self.instant()), self.timing);
    }

    fn instant(&self) -> i64 {
        self.schedule.instant(self.timing)
    }

    fn hop(&self) -> Hop {
        Hop::at(self.instant(), self.timing, self.sample_rate_hz)
    }

    /// Takes `part` of the channels in, and puts the output in its place. It must end by the next step.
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

    /// Runs the step that is due.
    pub(super) fn run_step(&mut self, observe: Option<&mut dyn FnMut(&Frame)>) {
        match self.schedule.advance(self.timing) {
            Step::Search => self.search(),
            Step::Track => self.follower.decide(),
            Step::Decide => self.decide(),
            Step::Analyse => self.analyse(observe),
            Step::Render => self.render(),
        }
    }

    /// What is sung in the last frame.
    pub(super) fn sung(&self) -> Sung {
        Sung {
            note: self.decision.notes.open,
            f0_hz: self.decision.reading.pitch.map(|pitch| pitch.f0_hz),
        }
    }

    fn search(&mut self) {
        let (instant, mode) = (self.instant(), self.mode());
        let settings = self.automation.advance_to(instant).with_mode(mode);
        self.configure(settings);
        self.follower.listen(&self.inputs);
        self.follower.search();
    }

    /// Refines the pitch, finds notes and retunes.
    fn decide(&mut self) {
        let (instant, hop_s) = (self.instant(), seconds(self.timing.hop));
        let key = *self.key.advance_to(instant);
        let reading = self.follower.read();
        let notes = (self.finder).advance(&self.inputs, instant, self.timing, &reading);
        let cents = self.retuner.advance(hop_s, &reading, notes.open, key);
        let tentative = reading
            .tentative
            .filter(|pitch| pitch.f0_hz < HIGHEST_TENTATIVE_HZ);
        let followed = reading.pitch.or(tentative);
        let shift = followed.map(|pitch| Shift {
            pitch: self.as_warped(pitch),
            cents,
        });
        self.decision = Decision {
            reading,
            notes,
            shift,
        };
    }

    /// Fits the harmonics, if they are to be heard or seen, and reports the frame.
    fn analyse(&mut self, observe: Option<&mut dyn FnMut(&Frame)>) {
        let Decision {
            reading,
            notes,
            shift,
        } = self.decision;
        let is_seen = observe.is_some() && reading.pitch.is_some();
        let fitted =
            shift.filter(|&shift| is_seen || self.sounds() && self.renderer.needs_spectrum(shift));
        let fitted = fitted.map(|Shift { pitch, .. }| {
            (
                pitch,
                self.timing.harmonic_span_s(pitch.f0_hz, reading.span_s),
            )
        });
        self.analyser
            .analyse(&self.inputs, self.hop().centre, fitted);
        if let Some(observe) = observe.filter(|_| self.instant() >= 0) {
            observe(&Frame::of(
                self.instant(),
                &reading,
                notes,
                shift,
                self.analyser.spectrum(),
            ));
        }
    }

    fn render(&mut self) {
        if self.sounds() {
            let (hop, shift) = (self.hop(), self.decision.shift);
            if shift.is_some_and(|shift| self.renderer.gains_from_averaging(shift)) {
                self.analyser.average(hop);
            }
            let spectrum = self.analyser.spectrum();
            self.renderer.render(&self.inputs, hop, shift, spectrum);
        }
    }

    fn sounds(&self) -> bool {
        self.mode() != Mode::Monitor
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
