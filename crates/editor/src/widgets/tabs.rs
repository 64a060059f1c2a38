//! The titles of a panel's pages.

use egui::{Align2, Id, Role, Ui, WidgetInfo, vec2};

use super::{CLICK, text, text_width, tooltip};
use crate::keys::focusable;
use crate::layout::Row;
use crate::theme::{CHANGED, FAINT, HEADING, MUTED, TEXT};

/// After each title, for its dot.
const DOT_ROOM: f32 = 11.0;
const DOT_RADIUS: f32 = 3.0;

pub(crate) struct Tab<T> {
    pub(crate) page: T,
    pub(crate) title: &'static str,
    pub(crate) help: &'static str,
    /// Whether the page changes the sound, which a dot shows.
    pub(crate) acts: bool,
}

/// Takes room from the left of `row`, and returns the page whose tab was clicked.
pub(crate) fn tabs<T: Copy + PartialEq>(
    ui: &Ui,
    row: &mut Row,
    name: &str,
    tabs: &[Tab<T>],
    shown: Option<T>,
) -> Option<T> {
    let mut clicked = None;
    for tab in tabs {
        let rect = row.left(text_width(ui, tab.title, HEADING) + DOT_ROOM);
        let id = Id::unique((name, tab.title));
        let response = ui.interact(rect.expand2(vec2(4.0, 0.0)), id, focusable(ui, CLICK));
        let is_shown = shown == Some(tab.page);
        response.widget_info(|| WidgetInfo {
            current_text_value: tab.acts.then(|| "Changes the sound".to_owned()),
            ..WidgetInfo::selected(Role::Tab, true, is_shown, format!("{name}: {}", tab.title))
        });
        let note = if tab.acts {
            "The dot means that this page is changing the sound."
        } else {
            ""
        };
        tooltip(&response, tab.title, tab.help, note);
        let ink = match (is_shown, response.hovered()) {
            (true, _) => TEXT,
            (false, true) => MUTED,
            (false, false) => FAINT,
        };
        let painter = ui.painter();
        let title = text(painter, rect, Align2::LEFT_CENTER, tab.title, HEADING, ink);
        if is_shown {
            let line = title.with_min_y(rect.bottom() - 2.0);
            painter.rect_filled(line.with_max_y(rect.bottom()), 1, TEXT);
        }
        if tab.acts {
            let centre = title.right_center() + vec2(DOT_ROOM - DOT_RADIUS - 1.0, 0.0);
            painter.circle_filled(centre, DOT_RADIUS, CHANGED);
        }
        clicked = clicked.or(response.clicked().then_some(tab.page));
    }
    clicked
}
