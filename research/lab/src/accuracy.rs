//! How well and how fast the tracker follows labelled recordings.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use cpu_time::ThreadTime;
use fanwarp_dsp::training::{self, Tracked};
use fanwarp_dsp::{Engine, Settings};
use fastrand::Rng;

use crate::clip::{Clip, Collection, Labels};
use crate::contour::{Contour, UNKNOWN, cents};
use crate::corpus::Corpus;
use crate::peers;
use crate::run::Run;
use crate::songs;
use crate::tally::ERROR_NAMES;

const NOISE_SNR_DB: f32 = 5.0;
/// How long each family of a SoundFont's instruments plays.
const FAMILY_S: f64 = 100.0;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    corpus: Corpus,
    /// Change a setting
    #[arg(long, value_name = "ID=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    extras: Extras,
    /// Of single notes and sampled instruments, score only the notes below this pitch
    #[arg(long, value_name = "HZ", default_value_t = f32::INFINITY, hide_default_value = true)]
    below: f32,
    /// Of the songs, score only this singer's
    #[arg(long, value_name = "NAME", requires = "songs")]
    singer: Vec<String>,
}

#[derive(clap::Args, Default)]
pub(crate) struct Extras {
    /// Also run Praat and SwiftF0, with a Python that has the packages of research/lab/peers.py
    #[arg(long, value_name = "PYTHON")]
    peers: Option<PathBuf>,
    /// Leave out the rows in noise
    #[arg(long)]
    clean: bool,
    /// Name this many of each folder's worst clips
    #[arg(long, value_name = "COUNT", default_value_t = 0)]
    worst: usize,
}

impl Extras {
    pub(crate) fn clean() -> Self {
        Self {
            clean: true,
            ..Self::default()
        }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let settings = Settings::default()
        .assigned(&arguments.set)
        .context("--set")?;
    let mut collections = arguments.corpus.read(FAMILY_S, &mut Rng::with_seed(3))?;
    let is_scored = |hz: f32| settings.pitch_range_hz().contains(&hz) && hz < arguments.below;
    for collection in &mut collections {
        if collection.labels == Labels::Nominal {
            keep_notes(&mut collection.clips, is_scored);
        }
    }
    collections.retain(|collection| !collection.clips.is_empty());
    if !collections.is_empty() || arguments.corpus.songs.is_none() {
        report(&collections, &settings, &|_| None, &arguments.extras)?;
    }
    if let Some(folder) = &arguments.corpus.songs {
        let (mut songs, singers) = (songs::read(folder)?, &arguments.singer);
        let is_named = |name: &str| singers.is_empty() || singers.iter().any(|other| other == name);
        songs.retain(|song| is_named(song.voice.speaker()));
        ensure!(!songs.is_empty(), "--singer: no such singer");
        songs::report(&songs, &settings, None, &arguments.extras)?;
    }
    Ok(())
}

/// Leaves only the labels of these pitches, and the clips that have any.
fn keep_notes(clips: &mut Vec<Clip>, is_kept: impl Fn(f32) -> bool) {
    clips.retain(|clip| clip.labels.0.iter().any(|row| is_kept(row.1)));
    let rows = clips.iter_mut().flat_map(|clip| &mut clip.labels.0);
    rows.filter(|row| !is_kept(row.1))
        .for_each(|row| row.1 = UNKNOWN);
}

/// Prints a row for each collection, clean and in pink noise. `weights_for` may replace the model.
pub(crate) fn report<'a>(
    collections: &[Collection],
    settings: &Settings,
    weights_for: &dyn Fn(&Clip) -> Option<&'a [u8]>,
    extras: &Extras,
) -> Result<()> {
    let (mut calibration, mut rng) = (Calibration::default(), Rng::with_seed(2));
    println!(
        "| Recordings | Tracker | Score | Load % | {} |",
        ERROR_NAMES.join(" | ")
    );
    for (collection, noisy) in collections
        .iter()
        .flat_map(|collection| [(collection, false), (collection, true)])
        .filter(|(_, noisy)| !(extras.clean && *noisy))
    {
        let mut clips = collection.clips.clone();
        if noisy {
            clips
                .iter_mut()
                .for_each(|clip| clip.add_noise(&mut rng, 1.0, NOISE_SNR_DB));
        }
        let mut own = Run {
            tracker: "Fanwarp",
            tracks: Vec::new(),
            processor_s: 0.0,
        };
        for clip in &clips {
            let (frames, processor_s) = track(clip, settings, weights_for(clip))?;
            if collection.labels == Labels::Whole {
                calibration.count(&frames, &clip.labels);
            }
            own.tracks.push(Contour(
                frames
                    .iter()
                    .map(|frame| (frame.time_s, frame.f0_hz))
                    .collect(),
            ));
            own.processor_s += processor_s;
        }
        let title = format!(
            "{}{}",
            collection.name,
            if noisy { " in noise" } else { "" }
        );
        own.print(&title, &clips, collection.labels, extras.worst);
        if let Some(python) = &extras.peers {
            for peer in peers::run(python, &clips, *settings.pitch_range_hz().start())? {
                peer.print(&title, &clips, collection.labels, 0);
            }
        }
    }
    calibration.print();
    Ok(())
}

/// The clip's frames, and the processor time that they took.
pub(crate) fn track(
    clip: &Clip,
    settings: &Settings,
    weights: Option<&[u8]>,
) -> Result<(Vec<Tracked>, f64)> {
    let mut engine = Engine::new(clip.sample_rate_hz, 1).with_context(|| clip.name.clone())?;
    engine.set_settings(settings);
    let (mut samples, mut frames) = (clip.samples.clone(), Vec::new());
    samples.resize(samples.len() + engine.track_delay_samples(), 0.0);
    let start = ThreadTime::now();
    match weights {
        Some(weights) => frames = training::track(&samples, clip.sample_rate_hz, settings, weights),
        None => engine.process_observed(&mut [&mut samples], |frame| {
            frames.push(Tracked {
                time_s: frame.time_s,
                f0_hz: frame.f0_hz,
                confidence: frame.confidence,
            });
        }),
    }
    Ok((frames, start.elapsed().as_secs_f64()))
}

/// For each tenth of the confidence scale: the pitched frames, their confidence, and the right ones.
#[derive(Default)]
struct Calibration([(f64, f64, f64); 10]);

impl Calibration {
    fn count(&mut self, frames: &[Tracked], labels: &Contour) {
        for frame in frames.iter().filter(|frame| frame.f0_hz > 0.0) {
            let bin = &mut self.0[((frame.confidence * 10.0 + 0.5) as usize).clamp(1, 10) - 1];
            bin.0 += 1.0;
            bin.1 += f64::from(frame.confidence);
            bin.2 += f64::from(cents(frame.f0_hz, labels.at(frame.time_s)).abs() < 50.0);
        }
    }

    fn print(&self) {
        if self.0.iter().all(|bin| bin.0 == 0.0) {
            return;
        }
        println!("\n| Confidence | Share right | Frames |");
        for (frames, confidence, right) in self.0.iter().filter(|bin| bin.0 > 0.0) {
            println!(
                "| {:.2} | {:.2} | {frames} |",
                confidence / frames,
                right / frames
            );
        }
    }
}
