//! A delay line whose recent samples are always one contiguous slice.

use crate::simd::LANES;

/// The newest samples of a stream, addressed by their position in it. Before the stream's start
/// there is silence.
pub(crate) struct History {
    samples: Vec<f32>,
    /// How many samples survive when the buffer fills and is shifted down.
    kept: usize,
    len: usize,
    end: i64,
}

impl History {
    /// Keeps at least `kept` samples. One call may append up to `kept` more.
    pub(crate) fn new(kept: usize) -> Self {
        Self {
            samples: vec![0.0; 2 * kept + LANES],
            kept,
            len: kept,
            end: 0,
        }
    }

    /// Clears the buffer. The next sample will be at `position`.
    pub(crate) fn restart_at(&mut self, position: i64) {
        self.samples.fill(0.0);
        (self.len, self.end) = (self.kept, position);
    }

    /// The position of the next sample.
    pub(crate) fn end(&self) -> i64 {
        self.end
    }

    /// Advances by `count` samples, and returns them for the caller to fill.
    pub(crate) fn append(&mut self, count: usize) -> &mut [f32] {
        if self.len + count > 2 * self.kept {
            self.samples.copy_within(self.len - self.kept..self.len, 0);
            self.len = self.kept;
        }
        self.len += count;
        self.end += count as i64;
        &mut self.samples[self.len - count..self.len]
    }

    /// Like [`append`](Self::append), but starts at `position` and invalidates all older samples.
    pub(crate) fn overwrite(&mut self, position: i64, count: usize) -> &mut [f32] {
        (self.len, self.end) = (self.kept, position);
        self.append(count)
    }

    /// The samples from `position` on, plus [`LANES`] stale ones so that SIMD loads stay in bounds.
    pub(crate) fn since(&self, position: i64) -> &[f32] {
        &self.samples[self.len - (self.end - position) as usize..self.len + LANES]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_keep_their_positions() {
        let mut history = History::new(10);
        assert_eq!(history.since(-10)[..10], [0.0; 10]);
        for count in [3, 10, 0, 7, 9, 1, 10] {
            let start = history.end();
            for (position, sample) in (start..).zip(history.append(count)) {
                *sample = position as f32;
            }
            let oldest = history.end() - 10;
            assert!(
                (oldest..)
                    .zip(&history.since(oldest)[..10])
                    .all(|(position, &sample)| sample == position.max(0) as f32)
            );
        }
    }
}
