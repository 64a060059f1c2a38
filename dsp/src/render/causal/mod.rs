//! The filter of `low_latency`: a minimum-phase FIR that is designed anew from each frame.
//!
//! The harmonic filter subtracts fitted harmonics, which needs their phase at the very samples that
//! it changes. A filter on the input needs only their frequencies, and those can be extrapolated.
//! In return it cannot tell a harmonic from the noise around it.

mod fir;
mod minimum_phase;

pub(super) use self::fir::Fir;
use self::minimum_phase::MinimumPhase;
use super::formants::Formants;
use super::material::Material;
use crate::curves::smooth_rise;
use crate::harmonics::{Spectrum, harmonic_capacity};
use crate::plan::{Plan, VoicePlan};
use crate::shape::Shelf;

/// The design spans so many periods, and the filter half of them. Fewer would blur the gains of
/// neighbouring harmonics, and more would smear a moving pitch.
const DESIGN_PERIODS: f32 = 4.0;

pub(super) struct FirDesigner {
    formants: Formants,
    /// Index `k` is the gain of harmonic `k`.
    gains: Vec<f32>,
    minimum_phase: MinimumPhase,
}

impl FirDesigner {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        Self {
            formants: Formants::new(sample_rate_hz),
            gains: vec![0.0; harmonic_capacity(sample_rate_hz)],
            minimum_phase: MinimumPhase::new(sample_rate_hz),
        }
    }

    /// Works out what all voices share.
    pub(super) fn start_frame(&mut self, material: Material<'_>, plan: &Plan) {
        let moved = plan.voices().find(|voice| voice.stretch_cents.is_some());
        if let Some((voice, spectrum)) = moved.zip(harmonics_of(material)) {
            self.formants.trace(spectrum, voice.pitch.f0_hz);
        }
    }

    /// Gives `fir` the next response of one voice. `plan` is `None` without a pitch.
    pub(super) fn design(
        &mut self,
        material: Material<'_>,
        plan: Option<VoicePlan>,
        fir: &mut Fir,
    ) {
        let shelf = material.gains.shelf;
        let broadband = plan.map_or(material.gains.unvoiced, |_| material.gains.residual);
        let filtered = plan.filter(|plan| material.filters(plan));
        if let Some((plan, spectrum)) = filtered.zip(harmonics_of(material)) {
            let gains = &mut self.gains[..spectrum.end()];
            gains.copy_from_slice(&material.gains.harmonics[..gains.len()]);
            gains[0] = broadband;
            if let Some(stretch_cents) = plan.stretch_cents {
                (self.formants).scale_in_place(spectrum, plan, stretch_cents, gains);
            }
            let period_s = plan.pitch.f0_hz.recip();
            let gain_at = |hz: f32| between_harmonics(gains, hz * period_s) * shelf.at(hz);
            fir.fade_to((self.minimum_phase).design(DESIGN_PERIODS * period_s, gain_at));
        } else if shelf != Shelf::FLAT && broadband != 0.0 {
            fir.fade_to((self.minimum_phase).design(0.0, |hz| broadband * shelf.at(hz)));
        } else {
            fir.fade_to(&[broadband]);
        }
    }
}

/// The frame's spectrum, if it has at least one harmonic.
fn harmonics_of(material: Material<'_>) -> Option<Spectrum<'_>> {
    material.spectrum.filter(|spectrum| spectrum.end() > 1)
}

/// The gain at `place` harmonics. It is flat at each of them, so a small error of pitch does no harm.
fn between_harmonics(gains: &[f32], place: f32) -> f32 {
    let last = gains.len() - 1;
    let below = (place as usize).min(last);
    let step = gains[last.min(below + 1)] - gains[below];
    gains[below] + step * smooth_rise((place - below as f32).min(1.0))
}
