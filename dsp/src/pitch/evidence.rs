//! A frame's candidate pitches.

use super::fan::Fan;
use super::features::{Candidate, FrameView};
use super::interval::SEMITONE;
use super::salience::Salience;

/// More would offer the true pitch a little more often in noise. Each costs a pass of the networks.
pub(crate) const CANDIDATES: usize = 5;
/// A peak under this fraction of the best is hardly ever the pitch, and is not worth judging.
const MIN_RELATIVE_SALIENCE: f32 = 0.25;
/// Silence counts as this level.
const SILENCE_DB: f32 = -240.0;

/// What one frame says about its pitch.
#[derive(Clone, Copy)]
pub(crate) struct Evidence {
    candidates: [Candidate; CANDIDATES],
    count: usize,
    pub(crate) rate_per_s: f32,
    pub(crate) level_db: f32,
    /// The power around the centre against the frame's, in bels.
    pub(crate) centre_level: f32,
}

impl Evidence {
    pub(crate) const SILENCE: Self = Self {
        candidates: [Candidate::NONE; CANDIDATES],
        count: 0,
        rate_per_s: 0.0,
        level_db: SILENCE_DB,
        centre_level: 0.0,
    };

    /// Examines the fan's frame at the rate that was found for it.
    pub(super) fn new(fan: &mut Fan, salience: &mut Salience, rate_per_s: f32) -> Self {
        fan.transform_near(rate_per_s);
        let best = salience.gather(fan);
        let frame = FrameView::new(fan, rate_per_s, best);
        let mut evidence = Self {
            rate_per_s,
            level_db: fan.level_db(),
            centre_level: frame.centre_level(),
            ..Self::SILENCE
        };
        for (f0_hz, salience) in strongest(salience.peaks(MIN_RELATIVE_SALIENCE * best.max(0.0)))
            .into_iter()
            .filter(|peak| peak.0 > 0.0)
        {
            evidence.candidates[evidence.count] = frame.candidate(f0_hz, salience);
            evidence.count += 1;
        }
        evidence
    }

    pub(crate) fn candidates(&self) -> &[Candidate] {
        &self.candidates[..self.count]
    }
}

/// The highest of the peaks, which come in order of pitch. Unused places have no pitch.
fn strongest(peaks: impl Iterator<Item = (f32, f32)>) -> [(f32, f32); CANDIDATES] {
    let mut kept = [(0.0, 0.0); CANDIDATES];
    for peak in peaks {
        let neighbour = kept
            .iter()
            .position(|other| peak.0 < other.0 * (1.0 + SEMITONE));
        let place = neighbour.unwrap_or(CANDIDATES - 1);
        if peak.1 > kept[place].1 {
            let rank = kept
                .iter()
                .position(|other| peak.1 > other.1)
                .unwrap_or(place);
            kept[rank..=place].rotate_right(1);
            kept[rank] = peak;
        }
    }
    kept
}
