//! The editor's real window, in a host on an X server of its own.

use std::thread;
use std::time::{Duration, Instant};

use fanwarp_dsp::Setting;
use vst3::Steinberg::VirtualKeyCodes_::{KEY_BACK, KEY_LEFT, KEY_RETURN, KEY_SPACE};
use vst3::Steinberg::{IPlugViewTrait, kResultTrue};

use crate::desktop::{HostWindow, set_work_area};
use crate::edits::{shifts, start_song, stored, with_edits};
use crate::host::vst3::Vst3;
use crate::host::{Format, Gesture, Instance, Plugin, param_id};
use crate::lifetime::{assert_threads_return_to, count_threads};
use crate::signals::*;
use crate::subprocess::in_subprocess;
use crate::xvfb::PATIENCE;

in_both_formats![
    the_editor_fits_its_frame_at_each_opening_and_when_the_scale_changes,
    the_editor_opens_no_larger_than_the_screen_and_keeps_its_stored_size,
    a_scale_that_is_ignored_is_refused,
    a_drag_is_saved_while_nothing_plays_and_leaves_the_keys_to_the_host,
    a_dragged_note_is_heard_at_once_and_saved_and_the_host_is_told,
    an_open_editor_ends_with_its_plugin_even_if_its_frame_went_first,
];

/// Over one of the first harmonics' bars, in shares of the editor's size.
const BAR: [f32; 2] = [0.12, 0.87];
/// The number under that bar. A click on it starts typing.
const NUMBER: [f32; 2] = [0.12, 0.968];
/// The first note of the project [`with_edits`], and a place that is a row higher.
const NOTE: [[f32; 2]; 2] = [[0.15, 0.458], [0.15, 0.42]];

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
            assert!(plugin.instance.scale_editor(scale));
            let pixels = points.map(|side| (f64::from(side) * scale).round() as u32);
            assert_eq!(plugin.instance.frame_size(), pixels);
            wait_until(&mut plugin, |_| frame.editor_size() == Some(pixels));
        }
        plugin.instance.close_editor();
    });
}

fn the_editor_opens_no_larger_than_the_screen_and_keeps_its_stored_size(format: Format) {
    in_subprocess(|| {
        let mut plugin = Plugin::new(format);
        let mut size_on = |work_area, scale| {
            set_work_area(work_area);
            let frame = open(&mut plugin, scale);
            let size = plugin.instance.frame_size();
            assert_eq!(frame.editor_size(), Some(size));
            plugin.instance.close_editor();
            size
        };
        let stored = size_on([2560, 1400], 1.0);
        for (area, scale) in [([1366, 728], 1.0), ([1920, 1008], 1.5), ([1024, 600], 1.25)] {
            let [width, height] = size_on(area, scale);
            // A title bar and a host's row of buttons take about 100 points.
            let free_height = area[1] - (100.0 * scale) as u32;
            assert!(width < area[0], "{width} in {area:?}");
            assert!(
                (free_height - 20..=free_height).contains(&height),
                "{height} in {area:?}"
            );
        }
        assert_eq!(size_on([2560, 1400], 1.0), stored);
    });
}

fn a_scale_that_is_ignored_is_refused(format: Format) {
    in_subprocess(|| {
        let mut plugin = Plugin::new(format);
        let _frame = open(&mut plugin, 1.0);
        let accepted = [0.0, 100.0, 1.25].map(|scale| plugin.instance.scale_editor(scale));
        assert_eq!(accepted, [false, false, true]);
        plugin.instance.close_editor();
    });
}

#[test]
#[expect(unsafe_code, reason = "VST3 is a C++ interface")]
fn a_vst3_view_takes_the_hosts_keys_only_while_a_value_is_typed() {
    in_subprocess(|| {
        let (mut vst3, frame) = (Vst3::new(), HostWindow::new());
        vst3.open_editor(frame.handle(), 1.0);
        let view = vst3.view.clone().unwrap();
        let mut plugin = Plugin::new(Format::Vst3);
        plugin.instance = Box::new(vst3);
        let takes = |character: char, code| {
            let (character, code) = (character as u16, code as i16);
            // SAFETY: the view is alive, and the calls take no pointers.
            let results = unsafe {
                [
                    view.onKeyDown(character, code, 0),
                    view.onKeyUp(character, code, 0),
                ]
            };
            results[0] == kResultTrue
        };
        wait_until(&mut plugin, |_| frame.is_drawn());
        assert!(!takes(' ', KEY_SPACE));

        frame.point_at(NUMBER);
        frame.press_button();
        frame.release_button();
        wait_until(&mut plugin, |_| takes('7', 0));
        let keys = [
            ('5', 0),
            ('\0', KEY_BACK),
            ('\0', KEY_LEFT),
            ('-', 0),
            ('\0', KEY_RETURN),
        ];
        assert!(
            keys.into_iter()
                .all(|(character, code)| takes(character, code))
        );
        wait_until(&mut plugin, |plugin| {
            (Setting::HARMONICS.into_iter())
                .any(|harmonic| plugin.shown(harmonic).starts_with("-7"))
        });
        wait_until(&mut plugin, |_| !takes(' ', KEY_SPACE));
        drop(view);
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

fn a_dragged_note_is_heard_at_once_and_saved_and_the_host_is_told(format: Format) {
    in_subprocess(|| {
        let mut plugin = with_edits(format);
        let mut stream = start_song(&mut plugin, RATE_HZ);
        let (before, frame) = (stored(&mut plugin, "note_edits"), open(&mut plugin, 1.0));
        assert!(!plugin.instance.is_dirty());
        frame.point_at(NOTE[0]);
        frame.press_button();
        frame.point_at(NOTE[1]);
        frame.release_button();
        wait_until(&mut plugin, |plugin| plugin.instance.is_dirty());
        assert_eq!(shifts(&plugin, &mut stream, RATE_HZ, 0.0), [100.0, 200.0]);
        plugin.instance.close_editor();
        plugin.stop(stream);
        let both = format!("0.1 0.6 220 100 100 100 0 0;{}", before.as_str().unwrap());
        assert_eq!(stored(&mut plugin, "note_edits"), both);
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
