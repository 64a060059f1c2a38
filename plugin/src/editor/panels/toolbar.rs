//! The row above the picture: what it shows, and what to do with it.

use egui::{Popup, PopupCloseBehavior, Rect, RichText, Ui, vec2};
use fanwarp_pictures::spectrogram::Scale;

use crate::editor::layout::Row;
use crate::editor::model::{History, Quantity};
use crate::editor::plot::Plot;
use crate::editor::state::{BRIGHTNESS, SPAN, Shown, TILT, View};
use crate::editor::theme::{CAPTION, CONTROL_HEIGHT, FAINT, GAP, MEASURED};
use crate::editor::widgets::{Button, Icon, KNOB_SIZE, Segments, knob};

const SHOWN: [(Shown, &str, &str); 3] = [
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
];
const SCALES: [(Scale, &str, &str); 3] = [
    (Scale::Notes, "Notes", "Every octave takes the same height."),
    (Scale::Hz, "Hz", "Harmonics are evenly spaced."),
    (
        Scale::Harmonics,
        "Harmonics",
        "Each harmonic is a level row, wherever the pitch goes.",
    ),
];
const HANDLING: &str = "Scroll over the spectrogram to zoom in frequency, and over the lanes to \
                        zoom in time. Drag to move, and double-click to reset.";

/// Returns the room left for the graphs, and whether the user asked for an export.
pub(crate) fn toolbar(
    ui: &Ui,
    panel: Rect,
    view: &mut View,
    plot: &mut Plot,
    live: &History,
) -> (Rect, bool) {
    let inner = panel.shrink(GAP);
    let mut row = Row(inner.with_max_y(inner.top() + CONTROL_HEIGHT));
    pick(
        ui,
        &mut row,
        "Transform",
        SHOWN,
        &mut view.shown,
        View::default().shown,
    );
    pick(
        ui,
        &mut row,
        "Axis",
        SCALES,
        &mut view.scale,
        View::default().scale,
    );

    let help = "Stops the picture, and not the sound. Drag it sideways to look back.";
    let freeze = Button::new("Freeze", help)
        .icon(Icon::Pause)
        .lit(plot.is_frozen(), MEASURED);
    if freeze.show(ui, row.right(freeze.width(ui))).clicked() {
        plot.toggle_freeze(live);
    }
    let help = "Saves the pitch, rate and vibrato that are in view as a CSV file.";
    let export = Button::new("Export", help).icon(Icon::Export);
    let exports = export.show(ui, row.right(export.width(ui))).clicked();
    let display =
        Button::new("Display", "The picture's time span, tilt and brightness.").opens_menu();
    Popup::from_toggle_button_response(&display.show(ui, row.right(display.width(ui))))
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .gap(GAP / 2.0)
        .show(|ui| display_knobs(ui, view));

    let graphs = inner.with_min_y(inner.top() + CONTROL_HEIGHT + GAP);
    (graphs.with_max_y(panel.bottom() - GAP / 4.0), exports)
}

fn pick<T: Copy + PartialEq>(
    ui: &Ui,
    row: &mut Row,
    name: &str,
    options: [(T, &str, &str); 3],
    value: &mut T,
    default: T,
) {
    let place = |value: T| {
        options
            .iter()
            .position(|option| option.0 == value)
            .unwrap_or(0)
    };
    let segments = Segments {
        name,
        options: &options.map(|(_, label, help)| (label, help)),
        chosen: place(*value),
        default: place(default),
        warns: false,
    };
    if let Some(index) = segments.show(ui, row.left(segments.width(ui))) {
        *value = options[index].0;
    }
}

fn display_knobs(ui: &mut Ui, view: &mut View) {
    let size = vec2(1.5 * KNOB_SIZE.x, KNOB_SIZE.y);
    ui.set_width(size.x);
    for (number, value) in [
        (SPAN, &mut view.span_s),
        (TILT, &mut view.tilt_db_per_octave),
        (BRIGHTNESS, &mut view.brightness_db),
    ] {
        let rect = ui.allocate_space(size).1;
        if let Some(turn) = knob(ui, rect, number.name(), number, *value) {
            *value = turn.value();
        }
    }
    ui.separator();
    ui.label(RichText::new(HANDLING).font(CAPTION).color(FAINT));
}
