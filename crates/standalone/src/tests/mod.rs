//! The backend, driven as the window drives it, with mock devices and dialogs and real files.

mod devices;
mod edits;
mod files;
mod mock_devices;
mod plugin;
mod record;
mod rig;
mod target;
mod transport;

pub(super) use plugin::BarePlugin;
pub(super) use rig::write_wav;
