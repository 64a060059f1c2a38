//! The toolbar above the picture: the choice of view, freeze and export.

use egui::{Popup, PopupCloseBehavior, Rect, RichText, Ui, vec2};
use fanwarp_pictures::spectrogram::FrequencyScale;

use super::export_menu::export_menu;
use crate::feed::Signal;
use crate::layout::Row;
use crate::model::{Export, History, Quantity};
use crate::plot::{Scroll, overview};
use crate::state::{BRIGHTNESS, Picture, Shown, TILT, View};
use crate::theme::{CAPTION, CONTROL_HEIGHT, FAINT, GAP, MEASURED, MUTED, PADDING};
use crate::widgets::{Button, Icon, KNOB_SIZE, Pick, Tab, knob, menu_item, tabs, tooltip};

const PICTURES: [Tab<Picture>; 2] = [
    Tab {
        page: Picture::Spectrum,
        title: "Spectrum",
        help: "Every harmonic, above the pitch and its rate.",
        acts: false,
    },
    Tab {
        page: Picture::Notes,
        title: "Notes",
        help: "Each note that is sung, and how far off it is. In a song, drag one to move it.",
        acts: false,
    },
];
const SIGNAL: Pick<Signal> = Pick {
    name: "Signal",
    options: &[
        (Signal::Input, "Input", "The sound as it comes in."),
        (Signal::Output, "Output", "The sound after your changes."),
    ],
};
const TRANSFORM: Pick<Shown> = Pick {
    name: "Transform",
    options: &[
        (
            Shown::Harmonic,
            "Harmonic",
            "Time follows the pitch, so moving harmonics stay sharp.",
        ),
        (
            Shown::Fourier,
            "Fourier",
            "An ordinary spectrogram, with the same window and colours.",
        ),
        (Shown::Both, "Both", "The two side by side."),
    ],
};
const AXIS: Pick<FrequencyScale> = Pick {
    name: "Vertical axis",
    options: &[
        (FrequencyScale::Hz, "Hz", "Harmonics are evenly spaced."),
        (
            FrequencyScale::Octaves,
            "Octaves",
            "Every octave takes the same height.",
        ),
        (
            FrequencyScale::Harmonics,
            "Harmonics",
            "Each harmonic is a level row, wherever the pitch goes.",
        ),
    ],
};

/// In a narrower row, the choice of transform moves into the Display menu.
const WIDE: f32 = 772.0;
pub(super) const MENU_WIDTH: f32 = 1.6 * KNOB_SIZE.x;

/// Returns the rest of the toolbar, and the room left for the graphs.
pub(crate) fn view_tabs(ui: &Ui, panel: Rect, view: &mut View, has_edits: bool) -> (Row, Rect) {
    let inner = panel.shrink(GAP);
    let top = inner.with_max_y(inner.top() + CONTROL_HEIGHT);
    let mut row = Row(top.with_min_x(panel.left() + PADDING));
    let pictures = PICTURES.map(|tab| Tab {
        acts: has_edits && tab.page == Picture::Notes,
        ..tab
    });
    let clicked = tabs(ui, &mut row, "View", &pictures, Some(view.picture));
    view.picture = clicked.unwrap_or(view.picture);
    let graphs = inner.with_min_y(top.bottom() + GAP);
    (row, graphs.with_max_y(panel.bottom() - GAP / 4.0))
}

/// The tools of a picture that scrolls. Returns the export that the user asked for.
pub(crate) fn live_tools(
    ui: &Ui,
    mut row: Row,
    view: &mut View,
    scroll: &mut Scroll,
    live: &History,
    is_song: bool,
) -> Option<Export> {
    let is_wide = row.0.width() >= WIDE;
    if view.picture == Picture::Spectrum {
        SIGNAL.show(ui, &mut view.signal, |width| row.left(width));
        if is_wide {
            TRANSFORM.show(ui, &mut view.shown, |width| row.left(width));
        }
        let help = "The spectrum at the pointer or over a selection, with its envelope, for \
                    tuning formants.";
        let slice = Button::new("Slice", help).lit(view.has_slice, MEASURED);
        view.has_slice ^= slice.show(ui, row.left(slice.width(ui))).clicked();
    }

    let help = "Stops the picture and the read-outs, and not the sound, so that you can look back.";
    let freeze = Button::new("Freeze", help)
        .icon(Icon::Pause)
        .lit(scroll.is_frozen(), MEASURED);
    if freeze.show(ui, row.right(freeze.width(ui))).clicked() {
        scroll.toggle_freeze(live);
    }
    let export =
        Button::new("Export", "Saves the notes, the pitch or the picture.").icon(Icon::Export);
    let picked = menu(ui, &mut row, export, |ui| export_menu(ui, is_song, view)).flatten();
    let display = Button::new("Display", "How the picture is drawn.").opens_menu();
    menu(ui, &mut row, display, |ui| display_menu(ui, view, is_wide));
    if scroll.is_frozen() {
        overview(ui, row.0, scroll, live);
    }
    picked
}

pub(super) fn menu<T>(
    ui: &Ui,
    row: &mut Row,
    button: Button,
    fill: impl FnOnce(&mut Ui) -> T,
) -> Option<T> {
    let popup = Popup::from_toggle_button_response(&button.show(ui, row.right(button.width(ui))))
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .gap(GAP / 2.0);
    let shown = popup.show(|ui| {
        ui.set_width(MENU_WIDTH);
        fill(ui)
    });
    shown.map(|shown| shown.inner)
}

pub(super) fn menu_pick<T: Copy + PartialEq>(ui: &mut Ui, pick: &Pick<T>, value: &mut T) {
    ui.label(RichText::new(pick.name).font(CAPTION).color(MUTED));
    let rect = ui.allocate_space(vec2(MENU_WIDTH, CONTROL_HEIGHT)).1;
    pick.show(ui, value, |_| rect);
    ui.add_space(GAP / 2.0);
}

/// A row that closes its menu. Returns whether it was clicked.
pub(super) fn menu_action(ui: &mut Ui, name: &str, help: &str) -> bool {
    let item = menu_item(ui, MENU_WIDTH, name, "", false);
    tooltip(&item, name, help, "");
    if item.clicked() {
        ui.close();
    }
    item.clicked()
}

fn display_menu(ui: &mut Ui, view: &mut View, is_wide: bool) {
    let view_knob = |ui: &mut Ui, number, value: &mut f32| {
        let rect = ui.allocate_space(vec2(MENU_WIDTH, KNOB_SIZE.y)).1;
        if let Some(turn) = knob(ui, rect, Quantity::name(number), number, *value) {
            *value = turn.value();
        }
    };
    let is_spectrum = view.picture == Picture::Spectrum;
    if is_spectrum {
        if !is_wide {
            menu_pick(ui, &TRANSFORM, &mut view.shown);
        }
        menu_pick(ui, &AXIS, &mut view.scale);
    }
    let (number, span_s) = view.span();
    view_knob(ui, number, span_s);
    let usage = if is_spectrum {
        view_knob(ui, TILT, &mut view.tilt_db_per_octave);
        view_knob(ui, BRIGHTNESS, &mut view.brightness_db);
        "Scroll over the spectrogram to zoom in frequency, and over the lanes to zoom in time. \
         Drag to move, and double-click to reset."
    } else {
        "Scroll over the notes to zoom in time, and double-click to reset. A filled note is \
         within 15 cents of a note of the scale."
    };
    ui.separator();
    ui.label(RichText::new(usage).font(CAPTION).color(FAINT));
}
