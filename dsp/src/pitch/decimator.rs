//! A polyphase resampler from the host's sample rate to the 12 kHz analysis rate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::clock::{Clock, subsamples};
use crate::history::History;
use crate::simd::{LANES, Vector, padded, splat, sum_each, vectorized};
use crate::timing::{DECIMATOR_TICKS, TICKS_PER_S, samples_in};
use crate::transform::fir::windowed_sinc;

/// The middle of the transition band. Aliases from above it land above the band that is searched.
const CUTOFF_HZ: f64 = 5400.0;
/// About 60 dB of stopband attenuation. More would widen the transition band, since latency fixes
/// the length.
const KAISER_BETA: f64 = 6.0;
/// Enough for every common rate to be exact. Others err by 1/320 of a sample at most.
const MAX_PHASES: u32 = 160;
/// Input below -180 dBFS is silence, which keeps denormal numbers out of the analysis.
const SILENCE: f32 = 1e-9;

pub(super) struct Decimator {
    sample_rate_hz: u32,
    /// One filter per phase, zero-padded in front to whole vectors.
    filters: Vec<f32>,
    taps: usize,
    phases: u32,
    /// How many samples a filter reads after its tick.
    ahead: usize,
}

impl Decimator {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let ahead = samples_in(DECIMATOR_TICKS - 1, sample_rate_hz);
        let taps = padded(2 * ahead);
        let phases = (1..MAX_PHASES)
            .find(|n| (n * sample_rate_hz).is_multiple_of(TICKS_PER_S))
            .unwrap_or(MAX_PHASES);
        let cutoff = (2.0 * CUTOFF_HZ / f64::from(sample_rate_hz)).min(0.85);
        let mut filters = vec![0.0; taps * phases as usize];
        for (phase, filter) in (0..phases).zip(filters.chunks_exact_mut(taps)) {
            windowed_sinc(
                &mut filter[taps - 2 * ahead..],
                f64::from(phase) / f64::from(phases),
                cutoff,
                KAISER_BETA,
            );
        }
        Self {
            sample_rate_hz,
            filters,
            taps,
            phases,
            ahead,
        }
    }

    /// Appends `count` ticks, a multiple of `LANES`, to `output`. Returns false if the input is
    /// silent.
    pub(super) fn run(
        &self,
        input: &History,
        clock: Clock,
        output: &mut History,
        count: usize,
    ) -> bool {
        let first_tick = output.end();
        let first = clock.sample_at(first_tick);
        let last = clock.sample_at(first_tick + count as i64 - 1);
        let input = &input.since(first + 1 + self.ahead as i64 - self.taps as i64)
            [..(last - first) as usize + self.taps];
        let output = output.append(count);
        let sounding = input
            .iter()
            .fold(false, |any, sample| any | (sample.abs() > SILENCE));
        if sounding {
            let remainder = clock.time_of(first_tick) - subsamples(first);
            vectorized!(decimate(self, input, remainder as u32, output));
        } else {
            output.fill(0.0);
        }
        sounding
    }
}

/// `elapsed` is the first tick's offset from the first sample, in units of 1 / `TICKS_PER_S`
/// samples.
#[simd]
fn decimate<S: Simd>(
    simd: S,
    decimator: &Decimator,
    input: &[f32],
    mut elapsed: u32,
    output: &mut [f32],
) {
    let taps = decimator.taps;
    for out in output.as_chunks_mut::<LANES>().0 {
        sum_each(
            #[inline(always)]
            |lane| {
                let elapsed = elapsed + lane as u32 * decimator.sample_rate_hz;
                let (start, phase) = (
                    elapsed / TICKS_PER_S,
                    elapsed % TICKS_PER_S * decimator.phases / TICKS_PER_S,
                );

                let filter = decimator.filters[phase as usize * taps..][..taps]
                    .as_chunks::<LANES>()
                    .0;
                let mut sum = splat(simd, 0.0);
                for (filter, input) in filter
                    .iter()
                    .zip(input[start as usize..][..taps].as_chunks::<LANES>().0)
                {
                    sum = Vector::load_array_ref(simd, filter)
                        .mul_add(Vector::load_array_ref(simd, input), sum);
                }
                sum
            },
        )
        .store_array(out);
        elapsed += LANES as u32 * decimator.sample_rate_hz;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tone_keeps_its_time_and_level_and_an_alias_is_stopped() {
        for rate in [8_000, 11_025, 44_100, 48_000, 50_001, 384_000] {
            let tone = |hz: f64, t_s: f64| (std::f64::consts::TAU * hz * t_s).sin() as f32;
            let (mut input, mut output) = (History::new(20_000), History::new(512));
            for (n, sample) in (0..).zip(input.append(samples_in(512 + DECIMATOR_TICKS, rate))) {
                let t_s = f64::from(n) / f64::from(rate);
                *sample = tone(700.0, t_s)
                    + if rate > 20_000 {
                        tone(9000.0, t_s)
                    } else {
                        0.0
                    };
            }
            assert!(Decimator::new(rate).run(&input, Clock::new(rate, 0), &mut output, 512));
            for (tick, sample) in (32..512).zip(output.since(32)) {
                assert!(
                    (sample - tone(700.0, f64::from(tick) / 12e3)).abs() < 3e-3,
                    "{rate} Hz, tick {tick}"
                );
            }
        }
    }
}
