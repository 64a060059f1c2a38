//! Signal processing for Fanwarp.

mod engine;
#[cfg(feature = "fitting")]
#[doc(hidden)]
pub mod fitting;
mod history;
#[cfg(feature = "papers")]
pub mod papers;
#[cfg(not(feature = "papers"))]
#[allow(unreachable_pub, reason = "public with the feature")]
mod papers;
mod pitch;
pub mod settings;
mod shape;
mod simd;
mod timing;
pub mod transform;

pub use engine::{ConfigError, Engine, Frame};
pub use settings::{Mode, Setting, Settings};
