//! The Notes view: a piano roll with the pitch drawn through its notes.

mod blocks;
mod drone;
mod labels;
mod pitch_range;
mod rows;
mod song;
mod voices;

use egui::{Id, Rangef, Rect, Role, Stroke, Ui, pos2, remap};
use fanwarp_dsp::{Frame, Settings};
use pitch_range::PitchRange;
pub(crate) use song::{SongScene, SongView};

use super::pane::Pane;
use super::{Hovered, Scene, Scroll};
use crate::model::{is_held, is_outside_scale};
use crate::song::Target;
use crate::theme::{MEASURED, WELL};
use crate::widgets::{CLICK, CLICK_AND_DRAG, announce, tooltip};

/// A note this near its row is drawn as in tune. Less would mark the just thirds of a good choir.
const IN_TUNE_CENTS: f32 = 15.0;
/// Thick enough to be read from a distance.
const CURVE_WIDTH: f32 = 2.2;
const HEAD_RADIUS: f32 = 4.5;
/// The pitch is still sounding if it is no older than this.
const SOUNDING_S: f64 = 0.04;

#[derive(Default)]
pub(super) struct RollView {
    pitch_range: PitchRange,
}

/// A pane with a row for each semitone.
struct Roll<'a> {
    pane: &'a Pane<'a>,
    settings: &'a Settings,
    /// What notes are measured against, in place of the scale.
    target: Option<&'a Target>,
    /// The bottom and the top, as MIDI numbers.
    semitones: Rangef,
}

impl Roll<'_> {
    fn y_of(&self, semitones: f32) -> f32 {
        remap(
            semitones,
            self.semitones,
            self.pane.area.y_range().flipped(),
        )
    }

    fn y_of_hz(&self, hz: f32) -> f32 {
        self.y_of(self.pane.naming.semitones(hz))
    }

    fn row_height(&self) -> f32 {
        self.pane.area.height() / self.semitones.span()
    }

    /// Whether `hz` is near a note of the scale. The deviation is rounded as the label's is, so
    /// that the two agree.
    fn is_in_tune(&self, hz: f32) -> bool {
        let (note, cents) = self.pane.naming.nearest(hz);
        cents.round().abs() <= IN_TUNE_CENTS && !is_outside_scale(note, self.settings)
    }

    /// The heights that a note's row covers.
    fn row(&self, number: i32) -> Rangef {
        Rangef::point(self.y_of(number as f32)).expand(0.5 * self.row_height())
    }
}

impl RollView {
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        scroll: &Scroll,
        scene: &Scene,
    ) -> Option<Hovered> {
        // The names are at the right edge, where a singer looks.
        let rect = rect.with_max_x(rect.right() - rows::NAMES_WIDTH);
        let response = ui.interact(rect, Id::unique("roll"), CLICK_AND_DRAG);
        let pane = &Pane::new(ui, rect, scroll, scene, true);
        let roll = &Roll {
            pane,
            settings: scene.settings,
            target: None,
            semitones: self.pitch_range.follow(pane, scene.dt_s),
        };
        let pointer = pane.pointer(&response);
        let pointed = pointer.and_then(|pointer| {
            let time_s = pane.time_at(pointer.x);
            pane.history.notes.over(time_s..time_s).next()
        });
        let sounding = sounding(pane).filter(|_| scene.has_signal && !scroll.is_frozen());

        rows::paint(roll);
        blocks::paint(roll, pointed);
        voices::paint_live(roll);
        pane.pitch_curves(pane.area, CURVE_WIDTH, |hz| roll.y_of_hz(hz));
        labels::paint(roll);
        let holds = (sounding.and_then(|frame| frame.note)).is_some_and(|note| is_held(&note));
        rows::paint_names(roll, scene.sung_hz.filter(|_| holds));
        if let Some(y) = sounding.map(|frame| roll.y_of_hz(frame.f0_hz)) {
            let head = pos2(pane.area.right(), pane.area.y_range().clamp(y));
            (pane.painter).circle(head, HEAD_RADIUS, MEASURED, Stroke::new(1.5, WELL));
        }
        if let Some(bar) = scene.bar {
            let x = pane.area.right()..=pane.area.right() + rows::NAMES_WIDTH;
            let names = Rect::from_x_y_ranges(x, pane.area.y_range());
            let names = ui.interact(names, Id::unique("names"), CLICK);
            announce(&names, Role::Button, "Note names", "");
            tooltip(&names, "Note names", drone::HELP, "");
            drone::show(ui, &names, roll, bar);
        }
        pane.paint_time_axis();
        if !scene.has_signal {
            pane.paint_no_signal(pane.area);
        }

        let reading = pointer.map(|pointer| {
            let of_note = pointed.map(|note| blocks::reading(pane, note));
            let reading = of_note.unwrap_or_else(|| pane.track_reading(pointer.x));
            pane.paint_reading(pointer, &reading)
        });
        let reading = reading.unwrap_or_default();
        announce(&response, Role::Image, "Piano roll", &reading);
        (response.hovered() || response.dragged()).then_some(Hovered {
            response,
            pointed_s: pointer.map(|pointer| pane.time_at(pointer.x)),
            spectrogram: None,
        })
    }
}

/// The frame at the right edge, if it has a pitch.
fn sounding<'a>(pane: &Pane<'a>) -> Option<&'a Frame> {
    let end_s = pane.span_s.end;
    let mut frames = pane.history.track.over(end_s - SOUNDING_S..end_s);
    frames.rfind(|frame| frame.f0_hz > 0.0)
}
