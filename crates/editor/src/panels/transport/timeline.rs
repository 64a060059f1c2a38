//! The whole recording in outline, with the playhead and the passage that loops.

use egui::{Align2, Id, Mesh, Rangef, Rect, Role, Stroke, Ui};

use crate::controls::{Playback, Request, Take};
use crate::theme::{BODY, CONTROL_RADIUS, FAINT, MEASURED, MUTED, TEXT, WELL};
use crate::widgets::{CLICK_AND_DRAG, announce, text, tooltip};

/// One bar of the outline and the space after it.
const BAR_PITCH: f32 = 2.0;

pub(super) fn timeline(ui: &Ui, rect: Rect, take: &Take, playback: &Playback) -> Option<Request> {
    let response = ui.interact(rect, Id::unique("timeline"), CLICK_AND_DRAG);
    announce(
        &response,
        Role::Slider,
        "Timeline",
        &minutes_and_seconds(playback.position_s),
    );
    tooltip(
        &response,
        &take.name,
        "Click to go there. Drag to loop a passage.",
        "",
    );

    let time_at =
        |x: f32| f64::from(((x - rect.left()) / rect.width()).clamp(0.0, 1.0)) * take.length_s;
    let x_at = |time_s: f64| rect.left() + rect.width() * (time_s / take.length_s) as f32;
    let pointer_s = response.interact_pointer_pos().map(|at| time_at(at.x));
    // egui forgets where the press was as soon as the button is let go.
    let pressed_s = ui
        .input(|input| input.pointer.press_origin())
        .map(|at| time_at(at.x));
    let from_s = ui.data_mut(|data| {
        let from_s: &mut f64 = data.get_temp_mut_or_default(response.id);
        *from_s = pressed_s.unwrap_or(*from_s);
        *from_s
    });

    let dragged_s = pointer_s
        .filter(|_| response.dragged())
        .map(|to_s| [from_s, to_s]);
    let passage = (dragged_s.or(playback.passage_s))
        .map(|passage_s| Rangef::from(x_at(passage_s[0])..=x_at(passage_s[1])).as_positive());
    paint(ui, rect, &take.outline, passage, x_at(playback.position_s));

    match pointer_s? {
        to_s if response.clicked() => Some(Request::Seek { to_s }),
        to_s if response.drag_stopped() => Some(Request::LoopPassage { from_s, to_s }),
        _ => None,
    }
}

pub(super) fn clock(ui: &Ui, rect: Rect, position_s: f64, length_s: f64) {
    let times = [position_s, length_s].map(minutes_and_seconds).join(" / ");
    text(ui.painter(), rect, Align2::LEFT_CENTER, &times, BODY, MUTED);
}

fn paint(ui: &Ui, rect: Rect, outline: &[f32], passage: Option<Rangef>, playhead_x: f32) {
    let painter = ui.painter();
    painter.rect_filled(rect, CONTROL_RADIUS, WELL);
    if let Some(passage) = passage {
        let lit = Rect::from_x_y_ranges(passage, rect.y_range());
        painter.rect_filled(lit, 0, MEASURED.gamma_multiply(0.25));
    }
    let bars = (rect.width() / BAR_PITCH) as usize;
    let mut mesh = Mesh::default();
    for bar in 0..bars {
        let start = bar * outline.len() / bars;
        let parts = ((bar + 1) * outline.len() / bars - start).max(1);
        let peak = outline
            .iter()
            .skip(start)
            .take(parts)
            .copied()
            .fold(0.0, f32::max);
        let x = (rect.left() + BAR_PITCH * bar as f32).round();
        let y = Rangef::point(rect.center().y).expand((0.42 * peak * rect.height()).max(0.5));
        let colour = if x < playhead_x { TEXT } else { FAINT };
        mesh.add_colored_rect(Rect::from_x_y_ranges(x..=x + 1.0, y), colour);
    }
    painter.add(mesh);
    painter.vline(playhead_x, rect.y_range(), Stroke::new(1.5, MEASURED));
}

fn minutes_and_seconds(time_s: f64) -> String {
    let seconds = time_s as u64;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}
