//! Buttons, and the rows of a menu.

use egui::{Align2, Color32, Id, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::{CLICK, Icon, text, text_width, tooltip};
use crate::keys::focusable;
use crate::theme::{
    BODY, CAPTION, CHANGED, CONTROL_HEIGHT, CONTROL_RADIUS, DIMMED, FAINT, GAP, HOVERED, MUTED,
    RAISED, TEXT,
};

/// An icon and the space between it and the text.
const ICON_ROOM: f32 = Icon::SIZE + 5.0;

#[derive(Clone, Copy)]
pub(crate) struct Button<'a> {
    name: &'a str,
    help: &'a str,
    label: &'a str,
    /// Quieter text after the label.
    detail: &'a str,
    icon: Option<Icon>,
    opens_menu: bool,
    lit: Option<Color32>,
    enabled: bool,
    flat: bool,
}

impl<'a> Button<'a> {
    /// A button that shows its name, which no other button may have.
    pub(crate) fn new(name: &'a str, help: &'a str) -> Self {
        Self {
            name,
            help,
            label: name,
            detail: "",
            icon: None,
            opens_menu: false,
            lit: None,
            enabled: true,
            flat: false,
        }
    }

    pub(crate) fn label(self, label: &'a str) -> Self {
        Self { label, ..self }
    }

    pub(crate) fn detail(self, detail: &'a str) -> Self {
        Self { detail, ..self }
    }

    pub(crate) fn icon(self, icon: Icon) -> Self {
        Self {
            icon: Some(icon),
            ..self
        }
    }

    pub(crate) fn only_icon(self, icon: Icon) -> Self {
        self.icon(icon).label("")
    }

    pub(crate) fn opens_menu(self) -> Self {
        Self {
            opens_menu: true,
            ..self
        }
    }

    pub(crate) fn lit(self, on: bool, colour: Color32) -> Self {
        Self {
            lit: on.then_some(colour),
            ..self
        }
    }

    pub(crate) fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    /// Without a background until it is hovered.
    pub(crate) fn flat(self) -> Self {
        Self { flat: true, ..self }
    }

    pub(crate) fn width(self, ui: &Ui) -> f32 {
        if self.label.is_empty() {
            return CONTROL_HEIGHT;
        }
        let icons = u8::from(self.icon.is_some()) + u8::from(self.opens_menu);
        text_width(ui, self.label, BODY) + f32::from(icons) * ICON_ROOM + 2.0 * GAP + 2.0
    }

    pub(crate) fn show(self, ui: &Ui, rect: Rect) -> Response {
        let sense = if self.enabled {
            focusable(ui, CLICK)
        } else {
            Sense::hover()
        };
        let response = ui.interact(rect, Id::unique(("button", self.name)), sense);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(self.label.to_owned()),
            ..WidgetInfo::labeled(Role::Button, self.enabled, self.name)
        });
        if !self.help.is_empty() {
            tooltip(&response, self.name, self.help, "");
        }
        let hovered = self.enabled && response.hovered();
        let (background, ink) = match self.lit {
            _ if !self.enabled && self.flat => (Color32::TRANSPARENT, MUTED.gamma_multiply(DIMMED)),
            _ if !self.enabled => (RAISED, MUTED.gamma_multiply(DIMMED)),
            Some(colour) => (
                colour.gamma_multiply(if hovered { 0.3 } else { 0.2 }),
                colour,
            ),
            None if hovered => (HOVERED, TEXT),
            None if self.flat => (Color32::TRANSPARENT, MUTED),
            None => (RAISED, TEXT),
        };
        ui.painter().rect_filled(rect, CONTROL_RADIUS, background);
        self.paint_face(ui, rect, ink);
        response
    }

    fn paint_face(self, ui: &Ui, rect: Rect, ink: Color32) {
        let (painter, middle) = (ui.painter(), rect.center().y);
        let mut room = rect.shrink2(vec2(GAP, 0.0));
        match self.icon {
            Some(icon) if self.label.is_empty() => return icon.paint(painter, rect.center(), ink),
            Some(icon) => {
                icon.paint(painter, pos2(room.left() + Icon::SIZE / 2.0, middle), ink);
                room.min.x += ICON_ROOM;
            }
            None => {}
        }
        let mut align = Align2::CENTER_CENTER;
        if self.opens_menu {
            Icon::Down.paint(
                painter,
                pos2(room.right() - Icon::SIZE / 3.0, middle),
                MUTED,
            );
            room.max.x -= Icon::SIZE;
            align = Align2::LEFT_CENTER;
        }
        let label = text(painter, room, align, self.label, BODY, ink);
        if !self.detail.is_empty() {
            let room = room.with_min_x(label.right() + 6.0);
            text(painter, room, Align2::LEFT_CENTER, self.detail, BODY, MUTED);
        }
    }
}

/// A row of a menu, with quieter text at its right end.
pub(crate) fn menu_item(
    ui: &mut Ui,
    width: f32,
    label: &str,
    detail: &str,
    ticked: bool,
) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(width, CONTROL_HEIGHT), focusable(ui, CLICK));
    response.widget_info(|| WidgetInfo::selected(Role::MenuItem, true, ticked, label));
    let painter = ui.painter();
    if response.hovered() {
        painter.rect_filled(rect, CONTROL_RADIUS, HOVERED);
    }
    if ticked {
        Icon::Check.paint(painter, rect.left_center() + vec2(Icon::SIZE, 0.0), CHANGED);
    }
    let room = rect
        .with_min_x(rect.left() + 2.0 * Icon::SIZE)
        .with_max_x(rect.right() - GAP);
    let detail = text(painter, room, Align2::RIGHT_CENTER, detail, CAPTION, FAINT);
    text(
        painter,
        room.with_max_x(detail.left()),
        Align2::LEFT_CENTER,
        label,
        BODY,
        TEXT,
    );
    response
}
