//! Fanwarp's editor, apart from any host, window or device.
//!
//! [`Screen`] is the entry point: `model` holds the data, `plot` and `panels` lay it out, and
//! `widgets` draws the controls. The editor gets audio and pitch through a [`feed`], changes
//! settings and notes through [`Edits`], keeps the notes in a [`song`], and drives the standalone
//! program through [`controls`].

pub mod controls;
mod exporter;
pub mod feed;
mod keys;
mod layout;
mod listener;
mod model;
mod panels;
mod plot;
mod screen;
pub mod song;
mod song_screen;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;

pub use model::{Edits, Gesture};
pub use screen::{Folders, Screen, Status};
pub use state::{EditorState, MAX_SIZE, MIN_SIZE};
pub use theme::install as install_theme;

/// The product's name, as the editor and hosts show it.
pub const NAME: &str = "Fanwarp";
