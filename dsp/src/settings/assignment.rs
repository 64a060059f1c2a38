//! `id = value`, as typed in a preset or on a command line.

use std::fmt;
use std::str::FromStr;

use super::{Setting, Settings, ValueError};

/// Longer than any id, and short enough for a message.
const EXCERPT_CHARS: usize = 40;
/// What a shell or a word processor may leave around an id or a value.
const QUOTES: [char; 7] = ['"', '\'', '“', '”', '‘', '’', '„'];

/// A setting and a value within its range. It is parsed from, and prints as, `id = value`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[doc(hidden)]
pub struct Assignment {
    /// The setting.
    pub setting: Setting,
    /// Its value.
    pub value: f32,
}

/// Why text is not a valid `id = value`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AssignmentError {
    /// There is no equals sign.
    #[error("`{0}` is not of the form id=value")]
    Form(String),
    /// No setting has this id.
    #[error("there is no setting `{id}`; the nearest is `{}`", nearest.id())]
    UnknownId {
        /// What was typed.
        id: String,
        /// The setting that was most likely meant.
        nearest: Setting,
    },
    /// The value is not one that the setting takes.
    #[error(transparent)]
    Value(#[from] ValueError),
}

impl Assignment {
    /// Takes a setting's id or the name that a host shows, and what [`Setting::parse`] takes.
    pub fn new(id: &str, value: &str) -> Result<Self, AssignmentError> {
        let setting = find_setting(id)?;
        Ok(Self {
            setting,
            value: setting.parse(value)?,
        })
    }
}

impl FromStr for Assignment {
    type Err = AssignmentError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (id, value) = text
            .split_once('=')
            .ok_or_else(|| AssignmentError::Form(excerpt(text)))?;
        let [id, value] = [id, value].map(|part| part.trim().trim_matches(QUOTES));
        Self::new(id, value)
    }
}

/// A line of TOML.
impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (id, value) = (self.setting.id(), self.setting.encode(self.value));
        match value.parse::<f32>() {
            Ok(_) => write!(f, "{id} = {value}"),
            Err(_) => write!(f, "{id} = \"{value}\""),
        }
    }
}

impl Settings {
    /// These settings after each of some assignments in turn, such as `h3=-6` and `mode=live`.
    pub fn assigned(
        mut self,
        assignments: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, AssignmentError> {
        for text in assignments {
            let Assignment { setting, value } = text.as_ref().parse()?;
            self.set(setting, value);
        }
        Ok(self)
    }
}

fn find_setting(typed: &str) -> Result<Setting, AssignmentError> {
    let as_id = |name: &str| {
        name.to_lowercase()
            .replace([' ', '-'], "_")
            .replace('♯', "#")
    };
    let id = excerpt(typed);
    let key = as_id(&id);
    if let Some(setting) = Setting::from_id(&key) {
        return Ok(setting);
    }
    let spellings = |setting: Setting| [setting.id().to_owned(), as_id(setting.name())];
    let likeness = |setting| {
        let [by_id, by_name] = spellings(setting).map(|known| strsim::jaro_winkler(&key, &known));
        by_id.max(by_name)
    };
    let nearest = Setting::ALL.iter().fold(Setting::ALL[0], |best, &setting| {
        if likeness(setting) > likeness(best) {
            setting
        } else {
            best
        }
    });
    if spellings(nearest).contains(&key) {
        return Ok(nearest);
    }
    Err(AssignmentError::UnknownId { id, nearest })
}

/// The first words of `text`, on one line.
fn excerpt(text: &str) -> String {
    let printable = text.replace(char::is_control, " ");
    let words: Vec<_> = printable.split_whitespace().collect();
    words.join(" ").chars().take(EXCERPT_CHARS).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_later_assignment_wins_and_names_and_quotes_are_taken() {
        let settings = Settings::default().assigned(["h3=1", "Harmonic 3 = '-6 dB'"]);
        assert_eq!(settings, Ok(Settings::default().with(Setting::H3, -6.0)));
    }

    #[test]
    fn a_mistyped_id_names_the_one_that_was_meant() {
        for (typed, nearest) in [
            ("h33", Setting::H3),
            ("tlit", Setting::Tilt),
            ("vibrato_dept", Setting::VibratoDepth),
            ("f0min", Setting::F0Min),
        ] {
            let id = typed.to_owned();
            let expected = AssignmentError::UnknownId { id, nearest };
            assert_eq!(Assignment::new(typed, "1"), Err(expected));
        }
    }
}
