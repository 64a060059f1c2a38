//! Sound with pitch labels.

use std::path::Path;

use fanwarp_tracks::labels;

use crate::contour::Contour;

#[derive(Clone, Default)]
pub(crate) struct Clip {
    pub(crate) name: String,
    pub(crate) samples: Vec<f32>,
    pub(crate) sample_rate_hz: u32,
    pub(crate) labels: Contour,
}

impl Clip {
    pub(crate) fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.sample_rate_hz)
    }

    pub(crate) fn speaker(&self) -> &str {
        labels::speaker(&self.name)
    }
}

/// How far labels can be trusted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Labels {
    Whole,
    /// They say what the pitch is, but not when there is none.
    PitchOnly,
    /// They say what was played, which need not be just what sounds.
    Nominal,
}

/// The clips of one folder, or of one family of sampled instruments.
#[derive(Clone)]
pub(crate) struct Collection {
    pub(crate) name: String,
    pub(crate) clips: Vec<Clip>,
    pub(crate) labels: Labels,
}

/// The name that a clip or a collection takes from its file.
pub(crate) fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
