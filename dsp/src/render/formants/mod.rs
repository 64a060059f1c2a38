//! Keeping or moving the vowel.
//!
//! The splicer scales every frequency, formants included. So each harmonic is first given the level
//! that the envelope has where it will land. Under a wide shift it is also made from the harmonic
//! that lies there, which has the right movement and the right share of noise.

mod breath;
mod envelope;
mod pulse;

use realfft::num_complex::Complex32;

use self::breath::Breath;
use self::envelope::Envelope;
use self::pulse::Pulse;
use super::smoothing::ramp;
use super::splicer::Shift;
use crate::curves::ratio_of;
use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::settings::{Setting, Settings};
use crate::timing::Hop;

/// A vowel that moves by less than the first is not heard to, and is left to save the work.
const HEARD_CENTS: (f32, f32) = (20.0, 40.0);
/// Over this range, harmonics come more and more from where they land. Under it they keep their
/// own sound, since a correction that wavers would keep changing their sources.
const WIDE_CENTS: (f32, f32) = (100.0, 250.0);
/// This many harmonics carry the voice, and stay their own, unless the second lands nearer the first.
const OWN_HARMONICS: usize = 4;
/// A boost raises what the fit missed too. For a harmonic and for the noise: 18 and 24 dB.
const MAX_HARMONIC_GAIN: f32 = 8.0;
const MAX_NOISE_GAIN: f32 = 16.0;
/// The residual's filter acts on the harmonics too, which are then taken out again. So that their
/// errors stay small, it is at most 6 dB above the envelope's own change.
const MAX_NOISE_OVER_HARMONIC: f32 = 2.0;
/// The most that keeping the loudness may add or take: 12 dB.
const MAX_MAKE_UP: f32 = 4.0;
/// What would land above the Nyquist frequency would fold back, so it fades out over these shares of it.
const FOLDING: (f32, f32) = (1.05, 0.95);

/// How one harmonic is made.
#[derive(Clone, Copy, Default)]
pub(super) struct Recipe {
    pub(super) source: usize,
    /// Its gain, and the phase that moves it from the source's frequency.
    pub(super) factor: Complex32,
}

pub(super) struct Formants {
    sample_rate_hz: f32,
    shift_cents: f32,
    envelope: Envelope,
    pulse: Pulse,
    breath: Breath,
    /// In all tables, index `k` is harmonic `k`.
    pub(super) recipes: Vec<Recipe>,
    /// Of the residual that is spliced, and of that which goes round the splicer.
    pub(super) residual_gains: Vec<f32>,
    breath_gains: Vec<f32>,
}

impl Formants {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let len = harmonic_capacity(sample_rate_hz);
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            shift_cents: 0.0,
            envelope: Envelope::new(sample_rate_hz),
            pulse: Pulse::default(),
            breath: Breath::new(sample_rate_hz),
            recipes: vec![Recipe::default(); len],
            residual_gains: vec![0.0; len],
            breath_gains: vec![0.0; len],
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        // Semitones times per cent are cents.
        self.shift_cents = settings.get(Setting::FormantShift) * settings.get(Setting::Mix);
    }

    pub(super) fn reset(&mut self) {
        self.pulse = Pulse::default();
    }

    /// How much higher the envelope must be read to make up for the splicer, or `None` if the
    /// frame can be left alone.
    pub(super) fn stretch_cents(&self, shift: Shift) -> Option<f32> {
        let heard = ramp(shift.cents.abs(), HEARD_CENTS);
        let cents = heard * shift.cents - self.shift_cents;
        (heard != 0.0 || cents != 0.0).then_some(cents)
    }

    /// Decides the tables of a frame that has at least one harmonic.
    pub(super) fn decide(
        &mut self,
        spectrum: Spectrum<'_>,
        hop: Hop,
        shift: Shift,
        stretch_cents: f32,
    ) {
        self.envelope.trace(spectrum, shift.pitch.f0_hz);
        self.breath.find(spectrum, shift);
        let pulse = self
            .pulse
            .follow(spectrum, hop, shift.pitch, self.sample_rate_hz);
        self.choose_sources(spectrum.end(), stretch_cents, pulse);
        let make_up = self.make_up(spectrum);

        let (speed, stretch) = (ratio_of(shift.cents), ratio_of(stretch_cents));
        let per_nyquist = 2.0 * speed * shift.pitch.f0_hz / self.sample_rate_hz;
        let noise_gain = |k, place| {
            let most = MAX_NOISE_OVER_HARMONIC * self.envelope.harmonic_gain(k, place);
            self.envelope
                .noise_gain(k, place)
                .min(most)
                .min(MAX_NOISE_GAIN)
        };
        for k in 0..spectrum.end() {
            let place = k as f32;
            let breath = self.breath.share(place * speed, place * stretch);
            let spliced =
                (1.0 - breath * breath).max(0.0).sqrt() * ramp(place * per_nyquist, FOLDING);
            self.recipes[k].factor *= spliced * make_up;
            self.residual_gains[k] = spliced * noise_gain(k, place * stretch);
            if self.breath.goes_round() {
                let source = place * stretch / speed;
                self.breath_gains[k] = self.breath.share(place, source) * noise_gain(k, source);
            }
        }
    }

    /// The gains of what goes round the splicer, if anything does.
    pub(super) fn breath_gains(&self) -> Option<&[f32]> {
        self.breath.goes_round().then_some(&self.breath_gains)
    }

    fn choose_sources(&mut self, end: usize, stretch_cents: f32, pulse: Complex32) {
        let stretch = ratio_of(stretch_cents);
        let reach = ratio_of(stretch_cents * ramp(stretch_cents.abs(), WIDE_CENTS));
        let own = if reach > 0.75 { OWN_HARMONICS } else { 1 };
        // The pulse's phasor to the power of `k - source`.
        let (mut turn, mut source) = (Complex32::ONE, 0);
        for (k, recipe) in self.recipes[..end].iter_mut().enumerate().skip(1) {
            let wanted = match k {
                _ if k <= own => k,
                // A weak harmonic must stay weak, or the pitch would drop by an octave.
                _ if self.envelope.alternates => {
                    let pairs = (k as f32 * reach - (k % 2) as f32) / 2.0;
                    (2 * (pairs + 0.5) as usize + k % 2).max(2 - k % 2)
                }
                _ => (k as f32 * reach + 0.5) as usize,
            };
            let wanted = wanted.clamp(1, end - 1);
            turn *= pulse;
            while source != wanted {
                (turn, source) = if source < wanted {
                    (turn * pulse.conj(), source + 1)
                } else {
                    (turn * pulse, source - 1)
                };
            }
            let gain = self.envelope.harmonic_gain(source, k as f32 * stretch);
            // A whistle has no envelope to follow but its one harmonic, which the make-up restores.
            let least = if k == 1 { MAX_MAKE_UP.recip() } else { 0.0 };
            *recipe = Recipe {
                source,
                factor: turn * gain.min(MAX_HARMONIC_GAIN).max(least),
            };
        }
    }

    /// The gain that keeps the power of the frame's harmonics.
    fn make_up(&self, spectrum: Spectrum<'_>) -> f32 {
        let (mut before, mut after) = (f32::MIN_POSITIVE, f32::MIN_POSITIVE);
        for (k, recipe) in self.recipes[..spectrum.end()].iter().enumerate().skip(1) {
            before += spectrum.power_near(k);
            after += spectrum.power_near(recipe.source) * recipe.factor.norm_sqr();
        }
        (before / after)
            .sqrt()
            .clamp(MAX_MAKE_UP.recip(), MAX_MAKE_UP)
    }
}
