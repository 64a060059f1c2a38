//! The vibrato, the pitch rate and the clarity, in figures.

use egui::{Align2, Rect, Ui, vec2};

use crate::model::{PitchStats, signed, with_minus};
use crate::panels::DASH;
use crate::theme::{BODY, CAPTION, FAINT, FIGURE, LINE, MUTED, TEXT};
use crate::widgets::{hairline, readout, text};

const UNIT_WIDTH: f32 = 24.0;

pub(super) struct Figure {
    name: &'static str,
    unit: &'static str,
    help: &'static str,
    value: fn(PitchStats) -> Option<String>,
}

pub(super) const FIGURES: [Figure; 4] = [
    Figure {
        name: "Vibrato speed",
        unit: "Hz",
        help: "How many times a second the pitch swings.",
        value: |reading| reading.vibrato_hz.map(|hz| format!("{hz:.1}")),
    },
    Figure {
        name: "Vibrato extent",
        unit: "ct",
        help: "How far the pitch swings to either side, in cents: hundredths of a semitone.",
        value: |reading| reading.vibrato_cents.map(|cents| format!("±{cents:.0}")),
    },
    Figure {
        name: "Pitch rate",
        unit: "ct/s",
        help: "How fast the pitch is rising or falling, in cents a second.",
        value: |reading| Some(signed(10.0 * (reading.rate_cents_s / 10.0).round())),
    },
    Figure {
        name: "Harmonics to noise",
        unit: "dB",
        help: "How far the harmonics stand above the breath and the room. A clear tone is high.",
        value: |reading| Some(with_minus(&(reading.hnr_db.round() as i32).to_string())),
    },
];

impl Figure {
    pub(super) fn show(&self, ui: &Ui, rect: Rect, reading: Option<PitchStats>) {
        let painter = ui.painter();
        hairline(painter, rect.x_range(), rect.top(), LINE);
        text(painter, rect, Align2::LEFT_CENTER, self.name, BODY, MUTED);
        let value = reading.and_then(self.value);
        let (number, unit) = rect.split_left_right_at_x(rect.right() - UNIT_WIDTH);
        if let Some(value) = &value {
            text(painter, number, Align2::RIGHT_CENTER, value, FIGURE, TEXT);
            // Moved down to the number's baseline.
            let unit = unit.translate(vec2(4.0, 1.5));
            text(
                painter,
                unit,
                Align2::LEFT_CENTER,
                self.unit,
                CAPTION,
                MUTED,
            );
        } else {
            text(painter, number, Align2::RIGHT_CENTER, DASH, BODY, FAINT);
        }
        let value = value.as_deref().unwrap_or(DASH);
        readout(ui, rect, self.name, value, self.help);
    }
}
