//! The parts of the window around the picture.

mod analysis;
mod banner;
mod corner;
mod export_menu;
mod harmonics;
mod header;
mod inspector;
mod misplaced;
mod notice;
mod pages;
mod pitch;
mod presets;
mod range_hint;
mod readouts;
mod save;
mod song_tools;
mod sound;
mod toolbar;
mod transport;
mod voices;

pub(super) use analysis::analysis;
pub(super) use corner::resize_corner;
pub(super) use header::header;
pub(super) use inspector::inspector;
pub(super) use misplaced::misplaced_banner;
pub(super) use notice::Notice;
pub(super) use pages::pages;
pub(super) use presets::PresetBar;
pub(super) use range_hint::RangeHint;
pub(super) use readouts::{figures, readouts};
pub(super) use song_tools::{Axis, SongAction, SongTools, axis_choice};
pub(super) use toolbar::{live_tools, view_tabs};
pub(super) use transport::Transport;

/// Shown in place of a figure that has no value.
const DASH: &str = "–";
