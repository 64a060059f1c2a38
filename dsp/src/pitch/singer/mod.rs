//! The tracker of `source=voice`, which follows a singer and ignores the band.

mod background;
pub(crate) mod candidates;
mod features;
pub(crate) mod matrix;
pub(crate) mod network;
pub(crate) mod search;

use self::candidates::{CANDIDATES, Pitches};
use self::network::{HIDDEN, Network, Pass, Step};
use self::search::{Found, Search};
use super::tracker::Choice;
use super::tracker::range::Range;
use crate::history::History;
use crate::timing::Timing;

/// The frame being decided, and the most that any mode sees after it.
const FRAMES: usize = Timing::FINE.lag_frames + 1;

#[derive(Default)]
struct Frame {
    step: Step,
    rates_per_s: [f32; CANDIDATES],
    level_db: f32,
}

pub(crate) struct SingerTracker {
    lag_frames: usize,
    search: Search,
    found: Found,
    pub(crate) network: Network,
    /// The newest first.
    frames: [Box<Frame>; FRAMES],
    pass: Pass<HIDDEN>,
}

impl SingerTracker {
    pub(super) fn new(timing: Timing) -> Self {
        Self {
            lag_frames: timing.lag_frames,
            search: Search::new(timing),
            found: Found::default(),
            network: Network::trained(),
            frames: Default::default(),
            pass: Pass::default(),
        }
    }

    pub(super) fn restart(&mut self, timing: Timing) {
        self.lag_frames = timing.lag_frames;
        self.search.restart(timing);
        self.found.candidates.pitches = Pitches::default();
        for frame in &mut self.frames {
            frame.step.clear();
        }
    }

    /// How many of the newest ticks it reads.
    pub(super) fn reach_ticks(&self) -> usize {
        self.search.reach_ticks()
    }

    /// Finds the candidates in the newest window of `signal`, where `None` is silence.
    pub(super) fn search(&mut self, signal: Option<&History>) {
        self.search.run(signal, &mut self.found);
    }

    /// Takes the candidates of the last search, and decides the frame `lag_frames` before it.
    pub(super) fn choose(&mut self, range: Range) -> Choice {
        self.frames.rotate_right(1);
        let ([newest, last, ..], found) = (&mut self.frames, &self.found);
        (newest.rates_per_s, newest.level_db) = (found.rates_per_s, found.level_db);
        (self.network).advance(&last.step, &found.candidates, &mut newest.step);

        let (now, newest) = (&self.frames[self.lag_frames], &self.frames[0]);
        if now.step.pitches.count() == 0 {
            return Choice::default();
        }
        let probabilities = self.network.judge(&now.step, &newest.step, &mut self.pass);
        let octaves = now.step.pitches.octaves();
        let favoured = |row: usize| probabilities[row] * range.odds(octaves[row].exp2());
        let rows = (0..octaves.len()).map(|row| (row, favoured(row)));
        let best = (rows.max_by(|a, b| a.1.total_cmp(&b.1))).map_or(0, |best| best.0);
        let f0_hz = octaves[best].exp2();
        Choice {
            f0_hz,
            rate_per_s: now.rates_per_s[best],
            confidence: probabilities[best],
            level_db: now.level_db,
            in_range: range.contains(f0_hz),
        }
    }
}
