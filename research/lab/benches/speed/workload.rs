//! A stereo signal, and what is to process it.

use std::hint::black_box;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use fanwarp_dsp::settings::Kind;
use fanwarp_dsp::{Engine, Setting, Settings};
use fanwarp_singer::Singer;

use crate::stft::{HOP, Stft};

pub(crate) const RATE_HZ: u32 = 48_000;
pub(crate) const LENGTH_S: usize = 16;
/// Neutral settings would spare the engine its filter.
const EDIT: &str = "h2=-12 residual_gain=-6 tilt=1";
/// On top of that.
pub(crate) const EVERYTHING: &str =
    "correction=100 pitch_shift=-5 formant_shift=2 vibrato_depth=50 vibrato_add=20 midi_out=bend";
pub(crate) const NEUTRAL: &str = "h2=0 residual_gain=0 tilt=0";
pub(crate) const LOW_LATENCY: &str = "mode=live low_latency=on";
pub(crate) const DYNAMICS: &str = "tame=100 deess=12";
pub(crate) const CHOIR: &str = "scale=major voice1=+3rd voice2=+5th voice3=-4th voice4=-octave";
/// Equal channels would spare the engine some work.
const RIGHT_GAIN: f32 = 0.8;

type Processor = Box<dyn FnMut(&mut [f32], &mut [f32])>;

pub(crate) struct Workload {
    input: Vec<f32>,
    right_gain: f32,
    processor: Processor,
}

impl Workload {
    /// The built-in singer through an edit, with more settings such as `mode=live`.
    pub(crate) fn engine(sample_rate_hz: u32, more: &str) -> Self {
        let words = EDIT.split(' ').chain(more.split_whitespace());
        let settings = Settings::default().assigned(words).unwrap();
        let mut engine = Engine::new(sample_rate_hz, 2).unwrap();
        engine.set_settings(&settings);
        Self {
            input: singer(sample_rate_hz),
            right_gain: RIGHT_GAIN,
            processor: Box::new(move |left, right| {
                engine.process_midi(&mut [left, right], None, |_, midi| {
                    black_box(midi);
                });
            }),
        }
    }

    pub(crate) fn stft() -> Self {
        let mut channels = [Stft::new(), Stft::new()];
        Self {
            input: singer(RATE_HZ),
            right_gain: RIGHT_GAIN,
            processor: Box::new(move |left, right| {
                channels[0].process(left);
                channels[1].process(right);
            }),
        }
    }

    /// The same, with a gain that goes by the share of the input that has passed.
    pub(crate) fn faded(mut self, gain_at: impl Fn(f64) -> f64) -> Self {
        let len = self.input.len() as f64;
        for (n, sample) in self.input.iter_mut().enumerate() {
            *sample = (f64::from(*sample) * gain_at(n as f64 / len)) as f32;
        }
        self
    }

    /// The same, as a mono take on a stereo track.
    pub(crate) fn centred(self) -> Self {
        Self {
            right_gain: 1.0,
            ..self
        }
    }

    fn channels(&self) -> [Vec<f32>; 2] {
        [1.0, self.right_gain].map(|gain| self.input.iter().map(|sample| sample * gain).collect())
    }

    /// The processor time for the whole input.
    pub(crate) fn run(&mut self) -> Duration {
        let [mut left, mut right] = self.channels();
        let start = ThreadTime::now();
        for (left, right) in left.chunks_exact_mut(HOP).zip(right.chunks_exact_mut(HOP)) {
            (self.processor)(left, right);
        }
        let time = start.elapsed();
        black_box((left, right));
        time
    }

    /// The time on the clock that each block takes.
    pub(crate) fn callbacks(&mut self, block_samples: usize) -> Vec<Duration> {
        let [mut left, mut right] = self.channels();
        let timed = |(left, right)| {
            let start = Instant::now();
            (self.processor)(left, right);
            start.elapsed()
        };
        left.chunks_exact_mut(block_samples)
            .zip(right.chunks_exact_mut(block_samples))
            .map(timed)
            .collect()
    }
}

fn singer(sample_rate_hz: u32) -> Vec<f32> {
    let mut samples = vec![0.0; LENGTH_S * sample_rate_hz as usize];
    Singer::new(sample_rate_hz, 1).fill(&mut samples);
    samples
}

pub(crate) fn ids(setting: Setting) -> impl Iterator<Item = &'static str> {
    let Kind::Choice(choices) = setting.kind() else {
        panic!("{} is not a choice", setting.id());
    };
    choices.iter().map(|choice| choice.id)
}
