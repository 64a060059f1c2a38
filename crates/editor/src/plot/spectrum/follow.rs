//! Auto-ranging for the pitch and rate lanes, with hysteresis.

use egui::{Rangef, Rect, remap};
use fanwarp_dsp::Frame;

use crate::plot::eased::{Eased, trimmed_range};
use crate::plot::pane::Pane;

/// The lanes fit this much of the newest history: about a phrase.
const FITTED_S: f64 = 4.0;
/// One frame in so many is left out at each extreme, so that a stray one moves nothing.
const FRAMES_PER_OUTLIER: usize = 50;
/// With fewer voiced frames than this, the ranges stay as they are.
const MIN_FRAMES: usize = 8;
/// The closest view of the pitch still shows the neighbouring notes.
const MIN_SEMITONES: f32 = 4.0;
const MIN_RATE_CENTS_S: f32 = 800.0;
/// A new range is this much wider than what it must hold.
const HEADROOM: f32 = 1.4;
/// A range is kept until the data leaves it, or until it is this many times wider than needed.
const SLACK: f32 = 1.7;
const EASE_S: f32 = 0.2;

pub(super) struct Follower {
    semitones: Eased,
    rate_cents_s: Eased,
}

impl Default for Follower {
    fn default() -> Self {
        Self {
            // Around middle C.
            semitones: Eased::at(Rangef::new(55.5, 66.5)),
            rate_cents_s: Eased::at(Rangef::point(0.0).expand(MIN_RATE_CENTS_S)),
        }
    }
}

impl Follower {
    /// The pitch lane's bottom and top, as MIDI numbers.
    pub(super) fn semitones(&self) -> Rangef {
        self.semitones.shown
    }

    pub(super) fn pitch_y(&self, lane: Rect, semitones: f32) -> f32 {
        remap(semitones, self.semitones(), lane.y_range().flipped())
    }

    pub(super) fn rate_cents_s(&self) -> Rangef {
        self.rate_cents_s.shown
    }

    /// Advances by `dt_s`.
    pub(super) fn follow(&mut self, pane: &Pane, dt_s: f32) {
        let (start_s, end_s) = (pane.span_s.start, pane.span_s.end);
        let newest = pane
            .history
            .track
            .over(start_s.max(end_s - FITTED_S)..end_s);
        let pitched: Vec<&Frame> = newest.filter(|frame| frame.f0_hz > 0.0).collect();
        let outliers = pitched.len() / FRAMES_PER_OUTLIER;
        let mut rates: Vec<f32> = pitched.iter().map(|f| f.rate_cents_s().abs()).collect();
        if pitched.len() >= MIN_FRAMES
            && let Some(sung) = pane.semitones_of(&pitched, outliers)
            // The slides into and out of notes may run off the lane.
            && let Some(rates) = trimmed_range(&mut rates, 2 * outliers)
        {
            let reach = 0.5 * (HEADROOM * sung.span()).max(MIN_SEMITONES);
            let roomy = Rangef::point(sung.center()).expand(reach);
            aim(&mut self.semitones, sung.expand(0.05 * reach), roomy);

            let reach = (HEADROOM * rates.max).max(MIN_RATE_CENTS_S);
            let [needed, roomy] = [rates.max, reach].map(|reach| Rangef::new(-reach, reach));
            aim(&mut self.rate_cents_s, needed, roomy);
        }
        for range in [&mut self.semitones, &mut self.rate_cents_s] {
            range.step(pane.painter.ctx(), dt_s, EASE_S);
        }
    }
}

fn aim(range: &mut Eased, needed: Rangef, roomy: Rangef) {
    if !range.holds(needed) || range.target.span() > SLACK * roomy.span() {
        range.target = roomy;
    }
}
