//! The parts of the window around the picture.

mod analysis;
mod corner;
mod harmonics;
mod header;
mod notice;
mod presets;
mod readouts;
mod save;
mod sound;
mod toolbar;

pub(super) use analysis::analysis;
pub(super) use corner::resize_corner;
pub(super) use harmonics::harmonics;
pub(super) use header::header;
pub(super) use notice::Notice;
pub(super) use presets::PresetBar;
pub(super) use readouts::readouts;
pub(super) use sound::sound;
pub(super) use toolbar::toolbar;

/// Stands for a figure when there is nothing to say.
const DASH: &str = "–";
