//! The editor's crate, joined to the plugin.
//!
//! `app` connects it to the parameters and the feed, and `embedded` fits it into a host's frame.

mod app;
mod embedded;

pub(crate) use app::Editor;
pub(crate) use embedded::Embedded;
