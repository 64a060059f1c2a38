//! The sound that the model learns from: recordings, varied and degraded, and synthetic clips.

use fanwarp_dsp::training::Searched;
use fanwarp_dsp::{Mode, Settings};
use fastrand::Rng;

use super::synthetic;
use crate::clip::{Clip, Collection, Labels};
use crate::contour::{Contour, UNKNOWN};
use crate::degrade::{between, log_between};

/// A collection of recordings is varied until it lasts this long, so that none outweighs another.
const WHOLE_COLLECTION_S: f64 = 7500.0;
const PITCH_ONLY_COLLECTION_S: f64 = 1500.0;
const SYNTHETIC_CLIPS: usize = 2500;
/// The lowest signal-to-noise ratio, and how much higher it is for a timbre with weak harmonics.
const NOISIEST_DB: f32 = -2.0;
const FRAGILE_MARGIN_DB: f32 = 24.0;

/// A clip after the search, which is most of the work and does not depend on the model.
pub(super) struct Take {
    pub(super) searched: Searched,
    pub(super) mode: Mode,
    pub(super) contour: Contour,
    pub(super) labels: Labels,
    /// Whether hum or other music, which is not labelled, can be heard in its pauses.
    pub(super) has_rival: bool,
    /// Its source.
    pub(super) name: String,
}

impl Take {
    fn new(rng: &mut Rng, clip: Clip, labels: Labels, has_rival: bool) -> Self {
        let mode = match rng.u8(..20) {
            0..=4 => Mode::Live,
            5..=8 => Mode::Fine,
            _ => Mode::Balanced,
        };
        let settings = Settings::default().with_mode(mode);
        Self {
            searched: Searched::new(&clip.samples, clip.sample_rate_hz, &settings),
            mode,
            contour: clip.labels,
            labels,
            has_rival,
            name: clip.name,
        }
    }
}

pub(super) fn make(rng: &mut Rng, collections: &[Collection]) -> Vec<Take> {
    let sampled = (collections.iter()).filter(|collection| collection.labels == Labels::Nominal);
    let players: Vec<&Clip> = sampled.flat_map(|collection| &collection.clips).collect();
    let mut takes = Vec::new();
    for collection in collections {
        let mut left_s = match collection.labels {
            Labels::Whole => WHOLE_COLLECTION_S,
            Labels::PitchOnly => PITCH_ONLY_COLLECTION_S,
            Labels::Nominal => collection.clips.iter().map(Clip::seconds).sum(),
        };
        for clip in collection.clips.iter().cycle() {
            left_s -= clip.seconds().max(1.0);
            if left_s < 0.0 {
                break;
            }
            let mut clip = clip.clone();
            clip.speed_up(if rng.u8(..4) == 0 {
                log_between(rng, 0.65, 1.7)
            } else {
                log_between(rng, 0.88, 1.14)
            });
            takes.push(degraded_take(rng, clip, collection.labels, &players));
        }
    }
    for _ in 0..SYNTHETIC_CLIPS {
        let (mut clip, timbre) = synthetic::clip(rng);
        takes.push(if timbre.is_fragile() {
            // To bury its weak harmonics would teach the model to guess the octave below in noise.
            add_noise(rng, &mut clip, NOISIEST_DB + FRAGILE_MARGIN_DB);
            Take::new(rng, clip, Labels::Nominal, false)
        } else {
            degraded_take(rng, clip, Labels::Nominal, &players)
        });
    }
    takes
}

fn degraded_take(rng: &mut Rng, mut clip: Clip, labels: Labels, players: &[&Clip]) -> Take {
    colour(rng, &mut clip, labels);
    let has_rival = add_background(rng, &mut clip, labels, players);
    add_noise(rng, &mut clip, NOISIEST_DB);
    Take::new(rng, clip, labels, has_rival)
}

/// What the throat, the microphone and the room do.
fn colour(rng: &mut Rng, clip: &mut Clip, labels: Labels) {
    if labels != Labels::Nominal && rng.u8(..4) == 0 {
        clip.roughen(rng);
    }
    if rng.u8(..8) == 0 {
        clip.cut_bass(between(rng, 80.0, 400.0));
    }
    let is_nominal = labels == Labels::Nominal;
    if rng.u8(..if is_nominal { 4 } else { 12 }) == 0 {
        let (decay_s, direct_db) = (between(rng, 0.3, 1.2), between(rng, 0.0, 15.0));
        clip.add_room(rng, decay_s, direct_db);
        // An instrument's echo is as good a note as its decay.
        let rests = (clip.labels.0.iter_mut()).filter(|row| is_nominal && row.1 == 0.0);
        rests.for_each(|row| row.1 = UNKNOWN);
    }
}

/// Returns whether what was added would pass for a note by itself.
fn add_background(rng: &mut Rng, clip: &mut Clip, labels: Labels, players: &[&Clip]) -> bool {
    let snr_db = between(rng, 22.0, 45.0);
    match rng.u8(..20) {
        0..=2 => {
            let snr_db = log_between(rng, 12.0, 45.0);
            clip.add_hum(rng, snr_db);
            true
        }
        3..=5 => {
            clip.add_whine(rng, snr_db);
            false
        }
        6..=10 if labels == Labels::Whole && !players.is_empty() => {
            clip.add_spill(rng, players, snr_db);
            true
        }
        _ => false,
    }
}

fn add_noise(rng: &mut Rng, clip: &mut Clip, noisiest_db: f32) {
    let (slope, snr_db) = (
        between(rng, 0.0, 2.0),
        noisiest_db + between(rng, 0.0, 20.0),
    );
    match rng.u8(..20) {
        0..=7 => clip.add_noise(rng, slope, snr_db),
        8..=9 => clip.add_noise(rng, slope, snr_db + 20.0),
        10..=12 => clip.add_noise(rng, slope, 2.0 * snr_db + 40.0),
        _ => {}
    }
}
