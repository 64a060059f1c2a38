//! Songs whose voice and band were recorded apart, and how well the voice is followed in their mix.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use fanwarp_audio_files::Reader;
use fanwarp_dsp::Settings;

use crate::accuracy::{self, Extras};
use crate::clip::{Clip, Collection, Labels, stem};
use crate::contour::Contour;
use crate::corpus::entries;

/// How far under the voice the band is scored.
const BAND_DB: [f32; 4] = [f32::INFINITY, 12.0, 6.0, 0.0];

pub(crate) struct Song {
    pub(crate) voice: Clip,
    /// At the voice's sample rate.
    pub(crate) band: Vec<f32>,
}

/// Reads each recording that has a `NAME.f0.csv`. The band is on the left, and the voice on the right.
pub(crate) fn read(folder: &Path) -> Result<Vec<Song>> {
    let is_song = |path: &Path| path.with_extension("f0.csv").exists();
    let songs = entries(folder)?.into_iter().filter(|path| is_song(path));
    let songs = songs.map(|path| read_song(&path).with_context(|| path.display().to_string()));
    let songs: Vec<Song> = songs.collect::<Result<_>>()?;
    ensure!(!songs.is_empty(), "{}: no labelled songs", folder.display());
    Ok(songs)
}

fn read_song(path: &Path) -> Result<Song> {
    let mut reader = Reader::open(path)?;
    let channels = <[_; 2]>::try_from(reader.read_up_to(usize::MAX)?);
    let [band, samples] = channels.ok().context("not in stereo")?;
    let voice = Clip {
        name: stem(path),
        samples,
        sample_rate_hz: reader.spec().sample_rate_hz,
        labels: Contour::read(&path.with_extension("f0.csv"))?,
    };
    Ok(Song { voice, band })
}

/// Prints a row for each level of the band, and how often the band alone gets a pitch.
pub(crate) fn report(
    songs: &[Song],
    settings: &Settings,
    weights: Option<&[u8]>,
    extras: &Extras,
) -> Result<()> {
    let mixes = BAND_DB.map(|db| {
        let mix = |song: &Song| {
            let mut clip = song.voice.clone();
            clip.mix_in(&song.band, db);
            clip
        };
        Collection {
            name: format!("band {db} dB under"),
            clips: songs.iter().map(mix).collect(),
            labels: Labels::Whole,
        }
    });
    accuracy::report(&mixes, settings, &|_| weights, extras)?;
    let (mut pitched, mut all) = (0, 0);
    for song in songs {
        let band = Clip {
            samples: song.band.clone(),
            ..song.voice.clone()
        };
        let (frames, _) = accuracy::track(&band, settings, weights)?;
        pitched += frames.iter().filter(|frame| frame.f0_hz > 0.0).count();
        all += frames.len();
    }
    let percent = 100.0 * pitched as f64 / all as f64;
    println!("\nThe band alone has a pitch in {percent:.1} % of frames");
    Ok(())
}
