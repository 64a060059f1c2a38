use egui::{Key, vec2};
use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::{Group, Kind};

use super::rig::{Rig, assert_one_gesture, held, jump};
use crate::controls::Controls;
use crate::screen::Folders;
use crate::theme::{CHANGED, MEASURED};

fn on_voices_page() -> Rig {
    let mut rig = Rig::new();
    rig.click("Page: Voices");
    rig
}

fn choose(rig: &mut Rig, menu: &str, option: &str) {
    rig.click(menu);
    rig.click(option);
}

#[test]
fn every_setting_of_the_voices_has_a_control_with_its_help_and_can_be_undone() {
    let mut rig = on_voices_page();
    for &setting in Setting::ALL.iter().filter(|it| it.group() == Group::Voices) {
        let at = rig.dial(setting);
        rig.hover(at);
        assert!(rig.has(setting.help()), "{setting:?}");
        let is_menu = matches!(setting.kind(), Kind::Choice(_));
        let is_at_top = setting.default_value() == *setting.range().end();
        rig.wheel(at, if is_menu || is_at_top { -1.0 } else { 1.0 });
        assert_one_gesture(&rig.gestures(), setting);
        rig.click("Undo");
        assert_eq!(rig.gestures(), jump(setting, setting.default_value()));
    }
}

#[test]
fn a_level_and_a_pan_can_be_typed_as_they_are_shown() {
    let mut rig = on_voices_page();
    let [_, voice, ..] = Setting::VOICES;
    for (setting, text, value, shown) in [
        (voice.pan, "30 L", -30.0, "30 L"),
        (voice.pan, "r45", 45.0, "45 R"),
        (voice.pan, "Centre", 0.0, "Centre"),
        (voice.pan, "-100", -100.0, "100 L"),
        (voice.gain, "off", -60.0, "Off"),
        (voice.formant, "-1,5", -1.5, "−1.50 st"),
        (Setting::LeadGain, "3 dB", 3.0, "+3.0 dB"),
    ] {
        rig.click(&format!("Type {}", setting.name()));
        rig.enter(text, Key::Enter);
        assert_eq!(rig.gestures(), jump(setting, value));
        assert_eq!(rig.value(setting.name()), shown);
    }
}

#[test]
fn a_small_knob_is_dragged_like_any_other() {
    let mut rig = on_voices_page();
    let pan = Setting::VOICES[0].pan;
    let dial = rig.dial(pan);
    // Half of the knob's travel.
    rig.drag(&[dial, dial - vec2(0.0, 40.0), dial - vec2(0.0, 110.0)]);
    assert_one_gesture(&rig.gestures(), pan);
    assert_eq!(rig.get(pan), 50.0);
}

#[test]
fn an_interval_marks_the_page_and_asks_for_a_scale_until_one_is_chosen() {
    let mut rig = on_voices_page();
    rig.automate(Setting::Humanize, 80.0);
    assert_eq!(rig.value("Page: Voices"), "");
    choose(&mut rig, "Voice 4", "Octave up");
    assert_eq!(rig.value("Page: Voices"), "Changes the sound");
    assert!(!rig.value("Voices hint").contains("out of key"));
    choose(&mut rig, "Voice 1", "3rd up");
    assert!(rig.value("Voices hint").contains("out of key"));
    choose(&mut rig, "Scale", "Minor");
    assert!(!rig.value("Voices hint").contains("out of key"));
}

#[test]
fn the_standalone_says_that_midi_voices_have_no_keys() {
    for (controls, is_silent) in [(None, false), (Some(Controls::new().0), true)] {
        let mut rig = Rig::with(Folders::default(), controls);
        rig.click("Page: Voices");
        // Its menus do not offer them, but a preset may have them.
        rig.automate(Setting::Voice2, Setting::Voice2.parse("midi").unwrap());
        assert_eq!(rig.value("Voices hint").contains("silent"), is_silent);
    }
}

#[test]
fn locked_voices_stay_through_a_tone_preset() {
    let mut rig = on_voices_page();
    choose(&mut rig, "Presets", "Trio");
    let trio = rig.host().settings;
    rig.click("Lock Voices");
    choose(&mut rig, "Presets", "Less sibilance");
    assert_eq!(rig.host().settings, trio.with(Setting::Deess, 8.0));
}

/// Sets a fifth above and an octave below.
pub(super) fn add_two_voices(rig: &mut Rig) {
    let texts = ["voice1=+5th", "voice3=-octave", "humanize=0"];
    rig.host().settings = rig.host().settings.assigned(texts).unwrap();
    rig.harness.step();
}

/// Checks the curves of those two in the picture of this name, over one held note.
pub(super) fn assert_two_voices_are_drawn(rig: &Rig, picture: &str) {
    let area = rig.rect(picture);
    let heights = |colour| {
        let curves = rig.curves(colour, area);
        Vec::from_iter(curves.iter().map(|curve| curve[curve.len() / 2].y))
    };
    let (lead, voices) = (heights(MEASURED), heights(CHANGED.gamma_multiply(0.7)));
    let (&[lead], &[fifth, octave]) = (&lead[..], &voices[..]) else {
        panic!("{lead:?} {voices:?}")
    };
    assert!(((lead - fifth) / (octave - lead) - 7.0 / 12.0).abs() < 0.01);
    let numbers = rig.texts().filter(|text| area.contains(text.pos));
    let numbers = Vec::from_iter(numbers.map(|text| text.galley.text()));
    assert!(
        numbers.contains(&"1") && numbers.contains(&"3"),
        "{numbers:?}"
    );
}

#[test]
fn the_notes_view_makes_room_for_each_voice_and_draws_it_at_its_pitch() {
    let mut rig = Rig::new();
    rig.click("View: Notes");
    add_two_voices(&mut rig);
    rig.perform(&held(220.0, 2.0));
    (0..6).for_each(|_| rig.wait(0.25));
    assert_two_voices_are_drawn(&rig, "Piano roll");
}

#[test]
fn in_the_smallest_window_the_menu_offers_every_interval_and_a_double_click_resets() {
    let mut rig = on_voices_page();
    rig.harness.set_size(crate::MIN_SIZE.into());
    rig.harness.step();
    let setting = Setting::Voice1;
    for value in (1..=*setting.range().end() as u8).map(f32::from) {
        choose(&mut rig, "Voice 1", &setting.format(value));
        assert_eq!(rig.get(setting), value);
    }
    rig.double_click(rig.centre("Voice 1"));
    assert_eq!(rig.get(setting), 0.0);
}

#[test]
fn a_mono_output_says_that_pans_do_nothing() {
    let mut rig = Rig::new();
    rig.click("Page: Voices");
    rig.automate(Setting::Voice1, 1.0);
    let opacity = |rig: &Rig| {
        let pan = rig.rect(Setting::Voice1Pan.name());
        let value = rig.texts().find(|text| pan.contains(text.pos)).unwrap();
        value.opacity_factor * f32::from(value.fallback_color.a())
    };
    let in_stereo = opacity(&rig);
    rig.host().status.is_mono = true;
    rig.harness.step();
    assert!(opacity(&rig) < 0.5 * in_stereo);
    assert!(rig.texts().any(|text| text.galley.text() == "Pan (mono)"));
}
