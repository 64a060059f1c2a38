//! `id = value`, as typed in a preset or on the command line.

use std::fmt;
use std::str::FromStr;

use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::ValueError;

use crate::fold;
use crate::text::{excerpt, unquote};

/// A setting and a value within its range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Assignment {
    /// The setting.
    pub setting: Setting,
    /// Its value.
    pub value: f32,
}

/// Why text is not an [`Assignment`].
#[derive(Debug, thiserror::Error)]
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
    pub(crate) fn from_parts(id: &str, value: &str) -> Result<Self, AssignmentError> {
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
        let (id, value) = split(text)?;
        Self::from_parts(&id, &value)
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

/// The id and the value, without their spaces and quotes.
pub(crate) fn split(text: &str) -> Result<(String, String), AssignmentError> {
    let (id, value) = text
        .split_once('=')
        .ok_or_else(|| AssignmentError::Form(excerpt(text)))?;
    Ok((unquote(id), unquote(value)))
}

/// Takes the id, or the name that a host shows.
fn find_setting(typed: &str) -> Result<Setting, AssignmentError> {
    let id = excerpt(typed);
    let key = fold(&id);
    if let Some(setting) = Setting::from_id(&key) {
        return Ok(setting);
    }
    let spellings = |setting: Setting| [setting.id().to_owned(), fold(setting.name())];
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
