//! What a project remembers of the editor.

use fanwarp_dsp::settings::{Kind, Scale as Spread};
use fanwarp_pictures::spectrogram::{Axis, Scale, Shading};
use serde::{Deserialize, Serialize};

use super::model::{AUDIO_KEPT_S, Quantity, Transform, ViewNumber};
use crate::feed::Signal;

/// Sizes are in points, which are pixels at 100 %.
pub(super) const MIN_SIZE: [f32; 2] = [900.0, 560.0];
pub(super) const MAX_SIZE: [f32; 2] = [3840.0, 2400.0];
const DEFAULT_SIZE: [f32; 2] = [1180.0, 740.0];

const SPAN: ViewNumber = ViewNumber {
    name: "Time span",
    help: "How much of the past is in view.",
    kind: number(2.0, AUDIO_KEPT_S as f32, "s", Spread::Logarithmic),
    default_value: 6.0,
};
/// A phrase or two, which pass slowly enough to be read.
const NOTES_SPAN: ViewNumber = ViewNumber {
    default_value: 8.0,
    ..SPAN
};
pub(super) const TILT: ViewNumber = ViewNumber {
    name: "Display tilt",
    help: "Brightens the high frequencies in the picture. The sound stays as it is.",
    kind: number(0.0, 9.0, "dB/oct", Spread::Linear),
    default_value: 3.0,
};
pub(super) const BRIGHTNESS: ViewNumber = ViewNumber {
    name: "Brightness",
    help: "Brightens the picture of a quiet take. The sound stays as it is.",
    kind: number(-30.0, 30.0, "dB", Spread::Linear),
    default_value: 0.0,
};

const fn number(min: f32, max: f32, unit: &'static str, scale: Spread) -> Kind {
    Kind::Number {
        min,
        max,
        unit,
        scale,
    }
}

/// The editor's size and view. Fields that a stored state lacks take their defaults.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct EditorState {
    /// The window's width and height, in points.
    pub size: [f32; 2],
    pub(super) view: View,
    pub(super) page: Page,
    /// Whether the page has given its room to the picture.
    pub(super) is_folded: bool,
    /// The name of the preset that was last loaded or saved.
    pub(super) preset: String,
}

impl Default for EditorState {
    fn default() -> Self {
        Self {
            size: DEFAULT_SIZE,
            view: View::default(),
            page: Page::Tone,
            is_folded: false,
            preset: String::new(),
        }
    }
}

impl EditorState {
    /// Reads what a project stored. Any other text gives a usable state too.
    pub fn from_json(json: &str) -> Self {
        let mut state: Self = serde_json::from_str(json).unwrap_or_default();
        state.resize(state.size);
        let view = &mut state.view;
        view.span_s = SPAN.clamp(view.span_s);
        view.notes_span_s = NOTES_SPAN.clamp(view.notes_span_s);
        view.tilt_db_per_octave = TILT.clamp(view.tilt_db_per_octave);
        view.brightness_db = BRIGHTNESS.clamp(view.brightness_db);
        state
    }

    pub(super) fn resize(&mut self, size: [f32; 2]) {
        self.size = [0, 1].map(|side| size[side].clamp(MIN_SIZE[side], MAX_SIZE[side]));
    }

    /// The state as a project stores it.
    pub(crate) fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

/// Which controls are below the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Page {
    Tone,
    Pitch,
}

/// Which of the two views fills the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Picture {
    Spectrum,
    Notes,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Signal", rename_all = "snake_case")]
enum StoredSignal {
    Input,
    Output,
}

/// How much is exported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Stretch {
    InView,
    All,
}

/// Which spectrograms are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Shown {
    Harmonic,
    Fourier,
    Both,
}

impl Shown {
    pub(super) fn transforms(self) -> &'static [Transform] {
        match self {
            Self::Harmonic => &[Transform::Harmonic],
            Self::Fourier => &[Transform::Fourier],
            Self::Both => &[Transform::Harmonic, Transform::Fourier],
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Scale", rename_all = "snake_case")]
enum StoredScale {
    Notes,
    Hz,
    Harmonics,
}

/// What the picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct View {
    pub(super) picture: Picture,
    /// What the spectrograms are of.
    #[serde(with = "StoredSignal")]
    pub(super) signal: Signal,
    pub(super) shown: Shown,
    #[serde(with = "StoredScale")]
    pub(super) scale: Scale,
    pub(super) span_s: f32,
    pub(super) notes_span_s: f32,
    pub(super) tilt_db_per_octave: f32,
    pub(super) brightness_db: f32,
    pub(super) exported: Stretch,
    zooms: Zooms,
}

/// The bottom and top of each scale that the user has zoomed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Zooms {
    notes: Option<[f32; 2]>,
    hz: Option<[f32; 2]>,
    harmonics: Option<[f32; 2]>,
}

impl Default for View {
    fn default() -> Self {
        Self {
            picture: Picture::Spectrum,
            signal: Signal::Input,
            shown: Shown::Harmonic,
            scale: Scale::Hz,
            span_s: SPAN.default_value,
            notes_span_s: NOTES_SPAN.default_value,
            tilt_db_per_octave: TILT.default_value,
            brightness_db: BRIGHTNESS.default_value,
            exported: Stretch::InView,
            zooms: Zooms::default(),
        }
    }
}

impl View {
    pub(super) fn axis(mut self) -> Axis {
        match *self.zoom() {
            Some([low, high]) => Axis::between(self.scale, low, high),
            None => Axis::new(self.scale),
        }
    }

    pub(super) fn set_axis(&mut self, axis: Axis) {
        *self.zoom() = Some([axis.value_at(0.0), axis.value_at(1.0)]);
    }

    /// The time span of the view that is shown, and its control.
    pub(super) fn span(&mut self) -> (ViewNumber, &mut f32) {
        match self.picture {
            Picture::Spectrum => (SPAN, &mut self.span_s),
            Picture::Notes => (NOTES_SPAN, &mut self.notes_span_s),
        }
    }

    pub(super) fn reset_zoom(&mut self) {
        if self.picture == Picture::Spectrum {
            *self.zoom() = None;
        }
        let (number, span_s) = self.span();
        *span_s = number.default_value;
    }

    pub(super) fn shading(self) -> Shading {
        Shading {
            tilt_db_per_octave: self.tilt_db_per_octave,
            top_db: Shading::default().top_db - self.brightness_db,
        }
    }

    fn zoom(&mut self) -> &mut Option<[f32; 2]> {
        match self.scale {
            Scale::Notes => &mut self.zooms.notes,
            Scale::Hz => &mut self.zooms.hz,
            Scale::Harmonics => &mut self.zooms.harmonics,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_and_view_survive_being_stored() {
        let mut state = EditorState {
            size: [1000.0, 600.0],
            ..EditorState::default()
        };
        (state.page, state.is_folded) = (Page::Pitch, true);
        (state.view.picture, state.view.signal) = (Picture::Notes, Signal::Output);
        state.view.shown = Shown::Both;
        state.view.scale = Scale::Harmonics;
        state
            .view
            .set_axis(Axis::between(Scale::Harmonics, 2.0, 9.0));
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
        assert_eq!(state.view.axis(), Axis::between(Scale::Hz, 500.0, 3000.0));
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
