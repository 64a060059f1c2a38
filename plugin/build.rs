//! Keeps the plugin's code in memory after a host on Linux unloads it.
//!
//! The standard library leaves a destructor on each of the host's threads that has called in. With
//! the code gone, the host would crash when such a thread ends. macOS keeps such a library by
//! itself, and Windows drops the destructors with it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
