//! The sound that the model learns from: recordings, varied and degraded, and synthetic clips.

use fanwarp_dsp::training::Searched;
use fanwarp_dsp::{Mode, Settings};
use fastrand::Rng;

use super::synthetic;
use crate::corpus::{Clip, Collection, Contour, Labels, UNKNOWN};
use crate::degrade::{between, log_between};

/// A collection of recordings is varied until it lasts this long, so that none outweighs another.
const WHOLE_COLLECTION_S: f64 = 5000.0;
const PITCH_ONLY_COLLECTION_S: f64 = 1500.0;
const SYNTHETIC_CLIPS: usize = 1900;

/// A clip after the search, which is most of the work and does not depend on the model.
pub(super) struct Take {
    pub(super) searched: Searched,
    pub(super) mode: Mode,
    pub(super) contour: Contour,
    pub(super) labels: Labels,
    pub(super) hums: bool,
    /// Its source.
    pub(super) name: String,
}

pub(super) fn make(rng: &mut Rng, collections: &[Collection]) -> Vec<Take> {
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
            takes.push(take(rng, clip, collection.labels));
        }
    }
    for _ in 0..SYNTHETIC_CLIPS {
        let clip = synthetic::clip(rng);
        takes.push(take(rng, clip, Labels::Nominal));
    }
    takes
}

fn take(rng: &mut Rng, mut clip: Clip, labels: Labels) -> Take {
    let mode = match rng.u8(..20) {
        0..=4 => Mode::Live,
        5..=8 => Mode::Fine,
        _ => Mode::Balanced,
    };
    let hums = rng.u8(..10) == 0;
    degrade(rng, &mut clip, labels, hums);
    let settings = Settings::default().with_mode(mode);
    Take {
        searched: Searched::new(&clip.samples, clip.sample_rate_hz, &settings),
        mode,
        contour: clip.labels,
        labels,
        hums,
        name: clip.name,
    }
}

fn degrade(rng: &mut Rng, clip: &mut Clip, labels: Labels, hums: bool) {
    let mut draw = |low, high| between(rng, low, high);
    let (corner_hz, decay_s, direct_db, hum_db, slope, snr_db) = (
        draw(80.0, 400.0),
        draw(0.3, 1.2),
        draw(0.0, 15.0),
        draw(12.0, 45.0),
        draw(0.0, 2.0),
        draw(-2.0, 18.0),
    );
    if rng.u8(..8) == 0 {
        clip.cut_bass(corner_hz);
    }
    if labels == Labels::Nominal && rng.u8(..4) == 0 {
        clip.add_room(rng, decay_s, direct_db);
        // An instrument's echo is as good a note as its decay.
        let rests = clip.labels.0.iter_mut().filter(|row| row.1 == 0.0);
        rests.for_each(|row| row.1 = UNKNOWN);
    } else if labels != Labels::Nominal && rng.u8(..12) == 0 {
        clip.add_room(rng, decay_s, direct_db);
    }
    if hums {
        clip.add_hum(rng, hum_db);
    }
    match rng.u8(..20) {
        0..=7 => clip.add_noise(rng, slope, snr_db),
        8..=9 => clip.add_noise(rng, slope, snr_db + 20.0),
        10..=12 => clip.add_noise(rng, slope, 2.0 * snr_db + 40.0),
        _ => {}
    }
}
