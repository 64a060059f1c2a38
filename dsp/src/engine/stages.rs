//! The signal path of one frame:
//!
//! ```text
//! track -> find notes -> retune -> plan -> analyse -> shape -> render each voice -> mix
//! ```

use std::sync::Arc;

use super::Frame;
use super::inputs::Inputs;
use super::schedule::{Schedule, Step};
use crate::clock::FrameTime;
use crate::curves::ratio_of;
use crate::edits::NoteEdits;
use crate::harmonics::HarmonicAnalyser;
use crate::history::History;
use crate::notes::{NoteFinder, Notes, Sung};
use crate::pitch::{PitchFollower, Reading};
use crate::plan::{Plan, Planner};
use crate::render::{Analysed, Renderer};
use crate::retune::{Cue, Retuner, Retuning};
use crate::settings::{Settings, VOICES};
use crate::shape::Shaper;
use crate::sibilance::{Sibilance, SibilanceDetector};
use crate::timing::{Hop, Timing, seconds};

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
    /// The lead's shift in the last three frames. Under `low_latency`, the oldest is the one that the
    /// sound had at this frame's instant.
    shifts_cents: [f32; 3],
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
            shifts_cents: [0.0; 3],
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
        let settings = &settings.in_force();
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

    /// Forgets everything, and goes on with the next step of `schedule` and the input sample
    /// `position`.
    pub(super) fn restart(&mut self, schedule: &Schedule, position: i64) {
        self.findings = Findings::default();
        self.follower
            .restart_at(schedule.frame().clock, schedule.tick());
        self.finder.reset();
        self.retuner.reset();
        self.restart_sound(schedule, position);
    }

    pub(super) fn restart_sound(&mut self, schedule: &Schedule, position: i64) {
        self.shifts_cents = [0.0; 3];
        self.detector.reset();
        self.analyser.reset();
        self.shaper.reset(self.planner.balance());
        let start = if self.timing.is_causal() {
            position
        } else {
            schedule.next_hop_start()
        };
        let lead_gain = self.planner.lead_gain(&Retuning::default());
        (self.renderer).restart_at(start, self.timing, self.shaper.gains(), lead_gain);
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
        let heard = reading.extrapolated(seconds(self.timing.lead));
        let retuning = self.retuner.advance(cue, &heard, notes.open);
        self.findings = Findings {
            reading,
            notes,
            retuning,
            plan: Plan::default(),
        };
    }

    /// Stands in for a frame that is left out. Only the keys are followed.
    pub(super) fn rest(&mut self, cue: Cue) {
        self.retuner.advance(cue, &Reading::default(), None);
    }

    pub(super) fn analyse(&mut self, inputs: &Inputs, hop: Hop, is_watched: bool) {
        let (are_equal, inputs) = (inputs.are_equal(), inputs.channels());
        let sibilance = self.find_sibilance(inputs, hop);
        let Findings {
            reading,
            retuning,
            plan,
            ..
        } = &mut self.findings;
        *plan = self.planner.plan(reading, retuning, sibilance, is_watched);
        let [_, older, last] = self.shifts_cents;
        self.shifts_cents = [older, last, plan.lead.map_or(0.0, |lead| lead.shift_cents)];
        plan.has_equal_channels = are_equal;
        self.analyser.analyse(inputs, hop, plan.fit, are_equal);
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

    pub(super) fn render(&mut self, step: Step, inputs: &[History], hop: Hop) {
        if !self.timing.sounds {
            return;
        }
        let frame = Analysed {
            inputs,
            hop,
            plan: &self.findings.plan,
            spectrum: self.analyser.spectrum(),
            gains: self.shaper.gains(),
        };
        let renderer = &mut self.renderer;
        match step {
            Step::RenderLead => renderer.render_lead(frame),
            Step::RenderVoices => (0..VOICES / 2).for_each(|it| renderer.render_voice(frame, it)),
            _ => {
                (VOICES / 2..VOICES).for_each(|it| renderer.render_voice(frame, it));
                renderer.finish(frame);
            }
        }
    }

    /// Under `low_latency`, renders the input that has come in.
    pub(super) fn run_ahead(&mut self, inputs: &[History]) {
        self.renderer.run_ahead(inputs);
    }

    /// The report on the frame that was analysed last, without its times.
    pub(super) fn report(&self) -> Frame {
        let Findings {
            reading,
            notes,
            plan,
            ..
        } = &self.findings;
        let mut frame = Frame {
            tamed: self.shaper.deepest_cuts(),
            deessed_db: self.shaper.deessed_db(),
            misplaced_edit: self.findings.retuning.edit.misplaced,
            ..Frame::of(reading, *notes, plan, self.analyser.spectrum())
        };
        if self.timing.is_causal() && reading.pitch.is_some() {
            let ratio = ratio_of(self.shifts_cents[0] - frame.shift_cents);
            frame.voices_hz = frame.voices_hz.map(|voice_hz| voice_hz * ratio);
            frame.shift_cents = self.shifts_cents[0];
        }
        frame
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
