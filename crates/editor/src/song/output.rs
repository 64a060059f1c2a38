//! The pitch that comes out, for drawing it before and after it has been played.

use super::blocks::TOLERANCE_CENTS;
use super::{Block, Song, Timed, cents_above, median, over, shifted_hz};

/// How far outside its span an edit is drawn as fading.
const EDGE_S: f64 = 0.04;
/// The period that separates drift from vibrato in a note that has no vibrato of its own.
const USUAL_VIBRATO_HZ: f32 = 5.5;

impl Song {
    /// The block's pitch in the output: as it was last played, or else as its edit asks.
    pub(crate) fn output_hz(&self, block: &Block) -> f32 {
        let points = || self.sung.curve.voiced(block.span_s());
        let played = || points().filter_map(|point| point.shift_cents);
        let is_known = |_: &f32| 2 * played().count() > points().count();
        (median(played()).filter(is_known))
            .filter(|cents| (cents - block.edit.shift_cents).abs() > TOLERANCE_CENTS)
            .map_or(block.hz(), |cents| shifted_hz(block.sung.centre_hz, cents))
    }

    /// An estimate of the shift that the engine will give the instant `time_s`, sung at `hz`.
    pub(crate) fn expected_shift_cents(&self, blocks: &[Block], time_s: f64, hz: f32) -> f32 {
        let (mut sum_cents, mut weights) = (0.0, 0.0);
        for block in over(blocks, time_s - EDGE_S..time_s + EDGE_S) {
            let outside_s = (block.edit.start_s - time_s).max(time_s - block.edit.end_s);
            let weight = (1.0 - outside_s / EDGE_S).min(1.0) as f32;
            sum_cents += weight * self.shift_cents_of(block, time_s, hz);
            weights += weight;
        }
        sum_cents / f32::max(weights, 1.0)
    }

    fn shift_cents_of(&self, block: &Block, time_s: f64, hz: f32) -> f32 {
        let Block { sung, edit } = block;
        let [vibrato, drift] = [edit.vibrato_percent, edit.drift_percent].map(|p| p / 100.0 - 1.0);
        if [vibrato, drift] == [0.0; 2] {
            return edit.shift_cents;
        }
        let speed_hz = Some(sung.vibrato_hz).filter(|&hz| hz > 0.0);
        let reach_s = f64::from(0.5 / speed_hz.unwrap_or(USUAL_VIBRATO_HZ));
        // The mean over one period holds no vibrato. Near an edge, the window stays in the note.
        let time_s = time_s.min(edit.end_s - reach_s);
        let start_s = (time_s - reach_s).max(edit.start_s);
        let window = (self.sung.curve).voiced(start_s..edit.end_s.min(start_s + 2.0 * reach_s));
        let (sum_hz, count) = window.fold((0.0, 0.0), |(sum, n), at| (sum + at.sung_hz, n + 1.0));
        let slow_hz = if count > 0.0 { sum_hz / count } else { hz };
        edit.shift_cents
            + vibrato * cents_above(hz, slow_hz)
            + drift * cents_above(slow_hz, sung.centre_hz)
    }
}
