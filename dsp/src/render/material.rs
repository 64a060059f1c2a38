//! What every voice of a frame is made from.

use realfft::num_complex::Complex32;

use super::dc::DcOffset;
use crate::harmonics::{Spectrum, TERMS};
use crate::history::History;
use crate::shape::Gains;
use crate::timing::Hop;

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
}
