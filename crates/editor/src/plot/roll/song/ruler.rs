//! The song's time axis: bars and beats where the host gives a tempo, else minutes and seconds.

use std::ops::Range;

use egui::{Align2, Color32, Rect, Stroke, pos2};

use crate::feed::{Tempo, Transport};
use crate::model::with_minus;
use crate::plot::pane::Pane;
use crate::theme::{CAPTION, FAINT, MUTED};

/// The least distance between two labels.
const LABEL_WIDTH: f64 = 56.0;
/// The least distance between two lines of beats, which have no label.
const BEAT_WIDTH: f64 = 20.0;
const CLOCK_STEPS_S: [f64; 13] = [
    0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0,
];

#[derive(Debug, PartialEq)]
struct Tick {
    time_s: f64,
    label: String,
    /// A bar, or a whole second.
    is_major: bool,
}

/// Draws the labels in `ruler`, and a line through the roll under each.
pub(super) fn paint(pane: &Pane, ruler: Rect, transport: Transport) {
    let ticks = |min_width: f64| {
        let (span_s, min_step_s) = (pane.span_s.clone(), min_width * pane.seconds_per_point());
        match transport.tempo {
            Some(tempo) => bars(span_s, min_step_s, tempo, transport.position_s),
            None => clock(span_s, min_step_s),
        }
    };
    if transport.tempo.is_some() {
        for tick in ticks(BEAT_WIDTH) {
            let x = pane.painter.round_to_pixel_center(pane.x_of(tick.time_s));
            let line = Stroke::new(1.0, Color32::from_white_alpha(7));
            pane.painter.vline(x, pane.area.y_range(), line);
        }
    }
    for tick in ticks(LABEL_WIDTH) {
        let (x, painter) = (
            pane.painter.round_to_pixel_center(pane.x_of(tick.time_s)),
            pane.painter,
        );
        let (ink, alpha) = if tick.is_major {
            (MUTED, 22)
        } else {
            (FAINT, 9)
        };
        let line = Stroke::new(1.0, Color32::from_white_alpha(alpha));
        painter.vline(x, pane.area.y_range(), line);
        painter.vline(
            x,
            ruler.center().y - 4.0..=ruler.bottom(),
            Stroke::new(1.0, FAINT),
        );
        painter.text(
            pos2(x + 4.0, ruler.center().y),
            Align2::LEFT_CENTER,
            tick.label,
            CAPTION,
            ink,
        );
    }
}

/// Counts from the playhead, as if its tempo and time signature held throughout.
fn bars(span_s: Range<f64>, min_step_s: f64, tempo: Tempo, position_s: f64) -> Vec<Tick> {
    let [per_bar, unit] = tempo.time_signature.map(i64::from);
    let beat_s = 60.0 / tempo.bpm * 4.0 / unit as f64;
    let zero_s = position_s - tempo.position_beats * 60.0 / tempo.bpm;
    let step = match min_step_s / beat_s {
        ..=1.0 => 1,
        beats => per_bar * ((beats / per_bar as f64).ceil() as u32).next_power_of_two() as i64,
    };
    let tick = |steps: i64| {
        let beats = steps * step;
        let (bar, beat) = (beats.div_euclid(per_bar) + 1, beats.rem_euclid(per_bar) + 1);
        Tick {
            time_s: zero_s + beats as f64 * beat_s,
            label: with_minus(&if beat == 1 {
                bar.to_string()
            } else {
                format!("{bar}.{beat}")
            }),
            is_major: beat == 1,
        }
    };
    steps_in(
        span_s.start - zero_s..span_s.end - zero_s,
        step as f64 * beat_s,
    )
    .map(tick)
    .collect()
}

fn clock(span_s: Range<f64>, min_step_s: f64) -> Vec<Tick> {
    let listed_s = CLOCK_STEPS_S
        .into_iter()
        .find(|&step_s| step_s >= min_step_s);
    let step_s = listed_s.unwrap_or((min_step_s / 600.0).ceil() * 600.0);
    let tick = |steps: i64| {
        let time_s = steps as f64 * step_s;
        let hundredths = (100.0 * time_s).round() as i64;
        let (minutes, seconds) = (hundredths / 6000, hundredths / 100 % 60);
        let fraction = format!(".{:02}", hundredths % 100);
        Tick {
            time_s,
            label: format!(
                "{minutes}:{seconds:02}{}",
                fraction.trim_end_matches(['0', '.'])
            ),
            is_major: hundredths % 100 == 0,
        }
    };
    steps_in(span_s.start.max(0.0)..span_s.end, step_s)
        .map(tick)
        .collect()
}

/// The multiples of `step_s` in `span_s`, counted in steps.
fn steps_in(span_s: Range<f64>, step_s: f64) -> Range<i64> {
    (span_s.start / step_s).ceil() as i64..(span_s.end / step_s).ceil() as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<Tick>) -> String {
        let label = |tick: &Tick| format!("{}@{}", tick.label, tick.time_s);
        Vec::from_iter(ticks.iter().map(label)).join(" ")
    }

    #[test]
    fn bars_are_counted_from_the_playheads_beat_and_thin_out_with_the_zoom() {
        // A bar of 6/8 is three quarter notes, or 1.5 s. The playhead is on the fifth bar.
        let tempo = Tempo {
            bpm: 120.0,
            position_beats: 12.0,
            time_signature: [6, 8],
        };
        assert_eq!(
            labels(bars(9.7..10.3, 0.2, tempo, 10.0)),
            "4.6@9.75 5@10 5.2@10.25"
        );
        assert_eq!(labels(bars(5.0..14.0, 2.0, tempo, 10.0)), "3@7 5@10 7@13");
    }

    #[test]
    fn without_a_tempo_the_labels_are_minutes_and_seconds() {
        assert_eq!(
            labels(clock(59.4..60.6, 0.4)),
            "0:59.5@59.5 1:00@60 1:00.5@60.5"
        );
        assert_eq!(labels(clock(-5.0..130.0, 50.0)), "0:00@0 1:00@60 2:00@120");
    }
}
