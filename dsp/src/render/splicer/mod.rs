//! Moving the pitch. Sound that is read faster is higher, and when the read head has strayed by a
//! period it jumps back by one, under a crossfade. Breath moves with the voice, and nothing of the
//! old pitch is left. Where there is no pitch the head is at rest, and the sound passes exactly.

mod course;
mod heads;
mod jump;

use self::course::{Course, Knot};
use self::heads::Heads;
use crate::history::History;
use crate::simd::{LANES, padded, vectorized};
use crate::timing::{Hop, SPLICE_LAG_TICKS, Timing, longest_hop_samples, samples_in};
use crate::transform::fit::Pitch;
use crate::transform::interpolate::Source;
use crate::transform::sinc::{self, SincTable};

/// A frame's pitch, and how far it is to be moved.
#[derive(Clone, Copy)]
pub(crate) struct Shift {
    pub(crate) pitch: Pitch,
    pub(crate) cents: f32,
}

/// What one head reads over a hop.
struct Path {
    /// From the hop's start.
    positions: Vec<f32>,
    gains: Vec<f32>,
}

pub(super) struct Splicer {
    sample_rate_hz: u32,
    /// The last three frames, since the output lags the reserve behind them.
    knots: [Knot; 3],
    heads: Heads,
    at_rest: bool,
    /// The main head's, then that of the head which fades out.
    paths: [Path; 2],
    table: &'static SincTable,
}

impl Splicer {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let hop = || vec![0.0; longest_hop_samples(sample_rate_hz)];
        Self {
            sample_rate_hz,
            knots: Default::default(),
            heads: Heads::new(sample_rate_hz, Timing::BALANCED),
            at_rest: true,
            paths: [(); 2].map(|()| Path {
                positions: hop(),
                gains: hop(),
            }),
            table: SincTable::wide(),
        }
    }

    /// Returns to rest. The next frame's hop starts at the sample `start`.
    pub(super) fn restart_at(&mut self, start: i64, timing: Timing) {
        self.knots = [Knot::new(start, None); 3];
        self.heads = Heads::new(self.sample_rate_hz, timing);
    }

    /// Plans one hop of output from the sample `start`, which is the reserve before the frame's own hop.
    pub(super) fn plan(&mut self, inputs: &[History], start: i64, hop: Hop, shift: Option<Shift>) {
        self.knots = [self.knots[1], self.knots[2], Knot::new(hop.centre, shift)];
        self.at_rest = self.heads.are_at_rest() && !self.knots.iter().any(|knot| knot.moves());
        if self.at_rest {
            return;
        }
        let [first, middle, last] = self.knots;
        let courses = [(first, middle), (middle, last)]
            .map(|(from, to)| Course::between(from, to, self.sample_rate_hz as f32));
        let newest = hop.centre + hop.after as i64;
        for (index, position) in (0..hop.before).zip(start..) {
            let course = &courses[usize::from(position >= middle.position)];
            if index % LANES == 0 || position == middle.position {
                self.heads.look_ahead(course, position);
            }
            let reading = self.heads.step(course, position, inputs, newest);
            for (head, path) in self.paths.iter_mut().enumerate() {
                path.positions[index] = index as f32 + reading.offsets[head];
                path.gains[index] = reading.gains[head];
            }
        }
        for path in &mut self.paths {
            path.positions[hop.before..padded(hop.before)].fill(0.0);
            path.gains[hop.before..padded(hop.before)].fill(0.0);
        }
    }

    /// Reads the planned hop from around `start` into `out`, whole vectors. `scratch` is as long.
    pub(super) fn read(&self, input: &History, start: i64, out: &mut [f32], scratch: &mut [f32]) {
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
            let read = &mut scratch[part.clone()];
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
