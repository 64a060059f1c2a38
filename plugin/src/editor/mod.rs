//! The editor's crate, joined to the plugin.
//!
//! `session` connects it to the parameters and the feed, and `embedded` fits it into a host's frame.

mod embedded;
mod session;

pub(crate) use embedded::Embedded;
pub(crate) use session::Editor;
