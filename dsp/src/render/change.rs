//! What the gains, the de-esser and the formants add to one frame of the input.

use realfft::num_complex::Complex32;

use super::equaliser::{Curve, Equaliser};
use super::formants::{Formants, Mapping};
use super::gate::Gate;
use super::material::Material;
use super::smoothing::value_at;
use crate::harmonics::{Spectrum, TERMS, harmonic_capacity};
use crate::plan::{Plan, VoicePlan};
use crate::settings::Settings;
use crate::shape::{Gains, Shelf};
use crate::timing::longest_hop_samples;
use crate::transform::fit::HarmonicSynthesis;

/// What the prepared voice's change is made of.
#[derive(Clone, Copy, Default)]
struct Parts {
    /// The pitch, if single harmonics change.
    f0_hz: Option<f32>,
    moves_vowel: bool,
    /// See [`VoicePlan::isolated_gain`].
    isolated_gain: Option<f32>,
    /// Which of the equaliser's curves are in use.
    spliced: bool,
    unspliced: bool,
}

/// What is synthesised from the harmonics.
#[derive(Clone, Copy)]
struct Blend {
    /// A factor on their own gains.
    own: f32,
    /// The gain at which the same path holds them already, as part of the input.
    residual: f32,
    moves_vowel: bool,
}

pub(super) struct Change {
    formants: Formants,
    parts: Parts,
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
            parts: Parts::default(),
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

    /// Works out what all voices share.
    pub(super) fn start_frame(&mut self, material: Material<'_>, plan: &Plan) {
        self.gate.open();
        let filtered = plan.voices().find(|voice| material.filters(voice));
        let Some((VoicePlan { pitch, .. }, spectrum)) = filtered.zip(material.spectrum) else {
            return;
        };
        (self.gate).measure(
            material.inputs,
            material.hop,
            pitch.f0_hz,
            spectrum.powers().sum(),
        );
        if spectrum.end() > 1 && plan.voices().any(|voice| voice.stretch_cents.is_some()) {
            self.formants.start_frame(spectrum, material.hop, pitch);
        }
    }

    /// Works out what all channels of a voice share. `plan` is `None` without a pitch.
    pub(super) fn prepare(&mut self, material: Material<'_>, plan: Option<VoicePlan>) {
        let gains = material.gains;
        self.parts = Parts::default();
        if let Some((plan, spectrum)) = plan
            .filter(|plan| material.filters(plan))
            .zip(material.spectrum)
        {
            self.prepare_harmonics(material, spectrum, plan);
        }
        let is_isolated = self.parts.isolated_gain.is_some();
        if gains.shelf != Shelf::FLAT && (is_isolated || !self.parts.moves_vowel) {
            let (curve, level, is_used) = match plan {
                Some(_) if is_isolated => {
                    (Curve::Unspliced, gains.residual, &mut self.parts.unspliced)
                }
                Some(_) => (Curve::Spliced, gains.residual, &mut self.parts.spliced),
                None => (Curve::Unspliced, gains.unvoiced, &mut self.parts.unspliced),
            };
            (self.equaliser).set_curve(curve, 1.0, level, |hz| gains.shelf.at(hz) - 1.0);
            *is_used = true;
        }
    }

    fn prepare_harmonics(
        &mut self,
        material: Material<'_>,
        spectrum: Spectrum<'_>,
        plan: VoicePlan,
    ) {
        let gains = material.gains;
        let (f0_hz, end) = (plan.pitch.f0_hz, spectrum.end());
        (self.parts.f0_hz, self.parts.isolated_gain) = (Some(f0_hz), plan.isolated_gain);
        let Some(stretch_cents) = plan.stretch_cents.filter(|_| end > 1) else {
            return;
        };
        self.formants.prepare(spectrum, plan, stretch_cents);
        self.parts.moves_vowel = true;
        if gains.residual == 0.0 || plan.isolated_gain.is_some() {
            return;
        }
        let shelved =
            |table: &[f32], k: f32| value_at(&table[..end], k) * gains.shelf.at(k * f0_hz);
        let (equaliser, residual) = (&mut self.equaliser, &self.formants.residual_gains);
        equaliser.set_curve(Curve::Spliced, f0_hz, gains.residual, |k| {
            shelved(residual, k) - 1.0
        });
        self.parts.spliced = true;
        if let Some(breath) = self.formants.breath_gains() {
            equaliser.set_curve(Curve::Unspliced, f0_hz, gains.residual, |k| {
                shelved(breath, k)
            });
            self.parts.unspliced = true;
        }
    }

    /// Fills `frame`, which starts a hop before its centre, with one channel's change of the sound
    /// that is spliced. Tells whether there is any.
    pub(super) fn spliced(
        &mut self,
        material: Material<'_>,
        channel: usize,
        frame: &mut [f32],
    ) -> bool {
        if self.parts.spliced || self.parts.unspliced {
            let dc = material.offsets[channel].value();
            self.equaliser
                .load(&material.inputs[channel], dc, material.hop);
        }
        match material.spectrum.filter(|_| self.parts.f0_hz.is_some()) {
            Some(spectrum) => self.synthesise(material, spectrum, channel, frame),
            None if self.parts.spliced => frame.fill(0.0),
            None => return false,
        }
        if self.parts.spliced {
            self.equaliser.add(Curve::Spliced, frame);
        }
        self.gate.apply(frame);
        true
    }

    /// The same for the sound that bypasses the splicer. It follows that channel's call of
    /// [`spliced`](Self::spliced).
    pub(super) fn unspliced(
        &mut self,
        material: Material<'_>,
        channel: usize,
        frame: &mut [f32],
    ) -> bool {
        match material
            .spectrum
            .filter(|_| self.parts.isolated_gain.is_some())
        {
            // The input takes this path, so the harmonics are taken out of it here.
            Some(spectrum) => {
                let blend = Blend {
                    own: 0.0,
                    residual: material.gains.residual,
                    moves_vowel: false,
                };
                let fitted = material.terms.unwrap_or_else(|| spectrum.terms(channel));
                self.load(spectrum, fitted, material.gains, blend);
                (self.synthesis).render(spectrum.layout, -(material.hop.before as isize), frame);
            }
            None if self.parts.unspliced => frame.fill(0.0),
            None => return false,
        }
        if self.parts.unspliced {
            self.equaliser.add(Curve::Unspliced, frame);
        }
        self.gate.apply(frame);
        true
    }

    fn synthesise(
        &mut self,
        material: Material<'_>,
        spectrum: Spectrum<'_>,
        channel: usize,
        frame: &mut [f32],
    ) {
        let (gains, first) = (material.gains, -(material.hop.before as isize));
        let fitted = material.terms.unwrap_or_else(|| spectrum.terms(channel));
        let blend = Blend {
            own: self.parts.isolated_gain.unwrap_or(1.0),
            residual: self.parts.isolated_gain.map_or(gains.residual, |_| 0.0),
            moves_vowel: self.parts.moves_vowel,
        };
        self.load(spectrum, fitted, gains, blend);
        self.synthesis.render(spectrum.layout, first, frame);
        if gains.subtracts {
            self.load(
                spectrum,
                fitted,
                gains,
                Blend {
                    residual: 0.0,
                    ..blend
                },
            );
            let subtracted = &mut self.subtracted[..frame.len()];
            self.synthesis.render(spectrum.layout, first, subtracted);
            (frame.iter_mut().zip(subtracted)).for_each(|(sum, sample)| *sum -= *sample);
        }
    }

    /// Loads the harmonics at their gains, less the gain that they already have as part of the input.
    fn load(
        &mut self,
        spectrum: Spectrum<'_>,
        fitted: [&[Complex32]; TERMS],
        gains: &Gains,
        blend: Blend,
    ) {
        let (end, formants, residual) = (spectrum.end(), &self.formants, blend.residual);
        let own = &gains.harmonics[..end];
        let fitted = fitted.into_iter().zip(spectrum.wiener_gains());
        for (term, (fitted, wiener)) in self.terms.iter_mut().zip(fitted) {
            let term = &mut term[..end];
            // A cut bypasses the Wiener gain, so noise at that harmonic is cut too.
            let taken =
                |k: usize| wiener[k] + gains.cuts.get(k).unwrap_or(&0.0) * (1.0 - wiener[k]);
            if blend.moves_vowel {
                for (k, &Mapping { source, factor }) in
                    formants.mappings[..end].iter().enumerate().skip(1)
                {
                    term[k] = fitted[source] * factor.scale(wiener[source] * blend.own * own[k])
                        - fitted[k].scale(taken(k) * residual * formants.residual_gains[k]);
                }
            } else {
                for k in 1..end {
                    term[k] = fitted[k].scale(taken(k) * (blend.own * own[k] - residual));
                }
            }
            if let Some(f0_hz) = self.parts.f0_hz.filter(|_| gains.shelf != Shelf::FLAT) {
                for (k, term) in term.iter_mut().enumerate() {
                    *term *= gains.shelf.at(k as f32 * f0_hz);
                }
            }
        }
        self.synthesis.load(
            spectrum.layout,
            self.terms.each_ref().map(|term| &term[..end]),
        );
    }
}
