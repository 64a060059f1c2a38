//! The graphs of pitch rate and vibrato, and how any graph's curves are drawn.

use fanwarp_dsp::Frame;

use super::canvas::{Point, Rgb};
use super::panel::{LABEL, Panel, RIGHT, RULE, Side};
use super::timeline::is_legato;
use crate::spectrogram::{Tick, round_step};

const RATE: Rgb = [178, 156, 255];
/// These two differ in lightness and from blue to yellow, which red-green blind readers see too.
pub(super) const EXTENT: Rgb = [140, 132, 255];
const SPEED: Rgb = [244, 238, 170];
pub(super) const LINE_WIDTH: f32 = 2.2;
const AREA_OPACITY: f32 = 0.2;

/// This share of a lane's values may fall outside it, so that one slip does not flatten it.
const OUTLIERS: f32 = 0.01;
const MIN_RATE_CENTS_S: f32 = 200.0;
const MIN_EXTENT_CENTS: f32 = 20.0;
const MAX_SPEED_HZ: f32 = 10.0;

/// The values from the bottom of a lane to its top.
#[derive(Clone, Copy)]
pub(super) struct Scale(pub(super) f32, pub(super) f32);

impl Scale {
    pub(super) fn fraction(self, value: f32) -> f32 {
        (value - self.0) / (self.1 - self.0)
    }

    pub(super) fn tick(self, value: f32, label: String) -> Tick {
        Tick {
            fraction: self.fraction(value),
            label,
        }
    }
}

pub(super) fn rate(panel: &mut Panel, track: &[Frame]) {
    let notes = runs(track, has_pitch);
    let most = bulk(&notes, |frame| frame.rate_cents_s().abs()).map_or(0.0, |(_, most)| most);
    let most = 1.08 * most.max(MIN_RATE_CENTS_S);
    let (scale, mark) = (Scale(-most, most), round_step(0.38 * most));
    let ticks = [
        (-mark, format!("−{mark}")),
        (0.0, "0".to_owned()),
        (mark, format!("+{mark}")),
    ];
    let ticks = ticks.map(|(value, label)| scale.tick(value, label));
    panel.heading("Pitch rate", &[("cents per second", RATE)]);
    panel.grid(&ticks, &[]);
    panel.rule(0.5, RULE);
    panel.labels(&ticks, Side::Left, LABEL.colour);
    for run in notes {
        filled_curve(panel, run, scale, Frame::rate_cents_s, RATE);
    }
}

pub(super) fn vibrato(panel: &mut Panel, track: &[Frame]) {
    let vibratos = runs(track, has_vibrato);
    let widest = bulk(&vibratos, |frame| frame.vibrato_cents).map_or(0.0, |(_, widest)| widest);
    let extent = Scale(
        0.0,
        MIN_EXTENT_CENTS * (1.1 * widest / MIN_EXTENT_CENTS).ceil().max(1.0),
    );
    let speed = Scale(0.0, MAX_SPEED_HZ);
    let ticks = |scale: Scale, label: fn(f32) -> String| {
        [0.0, scale.1 / 2.0, scale.1].map(|value| scale.tick(value, label(value)))
    };
    let extents = ticks(extent, |cents| format!("{cents} ct"));
    panel.heading(
        "Vibrato",
        &[
            ("extent to either side, in cents", EXTENT),
            ("speed, dashed", SPEED),
        ],
    );
    panel.grid(&extents, &[]);
    panel.labels(&extents, Side::Left, EXTENT);
    panel.labels(
        &ticks(speed, |hz| format!("{hz} Hz")),
        Side::Right(RIGHT),
        SPEED,
    );
    if vibratos.is_empty() {
        panel.remark("No vibrato found");
    }
    for run in vibratos {
        filled_curve(panel, run, extent, |frame| frame.vibrato_cents, EXTENT);
        let points = curve(panel, run, speed, |frame| frame.vibrato_hz);
        panel.canvas.dashed_line(&points, LINE_WIDTH, SPEED);
    }
}

pub(super) fn has_pitch(frame: &Frame) -> bool {
    frame.f0_hz > 0.0
}

pub(super) fn has_vibrato(frame: &Frame) -> bool {
    frame.vibrato_hz > 0.0
}

/// The stretches over which a curve is unbroken.
pub(super) fn runs(track: &[Frame], present: fn(&Frame) -> bool) -> Vec<&[Frame]> {
    let runs = track.chunk_by(|a, b| present(a) && present(b) && is_legato(a, b));
    runs.filter(|run| present(&run[0])).collect()
}

/// The least and the greatest value, but for a few that lie far from the rest.
pub(super) fn bulk(runs: &[&[Frame]], value: impl Fn(&Frame) -> f32) -> Option<(f32, f32)> {
    let mut values: Vec<f32> = runs.iter().copied().flatten().map(value).collect();
    values.sort_by(f32::total_cmp);
    let few = (OUTLIERS * values.len() as f32) as usize;
    let (low, high) = (*values.get(few)?, values[values.len() - 1 - few]);
    let reach = (high - low) / 2.0;
    values.retain(|value| (low - reach..=high + reach).contains(value));
    Some((*values.first()?, *values.last()?))
}

pub(super) fn curve(
    panel: &Panel,
    run: &[Frame],
    scale: Scale,
    value: impl Fn(&Frame) -> f32,
) -> Vec<Point> {
    let point = |frame: &Frame| {
        (
            panel.time.x(frame.time_s),
            panel.y(scale.fraction(value(frame))),
        )
    };
    run.iter().map(point).collect()
}

/// A curve, shaded down to zero.
fn filled_curve(
    panel: &mut Panel,
    run: &[Frame],
    scale: Scale,
    value: fn(&Frame) -> f32,
    colour: Rgb,
) {
    let (points, zero) = (
        curve(panel, run, scale, value),
        curve(panel, run, scale, |_| 0.0),
    );
    shade_between(panel, points.clone(), zero, colour);
    panel.canvas.line(&points, LINE_WIDTH, colour);
}

pub(super) fn shade_between(
    panel: &mut Panel,
    mut outline: Vec<Point>,
    other: Vec<Point>,
    colour: Rgb,
) {
    outline.extend(other.into_iter().rev());
    panel.canvas.area(&outline, colour, AREA_OPACITY);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_and_extent_differ_in_lightness_without_the_red_or_the_green_cones() {
        // A protanope and a deuteranope each see one mix of linear red and green.
        for red_share in [0.11, 0.29] {
            let [speed, extent] = [SPEED, EXTENT].map(|colour| {
                let [red, green, _] = colour.map(|value| (f32::from(value) / 255.0).powf(2.2));
                red_share * red + (1.0 - red_share) * green
            });
            assert!(speed > 2.0 * extent, "{speed} and {extent}");
        }
    }
}
