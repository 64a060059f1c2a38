//! What the picture shows, and how.

use fanwarp_dsp::settings::{Kind, Scale};
use fanwarp_pictures::spectrogram::{Axis, FrequencyScale, Shading};
use serde::{Deserialize, Serialize};

use crate::feed::Signal;
use crate::model::{AUDIO_KEPT_S, Quantity, Transform, ViewNumber};

const SPAN: ViewNumber = ViewNumber {
    name: "Time span",
    help: "How much of the past is in view.",
    kind: number(2.0, AUDIO_KEPT_S as f32, "s", Scale::Logarithmic),
    default_value: 6.0,
};
/// A phrase or two, which pass slowly enough to be read.
const NOTES_SPAN: ViewNumber = ViewNumber {
    default_value: 8.0,
    ..SPAN
};
/// A few bars, with notes wide enough to grab and to label.
pub(crate) const SONG_SPAN_S: f64 = 10.0;
pub(crate) const TILT: ViewNumber = ViewNumber {
    name: "Display tilt",
    help: "Brightens the high frequencies in the picture. The sound stays as it is.",
    kind: number(0.0, 9.0, "dB/oct", Scale::Linear),
    default_value: 3.0,
};
pub(crate) const BRIGHTNESS: ViewNumber = ViewNumber {
    name: "Brightness",
    help: "Brightens the picture of a quiet take. The sound stays as it is.",
    kind: number(-30.0, 30.0, "dB", Scale::Linear),
    default_value: 0.0,
};

const fn number(min: f32, max: f32, unit: &'static str, scale: Scale) -> Kind {
    Kind::Number {
        min,
        max,
        unit,
        scale,
    }
}

/// Which of the two views fills the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Picture {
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
pub(crate) enum Stretch {
    InView,
    All,
}

/// Which spectrograms are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Shown {
    Harmonic,
    Fourier,
    Both,
}

impl Shown {
    pub(crate) fn transforms(self) -> &'static [Transform] {
        match self {
            Self::Harmonic => &[Transform::Harmonic],
            Self::Fourier => &[Transform::Fourier],
            Self::Both => &[Transform::Harmonic, Transform::Fourier],
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "FrequencyScale", rename_all = "snake_case")]
enum StoredScale {
    #[serde(rename = "notes")]
    Octaves,
    Hz,
    Harmonics,
}

/// What the picture shows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct View {
    pub(crate) picture: Picture,
    /// Whether the spectrograms show the input or the output.
    #[serde(with = "StoredSignal")]
    pub(crate) signal: Signal,
    pub(crate) shown: Shown,
    #[serde(with = "StoredScale")]
    pub(crate) scale: FrequencyScale,
    /// Whether a spectral slice takes the place of the pitch and its rate.
    pub(crate) has_slice: bool,
    pub(crate) span_s: f32,
    pub(crate) notes_span_s: f32,
    /// The start and the length of the part of the song that is in view.
    pub(crate) song_start_s: f64,
    pub(crate) song_span_s: f64,
    pub(crate) tilt_db_per_octave: f32,
    pub(crate) brightness_db: f32,
    pub(crate) exported: Stretch,
    zooms: Zooms,
}

/// The bottom and top of each scale that the user has zoomed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Zooms {
    #[serde(rename = "notes")]
    octaves: Option<[f32; 2]>,
    hz: Option<[f32; 2]>,
    harmonics: Option<[f32; 2]>,
}

impl Default for View {
    fn default() -> Self {
        Self {
            picture: Picture::Spectrum,
            signal: Signal::Input,
            shown: Shown::Harmonic,
            scale: FrequencyScale::Hz,
            has_slice: false,
            span_s: SPAN.default_value,
            notes_span_s: NOTES_SPAN.default_value,
            song_start_s: 0.0,
            song_span_s: SONG_SPAN_S,
            tilt_db_per_octave: TILT.default_value,
            brightness_db: BRIGHTNESS.default_value,
            exported: Stretch::InView,
            zooms: Zooms::default(),
        }
    }
}

impl View {
    /// Brings stored numbers into range.
    pub(super) fn clamp(&mut self) {
        self.span_s = SPAN.clamp(self.span_s);
        self.notes_span_s = NOTES_SPAN.clamp(self.notes_span_s);
        self.tilt_db_per_octave = TILT.clamp(self.tilt_db_per_octave);
        self.brightness_db = BRIGHTNESS.clamp(self.brightness_db);
    }

    pub(crate) fn axis(mut self) -> Axis {
        match *self.zoom() {
            Some([low, high]) => Axis::between(self.scale, low, high),
            None => Axis::new(self.scale),
        }
    }

    pub(crate) fn set_axis(&mut self, axis: Axis) {
        *self.zoom() = Some([axis.value_at(0.0), axis.value_at(1.0)]);
    }

    /// The time span of the view that is shown, and its control.
    pub(crate) fn span(&mut self) -> (ViewNumber, &mut f32) {
        match self.picture {
            Picture::Spectrum => (SPAN, &mut self.span_s),
            Picture::Notes => (NOTES_SPAN, &mut self.notes_span_s),
        }
    }

    pub(crate) fn reset_zoom(&mut self) {
        if self.picture == Picture::Spectrum {
            *self.zoom() = None;
        }
        let (number, span_s) = self.span();
        *span_s = number.default_value;
    }

    pub(crate) fn shading(self) -> Shading {
        Shading {
            tilt_db_per_octave: self.tilt_db_per_octave,
            top_db: Shading::default().top_db - self.brightness_db,
        }
    }

    fn zoom(&mut self) -> &mut Option<[f32; 2]> {
        match self.scale {
            FrequencyScale::Octaves => &mut self.zooms.octaves,
            FrequencyScale::Hz => &mut self.zooms.hz,
            FrequencyScale::Harmonics => &mut self.zooms.harmonics,
        }
    }
}
