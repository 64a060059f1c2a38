//! What the plugin is in every format: its parameters, its state and its audio processing.

pub(crate) mod midi;
pub(crate) mod params;
pub(crate) mod processor;
pub(crate) mod state;
