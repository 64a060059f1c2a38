//! The whole recording in outline, or the target's notes, with the playhead and the passage that loops.

use egui::{Align2, Id, Mesh, Rangef, Rect, Role, Stroke, Ui, remap};

use crate::controls::{Playback, Request, Source};
use crate::song::{Song, Target};
use crate::theme::{BODY, CONTROL_RADIUS, FAINT, MEASURED, MUTED, TARGET, TEXT, WELL};
use crate::widgets::{CLICK_AND_DRAG, announce, text, tooltip};

/// One bar of the outline and the space after it.
const BAR_PITCH: f32 = 2.0;

pub(super) fn timeline(ui: &Ui, rect: Rect, length_s: f64, playback: &Playback) -> Option<Request> {
    let response = ui.interact(rect, Id::unique("timeline"), CLICK_AND_DRAG);
    announce(
        &response,
        Role::Slider,
        "Timeline",
        &minutes_and_seconds(playback.position_s),
    );
    let take = (playback.take.as_ref()).filter(|_| playback.source == Source::File);
    let target = playback.target.as_ref().filter(|_| take.is_none());
    let name = (take.map(|take| &take.name)).or(target.map(|target| &target.name));
    tooltip(
        &response,
        name.map_or("", String::as_str),
        "Click to go there. Drag to loop a passage.",
        "",
    );

    let time_at = |x: f32| f64::from(((x - rect.left()) / rect.width()).clamp(0.0, 1.0)) * length_s;
    let x_at = |time_s: f64| rect.left() + rect.width() * (time_s / length_s) as f32;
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
    let (painter, playhead_x) = (ui.painter(), x_at(playback.position_s));
    painter.rect_filled(rect, CONTROL_RADIUS, WELL);
    if let Some(passage) = passage {
        let lit = Rect::from_x_y_ranges(passage, rect.y_range());
        painter.rect_filled(lit, 0, MEASURED.gamma_multiply(0.25));
    }
    painter.extend(take.map(|take| outline(rect, &take.outline, playhead_x).into()));
    painter.extend(target.map(|target| melody(rect, target, x_at).into()));
    painter.vline(playhead_x, rect.y_range(), Stroke::new(1.5, MEASURED));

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

fn outline(rect: Rect, outline: &[f32], playhead_x: f32) -> Mesh {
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
    mesh
}

fn melody(rect: Rect, target: &Target, x_at: impl Fn(f64) -> f32) -> Mesh {
    let octaves = || target.notes(Song::WHOLE).map(|note| note.centre_hz.log2());
    let (low, high) = (
        octaves().fold(f32::MAX, f32::min),
        octaves().fold(f32::MIN, f32::max),
    );
    let (range, heights) = (
        Rangef::new(low, high).expand(0.1),
        rect.y_range().shrink(3.0),
    );
    let mut mesh = Mesh::default();
    for note in target.notes(Song::WHOLE) {
        let y = remap(note.centre_hz.log2(), range, heights.flipped());
        let x = x_at(note.start_s)..=x_at(note.end_s).max(x_at(note.start_s) + 1.0);
        mesh.add_colored_rect(Rect::from_x_y_ranges(x, y - 1.0..=y + 1.0), TARGET);
    }
    mesh
}

pub(super) fn minutes_and_seconds(time_s: f64) -> String {
    let seconds = time_s as u64;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}
