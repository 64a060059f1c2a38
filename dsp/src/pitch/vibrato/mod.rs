//! Measures a vibrato's speed, extent and phase, by fitting a sinusoid to the past pitch.

mod sinusoid;

use std::f32::consts::TAU;
use std::ops::RangeInclusive;

use self::sinusoid::{Sinusoid, most_regular};
use crate::curves::cents;
use crate::simd::{LANES, Lanes, vectorized};
use crate::timing::{Timing, seconds};

/// A little wider than the documented 3.5 to 9 Hz and 5 to 200 cents.
const SPEEDS_HZ: RangeInclusive<f32> = 3.3..=9.5;
const EXTENTS_CENTS: RangeInclusive<f32> = 3.5..=240.0;
/// The search reaches past `SPEEDS_HZ`, so that slower and faster movement is recognised and
/// rejected.
const MIN_TRIAL_HZ: f32 = 3.0;
/// The ratio between trial speeds. One vector reaches 10.5 Hz, and a second pass refines the best.
const SPEED_STEP: f32 = 1.087;
/// The pitch history's step, which gives ten points to the fastest cycle, and its length, about a
/// second.
const STEP_TICKS: usize = 128;
const POINTS: usize = 96;
/// A new vibrato is searched for only at every third point, since it takes cycles to appear.
const POINTS_PER_SEARCH: usize = 3;

/// A fit window in cycles, and the regularity needed for a vibrato to start and to continue.
struct Test {
    cycles: f32,
    to_start: f32,
    to_continue: f32,
}

/// The short test finds a clean vibrato soon. The long one finds a narrow one that a room blurs.
/// Lower regularities find more real vibratos, and more in ornaments and speech.
const TESTS: [Test; 2] = [
    Test {
        cycles: 1.9,
        to_start: 0.88,
        to_continue: 0.65,
    },
    Test {
        cycles: 3.4,
        to_start: 0.62,
        to_continue: 0.5,
    },
];
/// The voiced share of the window needed for a vibrato to start, and to continue across a slur.
/// With less, the pieces between the gaps fit any sinusoid.
const COVERAGE_TO_START: f32 = 0.9;
const COVERAGE_TO_CONTINUE: f32 = 0.55;
/// The most regularity that the second pass can add. It is skipped if that could not pass the test.
const REGULARITY_GAIN: f32 = 0.1;
/// The deviation is clipped at this many extents, beyond which it is a tracking error.
const MAX_DEVIATION_EXTENTS: f32 = 1.5;
/// Rejects scales: a staircase is a sawtooth on a line that climbs pi times its extent each cycle.
const MAX_DRIFT_PER_CYCLE: f32 = 1.8;
/// A slur is detected when the pitch rate differs from the sinusoid's by this, plus so many times
/// its peak rate. Less breaks up an uneven vibrato; more misses a slow slur. A threshold in cents,
/// like the tracker's, would trigger at every swing.
const SLUR_CENTS_S: f32 = 900.0;
const SLUR_PEAK_RATES: f32 = 0.7;
/// A vibrato that suddenly widens trips the slur detector at every swing. It is accepted if the raw
/// history fits one this many times as wide. With less, a real slur would pass for a wider swing.
const MIN_WIDENING: f32 = 2.2;
/// How long a vibrato is extrapolated through a slur or a dropout. Longer carries it into a next
/// note that has none.
const MAX_SLUR_S: f32 = 0.13;
/// A vibrato ends when the pitch follows less than this fraction of the sinusoid's movement over so
/// many cycles. Stricter values end it sooner, but also at one shallow cycle.
const MIN_RECENT_SWING: f32 = 0.25;
const RECENT_CYCLES: f32 = 0.6;
/// The time constant of the reported speed and extent.
const SMOOTHING_S: f32 = 0.08;

#[derive(Clone, Copy)]
pub(crate) struct Vibrato {
    pub(crate) speed_hz: f32,
    pub(crate) extent_cents: f32,
    /// How far the pitch is from its centre now.
    pub(crate) deviation_cents: f32,
}

pub(crate) struct VibratoMeter {
    hop_s: f32,
    frames_per_point: usize,
    points_since_search: usize,
    /// Newest first; NaN at a rest or a change of note.
    cents: [f32; POINTS],
    /// The same, with NaN only at rests.
    raw_cents: [f32; POINTS],
    sinusoid: Option<Sinusoid>,
    centre_cents: f32,
    slur_s: f32,
    /// The smoothed speed and extent.
    smoothed: (f32, f32),
    speeds_hz: Lanes,
}

impl VibratoMeter {
    pub(crate) fn new(timing: Timing) -> Self {
        Self {
            hop_s: seconds(timing.hop),
            frames_per_point: STEP_TICKS.div_ceil(timing.hop),
            points_since_search: 0,
            cents: [f32::NAN; POINTS],
            raw_cents: [f32::NAN; POINTS],
            sinusoid: None,
            centre_cents: 0.0,
            slur_s: 0.0,
            smoothed: (0.0, 0.0),
            speeds_hz: std::array::from_fn(|lane| MIN_TRIAL_HZ * SPEED_STEP.powi(lane as i32)),
        }
    }

    /// Takes the next frame's pitch.
    pub(crate) fn push(&mut self, frame_number: i64, f0_hz: Option<f32>) -> Option<Vibrato> {
        let cents = f0_hz.map_or(f32::NAN, |hz| cents(hz, 440.0));
        let frames_since_point = frame_number.rem_euclid(self.frames_per_point as i64);
        if frames_since_point == 0 {
            self.add_point(cents);
        }
        let sinusoid = self
            .sinusoid?
            .advanced(frames_since_point as f32 * self.hop_s);
        // Within a note, the measured deviation is more accurate than the sinusoid's.
        let reach = MAX_DEVIATION_EXTENTS * sinusoid.extent_cents();
        let measured = f0_hz
            .filter(|_| self.slur_s == 0.0)
            .map(|_| (cents - self.centre_cents).min(reach).max(-reach));
        Some(Vibrato {
            speed_hz: self.smoothed.0,
            extent_cents: self.smoothed.1,
            deviation_cents: measured.unwrap_or(sinusoid.now_cents),
        })
    }

    fn step_s(&self) -> f32 {
        self.hop_s * self.frames_per_point as f32
    }

    fn add_point(&mut self, cents: f32) {
        let step_s = self.step_s();
        let moved = cents - self.raw_cents[0];
        let mut expected = self.sinusoid.map(|sinusoid| sinusoid.advanced(step_s));
        let slurs = self.sinusoid.zip(expected).is_some_and(|(last, next)| {
            let allowed =
                SLUR_CENTS_S + SLUR_PEAK_RATES * TAU * last.speed_hz * last.extent_cents();
            (moved - (next.now_cents - last.now_cents)).abs() > allowed * step_s
        });
        self.cents.copy_within(..POINTS - 1, 1);
        self.cents[0] = if slurs { f32::NAN } else { cents };
        self.raw_cents.copy_within(..POINTS - 1, 1);
        self.raw_cents[0] = cents;
        let widened = self.find_widened();
        if widened.is_some() {
            (self.cents, expected) = (self.raw_cents, None);
        }
        if self.cents[0].is_nan() {
            (self.slur_s, self.points_since_search) = (self.slur_s + step_s, 0);
            self.sinusoid = expected.filter(|_| self.slur_s < MAX_SLUR_S);
            return;
        }

        self.slur_s = 0.0;
        self.points_since_search = (self.points_since_search + 1) % POINTS_PER_SEARCH;
        if expected.or(widened).is_none() && self.points_since_search != 0 {
            return;
        }
        self.sinusoid = widened.or_else(|| {
            TESTS
                .iter()
                .find_map(|test| self.find(&self.cents, test, expected))
        });
        if let Some(sinusoid) = self.sinusoid {
            let follow = if expected.is_some() {
                step_s / SMOOTHING_S
            } else {
                1.0
            };
            self.smoothed.0 += follow * (sinusoid.speed_hz - self.smoothed.0);
            self.smoothed.1 += follow * (sinusoid.extent_cents() - self.smoothed.1);
            self.centre_cents = cents + sinusoid.centre_cents;
        }
    }

    /// A new and wider vibrato, whose swings have been taken for slurs of the last one.
    fn find_widened(&self) -> Option<Sinusoid> {
        let test = &TESTS[0];
        let points = (test.cycles / SPEEDS_HZ.start() / self.step_s()) as usize;
        let mut recent = self.cents.iter().zip(&self.raw_cents).take(points);
        recent.find(|(kept, raw)| kept.is_nan() && !raw.is_nan())?;
        let found = self.find(&self.raw_cents, test, None)?;
        (found.extent_cents() > MIN_WIDENING * self.smoothed.1).then_some(found)
    }

    fn find(&self, cents: &[f32], test: &Test, ongoing: Option<Sinusoid>) -> Option<Sinusoid> {
        let (min_regularity, min_coverage) = if ongoing.is_some() {
            (test.to_continue, COVERAGE_TO_CONTINUE)
        } else {
            (test.to_start, COVERAGE_TO_START)
        };
        let windows_s = self.speeds_hz.map(|hz| test.cycles / hz);
        let rough = vectorized!(most_regular(
            cents,
            self.step_s(),
            &self.speeds_hz,
            &windows_s
        ));
        if rough.coverage < min_coverage || rough.regularity < min_regularity - REGULARITY_GAIN {
            return None;
        }
        let near_hz = std::array::from_fn(|lane| {
            rough.speed_hz * (1.0 + (SPEED_STEP - 1.0) * (lane as f32 / 7.5 - 1.0))
        });
        let sinusoid = vectorized!(most_regular(
            cents,
            self.step_s(),
            &near_hz,
            &[test.cycles / rough.speed_hz; LANES]
        ));
        let is_vibrato = sinusoid.regularity >= min_regularity
            && SPEEDS_HZ.contains(&sinusoid.speed_hz)
            && EXTENTS_CENTS.contains(&sinusoid.extent_cents())
            && sinusoid.drift_cents_s.abs() / sinusoid.speed_hz
                < MAX_DRIFT_PER_CYCLE * sinusoid.extent_cents();
        (is_vibrato && self.continues(cents, sinusoid)).then_some(sinusoid)
    }

    /// Whether the newest pitches still follow the sinusoid. The fit alone would keep finding a
    /// vibrato that has stopped, for the length of its window.
    fn continues(&self, cents: &[f32], sinusoid: Sinusoid) -> bool {
        let step_s = self.step_s();
        let steps = (RECENT_CYCLES / sinusoid.speed_hz / step_s) as usize;
        let fitted = |age: usize| sinusoid.advanced(-(age as f32) * step_s).now_cents;
        let (mut found, mut expected) = (0.0, 0.0);
        let moves = cents
            .array_windows()
            .map(|[later, earlier]| later - earlier)
            .enumerate();
        for (age, moved) in moves.take(steps).filter(|(_, moved)| !moved.is_nan()) {
            let wanted = fitted(age) - fitted(age + 1);
            found += moved * wanted;
            expected += wanted * wanted;
        }
        found >= MIN_RECENT_SWING * expected
    }
}
