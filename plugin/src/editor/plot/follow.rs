//! The ranges of the lanes, which follow the singer without jumping about.

use std::ops::Range;

use egui::{Rangef, Rect, remap};
use fanwarp_pictures::spectrogram::Note;

use crate::editor::model::{History, approach};

/// The lanes fit this much of the newest history: about a phrase.
const FITTED_S: f64 = 4.0;
/// This share of the frames at each extreme is left out, so that a stray one moves nothing.
const OUTLIERS: f32 = 0.02;
/// Fewer frames than this are no note yet.
const LEAST_FRAMES: usize = 8;
/// The closest view of the pitch still shows the neighbouring notes.
const LEAST_SEMITONES: f32 = 4.0;
const LEAST_RATE_CENTS_S: f32 = 800.0;
/// A new range is this much wider than what it must hold.
const HEADROOM: f32 = 1.4;
/// A range stays until what it holds leaves it, or it is this much wider than a new one would be.
const SLACK: f32 = 1.7;
const EASE_S: f32 = 0.2;

#[derive(Clone, Copy)]
struct Eased {
    shown: Rangef,
    target: Rangef,
}

impl Eased {
    fn at(range: Rangef) -> Self {
        Self {
            shown: range,
            target: range,
        }
    }

    fn aim(&mut self, needed: Rangef, roomy: Rangef) {
        let holds = self.target.contains(needed.min) && self.target.contains(needed.max);
        if !holds || self.target.span() > SLACK * roomy.span() {
            self.target = roomy;
        }
    }

    /// Tells whether it is still on its way.
    fn step(&mut self, dt_s: f32) -> bool {
        let (low, high) = (
            self.target.min - self.shown.min,
            self.target.max - self.shown.max,
        );
        let share = approach(dt_s, EASE_S);
        let arrived = low.abs().max(high.abs()) < self.target.span() / 1000.0;
        let nearer = Rangef::new(self.shown.min + share * low, self.shown.max + share * high);
        self.shown = if arrived { self.target } else { nearer };
        !arrived
    }
}

pub(super) struct Follower {
    semitones: Eased,
    rate_cents_s: Eased,
}

impl Default for Follower {
    fn default() -> Self {
        Self {
            // Around middle C.
            semitones: Eased::at(Rangef::new(55.5, 66.5)),
            rate_cents_s: Eased::at(Rangef::point(0.0).expand(LEAST_RATE_CENTS_S)),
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

    /// Moves on by `dt_s`, and tells whether a range is still on its way.
    pub(super) fn follow(
        &mut self,
        history: &History,
        span_s: Range<f64>,
        tuning_hz: f32,
        dt_s: f32,
    ) -> bool {
        let newest = history.frames(span_s.start.max(span_s.end - FITTED_S)..span_s.end);
        let (mut semitones, mut rates): (Vec<f32>, Vec<f32>) = newest
            .filter(|frame| frame.f0_hz > 0.0)
            .map(|frame| {
                (
                    Note::semitones(frame.f0_hz, tuning_hz),
                    frame.rate_cents_s().abs(),
                )
            })
            .unzip();
        if semitones.len() >= LEAST_FRAMES {
            let sung = Rangef::new(
                quantile(&mut semitones, OUTLIERS),
                quantile(&mut semitones, 1.0 - OUTLIERS),
            );
            let reach = 0.5 * (HEADROOM * sung.span()).max(LEAST_SEMITONES);
            self.semitones.aim(
                sung.expand(0.05 * reach),
                Rangef::point(sung.center()).expand(reach),
            );

            // The slides into and out of notes may run off the lane.
            let fastest = quantile(&mut rates, 1.0 - 2.0 * OUTLIERS);
            let reach = (HEADROOM * fastest).max(LEAST_RATE_CENTS_S);
            self.rate_cents_s
                .aim(Rangef::new(-fastest, fastest), Rangef::new(-reach, reach));
        }
        self.semitones.step(dt_s) | self.rate_cents_s.step(dt_s)
    }
}

fn quantile(values: &mut [f32], share: f32) -> f32 {
    let place = (share * (values.len() - 1) as f32).round() as usize;
    *values.select_nth_unstable_by(place, f32::total_cmp).1
}
