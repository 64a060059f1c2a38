//! A gate against pre-echo and post-echo in the change.
//!
//! A fit cannot follow a hard onset, and spreads it over its window. Where the input is far quieter
//! than the harmonics that were fitted, they are an echo of what is still to come or already over.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::smoothing::smooth;
use crate::history::History;
use crate::simd::{LANES, load, padded, vectorized};
use crate::timing::{Hop, longest_hop_samples};
use crate::transform::fit::LOWEST_PITCH_HZ;

/// The gate starts to close this far under the frame's harmonics. Higher would also hold back the
/// change in a soft attack, and lower would let more of the echo through.
const THRESHOLD_DB: f32 = -21.0;
/// Its lookahead, and its attack and release time.
const ATTACK_S: f32 = 0.0007;

pub(super) struct Gate {
    sample_rate_hz: f32,
    /// The input's energy up to each vector, over all channels.
    energies: Vec<f64>,
    /// The gain at the start of each vector of the frame.
    gains: Vec<f32>,
    is_open: bool,
}

impl Gate {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let vectors = 2 * longest_hop_samples(sample_rate_hz) / LANES + 1;
        let reach_s = LOWEST_PITCH_HZ.recip() + ATTACK_S;
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            energies: vec![0.0; vectors + (reach_s * sample_rate_hz as f32) as usize / LANES + 4],
            gains: vec![1.0; vectors],
            is_open: true,
        }
    }

    pub(super) fn open(&mut self) {
        self.is_open = true;
    }

    /// Sets the gate for a frame whose harmonics have `power`, summed over the channels.
    pub(super) fn measure(&mut self, inputs: &[History], hop: Hop, f0_hz: f32, power: f32) {
        let vectors_in = |time_s: f32| (time_s * self.sample_rate_hz) as usize / LANES;
        // A whole period, so that the quiet between a low voice's pulses does not count.
        let behind = vectors_in(f0_hz.max(LOWEST_PITCH_HZ).recip()) + 1;
        let ahead = vectors_in(ATTACK_S);
        let count = padded(hop.before + hop.after) / LANES + 1;
        let start = hop.centre - (hop.before + behind * LANES) as i64;
        let energies = &mut self.energies[..count + behind + ahead];
        energies.fill(0.0);
        for input in inputs {
            vectorized!(add_energies(input.since(start), &mut energies[1..]));
        }

        let threshold = power * 10f32.powf(THRESHOLD_DB / 10.0) * ((behind + ahead) * LANES) as f32;
        let gains = &mut self.gains[..count];
        for (gain, ends) in gains
            .iter_mut()
            .zip(self.energies.windows(behind + ahead + 1))
        {
            let energy = (ends[behind + ahead] - ends[0]) as f32;
            *gain = if energy < threshold {
                (energy / threshold).sqrt()
            } else {
                1.0
            };
        }
        self.is_open = gains.iter().all(|&gain| gain == 1.0);
        if !self.is_open {
            smooth(gains, 1.0 / (1.0 + ahead as f32));
        }
    }

    /// Scales a frame that starts a hop before its centre.
    pub(super) fn apply(&self, frame: &mut [f32]) {
        if self.is_open {
            return;
        }
        for (samples, [from, to]) in frame.chunks_mut(LANES).zip(self.gains.array_windows()) {
            for (lane, sample) in samples.iter_mut().enumerate() {
                *sample *= from + (to - from) * lane as f32 / LANES as f32;
            }
        }
    }
}

/// Adds the energy of the first vector of `samples`, of the first two, and so on.
#[simd]
fn add_energies<S: Simd>(simd: S, samples: &[f32], energies: &mut [f64]) {
    let mut sum = 0.0;
    for (start, energy) in (0..).step_by(LANES).zip(energies) {
        let vector = load(simd, samples, start);
        sum += f64::from((vector * vector).reduce_sum());
        *energy += sum;
    }
}
