//! Polyphase sinc interpolation. Its sixteen taps fill one SIMD vector per output sample.

use std::sync::LazyLock;

use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;

use super::fir::windowed_sinc;
use super::interpolate::Source;
use crate::simd::{LANES, Lanes, Vector, sum_each};

/// Enough that linear interpolation between phases adds less error than the kernel itself has, and
/// few enough to stay in the L1 cache.
const PHASES: usize = 64;
/// How many vectors of table indices are computed ahead of their use.
const BATCH: usize = 8;
/// How many samples the kernel reads to either side.
pub(crate) const REACH: usize = LANES / 2;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Phase {
    taps: Lanes,
    step_to_next: Lanes,
}

pub(crate) struct SincTable([Phase; PHASES]);

/// Its error is under -80 dB up to a third of the sample rate.
static WIDE: LazyLock<SincTable> = LazyLock::new(|| SincTable::new(8.3));
/// Its error is under -110 dB up to a quarter of the sample rate, which suits oversampled input.
static HALF_BAND: LazyLock<SincTable> = LazyLock::new(|| SincTable::new(12.5));

impl SincTable {
    /// The first call computes the table, so it must not come from the audio thread.
    pub(crate) fn wide() -> &'static Self {
        &WIDE
    }

    pub(super) fn half_band() -> &'static Self {
        &HALF_BAND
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
    // Reloading a lane from memory beats extracting it from a register, unless the load stalls on
    // the store just before it. So a whole batch of indices is stored before any is used.
    let mut lookups = [([0; LANES], [0; LANES], [0.0; LANES]); BATCH];
    let batches = out.as_chunks_mut::<LANES>().0.chunks_mut(BATCH);
    for (positions, outs) in positions.as_chunks::<LANES>().0.chunks(BATCH).zip(batches) {
        for (positions, lookup) in positions.iter().zip(&mut lookups) {
            let (starts, fraction) =
                source.locate(Vector::load_array_ref(simd, positions), 2 * REACH);
            let phase = fraction * PHASES as f32;
            let whole_phase = phase.floor().min((PHASES - 1) as f32);
            *lookup = (
                starts.to_array(),
                whole_phase.to_int::<i32x16<S>>().to_array(),
                (phase - whole_phase).to_array(),
            );
        }
        for (out, (starts, phases, blends)) in outs.iter_mut().zip(&lookups[..positions.len()]) {
            sum_each(
                #[inline(always)]
                |lane| {
                    let phase = &table.0[phases[lane] as usize % PHASES];
                    let taps = Vector::load_array_ref(simd, &phase.step_to_next)
                        .mul_add(blends[lane], Vector::load_array_ref(simd, &phase.taps));
                    // `start` is already in bounds. The `min` lets the compiler drop its check.
                    let start = (starts[lane] as u32 as usize).min(last);
                    taps * Vector::from_slice(simd, &source.samples[start..][..LANES])
                },
            )
            .store_array(out);
        }
    }
}
