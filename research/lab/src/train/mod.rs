//! Trains the tracker's model on labelled recordings, sampled instruments and generated signals.

mod lessons;
mod network;
mod singer;
mod synthetic;
mod takes;
mod timbre;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result};
use fanwarp_dsp::training::Example;
use fanwarp_dsp::{Mode, Settings};
use fastrand::Rng;

use self::lessons::Question;
use self::network::Network;
use self::takes::Take;
use crate::accuracy;
use crate::clip::{Clip, Collection, Labels};
use crate::corpus::Corpus;

/// How long each family of a SoundFont's instruments plays.
const FAMILY_S: f64 = 380.0;
const EPOCHS: u8 = 18;
const BUILT_IN: &str = "dsp/src/pitch/tracker/model.bin";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    corpus: Corpus,
    /// Where the weights go [default: the built-in model.bin]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Train on each half of the speakers, and score the other half. Writes only with --output
    #[arg(long, conflicts_with = "songs")]
    cross_validate: bool,
    #[command(flatten)]
    singer: singer::Options,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    if let Some(folder) = &arguments.corpus.songs {
        let output = arguments.output.clone().unwrap_or(singer::BUILT_IN.into());
        return singer::train(&arguments.corpus, folder, &arguments.singer, &output);
    }
    let mut rng = Rng::with_seed(1);
    let mut collections = arguments.corpus.read(FAMILY_S, &mut rng)?;
    let takes = takes::make(&mut rng, &collections);
    collections.retain(|collection| collection.labels != Labels::Nominal);
    let usual = (!arguments.cross_validate).then(|| BUILT_IN.into());
    if let Some(output) = arguments.output.clone().or(usual) {
        let weights = train_model(&takes.iter().collect::<Vec<_>>());
        std::fs::write(&output, weights).with_context(|| output.display().to_string())?;
    }
    if arguments.cross_validate {
        cross_validate(&collections, &takes)?;
    }
    Ok(())
}

fn cross_validate(collections: &[Collection], takes: &[Take]) -> Result<()> {
    let halves = [0, 1].map(|half| {
        let names = collections
            .iter()
            .flat_map(|collection| half_of(collection, half));
        names.collect::<BTreeSet<_>>()
    });
    let weights_without = halves.each_ref().map(|half| {
        let others = takes
            .iter()
            .filter(|take| !half.contains(take.name.as_str()));
        train_model(&others.collect::<Vec<_>>())
    });
    let weights_for = |clip: &Clip| {
        let half = usize::from(halves[1].contains(clip.name.as_str()));
        Some(weights_without[half].as_slice())
    };
    for mode in [Mode::Balanced, Mode::Live, Mode::Fine] {
        println!("\n{mode:?} mode\n");
        let settings = Settings::default().with_mode(mode);
        accuracy::report(
            collections,
            &settings,
            &weights_for,
            &accuracy::Extras::default(),
        )?;
    }
    Ok(())
}

/// The names of the clips of every other speaker.
fn half_of(collection: &Collection, half: usize) -> impl Iterator<Item = &str> {
    let speakers: BTreeSet<&str> = collection.clips.iter().map(Clip::speaker).collect();
    let chosen: Vec<&str> = speakers.into_iter().skip(half).step_by(2).collect();
    let clips = (collection.clips.iter()).filter(move |clip| chosen.contains(&clip.speaker()));
    clips.map(|clip| clip.name.as_str())
}

fn train_model(takes: &[&Take]) -> Vec<u8> {
    let mut weights = train_network(takes, Question::Which, |take| {
        take.searched.frame_examples()
    });
    weights.extend(train_network(takes, Question::IsItRight, |take| {
        take.searched.context_examples(&weights)
    }));
    weights
}

fn train_network<const INPUTS: usize>(
    takes: &[&Take],
    question: Question,
    examples: impl Fn(&Take) -> Vec<Example<INPUTS>>,
) -> Vec<u8> {
    let lessons = lessons::collect(takes, question, examples);
    let (network, loss) = Network::train(&mut Rng::with_seed(2), lessons, EPOCHS);
    eprintln!("loss {loss:.4}");
    network.into_bytes()
}
