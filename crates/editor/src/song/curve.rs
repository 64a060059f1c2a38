//! The pitch along the song, at even steps.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use fanwarp_dsp::Frame;

use super::voices::VoicePitches;
use crate::model::joined;

/// Point `n` describes the instant `n * STEP_S`.
pub(crate) const STEP_S: f64 = 0.01;
const PAGE_POINTS: i64 = 1000;
/// How much of a song is kept, wherever on the timeline it lies. It bounds a project's size.
pub(super) const MAX_HOURS: usize = 2;
const MAX_PAGES: usize = MAX_HOURS * (3600.0 / STEP_S) as usize / PAGE_POINTS as usize;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    /// Zero in a rest.
    pub(crate) sung_hz: f32,
    /// How far the output lay above the input when this was last played. `None` if an edit or a
    /// setting has changed since.
    pub(crate) shift_cents: Option<f32>,
    /// What the added voices sang then. It is forgotten with `shift_cents`.
    pub(crate) voices: VoicePitches,
}

/// `None` where nothing has been heard.
type Page = [Option<Point>; PAGE_POINTS as usize];

/// Clones share their pages until one is written to.
#[derive(Clone, Default)]
pub(crate) struct Curve(BTreeMap<i64, Arc<Page>>);

impl Curve {
    /// The indices of the points in `span_s`.
    pub(crate) fn indices(span_s: Range<f64>) -> Range<i64> {
        (span_s.start / STEP_S).ceil() as i64..(span_s.end / STEP_S).ceil() as i64
    }

    pub(crate) fn get(&self, index: i64) -> Option<Point> {
        self.0.get(&index.div_euclid(PAGE_POINTS))?[index.rem_euclid(PAGE_POINTS) as usize]
    }

    /// The points in `span_s` that have a pitch.
    pub(super) fn voiced(&self, span_s: Range<f64>) -> impl Iterator<Item = Point> {
        let Range { start, end } = Self::indices(span_s);
        let first_page = start.div_euclid(PAGE_POINTS);
        let pages = (self.0.range(first_page..)).take_while(move |page| page.0 * PAGE_POINTS < end);
        let points = pages.flat_map(move |(&number, page)| &page[within(number, start..end)]);
        (points.flatten().copied()).filter(|point| point.sung_hz > 0.0)
    }

    /// Every point that has been heard, with its index.
    pub(crate) fn points(&self) -> impl Iterator<Item = (i64, Point)> {
        self.0.iter().flat_map(|(number, page)| {
            let points = (number * PAGE_POINTS..).zip(page.iter());
            points.filter_map(|(index, point)| Some((index, (*point)?)))
        })
    }

    pub(super) fn has_room_at(&self, index: i64) -> bool {
        self.0.len() < MAX_PAGES || self.0.contains_key(&index.div_euclid(PAGE_POINTS))
    }

    /// Does nothing where there is no room.
    pub(super) fn set(&mut self, index: i64, point: Point) {
        if self.has_room_at(index) {
            let page = self.0.entry(index.div_euclid(PAGE_POINTS));
            let page = page.or_insert_with(|| Arc::new([None; PAGE_POINTS as usize]));
            Arc::make_mut(page)[index.rem_euclid(PAGE_POINTS) as usize] = Some(point);
        }
    }

    /// Forgets what the output was in `span_s`.
    pub(super) fn forget_output(&mut self, span_s: Range<f64>) {
        let Range { start, end } = Self::indices(span_s);
        let pages = self.0.range_mut(start.div_euclid(PAGE_POINTS)..);
        for (&number, page) in pages.take_while(|page| page.0 * PAGE_POINTS < end) {
            let points = &mut Arc::make_mut(page)[within(number, start..end)];
            for point in points.iter_mut().flatten() {
                (point.shift_cents, point.voices) = Default::default();
            }
        }
    }
}

/// The part of `indices` that lies on a page, counted from the page's start.
fn within(page_number: i64, indices: Range<i64>) -> Range<usize> {
    let [start, end] = [indices.start, indices.end.max(indices.start)]
        .map(|index| index.saturating_sub(page_number * PAGE_POINTS))
        .map(|index| index.clamp(0, PAGE_POINTS) as usize);
    start..end
}

/// The points between two successive frames whose `time_s` is song time, with their indices.
pub(super) fn points_between(a: Frame, b: Frame) -> impl Iterator<Item = (i64, Point)> {
    Curve::indices(a.time_s..b.time_s).map(move |index| {
        let fraction = ((index as f64 * STEP_S - a.time_s) / (b.time_s - a.time_s)) as f32;
        let fraction = if joined(&a, &b) {
            fraction
        } else {
            fraction.round()
        };
        let point = Point {
            sung_hz: egui::lerp(a.f0_hz..=b.f0_hz, fraction),
            shift_cents: Some(egui::lerp(a.shift_cents..=b.shift_cents, fraction)),
            voices: VoicePitches::of(if fraction < 0.5 { &a } else { &b }),
        };
        (index, point)
    })
}
