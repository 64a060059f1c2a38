//! The Spectrum view: spectrograms above the pitch and its rate, or above a spectral slice.

mod cuts;
mod follow;
mod lanes;
mod margin;
mod selection;
mod slice;
mod spectrogram;
mod strip;

use egui::{Id, Rect, Role, Ui, lerp};
use follow::Follower;
use selection::Selection;
use strip::Strip;

use super::pane::Pane;
use super::{Hovered, Scene, Scroll};
use crate::layout::cell;
use crate::model::{Columns, Spectra, Transform};
use crate::state::View;
use crate::theme::GAP;
use crate::widgets::{CLICK_AND_DRAG, announce};

/// Room for the labels of the vertical axes.
const GUTTER: f32 = 36.0;
const LANE_GAP: f32 = 6.0;
/// The share of the height that the spectrogram keeps above a slice, with its time axis.
const ABOVE_SLICE: f32 = 0.52;

#[derive(Default)]
pub(super) struct SpectrumView {
    spectra: Spectra,
    follower: Follower,
    selection: Selection,
    /// By transform.
    strips: [Strip; 2],
}

/// The graphs of one pane.
#[derive(Clone, Copy)]
struct Graphs {
    spectrogram: Rect,
    /// The pitch and its rate, unless a slice has their place.
    lanes: Option<[Rect; 2]>,
}

impl Graphs {
    fn new(area: Rect, has_slice: bool) -> Self {
        let y_at = |fraction: f32| (area.top() + fraction * area.height()).round();
        let (upper, lanes) = area.split_top_bottom_at_y(y_at(0.58));
        let (pitch, rate) = lanes.split_top_bottom_at_y(y_at(0.85));
        let below_gap = |lane: Rect| lane.with_min_y(lane.top() + LANE_GAP);
        Self {
            spectrogram: if has_slice { area } else { upper },
            lanes: (!has_slice).then_some([pitch, rate].map(below_gap)),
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
        let share = if view.has_slice { ABOVE_SLICE } else { 1.0 };
        let (mut hovered, mut panes) = (None, Vec::new());
        for (index, &transform) in transforms.iter().enumerate() {
            let column = cell(graphs, [transforms.len(), 1], index);
            let column = column.with_min_x(column.left() + GAP);
            let (upper, lower) =
                column.split_top_bottom_at_y(lerp(column.y_range(), share).round());
            let response = ui.interact(upper, Id::unique(("picture", index)), CLICK_AND_DRAG);
            let pane = Pane::new(ui, upper, scroll, scene, index == 0);
            let stack = Graphs::new(pane.area, view.has_slice);
            if index == 0 {
                self.follower.follow(&pane, scene.dt_s);
            }
            let is_selecting = view.has_slice && self.selection.follow(&pane, &response);
            self.paint(&pane, stack, view, transform, scene);
            if index + 1 == transforms.len() {
                margin::paint(&pane, stack, view, &self.follower, scene);
            }

            let (graph, pointer) = (stack.spectrogram, pane.pointer(&response));
            let reading = pointer.map(|pointer| {
                let reading = if graph.contains(pointer) {
                    let mut columns = self.columns(scene, view, transform);
                    spectrogram::read_out(&pane, graph, &mut columns, view.axis(), pointer)
                } else {
                    pane.track_reading(pointer.x)
                };
                pane.paint_reading(pointer, &reading)
            });
            let name = spectrogram::name(transform);
            announce(&response, Role::Image, name, &reading.unwrap_or_default());
            if (response.hovered() || response.dragged()) && !is_selecting {
                hovered = Some(Hovered {
                    response,
                    pointed_s: pointer.map(|pointer| pane.time_at(pointer.x)),
                    spectrogram: Some((graph, view.axis())),
                });
            }
            panes.push((pane, lower, transform));
        }
        // These come last, since side by side both follow the one pointer.
        let pointed_s = hovered.as_ref().and_then(|hovered| hovered.pointed_s);
        for (pane, rect, transform) in panes.into_iter().filter(|_| view.has_slice) {
            let subject = self.selection.subject(&pane, pointed_s, scene.paused_s);
            let mut columns = self.columns(scene, view, transform);
            let name = spectrogram::name(transform);
            slice::show(ui, (&pane, rect), view, &mut columns, subject, name);
        }
        hovered
    }

    fn paint(
        &mut self,
        pane: &Pane,
        stack: Graphs,
        view: View,
        transform: Transform,
        scene: &Scene,
    ) {
        let graph = stack.spectrogram;
        let mut columns =
            (self.spectra).columns(scene.history, scene.settings, view.signal, transform);
        self.strips[transform as usize].paint(pane, graph, &mut columns, view);
        cuts::paint(pane, graph, view, scene.settings);
        spectrogram::paint_over(pane, graph, view, scene.lit_harmonic);
        match stack.lanes {
            Some([pitch, rate]) => {
                lanes::paint_pitch(pane, pitch, &self.follower);
                lanes::paint_rate(pane, rate, &self.follower);
            }
            None => self.selection.paint(pane),
        }
        pane.title(graph, &spectrogram::title(transform, view.signal));
        pane.paint_time_axis();
        if !scene.has_signal {
            pane.paint_no_signal(graph);
        }
    }

    fn columns<'a>(
        &'a mut self,
        scene: &'a Scene,
        view: View,
        transform: Transform,
    ) -> Columns<'a> {
        (self.spectra).columns(scene.history, scene.settings, view.signal, transform)
    }
}
