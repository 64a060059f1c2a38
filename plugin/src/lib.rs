//! Fanwarp as a VST3 and CLAP plugin and, with the `standalone` feature, as a program.
//!
//! The product is the bundle, not this library: its modules are visible only so that the crate's
//! own program, tests and benchmarks can reach them.

#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
#[path = "../tests/hosts/allocations.rs"]
mod allocations;
mod controls;
#[doc(hidden)]
pub mod editor;
#[doc(hidden)]
pub mod feed;
mod params;
mod plugin;
mod processor;
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub mod standalone;
mod state;
#[cfg(all(test, target_os = "linux"))]
#[path = "../tests/xvfb/mod.rs"]
mod xvfb;

use plugin::Fanwarp;

nice_plug::nice_export_clap!(Fanwarp);
nice_plug::nice_export_vst3!(Fanwarp);
