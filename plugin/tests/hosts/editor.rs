//! The editor's real window, in a host on an X server of its own.

use std::thread;
use std::time::{Duration, Instant};

use fanwarp_dsp::Setting;

use crate::desktop::HostWindow;
use crate::host::{Format, Gesture, Plugin, param_id};
use crate::lifetime::{assert_threads_return_to, count_threads};
use crate::signals::*;
use crate::subprocess::in_subprocess;
use crate::xvfb::PATIENCE;

in_both_formats![
    the_editor_fits_its_frame_at_each_opening_and_when_the_scale_changes,
    a_drag_is_saved_while_nothing_plays_and_leaves_the_keys_to_the_host,
    an_open_editor_ends_with_its_plugin_even_if_its_frame_went_first,
];

/// Over one of the first harmonics' bars, in shares of the editor's size.
const BAR: [f32; 2] = [0.12, 0.87];

#[track_caller]
fn wait_until(plugin: &mut Plugin, mut holds: impl FnMut(&mut Plugin) -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds(plugin) {
        assert!(Instant::now() < deadline, "it never came about");
        thread::sleep(Duration::from_millis(20));
        plugin.instance.idle();
    }
}

fn open(plugin: &mut Plugin, scale: f64) -> HostWindow {
    let frame = HostWindow::new();
    plugin.instance.open_editor(frame.handle(), scale);
    wait_until(plugin, |_| frame.is_drawn());
    frame
}

fn the_editor_fits_its_frame_at_each_opening_and_when_the_scale_changes(format: Format) {
    in_subprocess(|| {
        let mut plugin = Plugin::new(format);
        let mut frame = open(&mut plugin, 1.0);
        let points = plugin.instance.frame_size();
        for (scale, is_reopened) in [(1.0, false), (2.0, false), (2.0, true), (1.5, false)] {
            if is_reopened {
                plugin.instance.close_editor();
                assert_eq!(frame.editor_size(), None);
                frame = open(&mut plugin, scale);
            }
            plugin.instance.scale_editor(scale);
            let pixels = points.map(|side| (f64::from(side) * scale).round() as u32);
            assert_eq!(plugin.instance.frame_size(), pixels);
            wait_until(&mut plugin, |_| frame.editor_size() == Some(pixels));
        }
        plugin.instance.close_editor();
    });
}

fn a_drag_is_saved_while_nothing_plays_and_leaves_the_keys_to_the_host(format: Format) {
    in_subprocess(|| {
        let (mut plugin, mut gestures) = (Plugin::new(format), Vec::new());
        let frame = open(&mut plugin, 1.0);
        frame.point_at(BAR);
        frame.press_button();
        frame.point_at([BAR[0], BAR[1] - 0.05]);
        wait_until(&mut plugin, |plugin| {
            gestures.extend(plugin.instance.take_gestures());
            gestures.len() >= 2
        });
        frame.release_button();
        wait_until(&mut plugin, |plugin| {
            gestures.extend(plugin.instance.take_gestures());
            matches!(gestures.last(), Some(Gesture::End(_)))
        });
        assert!(frame.gets_the_space_bar());

        let is_dragged = |&one: &Setting| gestures[0] == Gesture::Begin(param_id(one));
        let dragged = Setting::HARMONICS.into_iter().find(is_dragged).unwrap();
        assert_eq!(gestures[1], Gesture::Set(param_id(dragged)));
        let mut reopened = Plugin::new(format);
        let untouched = reopened.shown(dragged);
        assert!(reopened.load(&plugin.save()));
        assert_ne!(reopened.shown(dragged), untouched);
        assert_eq!(reopened.shown(dragged), plugin.shown(dragged));
        plugin.instance.close_editor();
    });
}

fn an_open_editor_ends_with_its_plugin_even_if_its_frame_went_first(format: Format) {
    in_subprocess(|| {
        let threads = count_threads();
        for is_frame_first in [false, true] {
            let mut plugin = Plugin::new(format);
            let mut frame = Some(open(&mut plugin, 1.0));
            frame.take_if(|_| is_frame_first);
            // Sound calls for repaints.
            plugin.render(&note(2, NOTE_SAMPLES));
            drop(plugin);
            assert_threads_return_to(threads);
        }
    });
}
