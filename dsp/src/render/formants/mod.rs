//! Formant preservation and formant shifting.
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
use super::smoothing::smooth_by;
use crate::curves::{ramp, ratio_of};
use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::plan::VoicePlan;
use crate::timing::Hop;
use crate::transform::fit::Pitch;

/// Over these stretches, a harmonic's source moves from itself to the harmonic where it will land.
/// Under them it stays its own source, or a wavering correction would keep switching sources.
const WIDE_CENTS: (f32, f32) = (100.0, 250.0);
/// The lowest harmonics carry the pitch and stay their own sources, except in a wide downward stretch.
const OWN_HARMONICS: usize = 4;
/// Boosts also raise the fit's errors, so they are limited: 18 dB for a harmonic, 24 dB for noise.
const MAX_HARMONIC_GAIN: f32 = 8.0;
const MAX_NOISE_GAIN: f32 = 16.0;
/// The residual's filter acts on the harmonics too, which are then subtracted again. To keep that
/// error small, its gain is at most 6 dB above the harmonics'.
const MAX_NOISE_OVER_HARMONIC: f32 = 2.0;
/// The limit of the make-up gain, either way: 12 dB.
const MAX_MAKE_UP: f32 = 4.0;
/// Against aliasing, what would land near the Nyquist frequency fades out over these multiples of it.
const ANTI_ALIASING: (f32, f32) = (1.05, 0.95);
/// Gains that leave each harmonic in place are smoothed over this share of its frequency. Less keeps
/// the vowel better, and makes a causal filter's phase flutter.
const IN_PLACE_DETAIL: f32 = 0.1;

/// Which harmonic of the input an output harmonic is made from.
#[derive(Clone, Copy, Default)]
pub(super) struct Mapping {
    pub(super) source: usize,
    /// Its gain, and the phase that moves it from the source's frequency.
    pub(super) factor: Complex32,
}

pub(super) struct Formants {
    sample_rate_hz: f32,
    envelope: Envelope,
    pulse: Pulse,
    /// The pulse's phase in this frame.
    phasor: Complex32,
    breath: Breath,
    /// In all tables, index `k` is harmonic `k`.
    pub(super) mappings: Vec<Mapping>,
    /// The gains of the residual that is spliced, and of the breath that bypasses the splicer.
    pub(super) residual_gains: Vec<f32>,
    breath_gains: Vec<f32>,
    log_gains: Vec<f32>,
}

impl Formants {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let len = harmonic_capacity(sample_rate_hz);
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            envelope: Envelope::new(sample_rate_hz),
            pulse: Pulse::default(),
            phasor: Complex32::ONE,
            breath: Breath::new(sample_rate_hz),
            mappings: vec![Mapping::default(); len],
            residual_gains: vec![0.0; len],
            breath_gains: vec![0.0; len],
            log_gains: vec![0.0; len],
        }
    }

    pub(super) fn reset(&mut self) {
        self.pulse = Pulse::default();
    }

    /// Measures what all voices share, in a frame that has at least one harmonic.
    pub(super) fn start_frame(&mut self, spectrum: Spectrum<'_>, hop: Hop, pitch: Pitch) {
        self.trace(spectrum, pitch.f0_hz);
        self.phasor = self.pulse.follow(spectrum, hop, pitch, self.sample_rate_hz);
    }

    /// Measures only the envelope, which is all that [`scale_in_place`](Self::scale_in_place) needs.
    pub(super) fn trace(&mut self, spectrum: Spectrum<'_>, f0_hz: f32) {
        self.envelope.trace(spectrum, f0_hz);
    }

    /// Fills the tables of one voice.
    pub(super) fn prepare(&mut self, spectrum: Spectrum<'_>, plan: VoicePlan, stretch_cents: f32) {
        self.breath.find(spectrum, plan);
        self.choose_sources(spectrum.end(), stretch_cents, self.phasor);
        let make_up = self.make_up(spectrum);

        let (speed, stretch) = (ratio_of(plan.shift_cents), ratio_of(stretch_cents));
        let per_nyquist = self.per_nyquist(plan);
        let noise_gain = |k, place| {
            let limit = MAX_NOISE_OVER_HARMONIC * self.envelope.harmonic_gain(k, place);
            self.envelope
                .noise_gain(k, place)
                .min(limit)
                .min(MAX_NOISE_GAIN)
        };
        for k in 0..spectrum.end() {
            let place = k as f32;
            let breath = self.breath.share(place * speed, place * stretch);
            let spliced =
                (1.0 - breath * breath).max(0.0).sqrt() * ramp(place * per_nyquist, ANTI_ALIASING);
            self.mappings[k].factor *= spliced * make_up;
            self.residual_gains[k] = spliced * noise_gain(k, place * stretch);
            if self.breath.bypasses() {
                let source = place * stretch / speed;
                self.breath_gains[k] = self.breath.share(place, source) * noise_gain(k, source);
            }
        }
    }

    /// Like [`prepare`](Self::prepare), for a filter that can only scale each harmonic where it is.
    /// Multiplies `gains`, where index `k` is harmonic `k`.
    pub(super) fn scale_in_place(
        &mut self,
        spectrum: Spectrum<'_>,
        plan: VoicePlan,
        stretch_cents: f32,
        gains: &mut [f32],
    ) {
        let (stretch, end) = (ratio_of(stretch_cents), spectrum.end());
        for k in 1..end {
            // Cuts are limited as boosts are, since deep ones also make the phase flutter.
            self.log_gains[k] = self.gain(k, k, stretch).max(MAX_HARMONIC_GAIN.recip()).ln();
        }
        smooth_by(&mut self.log_gains[1..end], |index| {
            (1.0 + IN_PLACE_DETAIL * (index + 1) as f32).recip()
        });
        for k in 1..end {
            self.mappings[k] = Mapping {
                source: k,
                factor: self.log_gains[k].exp().into(),
            };
        }
        let (make_up, per_nyquist) = (self.make_up(spectrum), self.per_nyquist(plan));
        for (k, (gain, mapping)) in gains.iter_mut().zip(&self.mappings).enumerate().skip(1) {
            *gain *= mapping.factor.re * make_up * ramp(k as f32 * per_nyquist, ANTI_ALIASING);
        }
    }

    /// The shifted pitch as a share of the Nyquist frequency.
    fn per_nyquist(&self, plan: VoicePlan) -> f32 {
        2.0 * ratio_of(plan.shift_cents) * plan.pitch.f0_hz / self.sample_rate_hz
    }

    /// The gain that makes harmonic `k` from harmonic `source`.
    fn gain(&self, k: usize, source: usize, stretch: f32) -> f32 {
        let gain = self.envelope.harmonic_gain(source, k as f32 * stretch);
        // A whistle has no envelope to follow but its one harmonic, which the make-up restores.
        let floor = if k == 1 { MAX_MAKE_UP.recip() } else { 0.0 };
        gain.min(MAX_HARMONIC_GAIN).max(floor)
    }

    /// The gains of the breath that bypasses the splicer, if any does.
    pub(super) fn breath_gains(&self) -> Option<&[f32]> {
        self.breath.bypasses().then_some(&self.breath_gains)
    }

    fn choose_sources(&mut self, end: usize, stretch_cents: f32, pulse: Complex32) {
        let stretch = ratio_of(stretch_cents);
        let reach = ratio_of(stretch_cents * ramp(stretch_cents.abs(), WIDE_CENTS));
        let own = if reach > 0.75 { OWN_HARMONICS } else { 1 };
        // The pulse's phasor to the power of `k - source`.
        let (mut turn, mut source) = (Complex32::ONE, 0);
        for k in 1..end {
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
            self.mappings[k] = Mapping {
                source,
                factor: turn * self.gain(k, source, stretch),
            };
        }
    }

    /// The gain that keeps the power of the frame's harmonics.
    fn make_up(&self, spectrum: Spectrum<'_>) -> f32 {
        let (mut before, mut after) = (f32::MIN_POSITIVE, f32::MIN_POSITIVE);
        for (k, mapping) in self.mappings[..spectrum.end()].iter().enumerate().skip(1) {
            before += spectrum.power_near(k);
            after += spectrum.power_near(mapping.source) * mapping.factor.norm_sqr();
        }
        (before / after)
            .sqrt()
            .clamp(MAX_MAKE_UP.recip(), MAX_MAKE_UP)
    }
}
