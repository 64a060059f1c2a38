//! What the plugin is in every format: its parameters, state, layouts and audio processing.

pub(crate) mod layout;
pub(crate) mod midi;
pub(crate) mod params;
pub(crate) mod processor;
pub(crate) mod state;
