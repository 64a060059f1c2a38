//! Runs in real time without a sound card. Sleeps overshoot, so elapsed time sets the block count.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::audio::Chain;

/// After a longer stall, such as the computer's sleep, playing resumes rather than catches up.
const MAX_CATCH_UP: Duration = Duration::from_millis(500);
const BLOCK_SAMPLES: usize = 256;
/// Most devices open sooner than this, and need no stand-in.
const PATIENCE: Duration = Duration::from_millis(250);
const PERIOD: Duration = Duration::from_millis(20);

pub(super) struct Pacer {
    last_call: Instant,
    owed_samples: f64,
}

impl Pacer {
    pub(super) fn since(last_call: Instant) -> Self {
        Self {
            last_call,
            owed_samples: 0.0,
        }
    }

    /// Renders what is due at `now`, and discards it.
    pub(super) fn run(&mut self, now: Instant, chain: &Chain) {
        let (mut left, mut right) = ([0.0; BLOCK_SAMPLES], [0.0; BLOCK_SAMPLES]);
        for _ in 0..self.blocks_due(now, chain.rate_hz(), BLOCK_SAMPLES) {
            chain.render(&mut left, &mut right, None);
        }
    }

    /// How many blocks to render to catch up with the clock at `now`.
    fn blocks_due(&mut self, now: Instant, rate_hz: u32, block_samples: usize) -> usize {
        let elapsed = now - std::mem::replace(&mut self.last_call, now);
        self.owed_samples += elapsed.min(MAX_CATCH_UP).as_secs_f64() * f64::from(rate_hz);
        let blocks = self.owed_samples as usize / block_samples.max(1);
        self.owed_samples -= (blocks * block_samples) as f64;
        blocks
    }
}

/// Keeps the chain running from another thread if `work` blocks, and returns whether it had to.
pub(super) fn run_during(chain: &Chain, work: impl FnOnce()) -> bool {
    let (working, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let stand_in = scope.spawn(move || {
            let (mut pacer, mut wait) = (Pacer::since(Instant::now()), PATIENCE);
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                pacer.run(Instant::now(), chain);
                wait = PERIOD;
            }
            wait == PERIOD
        });
        work();
        drop(working);
        stand_in.join().unwrap_or(true)
    })
}

#[cfg(test)]
mod tests {
    use fanwarp_editor::controls::Source;

    use super::*;
    use crate::audio::Cue;
    use crate::plugin::Plugin;
    use crate::tests::BarePlugin;

    #[test]
    fn the_chain_runs_for_as_long_as_a_device_takes_to_open() {
        let (plugin, mut cue) = (BarePlugin::default(), Cue::default());
        let chain = Chain::new(plugin.processor());
        cue.select(Source::Singer);
        chain.cue(cue);
        // It opens as soon as the singer has been heard, and gives up after a minute.
        let open = || {
            let waits = (0..3000).take_while(|_| plugin.sounding_samples() == 0);
            waits.for_each(|_| thread::sleep(PERIOD));
        };
        assert!(run_during(&chain, open) && plugin.sounding_samples() > 0);
    }

    #[test]
    fn late_calls_lose_no_time_but_a_long_sleep_is_forgiven() {
        let start = Instant::now();
        let mut pacer = Pacer::since(start);
        let mut due_at = |ms: u64| pacer.blocks_due(start + Duration::from_millis(ms), 48_000, 512);
        let blocks: usize = (0..=100).map(|call| due_at(13 * call)).sum();
        assert_eq!(blocks, 1300 * 48 / 512);
        assert!(due_at(3_600_000).abs_diff(500 * 48 / 512) <= 1);
    }
}
