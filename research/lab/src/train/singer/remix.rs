//! Voices over bands, in random pairings, keys, levels and rooms.

use std::f32::consts::TAU;
use std::path::PathBuf;

use anyhow::{Context, Result};
use fastrand::Rng;
use rustysynth::Synthesizer;

use super::{band, vowels};
use crate::clip::{Clip, Collection, Labels};
use crate::degrade::{amplitude, between, log_between, rms};
use crate::sampler;
use crate::songs::Song;

/// Short remixes give more pairings in the same time.
const REMIX_S: f64 = 4.0;

pub(super) struct Remixer {
    songs: Vec<Song>,
    /// Singing and speech without a band.
    soloists: Vec<Clip>,
    /// Single instruments, by collection.
    players: Vec<Vec<Clip>>,
    synthesizers: Vec<Synthesizer>,
}

impl Remixer {
    pub(super) fn new(
        songs: Vec<Song>,
        others: Vec<Collection>,
        fonts: &[PathBuf],
    ) -> Result<Self> {
        let (voices, mut players): (Vec<_>, Vec<_>) =
            (others.into_iter()).partition(|other| other.labels == Labels::Whole);
        players.retain(|other| !(other.name.ends_with(sampler::VOICES) || other.clips.is_empty()));
        let open = |path: &PathBuf| sampler::open(path).with_context(|| path.display().to_string());
        Ok(Self {
            songs,
            soloists: voices.into_iter().flat_map(|other| other.clips).collect(),
            players: players.into_iter().map(|other| other.clips).collect(),
            synthesizers: fonts.iter().map(open).collect::<Result<_>>()?,
        })
    }

    pub(super) fn next(&mut self, rng: &mut Rng) -> Clip {
        let (mut clip, own_band) = self.voice(rng);
        let mut band = Clip {
            samples: own_band.unwrap_or_else(|| self.band(rng, &clip)),
            sample_rate_hz: clip.sample_rate_hz,
            ..Clip::default()
        };
        colour(rng, &mut clip);
        colour(rng, &mut band);
        let band_db = match rng.u8(..20) {
            0..=1 => f32::INFINITY,
            2..=3 => between(rng, 14.0, 35.0),
            4..=5 => {
                clip.labels.0.clear();
                -100.0
            }
            6..=12 => between(rng, -4.0, 4.0),
            _ => between(rng, 2.0, 14.0),
        };
        if rms(&band.samples) > 0.0 {
            clip.mix_in(&band.samples, band_db);
        }
        if rng.u8(..if band_db > 14.0 { 2 } else { 8 }) == 0 {
            let (slope, snr_db) = (between(rng, 0.0, 2.0), between(rng, 0.0, 35.0));
            clip.add_noise(rng, slope, snr_db);
        }
        if rng.u8(..30) == 0 {
            let snr_db = between(rng, 12.0, 40.0);
            clip.add_hum(rng, snr_db);
        }
        clip.speed_up(match rng.u8(..10) {
            0 => log_between(rng, 1.2, 1.9),
            1..=2 => log_between(rng, 0.72, 1.4),
            _ => log_between(rng, 0.85, 1.18),
        });
        clip
    }

    /// A voice, and sometimes the band that it sang to.
    fn voice(&self, rng: &mut Rng) -> (Clip, Option<Vec<f32>>) {
        let (whole, band) = match (rng.u8(..100), rng.choice(&self.soloists)) {
            (0..=6, _) => return (vowels::sing(rng), None),
            (7..=29, Some(soloist)) => (soloist, None),
            _ => {
                let song = &self.songs[rng.usize(..self.songs.len())];
                (&song.voice, Some(&song.band).filter(|_| rng.u8(..4) == 0))
            }
        };
        let rate_hz = f64::from(whole.sample_rate_hz);
        let len = whole.samples.len().min((REMIX_S * rate_hz) as usize);
        let start = rng.usize(..=whole.samples.len() - len);
        let mut clip = whole.clone();
        clip.samples = whole.samples[start..][..len].to_vec();
        (clip.labels.0.iter_mut()).for_each(|row| row.0 -= start as f64 / rate_hz);
        (clip, band.map(|band| band[start..][..len].to_vec()))
    }

    /// Another song's band, a sampled one or a single player, at the voice's sample rate.
    fn band(&mut self, rng: &mut Rng, voice: &Clip) -> Vec<f32> {
        let (kind, fonts) = (rng.u8(..20), self.synthesizers.len());
        if kind < 5 && fonts > 0 {
            let played = band::accompany(&mut self.synthesizers[rng.usize(..fonts)], voice, rng);
            return resampled(&played, f64::from(sampler::RATE_HZ), 0, voice);
        }
        let transposed = |rng: &mut Rng, samples: &[f32], rate_hz: u32| {
            let rate_hz = f64::from(rate_hz) * f64::from(log_between(rng, 0.75, 1.33));
            resampled(samples, rate_hz, rng.usize(..samples.len()), voice)
        };
        let song = &self.songs[rng.usize(..self.songs.len())];
        let mut band = transposed(rng, &song.band, song.voice.sample_rate_hz);
        if let (5..=7, Some(family)) = (kind, rng.choice(&self.players)) {
            let player = &family[rng.usize(..family.len())];
            let part = transposed(rng, &player.samples, player.sample_rate_hz);
            let gain = amplitude(between(rng, -40.0, 6.0)) * rms(&part) / rms(&band).max(1e-6);
            (band.iter_mut().zip(part)).for_each(|(out, part)| *out = gain * *out + part);
        }
        band
    }
}

/// Loops `samples` from `start`, at the rate and length of `voice`, by Catmull-Rom interpolation.
fn resampled(samples: &[f32], rate_hz: f64, start: usize, voice: &Clip) -> Vec<f32> {
    let step = rate_hz / f64::from(voice.sample_rate_hz);
    let sample = |n: usize| {
        let place = n as f64 * step;
        let (first, t) = (
            (start + place as usize) % samples.len(),
            (place - (place as usize) as f64) as f32,
        );
        let [a, b, c, d] = samples[first..].first_chunk().copied().unwrap_or_default();
        b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
    };
    (0..voice.samples.len()).map(sample).collect()
}

/// What the microphone, the equaliser and the room do.
fn colour(rng: &mut Rng, clip: &mut Clip) {
    let follow = 1.0 - (-TAU * log_between(rng, 200.0, 2500.0) / clip.sample_rate_hz as f32).exp();
    let (treble, mut low) = (amplitude(between(rng, -9.0, 9.0)), 0.0);
    for sample in &mut clip.samples {
        // The small constant keeps the filter from going denormal in a rest.
        low += follow * (*sample + 1e-20 - low);
        *sample = low + treble * (*sample - low);
    }
    if rng.u8(..10) == 0 {
        clip.cut_bass(between(rng, 50.0, 250.0));
    }
    if rng.u8(..6) == 0 && rms(&clip.samples) > 1e-9 {
        let (decay_s, direct_db) = (between(rng, 0.3, 1.5), between(rng, 3.0, 18.0));
        clip.add_room(rng, decay_s, direct_db);
    }
}
