//! The built CLAP plugin in a real host.
//!
//! These tests load the library that Cargo has just built, which is the file that the bundle
//! holds. To test a bundle itself, give its absolute path in `FANWARP_CLAP`.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocations;
mod host;
mod latency;
mod parameters;
mod rough;
mod signals;
mod sound;
mod state;
mod stream;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod sweep;
