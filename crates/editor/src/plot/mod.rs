//! The picture: the spectrum or the notes, on a time axis that can be frozen and moved.

mod curve;
mod eased;
mod overview;
mod pane;
mod reading;
mod roll;
mod scroll;
mod spectrum;

use egui::{Rect, Response, Ui};
use fanwarp_dsp::Settings;
use fanwarp_pictures::spectrogram::Axis;
pub(super) use overview::overview;
use roll::RollView;
pub(super) use roll::{SongScene, SongView};
pub(super) use scroll::Scroll;
use spectrum::SpectrumView;

use super::model::{History, Quantity};
use super::panels::Transport;
use super::state::{Picture, View};
use super::widgets::{wheel_notches, wheel_turn};
use crate::feed::Signal;

const ZOOM_PER_NOTCH: f32 = 1.15;
/// How far a notch of a sideways wheel moves a frozen picture, as a fraction of its width.
const SHIFT_PER_NOTCH: f32 = 0.05;

/// The data that one repaint of the picture needs.
pub(super) struct Scene<'a> {
    pub(super) history: &'a History,
    pub(super) settings: &'a Settings,
    /// The harmonic whose line is lit, from 1.
    pub(super) lit_harmonic: Option<usize>,
    /// The pitch that the tuner names.
    pub(super) sung_hz: Option<f32>,
    pub(super) has_signal: bool,
    /// The instant that the read-outs hold during a pause.
    pub(super) paused_s: Option<f64>,
    /// The standalone program's bar.
    pub(super) bar: Option<&'a Transport>,
    /// The time since the last repaint.
    pub(super) dt_s: f32,
}

/// The graphs that the pointer is over.
struct Hovered {
    response: Response,
    pointed_s: Option<f64>,
    /// The part where the wheel and a drag move the frequency axis, and that axis as it is shown.
    spectrogram: Option<(Rect, Axis)>,
}

#[derive(Default)]
pub(super) struct Plot {
    pub(super) scroll: Scroll,
    spectrum: SpectrumView,
    roll: RollView,
}

impl Plot {
    /// Returns the instant under the pointer.
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        view: &mut View,
        scene: &Scene,
    ) -> Option<f64> {
        let (signal, span_s) = match view.picture {
            // Side by side, each shows the newer half, so that the scale stays as it is.
            Picture::Spectrum => (
                view.signal,
                view.span_s / view.shown.transforms().len() as f32,
            ),
            Picture::Notes => (Signal::Input, view.notes_span_s),
        };
        (self.scroll).advance(ui.ctx(), scene, signal, span_s.into());
        let scene = &Scene {
            history: self.scroll.history(scene.history),
            has_signal: scene.has_signal || self.scroll.is_frozen(),
            ..*scene
        };
        let hovered = match view.picture {
            Picture::Spectrum => self.spectrum.show(ui, rect, *view, &self.scroll, scene),
            Picture::Notes => self.roll.show(ui, rect, &self.scroll, scene),
        };
        let (hovered, before) = (hovered?, (*view, self.scroll.span_s()));
        self.navigate(&hovered, view);
        if before != (*view, self.scroll.span_s()) {
            ui.ctx().request_repaint();
        }
        hovered.pointed_s
    }

    /// Zooms and pans.
    fn navigate(&mut self, hovered: &Hovered, view: &mut View) {
        let response = &hovered.response;
        let (modifiers, origin) =
            (response.ctx).input(|input| (input.modifiers, input.pointer.press_origin()));
        let spectrogram_at = |pointer| {
            hovered
                .spectrogram
                .filter(|(rect, _)| rect.contains(pointer))
        };
        let (turn, factor) = (
            wheel_turn(response),
            ZOOM_PER_NOTCH.powf(wheel_notches(response)),
        );
        if self.scroll.is_frozen() && turn.x.abs() > turn.y.abs() {
            self.scroll.shift(-SHIFT_PER_NOTCH * turn.x);
        } else if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
            if let Some((graph, axis)) = spectrogram_at(pointer).filter(|_| modifiers.is_none()) {
                let height = (graph.bottom() - pointer.y) / graph.height();
                view.set_axis(axis.zoomed(factor, height));
            } else {
                let (number, span_s) = view.span();
                let zoomed_s = number.clamp(*span_s / factor);
                let shrinkage = 1.0 - zoomed_s / std::mem::replace(span_s, zoomed_s);
                let from_right = (response.rect.right() - pointer.x) / response.rect.width();
                self.scroll.shift(-shrinkage * from_right);
            }
        }
        let drag = response.drag_delta();
        if let Some((graph, axis)) = origin.and_then(spectrogram_at).filter(|_| drag.y != 0.0) {
            view.set_axis(axis.panned(drag.y / graph.height()));
        }
        self.scroll.shift(-drag.x / response.rect.width());
        if response.double_clicked() {
            view.reset_zoom();
        }
    }
}
