//! Controls that are delayed with the sound.
//!
//! A value belongs to an input sample, and waits until the frames or the output reach that sample.

use std::collections::VecDeque;

use crate::clock::{Clock, Subsamples, subsamples};
use crate::timing::HISTORY_TICKS;

/// Of the values within this many ticks only the last is kept, which bounds the queue however often
/// a host sets them. It is a third of the shortest hop.
const STEP_TICKS: i64 = 16;

/// The time from which a value that is set at the sample `position` holds: the nearest step of the
/// song's clock, so that it is the same in every pass.
pub(super) fn step_near(position: i64, song: Clock) -> Subsamples {
    let (zero, step) = (song.time_of(0), song.length_of(STEP_TICKS));
    zero + (subsamples(position) - zero + step / 2).div_euclid(step) * step
}

pub(super) struct Timeline<T> {
    current: T,
    /// Each with the time that it holds from.
    waiting: VecDeque<(Subsamples, T)>,
}

impl<T: Copy + PartialEq> Timeline<T> {
    pub(super) fn new(value: T) -> Self {
        Self {
            current: value,
            waiting: VecDeque::with_capacity(HISTORY_TICKS / STEP_TICKS as usize),
        }
    }

    /// The value that was set last.
    pub(super) fn newest(&self) -> &T {
        (self.waiting.back()).map_or(&self.current, |(_, value)| value)
    }

    pub(super) fn is_idle(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Makes the newest value hold at once.
    pub(super) fn skip_to_newest(&mut self) {
        self.current = *self.newest();
        self.waiting.clear();
    }

    pub(super) fn set(&mut self, from: Subsamples, value: &T) {
        if value == self.newest() {
            return;
        }
        let is_full = self.waiting.len() == self.waiting.capacity();
        match self.waiting.back_mut() {
            Some(last) if last.0 >= from || is_full => *last = (from, *value),
            _ => self.waiting.push_back((from, *value)),
        }
    }

    /// The value at `time`. Earlier ones are forgotten.
    pub(super) fn advance_to(&mut self, time: Subsamples) -> &T {
        while let Some((_, value)) = self.waiting.pop_front_if(|(from, _)| *from <= time) {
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
        let (mut timeline, song) = (Timeline::new(0), Clock::new(48_000, 777));
        let capacity = timeline.waiting.capacity();
        for position in 0..48_000 {
            timeline.set(step_near(position, song), &position);
            if position > 5000 && position % 512 == 0 {
                let heard = position - 4096;
                assert!((timeline.advance_to(subsamples(heard)) - heard).abs() <= 2 * STEP_TICKS);
            }
        }
        assert_eq!(timeline.waiting.capacity(), capacity);
    }
}
