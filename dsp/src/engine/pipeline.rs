//! Carries samples through the stages, and runs each step of a frame when it is due.

use std::ops::Range;
use std::sync::Arc;

use super::Frame;
use super::controls::Controls;
use super::inputs::Inputs;
use super::output::OutputStage;
use super::schedule::{Schedule, Step};
use super::stages::Stages;
use crate::clock::{Subsamples, subsamples};
use crate::edits::NoteEdits;
use crate::notes::Sung;
use crate::retune::{Cue, Keys};
use crate::settings::Settings;
use crate::timing::{HISTORY_TICKS, Timing, samples_in};

pub(super) struct Pipeline {
    sample_rate_hz: u32,
    controls: Controls,
    /// The settings of the current frame.
    settings: Settings,
    schedule: Schedule,
    /// The sample at which the song's position last jumped, until the frames have passed it.
    jump: Option<i64>,
    inputs: Inputs,
    /// Whether the stages are left out, since nothing can use their work.
    is_resting: bool,
    stages: Stages,
    output: OutputStage,
}

impl Pipeline {
    pub(super) fn new(sample_rate_hz: u32, inputs: usize, outputs: usize) -> Self {
        let (settings, kept) = (
            Settings::default(),
            samples_in(HISTORY_TICKS, sample_rate_hz),
        );
        let mut pipeline = Self {
            sample_rate_hz,
            controls: Controls::new(sample_rate_hz),
            settings,
            schedule: Schedule::at(0, 0, settings.timing(), sample_rate_hz),
            jump: None,
            inputs: Inputs::new(inputs, kept),
            is_resting: false,
            stages: Stages::new(sample_rate_hz, inputs, outputs),
            output: OutputStage::new(sample_rate_hz, kept),
        };
        pipeline.restart();
        pipeline
    }

    pub(super) fn input_count(&self) -> usize {
        self.inputs.channels().len()
    }

    pub(super) fn timing(&self) -> Timing {
        self.settings.timing()
    }

    /// How many samples have come in.
    pub(super) fn position(&self) -> i64 {
        self.inputs.end()
    }

    /// After a change to a shorter hop, several steps may be due at once.
    pub(super) fn samples_to_next_step(&self) -> usize {
        (self.schedule.due() - self.position()).max(0) as usize
    }

    pub(super) fn is_between_frames(&self) -> bool {
        self.schedule.is_between_frames()
    }

    /// The settings that were set last, which the frames may not have reached.
    pub(super) fn newest_settings(&self) -> &Settings {
        self.controls.settings.newest()
    }

    /// Makes `settings` hold from `late_samples` before the next input sample, except for their latency.
    pub(super) fn set_settings(&mut self, settings: &Settings, late_samples: usize) {
        let from = self.control_time(late_samples);
        self.controls.settings.set(from, settings);
        self.output.set(from, settings);
        if self.position() == 0 {
            self.take_newest_controls();
        }
    }

    /// Makes `keys` the held ones from `late_samples` before the next input sample.
    pub(super) fn set_keys(&mut self, keys: Keys, late_samples: usize) {
        self.controls
            .keys
            .set(self.control_time(late_samples), &keys);
    }

    pub(super) fn set_edits(&mut self, edits: Arc<NoteEdits>) -> Arc<NoteEdits> {
        self.stages.set_edits(edits)
    }

    /// The sample at which the song starts, if it is playing.
    pub(super) fn origin(&self) -> Option<i64> {
        *self.controls.origin.newest()
    }

    /// Without an `origin`, the frames stay on the grid that they have.
    pub(super) fn set_origin(&mut self, origin: Option<i64>) {
        if let Some(origin) = origin {
            self.schedule.set_origin(origin);
            self.jump = Some(self.position());
        }
        self.controls.origin.set(self.control_time(0), &origin);
        if self.position() == 0 {
            self.controls.origin.skip_to_newest();
        }
    }

    fn control_time(&self, late_samples: usize) -> Subsamples {
        (self.controls).time_of(
            self.position() - late_samples as i64,
            self.schedule.origin(),
        )
    }

    fn take_newest_controls(&mut self) {
        self.controls.skip_to_newest();
        self.output.skip_to_newest();
        self.configure(*self.newest_settings());
    }

    /// Takes up the newest latency, which is allowed between frames.
    pub(super) fn switch_timing(&mut self) {
        self.configure(self.settings.with_latency_of(self.newest_settings()));
    }

    fn configure(&mut self, settings: Settings) {
        if settings == self.settings {
            return;
        }
        let changes_timing = settings.timing() != self.timing();
        let was_monitoring = !self.timing().sounds;
        self.settings = settings;
        self.stages.configure(&settings);
        if changes_timing && self.position() == 0 {
            self.restart();
        } else if changes_timing {
            self.schedule.set_timing(self.timing());
            if was_monitoring {
                // The stages may have rested or not, and the sound must not depend on which.
                self.restart_stages();
            } else {
                self.stages.restart_sound(&self.schedule, self.position());
            }
        }
    }

    /// Goes back to sample 0, at the start of a song.
    pub(super) fn reset(&mut self) {
        self.inputs.restart_at(0);
        self.take_newest_controls();
        self.set_origin(Some(0));
        self.restart();
    }

    /// Forgets all audio. What is left depends only on the controls and the song's position.
    pub(super) fn restart(&mut self) {
        let (position, origin) = (self.position(), self.schedule.origin());
        self.schedule = Schedule::at(position, origin, self.timing(), self.sample_rate_hz);
        if self.jump.take().is_some() {
            self.stages.forget_the_past();
        }
        self.inputs.restart_at(position);
        self.restart_stages();
    }

    fn restart_stages(&mut self) {
        self.stages.restart(&self.schedule, self.position());
        self.is_resting = false;
    }

    /// Leaves the stages out or starts them afresh, which is allowed between frames.
    pub(super) fn set_resting(&mut self, is_resting: bool) {
        if is_resting != self.is_resting {
            self.restart_stages();
            self.is_resting = is_resting;
        }
    }

    /// Takes `part` of the channels in, and puts the output in its place. It must end by the next step.
    pub(super) fn exchange(&mut self, channels: &mut [&mut [f32]], part: Range<usize>) {
        let timing = self.timing();
        let delayed = self.position() - timing.latency_samples(self.sample_rate_hz) as i64;
        self.inputs.append(channels, part.clone());
        let inputs = self.inputs.channels();
        if !self.is_resting {
            self.stages.run_ahead(inputs);
        }
        self.output.prepare(delayed, part.len());
        for (index, (channel, wet)) in channels.iter_mut().zip(self.stages.outputs()).enumerate() {
            let dry = inputs[index.min(inputs.len() - 1)].since(delayed);
            let out = &mut channel[part.clone()];
            if timing.sounds {
                // The stages of a sounding mode rest only in silence.
                let wet = if self.is_resting {
                    dry
                } else {
                    wet.since(delayed)
                };
                self.output.mix(wet, dry, out);
            } else {
                out.copy_from_slice(&dry[..part.len()]);
            }
        }
    }

    /// Runs the step that is due.
    pub(super) fn run_step(&mut self, observe: Option<&mut dyn FnMut(&Frame)>) {
        let step = self.schedule.advance();
        let (frame, hop) = (self.schedule.frame(), self.schedule.hop());
        let time = frame.clock.time_of(frame.instant);
        // The instant of the sound that this frame shapes.
        let heard = frame
            .clock
            .time_of(frame.instant + self.timing().lead as i64);
        // A late setting is taken up at once, unless the frame's plan has been made.
        if !step.renders() {
            let settings = *self.controls.settings.advance_to(heard);
            self.configure(settings.with_latency_of(&self.settings));
        }
        let origin = *self.controls.origin.advance_to(time);
        let song_s_at = |time| origin.map(|origin| frame.clock.seconds(time - subsamples(origin)));
        if step == Step::Search {
            self.follow_jump(hop.centre);
        }
        let inputs = self.inputs.channels();
        match step {
            Step::Retune => {
                let cue = Cue {
                    song_s: song_s_at(heard),
                    frame_number: frame.number,
                    keys: *self.controls.keys.advance_to(heard),
                };
                if self.is_resting {
                    self.stages.rest(cue);
                } else {
                    self.stages.retune(inputs, frame, cue);
                }
            }
            _ if self.is_resting => {}
            Step::Search => self.stages.search(inputs, frame),
            Step::Track => self.stages.track(),
            Step::Analyse => {
                self.stages.analyse(&self.inputs, hop, observe.is_some());
                if let Some(observe) = observe.filter(|_| time >= 0) {
                    observe(&Frame {
                        time_s: frame.clock.seconds(time),
                        song_s: song_s_at(time),
                        ..self.stages.report()
                    });
                }
            }
            Step::RenderLead | Step::RenderVoices | Step::Mix => {
                self.stages.render(step, inputs, hop);
            }
        }
    }

    /// Once a frame's window lies wholly after a jump, the audio before it must have no more say.
    fn follow_jump(&mut self, centre: i64) {
        let start = centre - samples_in(self.timing().window / 2, self.sample_rate_hz) as i64;
        if self.jump.take_if(|jump| *jump <= start).is_some() {
            self.stages.forget_the_past();
        }
    }

    /// What is sung in the last frame.
    pub(super) fn sung(&self) -> Sung {
        self.stages.sung()
    }
}
