//! Trains the tracker's model on labelled recordings and generated signals.

mod network;
mod synthetic;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use fanwarp_dsp::training::{Example, Searched};
use fanwarp_dsp::{Mode, Setting, Settings};
use fastrand::Rng;

use self::network::{Lesson, Network};
use crate::accuracy;
use crate::corpus::{Clip, Collection, Contour, Corpus, cents};
use crate::degrade::{between, log_between};

/// Each collection is varied until it lasts this long, so that none outweighs another.
const COLLECTION_S: f64 = 4500.0;
const PITCH_ONLY_COLLECTION_S: f64 = 1500.0;
const SYNTHETIC_CLIPS: usize = 1500;
const EPOCHS: usize = 12;
/// The first network learns which candidate is the voice, and the second whether it is right.
const VOICE_CENTS: f32 = 80.0;
const RIGHT_CENTS: f32 = 52.0;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    corpus: Corpus,
    /// Where the weights go
    #[arg(
        short,
        long,
        default_value = "dsp/src/pitch/tracker/model.bin",
        conflicts_with = "cross_validate"
    )]
    output: PathBuf,
    /// Write nothing: train on each half of the speakers, and score the other half
    #[arg(long)]
    cross_validate: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let collections = arguments.corpus.read()?;
    if !arguments.cross_validate {
        return std::fs::write(&arguments.output, train_model(&collections))
            .with_context(|| arguments.output.display().to_string());
    }
    let halves = [0, 1].map(|half| {
        collections
            .iter()
            .map(|collection| half_of(collection, half))
            .collect::<Vec<_>>()
    });
    let weights = halves.each_ref().map(|half| train_model(half));
    let weights_for = |clip: &Clip| {
        let in_first = halves[0]
            .iter()
            .flat_map(|half| &half.clips)
            .any(|other| other.name == clip.name);
        Some(weights[usize::from(in_first)].as_slice())
    };
    accuracy::report(
        &collections,
        &Settings::default(),
        &weights_for,
        &accuracy::Extras::default(),
    )
}

/// The clips of every other speaker.
fn half_of(collection: &Collection, half: usize) -> Collection {
    let speakers: BTreeSet<&str> = collection.clips.iter().map(Clip::speaker).collect();
    let chosen: Vec<&str> = speakers.into_iter().skip(half).step_by(2).collect();
    let mut collection = collection.clone();
    collection
        .clips
        .retain(|clip| chosen.contains(&clip.speaker()));
    collection
}

struct Take {
    searched: Searched,
    labels: Contour,
    pitch_only: bool,
}

fn train_model(collections: &[Collection]) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let takes = takes(&mut rng, collections);
    let mut weights = train_network(&mut rng, &takes, VOICE_CENTS, Searched::frame_examples);
    weights.extend(train_network(&mut rng, &takes, RIGHT_CENTS, |searched| {
        searched.context_examples(&weights)
    }));
    weights
}

fn takes(rng: &mut Rng, collections: &[Collection]) -> Vec<Take> {
    let take = |clip: Clip, settings: Settings, pitch_only| Take {
        searched: Searched::new(&clip.samples, clip.sample_rate_hz, &settings),
        labels: clip.labels,
        pitch_only,
    };
    let mut takes = Vec::new();
    for collection in collections {
        let mut left_s = if collection.pitch_only {
            PITCH_ONLY_COLLECTION_S
        } else {
            COLLECTION_S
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
            degrade(rng, &mut clip);
            takes.push(take(clip, any_mode(rng, 20), collection.pitch_only));
        }
    }
    for _ in 0..SYNTHETIC_CLIPS {
        // These alone teach the highest and lowest pitches, which each mode must learn.
        let mut settings = any_mode(rng, 8);
        if rng.bool() || settings.mode() == Mode::Fine {
            settings = settings
                .with(Setting::F0Min, 30.0)
                .with(Setting::F0Max, 4200.0);
        }
        let (lowest_hz, highest_hz) = settings.pitch_range_hz().into_inner();
        let mut clip = synthetic::clip(rng, lowest_hz, highest_hz);
        degrade(rng, &mut clip);
        takes.push(take(clip, settings, false));
    }
    takes
}

/// Of so many `lots`, live mode has two and fine mode three, since live has more frames to a second.
fn any_mode(rng: &mut Rng, lots: u8) -> Settings {
    let mode = match rng.u8(..lots) {
        0..=1 => Mode::Live,
        2..=4 => Mode::Fine,
        _ => Mode::Balanced,
    };
    Settings::default().with(Setting::Mode, f32::from(mode as u8))
}

fn degrade(rng: &mut Rng, clip: &mut Clip) {
    let mut draw = |low, high| between(rng, low, high);
    let (corner_hz, decay_s, direct_db, hum_db, slope, snr_db) = (
        draw(80.0, 400.0),
        draw(0.3, 1.2),
        draw(0.0, 15.0),
        draw(10.0, 35.0),
        draw(0.0, 2.0),
        draw(-2.0, 18.0),
    );
    if rng.u8(..8) == 0 {
        clip.cut_bass(corner_hz);
    }
    if rng.u8(..12) == 0 {
        clip.add_room(rng, decay_s, direct_db);
    }
    if rng.u8(..10) == 0 {
        clip.add_hum(rng, hum_db);
    }
    match rng.u8(..10) {
        0..=4 => clip.add_noise(rng, slope, snr_db),
        5 => clip.add_noise(rng, slope, snr_db + 20.0),
        _ => {}
    }
}

fn train_network<const INPUTS: usize>(
    rng: &mut Rng,
    takes: &[Take],
    tolerance_cents: f32,
    examples: impl Fn(&Searched) -> Vec<Example<INPUTS>>,
) -> Vec<u8> {
    let mut lessons = Vec::new();
    let (mut voiced, mut offered) = (0, 0);
    for take in takes {
        for (time_s, candidates) in examples(&take.searched) {
            let true_hz = take.labels.at(time_s);
            let right = candidates
                .iter()
                .position(|candidate| cents(candidate.0, true_hz).abs() < tolerance_cents);
            voiced += usize::from(true_hz > 0.0);
            offered += usize::from(right.is_some());
            if !candidates.is_empty() && (right.is_some() || !take.pitch_only) {
                lessons.push(Lesson {
                    candidates: candidates.iter().map(|candidate| candidate.1).collect(),
                    right,
                });
            }
        }
    }
    let (network, loss) = Network::train(rng, &mut lessons, EPOCHS);
    let offered_percent = 100.0 * offered as f64 / voiced as f64;
    eprintln!(
        "{} frames, the true pitch a candidate in {offered_percent:.1} % of the voiced ones, loss {loss:.4}",
        lessons.len()
    );
    network.into_bytes()
}
