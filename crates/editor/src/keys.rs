//! The keyboard of the standalone program. In a host, keys are the host's.

use egui::{
    Event, EventFilter, Id, Key, LayerId, Modifiers, Order, Popup, Response, Sense, StrokeKind, Ui,
};

use crate::model::{Command, Edits};
use crate::theme::{CONTROL_RADIUS, TEXT};

const HORIZONTAL: [Key; 2] = [Key::ArrowLeft, Key::ArrowRight];
const VERTICAL: [Key; 2] = [Key::ArrowDown, Key::ArrowUp];

/// Lets Tab reach the controls, and handles undo and redo. Call it before anything is drawn.
pub(crate) fn begin(ui: &Ui, edits: &mut Edits) {
    ui.data_mut(|data| data.insert_temp(keyboard_id(), ()));
    let with_shift = Modifiers::COMMAND | Modifiers::SHIFT;
    if take_repeating(ui, Modifiers::COMMAND, Key::Z) {
        edits.undo();
    }
    if take_repeating(ui, with_shift, Key::Z) || take_repeating(ui, Modifiers::COMMAND, Key::Y) {
        edits.redo();
    }
}

/// `sense`, and after [`begin`] also a stop for Tab.
pub(crate) fn focusable(ui: &Ui, sense: Sense) -> Sense {
    if is_standalone(ui) {
        sense | Sense::FOCUSABLE
    } else {
        sense
    }
}

/// Whether [`begin`] has been called for this window.
pub(crate) fn is_standalone(ui: &Ui) -> bool {
    ui.data(|data| data.get_temp::<()>(keyboard_id())).is_some()
}

/// Draws a ring around the control that Tab has reached.
pub(crate) fn paint_focus(ui: &Ui) {
    let focused = ui.memory(|memory| memory.focused());
    // Reading a text field's response would take its focus, after the click that opened it.
    let control = focused.filter(|_| !ui.ctx().text_edit_focused());
    if let Some(response) = control.and_then(|id| ui.ctx().read_response(id)) {
        let painter = (ui.ctx()).layer_painter(LayerId::new(Order::Tooltip, keyboard_id()));
        painter.rect_stroke(
            response.rect,
            CONTROL_RADIUS,
            (1.5, TEXT),
            StrokeKind::Outside,
        );
    }
}

/// The arrow keys on a control that Tab has reached, as notches of the wheel.
pub(crate) fn arrow_notches(response: &Response) -> f32 {
    if !response.has_focus() {
        return 0.0;
    }
    // Otherwise they would move the focus.
    let filter = EventFilter {
        horizontal_arrows: true,
        vertical_arrows: true,
        ..EventFilter::default()
    };
    (response.ctx).memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    let presses = |key| response.ctx.input(|input| input.num_presses(key)) as f32;
    let axes = [HORIZONTAL, VERTICAL].into_iter();
    axes.map(|[less, more]| presses(more) - presses(less)).sum()
}

/// What a key does to the notes of the song.
pub(crate) fn note_command(ui: &Ui) -> Option<Command> {
    let keys = [
        (Modifiers::COMMAND, Key::A, Command::SelectAll),
        (Modifiers::NONE, Key::Escape, Command::SelectNone),
    ];
    let pressed = (keys.into_iter()).find(|&(modifiers, key, _)| take_press(ui, modifiers, key));
    (pressed.map(|(.., command)| command))
        .or_else(|| take_arrow(ui, HORIZONTAL).map(Command::SelectNeighbour))
        .or_else(|| take_arrow(ui, VERTICAL).map(Command::Step))
}

/// Takes the left or the right arrow, as -1 or 1.
pub(crate) fn take_left_or_right(ui: &Ui) -> Option<i32> {
    take_arrow(ui, HORIZONTAL)
}

/// Takes a press of `key` with exactly these modifiers, and ignores its repeats.
pub(crate) fn take_press(ui: &Ui, modifiers: Modifiers, key: Key) -> bool {
    take(ui, modifiers, key, false)
}

/// The same, for a key that repeats while it is held.
fn take_repeating(ui: &Ui, modifiers: Modifiers, key: Key) -> bool {
    take(ui, modifiers, key, true)
}

fn take_arrow(ui: &Ui, [less, more]: [Key; 2]) -> Option<i32> {
    let mut keys = [(less, -1), (more, 1)].into_iter();
    let (_, sign) = keys.find(|&(key, _)| take_repeating(ui, Modifiers::NONE, key))?;
    Some(sign)
}

fn take(ui: &Ui, wanted: Modifiers, wanted_key: Key, repeats: bool) -> bool {
    // These work a menu that is open, or a control that Tab has reached.
    let is_for_control = [HORIZONTAL, VERTICAL, [Key::Space, Key::Escape]]
        .as_flattened()
        .contains(&wanted_key)
        && (ui.memory(|memory| memory.focused().is_some()) || Popup::is_any_open(ui.ctx()));
    if is_for_control || ui.ctx().text_edit_focused() {
        return false;
    }
    let mut is_pressed = false;
    ui.input_mut(|input| {
        input.events.retain(|event| match *event {
            Event::Key {
                key,
                pressed: true,
                repeat,
                modifiers,
                ..
            } if key == wanted_key && modifiers.matches_exact(wanted) => {
                is_pressed |= repeats || !repeat;
                false
            }
            _ => true,
        });
    });
    is_pressed
}

fn keyboard_id() -> Id {
    Id::unique("keyboard")
}
