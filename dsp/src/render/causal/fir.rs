//! A direct-form FIR filter that crossfades from one response to the next.

use super::minimum_phase::max_taps;
use crate::history::History;
use crate::render::crossfade::{Run, add_scaled, scale};
use crate::render::filter::Filtered;
use crate::simd::{flushed, padded, vectorized};
use crate::timing::{BLOCK_TICKS, samples_in};
use crate::transform::fir::correlate;

/// The taps that pass the input as it is.
const UNITY: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

pub(in crate::render) struct Fir {
    /// The taps that fade out, which are empty after a restart, and those that fade in. Each is its
    /// response backwards, in whole groups of four, as [`correlate`] takes them.
    last: Vec<f32>,
    next: Vec<f32>,
    /// The input that the taps reach, without denormal numbers.
    input: Vec<f32>,
    blocks: [Vec<f32>; 2],
}

impl Fir {
    pub(in crate::render) fn new(sample_rate_hz: u32) -> Self {
        let (taps, block) = (
            max_taps(sample_rate_hz).next_multiple_of(4),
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
        self.fade_to(&[gain]);
        self.last.clear();
    }

    /// Starts a crossfade to an impulse `response`.
    pub(super) fn fade_to(&mut self, response: &[f32]) {
        std::mem::swap(&mut self.last, &mut self.next);
        self.next.clear();
        self.next.extend_from_slice(response);
        self.next.resize(response.len().next_multiple_of(4), 0.0);
        self.next.reverse();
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
            if !fades && self.next == UNITY {
                (spliced.append(run.len)).copy_from_slice(&input.since(start)[..run.len]);
                continue;
            }
            let reached = &mut self.input[..reach + padded(run.len)];
            copy_flushed(input.since(start - reach as i64), reached);
            let [block, old] = (self.blocks.each_mut()).map(|block| &mut block[..padded(run.len)]);
            convolve(&self.next, reached, block);
            if fades {
                convolve(&self.last, reached, old);
                vectorized!(scale(block, run, [0.0, 1.0]));
                add_scaled(block, old, run, [1.0, 0.0]);
            }
            copy_flushed(block, spliced.append(run.len));
        }
    }
}

fn copy_flushed(from: &[f32], to: &mut [f32]) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = flushed(from);
    }
}

/// Fills `out`, whole vectors, with the filtered end of `input`.
fn convolve(taps: &[f32], input: &[f32], out: &mut [f32]) {
    let reached = &input[input.len() + 1 - out.len() - taps.len()..];
    vectorized!(correlate(reached, taps.as_chunks().0, out));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::LANES;

    #[test]
    fn the_kernel_gives_the_sum_of_the_delayed_inputs() {
        let input: Vec<f32> = (0..84u8).map(|n| f32::from(n % 7) - 3.0).collect();
        for len in [1, 4, 11, 49] {
            let taps: Vec<f32> = (1..=len).map(|n: u8| f32::from(n)).collect();
            let mut out = [0.0; 2 * LANES];
            let mut fir = Fir::new(48_000);
            fir.fade_to(&taps);
            convolve(&fir.next, &input, &mut out);
            for (n, sample) in (52..).zip(out) {
                let lagged = taps.iter().enumerate();
                let sum: f32 = lagged.map(|(lag, tap)| tap * input[n - lag]).sum();
                assert_eq!(sample, sum, "{len} taps, sample {n}");
            }
        }
    }
}
