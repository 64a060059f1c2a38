//! The pitch of each added voice, with its number.

use egui::{Align2, Pos2, Rangef, Stroke, pos2};
use fanwarp_dsp::{Frame, Setting};

use super::Roll;
use crate::model::is_glide;
use crate::plot::eased::trimmed_range;
use crate::plot::pane::{LABEL_HEIGHT, Pane};
use crate::song::{Block, STEP_S, Song, Timed};
use crate::theme::{CAPTION, CHANGED};

const COUNT: usize = Setting::VOICES.len();
/// Thinner and fainter than the lead's curves, which are drawn over these.
const WIDTH: f32 = 1.2;
const OPACITY: f32 = 0.7;
/// A voice is numbered after each rest of this width.
const MIN_REST_WIDTH: f32 = 24.0;
/// Frames further apart than this had others dropped between them.
const GAP_S: f64 = 0.1;

/// An instant, and each voice's pitch then, or zero.
type Sample = (f64, [f32; COUNT]);

/// Draws the voices of the frames in view.
pub(super) fn paint_live(roll: &Roll) {
    let pane = roll.pane;
    let mut samples = Vec::from_iter(
        (pane.history.track.over(pane.span_s.clone())).map(|frame| (frame.time_s, frame.voices_hz)),
    );
    // The grid is fixed in time, so the same frames are skipped as the picture scrolls.
    samples.dedup_by_key(|(time_s, _)| (*time_s / pane.seconds_per_point()) as i64);
    paint(roll, &samples);
}

/// Draws the voices as they were last played, at these points of the song.
pub(super) fn paint_song(roll: &Roll, song: &Song, indices: impl Iterator<Item = i64>) {
    let sample = |index| (index as f64 * STEP_S, voices_hz_at(song, index));
    paint(roll, &Vec::from_iter(indices.map(sample)));
}

/// `lead`, widened to the MIDI numbers of the voices in `frames`, but for some outliers.
pub(super) fn widened(lead: Rangef, pane: &Pane, frames: &[&Frame], outliers: usize) -> Rangef {
    let pitches_hz = frames.iter().flat_map(|frame| frame.voices_hz);
    let mut pitches_hz = Vec::from_iter(pitches_hz.filter(|&hz| hz > 0.0));
    trimmed_range(&mut pitches_hz, outliers).map_or(lead, |range_hz| {
        let [low, high] = [range_hz.min, range_hz.max].map(|hz| pane.naming.semitones(hz));
        Rangef::new(lead.min.min(low), lead.max.max(high))
    })
}

/// The pitches of the voices that sound in the middle of a note.
pub(super) fn over_note(song: &Song, block: &Block) -> impl Iterator<Item = f32> + use<> {
    let index = (block.sung.middle_s() / STEP_S).round() as i64;
    voices_hz_at(song, index).into_iter().filter(|&hz| hz > 0.0)
}

fn voices_hz_at(song: &Song, index: i64) -> [f32; COUNT] {
    song.sung.curve.get(index).unwrap_or_default().voices.hz()
}

fn paint(roll: &Roll, samples: &[Sample]) {
    let pane = roll.pane;
    let painter = pane.painter.with_clip_rect(pane.area);
    let max_step_s = GAP_S + pane.seconds_per_point();
    let mut numbers: Vec<Pos2> = Vec::new();
    for voice in 0..COUNT {
        let is_joined =
            |a: &Sample, b: &Sample| is_glide(a.1[voice], b.1[voice]) && b.0 - a.0 < max_step_s;
        let mut rest_start_x = f32::MIN;
        for run in samples.chunk_by(is_joined).filter(|run| run.len() > 1) {
            let point = |(time_s, hz): &Sample| pos2(pane.x_of(*time_s), roll.y_of_hz(hz[voice]));
            let points = Vec::from_iter(run.iter().map(point));
            let (first, last) = (points[0], points[points.len() - 1]);
            // At the left edge the number has no room before the curve, and goes above it.
            let room = pane.area.shrink(0.5 * LABEL_HEIGHT);
            let place = match first.x - 0.5 * LABEL_HEIGHT {
                x if x < room.left() => pos2(room.left(), first.y - 0.5 * LABEL_HEIGHT),
                x => pos2(x, first.y),
            };
            let is_free = room.contains(place)
                && (numbers.iter()).all(|it| it.distance(place) > 0.7 * LABEL_HEIGHT);
            if is_free && first.x - rest_start_x >= MIN_REST_WIDTH {
                painter.text(place, Align2::CENTER_CENTER, voice + 1, CAPTION, CHANGED);
                numbers.push(place);
            }
            rest_start_x = last.x;
            painter.line(points, Stroke::new(WIDTH, CHANGED.gamma_multiply(OPACITY)));
        }
    }
}
