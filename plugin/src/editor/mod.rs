//! The editor.
//!
//! `window` joins it to the host and the feed. [`Screen`] is all the rest, and needs neither:
//! `model` holds what is known, `plot` and `panels` lay it out, and `widgets` draws the controls.

mod layout;
mod model;
mod panels;
mod plot;
mod screen;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod window;
#[cfg(target_os = "linux")]
mod x11;

pub use model::Edits;
pub use screen::{Screen, Status};
pub use state::EditorState;
pub use theme::install as install_theme;
pub(crate) use window::Editor;
