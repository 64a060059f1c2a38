//! Values as people type and read them.

use super::choices::SWITCH;
use super::{Key, Kind, OFF_DB, Setting};

/// Text that is no value of its setting. The message names both, and what is accepted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{} takes {}, not {text:?}", setting.id(), setting.accepts())]
pub struct ValueError {
    setting: Setting,
    text: String,
}

impl Setting {
    /// Reads a typed value. Letter case, spaces, the unit and a decimal comma make no difference.
    pub fn parse(self, text: &str) -> Result<f32, ValueError> {
        let plain = simplify(text);
        let value = match self.kind() {
            Kind::Choice(_) if self == Self::Key => {
                Key::from_name(&plain).map(|key| f32::from(key as u8))
            }
            Kind::Choice(choices) => {
                let plain = match plain.as_str() {
                    "true" | "yes" | "1" if choices == SWITCH => "on",
                    "false" | "no" | "0" if choices == SWITCH => "off",
                    "0" if self == Self::Solo => "off",
                    other => other,
                };
                let as_id = plain.replace('-', "_");
                choices
                    .iter()
                    .position(|choice| {
                        choice.id == as_id || choice.id == plain || simplify(choice.name) == plain
                    })
                    .map(|index| index as f32)
            }
            _ if self.has_off() && matches!(self.without_unit(&plain), "off" | "-inf" | "-∞") => {
                Some(OFF_DB)
            }
            Kind::Gain | Kind::Number { .. } => self.parse_number(&plain),
            Kind::Count { .. } => self
                .parse_number(&plain)
                .filter(|count| count.fract() == 0.0),
        };
        value
            .filter(|value| self.range().contains(value))
            .ok_or_else(|| ValueError {
                setting: self,
                text: text.trim().chars().take(40).collect(),
            })
    }

    /// The value rounded for display, without its unit.
    pub fn format(self, value: f32) -> String {
        let value = self.nearest_valid(value);
        let rounded = |decimals: usize| {
            let scale = 10f32.powi(decimals as i32);
            // Adding zero turns -0 into 0.
            format!("{:.decimals$}", (value * scale).round() / scale + 0.0)
        };
        match self.kind() {
            Kind::Choice(choices) => choices[value as usize].name.to_owned(),
            _ if self.has_off() && value == OFF_DB => "-inf".to_owned(),
            // Not off, so it must not read back as off.
            _ if self.has_off() && value < OFF_DB + 0.1 => format!("{:.1}", OFF_DB + 0.1),
            Kind::Count { .. }
            | Kind::Number {
                unit: "%" | "ms" | "cents",
                ..
            } => rounded(0),
            Kind::Number { unit: "st", .. } => rounded(2),
            Kind::Gain | Kind::Number { .. } => rounded(1),
        }
    }

    /// The value for a file: [`parse`](Self::parse) gives it back exactly.
    pub fn encode(self, value: f32) -> String {
        let value = self.nearest_valid(value);
        match self.kind() {
            Kind::Choice(choices) => choices[value as usize].id.to_owned(),
            _ => (value + 0.0).to_string(),
        }
    }

    /// What [`parse`](Self::parse) accepts, in words.
    pub fn accepts(self) -> String {
        match self.kind() {
            Kind::Choice(_) if self == Self::Solo => "off, or 1 to 17".to_owned(),
            Kind::Choice(choices) => {
                let ids: Vec<_> = choices.iter().map(|choice| choice.id).collect();
                format!("one of {}", ids.join(", "))
            }
            Kind::Count { min, max } => format!("a whole number from {min} to {max}"),
            Kind::Gain | Kind::Number { .. } => {
                let (min, max) = self.range().into_inner();
                format!("{min} to {max} {}", self.unit())
            }
        }
    }

    /// Whether it is a gain whose lowest value is off.
    fn has_off(self) -> bool {
        self.unit() == "dB" && *self.range().start() == OFF_DB
    }

    fn parse_number(self, plain: &str) -> Option<f32> {
        let (digits, scale) = match plain.strip_suffix("khz") {
            Some(digits) if self.unit() == "Hz" => (digits, 1000.0),
            _ => (self.without_unit(plain), 1.0),
        };
        digits.parse::<f32>().ok().map(|value| value * scale)
    }

    fn without_unit(self, plain: &str) -> &str {
        let spellings: &[&str] = match self.unit() {
            "dB" => &["db"],
            "dB/oct" => &["db/octave", "db/oct", "dbperoctave", "db"],
            "Hz" => &["hz"],
            "/s" => &["/s", "persecond"],
            "st" => &["semitones", "semitone", "st"],
            "cents" => &["cents", "cent", "ct"],
            unit => &[unit],
        };
        spellings
            .iter()
            .find_map(|unit| plain.strip_suffix(unit))
            .unwrap_or(plain)
    }
}

fn simplify(text: &str) -> String {
    text.chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| match c {
            ',' => '.',
            '−' | '–' => '-',
            '×' => 'x',
            other => other.to_ascii_lowercase(),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_forms_mean_the_same_as_clean_ones() {
        for (setting, text, value) in [
            (Setting::H3, " -6 dB", -6.0),
            (Setting::H3, "+3", 3.0),
            (Setting::H3, "−1,5DB", -1.5),
            (Setting::H3, "-inf dB", -60.0),
            (Setting::Mix, "50%", 50.0),
            (Setting::Tilt, "2 dB/oct", 2.0),
            (Setting::F0Max, "1.5 kHz", 1500.0),
            (Setting::Mode, "LIVE", 1.0),
            (Setting::Oversampling, "4x", 2.0),
            (Setting::Solo, "17+", 17.0),
            (Setting::PitchShift, "-7 semitones", -7.0),
            (Setting::VibratoAdd, "40 ct", 40.0),
            (Setting::Key, "Bb", 10.0),
            (Setting::Key, "F♯", 6.0),
            (Setting::Key, "C flat", 11.0),
            (Setting::Scale, "Harmonic minor", 3.0),
            (Setting::Scale, "harmonic-minor", 3.0),
            (Setting::NoteE, "false", 0.0),
        ] {
            assert_eq!(setting.parse(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn a_bad_value_is_refused_with_the_range() {
        for text in ["400", "nan", "inf", "", "3 Hz"] {
            let message = Setting::H3.parse(text).unwrap_err().to_string();
            assert!(message.starts_with("h3 takes -60 to 18 dB"), "{message}");
        }
        assert!(Setting::RateCount.parse("7.5").is_err());
    }

    #[test]
    fn written_values_read_back() {
        for &setting in Setting::ALL {
            let (min, max) = setting.range().into_inner();
            for share in [0.0, 1e-4, 0.3137, 0.7692, 1.0] {
                let value = setting.nearest_valid(min + share * (max - min));
                assert_eq!(setting.parse(&setting.encode(value)), Ok(value));
                let shown = setting.format(value);
                assert_eq!(setting.format(setting.parse(&shown).unwrap()), shown);
            }
        }
    }
}
