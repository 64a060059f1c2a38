//! Detects an input that gives only zeros. A real microphone always has some noise, but macOS sends
//! zeros and no error to a program that may not use it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Long enough for a device that starts with zeros while it wakes.
const MAX_SILENCE_S: usize = 3;

/// Watches an input from its start, on the audio thread.
pub(super) struct SilenceDetector {
    /// `None` once there has been a signal, or the alarm has been raised.
    samples_left: Option<usize>,
    alarm: SilenceAlarm,
}

#[derive(Clone, Default)]
pub(super) struct SilenceAlarm(Arc<AtomicBool>);

impl SilenceDetector {
    pub(super) fn new(rate_hz: u32) -> Self {
        Self {
            samples_left: Some(MAX_SILENCE_S * rate_hz as usize),
            alarm: SilenceAlarm::default(),
        }
    }

    pub(super) fn alarm(&self) -> SilenceAlarm {
        self.alarm.clone()
    }

    pub(super) fn push(&mut self, block: &[f32]) {
        if let Some(left) = self.samples_left.take()
            && block.iter().all(|&sample| sample == 0.0)
        {
            self.samples_left = left.checked_sub(block.len());
            self.alarm.0.store(self.samples_left.is_none(), Relaxed);
        }
    }
}

impl SilenceAlarm {
    /// True at most once for each input that is opened.
    pub(super) fn take(&self) -> bool {
        self.0.swap(false, Relaxed)
    }
}
