//! The time span that is in view.

use std::ops::Range;

use egui::Context;

use super::Scene;
use crate::feed::Signal;
use crate::model::{History, approach};

/// Audio arrives in blocks. The scroll position is smoothed with this time constant, so that it
/// moves evenly.
const GLIDE_S: f32 = 0.05;
/// Less than a pixel at any zoom.
const SETTLED_S: f64 = 0.0005;

#[derive(Default)]
pub(crate) struct Scroll {
    /// The history as it was when the picture was frozen.
    frozen: Option<History>,
    /// The instants at the picture's left and right edges.
    span_s: Range<f64>,
    /// The newest instant that can be shown.
    now_s: f64,
}

impl Scroll {
    pub(crate) fn is_frozen(&self) -> bool {
        self.frozen.is_some()
    }

    pub(crate) fn toggle_freeze(&mut self, live: &History) {
        self.frozen = self.frozen.is_none().then(|| live.clone());
        // The live picture lags a little, so jump to the newest instant.
        self.shift(1.0);
    }

    /// The history that is shown.
    pub(crate) fn history<'a>(&'a self, live: &'a History) -> &'a History {
        self.frozen.as_ref().unwrap_or(live)
    }

    pub(crate) fn span_s(&self) -> Range<f64> {
        self.span_s.clone()
    }

    /// The time span that a frozen picture can be scrolled over.
    pub(crate) fn whole_s(&self, live: &History) -> Range<f64> {
        let start_s = self.history(live).start_s();
        start_s.min(self.now_s - self.length_s())..self.now_s
    }

    /// The time axis's zero: the moment of freezing, or else the right edge, since the live picture
    /// lags the newest column by a varying amount.
    pub(super) fn zero_s(&self) -> f64 {
        if self.is_frozen() {
            self.now_s
        } else {
            self.span_s.end
        }
    }

    /// Follows the present of `signal`, or keeps a frozen picture within its history.
    pub(super) fn advance(&mut self, ctx: &Context, scene: &Scene, signal: Signal, length_s: f64) {
        let (history, mut end_s) = (self.history(scene.history), self.span_s.end);
        let now_s = history.end_s(signal);
        if self.is_frozen() {
            end_s = end_s.max(history.start_s() + length_s).min(now_s);
        } else if (SETTLED_S..length_s).contains(&(now_s - end_s)) {
            end_s += (now_s - end_s) * f64::from(approach(scene.dt_s, GLIDE_S));
            ctx.request_repaint();
        } else {
            end_s = now_s;
        }
        (self.span_s, self.now_s) = (end_s - length_s..end_s, now_s);
    }

    /// Moves later by a fraction of the width. A live picture always ends at the present.
    pub(super) fn shift(&mut self, fraction: f32) {
        if self.is_frozen() {
            let by_s = f64::from(fraction) * self.length_s();
            self.span_s = self.span_s.start + by_s..self.span_s.end + by_s;
        }
    }

    pub(super) fn length_s(&self) -> f64 {
        self.span_s.end - self.span_s.start
    }
}
