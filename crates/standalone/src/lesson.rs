//! The lesson that comes back at the next start: the recording, the target, and how they line up.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

/// Paths are text, so a file whose path is not Unicode is not found again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Lesson {
    /// The recording that is open, or that is being recorded.
    pub(crate) recording: Option<String>,
    /// Its chosen channel, counted from 0.
    pub(crate) channel: Option<usize>,
    /// Whether it was the source.
    pub(crate) shows_recording: bool,
    pub(crate) target: Option<String>,
    pub(crate) target_octaves: i32,
    pub(crate) is_target_muted: bool,
    /// By target and then by recording: where in the recording the target starts. Earlier takes
    /// stay listed, so that each lines up when it is opened again.
    pub(crate) target_starts_s: BTreeMap<String, BTreeMap<String, f64>>,
}

impl Lesson {
    /// Where the target starts in the recording.
    pub(crate) fn target_start_s(&self) -> f64 {
        let starts_s = (self.target.as_ref()).and_then(|it| self.target_starts_s.get(it));
        let start_s = (starts_s.zip(self.recording.as_ref())).and_then(|(all, it)| all.get(it));
        start_s.copied().unwrap_or(0.0)
    }

    pub(crate) fn set_target_start_s(&mut self, start_s: f64) {
        if let (Some(target), Some(recording)) = (self.target.clone(), self.recording.clone()) {
            let starts_s = self.target_starts_s.entry(target).or_default();
            starts_s.insert(recording, start_s);
        }
    }
}

pub(crate) fn path_text(path: &Path) -> String {
    path.to_string_lossy().into()
}
