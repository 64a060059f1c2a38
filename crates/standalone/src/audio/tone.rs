//! The tone of a starting note, a drone and a MIDI target.

use std::f64::consts::TAU;

use super::fade::Fade;

/// The overtones let a laptop's loudspeakers play a bass's notes, and make beats easy to hear.
const HARMONICS: [f32; 5] = [0.12, 0.06, 0.04, 0.02, 0.01];

/// The waveform, `turns` periods after its start. No harmonic lies above half the sample rate.
pub(super) fn tone(turns: f64, hz: f64, rate_hz: u32) -> f32 {
    let count = (0.5 * f64::from(rate_hz) / hz) as usize;
    let phase = (TAU * turns.fract()) as f32;
    let harmonics = (1_u8..).zip(HARMONICS).take(count);
    harmonics
        .map(|(number, amplitude)| amplitude * (f32::from(number) * phase).sin())
        .sum()
}

/// Sounds the note whose name was clicked.
pub(super) struct Drone {
    rate_hz: u32,
    hz: f64,
    turns: f64,
    fade: Fade,
}

impl Drone {
    pub(super) fn new(rate_hz: u32) -> Self {
        Self {
            rate_hz,
            hz: 0.0,
            turns: 0.0,
            fade: Fade::new(rate_hz),
        }
    }

    /// Adds the tone at `hz`, or lets it fade out.
    pub(super) fn add(&mut self, hz: Option<f32>, left: &mut [f32], right: &mut [f32]) {
        if hz.is_none() && self.fade.is_silent() {
            return;
        }
        self.hz = hz.map_or(self.hz, f64::from);
        for (left, right) in left.iter_mut().zip(right) {
            self.turns = (self.turns + self.hz / f64::from(self.rate_hz)).fract();
            let sample = self.fade.next(hz.is_some()) * tone(self.turns, self.hz, self.rate_hz);
            *left += sample;
            *right += sample;
        }
    }
}
