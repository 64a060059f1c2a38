//! Fanwarp as a VST3 and CLAP plugin and, with the `standalone` feature, as a program.
//!
//! The product is the bundle, not this library: its modules are visible only so that the crate's
//! own program, tests and benchmarks can reach them.

#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
#[path = "../tests/hosts/allocations.rs"]
mod allocations;
#[cfg(all(test, target_os = "linux"))]
#[path = "../tests/hosts/apart.rs"]
mod apart;
mod c_text;
mod clap;
mod controls;
#[doc(hidden)]
pub mod editor;
mod fault;
#[doc(hidden)]
pub mod feed;
mod midi;
mod params;
mod processor;
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub mod standalone;
mod state;
mod vst3;
mod window;
#[cfg(all(test, target_os = "linux"))]
#[path = "../tests/xvfb/mod.rs"]
mod xvfb;

/// What hosts list the plugin as, and its maker.
const NAME: &str = "Fanwarp";
