//! The signal path of one frame:
//!
//! ```text
//! track -> find notes -> retune -> plan -> analyse -> shape -> render each voice -> mix
//! ```

use std::sync::Arc;

use super::Frame;
use super::schedule::Schedule;
use crate::clock::FrameTime;
use crate::edits::NoteEdits;
use crate::harmonics::HarmonicAnalyser;
use crate::history::History;
use crate::notes::{NoteFinder, Notes, Sung};
use crate::pitch::{PitchFollower, Reading};
use crate::plan::{Plan, Planner};
use crate::render::Renderer;
use crate::retune::{Cue, Retuner, Retuning};
use crate::settings::Settings;
use crate::shape::Shaper;
use crate::sibilance::{Sibilance, SibilanceDetector};
use crate::timing::{Hop, Timing};

/// What the steps of the current frame have found so far.
#[derive(Clone, Copy, Default)]
struct Findings {
    reading: Reading,
    notes: Notes,
    retuning: Retuning,
    plan: Plan,
}

pub(super) struct Stages {
    timing: Timing,
    findings: Findings,
    follower: PitchFollower,
    finder: NoteFinder,
    retuner: Retuner,
    detector: SibilanceDetector,
    planner: Planner,
    analyser: HarmonicAnalyser,
    shaper: Shaper,
    renderer: Renderer,
}

impl Stages {
    pub(super) fn new(sample_rate_hz: u32, inputs: usize, outputs: usize) -> Self {
        let settings = Settings::default();
        let mut stages = Self {
            timing: settings.timing(),
            findings: Findings::default(),
            follower: PitchFollower::new(sample_rate_hz, inputs),
            finder: NoteFinder::new(sample_rate_hz),
            retuner: Retuner::new(),
            detector: SibilanceDetector::new(sample_rate_hz),
            planner: Planner::new(sample_rate_hz),
            analyser: HarmonicAnalyser::new(sample_rate_hz, inputs),
            shaper: Shaper::new(sample_rate_hz),
            renderer: Renderer::new(sample_rate_hz, inputs, outputs),
        };
        stages.configure(&settings);
        stages
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.timing = settings.timing();
        self.follower.configure(settings);
        self.retuner.configure(settings);
        self.planner.configure(settings);
        self.analyser.configure(settings);
        self.shaper.configure(settings);
        self.renderer.configure(settings);
    }

    pub(super) fn set_edits(&mut self, edits: Arc<NoteEdits>) -> Arc<NoteEdits> {
        self.retuner.set_edits(edits)
    }

    /// Forgets everything, and goes on with the next step of `schedule`.
    pub(super) fn restart(&mut self, schedule: &Schedule) {
        self.findings = Findings::default();
        self.follower
            .restart_at(schedule.frame().clock, schedule.tick());
        self.finder.reset();
        self.retuner.reset();
        self.restart_sound(schedule);
    }

    pub(super) fn restart_sound(&mut self, schedule: &Schedule) {
        self.detector.reset();
        self.analyser.reset();
        self.shaper.reset(self.planner.balance());
        (self.renderer).restart_at(schedule.next_hop_start(), self.timing);
    }

    /// Forgets what was learned of the voice before a jump, and keeps the note that is under way.
    pub(super) fn forget_the_past(&mut self) {
        self.follower.forget_the_past();
        self.retuner.forget_the_past();
        self.detector.reset();
    }

    pub(super) fn search(&mut self, inputs: &[History], time: FrameTime) {
        self.follower.listen(inputs, time.clock);
        self.follower.search();
    }

    pub(super) fn track(&mut self) {
        self.follower.track();
    }

    pub(super) fn retune(&mut self, inputs: &[History], time: FrameTime, cue: Cue) {
        let reading = self.follower.refine(time.number);
        let notes = self.finder.advance(inputs, time, self.timing, &reading);
        let retuning = self.retuner.advance(cue, &reading, notes.open);
        self.findings = Findings {
            reading,
            notes,
            retuning,
            plan: Plan::default(),
        };
    }

    pub(super) fn analyse(&mut self, inputs: &[History], hop: Hop, is_watched: bool) {
        let sibilance = self.find_sibilance(inputs, hop);
        let Findings {
            reading,
            retuning,
            plan,
            ..
        } = &mut self.findings;
        *plan = self.planner.plan(reading, retuning, sibilance, is_watched);
        self.analyser.analyse(inputs, hop, plan.fit);
        (self.shaper).shape(self.planner.balance(), plan, self.analyser.spectrum());
    }

    fn find_sibilance(&mut self, inputs: &[History], hop: Hop) -> Sibilance {
        if self.planner.wants_sibilance(&self.findings.retuning) {
            let is_voice = self.findings.reading.pitch.is_some();
            self.detector.detect(inputs, hop, self.timing, is_voice)
        } else {
            self.detector.reset();
            Sibilance::default()
        }
    }

    pub(super) fn render(&mut self, inputs: &[History], hop: Hop) {
        if self.timing.sounds {
            let (spectrum, gains) = (self.analyser.spectrum(), self.shaper.gains());
            (self.renderer).render(inputs, hop, &self.findings.plan, spectrum, gains);
        }
    }

    /// The report on the frame that was analysed last, without its times.
    pub(super) fn report(&self) -> Frame {
        let Findings {
            reading,
            notes,
            plan,
            ..
        } = &self.findings;
        Frame {
            tamed: self.shaper.deepest_cuts(),
            deessed_db: self.shaper.deessed_db(),
            misplaced_edit: self.findings.retuning.edit.misplaced,
            ..Frame::of(reading, *notes, plan, self.analyser.spectrum())
        }
    }

    /// What is sung in the last frame.
    pub(super) fn sung(&self) -> Sung {
        Sung {
            note: self.findings.notes.open,
            f0_hz: self.findings.reading.pitch.map(|pitch| pitch.f0_hz),
        }
    }

    /// Addressed by positions in the input.
    pub(super) fn outputs(&self) -> &[History] {
        self.renderer.outputs()
    }
}
