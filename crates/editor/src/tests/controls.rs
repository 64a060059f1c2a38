use egui::{Key, Modifiers, vec2};
use fanwarp_dsp::{Mode, Setting};

use super::rig::{Rig, assert_one_gesture, jump};

#[test]
fn dragging_a_knob_is_one_gesture_and_shift_makes_it_ten_times_finer() {
    for (modifiers, mix) in [(Modifiers::NONE, 50.0), (Modifiers::SHIFT, 95.0)] {
        let mut rig = Rig::new();
        let dial = rig.dial(Setting::Mix);
        rig.hold(modifiers);
        // Half of the knob's travel.
        rig.drag(&[dial, dial - vec2(40.0, 0.0), dial - vec2(110.0, 0.0)]);
        assert_one_gesture(&rig.gestures(), Setting::Mix);
        assert_eq!(rig.get(Setting::Mix), mix);
    }
}

#[test]
fn a_click_alone_tells_the_host_nothing() {
    let mut rig = Rig::new();
    rig.drag(&[rig.dial(Setting::Tilt)]);
    rig.click("Harmonic 4");
    assert_eq!(rig.gestures(), []);
}

#[test]
fn a_double_click_resets_every_kind_of_control() {
    let mut rig = Rig::new();
    for (setting, value, at) in [
        (Setting::Tilt, 5.0, rig.dial(Setting::Tilt)),
        (Setting::H7, -9.0, rig.centre("Harmonic 7")),
        (Setting::Listen, 2.0, rig.centre("Listen: Residual")),
        (Setting::Warp, 0.0, rig.centre("Warp")),
    ] {
        rig.automate(setting, value);
        rig.double_click(at);
        assert_eq!(rig.gestures(), jump(setting, setting.default_value()));
    }
}

#[test]
fn a_double_click_on_a_new_option_chooses_it() {
    let mut rig = Rig::new();
    rig.double_click(rig.centre("Listen: Change"));
    assert_eq!(rig.gestures(), jump(Setting::Listen, 3.0));
}

#[test]
fn the_wheel_steps_a_value_or_a_choice() {
    let mut rig = Rig::new();
    rig.wheel(rig.dial(Setting::OddGain), -2.0);
    assert_eq!(rig.gestures(), jump(Setting::OddGain, -2.0));
    rig.wheel(rig.centre("Warp"), 1.0);
    assert_eq!(rig.gestures(), jump(Setting::Warp, 1.0));
    rig.hold(Modifiers::SHIFT);
    rig.wheel(rig.centre("Harmonic 2"), 1.0);
    assert_eq!(rig.gestures(), jump(Setting::H2, 0.1));
}

#[test]
fn a_typed_value_reaches_the_host() {
    let mut rig = Rig::new();
    rig.click("Type Residual");
    rig.enter("-6,5 dB", Key::Enter);
    assert_eq!(rig.gestures(), jump(Setting::ResidualGain, -6.5));
    rig.click("Type Harmonic 3");
    rig.enter("off", Key::Enter);
    assert_eq!(rig.gestures(), jump(Setting::H3, -60.0));
}

#[test]
fn a_bad_value_is_explained_and_escape_cancels() {
    let mut rig = Rig::new();
    rig.click("Type Mix");
    rig.enter("150", Key::Enter);
    assert!(rig.has("Type 0 to 100 %") && rig.has("Mix value"));
    rig.enter("40", Key::Escape);
    assert!(!rig.has("Mix value"));
    assert_eq!(rig.gestures(), []);
}

#[test]
fn keys_stay_with_the_host_unless_a_value_is_being_typed() {
    let mut rig = Rig::new();
    rig.click("Freeze");
    rig.enter(" ", Key::Tab);
    assert!(!rig.harness.ctx.egui_wants_keyboard_input());
    rig.click("Type Mix");
    assert!(rig.harness.ctx.text_edit_focused());
    rig.enter("40", Key::Enter);
    assert!(!rig.harness.ctx.egui_wants_keyboard_input());
}

#[test]
fn automation_moves_a_control_and_is_not_echoed() {
    let mut rig = Rig::new();
    rig.automate(Setting::Mix, 35.0);
    assert_eq!(rig.value("Mix"), "35 %");
    assert_eq!(rig.gestures(), []);
}

#[test]
fn the_rest_of_the_analysis_is_one_click_away() {
    let mut rig = Rig::new();
    rig.automate(Setting::Mode, f32::from(Mode::Live as u8));
    rig.click("More…");
    assert!(rig.has("Live mode goes down to 80 Hz"));
    rig.click("Estimator: Peak");
    assert_eq!(rig.gestures(), jump(Setting::Estimator, 4.0));
    rig.click("Type Lowest Pitch");
    rig.enter("110", Key::Enter);
    assert_eq!(rig.gestures(), jump(Setting::F0Min, 110.0));
}

#[test]
fn in_the_smallest_window_oversampling_moves_to_the_pop_up() {
    let mut rig = Rig::new();
    assert!(rig.has("Oversampling: 2x"));
    rig.harness.set_size(crate::MIN_SIZE.into());
    rig.wait(0.1);
    assert!(!rig.has("Oversampling: 2x"));
    rig.click("Source: Voice");
    assert_eq!(rig.gestures(), jump(Setting::Source, 1.0));
    rig.click("More…");
    rig.click("Oversampling: 2x");
    assert_eq!(rig.gestures(), jump(Setting::Oversampling, 1.0));
}

#[test]
fn the_estimator_is_not_offered_while_a_singer_is_followed() {
    let mut rig = Rig::new();
    rig.click("Source: Voice");
    rig.click("More…");
    assert!(rig.has("a search of its own") && !rig.has("Estimator: Peak"));
}

#[test]
fn monitor_mode_dims_the_sound_controls_and_says_why() {
    let mut rig = Rig::new();
    assert!(!rig.has("dimmed"));
    rig.click("Mode");
    rig.click("Monitor");
    assert_eq!(rig.gestures(), jump(Setting::Mode, 0.0));
    assert_eq!(
        rig.value("Sound dimmed"),
        "Monitor mode leaves the sound alone"
    );
}

#[test]
fn the_peak_and_the_clip_light_stay_until_they_are_clicked() {
    let mut rig = Rig::new();
    for (peak, light) in [
        (0.5, "Peak −6.0 dB"),
        (1.0, "Peak 0.0 dB"),
        (2.0, "Clipped +6.0 dB"),
        (0.1, "Clipped +6.0 dB"),
    ] {
        rig.host().status.output_peak = peak;
        rig.harness.step();
        assert_eq!(rig.value("Output level"), light);
    }
    rig.click("Output level");
    assert_eq!(rig.value("Output level"), "–");
}

#[test]
fn low_latency_is_one_choice_of_mode_and_dims_what_it_rules_out() {
    let mut rig = Rig::new();
    rig.click("Mode");
    rig.click("Low Latency");
    let gestures = rig.gestures();
    for wanted in [jump(Setting::Mode, 1.0), jump(Setting::LowLatency, 1.0)] {
        assert!(wanted.iter().all(|gesture| gestures.contains(gesture)));
    }
    assert_eq!(rig.value("Sound dimmed"), "Low Latency");
    rig.click("Mode");
    rig.click("Live");
    assert_eq!(rig.gestures(), jump(Setting::LowLatency, 0.0));
    assert!(!rig.has("dimmed"));
}
