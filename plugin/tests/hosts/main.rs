//! The built plugin in two small hosts, one for each format.
//!
//! These tests load the library that Cargo has just built, which is the file that the bundles hold.
//! To test the bundles themselves, give their absolute paths in `FANWARP_CLAP` and `FANWARP_VST3`.

/// Makes two tests of each function that takes a format.
macro_rules! in_both_formats {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            fn clap() {
                super::$test(crate::host::Format::Clap);
            }

            #[test]
            fn vst3() {
                super::$test(crate::host::Format::Vst3);
            }
        }
    )*};
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocations;
#[cfg(target_os = "linux")]
mod desktop;
#[cfg(target_os = "linux")]
mod editor;
#[cfg(windows)]
mod editor_windows;
mod edits;
mod host;
mod keys;
mod latency;
mod lifetime;
mod midi;
mod parameters;
mod rough;
mod signals;
mod song;
mod sound;
mod state;
#[cfg(target_os = "linux")]
mod subprocess;
mod sweep;
mod vst3_only;
#[cfg(target_os = "linux")]
#[path = "../xvfb/mod.rs"]
mod xvfb;
