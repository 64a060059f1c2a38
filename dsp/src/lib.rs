//! Signal processing for Fanwarp.
#![allow(dead_code)]

mod engine;
#[cfg(feature = "papers")]
pub mod papers;
#[cfg(not(feature = "papers"))]
#[allow(unreachable_pub, unused_imports, reason = "public with the feature")]
mod papers;
pub mod settings;
mod simd;
pub mod transform;

pub use engine::{ConfigError, Engine, Frame};
pub use settings::{Mode, Setting, Settings};
