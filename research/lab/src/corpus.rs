//! Recordings with pitch labels: `NAME.wav` beside `NAME.f0.csv`, or a note named for its key.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fanwarp_audio_files::Reader;
use fastrand::Rng;

use crate::clip::{Clip, Collection, Labels, stem};
use crate::contour::Contour;
use crate::{note, sampler};

/// Where the recordings are.
#[derive(clap::Args)]
pub(crate) struct Corpus {
    /// A folder of NAME.wav with NAME.f0.csv (time_s,f0_hz; 0 for no pitch), of single notes named
    /// for their MIDI numbers, or of such folders
    #[arg(required_unless_present_any = ["soundfont", "songs"])]
    folder: Option<PathBuf>,
    /// A subfolder whose labels cannot be trusted on when there is a pitch
    #[arg(long, value_name = "NAME")]
    pitch_only: Vec<String>,
    /// A General MIDI SoundFont, whose instruments play random notes and tunes
    #[arg(long, value_name = "FILE.sf2")]
    soundfont: Vec<PathBuf>,
    /// A folder of labelled songs, with the band on the left and the voice on the right. `fit` then
    /// trains the model of source=voice
    #[arg(long, value_name = "FOLDER")]
    pub(crate) songs: Option<PathBuf>,
}

impl Corpus {
    pub(crate) fn soundfonts(&self) -> &[PathBuf] {
        &self.soundfont
    }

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
            .filter_map(|path| read_clip(&path).transpose());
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

/// The clip at `path`, if that is a recording with labels.
fn read_clip(path: &Path) -> Result<Option<(Clip, Labels)>> {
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
        Clip {
            name,
            samples,
            sample_rate_hz,
            labels,
        },
        kind,
    )))
}

pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths = listing
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
