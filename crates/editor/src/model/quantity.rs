//! A control's number: its taper, its steps and its text.

use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::{Kind, OFF_DB, Scale};
use fanwarp_pictures::spectrogram::round_step;

/// The notches of the wheel from end to end of a range, roughly.
const WHEEL_STEPS: f32 = 100.0;

/// A setting, or a number that only changes the picture.
pub(crate) trait Quantity: Copy {
    fn name(self) -> &'static str;
    fn help(self) -> &'static str;
    fn kind(self) -> Kind;
    fn default_value(self) -> f32;
    /// The value without its unit, as it would be typed.
    fn format(self, value: f32) -> String;
    /// Parses a typed value. The error describes the values that are accepted.
    fn parse(self, text: &str) -> Result<f32, String>;

    fn ends(self) -> (f32, f32) {
        match self.kind() {
            Kind::Gain => Setting::H1.range().into_inner(),
            Kind::Number { min, max, .. } => (min, max),
            Kind::Count { min, max } => (min as f32, max as f32),
            Kind::Choice(choices) => (0.0, choices.len() as f32 - 1.0),
        }
    }

    fn clamp(self, value: f32) -> f32 {
        let (min, max) = self.ends();
        value.clamp(min, max)
    }

    /// Whether it is a level whose lowest value is off.
    fn is_level(self) -> bool {
        matches!(
            self.kind(),
            Kind::Gain
                | Kind::Number {
                    min: OFF_DB,
                    unit: "dB",
                    ..
                }
        )
    }

    /// Whether it runs from left to right.
    fn is_pan(self) -> bool {
        false
    }

    /// The value with its unit, for reading.
    fn text(self, value: f32) -> String {
        let number = with_minus(&self.format(value));
        let is_boost = self.rounded(value) > 0.0 && self.ends().0 < 0.0;
        let sign = if is_boost { "+" } else { "" };
        match self.kind() {
            _ if self.is_level() && value <= OFF_DB => "Off".to_owned(),
            _ if self.is_pan() => match self.rounded(value) {
                0.0 => "Centre".to_owned(),
                side => format!("{} {}", side.abs(), if side < 0.0 { 'L' } else { 'R' }),
            },
            Kind::Gain => format!("{sign}{number} dB"),
            Kind::Number { unit: "cents", .. } => format!("{sign}{number} ct"),
            Kind::Number { unit, .. } => format!("{sign}{number} {unit}"),
            Kind::Count { .. } | Kind::Choice(_) => number,
        }
    }

    /// The control's normalised position for a value, from 0 to 1.
    ///
    /// A gain has 0 dB in the middle. Cuts start at the slope of boosts and steepen towards off.
    fn position(self, value: f32) -> f32 {
        let (min, max) = self.ends();
        let value = self.clamp(value);
        match self.kind() {
            Kind::Gain if value >= 0.0 => 0.5 + 0.5 * value / max,
            Kind::Gain => {
                let bend = -min - max;
                0.5 - 0.25 * ((max * max - 4.0 * bend * value).sqrt() - max) / bend
            }
            Kind::Number {
                scale: Scale::Logarithmic,
                ..
            } => (value / min).ln() / (max / min).ln(),
            _ => (value - min) / (max - min),
        }
    }

    /// The inverse of [`position`](Self::position), rounded to what the text shows.
    fn value_at(self, position: f32) -> f32 {
        let (min, max) = self.ends();
        let position = position.clamp(0.0, 1.0);
        let from_middle = 2.0 * position - 1.0;
        self.rounded(match self.kind() {
            Kind::Gain => max * from_middle + (min + max) * from_middle.min(0.0).powi(2),
            Kind::Number {
                scale: Scale::Logarithmic,
                ..
            } => min * (max / min).powf(position),
            _ => min + position * (max - min),
        })
    }

    /// The step that a drag and the wheel snap to without Shift, if any.
    fn detent(self) -> Option<f32> {
        None
    }

    /// The value at `position` that a drag stops on.
    fn dragged_to(self, position: f32, fine: bool) -> f32 {
        let value = self.value_at(position);
        match self.detent().filter(|_| !fine) {
            Some(detent) => self.rounded((value / detent).round() * detent),
            None => value,
        }
    }

    /// The value after some notches of the wheel.
    fn stepped(self, value: f32, notches: f32, fine: bool) -> f32 {
        let (min, max) = self.ends();
        let step = match self.kind() {
            _ if fine => 0.0,
            Kind::Number {
                scale: Scale::Logarithmic,
                ..
            } => round_step(value / 30.0),
            _ => (self.detent()).unwrap_or_else(|| round_step((max - min) / WHEEL_STEPS)),
        };
        self.rounded(value + notches * step.max(self.steps_per_unit().recip()))
    }

    fn rounded(self, value: f32) -> f32 {
        // Adding zero turns -0 into 0.
        self.clamp((value * self.steps_per_unit()).round() / self.steps_per_unit() + 0.0)
    }

    fn steps_per_unit(self) -> f32 {
        match self.kind() {
            Kind::Count { .. } | Kind::Choice(_) => 1.0,
            Kind::Number {
                unit: "%" | "ms" | "cents",
                ..
            } => 1.0,
            Kind::Number { unit: "st", .. } => 100.0,
            Kind::Gain | Kind::Number { .. } => 10.0,
        }
    }
}

impl Quantity for Setting {
    fn name(self) -> &'static str {
        Setting::name(self)
    }

    fn help(self) -> &'static str {
        Setting::help(self)
    }

    fn kind(self) -> Kind {
        Setting::kind(self)
    }

    fn default_value(self) -> f32 {
        Setting::default_value(self)
    }

    fn format(self, value: f32) -> String {
        Setting::format(self, value)
    }

    fn parse(self, text: &str) -> Result<f32, String> {
        let pan = self.is_pan().then(|| signed_pan(text)).flatten();
        Setting::parse(self, pan.as_deref().unwrap_or(text)).map_err(|_| self.accepts())
    }

    fn is_pan(self) -> bool {
        Setting::VOICES.iter().any(|voice| voice.pan == self)
    }

    fn detent(self) -> Option<f32> {
        match self {
            // Anything between two semitones is out of tune.
            Self::PitchShift => Some(1.0),
            Self::FormantShift => Some(0.1),
            Self::TameFrom | Self::TameTo => Some(10.0),
            _ if Setting::VOICES.iter().any(|voice| voice.formant == self) => Some(0.1),
            _ => None,
        }
    }
}

/// A pan that is typed as it is shown, such as `30 L`, as a number with its sign.
fn signed_pan(text: &str) -> Option<String> {
    let text = text.trim().to_lowercase();
    let amount = |side| Some(text.strip_prefix(side).or(text.strip_suffix(side))?.trim());
    match (amount('l'), amount('r')) {
        _ if text.starts_with('c') => Some("0".to_owned()),
        (Some(left), _) => Some(format!("-{left}")),
        (_, right) => right.map(str::to_owned),
    }
}

/// A number that only changes the picture.
#[derive(Clone, Copy)]
pub(crate) struct ViewNumber {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) kind: Kind,
    pub(crate) default_value: f32,
}

impl Quantity for ViewNumber {
    fn name(self) -> &'static str {
        self.name
    }

    fn help(self) -> &'static str {
        self.help
    }

    fn kind(self) -> Kind {
        self.kind
    }

    fn default_value(self) -> f32 {
        self.default_value
    }

    fn format(self, value: f32) -> String {
        format!("{value:.1}")
    }

    fn parse(self, text: &str) -> Result<f32, String> {
        parse_number(self, text)
    }
}

/// A typed number, with or without its unit, within the range of `quantity`.
pub(super) fn parse_number(quantity: impl Quantity, text: &str) -> Result<f32, String> {
    let (min, max) = quantity.ends();
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit()).trim();
    let value = digits.replace(',', ".").replace('−', "-").parse().ok();
    value
        .filter(|value| (min..=max).contains(value))
        .ok_or_else(|| format!("{min} to {max}"))
}

/// With a true minus sign for each hyphen.
pub(crate) fn with_minus(number: &str) -> String {
    number.replace('-', "−")
}

/// A frequency to about three figures, and its unit.
pub(crate) fn frequency_text(hz: f32) -> String {
    match hz {
        ..999.5 => format!("{hz:.0} Hz"),
        ..9995.0 => format!("{:.2} kHz", hz / 1000.0),
        _ => format!("{:.1} kHz", hz / 1000.0),
    }
}

/// A whole number with its sign. Zero has none.
pub(crate) fn signed(value: f32) -> String {
    match value.round() as i32 {
        0 => "0".to_owned(),
        whole => with_minus(&format!("{whole:+}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_control_spans_its_range_and_can_rest_on_its_default() {
        for &setting in Setting::ALL {
            let (min, max) = setting.range().into_inner();
            assert_eq!((setting.value_at(0.0), setting.value_at(1.0)), (min, max));
            for value in [
                setting.default_value(),
                setting.rounded(0.8 * min + 0.2 * max),
            ] {
                assert_eq!(
                    setting.value_at(setting.position(value)),
                    value,
                    "{setting:?}"
                );
            }
        }
    }

    #[test]
    fn the_wheel_moves_every_control_from_either_end() {
        for &setting in Setting::ALL {
            let (min, max) = setting.range().into_inner();
            for fine in [false, true] {
                assert!(setting.stepped(min, 1.0, fine) > min, "{setting:?}");
                assert!(setting.stepped(max, -1.0, fine) < max, "{setting:?}");
            }
        }
    }

    #[test]
    fn values_read_with_their_sign_and_unit() {
        assert_eq!(Setting::H1.text(3.0), "+3.0 dB");
        assert_eq!(Setting::H1.text(-60.0), "Off");
        assert_eq!(Setting::Tilt.text(-1.5), "−1.5 dB/oct");
        assert_eq!(Setting::Mix.text(50.0), "50 %");
        assert_eq!(Setting::PitchShift.text(0.02), "+0.02 st");
        assert_eq!(Setting::VibratoAdd.text(40.0), "40 ct");
    }
}
