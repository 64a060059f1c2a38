//! The parts of the window around the picture.

mod analysis;
mod corner;
mod harmonics;
mod header;
mod notice;
mod pages;
mod pitch;
mod presets;
mod range_hint;
mod readouts;
mod save;
mod sound;
mod toolbar;
mod transport;

pub(super) use analysis::analysis;
pub(super) use corner::resize_corner;
pub(super) use header::header;
pub(super) use notice::Notice;
pub(super) use pages::pages;
pub(super) use presets::PresetBar;
pub(super) use range_hint::RangeHint;
pub(super) use readouts::readouts;
pub(super) use toolbar::toolbar;
pub(super) use transport::Transport;

/// Shown in place of a figure that has no value.
const DASH: &str = "–";
