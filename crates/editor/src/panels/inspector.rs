//! The selected notes: what was sung, what comes out, and their controls.

use egui::{Align2, Rect, Ui, vec2};

use crate::layout::{Row, cell};
use crate::model::{Command, Naming, NoteProperty, signed};
use crate::song::{Block, Song};
use crate::theme::{BODY, CHANGED, CONTROL_HEIGHT, FIGURE, GAP, LINE, MUTED, TEXT};
use crate::widgets::{Button, KNOB_SIZE, hairline, knob, readout, text};

const KNOBS: [(&str, NoteProperty); 5] = [
    ("Shift", NoteProperty::Shift),
    ("Level", NoteProperty::Level),
    ("Vibrato", NoteProperty::Vibrato),
    ("Drift", NoteProperty::Drift),
    ("Formant", NoteProperty::Formant),
];
const LINE_HEIGHT: f32 = 20.0;
/// Smaller than elsewhere, so that two fit side by side.
const KNOB_HEIGHT: f32 = 38.0;

/// The knobs show the first of the `selected` notes, of which there is at least one.
pub(crate) fn inspector(
    ui: &mut Ui,
    rect: Rect,
    song: &Song,
    selected: &[Block],
    can_split: bool,
    naming: Naming,
) -> Option<Command> {
    let (heading, rest) = rect.split_top_bottom_at_y(rect.top() + 2.0 * LINE_HEIGHT + GAP);
    describe(ui, heading, song, selected, naming);
    hairline(ui.painter(), rect.x_range(), rest.top(), LINE);

    let rest = rest.with_min_y(rest.top() + GAP / 2.0);
    let height = (rest.height() - CONTROL_HEIGHT - 2.0 * GAP).min(3.0 * (KNOB_SIZE.y + GAP));
    let (grid, rest) = rest.split_top_bottom_at_y(rest.top() + height);
    let mut command = None;
    for (index, (label, property)) in KNOBS.into_iter().enumerate() {
        let place = cell(grid, [2, 3], index);
        let place = Rect::from_center_size(place.center(), vec2(place.width(), KNOB_HEIGHT));
        let turn = knob(ui, place, label, property, property.get(&selected[0].edit));
        command = command.or(turn.map(|turn| Command::Set(property, turn)));
    }

    let mut row = Row(Rect::from_min_size(
        rest.min + vec2(0.0, GAP / 2.0),
        vec2(rest.width(), CONTROL_HEIGHT),
    ));
    let width = 0.5 * (rest.width() - GAP);
    let split = Button::new("Split", "Cuts the note in two, where you clicked it.");
    if split.enabled(can_split).show(ui, row.left(width)).clicked() {
        command = Some(Command::Split);
    }
    let join = Button::new("Join", "Makes one note of the selected ones.");
    if (join.enabled(selected.len() > 1).show(ui, row.left(width))).clicked() {
        command = Some(Command::Join);
    }
    command
}

fn describe(ui: &Ui, rect: Rect, song: &Song, selected: &[Block], naming: Naming) {
    let pitch = |hz: f32| {
        let (note, cents) = naming.nearest(hz);
        format!("{} {} ct", naming.name(note), signed(cents))
    };
    let is_edited = selected.iter().any(Block::is_edited);
    let (title, detail) = match selected {
        [block] => {
            let (output, sung) = (pitch(song.output_hz(block)), pitch(block.sung.centre_hz));
            let detail = if output == sung {
                "At the pitch that was sung".to_owned()
            } else {
                format!("Sung as {sung}")
            };
            (output, detail)
        }
        _ => {
            let edited = selected.iter().filter(|block| block.is_edited()).count();
            (
                format!("{} notes", selected.len()),
                format!("{edited} edited"),
            )
        }
    };
    let (above, below) = rect.split_top_bottom_at_y(rect.top() + LINE_HEIGHT + GAP / 2.0);
    let ink = if is_edited { CHANGED } else { TEXT };
    text(
        ui.painter(),
        above,
        Align2::LEFT_CENTER,
        &title,
        FIGURE,
        ink,
    );
    text(ui.painter(), below, Align2::LEFT_TOP, &detail, BODY, MUTED);
    let help = "The selected notes. Click the background to bring the tuner back.";
    readout(
        ui,
        rect,
        "Selection",
        &format!("{title}  ·  {detail}"),
        help,
    );
}
