//! A direct-form FIR filter that crossfades from one response to the next.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::minimum_phase::max_taps;
use crate::history::History;
use crate::render::crossfade::{Run, add_scaled, scale};
use crate::render::filter::Filtered;
use crate::simd::{LANES, flush, load, padded, splat, store, vectorized};
use crate::timing::{BLOCK_TICKS, samples_in};

pub(in crate::render) struct Fir {
    /// The response that fades out, which is empty once it has, and the one that fades in.
    last: Vec<f32>,
    next: Vec<f32>,
    /// The input that the taps reach, without denormal numbers.
    input: Vec<f32>,
    blocks: [Vec<f32>; 2],
}

impl Fir {
    pub(in crate::render) fn new(sample_rate_hz: u32) -> Self {
        let (taps, block) = (
            max_taps(sample_rate_hz),
            padded(samples_in(BLOCK_TICKS, sample_rate_hz)),
        );
        Self {
            last: Vec::with_capacity(taps),
            next: Vec::with_capacity(taps),
            input: vec![0.0; padded(taps + block)],
            blocks: [(); 2].map(|()| vec![0.0; block]),
        }
    }

    /// Becomes a plain gain.
    pub(in crate::render) fn restart(&mut self, gain: f32) {
        self.next_taps().push(gain);
        self.last.clear();
    }

    /// Starts a crossfade. Returns the empty response that it leads to, for the caller to fill.
    pub(super) fn next_taps(&mut self) -> &mut Vec<f32> {
        std::mem::swap(&mut self.last, &mut self.next);
        self.next.clear();
        &mut self.next
    }

    /// Appends a block of each input to its channel.
    pub(in crate::render) fn render(
        &mut self,
        inputs: &[History],
        run: Run,
        channels: &mut [Filtered],
    ) {
        let fades = run.done < run.fade_len && !self.last.is_empty() && self.last != self.next;
        let reach = self.next.len().max(if fades { self.last.len() } else { 0 }) - 1;
        for (input, Filtered { spliced, .. }) in inputs.iter().zip(channels) {
            let start = spliced.end();
            if !fades && self.next == [1.0] {
                (spliced.append(run.len)).copy_from_slice(&input.since(start)[..run.len]);
                continue;
            }
            let reached = &mut self.input[..reach + padded(run.len)];
            copy_flushed(input.since(start - reach as i64), reached);
            let [block, old] = (self.blocks.each_mut()).map(|block| &mut block[..padded(run.len)]);
            vectorized!(convolve(&self.next, reached, block));
            if fades {
                vectorized!(convolve(&self.last, reached, old));
                vectorized!(scale(block, run, [0.0, 1.0]));
                add_scaled(block, old, run, [1.0, 0.0]);
            }
            spliced.append(run.len).copy_from_slice(&block[..run.len]);
        }
    }
}

fn copy_flushed(from: &[f32], to: &mut [f32]) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = if from.abs() > 1e-20 { from } else { 0.0 };
    }
}

/// Fills `out`, whole vectors, with the filtered end of `input`.
#[simd]
fn convolve<S: Simd>(simd: S, taps: &[f32], input: &[f32], out: &mut [f32]) {
    /// Sums that are kept apart, so that a multiply-add need not wait for the one before.
    const SUMS: usize = 4;
    let (groups, rest) = taps.as_chunks::<SUMS>();
    for start in (0..out.len()).step_by(LANES) {
        let mut at = input.len() - out.len() + start;
        let mut sums = [splat(simd, 0.0); SUMS];
        for group in groups {
            let reached = &input[at + 1 - SUMS..][..SUMS - 1 + LANES];
            for (lag, (sum, &tap)) in sums.iter_mut().zip(group).enumerate() {
                *sum = load(simd, reached, SUMS - 1 - lag).mul_add(tap, *sum);
            }
            at = at.wrapping_sub(SUMS);
        }
        for (lag, &tap) in rest.iter().enumerate() {
            sums[0] = load(simd, input, at - lag).mul_add(tap, sums[0]);
        }
        store(flush(sums[0] + sums[1] + (sums[2] + sums[3])), out, start);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernel_gives_the_sum_of_the_delayed_inputs() {
        let input: Vec<f32> = (0..80u8).map(|n| f32::from(n % 7) - 3.0).collect();
        for len in [1, 4, 11, 49] {
            let taps: Vec<f32> = (1..=len).map(|n: u8| f32::from(n)).collect();
            let mut out = [0.0; 2 * LANES];
            vectorized!(convolve(&taps, &input, &mut out));
            for (n, sample) in (48..).zip(out) {
                let lagged = taps.iter().enumerate();
                let sum: f32 = lagged.map(|(lag, tap)| tap * input[n - lag]).sum();
                assert_eq!(sample, sum, "{len} taps, sample {n}");
            }
        }
    }
}
