//! The picture: spectrograms above the pitch and its rate, on one time axis.

mod curve;
mod follow;
mod lanes;
mod margin;
mod pane;
mod spectrogram;
mod strip;

use std::ops::Range;

use egui::{Id, Rect, Response, Role, Ui};
use fanwarp_dsp::{Frame, Setting, Settings};

use super::layout::cell;
use super::model::{HISTORY_S, History, Quantity, Transform, approach};
use super::state::{SPAN, Shown, View};
use super::theme::GAP;
use super::widgets::{CLICK_AND_DRAG, announce, wheel_notches};
use follow::Follower;
use pane::Pane;
use strip::Strip;

/// Audio comes in blocks. The picture glides after it with this time constant, and so scrolls evenly.
const GLIDE_S: f32 = 0.05;
/// Less than a pixel at any zoom.
const SETTLED_S: f64 = 0.0005;
const ZOOM_PER_NOTCH: f32 = 1.15;
/// Room for the labels of the vertical axes.
const GUTTER: f32 = 36.0;

/// What the picture is of.
pub(super) struct Scene<'a> {
    pub(super) history: &'a History,
    pub(super) settings: &'a Settings,
    /// The harmonic whose line is lit, from 1.
    pub(super) lit_harmonic: Option<usize>,
    pub(super) has_signal: bool,
    /// The time since the last repaint.
    pub(super) dt_s: f32,
}

#[derive(Default)]
pub(super) struct Plot {
    /// The history as it was when the picture was frozen.
    frozen: Option<History>,
    /// The instants at the picture's left and right edges.
    span_s: Range<f64>,
    follower: Follower,
    strips: [Strip; 2],
}

impl Plot {
    pub(super) fn is_frozen(&self) -> bool {
        self.frozen.is_some()
    }

    pub(super) fn toggle_freeze(&mut self, live: &History) {
        self.frozen = self.frozen.is_none().then(|| live.clone());
    }

    pub(super) fn visible_frames(&self, live: &History) -> Vec<Frame> {
        let history = self.frozen.as_ref().unwrap_or(live);
        history.frames(self.span_s.clone()).copied().collect()
    }

    pub(super) fn show(&mut self, ui: &Ui, rect: Rect, view: &mut View, scene: &Scene) {
        let transforms: &[Transform] = match view.shown {
            Shown::Harmonic => &[Transform::Harmonic],
            Shown::Fourier => &[Transform::Fourier],
            Shown::Both => &[Transform::Harmonic, Transform::Fourier],
        };
        // Side by side, each shows the newer half, so that the scale stays as it is.
        let mut moving = self.scroll(scene, f64::from(view.span_s) / transforms.len() as f64);
        let history = self.frozen.as_ref().unwrap_or(scene.history);
        let tuning_hz = scene.settings.get(Setting::Tuning);
        moving |= self
            .follower
            .follow(history, self.span_s.clone(), tuning_hz, scene.dt_s);

        let graphs = rect
            .with_min_x(rect.left() + GUTTER - GAP)
            .with_max_x(rect.right() - margin::WIDTH);
        let mut handled = None;
        for (index, &transform) in transforms.iter().enumerate() {
            let column = cell(graphs, [transforms.len(), 1], index);
            let column = column.with_min_x(column.left() + GAP);
            let pane = Pane::new(
                ui,
                column,
                history,
                self.span_s.clone(),
                tuning_hz,
                index == 0,
            );
            let response = ui.interact(column, Id::unique(("picture", index)), CLICK_AND_DRAG);
            let strip = &mut self.strips[transform as usize];
            spectrogram::paint(&pane, strip, transform, *view, scene.lit_harmonic);
            lanes::paint(&pane, &self.follower);
            pane.paint_time_axis(self.frozen.is_some());
            if index + 1 == transforms.len() {
                margin::paint(&pane, view.axis(), &self.follower, scene);
            }
            if !scene.has_signal && self.frozen.is_none() {
                spectrogram::paint_no_signal(&pane);
            }
            let pointer = response.hover_pos().filter(|_| !response.dragged());
            let reading = pointer.and_then(|pointer| {
                spectrogram::read_out(&pane, transform, view.axis(), pointer)
                    .or_else(|| lanes::read_out(&pane, pointer))
            });
            announce(
                &response,
                Role::Image,
                spectrogram::title(transform),
                &reading.unwrap_or_default(),
            );
            if response.hovered() || response.dragged() {
                handled = Some((response, pane.spectrogram));
            }
        }
        if let Some((response, spectrogram)) = handled {
            moving |= self.navigate(&response, spectrogram, view);
        }
        if moving {
            ui.ctx().request_repaint();
        }
    }

    /// Sets the span in view, and tells whether it is still on its way.
    fn scroll(&mut self, scene: &Scene, length_s: f64) -> bool {
        let mut end_s = self.span_s.end;
        let behind_s = scene.history.end_s() - end_s;
        if let Some(frozen) = &self.frozen {
            end_s = end_s
                .max(frozen.end_s() - HISTORY_S + length_s)
                .min(frozen.end_s());
        } else if (SETTLED_S..length_s).contains(&behind_s) {
            end_s += behind_s * f64::from(approach(scene.dt_s, GLIDE_S));
        } else {
            end_s = scene.history.end_s();
        }
        self.span_s = end_s - length_s..end_s;
        self.frozen.is_none() && end_s != scene.history.end_s()
    }

    /// Zooms and pans, and tells whether anything changed.
    fn navigate(&mut self, response: &Response, spectrogram: Rect, view: &mut View) -> bool {
        let before = (*view, self.span_s.end);
        let (modifiers, origin) = response
            .ctx
            .input(|input| (input.modifiers, input.pointer.press_origin()));
        let length_s = self.span_s.end - self.span_s.start;
        let factor = ZOOM_PER_NOTCH.powf(wheel_notches(response));
        if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
            let from_corner = (spectrogram.max - pointer) / spectrogram.size();
            if spectrogram.contains(pointer) && modifiers.is_none() {
                view.set_axis(view.axis().zoomed(factor, from_corner.y));
            } else {
                view.span_s = SPAN.clamp(view.span_s / factor);
                let shrinkage = 1.0 - view.span_s / before.0.span_s;
                self.shift_frozen(-length_s * f64::from(shrinkage * from_corner.x));
            }
        }
        let drag = response.drag_delta() / spectrogram.size();
        if drag.y != 0.0 && origin.is_some_and(|origin| spectrogram.contains(origin)) {
            view.set_axis(view.axis().panned(drag.y));
        }
        self.shift_frozen(-length_s * f64::from(drag.x));
        if response.double_clicked() {
            view.reset_zoom();
        }
        before != (*view, self.span_s.end)
    }

    /// A live picture always ends at the present.
    fn shift_frozen(&mut self, by_s: f64) {
        if self.frozen.is_some() {
            self.span_s.end += by_s;
        }
    }
}
