//! What the editor knows, apart from how it is drawn.

mod edits;
mod export;
mod history;
mod meters;
mod presets;
mod quantity;
mod readings;
mod recorder;
mod vibrato;

pub use edits::Edits;
pub(crate) use edits::Gesture;
pub(super) use edits::{Slot, Turn};
pub(super) use export::export_track;
pub(super) use history::{COLUMN_S, HISTORY_S, History, Transform, joined};
pub(super) use meters::{Meters, approach};
pub(super) use presets::{Presets, SaveError};
pub(super) use quantity::{Quantity, ViewNumber, signed, with_minus};
pub(super) use readings::{Hearing, Reading};
pub(super) use recorder::Recorder;
pub(super) use vibrato::{Vibrato, steady_hz};
