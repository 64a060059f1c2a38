use fanwarp_dsp::{Setting, Settings};

use super::rig::{Rig, jump};

#[test]
fn a_run_of_the_wheel_is_one_step_to_undo_and_redo() {
    let mut rig = Rig::new();
    rig.wheel(rig.centre("Harmonic 1"), 1.0);
    for _ in 0..3 {
        rig.wheel(rig.centre("Harmonic 2"), -1.0);
    }
    rig.gestures();
    rig.click("Undo");
    assert_eq!(rig.gestures(), jump(Setting::H2, 0.0));
    rig.click("Redo");
    assert_eq!(rig.gestures(), jump(Setting::H2, -3.0));
}

#[test]
fn a_wheel_that_returns_to_its_start_leaves_earlier_steps_alone() {
    let mut rig = Rig::new();
    rig.wheel(rig.centre("Harmonic 1"), 1.0);
    for notches in [1.0, -1.0, -1.0] {
        rig.wheel(rig.centre("Harmonic 2"), notches);
    }
    rig.click("Undo");
    assert_eq!((rig.get(Setting::H1), rig.get(Setting::H2)), (1.0, 0.0));
}

#[test]
fn a_preset_is_one_step_and_bypass_is_none() {
    let mut rig = Rig::new();
    rig.wheel(rig.centre("Harmonic 1"), -4.0);
    rig.click("Next preset");
    assert_eq!(
        (rig.value("Presets").as_str(), rig.get(Setting::H1)),
        ("Less breath", 0.0)
    );
    rig.click("Bypass");
    rig.click("Undo");
    let expected = Settings::default()
        .with(Setting::H1, -4.0)
        .with(Setting::Bypass, 1.0);
    assert_eq!(rig.host().settings, expected);
}

#[test]
fn a_and_b_each_keep_their_own_settings_and_steps() {
    let mut rig = Rig::new();
    rig.wheel(rig.centre("Harmonic 1"), -4.0);
    rig.click("Compare: B");
    rig.wheel(rig.centre("Harmonic 2"), 6.0);
    rig.gestures();
    rig.click("Compare: A");
    assert_eq!(rig.gestures(), jump(Setting::H2, 0.0));
    rig.click("Undo");
    assert_eq!(rig.gestures(), jump(Setting::H1, 0.0));
    rig.click("Compare: B");
    assert_eq!((rig.get(Setting::H1), rig.get(Setting::H2)), (-4.0, 6.0));
}

#[test]
fn a_copy_can_be_undone_in_the_slot_that_it_overwrote() {
    let mut rig = Rig::new();
    rig.wheel(rig.centre("Harmonic 1"), -4.0);
    rig.click("Compare: B");
    rig.wheel(rig.centre("Harmonic 1"), 6.0);
    rig.click("Copy");
    rig.click("Compare: A");
    assert_eq!(rig.get(Setting::H1), 2.0);
    rig.click("Undo");
    assert_eq!(rig.get(Setting::H1), -4.0);
}
