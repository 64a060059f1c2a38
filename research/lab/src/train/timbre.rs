//! Random instruments that play any pitch curve.

use std::f32::consts::TAU;

use fastrand::Rng;

use super::synthetic::RATE_HZ;
use crate::degrade::{add_sine, amplitude, between, gaussian, log_between, noise, resonate, rms};

/// The points of the table that holds one period.
const PERIOD: u16 = 2048;
const MAX_HARMONICS: u8 = 80;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Sine,
    /// A few harmonics and then a steep fall, like a fingered bass or a flute.
    Dark,
    Plain,
    Vowel,
    /// Like a clarinet.
    WeakEven,
    /// Nearly an octave higher, but the odd harmonics can be heard.
    WeakOdd,
    /// Like a low string, or a telephone.
    WeakLowest,
    /// With partials half-way between the harmonics that are too faint to be heard.
    Subharmonic,
}

/// Each kind, as often as it is drawn.
const KINDS: [(Kind, usize); 8] = [
    (Kind::Sine, 2),
    (Kind::Dark, 4),
    (Kind::Plain, 3),
    (Kind::Vowel, 4),
    (Kind::WeakEven, 1),
    (Kind::WeakOdd, 4),
    (Kind::WeakLowest, 3),
    (Kind::Subharmonic, 1),
];
/// Above this, a weak partial under a strong one is what an overblown pipe leaves of its lower
/// register, and not a lower pitch.
const HIGHEST_WEAK_FUNDAMENTAL_HZ: f32 = 600.0;
/// Under this, no window parts weak odd harmonics from the even ones, and they could only be guessed.
const LOWEST_WEAK_ODD_HZ: f32 = 80.0;

pub(super) struct Timbre {
    kind: Kind,
    /// Each partial's level and phase.
    partials: Vec<(f32, f32)>,
    /// The first partial's frequency over the pitch.
    spacing: f32,
    formants_hz: Vec<f32>,
    /// The level of its breath or bow, if that is heard.
    breath: Option<f32>,
    /// How much its level trembles, and how fast it dies away.
    shimmer: f32,
    decay_per_s: f32,
}

impl Timbre {
    /// One that suits notes around `home_hz`.
    pub(super) fn new(rng: &mut Rng, home_hz: f32) -> Self {
        let lots = KINDS
            .iter()
            .flat_map(|&(kind, lots)| std::iter::repeat_n(kind, lots));
        let kind = match rng.choice(lots.collect::<Vec<_>>()) {
            Some(Kind::WeakOdd | Kind::WeakLowest) if home_hz > HIGHEST_WEAK_FUNDAMENTAL_HZ => {
                Kind::Dark
            }
            Some(Kind::WeakOdd) if home_hz < LOWEST_WEAK_ODD_HZ => Kind::Plain,
            kind => kind.unwrap_or(Kind::Plain),
        };
        let (slope, spread) = (between(rng, 0.3, 2.2), between(rng, -0.2, 0.7).max(0.0));
        let (knee, fall_db) = (between(rng, 0.5, 4.0), log_between(rng, 3.0, 25.0));
        let weak_below = rng.u8(2..4);
        let weakness = amplitude(match kind {
            Kind::WeakOdd => between(rng, -29.0, -12.0),
            Kind::Subharmonic => between(rng, -60.0, -42.0),
            _ => between(rng, -50.0, -8.0),
        });
        let partial = |k: u8| {
            let falling = |from: f32| (f32::from(k) / from).max(1.0).powf(-slope);
            let level = match kind {
                Kind::Sine => f32::from(k == 1),
                Kind::Dark => amplitude(-fall_db * (f32::from(k) - knee).clamp(0.0, 10.0)),
                Kind::WeakEven if k.is_multiple_of(2) => weakness * falling(1.0),
                Kind::WeakLowest if k < weak_below => weakness * falling(1.0),
                Kind::WeakOdd | Kind::Subharmonic if k.is_multiple_of(2) => falling(2.0),
                Kind::WeakOdd | Kind::Subharmonic => weakness * falling(2.0),
                _ => falling(1.0),
            };
            (level * (spread * gaussian(rng)).exp(), TAU * rng.f32())
        };
        let partials = (1..=MAX_HARMONICS).map(partial).collect();
        let formants = [(300.0, 900.0), (900.0, 2400.0), (2400.0, 3300.0)].into_iter();
        Self {
            kind,
            partials,
            spacing: if kind == Kind::Subharmonic { 0.5 } else { 1.0 },
            formants_hz: (formants.filter(|_| kind == Kind::Vowel))
                .map(|(low, high)| between(rng, low, high))
                .collect(),
            breath: (rng.u8(..3) == 0 && kind != Kind::WeakOdd)
                .then(|| amplitude(between(rng, -30.0, -3.0))),
            shimmer: between(rng, -0.3, 0.3).max(0.0),
            decay_per_s: between(rng, -4.0, 3.0).max(0.0),
        }
    }

    /// Whether it sounds an octave higher once its weak harmonics are hidden, by noise or by the
    /// splash at the edges of a note.
    pub(super) fn is_fragile(&self) -> bool {
        self.kind == Kind::WeakOdd
    }

    /// A phrase with a pitch for each sample, at about unit power.
    pub(super) fn play(&self, rng: &mut Rng, pitches_hz: &[f32]) -> Vec<f32> {
        let mut samples = self.oscillate(rng, pitches_hz);
        for hz in &self.formants_hz {
            resonate(&mut samples, hz / RATE_HZ, between(rng, 3.0, 10.0));
        }
        let mut gain = rms(&samples).recip();
        if let Some(level) = self.breath {
            let breath = breath(rng, pitches_hz);
            let level = level / (gain * rms(&breath));
            (samples.iter_mut().zip(breath)).for_each(|(sample, breath)| *sample += level * breath);
        }
        if self.kind != Kind::WeakOdd && rng.u8(..4) == 0 {
            add_open_string(rng, &mut samples, pitches_hz[0], gain.recip());
        }
        let [rise, fall] = [0.04, 0.08].map(|most_s| log_between(rng, 0.001, most_s) * RATE_HZ);
        let (len, mut tremble) = (samples.len(), 0.0);
        for (n, sample) in samples.iter_mut().enumerate() {
            tremble = 0.995 * tremble + 0.1 * self.shimmer * gaussian(rng);
            gain *= 1.0 - self.decay_per_s / len.max(RATE_HZ as usize) as f32;
            let edge = (n as f32 / rise).min((len - n) as f32 / fall).min(1.0);
            *sample *= gain * edge * (1.0 + tremble);
        }
        samples
    }

    fn oscillate(&self, rng: &mut Rng, pitches_hz: &[f32]) -> Vec<f32> {
        let highest_hz = self.spacing * pitches_hz.iter().copied().fold(0.0, f32::max);
        let top_hz =
            between(rng, 2000.0, 16_000.0).clamp(5.1 * highest_hz.min(1400.0), 0.47 * RATE_HZ);
        let cosines: Vec<f32> = (0..PERIOD)
            .map(|n| (TAU * f32::from(n) / f32::from(PERIOD)).cos())
            .collect();
        let mut period = vec![0.0; cosines.len() + 1];
        for (k, (level, phase)) in (1..=(top_hz / highest_hz) as usize).zip(&self.partials) {
            let start = (phase / TAU * f32::from(PERIOD)) as usize;
            for (n, point) in period.iter_mut().enumerate() {
                *point += level * cosines[(start + k * n) % usize::from(PERIOD)];
            }
        }
        let mut turns = rng.f32();
        let read = |hz: &f32| {
            turns = (turns + self.spacing * hz / RATE_HZ).fract();
            let place = turns * f32::from(PERIOD);
            let (before, after) = (period[place as usize], period[place as usize + 1]);
            before + (after - before) * place.fract()
        };
        pitches_hz.iter().map(read).collect()
    }
}

/// Another string rings along, faintly. The two share a lower fundamental, which is not the pitch.
fn add_open_string(rng: &mut Rng, samples: &mut [f32], f0_hz: f32, level: f32) {
    let ratios = [
        0.25,
        0.25,
        1.0 / 3.0,
        0.5,
        0.5,
        2.0 / 3.0,
        0.75,
        0.8,
        1.25,
        1.5,
    ];
    let ratio = rng.choice(ratios).unwrap_or(0.5) * between(rng, 0.995, 1.005);
    let level = level * amplitude(between(rng, -38.0, -12.0));
    // At the octave below, more partials would make it the pitch.
    let partials = if ratio < 0.4 { rng.u8(1..=7) } else { 1 };
    for k in (1..=partials).map(f32::from) {
        add_sine(rng, samples, k * ratio * f0_hz / RATE_HZ, level / k);
    }
}

/// Noise in a pipe or on a string. An overblown pipe rings at a half or a third of the pitch too.
fn breath(rng: &mut Rng, pitches_hz: &[f32]) -> Vec<f32> {
    let slope = between(rng, 0.0, 1.5);
    let mut samples = noise(rng, pitches_hz.len(), RATE_HZ as u32, slope);
    let register = if pitches_hz[0] > 500.0 {
        rng.u8(1..=4)
    } else {
        1
    };
    let feedback = between(rng, 0.3, 0.93);
    for (n, hz) in pitches_hz.iter().enumerate() {
        let echo = n as f32 - f32::from(register) * RATE_HZ / hz;
        if echo >= 0.0 {
            let (before, after) = (samples[echo as usize], samples[echo as usize + 1]);
            samples[n] += feedback * (before + (after - before) * echo.fract());
        }
    }
    samples
}
