use egui::{Modifiers, vec2};
use fanwarp_dsp::Setting;

use super::rig::{Rig, assert_one_gesture, jump};
use crate::model::Gesture;

#[test]
fn a_handle_that_is_pulled_down_keeps_the_drag_when_the_pointer_leaves_its_column() {
    let mut rig = Rig::new();
    let handle = rig.centre("Harmonic 3");
    rig.drag(&[handle, handle + vec2(0.0, 20.0), handle + vec2(70.0, 100.0)]);
    let gestures = rig.gestures();
    assert_one_gesture(&gestures, Setting::H3);
    assert_eq!(gestures.len(), 4, "{gestures:?}");
    assert_eq!(rig.get(Setting::H3), -60.0);
}

#[test]
fn a_quick_sweep_sets_every_harmonic_on_its_way_and_is_undone_in_one_step() {
    let mut rig = Rig::new();
    let (from, to) = (rig.centre("Harmonic 6"), rig.centre("Harmonic 2"));
    rig.drag(&[from + vec2(0.0, 20.0), to + vec2(0.0, 50.0)]);
    let (swept, gestures) = (&Setting::HARMONICS[1..6], rig.gestures());
    swept
        .iter()
        .for_each(|&setting| assert_one_gesture(&gestures, setting));
    let gains_db: Vec<f32> = swept.iter().map(|&setting| rig.get(setting)).collect();
    assert!(
        gains_db.is_sorted_by(|a, b| a < b) && gains_db[4] < 0.0,
        "{gains_db:?}"
    );
    assert_eq!((rig.get(Setting::H1), rig.get(Setting::H7)), (0.0, 0.0));

    rig.click("Undo");
    assert!(swept.iter().all(|&setting| rig.get(setting) == 0.0));
}

#[test]
fn a_gesture_ends_when_the_button_is_released_and_not_before() {
    let mut rig = Rig::new();
    let handle = rig.centre("Harmonic 1");
    rig.point(handle);
    rig.button(handle, true);
    rig.point(handle - vec2(0.0, 30.0));
    rig.harness.run_steps(5);
    assert!(matches!(
        rig.gestures()[..],
        [
            Gesture::Begin(Setting::H1),
            Gesture::Set(Setting::H1, 1.0..)
        ]
    ));
    rig.button(handle - vec2(0.0, 30.0), false);
    assert_eq!(rig.gestures(), [Gesture::End(Setting::H1)]);
}

#[test]
fn alt_click_solos_and_leaves_the_gains_as_they_are() {
    let mut rig = Rig::new();
    rig.automate(Setting::H5, -4.0);
    rig.hold(Modifiers::ALT);
    for (name, solo) in [
        ("Harmonic 5", 5.0),
        ("Harmonic 5", 0.0),
        ("Upper Harmonics", 17.0),
    ] {
        rig.click(name);
        assert_eq!(rig.gestures(), jump(Setting::Solo, solo));
    }
    rig.click("End solo");
    assert_eq!(rig.gestures(), jump(Setting::Solo, 0.0));
}

#[test]
fn reset_flattens_the_handles_alone() {
    let mut rig = Rig::new();
    rig.automate(Setting::H9, 3.0);
    rig.automate(Setting::Tilt, 3.0);
    rig.click("Reset");
    assert_eq!(rig.gestures(), jump(Setting::H9, 0.0));
}
