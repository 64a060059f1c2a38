//! What runs in a device's callback, and how the session steers it without making it wait.

mod chain;
mod cue;
mod handover;
mod microphone;
mod player;
mod recording;

pub(super) use chain::Chain;
pub(super) use cue::Cue;
pub(super) use microphone::{Capture, Microphone, connect};
pub(super) use recording::Recording;
