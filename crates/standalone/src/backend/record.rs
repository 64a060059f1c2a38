//! A take, from the click on Record until it is the open recording.

use std::time::Instant;

use fanwarp_editor::controls::{Source, Task};

use super::Backend;
use super::target::LEAD_IN_S;
use crate::files::{Reason, Recorded};
use crate::lesson::path_text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RecordState {
    Off,
    /// It starts at the next tick, which opens the microphone.
    Asked,
    Since(Instant),
    /// The last samples are being written.
    Stopping,
}

impl RecordState {
    pub(super) fn task(self) -> Option<Task> {
        (self == Self::Stopping).then_some(Task::Opening(0.0))
    }
}

impl Backend {
    /// A file that is being chosen or opened would take the source away in the middle of the take.
    pub(super) fn ask_to_record(&mut self) {
        if self.record == RecordState::Off && self.files.task().is_none() {
            if self.cue.source != Source::Microphone {
                self.select(Source::Microphone);
                self.cue.muted = !self.hears_self;
            }
            self.record = RecordState::Asked;
        }
    }

    pub(super) fn stop_recording(&mut self) {
        match self.record {
            RecordState::Asked => self.record = RecordState::Off,
            RecordState::Since(_) => {
                self.files.recorder.stop();
                self.cue.pause(true);
                self.record = RecordState::Stopping;
            }
            RecordState::Off | RecordState::Stopping => {}
        }
    }

    pub(super) fn recorded_s(&self) -> Option<u64> {
        let RecordState::Since(start) = self.record else {
            return None;
        };
        Some((self.now - start).as_secs())
    }

    pub(super) fn update_record(&mut self) {
        if self.record == RecordState::Asked
            && let Err(text) = self.start_take()
        {
            self.record = RecordState::Off;
            self.tell(Err(format!("Not recording. {text}")));
        }
        if let Some(recorded) = self.files.recorder.poll() {
            self.open_take(recorded);
        }
    }

    fn start_take(&mut self) -> Result<(), String> {
        let samples = self.devices.record().ok_or("There is no microphone.")?;
        let path = self.files.recorder.start(samples)?;
        self.record = RecordState::Since(self.now);
        // Closed now, so that two recordings are never in memory together.
        self.close_file();
        // Remembered now, so that the take opens after a crash.
        (self.lesson.recording, self.lesson.channel) = (Some(path_text(&path)), None);
        if self.target.is_some() {
            let phrase_s = self.cue.passage_s.map_or(0.0, |[from_s, _]| from_s);
            let from_s = (phrase_s - LEAD_IN_S).max(0.0);
            self.lesson.set_target_start_s(LEAD_IN_S - from_s);
            self.cue.record(from_s);
        }
        self.open_song();
        Ok(())
    }

    fn open_take(&mut self, Recorded { path, fault }: Recorded) {
        (self.record, self.cue.is_recording) = (RecordState::Off, false);
        self.cue.pause(true);
        self.tell(match (&path, fault) {
            (Some(path), None) => Ok(format!("Recorded to {}", path.display())),
            (Some(_), Some(fault)) => Err(format!(
                "Recording stopped, and what was sung so far is kept. {fault}"
            )),
            (None, fault) => Err(format!(
                "Nothing was recorded. {}",
                fault.unwrap_or_default()
            )),
        });
        if let Some(path) = path {
            (self.files).load(path, None, self.devices.rate_hz(), Reason::Recorded);
        }
    }
}
