//! What the gains and the formants add to one frame of the input.

use realfft::num_complex::Complex32;

use super::equaliser::{Curve, Equaliser};
use super::formants::{Formants, Recipe};
use super::gains::Gains;
use super::gate::Gate;
use super::smoothing::value_at;
use super::splicer::Shift;
use crate::harmonics::{Spectrum, TERMS, harmonic_capacity};
use crate::history::History;
use crate::settings::Settings;
use crate::timing::{Hop, Timing, longest_hop_samples};
use crate::transform::fit::HarmonicSynthesis;

pub(super) struct Change {
    formants: Formants,
    /// Whether the prepared frame's vowel is moved.
    moves_vowel: bool,
    has_breath: bool,
    equaliser: Equaliser,
    gate: Gate,
    synthesis: HarmonicSynthesis<TERMS>,
    /// The harmonics that are being made.
    terms: [Vec<Complex32>; TERMS],
    subtracted: Vec<f32>,
}

impl Change {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let frame_len = 2 * longest_hop_samples(sample_rate_hz);
        Self {
            formants: Formants::new(sample_rate_hz),
            moves_vowel: false,
            has_breath: false,
            equaliser: Equaliser::new(sample_rate_hz),
            gate: Gate::new(sample_rate_hz),
            synthesis: HarmonicSynthesis::new(sample_rate_hz as f32, frame_len),
            terms: std::array::from_fn(|_| {
                vec![Complex32::ZERO; harmonic_capacity(sample_rate_hz)]
            }),
            subtracted: vec![0.0; frame_len],
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.formants.configure(settings);
        self.equaliser.set_timing(Timing::of(settings.mode()));
        self.synthesis
            .set_quality(settings.interpolator(), settings.oversampling());
    }

    pub(super) fn reset(&mut self) {
        self.formants.reset();
    }

    pub(super) fn moves_vowel(&self, shift: Shift) -> bool {
        self.formants.stretch_cents(shift).is_some()
    }

    /// Decides what all channels share.
    pub(super) fn prepare(
        &mut self,
        inputs: &[History],
        hop: Hop,
        shift: Shift,
        spectrum: Spectrum<'_>,
        gains: &Gains,
    ) {
        let f0_hz = shift.pitch.f0_hz;
        self.gate.measure(inputs, hop, f0_hz, spectrum.power());
        let stretch = self
            .formants
            .stretch_cents(shift)
            .filter(|_| spectrum.end() > 1);
        self.moves_vowel = stretch.is_some();
        self.has_breath = false;
        if let Some(stretch) = stretch {
            self.formants.decide(spectrum, hop, shift, stretch);
            let (level, end) = (gains.residual, spectrum.end());
            if level == 0.0 {
                return;
            }
            let residual = &self.formants.residual_gains[..end];
            self.equaliser
                .set_curve(Curve::Change, f0_hz, level, |k| value_at(residual, k) - 1.0);
            if let Some(breath) = self.formants.breath_gains() {
                self.equaliser
                    .set_curve(Curve::Breath, f0_hz, level, |k| value_at(&breath[..end], k));
                self.has_breath = true;
            }
        }
    }

    /// Fills `frame`, which starts a hop before its centre, with the change of one channel.
    pub(super) fn synthesise(
        &mut self,
        spectrum: Spectrum<'_>,
        channel: Channel<'_>,
        hop: Hop,
        gains: &Gains,
        frame: &mut [f32],
    ) {
        let first = -(hop.before as isize);
        self.load(
            spectrum,
            channel.index,
            gains,
            (&gains.harmonics, gains.residual),
        );
        self.synthesis.render(spectrum.layout, first, frame);
        if gains.subtracts {
            self.load(spectrum, channel.index, gains, (&gains.subtracted, 0.0));
            let subtracted = &mut self.subtracted[..frame.len()];
            self.synthesis.render(spectrum.layout, first, subtracted);
            frame
                .iter_mut()
                .zip(subtracted)
                .for_each(|(sum, sample)| *sum -= *sample);
        }
        if self.moves_vowel && gains.residual != 0.0 {
            self.equaliser.load(channel.input, channel.dc, hop);
            self.equaliser.add(Curve::Change, frame);
        }
        self.gate.apply(frame);
    }

    /// Fills `frame` with what goes round the splicer, in the channel that was synthesised last.
    pub(super) fn breath<'a>(&mut self, frame: &'a mut [f32]) -> Option<&'a mut [f32]> {
        self.has_breath.then(|| {
            frame.fill(0.0);
            self.equaliser.add(Curve::Breath, frame);
            self.gate.apply(frame);
            frame
        })
    }

    /// Loads the harmonics at their gains, less what the gain of the whole input already gives them.
    fn load(
        &mut self,
        spectrum: Spectrum<'_>,
        channel: usize,
        gains: &Gains,
        (own, residual): (&[f32], f32),
    ) {
        let (end, formants) = (spectrum.end(), &self.formants);
        let fitted = spectrum.channels[channel]
            .terms
            .iter()
            .zip(spectrum.wiener_gains());
        for (term, (fitted, wiener)) in self.terms.iter_mut().zip(fitted) {
            let (term, fitted, wiener, own) = (
                &mut term[..end],
                &fitted[..end],
                &wiener[..end],
                &own[..end],
            );
            // Who pulls one harmonic down wants it gone, and with it what may be noise.
            let taken =
                |k: usize| wiener[k] + gains.cuts.get(k).unwrap_or(&0.0) * (1.0 - wiener[k]);
            if self.moves_vowel {
                for (k, &Recipe { source, factor }) in
                    formants.recipes[..end].iter().enumerate().skip(1)
                {
                    term[k] = fitted[source] * factor.scale(wiener[source] * own[k])
                        - fitted[k].scale(taken(k) * residual * formants.residual_gains[k]);
                }
            } else {
                for k in 1..end {
                    term[k] = fitted[k].scale(taken(k) * (own[k] - residual));
                }
            }
        }
        self.synthesis.load(
            spectrum.layout,
            self.terms.each_ref().map(|term| &term[..end]),
        );
    }
}

/// One channel of the input.
#[derive(Clone, Copy)]
pub(super) struct Channel<'a> {
    pub(super) index: usize,
    pub(super) input: &'a History,
    pub(super) dc: f32,
}
