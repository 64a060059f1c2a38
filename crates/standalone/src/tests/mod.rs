//! The session, asked as the window asks it, with made-up devices and dialogs and real files.

mod devices;
mod files;
mod plugin;
mod rack;
mod rig;
mod transport;

pub(super) use rig::write_wav;
