//! Finds sibilants by the balance of two bands. The gains and the de-esser share this one decision.

use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::curves::{power_db, ramp};
use crate::history::History;
use crate::simd::LANES;
use crate::timing::{Hop, Timing, samples_in};
use crate::transform::fast_fft_len;

/// A vowel's power lies in the low band, and that of s, z and sh in the high one.
const LOW_HZ: Range<f32> = 80.0..3000.0;
pub(crate) const HIGH_HZ: Range<f32> = 4000.0..14_000.0;
/// Over this range of the high band against the low, a sound comes to count as a sibilant. Lower
/// takes in breaths and bright vowels, and higher misses a z.
const BALANCE_DB: (f32, f32) = (-7.0, 1.0);
/// The window spans two hops, and at least this many ticks.
const MIN_WINDOW_TICKS: usize = 128;
/// The time constant of the voice's level, in seconds of voice.
const VOICE_S: f32 = 0.4;

/// What the bands say of one frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sibilance {
    /// From 0 to 1. A bright note scores too, until the spectrum shows its harmonics.
    pub(crate) score: f32,
    /// The power of the high band, summed over the channels.
    pub(crate) power: f32,
    /// That power against the voice's recent level. `None` until a voice has been heard.
    pub(crate) over_voice_db: Option<f32>,
}

struct Transform {
    fft: Arc<dyn RealToComplex<f32>>,
    /// A Hann window, scaled so that the squares of the bins add up to the mean power.
    window: Vec<f32>,
    /// How far the window's end lies past the frame's centre.
    ahead: usize,
}

pub(crate) struct SibilanceDetector {
    sample_rate_hz: f32,
    transforms: [Transform; Timing::ALL.len()],
    samples: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    last: Sibilance,
    voice_power: Option<f32>,
}

impl Transform {
    fn new(planner: &mut RealFftPlanner<f32>, timing: Timing, sample_rate_hz: u32) -> Self {
        let len = samples_in(MIN_WINDOW_TICKS.max(2 * timing.hop), sample_rate_hz);
        let fft = planner.plan_fft_forward(2 * fast_fft_len(len.div_ceil(2)));
        // Hann's mean square is 3/8, and half of the bins are left out.
        let scale = (16.0 / (3.0 * len as f32 * fft.len() as f32)).sqrt();
        let hann = |n: usize| {
            (std::f32::consts::PI * (n as f32 + 0.5) / len as f32)
                .sin()
                .powi(2)
        };
        Self {
            fft,
            window: (0..len).map(|n| scale * hann(n)).collect(),
            ahead: samples_in(timing.lookahead.min(2 * timing.hop), sample_rate_hz),
        }
    }
}

impl SibilanceDetector {
    pub(crate) fn new(sample_rate_hz: u32) -> Self {
        let mut planner = RealFftPlanner::new();
        let transforms =
            Timing::ALL.map(|timing| Transform::new(&mut planner, timing, sample_rate_hz));
        let ffts = || transforms.iter().map(|transform| &transform.fft);
        let len = ffts().map(|fft| fft.len()).fold(0, usize::max);
        let scratch = ffts().map(|fft| fft.get_scratch_len()).fold(0, usize::max);
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            transforms,
            samples: vec![0.0; len],
            bins: vec![Complex32::ZERO; len / 2 + 1],
            scratch: vec![Complex32::ZERO; scratch],
            last: Sibilance::default(),
            voice_power: None,
        }
    }

    pub(crate) fn reset(&mut self) {
        (self.last, self.voice_power) = (Sibilance::default(), None);
    }

    /// Looks up to a hop ahead, so that a sibilant is caught from its first millisecond. `is_voice`
    /// says that the frame has a clear pitch.
    pub(crate) fn detect(
        &mut self,
        inputs: &[History],
        hop: Hop,
        timing: Timing,
        is_voice: bool,
    ) -> Sibilance {
        let [low, high] = self.band_powers(inputs, hop, timing);
        if is_voice && low > high {
            let share = hop.before as f32 / (VOICE_S * self.sample_rate_hz);
            self.voice_power = Some(
                self.voice_power
                    .map_or(low, |old| old + share * (low - old)),
            );
        }
        let ahead = Sibilance {
            score: ramp(power_db(high) - power_db(low), BALANCE_DB) * f32::from(high > 0.0),
            power: high,
            over_voice_db: self
                .voice_power
                .map(|voice| power_db(high) - power_db(voice)),
        };
        // The last frame's window is centred on this frame.
        let now = std::mem::replace(&mut self.last, ahead);
        if ahead.score * ahead.power > now.score * now.power {
            ahead
        } else {
            now
        }
    }

    fn band_powers(&mut self, inputs: &[History], hop: Hop, timing: Timing) -> [f32; 2] {
        let Transform { fft, window, ahead } = &self.transforms[timing.index];
        let (samples, bins) = (
            &mut self.samples[..fft.len()],
            &mut self.bins[..fft.complex_len()],
        );
        let bin_at = |hz: f32| {
            ((hz * fft.len() as f32 / self.sample_rate_hz).ceil() as usize).min(fft.complex_len())
        };
        let mut powers = [0.0; 2];
        for input in inputs {
            let input =
                &input.since(hop.centre + *ahead as i64 - window.len() as i64)[..window.len()];
            let offset = sum_of(input, |&sample| sample) / window.len() as f32;
            for ((sample, input), weight) in samples.iter_mut().zip(input).zip(window) {
                // Inaudible values are dropped, since their squares would be denormal.
                let input = input - offset;
                *sample = if input.abs() > 1e-9 { input } else { 0.0 } * weight;
            }
            samples[window.len()..].fill(0.0);
            let done = fft.process_with_scratch(samples, bins, &mut self.scratch);
            debug_assert!(done.is_ok());
            for (power, band) in powers.iter_mut().zip([LOW_HZ, HIGH_HZ]) {
                *power += sum_of(
                    &bins[bin_at(band.start)..bin_at(band.end)],
                    Complex32::norm_sqr,
                );
            }
        }
        powers
    }
}

/// Keeps a sum for each lane, which lets the compiler vectorise it.
fn sum_of<T>(items: &[T], value: impl Fn(&T) -> f32) -> f32 {
    let (chunks, rest) = items.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for chunk in chunks {
        (sums.iter_mut().zip(chunk)).for_each(|(sum, item)| *sum += value(item));
    }
    sums.into_iter().chain(rest.iter().map(value)).sum()
}
