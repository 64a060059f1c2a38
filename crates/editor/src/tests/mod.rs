//! The editor driven as a user would, and what a host then sees.

mod controls;
mod files;
mod harmonics;
mod notes;
mod picture;
mod pitch;
mod rig;
mod song;
mod transport;
mod undo;
