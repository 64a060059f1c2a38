//! The editor driven as a user would, and what a host then sees.

mod clean_up;
mod controls;
mod files;
mod harmonics;
mod notes;
mod picture;
mod pitch;
mod presets;
mod rig;
mod slice;
mod song;
mod sources;
mod transport;
mod undo;
mod voices;
