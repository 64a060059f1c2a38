//! The signal path, one frame at a time.

use std::ops::Range;

use super::Frame;
use super::schedule::{Schedule, Step};
use super::timeline::Timeline;
use crate::harmonics::HarmonicAnalyser;
use crate::history::History;
use crate::notes::{NoteFinder, Notes, Sung};
use crate::pitch::{PitchFollower, Reading};
use crate::plan::{Plan, Planner};
use crate::render::Renderer;
use crate::retune::Retuner;
use crate::settings::Settings;
use crate::shape::Shaper;
use crate::timing::{HISTORY_TICKS, Hop, Timing, sample_at, samples_in, seconds};

/// What the steps of the current frame have found so far.
#[derive(Clone, Copy, Default)]
struct Findings {
    reading: Reading,
    notes: Notes,
    shift_cents: f32,
    plan: Plan,
}

pub(crate) struct Pipeline {
    sample_rate_hz: u32,
    automation: Timeline<Settings>,
    /// The key that `scale=midi` follows.
    key: Timeline<Option<u8>>,
    /// The settings of the current frame.
    settings: Settings,
    timing: Timing,
    schedule: Schedule,
    findings: Findings,
    inputs: Vec<History>,
    follower: PitchFollower,
    finder: NoteFinder,
    retuner: Retuner,
    planner: Planner,
    analyser: HarmonicAnalyser,
    shaper: Shaper,
    renderer: Renderer,
}

impl Pipeline {
    pub(super) fn new(sample_rate_hz: u32, inputs: usize, outputs: usize) -> Self {
        let (settings, kept) = (
            Settings::default(),
            samples_in(HISTORY_TICKS, sample_rate_hz),
        );
        let mut pipeline = Self {
            sample_rate_hz,
            automation: Timeline::new(sample_rate_hz, settings),
            key: Timeline::new(sample_rate_hz, None),
            settings,
            timing: settings.timing(),
            schedule: Schedule::START,
            findings: Findings::default(),
            inputs: (0..inputs).map(|_| History::new(kept)).collect(),
            follower: PitchFollower::new(sample_rate_hz, inputs),
            finder: NoteFinder::new(sample_rate_hz),
            analyser: HarmonicAnalyser::new(sample_rate_hz, inputs),
            retuner: Retuner::new(),
            planner: Planner::new(sample_rate_hz),
            shaper: Shaper::new(sample_rate_hz),
            renderer: Renderer::new(sample_rate_hz, inputs, outputs),
        };
        pipeline.configure_stages();
        pipeline.restart_sound();
        pipeline
    }

    pub(super) fn timing(&self) -> Timing {
        self.timing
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

    /// The settings that were set last, which the frames may not have reached.
    pub(super) fn newest_settings(&self) -> &Settings {
        self.automation.newest()
    }

    /// Makes `settings` hold from the next input sample, except for their mode.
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
        self.settings = settings;
        self.configure_stages();
        if settings.timing() != self.timing {
            self.timing = settings.timing();
            self.restart_sound();
        }
    }

    fn configure_stages(&mut self) {
        self.follower.configure(&self.settings);
        self.analyser.configure(&self.settings);
        self.retuner.configure(&self.settings);
        self.planner.configure(&self.settings);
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
        let delayed = self.position() - self.timing.latency_samples(self.sample_rate_hz) as i64;
        for (index, input) in self.inputs.iter_mut().enumerate() {
            let room = input.append(part.len());
            match channels.get(index) {
                Some(channel) => room.copy_from_slice(&channel[part.clone()]),
                None => room.fill(0.0),
            }
        }
        for (index, channel) in channels.iter_mut().enumerate() {
            let output = if self.timing.sounds {
                &self.renderer.outputs()[index]
            } else {
                &self.inputs[index.min(self.inputs.len() - 1)]
            };
            channel[part.clone()].copy_from_slice(&output.since(delayed)[..part.len()]);
        }
    }

    /// Runs the step that is due.
    pub(super) fn run_step(&mut self, observe: Option<&mut dyn FnMut(&Frame)>) {
        match self.schedule.advance(self.timing) {
            Step::Search => self.search(),
            Step::Track => self.follower.track(),
            Step::Retune => self.retune(),
            Step::Analyse => self.analyse(observe),
            Step::Render => self.render(),
        }
    }

    /// What is sung in the last frame.
    pub(super) fn sung(&self) -> Sung {
        Sung {
            note: self.findings.notes.open,
            f0_hz: self.findings.reading.pitch.map(|pitch| pitch.f0_hz),
        }
    }

    fn search(&mut self) {
        let (instant, mode) = (self.instant(), self.settings.mode());
        let settings = self.automation.advance_to(instant).with_mode(mode);
        self.configure(settings);
        self.follower.listen(&self.inputs);
        self.follower.search();
    }

    fn retune(&mut self) {
        let (instant, hop_s) = (self.instant(), seconds(self.timing.hop));
        let key = *self.key.advance_to(instant);
        let reading = self.follower.refine();
        let notes = (self.finder).advance(&self.inputs, instant, self.timing, &reading);
        let shift_cents = self.retuner.advance(hop_s, &reading, notes.open, key);
        self.findings = Findings {
            reading,
            notes,
            shift_cents,
            plan: Plan::default(),
        };
    }

    fn analyse(&mut self, observe: Option<&mut dyn FnMut(&Frame)>) {
        let (instant, hop) = (self.instant(), self.hop());
        let Findings {
            reading,
            notes,
            shift_cents,
            plan,
        } = &mut self.findings;
        *plan = self.planner.plan(reading, *shift_cents, observe.is_some());
        self.analyser.analyse(&self.inputs, hop, plan.fit);
        if let Some(observe) = observe.filter(|_| instant >= 0) {
            observe(&Frame::of(
                instant,
                reading,
                *notes,
                plan.lead,
                self.analyser.spectrum(),
            ));
        }
    }

    fn render(&mut self) {
        if self.timing.sounds {
            let (hop, spectrum) = (self.hop(), self.analyser.spectrum());
            let gains = self.shaper.shape(self.planner.balance(), spectrum);
            (self.renderer).render(&self.inputs, hop, &self.findings.plan, spectrum, gains);
        }
    }

    fn sample_at(&self, tick: i64) -> i64 {
        sample_at(tick, self.sample_rate_hz)
    }
}
