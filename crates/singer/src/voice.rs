//! The pitched part of the singer: a sum of harmonics, so that nothing aliases.

use std::f32::consts::TAU;

use crate::song::{Gesture, ease};

/// The harmonics fade out toward this frequency, above which a voice is mostly breath.
const TOP_HZ: f32 = 12_000.0;
/// Enough to reach [`TOP_HZ`] from the song's lowest note.
const HARMONICS: usize = 64;
/// Puts the loudest peaks near -11 dBFS, which leaves room for the presets' boosts.
const LEVEL: f32 = 0.17;

#[derive(Clone, Debug)]
pub(crate) struct Voice {
    sample_rate_hz: f32,
    step_samples: f32,
    phase_cycles: f32,
    cycles_per_sample: Ramp,
    amplitudes: [Ramp; HARMONICS],
    /// The harmonics from this one up are silent.
    sounding: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Ramp {
    value: f32,
    slope: f32,
    target: f32,
}

impl Ramp {
    fn move_to(&mut self, target: f32, samples: f32) {
        *self = Self {
            value: self.target,
            slope: (target - self.target) / samples,
            target,
        };
    }
}

impl Voice {
    pub(crate) fn new(sample_rate_hz: f32, step_samples: usize) -> Self {
        Self {
            sample_rate_hz,
            step_samples: step_samples as f32,
            phase_cycles: 0.0,
            cycles_per_sample: Ramp::default(),
            amplitudes: [Ramp::default(); HARMONICS],
            sounding: 0,
        }
    }

    /// Arrives at `gesture` one step from now.
    pub(crate) fn move_to(&mut self, gesture: &Gesture) {
        let pitch_hz = gesture.pitch_hz();
        let top_hz = TOP_HZ.min(0.48 * self.sample_rate_hz);
        self.cycles_per_sample
            .move_to(pitch_hz / self.sample_rate_hz, self.step_samples);
        self.sounding = 0;
        // A softer voice is duller too.
        let corner_hz = 1500.0 + 9000.0 * gesture.voice;
        for (number, amplitude) in (1..).zip(&mut self.amplitudes) {
            let frequency_hz = number as f32 * pitch_hz;
            let fade =
                ease(5.0 * (1.0 - frequency_hz / top_hz)) / 1_f32.hypot(frequency_hz / corner_hz);
            let target = LEVEL * gesture.voice * fade * gesture.vowel.response(frequency_hz);
            amplitude.move_to(target, self.step_samples);
            if target > 0.0 || amplitude.value > 0.0 {
                self.sounding = number;
            }
        }
    }

    pub(crate) fn next_sample(&mut self) -> f32 {
        let pitch = &mut self.cycles_per_sample;
        pitch.value += pitch.slope;
        self.phase_cycles = (self.phase_cycles + pitch.value).fract();
        // sin((k + 1) x) = 2 cos(x) sin(k x) - sin((k - 1) x)
        let (mut sine, cosine) = (TAU * self.phase_cycles).sin_cos();
        let (mut sine_below, mut sum) = (0.0, 0.0);
        for amplitude in &mut self.amplitudes[..self.sounding] {
            amplitude.value += amplitude.slope;
            sum += amplitude.value * sine;
            (sine, sine_below) = (2.0 * cosine * sine - sine_below, sine);
        }
        sum
    }
}
