//! The pitch shifter: a resampling read head with pitch-synchronous splices.
//!
//! Sound that is read faster is higher. When the head has drifted by a period it jumps back by one,
//! under a crossfade. Breath moves with the voice, and nothing of the old pitch is left. Without a
//! pitch the head is at its rest position, and the sound passes exactly.

mod heads;
mod jump;
mod ramp;

use self::heads::Heads;
use self::ramp::{ShiftPoint, ShiftRamp};
use crate::history::History;
use crate::plan::VoicePlan;
use crate::simd::{LANES, padded, vectorized};
use crate::timing::{SPLICE_LAG_TICKS, Timing, longest_hop_samples, samples_in};
use crate::transform::interpolate::Source;
use crate::transform::sinc::{self, SincTable};

/// What one head reads over a hop.
struct Path {
    /// From the hop's start.
    positions: Vec<f32>,
    gains: Vec<f32>,
}

pub(super) struct Splicer {
    sample_rate_hz: u32,
    /// The last three frames, since the output lags the reserve behind them.
    points: [ShiftPoint; 3],
    heads: Heads,
    at_rest: bool,
    /// The main head's, then that of the head which fades out.
    paths: [Path; 2],
    scratch: Vec<f32>,
    table: &'static SincTable,
}

impl Splicer {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let hop = || vec![0.0; longest_hop_samples(sample_rate_hz)];
        Self {
            sample_rate_hz,
            points: Default::default(),
            heads: Heads::new(sample_rate_hz, Timing::BALANCED),
            at_rest: true,
            paths: [(); 2].map(|()| Path {
                positions: hop(),
                gains: hop(),
            }),
            scratch: hop(),
            table: SincTable::wide(),
        }
    }

    /// Returns to rest. The next frame's hop starts at the sample `start`.
    pub(super) fn restart_at(&mut self, start: i64, timing: Timing) {
        self.points = [ShiftPoint::new(start, None); 3];
        self.heads = Heads::new(self.sample_rate_hz, timing);
    }

    /// Takes a frame's shift, which is to be reached at the sample `position`.
    pub(super) fn aim(&mut self, position: i64, plan: Option<VoicePlan>) {
        self.points = [
            self.points[1],
            self.points[2],
            ShiftPoint::new(position, plan),
        ];
    }

    /// Plans `len` samples of output from the sample `start`. The input is there up to `newest`.
    pub(super) fn plan(&mut self, inputs: &[History], start: i64, len: usize, newest: i64) {
        self.at_rest = self.heads.are_at_rest() && !self.points.iter().any(|point| point.moves());
        if self.at_rest {
            return;
        }
        let [first, middle, last] = self.points;
        let ramps = [(first, middle), (middle, last)]
            .map(|(from, to)| ShiftRamp::between(from, to, self.sample_rate_hz as f32));
        for (index, position) in (0..len).zip(start..) {
            let ramp = &ramps[usize::from(position >= middle.position)];
            if index % LANES == 0 || position == middle.position {
                self.heads.look_ahead(ramp, position);
            }
            let taps = self.heads.step(ramp, position, inputs, newest);
            for (head, path) in self.paths.iter_mut().enumerate() {
                path.positions[index] = index as f32 + taps.offsets[head];
                path.gains[index] = taps.gains[head];
            }
        }
        for path in &mut self.paths {
            path.positions[len..padded(len)].fill(0.0);
            path.gains[len..padded(len)].fill(0.0);
        }
    }

    /// Reads what was planned from around `start` into `out`, whole vectors.
    pub(super) fn read(&mut self, input: &History, start: i64, out: &mut [f32]) {
        if self.at_rest {
            out.copy_from_slice(&input.since(start)[..out.len()]);
            return;
        }
        let origin = samples_in(SPLICE_LAG_TICKS, self.sample_rate_hz);
        let source = Source {
            samples: input.since(start - origin as i64),
            origin,
            scale: 1.0,
        };
        out.fill(0.0);
        for Path { positions, gains } in &self.paths {
            let heard = |gain: &f32| *gain != 0.0;
            let gains = &gains[..out.len()];
            let (Some(first), Some(last)) =
                (gains.iter().position(heard), gains.iter().rposition(heard))
            else {
                continue;
            };
            let part = first / LANES * LANES..padded(last + 1);
            let read = &mut self.scratch[part.clone()];
            vectorized!(sinc::interpolate(
                self.table,
                source,
                &positions[part.clone()],
                read
            ));
            for ((sum, sample), gain) in out[part.clone()].iter_mut().zip(read).zip(&gains[part]) {
                *sum += *sample * gain;
            }
        }
    }
}
