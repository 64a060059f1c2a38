//! The editor's data, independent of how it is drawn.

mod audio_history;
mod edits;
mod export;
mod history;
mod interval;
mod meters;
mod naming;
mod notes;
mod presets;
mod quantity;
mod range;
mod readings;
mod round_trip;
mod spectra;
mod track;
mod vibrato;

pub use edits::Edits;
pub use edits::Gesture;
pub(super) use edits::{Slot, Turn};
pub(super) use export::{Excerpt, Format};
pub(super) use history::{AUDIO_KEPT_S, COLUMN_S, History};
pub(super) use meters::{Meters, approach};
pub(super) use naming::Naming;
pub(super) use notes::is_held;
pub(super) use presets::{Presets, SaveError};
pub(super) use quantity::{Quantity, ViewNumber, signed, with_minus};
pub(super) use range::{Advice, RangeWatch};
pub(super) use readings::{Hearing, PitchStats};
pub(super) use round_trip::RoundTripMeter;
pub(super) use spectra::{Columns, Spectra, Transform};
pub(super) use track::joined;
pub(super) use vibrato::{Vibrato, steady_hz};
