//! What the reader asks of each family of formats.

use std::io;

use crate::{Damage, Spec};

/// One family of file formats.
pub(crate) trait Source: Send {
    fn spec(&self) -> &Spec;
    fn frames_hint(&self) -> Option<u64>;
    fn damage(&self) -> Option<Damage>;
    /// Replaces the content of `planes` with the next frames. At the end it returns `false`.
    fn read(&mut self, planes: &mut [Vec<f32>]) -> io::Result<bool>;
}
