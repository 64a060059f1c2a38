//! Controls that are delayed with the sound.
//!
//! A host delays the other tracks by the latency, but not the automation. So a value belongs to the
//! input sample that it came with, and waits until the frames reach that sample.

use std::collections::VecDeque;

use crate::timing::{HISTORY_TICKS, TICKS_PER_S};

/// Of the values within this many ticks only the last is kept, which bounds the queue however often
/// a host sets them. It is a third of the shortest hop.
const STEP_TICKS: i64 = 16;

pub(super) struct Timeline<T> {
    sample_rate_hz: u32,
    current: T,
    /// Each with the tick that it holds from.
    waiting: VecDeque<(i64, T)>,
}

impl<T: Copy + PartialEq> Timeline<T> {
    pub(super) fn new(sample_rate_hz: u32, value: T) -> Self {
        Self {
            sample_rate_hz,
            current: value,
            waiting: VecDeque::with_capacity(HISTORY_TICKS / STEP_TICKS as usize),
        }
    }

    /// The value that was set last.
    pub(super) fn newest(&self) -> &T {
        self.waiting
            .back()
            .map_or(&self.current, |(_, value)| value)
    }

    /// Makes the newest value hold at once.
    pub(super) fn skip_to_newest(&mut self) {
        self.current = *self.newest();
        self.waiting.clear();
    }

    /// Makes `value` hold from the input sample `position`.
    pub(super) fn set(&mut self, position: i64, value: &T) {
        if value == self.newest() {
            return;
        }
        let step_samples = STEP_TICKS * i64::from(self.sample_rate_hz);
        let steps = (position * i64::from(TICKS_PER_S) + step_samples / 2) / step_samples;
        let from = steps * STEP_TICKS;
        let is_full = self.waiting.len() == self.waiting.capacity();
        match self.waiting.back_mut() {
            Some(last) if last.0 == from || is_full => *last = (from, *value),
            _ => self.waiting.push_back((from, *value)),
        }
    }

    /// The value at the tick `instant`. Earlier ones are forgotten.
    pub(super) fn advance_to(&mut self, instant: i64) -> &T {
        while let Some((_, value)) = self.waiting.pop_front_if(|(from, _)| *from <= instant) {
            self.current = value;
        }
        &self.current
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_that_is_set_at_every_sample_is_read_back_in_its_place() {
        let mut timeline = Timeline::new(48_000, 0);
        let capacity = timeline.waiting.capacity();
        for position in 0..48_000 {
            timeline.set(position, &position);
            if position > 5000 && position % 512 == 0 {
                let heard = position - 4096;
                assert!((timeline.advance_to(heard / 4) - heard).abs() <= 2 * STEP_TICKS);
            }
        }
        assert_eq!(timeline.waiting.capacity(), capacity);
    }
}
