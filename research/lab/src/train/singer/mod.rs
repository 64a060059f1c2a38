//! Trains the model of `source=voice` on remixes of voices and bands.

mod band;
mod gradient;
mod lesson;
mod muon;
mod remix;
mod vowels;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use fanwarp_dsp::settings::Source;
use fanwarp_dsp::training::WEIGHT_STEP;
use fanwarp_dsp::training::singer::{Dense, Network};
use fanwarp_dsp::{Mode, Settings};
use fastrand::Rng;
use fearless_simd::{Level, dispatch};

use self::gradient::Gradient;
use self::lesson::Lesson;
use self::remix::Remixer;
use super::network::descend;
use crate::accuracy::Extras;
use crate::clip::Clip;
use crate::corpus::Corpus;
use crate::degrade::gaussian;
use crate::songs::{self, Song};

pub(super) const BUILT_IN: &str = "dsp/src/pitch/singer/model.bin";
/// How long each family of a SoundFont's instruments plays.
const FAMILY_S: f64 = 60.0;
/// The excerpts in one step of the descent.
const BATCH: usize = 8;
const PEAK_STEP: f32 = 3e-3;
const REPORT_STEPS: u32 = 1000;

#[derive(clap::Args)]
pub(super) struct Options {
    /// Train without this singer's voice and songs, and score those
    #[arg(long, value_name = "SINGER", requires = "songs")]
    leave_out: Vec<String>,
    /// How much sound is remixed
    #[arg(long, default_value_t = 9.0, requires = "songs")]
    hours: f64,
    /// How many steps the descent takes
    #[arg(long, default_value_t = 20_000, requires = "songs")]
    steps: u32,
}

/// Writes the weights to `output` as they improve, and prints their score on the singers left out.
pub(super) fn train(
    corpus: &Corpus,
    folder: &Path,
    options: &Options,
    output: &Path,
) -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let is_left_out = |clip: &Clip| options.leave_out.iter().any(|name| name == clip.speaker());
    let (unheard, heard): (Vec<Song>, Vec<Song>) =
        (songs::read(folder)?.into_iter()).partition(|song| is_left_out(&song.voice));
    ensure!(!heard.is_empty(), "every singer is left out");
    let mut collections = corpus.read(FAMILY_S, &mut rng)?;
    for collection in &mut collections {
        collection.clips.retain(|clip| !is_left_out(clip));
    }
    let mut remixer = Remixer::new(heard, collections, corpus.soundfonts())?;
    let (mut lessons, mut left_s) = (Vec::new(), 3600.0 * options.hours);
    while left_s > 0.0 {
        let clip = remixer.next(&mut rng);
        left_s -= clip.seconds();
        lessons.push(Lesson::new(&mut rng, &clip));
    }
    lesson::print_offered(&lessons);
    descend_on(&mut rng, &lessons, options.steps, output)?;
    let weights = std::fs::read(output)?;
    if !unheard.is_empty() {
        for mode in [Mode::Balanced, Mode::Live] {
            println!("\n{mode:?} mode\n");
            let settings = Settings::default()
                .with_mode(mode)
                .with_source(Source::Voice);
            songs::report(&unheard, &settings, Some(&weights), &Extras::clean())?;
        }
    }
    Ok(())
}

fn random_network(rng: &mut Rng) -> Network {
    let mut network = Network::default();
    for weight in network.weights().into_iter().flatten() {
        *weight = 0.07 * gaussian(rng);
    }
    network
}

fn vectors(network: &mut Network) -> [&mut [f32]; 3] {
    [
        network.gates.bias.values_mut(),
        network.hidden.bias.values_mut(),
        network.output.values_mut(),
    ]
}

/// Takes a layer's weights, slopes and momenta.
fn descend_layer<const OUTPUTS: usize>(mut all: [&mut Dense<OUTPUTS>; 3], size: f32) {
    muon::descend(all.each_mut().map(|layer| &mut *layer.own), size);
    muon::descend(all.each_mut().map(|layer| &mut *layer.linked), size);
    muon::descend(all.each_mut().map(|layer| &mut *layer.pooled), size);
}

/// Minimises the cross-entropy with Muon, and with AdamW for the weights that are vectors.
fn descend_on(rng: &mut Rng, lessons: &[Lesson], steps: u32, output: &Path) -> Result<()> {
    let (mut network, mut gradient) = (random_network(rng), Gradient::default());
    let mut momenta = Network::default();
    let mut moments = vectors(&mut network).map(|part| vec![[0.0, 1e3]; part.len()]);
    let (mut loss, mut frames) = (0.0, 0);
    for step in 1..=steps {
        gradient.prepare(&network);
        for _ in 0..BATCH {
            let lesson = &lessons[rng.usize(..lessons.len())];
            let excerpt = lesson.excerpt(rng);
            loss += gradient.add(&network, excerpt, lesson.lag_frames);
            frames += excerpt.len();
        }
        let done = step as f32 / steps as f32;
        let size = PEAK_STEP * (50.0 * done).min(1.0 - done);
        let slopes = &mut gradient.slopes;
        let mut all = [&mut network, slopes, &mut momenta];
        muon::descend(all.each_mut().map(|net| &mut *net.encoder), size);
        descend_layer(all.each_mut().map(|net| &mut net.gates), size);
        descend_layer(all.each_mut().map(|net| &mut net.hidden), size);
        let parts = vectors(&mut network).into_iter().zip(vectors(slopes));
        for ((weights, slopes), moments) in parts.zip(&mut moments) {
            dispatch!(Level::new(), simd => descend(simd, weights, slopes, moments, size));
        }
        if step % REPORT_STEPS == 0 || step == steps {
            eprintln!("step {step}: loss {:.4}", loss / frames as f32);
            (loss, frames) = (0.0, 0);
            std::fs::write(output, bytes(&mut network))
                .with_context(|| output.display().to_string())?;
        }
    }
    Ok(())
}

fn bytes(network: &mut Network) -> Vec<u8> {
    (network.weights().into_iter().flatten())
        .flat_map(|weight| ((*weight / WEIGHT_STEP).round() as i16).to_le_bytes())
        .collect()
}
