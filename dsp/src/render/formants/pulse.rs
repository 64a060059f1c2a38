//! The phase of the glottal pulse at each frame, from a phase-locked loop.
//!
//! A harmonic is moved to another number by rotating it by a multiple of this phase. If the phase is
//! counted from the glottal pulse, the moved harmonics still add up to a pulse, and a low voice
//! does not sound hollow.

use std::f32::consts::TAU;

use realfft::num_complex::Complex32;

use crate::harmonics::Spectrum;
use crate::timing::Hop;
use crate::transform::fit::Pitch;

/// The loop's time constant. Quicker modulates the moved harmonics, and
/// slower lets the errors of the pitch add up.
const LOCKING_S: f32 = 0.2;
/// A note's first frames place the pulse badly, so for this long the loop is much quicker. Otherwise
/// the moved harmonics would be out of tune while it locked.
const SETTLING_S: f32 = 0.05;

#[derive(Default)]
pub(super) struct Pulse {
    turns: f32,
    age_s: f32,
    /// The last frame's centre and pitch.
    last: Option<(i64, Pitch)>,
}

impl Pulse {
    /// The phase at the frame's centre, as a unit phasor.
    pub(super) fn follow(
        &mut self,
        spectrum: Spectrum<'_>,
        hop: Hop,
        pitch: Pitch,
        sample_rate_hz: f32,
    ) -> Complex32 {
        let (measured, clarity) = measure(spectrum);
        let hop_s = hop.before as f32 / sample_rate_hz;
        self.turns = match self.last.replace((hop.centre, pitch)) {
            Some((centre, last)) if hop.follows(centre) => {
                let expected = self.turns + last.turns_to(pitch, hop_s);
                let error = measured - expected;
                self.age_s += hop_s;
                let settling = 1.0 - self.age_s / SETTLING_S;
                let pull = (clarity * hop_s / LOCKING_S).max(settling);
                (expected + (error - error.round()) * pull).fract()
            }
            _ => {
                self.age_s = 0.0;
                measured
            }
        };
        Complex32::cis(TAU * self.turns)
    }
}

/// The turns since the centre of a period's energy, and how sharp that centre is, from 0 to 1.
fn measure(spectrum: Spectrum<'_>) -> (f32, f32) {
    let (mut steps, mut power) = (Complex32::ZERO, f32::MIN_POSITIVE);
    for channel in 0..spectrum.channels() {
        for [lower, upper] in spectrum.terms(channel)[0][1..].array_windows() {
            steps += upper * lower.conj();
            power += (upper.norm_sqr() + lower.norm_sqr()) / 2.0;
        }
    }
    (steps.arg() / TAU, (steps.norm() / power).min(1.0))
}
