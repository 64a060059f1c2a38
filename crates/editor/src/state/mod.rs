//! The editor's state that is saved with a project.

mod page;
mod view;

pub(super) use page::{Locks, Page};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value, json};
pub(super) use view::{BRIGHTNESS, Picture, SONG_SPAN_S, Shown, Stretch, TILT, View};

/// The smallest window. Sizes are in points, which are pixels at 100 %.
pub const MIN_SIZE: [f32; 2] = [900.0, 560.0];
/// The largest window.
pub const MAX_SIZE: [f32; 2] = [3840.0, 2400.0];
const DEFAULT_SIZE: [f32; 2] = [1180.0, 740.0];

/// The editor's size and view. Fields that a stored state lacks take their defaults.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct EditorState {
    /// The window's width and height, in points.
    pub size: [f32; 2],
    #[serde(deserialize_with = "skip_unknown_fields")]
    pub(super) view: View,
    pub(super) page: Page,
    /// Whether the page of controls is collapsed to its tabs.
    pub(super) is_folded: bool,
    /// The name of the preset that was last loaded or saved.
    pub(super) preset: String,
    pub(super) locks: Locks,
}

impl Default for EditorState {
    fn default() -> Self {
        Self {
            size: DEFAULT_SIZE,
            view: View::default(),
            page: Page::Tone,
            is_folded: false,
            preset: String::new(),
            locks: Locks::default(),
        }
    }
}

impl EditorState {
    /// How the standalone program first opens: on the notes, with the controls folded away.
    pub fn for_singing() -> Self {
        let mut state = Self::default();
        (state.view.picture, state.is_folded) = (Picture::Notes, true);
        state
    }

    /// Reads what a project stored. Any other text gives a usable state too.
    pub fn from_json(json: &str) -> Self {
        let mut state: Self =
            skip_unknown_fields(&mut serde_json::Deserializer::from_str(json)).unwrap_or_default();
        state.resize(state.size);
        state.view.clamp();
        state
    }

    /// Takes the nearest size that is allowed.
    pub fn resize(&mut self, size: [f32; 2]) {
        self.size = [0, 1].map(|side| size[side].clamp(MIN_SIZE[side], MAX_SIZE[side]));
    }

    /// The state as a project stores it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

/// Skips each field that cannot be read, such as a page of a later version, and keeps the rest.
fn skip_unknown_fields<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    stored: D,
) -> Result<T, D::Error> {
    let mut fields = Map::deserialize(stored)?;
    fields.retain(|name, value| T::deserialize(json!({ name: value })).is_ok());
    T::deserialize(Value::Object(fields)).map_err(serde::de::Error::custom)
}

#[cfg(test)]
mod tests {
    use fanwarp_pictures::spectrogram::{Axis, FrequencyScale};

    use super::*;
    use crate::feed::Signal;

    #[test]
    fn the_size_and_view_survive_being_stored() {
        let mut state = EditorState {
            size: [1000.0, 600.0],
            ..EditorState::default()
        };
        (state.page, state.is_folded) = (Page::Pitch, true);
        (state.view.picture, state.view.signal) = (Picture::Notes, Signal::Output);
        state.view.shown = Shown::Both;
        state.view.scale = FrequencyScale::Harmonics;
        state
            .view
            .set_axis(Axis::between(FrequencyScale::Harmonics, 2.0, 9.0));
        assert_eq!(EditorState::from_json(&state.to_json()), state);
    }

    #[test]
    fn the_first_stored_format_still_loads() {
        let state = EditorState::from_json(
            r#"{"size":[1000,600],"preset":"Warmer","view":{"shown":"both","scale":"hz",
                "span_s":12,"tilt_db_per_octave":6,"brightness_db":-3,"zooms":{"hz":[500,3000]}}}"#,
        );
        assert_eq!(
            (state.size, state.preset.as_str()),
            ([1000.0, 600.0], "Warmer")
        );
        assert_eq!((state.view.shown, state.view.span_s), (Shown::Both, 12.0));
        let view = state.view;
        assert_eq!((view.tilt_db_per_octave, view.brightness_db), (6.0, -3.0));
        assert_eq!(
            state.view.axis(),
            Axis::between(FrequencyScale::Hz, 500.0, 3000.0)
        );
    }

    #[test]
    fn the_axis_of_octaves_keeps_its_stored_name() {
        let json = r#"{"view":{"scale":"notes","zooms":{"notes":[100,800]}}}"#;
        let axis = Axis::between(FrequencyScale::Octaves, 100.0, 800.0);
        assert_eq!(EditorState::from_json(json).view.axis(), axis);
    }

    #[test]
    fn a_choice_of_a_later_version_costs_only_itself() {
        let state = EditorState::from_json(
            r#"{"size":[1000,600],"page":"harmony","view":{"scale":"mel","span_s":12}}"#,
        );
        assert_eq!((state.size, state.page), ([1000.0, 600.0], Page::Tone));
        let view = state.view;
        assert_eq!((view.scale, view.span_s), (FrequencyScale::Hz, 12.0));
    }

    #[test]
    fn a_damaged_state_is_brought_into_range() {
        assert_eq!(
            EditorState::from_json("{\"size\":["),
            EditorState::default()
        );
        let state = EditorState::from_json(r#"{"size":[-5,1e30],"view":{"span_s":0},"later":1}"#);
        assert_eq!((state.size, state.view.span_s), ([900.0, 2400.0], 2.0));
    }
}
