//! The recent input of every channel.

use std::ops::Range;

use crate::history::History;

pub(super) struct Inputs {
    channels: Vec<History>,
    kept: usize,
    /// The position from which all channels have been equal.
    equal_from: i64,
}

impl Inputs {
    /// Keeps at least `kept` samples of each of `count` channels.
    pub(super) fn new(count: usize, kept: usize) -> Self {
        Self {
            channels: (0..count).map(|_| History::new(kept)).collect(),
            kept,
            equal_from: i64::MIN,
        }
    }

    pub(super) fn channels(&self) -> &[History] {
        &self.channels
    }

    /// The position of the next sample.
    pub(super) fn end(&self) -> i64 {
        self.channels[0].end()
    }

    /// Whether all that is kept is the same in every channel, as with a mono take on a stereo track.
    pub(super) fn are_equal(&self) -> bool {
        self.equal_from <= self.end() - self.kept as i64
    }

    pub(super) fn restart_at(&mut self, position: i64) {
        (self.channels.iter_mut()).for_each(|channel| channel.restart_at(position));
        self.equal_from = i64::MIN;
    }

    /// Takes in `part` of a block. A missing channel counts as silent.
    pub(super) fn append(&mut self, block: &[&mut [f32]], part: Range<usize>) {
        let (start, len) = (self.end(), part.len());
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let room = channel.append(len);
            match block.get(index) {
                Some(samples) => room.copy_from_slice(&samples[part.clone()]),
                None => room.fill(0.0),
            }
        }
        for [one, other] in self.channels.array_windows() {
            let [one, other] = [one, other].map(|channel| &channel.since(start)[..len]);
            if let Some(index) = last_difference(one, other) {
                self.equal_from = self.equal_from.max(start + index as i64 + 1);
            }
        }
    }
}

fn last_difference(one: &[f32], other: &[f32]) -> Option<usize> {
    let differences = || one.iter().zip(other).map(|(a, b)| a != b);
    // A search that cannot stop early is vectorised, which makes equal channels cheap.
    let differ = one.last() != other.last() || differences().fold(false, |any, it| any | it);
    differ.then(|| differences().rposition(|it| it)).flatten()
}
