//! Signal processing for Fanwarp.
#![allow(dead_code)]

mod engine;
pub mod settings;
mod simd;
pub mod transform;

pub use engine::{ConfigError, Engine, Frame};
pub use settings::{Mode, Setting, Settings};
