//! Hours of one song, over and over. Every round must come out like the first settled one.

use anyhow::{Result, ensure};
use fanwarp_dsp::{Engine, Frame, Midi, Settings};
use fanwarp_singer::sing;

/// Every stage is at work. Only `humanize` is not, since it makes each round differ by design.
const EDIT: &str = "even_gain=-12 residual_gain=-6 tame=60 deess=9 vibrato_depth=30 correction=100 \
    pitch_shift=-3 formant_shift=1 midi_out=bend scale=major voice1=+3rd voice2=-4th voice3=unison \
    voice4=-octave humanize=0";
/// Equal channels would spare the engine some work.
const CHANNEL_GAINS: [f32; 2] = [1.0, 0.8];
/// Some stages work only once in a few frames. In every mode each has a whole
/// number of turns in this time, so they fall alike in each round.
const ROUND_S: usize = 144;
const BLOCK_SAMPLES: usize = 441;
const MAX_SAMPLE_ERROR: f32 = 1e-6;
const MAX_CLOCK_ERROR_S: f64 = 1e-9;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// How much audio to run
    #[arg(long, default_value_t = 8.0)]
    hours: f64,
    /// At 44.1 kHz the frames do not fall on whole samples
    #[arg(long, value_name = "HZ", default_value_t = 44_100)]
    sample_rate: u32,
    /// A setting on top of the run's own, such as mode=live
    #[arg(long, value_name = "ID=VALUE")]
    set: Vec<String>,
}

#[derive(Clone)]
struct Round {
    channels: [Vec<f32>; 2],
    frames: Vec<Frame>,
    midi: Vec<Midi>,
}

/// The worst differences from the first settled round.
#[derive(Default)]
struct Drift {
    sample: f32,
    clock_s: f64,
    allocations: u64,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let drift = measure(arguments)?;
    println!(
        "{} h at {} Hz: samples drifted by {:e} and the clock by {:.1e} s, with {} allocations",
        arguments.hours, arguments.sample_rate, drift.sample, drift.clock_s, drift.allocations
    );
    ensure!(drift.sample <= MAX_SAMPLE_ERROR, "the sound drifted");
    ensure!(drift.clock_s <= MAX_CLOCK_ERROR_S, "the clock drifted");
    ensure!(drift.allocations == 0, "the engine allocated");
    Ok(())
}

fn measure(arguments: &Arguments) -> Result<Drift> {
    let mut engine = Engine::new(arguments.sample_rate, 2)?;
    let more = arguments.set.iter().map(String::as_str);
    let edit = Settings::default().assigned(EDIT.split(' ').chain(more))?;
    engine.set_settings(&edit);
    let (verse, len) = (
        sing(arguments.sample_rate),
        ROUND_S * arguments.sample_rate as usize,
    );
    let mut song = verse.repeat(len / verse.len());
    song.resize(len, 0.0);
    let round_s = ROUND_S as f64;
    let rounds = (arguments.hours * 3600.0 / round_s).ceil() as u32;
    ensure!(rounds > 0, "--hours must be more than 0");

    let mut round = Round {
        channels: [song.clone(), song.clone()],
        frames: Vec::with_capacity(song.len() / 16),
        midi: Vec::with_capacity(song.len() / 16),
    };
    // The first round starts on a new engine, and so differs from later ones.
    for _ in 0..2 {
        round.play(&mut engine, &song);
    }
    let (first, mut drift) = (round.clone(), Drift::default());
    ensure!(
        first.frames.iter().any(|frame| frame.vibrato_hz > 0.0),
        "no vibrato was found to scale"
    );
    ensure!(!first.midi.is_empty(), "no MIDI was sent");
    for count in 1..=rounds {
        drift.allocations +=
            allocation_counter::measure(|| round.play(&mut engine, &song)).count_total;
        ensure!(
            round.frames.len() == first.frames.len(),
            "round {count} has another number of frames"
        );
        ensure!(round.midi == first.midi, "round {count} sent other MIDI");
        for (now, then) in round
            .channels
            .iter()
            .flatten()
            .zip(first.channels.iter().flatten())
        {
            ensure!(now.is_finite(), "round {count} has a sample of {now}");
            drift.sample = drift.sample.max((now - then).abs());
        }
        for (now, then) in round.frames.iter().zip(&first.frames) {
            let error_s = now.time_s - then.time_s - f64::from(count) * round_s;
            drift.clock_s = drift.clock_s.max(error_s.abs());
        }
    }
    Ok(drift)
}

impl Round {
    fn play(&mut self, engine: &mut Engine, song: &[f32]) {
        self.frames.clear();
        self.midi.clear();
        for (channel, gain) in self.channels.iter_mut().zip(CHANNEL_GAINS) {
            (channel.iter_mut().zip(song)).for_each(|(sample, sung)| *sample = gain * sung);
        }
        let [left, right] = self
            .channels
            .each_mut()
            .map(|channel| channel.chunks_mut(BLOCK_SAMPLES));
        for (left, right) in left.zip(right) {
            let mut observe = |frame: &Frame| self.frames.push(*frame);
            engine.process_midi(&mut [left, right], Some(&mut observe), |_, midi| {
                self.midi.push(midi)
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_in_live_mode_does_not_drift() {
        run(&Arguments {
            hours: 1.0 / 60.0,
            sample_rate: 11_025,
            set: vec!["mode=live".into()],
        })
        .unwrap();
    }
}
