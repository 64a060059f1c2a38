//! Typing a value. Only while one of these fields is open does the editor take keys.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Color32, Context, Frame, Id, Key, Rect, Response, RichText, Stroke, StrokeKind,
    TextEdit, Tooltip, Ui, vec2,
};

use crate::model::Quantity;
use crate::theme::{ALERT, BODY, CHANGED, CONTROL_RADIUS, WELL};

/// Longer than any value or preset name.
const MAX_CHARACTERS: usize = 60;

#[derive(Clone, Default)]
struct Draft {
    text: String,
    /// Focus is given one repaint late, or the click that opens the field would remove it again.
    has_keyboard: bool,
    edited: bool,
    /// After invalid input, a description of the valid values.
    refusal: Option<String>,
}

/// Opens the field of the control `id`, with its value selected.
pub(crate) fn open_entry(ctx: &Context, id: Id, quantity: impl Quantity, value: f32) {
    let text = quantity.format(value);
    ctx.request_repaint();
    ctx.data_mut(|data| {
        data.insert_temp(
            field_id(id),
            Draft {
                text,
                ..Draft::default()
            },
        )
    });
}

/// Gives the field `id` the keyboard, so that typing replaces its `text`.
pub(crate) fn select_all(ctx: &Context, id: Id, text: &str) {
    let mut state = TextEdit::load_state(ctx, id).unwrap_or_default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(ctx, id);
    ctx.memory_mut(|memory| memory.request_focus(id));
    ctx.request_repaint();
}

/// Shows the field of the control `id` if it is open, and returns a value once it is entered.
///
/// Enter or a click elsewhere accepts, and Escape cancels. Enter on a bad value says what is wrong.
pub(crate) fn typed_value(ui: &mut Ui, id: Id, rect: Rect, quantity: impl Quantity) -> Option<f32> {
    let id = field_id(id);
    let mut draft: Draft = ui.data_mut(|data| data.remove_temp(id))?;
    let outline = if draft.refusal.is_some() {
        ALERT
    } else {
        CHANGED
    };
    let name = format!("{} value", quantity.name());
    let response = text_field(ui, id, rect, &mut draft.text, &name, outline);
    draft.edited |= response.changed();
    if !std::mem::replace(&mut draft.has_keyboard, true) {
        select_all(ui.ctx(), id, &draft.text);
    } else if !ui.memory(|memory| memory.has_focus(id)) {
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        match quantity.parse(&draft.text) {
            _ if pressed(Key::Escape) || !draft.edited => return None,
            Err(accepted) if pressed(Key::Enter) => draft.refusal = Some(accepted),
            parsed => return parsed.ok(),
        }
        select_all(ui.ctx(), id, &draft.text);
    }
    if let Some(accepted) = &draft.refusal {
        let message = RichText::new(format!("Type {accepted}")).color(ALERT);
        Tooltip::for_widget(&response).show(|ui| ui.label(message));
    }
    ui.data_mut(|data| data.insert_temp(id, draft));
    None
}

pub(crate) fn text_field(
    ui: &mut Ui,
    id: Id,
    rect: Rect,
    text: &mut String,
    name: &str,
    outline: Color32,
) -> Response {
    ui.painter().rect(
        rect,
        CONTROL_RADIUS,
        WELL,
        Stroke::new(1.0, outline),
        StrokeKind::Inside,
    );
    let field = TextEdit::singleline(text)
        .id(id)
        .font(BODY)
        .frame(Frame::NONE)
        .char_limit(MAX_CHARACTERS)
        .align(Align2::LEFT_CENTER);
    ui.place(rect.shrink2(vec2(6.0, 1.0)), field)
        .accessible_name(name)
}

fn field_id(control: Id) -> Id {
    control.with("entry")
}
