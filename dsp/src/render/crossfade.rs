//! The overlap of neighbouring frames.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::simd::{LANES, Vector, count_from, flush, load, store, vectorized};

/// A run of samples, and its place in the crossfade from one frame to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    pub(super) len: usize,
    /// The samples of the crossfade that lie before the run.
    pub(super) done: usize,
    pub(super) fade_len: usize,
}

impl Run {
    /// A run that is the whole crossfade.
    pub(super) fn whole(len: usize) -> Self {
        Self {
            len,
            done: 0,
            fade_len: len,
        }
    }

    pub(super) fn ends_fade(self) -> bool {
        self.done + self.len >= self.fade_len
    }

    /// The two ends of a value's crossfade. `last` becomes `next` once the crossfade is over.
    pub(super) fn ends<T: Copy>(self, last: &mut T, next: T) -> [T; 2] {
        let from = *last;
        if self.ends_fade() {
            *last = next;
        }
        [from, next]
    }

    #[inline(always)]
    fn gains_at<S: Simd>(self, simd: S, start: usize, [from, to]: [f32; 2]) -> Vector<S> {
        rise(simd, (self.done + start) as f32, self.fade_len).mul_add(to - from, from)
    }
}

/// A smoothstep from 0 to 1 over `len` samples, from the sample `start` on.
#[inline(always)]
pub(super) fn rise<S: Simd>(simd: S, start: f32, len: usize) -> Vector<S> {
    let x = (count_from(simd, start) * (len as f32).recip())
        .max(0.0)
        .min(1.0);
    x * x * x.mul_add(-2.0, 3.0)
}

/// Windows a frame for overlap-add: up over its first `before` samples and down over the next `after`.
/// Neighbouring frames sum to one.
#[simd]
pub(super) fn taper<S: Simd>(
    simd: S,
    frame: &mut [f32],
    first: isize,
    before: usize,
    after: usize,
) {
    for start in (0..frame.len()).step_by(LANES) {
        let from_centre = (first + start as isize) as f32;
        let weight =
            rise(simd, from_centre + before as f32, before) - rise(simd, from_centre, after);
        store(flush(load(simd, frame, start)) * weight, frame, start);
    }
}

/// Scales `samples`, whole vectors, by a gain that moves from one value to the other.
#[simd]
pub(super) fn scale<S: Simd>(simd: S, samples: &mut [f32], run: Run, gains: [f32; 2]) {
    for start in (0..samples.len()).step_by(LANES) {
        let gain = run.gains_at(simd, start, gains);
        store(flush(load(simd, samples, start)) * gain, samples, start);
    }
}

/// Adds `samples` to `sum`, whole vectors, at a gain that moves as in [`scale`].
pub(super) fn add_scaled(sum: &mut [f32], samples: &[f32], run: Run, gains: [f32; 2]) {
    match gains {
        [0.0, 0.0] => {}
        [1.0, 1.0] => add(sum, samples),
        _ => vectorized!(multiply_add(sum, samples, run, gains)),
    }
}

#[simd]
fn multiply_add<S: Simd>(simd: S, sum: &mut [f32], samples: &[f32], run: Run, gains: [f32; 2]) {
    for start in (0..sum.len()).step_by(LANES) {
        let gain = run.gains_at(simd, start, gains);
        let sample = flush(load(simd, samples, start));
        store(sample.mul_add(gain, load(simd, sum, start)), sum, start);
    }
}

pub(super) fn add(sum: &mut [f32], samples: &[f32]) {
    sum.iter_mut()
        .zip(samples)
        .for_each(|(sum, sample)| *sum += sample);
}
