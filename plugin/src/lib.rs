//! Fanwarp as a VST3 and CLAP plugin and, with the `standalone` feature, as a program.
//!
//! `core` is the plugin itself. `vst3`, `clap` and `standalone` are thin layers that fit it to their
//! hosts, and `editor` shows it in a `window`. The product is the bundle, not this library.

mod c_text;
mod clap;
mod core;
mod editor;
mod fault;
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub mod standalone;
#[cfg(all(test, target_os = "linux"))]
#[path = "../tests/hosts/subprocess.rs"]
mod subprocess;
mod vst3;
mod window;
#[cfg(all(test, target_os = "linux"))]
#[path = "../tests/xvfb/mod.rs"]
mod xvfb;
