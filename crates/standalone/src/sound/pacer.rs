//! Runs in real time without a sound card. Sleeps overshoot, so elapsed time sets the block count.

use std::time::{Duration, Instant};

/// After a longer stall, such as the computer's sleep, playing resumes rather than catches up.
const MAX_CATCH_UP: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(super) struct Pacer {
    last_call: Option<Instant>,
    owed_samples: f64,
}

impl Pacer {
    /// How many blocks to render to catch up with the clock at `now`.
    pub(super) fn blocks_due(&mut self, now: Instant, rate_hz: u32, block_samples: usize) -> usize {
        let elapsed = now - self.last_call.replace(now).unwrap_or(now);
        self.owed_samples += elapsed.min(MAX_CATCH_UP).as_secs_f64() * f64::from(rate_hz);
        let blocks = self.owed_samples as usize / block_samples.max(1);
        self.owed_samples -= (blocks * block_samples) as f64;
        blocks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn late_calls_lose_no_time_but_a_long_sleep_is_forgiven() {
        let (mut pacer, start) = (Pacer::default(), Instant::now());
        let mut due_at = |ms: u64| pacer.blocks_due(start + Duration::from_millis(ms), 48_000, 512);
        let blocks: usize = (0..=100).map(|call| due_at(13 * call)).sum();
        assert_eq!(blocks, 1300 * 48 / 512);
        assert!(due_at(3_600_000).abs_diff(500 * 48 / 512) <= 1);
    }
}
