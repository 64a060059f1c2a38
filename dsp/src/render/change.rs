//! What the gains and the formants add to one frame of the input.

use realfft::num_complex::Complex32;

use super::equaliser::{Curve, Equaliser};
use super::formants::{Formants, Mapping};
use super::gate::Gate;
use super::smoothing::value_at;
use super::source::Source;
use crate::harmonics::{Spectrum, TERMS, harmonic_capacity};
use crate::plan::VoicePlan;
use crate::settings::Settings;
use crate::shape::Gains;
use crate::timing::longest_hop_samples;
use crate::transform::fit::HarmonicSynthesis;

pub(super) struct Change {
    formants: Formants,
    /// Whether the prepared frame's vowel is moved.
    moves_vowel: bool,
    has_breath: bool,
    equaliser: Equaliser,
    gate: Gate,
    synthesis: HarmonicSynthesis<TERMS>,
    /// The spectrum of the change.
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
        self.equaliser.set_timing(settings.timing());
        self.synthesis
            .set_quality(settings.interpolator(), settings.oversampling());
    }

    pub(super) fn reset(&mut self) {
        self.formants.reset();
    }

    /// Works out what all channels of a voice share.
    pub(super) fn prepare(&mut self, source: Source<'_>, spectrum: Spectrum<'_>, plan: VoicePlan) {
        let Source {
            inputs, hop, gains, ..
        } = source;
        let f0_hz = plan.pitch.f0_hz;
        self.gate
            .measure(inputs, hop, f0_hz, spectrum.powers().sum());
        let stretch = plan.stretch_cents.filter(|_| spectrum.end() > 1);
        self.moves_vowel = stretch.is_some();
        self.has_breath = false;
        if let Some(stretch) = stretch {
            self.formants.prepare(spectrum, hop, plan, stretch);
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
        source: Source<'_>,
        spectrum: Spectrum<'_>,
        channel: usize,
        frame: &mut [f32],
    ) {
        let Source { hop, gains, .. } = source;
        let first = -(hop.before as isize);
        self.load(spectrum, channel, gains, gains.residual);
        self.synthesis.render(spectrum.layout, first, frame);
        if gains.subtracts {
            self.load(spectrum, channel, gains, 0.0);
            let subtracted = &mut self.subtracted[..frame.len()];
            self.synthesis.render(spectrum.layout, first, subtracted);
            frame
                .iter_mut()
                .zip(subtracted)
                .for_each(|(sum, sample)| *sum -= *sample);
        }
        if self.moves_vowel && gains.residual != 0.0 {
            let dc = source.offsets[channel].value();
            self.equaliser.load(&source.inputs[channel], dc, hop);
            self.equaliser.add(Curve::Change, frame);
        }
        self.gate.apply(frame);
    }

    /// Fills `frame` with the breath that bypasses the splicer, in the channel that was synthesised last.
    pub(super) fn breath<'a>(&mut self, frame: &'a mut [f32]) -> Option<&'a mut [f32]> {
        self.has_breath.then(|| {
            frame.fill(0.0);
            self.equaliser.add(Curve::Breath, frame);
            self.gate.apply(frame);
            frame
        })
    }

    /// Loads the harmonics at their gains, less the `residual` gain that the whole input already has.
    fn load(&mut self, spectrum: Spectrum<'_>, channel: usize, gains: &Gains, residual: f32) {
        let (end, formants) = (spectrum.end(), &self.formants);
        let own = &gains.harmonics[..end];
        let fitted = spectrum
            .terms(channel)
            .into_iter()
            .zip(spectrum.wiener_gains());
        for (term, (fitted, wiener)) in self.terms.iter_mut().zip(fitted) {
            let term = &mut term[..end];
            // A cut bypasses the Wiener gain, so noise at that harmonic is cut too.
            let taken =
                |k: usize| wiener[k] + gains.cuts.get(k).unwrap_or(&0.0) * (1.0 - wiener[k]);
            if self.moves_vowel {
                for (k, &Mapping { source, factor }) in
                    formants.mappings[..end].iter().enumerate().skip(1)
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
