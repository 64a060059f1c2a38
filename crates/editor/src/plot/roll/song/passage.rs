//! The looped phrase on the ruler, where a drag with Shift sets it.

use egui::{Color32, Id, Rangef, Rect, Sense, Ui};

use crate::controls::Request;
use crate::panels::Transport;
use crate::plot::pane::Pane;
use crate::theme::MEASURED;

/// The start and the end of the phrase that is being dragged out.
#[derive(Default)]
pub(super) struct Passage(Option<[f64; 2]>);

impl Passage {
    pub(super) fn show(&mut self, ui: &Ui, pane: &Pane, ruler: Rect, bar: &Transport) {
        if self.0.is_some() || ui.input(|input| input.modifiers.shift) {
            let response = ui.interact(ruler, Id::unique("passage"), Sense::DRAG);
            let pointer = response.interact_pointer_pos();
            if let Some(time_s) = pointer.map(|at| pane.time_at(at.x)) {
                self.0.get_or_insert([time_s; 2])[1] = time_s;
            }
            if let Some([from_s, to_s]) = self.0.take_if(|_| !response.dragged()) {
                bar.controls.request(Request::LoopPassage { from_s, to_s });
            }
        }
        let Some(passage_s) = self.0.or(bar.playback.passage_s) else {
            return;
        };
        let [from, to] = passage_s.map(|time_s| pane.x_of(time_s));
        let x = Rangef::new(from, to).as_positive();
        let painter = pane.painter.with_clip_rect(ruler | pane.area);
        let band = Rect::from_x_y_ranges(x, ruler.y_range());
        painter.rect_filled(band, 0, MEASURED.gamma_multiply(0.25));
        for outside in [pane.area.with_max_x(x.min), pane.area.with_min_x(x.max)] {
            painter.rect_filled(outside, 0, Color32::from_black_alpha(90));
        }
    }
}
