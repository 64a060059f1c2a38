//! The piano roll's pitch range. It follows the singer, and moves as seldom and as little as it
//! can.

use egui::Rangef;
use fanwarp_dsp::Frame;

use crate::plot::eased::Eased;
use crate::plot::pane::Pane;

/// The range covers this much of the past, so that it stays still from phrase to phrase.
const LOOKBACK_S: f64 = 15.0;
/// A pitch must last this long to move the view, so that a scoop or a stray frame does not.
const MIN_STAY_S: f64 = 0.12;
/// The fewest rows: an octave, and room around it.
const MIN_ROWS: f32 = 14.0;
/// The room that is kept beyond the highest note and the lowest.
const MARGIN_ROWS: f32 = 1.0;
/// The highest note's label needs this much more, however low the rows are.
const LABEL_HEIGHT: f32 = 20.0;
/// A view that has to move goes this much further, so that the next note need not move it again.
const LEAD_ROWS: f32 = 1.0;
/// Hysteresis: the view narrows once it has this many times the rows that it needs.
const SLACK: f32 = 1.4;
/// Slow enough for the eye to follow a row.
const EASE_S: f32 = 0.25;

/// `None` until something is sung.
#[derive(Default)]
pub(super) struct PitchRange(Option<Eased>);

impl PitchRange {
    /// Advances by `dt_s`, and returns the bottom and the top as MIDI numbers.
    pub(super) fn follow(&mut self, pane: &Pane, dt_s: f32) -> Rangef {
        self.follow_range(pane, sung(pane), dt_s)
    }

    /// The same, for the MIDI numbers that have to be in view.
    pub(super) fn follow_range(&mut self, pane: &Pane, sung: Option<Rangef>, dt_s: f32) -> Rangef {
        if let Some(sung) = sung {
            let mut needed = sung.expand(MARGIN_ROWS);
            let rows = needed.span().max(MIN_ROWS);
            let label_rows = rows * LABEL_HEIGHT / (pane.area.height() - LABEL_HEIGHT);
            needed.max += (label_rows - 0.5 * MARGIN_ROWS).max(0.0);
            self.hold(needed);
        }
        let Some(rows) = &mut self.0 else {
            return around_middle_c();
        };
        rows.step(pane.painter.ctx(), dt_s, EASE_S);
        rows.shown
    }

    /// Jumps to the range that it is moving to.
    pub(super) fn settle(&mut self) {
        self.0 = self.0.map(|rows| Eased::at(rows.target));
    }

    fn hold(&mut self, needed: Rangef) {
        let roomy = whole_rows(needed.expand(LEAD_ROWS));
        let count = roomy.span().max(MIN_ROWS);
        let centred = roomy.min - (0.5 * (count - roomy.span())).floor();
        let from = |bottom: f32, count: f32| Rangef::new(bottom, bottom + count);
        let Some(rows) = &mut self.0 else {
            self.0 = Some(Eased {
                shown: around_middle_c(),
                target: from(centred, count),
            });
            return;
        };
        if rows.target.span() > SLACK * count {
            rows.target = from(centred, count);
        } else if !rows.holds(needed) {
            let count = count.max(rows.target.span());
            rows.target = from(rows.target.min.max(roomy.max - count).min(roomy.min), count);
        }
    }
}

fn around_middle_c() -> Rangef {
    Rangef::point(60.5).expand(0.5 * MIN_ROWS)
}

/// Widened to the edges of the rows that it touches.
fn whole_rows(range: Rangef) -> Rangef {
    Rangef::new(range.min.round() - 0.5, range.max.round() + 0.5)
}

fn sung(pane: &Pane) -> Option<Rangef> {
    let (start_s, end_s) = (pane.span_s.start, pane.span_s.end);
    let frames = pane
        .history
        .track
        .over(start_s.min(end_s - LOOKBACK_S)..end_s);
    // A faint whine in a pause has a pitch too, but is no note.
    let is_sung = |frame: &&Frame| frame.f0_hz > 0.0 && frame.note.is_some();
    let held: Vec<&Frame> = frames.filter(is_sung).collect();
    let newest = held.windows(2).rev().take(3);
    let steps_s = newest.map(|pair| pair[1].time_s - pair[0].time_s);
    let hop_s = steps_s.reduce(f64::min)?;
    let outliers = (MIN_STAY_S / hop_s) as usize;
    let lead = pane.semitones_of(&held, outliers)?;
    Some(super::voices::widened(lead, pane, &held, outliers))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows_after(needs: &[(f32, f32)]) -> (f32, f32) {
        let mut pitch_range = PitchRange::default();
        (needs.iter()).for_each(|&(low, high)| pitch_range.hold(Rangef::new(low, high)));
        let rows = pitch_range.0.unwrap().target;
        (rows.min, rows.max)
    }

    #[test]
    fn it_stays_while_the_tune_fits_and_then_moves_no_further_than_it_must() {
        let first = (63.0, 65.0);
        assert_eq!(rows_after(&[first]), (57.5, 71.5));
        assert_eq!(rows_after(&[first, (58.0, 71.0)]), (57.5, 71.5));
        assert_eq!(rows_after(&[first, (63.0, 72.0)]), (59.5, 73.5));
    }

    #[test]
    fn it_widens_for_a_leap_and_narrows_once_that_is_forgotten() {
        let (leap, later) = ((48.0, 72.0), (63.0, 65.0));
        assert_eq!(rows_after(&[later, leap]), (46.5, 73.5));
        assert_eq!(rows_after(&[leap, later]), (57.5, 71.5));
    }
}
