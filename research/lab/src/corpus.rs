//! Recordings with pitch labels: `NAME.wav` beside `NAME.f0.csv`, or a note named for its key.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fanwarp_audio_files::Reader;
use fanwarp_tracks::labels;
use fastrand::Rng;

use crate::{note, sampler};

/// The label of an instant that is neither learned from nor scored.
pub(crate) const UNKNOWN: f32 = f32::NAN;

/// A pitch over time, with 0 where there is none.
#[derive(Clone, Default)]
pub(crate) struct Contour(pub(crate) Vec<(f64, f32)>);

pub(crate) fn cents(a_hz: f32, b_hz: f32) -> f32 {
    1200.0 * (a_hz / b_hz).log2()
}

impl Contour {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let rows = labels::read(path)?.into_iter();
        Ok(Self(
            rows.map(|row| (row.time_s, row.f0_hz as f32)).collect(),
        ))
    }

    /// The line between two rows of one note, otherwise the nearer row. Rows may be 20 ms apart, in
    /// which a glide goes further than the quarter tone that the tracker allows a note.
    pub(crate) fn at(&self, time_s: f64) -> f32 {
        if self.0.len() < 2 {
            return 0.0;
        }
        let next = self
            .0
            .partition_point(|row| row.0 < time_s)
            .clamp(1, self.0.len() - 1);
        let ((start_s, before), (end_s, after)) = (self.0[next - 1], self.0[next]);
        let fraction = ((time_s - start_s) / (end_s - start_s)).clamp(0.0, 1.0) as f32;
        if cents(before, after).abs() < 200.0 {
            before + (after - before) * fraction
        } else if fraction < 0.5 {
            before
        } else {
            after
        }
    }
}

#[derive(Clone)]
pub(crate) struct Clip {
    pub(crate) name: String,
    pub(crate) samples: Vec<f32>,
    pub(crate) sample_rate_hz: u32,
    pub(crate) labels: Contour,
}

impl Clip {
    /// The clip at `path`, if that is a recording with labels.
    fn read(path: &Path) -> Result<Option<(Self, Labels)>> {
        let is = |kind: &str| {
            path.extension()
                .is_some_and(|ending| ending.eq_ignore_ascii_case(kind))
        };
        let (name, table) = (stem(path), path.with_extension("f0.csv"));
        let key = name
            .parse::<u8>()
            .ok()
            .filter(|&key| key < 128 && !table.exists());
        if !((is("wav") || is("flac")) && (table.exists() || key.is_some())) {
            return Ok(None);
        }
        let mut reader = Reader::open(path)?;
        let samples = reader.read_up_to(usize::MAX)?.swap_remove(0);
        let sample_rate_hz = reader.spec().sample_rate_hz;
        let (labels, kind) = match key {
            Some(key) => (
                note::recorded(&samples, sample_rate_hz, key),
                Labels::Nominal,
            ),
            None => (Contour::read(&table)?, Labels::Whole),
        };
        Ok(Some((
            Self {
                name,
                samples,
                sample_rate_hz,
                labels,
            },
            kind,
        )))
    }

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

/// Where the recordings are.
#[derive(clap::Args)]
pub(crate) struct Corpus {
    /// A folder of NAME.wav with NAME.f0.csv (time_s,f0_hz; 0 for no pitch), of single notes named
    /// for their MIDI numbers, or of such folders
    #[arg(required_unless_present = "soundfont")]
    folder: Option<PathBuf>,
    /// A subfolder whose labels cannot be trusted on when there is a pitch
    #[arg(long, value_name = "NAME")]
    pitch_only: Vec<String>,
    /// A General MIDI SoundFont, whose instruments play random notes and tunes
    #[arg(long, value_name = "FILE.sf2")]
    soundfont: Vec<PathBuf>,
}

impl Corpus {
    /// Each family of sampled instruments plays for `family_s`.
    pub(crate) fn read(&self, family_s: f64, rng: &mut Rng) -> Result<Vec<Collection>> {
        let recorded = self.folder.as_deref().map(read_folders).transpose()?;
        let mut collections = recorded.unwrap_or_default();
        for name in &self.pitch_only {
            let named = collections.iter_mut().find(|other| other.name == *name);
            let missing = || format!("--pitch-only {name}: no such folder of recordings");
            named.with_context(missing)?.labels = Labels::PitchOnly;
        }
        for path in &self.soundfont {
            collections.extend(sampler::play(path, family_s, rng)?);
        }
        Ok(collections)
    }
}

fn read_folders(top: &Path) -> Result<Vec<Collection>> {
    let subfolders = entries(top)?.into_iter().filter(|path| path.is_dir());
    let mut collections = Vec::new();
    for folder in std::iter::once(top.to_owned()).chain(subfolders) {
        let read = entries(&folder)?
            .into_iter()
            .filter_map(|path| Clip::read(&path).transpose());
        let (clips, kinds): (Vec<_>, Vec<_>) = read.collect::<Result<_>>()?;
        if !clips.is_empty() {
            let least_trusted = kinds.into_iter().find(|&kind| kind != Labels::Whole);
            collections.push(Collection {
                name: stem(&folder),
                clips,
                labels: least_trusted.unwrap_or(Labels::Whole),
            });
        }
    }
    ensure!(
        !collections.is_empty(),
        "{}: no NAME.wav with a NAME.f0.csv, and no note named for its MIDI number",
        top.display()
    );
    Ok(collections)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths = listing
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

pub(crate) fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contour_joins_a_note_but_not_a_rest_or_a_leap() {
        let contour = Contour(vec![(0.0, 0.0), (1.0, 100.0), (2.0, 104.0), (3.0, 208.0)]);
        assert_eq!(
            [0.4, 0.6, 1.5, 2.4, 9.0].map(|t| contour.at(t)),
            [0.0, 100.0, 102.0, 104.0, 208.0]
        );
    }
}
