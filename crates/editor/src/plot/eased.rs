//! An axis range that is smoothed towards a target.

use egui::{Context, Rangef};

use crate::model::approach;

/// More than the notes of a few phrases, so that in such a view none is left out.
const NOTES_PER_STRAY: usize = 80;

#[derive(Clone, Copy)]
pub(super) struct Eased {
    pub(super) shown: Rangef,
    pub(super) target: Rangef,
}

impl Eased {
    pub(super) fn at(range: Rangef) -> Self {
        Self {
            shown: range,
            target: range,
        }
    }

    /// Whether the target holds all of `range`.
    pub(super) fn holds(&self, range: Rangef) -> bool {
        self.target.contains(range.min) && self.target.contains(range.max)
    }

    /// Advances by `dt_s`, and requests a repaint until the target is reached.
    pub(super) fn step(&mut self, ctx: &Context, dt_s: f32, time_constant_s: f32) {
        let (low, high) = (
            self.target.min - self.shown.min,
            self.target.max - self.shown.max,
        );
        if low.abs().max(high.abs()) < self.target.span() / 1000.0 {
            self.shown = self.target;
            return;
        }
        let fraction = approach(dt_s, time_constant_s);
        self.shown.min += fraction * low;
        self.shown.max += fraction * high;
        ctx.request_repaint();
    }
}

/// The range of `values`, without the `outliers` most extreme ones at each end.
pub(super) fn trimmed_range(values: &mut [f32], outliers: usize) -> Option<Rangef> {
    let last = values.len().checked_sub(2 * outliers + 1)? + outliers;
    let mut nth = |place| *values.select_nth_unstable_by(place, f32::total_cmp).1;
    Some(Rangef::new(nth(outliers), nth(last)))
}

/// The range of the pitches of many notes, without a few strays that would squeeze the rest.
pub(super) fn usual_range(pitches: impl Iterator<Item = f32>) -> Option<Rangef> {
    let mut pitches = Vec::from_iter(pitches);
    let outliers = pitches.len() / NOTES_PER_STRAY;
    trimmed_range(&mut pitches, outliers)
}
