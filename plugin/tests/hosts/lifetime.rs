//! Instances come and go, and leave nothing behind.

use std::thread;

use fanwarp_dsp::Setting;

use crate::host::{Format, Plugin};
use crate::signals::*;

in_both_formats![instances_that_are_released_straight_after_playing_leave_a_neighbour_working];

/// A low rate makes an instance quick to prepare.
const LOW_RATE_HZ: f64 = 8000.0;

/// Makes a plugin, automates it on another thread up to its last sample, and releases it at once.
fn make_play_and_release(format: Format, samples: usize) {
    let mut plugin = Plugin::new(format);
    let events = [
        plugin.change(0, Setting::H1, "-6"),
        plugin.change(samples - 1, Setting::Mode, "live"),
    ];
    let (mut stream, input) = (plugin.start(LOW_RATE_HZ, 2), vec![vec![0.1; samples]; 2]);
    thread::scope(|scope| drop(scope.spawn(|| stream.automate(&input, &events))));
    plugin.stop(stream);
}

fn instances_that_are_released_straight_after_playing_leave_a_neighbour_working(format: Format) {
    let mut neighbour = Plugin::new(format);
    let mut stream = neighbour.start(RATE_HZ.into(), 1);
    for round in 0..50 {
        make_play_and_release(format, 256 * (1 + round % 5));
    }
    stream.automate(&note(1, 256), &[neighbour.change(0, Setting::Mode, "fine")]);
    assert_eq!(neighbour.take_restart_requests(), 1);
    neighbour.stop(stream);
}

#[cfg(target_os = "linux")]
pub(crate) use threads::{assert_threads_return_to, count_threads};

#[cfg(target_os = "linux")]
mod threads {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::host::Instance;
    use crate::host::vst3::{Module, Vst3};
    use crate::subprocess::in_subprocess;

    in_both_formats![no_thread_outlives_the_last_instance];

    pub(crate) fn count_threads() -> usize {
        std::fs::read_dir("/proc/self/task").unwrap().count()
    }

    /// The system lists a thread for a moment after it has been joined.
    #[track_caller]
    pub(crate) fn assert_threads_return_to(count: usize) {
        let deadline = Instant::now() + Duration::from_secs(10);
        while count_threads() != count && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(10));
        }
        assert_eq!(count_threads(), count);
    }

    fn no_thread_outlives_the_last_instance(format: Format) {
        in_subprocess(|| {
            let threads = count_threads();
            make_play_and_release(format, 256);
            assert_threads_return_to(threads);
        });
    }

    #[test]
    fn a_vst3_instance_starts_no_thread() {
        in_subprocess(|| {
            let (threads, mut plugin) = (count_threads(), Plugin::new(Format::Vst3));
            plugin.render(&note(2, 256));
            assert_eq!(count_threads(), threads);
        });
    }

    #[test]
    fn a_thread_that_has_used_the_plugin_can_end_after_it_is_unloaded() {
        let use_and_unload = || {
            let module = Module::load();
            assert!(!Vst3::from(&module).save().is_empty());
        };
        in_subprocess(|| thread::spawn(use_and_unload).join().unwrap());
    }
}
