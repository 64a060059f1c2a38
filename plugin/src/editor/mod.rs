//! The editor.
//!
//! `session` joins it to the parameters and the feed, and `embedded` fits it into a host's frame.
//! [`Screen`] is all the rest, and needs none of them: `model` holds what is known, `plot` and
//! `panels` lay it out, and `widgets` draws the controls.

mod embedded;
mod layout;
mod model;
mod panels;
mod plot;
mod screen;
mod session;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;

pub(crate) use embedded::Embedded;
pub use model::Edits;
pub(crate) use model::Gesture;
pub use screen::{Screen, Status};
pub(crate) use session::Editor;
pub use state::EditorState;
pub use theme::install as install_theme;
