//! The Target button. It asks for a file, and with one in place it opens a menu.

use egui::{Align2, Popup, PopupCloseBehavior, Rect, Ui, vec2};
use fanwarp_dsp::Note;

use super::devices::heading;
use crate::controls::{Controls, Playback, Request, Source};
use crate::layout::Row;
use crate::model::{signed, with_minus};
use crate::song::Target;
use crate::theme::{BODY, CONTROL_HEIGHT, GAP, TARGET, TEXT};
use crate::widgets::{Button, Segments, menu_item, text};

const WIDTH: f32 = 220.0;
/// About the least that can be heard. Dragging the target goes further.
const NUDGE_S: f64 = 0.01;

pub(super) fn target_button(
    ui: &Ui,
    rect: Rect,
    playback: &Playback,
    sung: &[Note],
    controls: &Controls,
) {
    let help = "Lays a recording or a MIDI file behind the voice, to sing along and compare with.";
    let button = Button::new("Target", help);
    let is_free = playback.task.is_none() && playback.recorded_s.is_none();
    let Some(target) = &playback.target else {
        if button.enabled(is_free).show(ui, rect).clicked() {
            controls.request(Request::OpenTarget);
        }
        return;
    };
    let response = button.lit(true, TARGET).show(ui, rect);
    let menu = Popup::menu(&response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    menu.gap(GAP / 2.0).show(|ui| {
        text(
            &ui.painter().clone(),
            line(ui),
            Align2::LEFT_CENTER,
            &target.name,
            BODY,
            TARGET,
        );
        octaves(ui, target, controls);
        if playback.source == Source::File {
            start(ui, target, controls);
            line_up(ui, target, sung, controls);
        }
        ui.separator();
        if menu_item(ui, WIDTH, "Hear it", "", !target.is_muted).clicked() {
            controls.request(Request::MuteTarget(!target.is_muted));
        }
        let actions = [
            ("Choose another", Request::OpenTarget),
            ("Remove", Request::CloseTarget),
        ];
        for (label, request) in actions.into_iter().filter(|_| is_free) {
            if menu_item(ui, WIDTH, label, "", false).clicked() {
                controls.request(request);
                ui.close();
            }
        }
    });
}

fn line(ui: &mut Ui) -> Rect {
    ui.allocate_space(vec2(WIDTH, CONTROL_HEIGHT)).1
}

fn octaves(ui: &mut Ui, target: &Target, controls: &Controls) {
    heading(ui, "Octave");
    let range = -Target::MAX_OCTAVES..=Target::MAX_OCTAVES;
    let labels = Vec::from_iter(range.map(|octaves| signed(octaves as f32)));
    let help = "Moves the target into the singer's range.";
    let segments = Segments {
        name: "Octave",
        options: &Vec::from_iter(labels.iter().map(|label| (label.as_str(), help))),
        chosen: (target.octaves + Target::MAX_OCTAVES) as usize,
        default: Target::MAX_OCTAVES as usize,
        warns: false,
    };
    let rect = line(ui);
    if let Some(index) = segments.show(ui, rect) {
        let octaves = index as i32 - Target::MAX_OCTAVES;
        controls.request(Request::TransposeTarget { octaves });
    }
}

fn start(ui: &mut Ui, target: &Target, controls: &Controls) {
    heading(ui, "Starts at");
    let mut row = Row(line(ui));
    let help = "Moves the target by 10 ms. To go further, drag one of its notes.";
    for (name, rect, by_s) in [
        ("Earlier", row.left(60.0), -NUDGE_S),
        ("Later", row.right(60.0), NUDGE_S),
    ] {
        if Button::new(name, help).show(ui, rect).clicked() {
            let start_s = target.start_s + by_s;
            controls.request(Request::MoveTarget { start_s });
        }
    }
    let time = with_minus(&format!("{:.2} s", target.start_s));
    text(
        ui.painter(),
        row.0,
        Align2::CENTER_CENTER,
        &time,
        BODY,
        TEXT,
    );
}

fn line_up(ui: &mut Ui, target: &Target, sung: &[Note], controls: &Controls) {
    let help = "Moves the target to where its notes fit the recording's best, in this octave.";
    let (button, rect) = (Button::new("Line up", help), line(ui));
    if button.enabled(!sung.is_empty()).show(ui, rect).clicked()
        && let Some(start_s) = target.fitting_start_s(sung)
    {
        controls.request(Request::MoveTarget { start_s });
    }
}
