//! The target: where it lies on the timeline, and its notes.

use std::path::PathBuf;
use std::sync::Arc;

use fanwarp_dsp::Setting;
use fanwarp_editor::controls::Source;
use fanwarp_editor::song::{Sung, Target};

use super::Backend;
use crate::audio::{CuedTarget, TargetSound};
use crate::files::{Analysis, OpenedTarget, Reason, file_name};
use crate::lesson::path_text;

/// The time to breathe and find the note, before the target or a phrase of it starts.
pub(super) const LEAD_IN_S: f64 = 2.0;
/// The timeline goes on for this long, since the singer ends later than the target does.
const LEAD_OUT_S: f64 = 0.5;
/// No recording is longer, so a stored start beyond it is damage.
const MAX_START_S: f64 = 1e5;

pub(super) struct OpenTarget {
    path: PathBuf,
    sound: Arc<TargetSound>,
    length_s: f64,
    analysis: Analysis,
    sung: Arc<Sung>,
}

impl Backend {
    pub(super) fn open_target(&mut self, opened: OpenedTarget, reason: Reason) {
        let sound = Arc::new(opened.sound);
        self.cued.push(sound.clone());
        if reason == Reason::NewRate {
            (self.target.iter_mut()).for_each(|target| target.sound = sound.clone());
            return;
        }
        if reason == Reason::Picked {
            (self.lesson.target_octaves, self.lesson.is_target_muted) = (0, false);
        }
        self.messages.extend(opened.warnings.into_iter().map(Err));
        let sung = match &*sound {
            TargetSound::Tones(notes) => Sung::of_notes(notes.iter().copied()),
            TargetSound::Recording(_) => Sung::default(),
        };
        self.set_target(Some(OpenTarget {
            path: opened.path,
            sound,
            length_s: opened.length_s + LEAD_OUT_S,
            analysis: Analysis::default(),
            sung: sung.into(),
        }));
    }

    pub(super) fn set_target(&mut self, target: Option<OpenTarget>) {
        self.lesson.target = target.as_ref().map(|target| path_text(&target.path));
        self.target = target;
        self.cue_target();
        if self.cue.source == Source::Microphone {
            self.cue.pause(true);
            self.cue.rewind();
            self.open_song();
        }
    }

    /// Finds a recorded target's notes, and reads it again for an output at another rate.
    pub(super) fn update_target(&mut self) {
        let Some(target) = &mut self.target else {
            return;
        };
        let TargetSound::Recording(recording) = &*target.sound else {
            return;
        };
        let rate_hz = self.devices.rate_hz();
        if recording.rate_hz() != rate_hz && !self.files.is_loading_target() {
            (self.files).load_target(target.path.clone(), rate_hz, Reason::NewRate);
        }
        match (target.analysis).poll(recording, &self.files.plugin.settings()) {
            Some(Ok(sung)) => target.sung = sung.into(),
            Some(Err(text)) => self.tell(Err(format!("The target's notes were not found. {text}"))),
            None => {}
        }
    }

    pub(super) fn cue_target(&mut self) {
        let start_s = self.target_start_s();
        self.cue.target = self.target.as_ref().map(|target| CuedTarget {
            sound: target.sound.clone(),
            span_s: [start_s, start_s + target.length_s],
            pitch_ratio: self.pitch_ratio(target),
            is_heard: !self.lesson.is_target_muted,
        });
    }

    pub(super) fn shown_target(&self) -> Option<Target> {
        self.target.as_ref().map(|target| Target {
            name: file_name(&target.path),
            sung: target.sung.clone(),
            start_s: self.target_start_s(),
            length_s: target.length_s,
            octaves: self.octaves(),
            pitch_ratio: self.pitch_ratio(target),
            is_muted: self.lesson.is_target_muted,
            analysed: target.analysis.done(),
        })
    }

    /// Where the target starts on the present timeline.
    pub(super) fn target_start_s(&self) -> f64 {
        match self.cue.source {
            Source::Microphone => LEAD_IN_S,
            _ => (self.lesson.target_start_s()).clamp(-MAX_START_S, MAX_START_S),
        }
    }

    fn octaves(&self) -> i32 {
        (self.lesson.target_octaves).clamp(-Target::MAX_OCTAVES, Target::MAX_OCTAVES)
    }

    /// MIDI follows the Tuning setting, and a recording has a tuning of its own.
    fn pitch_ratio(&self, target: &OpenTarget) -> f32 {
        let tuning = match *target.sound {
            TargetSound::Tones(_) => {
                self.files.plugin.settings().get(Setting::Tuning) / Setting::Tuning.default_value()
            }
            TargetSound::Recording(_) => 1.0,
        };
        tuning * (self.octaves() as f32).exp2()
    }
}
