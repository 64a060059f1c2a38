//! The sinc interpolator: sixteen taps, which is one vector a sample.

use std::sync::LazyLock;

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;

use super::fir::windowed_sinc;
use super::interpolate::Source;
use crate::simd::{LANES, Lanes, Vector, sum_each};

/// Blending two of this many kernels errs by less than the kernel does, and they fit the cache.
const PHASES: usize = 64;
/// How many vectors are located at a time.
const RUN: usize = 8;
/// How many samples the kernel reads to either side.
pub(crate) const REACH: usize = LANES / 2;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Phase {
    taps: Lanes,
    step_to_next: Lanes,
}

pub(crate) struct SincTable([Phase; PHASES]);

/// Within -80 dB up to a third of the sample rate.
static WIDE: LazyLock<SincTable> = LazyLock::new(|| SincTable::new(8.3));
/// Within -110 dB up to a quarter of it, which is all that an oversampled signal holds.
static DEEP: LazyLock<SincTable> = LazyLock::new(|| SincTable::new(12.5));

impl SincTable {
    /// The first call computes the table, so make it before the audio runs.
    pub(crate) fn wide() -> &'static Self {
        &WIDE
    }

    pub(super) fn deep() -> &'static Self {
        &DEEP
    }

    fn new(kaiser_beta: f64) -> Self {
        let kernel = |phase: usize| {
            let mut taps = [0.0; LANES];
            windowed_sinc(&mut taps, phase as f64 / PHASES as f64, 1.0, kaiser_beta);
            taps
        };
        Self(std::array::from_fn(|phase| {
            let (taps, next) = (kernel(phase), kernel(phase + 1));
            Phase {
                taps,
                step_to_next: std::array::from_fn(|i| next[i] - taps[i]),
            }
        }))
    }
}

#[simd]
pub(crate) fn interpolate<S: Simd>(
    simd: S,
    table: &SincTable,
    source: Source<'_>,
    positions: &[f32],
    out: &mut [f32],
) {
    let Some(last) = source.samples.len().checked_sub(LANES) else {
        return;
    };
    // Lanes are quicker to reload from memory than to pick out of a register, once they have had
    // time to get there. So a run of vectors is located before any is read.
    let mut places = [([0; LANES], [0; LANES], [0.0; LANES]); RUN];
    let runs = out.as_chunks_mut::<LANES>().0.chunks_mut(RUN);
    for (positions, outs) in positions.as_chunks::<LANES>().0.chunks(RUN).zip(runs) {
        for (positions, place) in positions.iter().zip(&mut places) {
            let (starts, fraction) =
                source.locate(Vector::load_array_ref(simd, positions), 2 * REACH);
            let phase = fraction * PHASES as f32;
            let whole_phase = phase.floor().min((PHASES - 1) as f32);
            *place = (
                starts.to_array(),
                whole_phase.to_int::<i32x16<S>>().to_array(),
                (phase - whole_phase).to_array(),
            );
        }
        for (out, (starts, phases, blends)) in outs.iter_mut().zip(&places[..positions.len()]) {
            sum_each(
                #[inline(always)]
                |lane| {
                    let phase = &table.0[phases[lane] as usize % PHASES];
                    let taps = Vector::load_array_ref(simd, &phase.step_to_next)
                        .mul_add(blends[lane], Vector::load_array_ref(simd, &phase.taps));
                    // The start is in bounds already. Saying so spares a branch.
                    let start = (starts[lane] as u32 as usize).min(last);
                    taps * Vector::from_slice(simd, &source.samples[start..][..LANES])
                },
            )
            .store_array(out);
        }
    }
}
