use std::f32::consts::TAU;

use super::*;
use crate::curves::ratio_of;
use crate::plan::VoicePlan;
use crate::render::splicer::ramp::ShiftPoint;
use crate::transform::Warp;
use crate::transform::fit::Pitch;

const RATE_HZ: u32 = 48_000;
const SAMPLES: i64 = 24_000;

/// The heads over a sine of `f0_hz`.
struct Rig {
    heads: Heads,
    input: [History; 1],
    f0_hz: f32,
    position: i64,
}

impl Rig {
    fn new(timing: Timing, f0_hz: f32) -> Self {
        let mut input = History::new(4 * SAMPLES as usize);
        for (n, sample) in (0..).zip(input.append(3 * SAMPLES as usize)) {
            *sample = (TAU * (f64::from(f0_hz) * f64::from(n) / 48e3).fract() as f32).sin();
        }
        Self {
            heads: Heads::new(RATE_HZ, timing),
            input: [input],
            f0_hz,
            position: SAMPLES / 4,
        }
    }

    /// Half a second at this shift, or without a pitch.
    fn run(&mut self, shift_cents: Option<f32>) -> Vec<Taps> {
        let plan = shift_cents.map(|shift_cents| VoicePlan {
            pitch: Pitch {
                f0_hz: self.f0_hz,
                warp: Warp::NONE,
            },
            shift_cents,
            stretch_cents: None,
            filters: false,
            keeps_offset: false,
            isolated_gain: None,
        });
        let span = self.position..self.position + SAMPLES;
        self.position = span.end;
        let [from, to] = [span.start, span.end].map(|at| ShiftPoint::new(at, plan));
        let ramp = ShiftRamp::between(from, to, RATE_HZ as f32);
        let step = |position| {
            if position % LANES as i64 == 0 {
                self.heads.look_ahead(&ramp, position);
            }
            self.heads
                .step(&ramp, position, &self.input, position + 2000)
        };
        span.map(step).collect()
    }
}

#[test]
fn the_head_moves_at_the_shifts_speed_and_jumps_by_whole_periods_within_its_bounds() {
    for (timing, f0_hz) in [
        (Timing::LIVE, 90.0),
        (Timing::BALANCED, 220.0),
        (Timing::FINE, 900.0),
    ] {
        for cents in [-1200.0, -300.0, 40.0, 700.0, 1200.0] {
            let mut rig = Rig::new(timing, f0_hz);
            let (taps, (min, max)) = (rig.run(Some(cents)), rig.heads.bounds);
            let (drift, mut jumps) = (ratio_of(cents) - 1.0, 0);
            for [last, next] in taps[500..].array_windows() {
                assert!(
                    next.offsets
                        .iter()
                        .all(|&at| min < at.into() && max > at.into())
                );
                let periods = (next.offsets[0] - last.offsets[0] - drift) * f0_hz / 48e3;
                assert!(
                    (periods - periods.round()).abs() < 2e-3,
                    "{f0_hz} Hz, {cents} cents"
                );
                if periods.round() != 0.0 {
                    // The new head fades in from nothing, and the other carries on.
                    assert_eq!(next.gains, [0.0, 1.0]);
                    assert!((next.offsets[1] - last.offsets[0] - drift).abs() < 0.01);
                    jumps += 1;
                }
            }
            assert!(jumps > 0, "{f0_hz} Hz, {cents} cents");
        }
    }
}

#[test]
fn the_gains_of_heads_that_read_the_same_waveform_add_up_to_one() {
    let taps = Rig::new(Timing::BALANCED, 200.0).run(Some(500.0));
    assert!(
        taps.iter()
            .any(|taps| taps.gains[1] > 0.4 && taps.gains[0] > 0.4)
    );
    assert!(
        taps.iter()
            .all(|taps| (taps.gains[0] + taps.gains[1] - 1.0).abs() < 1e-3)
    );
}

#[test]
fn the_heads_come_to_rest_soon_after_a_note() {
    let mut rig = Rig::new(Timing::BALANCED, 110.0);
    rig.run(Some(-700.0));
    assert!(!rig.heads.are_at_rest());
    let after = rig.run(None);
    let ended = &after[2 * samples_in(SPLICE_END_TICKS, RATE_HZ) + 2..];
    assert!(
        ended
            .iter()
            .all(|taps| taps.offsets[0] == 0.0 && taps.gains == [1.0, 0.0])
    );
    assert!(rig.heads.are_at_rest());
}
