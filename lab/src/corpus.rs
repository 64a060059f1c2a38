//! Recordings with pitch labels: `NAME.wav` beside `NAME.f0.csv`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use fanwarp_audio_files::Reader;
use fanwarp_tracks::labels;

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
    fn read(path: &Path) -> Result<Self> {
        let mut reader = Reader::open(path)?;
        Ok(Self {
            name: stem(path),
            samples: reader.read_up_to(usize::MAX)?.swap_remove(0),
            sample_rate_hz: reader.spec().sample_rate_hz,
            labels: Contour::read(&path.with_extension("f0.csv"))?,
        })
    }

    pub(crate) fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.sample_rate_hz)
    }

    pub(crate) fn speaker(&self) -> &str {
        labels::speaker(&self.name)
    }
}

/// The clips of one folder.
#[derive(Clone)]
pub(crate) struct Collection {
    pub(crate) name: String,
    pub(crate) clips: Vec<Clip>,
    /// Whether its labels say only what the pitch is, and not when there is none.
    pub(crate) pitch_only: bool,
}

/// Where the recordings are.
#[derive(clap::Args)]
pub(crate) struct Corpus {
    /// A folder of NAME.wav with NAME.f0.csv (time_s,f0_hz; 0 for no pitch), or of such folders
    folder: PathBuf,
    /// A subfolder whose labels cannot be trusted on when there is a pitch
    #[arg(long, value_name = "NAME")]
    pitch_only: Vec<String>,
}

impl Corpus {
    pub(crate) fn read(&self) -> Result<Vec<Collection>> {
        let subfolders = entries(&self.folder)?
            .into_iter()
            .filter(|path| path.is_dir());
        let mut collections = Vec::new();
        for folder in std::iter::once(self.folder.clone()).chain(subfolders) {
            let labelled = |path: &PathBuf| {
                path.extension()
                    .is_some_and(|ending| ending.eq_ignore_ascii_case("wav"))
                    && path.with_extension("f0.csv").exists()
            };
            let clips: Vec<_> = entries(&folder)?
                .into_iter()
                .filter(labelled)
                .map(|path| Clip::read(&path))
                .collect::<Result<_>>()?;
            let name = stem(&folder);
            if !clips.is_empty() {
                collections.push(Collection {
                    pitch_only: self.pitch_only.contains(&name),
                    name,
                    clips,
                });
            }
        }
        ensure!(
            !collections.is_empty(),
            "{}: no NAME.wav with a NAME.f0.csv",
            self.folder.display()
        );
        if let Some(name) = self
            .pitch_only
            .iter()
            .find(|name| collections.iter().all(|c| c.name != **name))
        {
            bail!("--pitch-only {name}: no such folder of recordings");
        }
        Ok(collections)
    }
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths = listing
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn stem(path: &Path) -> String {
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
