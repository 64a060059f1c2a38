//! What every voice of a frame is made from.

use realfft::num_complex::Complex32;

use super::dc::DcOffset;
use crate::harmonics::{Spectrum, TERMS};
use crate::history::History;
use crate::plan::{Plan, VoicePlan};
use crate::shape::Gains;
use crate::timing::Hop;

/// What the earlier stages found in one frame.
#[derive(Clone, Copy)]
pub(crate) struct Analysed<'a> {
    pub(crate) inputs: &'a [History],
    pub(crate) hop: Hop,
    pub(crate) plan: &'a Plan,
    pub(crate) spectrum: Option<Spectrum<'a>>,
    pub(crate) gains: &'a Gains,
}

impl<'a> Analysed<'a> {
    pub(super) fn material(self, offsets: &'a [DcOffset]) -> Material<'a> {
        Material {
            inputs: self.inputs,
            offsets,
            hop: self.hop,
            spectrum: self.spectrum,
            terms: None,
            gains: self.gains,
            has_equal_channels: self.plan.has_equal_channels,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Material<'a> {
    pub(super) inputs: &'a [History],
    /// One for each input.
    pub(super) offsets: &'a [DcOffset],
    pub(super) hop: Hop,
    pub(super) spectrum: Option<Spectrum<'a>>,
    /// If given, the harmonics of the only input, in place of the spectrum's own.
    pub(super) terms: Option<[&'a [Complex32]; TERMS]>,
    pub(super) gains: &'a Gains,
    pub(super) has_equal_channels: bool,
}

impl Material<'_> {
    /// Whether `voice` changes single harmonics in this frame.
    pub(super) fn filters(&self, voice: &VoicePlan) -> bool {
        let is_moved = voice.stretch_cents.is_some() || voice.isolated_gain.is_some();
        voice.filters && (self.gains.separates || is_moved)
    }
}
