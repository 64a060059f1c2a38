//! The Spectrum view: spectrograms above the pitch and its rate.

mod cuts;
mod follow;
mod lanes;
mod margin;
mod spectrogram;
mod strip;

use egui::{Id, Rect, Role, Ui};
use follow::Follower;
use strip::Strip;

use super::pane::Pane;
use super::{Hovered, Scene, Scroll};
use crate::layout::cell;
use crate::model::Spectra;
use crate::state::View;
use crate::theme::GAP;
use crate::widgets::{CLICK_AND_DRAG, announce};

/// Room for the labels of the vertical axes.
const GUTTER: f32 = 36.0;
const LANE_GAP: f32 = 6.0;

#[derive(Default)]
pub(super) struct SpectrumView {
    spectra: Spectra,
    follower: Follower,
    /// By transform.
    strips: [Strip; 2],
}

/// The graphs of one pane.
#[derive(Clone, Copy)]
struct Graphs {
    spectrogram: Rect,
    pitch: Rect,
    rate: Rect,
}

impl Graphs {
    fn new(area: Rect) -> Self {
        let y_at = |fraction: f32| (area.top() + fraction * area.height()).round();
        let (spectrogram, lanes) = area.split_top_bottom_at_y(y_at(0.58));
        let (pitch, rate) = lanes.split_top_bottom_at_y(y_at(0.85));
        let below_gap = |lane: Rect| lane.with_min_y(lane.top() + LANE_GAP);
        Self {
            spectrogram,
            pitch: below_gap(pitch),
            rate: below_gap(rate),
        }
    }
}

impl SpectrumView {
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        rect: Rect,
        view: View,
        scroll: &Scroll,
        scene: &Scene,
    ) -> Option<Hovered> {
        let view = cuts::reaching_sibilants(view, scene.settings);
        let transforms = view.shown.transforms();
        let graphs = rect
            .with_min_x(rect.left() + GUTTER - GAP)
            .with_max_x(rect.right() - margin::WIDTH);
        let mut hovered = None;
        for (index, &transform) in transforms.iter().enumerate() {
            let column = cell(graphs, [transforms.len(), 1], index);
            let column = column.with_min_x(column.left() + GAP);
            let response = ui.interact(column, Id::unique(("picture", index)), CLICK_AND_DRAG);
            let pane = Pane::new(ui, column, scroll, scene, index == 0);
            let stack = Graphs::new(pane.area);
            if index == 0 {
                self.follower.follow(&pane, scene.dt_s);
            }

            let (graph, axis) = (stack.spectrogram, view.axis());
            let mut columns =
                (self.spectra).columns(scene.history, scene.settings, view.signal, transform);
            self.strips[transform as usize].paint(&pane, graph, &mut columns, view);
            cuts::paint(&pane, graph, view, scene.settings);
            spectrogram::paint_over(&pane, graph, view, scene.lit_harmonic);
            pane.title(graph, &spectrogram::title(transform, view.signal));
            lanes::paint_pitch(&pane, stack.pitch, &self.follower);
            lanes::paint_rate(&pane, stack.rate, &self.follower);
            pane.paint_time_axis();
            if index + 1 == transforms.len() {
                margin::paint(&pane, stack, view, &self.follower, scene);
            }
            if !scene.has_signal {
                pane.paint_no_signal(graph);
            }

            let pointer = pane.pointer(&response);
            let reading = pointer.map(|pointer| {
                let reading = if graph.contains(pointer) {
                    spectrogram::read_out(&pane, graph, &mut columns, axis, pointer)
                } else {
                    pane.track_reading(pointer.x)
                };
                pane.paint_reading(pointer, &reading)
            });
            let name = spectrogram::name(transform);
            announce(&response, Role::Image, name, &reading.unwrap_or_default());
            if response.hovered() || response.dragged() {
                hovered = Some(Hovered {
                    response,
                    pointed_s: pointer.map(|pointer| pane.time_at(pointer.x)),
                    spectrogram: Some((graph, axis)),
                });
            }
        }
        hovered
    }
}
