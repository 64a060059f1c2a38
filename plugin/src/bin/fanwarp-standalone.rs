//! Fanwarp in a window of its own, on a microphone, a file or the built-in singer.
#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    fanwarp_plugin::standalone::main()
}
