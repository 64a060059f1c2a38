//! The clock that the input and the output share, by which a take lines up with its target.

use std::sync::LazyLock;
use std::time::Instant;

/// The median of this many readings outlasts a late callback or two.
const BATCH: usize = 31;
/// A device's first timestamps are poor, so the first batches replace the value at any difference.
const SETTLING_BATCHES: usize = 4;
/// After that it takes this much, since each change is a skip in the sound or the picture.
const HYSTERESIS_S: f64 = 0.015;

/// Seconds since the first call, which must not be on the audio thread.
pub(crate) fn clock_s() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().as_secs_f64()
}

/// A delay that is read with jitter at each callback, and changes only when the real one has.
#[derive(Default)]
pub(super) struct SteadyDelay {
    readings_s: [f64; BATCH],
    count: usize,
    delay_s: f64,
}

impl SteadyDelay {
    pub(super) fn get_s(&self) -> f64 {
        self.delay_s
    }

    pub(super) fn push(&mut self, reading_s: f64) {
        self.readings_s[self.count % BATCH] = reading_s;
        self.count += 1;
        if self.count == 1 {
            self.delay_s = reading_s;
        } else if self.count.is_multiple_of(BATCH) {
            let (_, &mut median_s, _) =
                (self.readings_s).select_nth_unstable_by(BATCH / 2, f64::total_cmp);
            let is_settling = self.count <= SETTLING_BATCHES * BATCH;
            if is_settling || (median_s - self.delay_s).abs() > HYSTERESIS_S {
                self.delay_s = median_s;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jitter_and_outliers_leave_it_alone_and_a_real_change_moves_it() {
        let mut delay = SteadyDelay::default();
        let mut after = |true_s: f64| {
            let errors_s = [0.3, 0.0, -0.004, 0.0, 0.004].into_iter().cycle();
            (errors_s.take(5 * BATCH)).for_each(|error_s| delay.push(true_s + error_s));
            delay.get_s()
        };
        assert_eq!([0.05, 0.06, 0.2].map(&mut after), [0.05, 0.05, 0.2]);
    }
}
