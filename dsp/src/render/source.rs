//! What every voice of a frame is made from.

use super::dc::DcOffset;
use crate::harmonics::Spectrum;
use crate::history::History;
use crate::shape::Gains;
use crate::timing::Hop;

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) inputs: &'a [History],
    /// One for each input.
    pub(super) offsets: &'a [DcOffset],
    pub(super) hop: Hop,
    pub(super) spectrum: Option<Spectrum<'a>>,
    pub(super) gains: &'a Gains,
}
