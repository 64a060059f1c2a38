//! The fade that hides a change of latency.

use std::ops::Range;

use crate::curves::smooth_rise;

const FADE_S: f32 = 0.008;

pub(super) struct Fade {
    len: i32,
    /// `len` is fully open and 0 is silent. Below 0 it is waiting to open.
    progress: i32,
    closing: bool,
}

impl Fade {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let len = (FADE_S * sample_rate_hz as f32) as i32;
        Self {
            len,
            progress: len,
            closing: false,
        }
    }

    pub(super) fn open(&mut self) {
        self.closing = false;
    }

    pub(super) fn open_after(&mut self, samples: usize) {
        (self.closing, self.progress) = (false, -(samples as i32));
    }

    /// Starts or goes on closing, and returns whether it is closed.
    pub(super) fn close(&mut self) -> bool {
        self.closing = true;
        self.progress <= 0
    }

    pub(super) fn apply(&mut self, channels: &mut [&mut [f32]], part: Range<usize>) {
        for index in part {
            if self.closing {
                self.progress -= i32::from(self.progress > 0);
            } else if self.progress < self.len {
                self.progress += 1;
            } else {
                return;
            }
            let gain = smooth_rise(self.progress.max(0) as f32 / self.len as f32);
            channels
                .iter_mut()
                .for_each(|channel| channel[index] *= gain);
        }
    }
}
