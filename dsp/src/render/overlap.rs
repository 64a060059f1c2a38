//! Overlap-add, one channel.

use super::crossfade::add;
use crate::timing::{Hop, longest_hop_samples};

pub(super) struct Overlap {
    /// The second half of the last frame, if there was one.
    tail: Vec<f32>,
    has_tail: bool,
}

impl Overlap {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        Self {
            tail: vec![0.0; longest_hop_samples(sample_rate_hz)],
            has_tail: false,
        }
    }

    pub(super) fn reset(&mut self) {
        self.has_tail = false;
    }

    /// Adds the last frame's end and this tapered frame's start to `sum`, the hop before its centre.
    pub(super) fn add(&mut self, frame: Option<&[f32]>, hop: Hop, sum: &mut [f32]) {
        if self.has_tail {
            add(sum, &self.tail);
        }
        if let Some(frame) = frame {
            add(sum, frame);
            self.tail[..hop.after].copy_from_slice(&frame[hop.before..][..hop.after]);
        }
        self.has_tail = frame.is_some();
    }
}
