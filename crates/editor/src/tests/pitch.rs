use egui::accesskit::Toggled;
use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use fanwarp_dsp::settings::{Group, Key as SongKey, Kind, MidiOut, ScaleKind};
use fanwarp_dsp::{Mode, Setting, Settings};

use super::rig::{Rig, assert_one_gesture, held, jump};

fn on_pitch_page() -> Rig {
    let mut rig = Rig::new();
    rig.click("Page: Pitch");
    rig
}

/// Near its foot, where no black key covers a white one.
fn foot(rig: &Rig, key: Setting) -> egui::Pos2 {
    rig.rect(key.name()).center_bottom() - vec2(0.0, 8.0)
}

fn lit_keys(rig: &Rig) -> String {
    let is_lit = |name: &&str| {
        rig.harness.get_by_label(name).accesskit_node().toggled() == Some(Toggled::True)
    };
    let names = Setting::NOTES.map(Setting::name).into_iter().filter(is_lit);
    Vec::from_iter(names.map(|name| name.trim_start_matches("Note "))).join(" ")
}

#[test]
fn every_setting_of_pitch_and_song_has_a_control_with_its_help_and_can_be_undone() {
    let mut rig = on_pitch_page();
    let is_here = |setting: &&Setting| matches!(setting.group(), Group::Pitch | Group::Song);
    for &setting in Setting::ALL.iter().filter(is_here) {
        let at = match setting.kind() {
            _ if Setting::NOTES.contains(&setting) => foot(&rig, setting),
            Kind::Choice(_) => rig.centre(setting.name()),
            _ => rig.dial(setting),
        };
        rig.hover(at);
        assert!(rig.has(setting.help()), "{setting:?}");
        match setting.kind() {
            _ if Setting::NOTES.contains(&setting) => rig.drag(&[at]),
            Kind::Choice(_) => rig.wheel(at, -1.0),
            _ => rig.wheel(at, 1.0),
        }
        assert_one_gesture(&rig.gestures(), setting);
        assert_ne!(rig.get(setting), setting.default_value());
        rig.click("Undo");
        assert_eq!(rig.gestures(), jump(setting, setting.default_value()));
    }
}

#[test]
fn every_knob_of_the_pitch_page_takes_a_typed_value() {
    let mut rig = on_pitch_page();
    for (setting, text, value) in [
        (Setting::Correction, "80 %", 80.0),
        (Setting::CorrectionTime, "20ms", 20.0),
        (Setting::Tuning, "415", 415.0),
        (Setting::PitchShift, "-0,35", -0.35),
        (Setting::FormantShift, "2 st", 2.0),
        (Setting::VibratoDepth, "35", 35.0),
        (Setting::VibratoAdd, "40 ct", 40.0),
        (Setting::VibratoSpeed, "6.2", 6.2),
    ] {
        rig.click(&format!("Type {}", setting.name()));
        rig.enter(text, Key::Enter);
        assert_eq!(rig.gestures(), jump(setting, value));
    }
}

#[test]
fn the_shift_moves_by_semitones_and_with_shift_held_by_cents() {
    let mut rig = on_pitch_page();
    let dial = rig.dial(Setting::PitchShift);
    // 4.4 semitones of the knob's travel.
    rig.drag(&[dial, dial + vec2(40.0, 0.0)]);
    rig.wheel(dial, 1.0);
    assert_eq!(rig.value("Pitch Shift"), "+5.00 st");
    rig.hold(Modifiers::SHIFT);
    rig.wheel(dial, -3.0);
    assert_eq!(rig.value("Pitch Shift"), "+4.97 st");
}

#[test]
fn the_menus_choose_the_scale_that_the_keyboard_shows_and_what_is_sent() {
    let mut rig = on_pitch_page();
    for (menu, option) in [
        ("Key", "D"),
        ("Scale", "Major"),
        ("MIDI Out", "Notes and Bend"),
    ] {
        rig.click(menu);
        rig.click(option);
    }
    let expected = Settings::default()
        .with_key(SongKey::D)
        .with_scale(ScaleKind::Major)
        .with_midi_out(MidiOut::Bend);
    assert_eq!(rig.host().settings, expected);
    assert_eq!(lit_keys(&rig), "C# D E F# G A B");
}

#[test]
fn a_click_takes_a_note_out_or_puts_one_in_as_one_step() {
    let mut rig = on_pitch_page();
    rig.automate(Setting::Scale, f32::from(ScaleKind::Major as u8));
    rig.drag(&[foot(&rig, Setting::NoteF)]);
    assert_eq!(rig.gestures(), jump(Setting::NoteF, 0.0));
    rig.drag(&[foot(&rig, Setting::NoteASharp)]);
    assert_eq!(lit_keys(&rig), "C D E G A A# B");
    rig.click("Undo");
    assert_eq!(lit_keys(&rig), "C D E G A B");
    rig.click("Reset");
    assert_eq!(lit_keys(&rig), "C D E F G A B");
}

#[test]
fn a_double_click_leaves_a_key_in_the_scale_whatever_it_was() {
    let mut rig = on_pitch_page();
    for before in [0.0, 1.0] {
        rig.automate(Setting::NoteG, before);
        rig.double_click(foot(&rig, Setting::NoteG));
        assert_eq!(rig.get(Setting::NoteG), 1.0);
    }
}

#[test]
fn the_keyboard_lights_the_note_that_is_sung_and_the_one_that_is_heard() {
    let mut rig = on_pitch_page();
    rig.automate(Setting::PitchShift, 3.0);
    rig.perform(&held(220.0, 1.0));
    let lights = Setting::NOTES.map(|key| rig.value(key.name()));
    assert_eq!(
        lights,
        ["Heard", "", "", "", "", "", "", "", "", "Sung", "", ""]
    );
}

#[test]
fn a_tab_has_a_dot_while_its_page_acts_even_when_folded() {
    let mut rig = Rig::new();
    rig.click("Hide controls");
    for (setting, value, dots) in [
        (Setting::H4, -3.0, [true, false]),
        (Setting::OutputGain, -3.0, [true, false]),
        (Setting::VibratoDepth, 50.0, [false, true]),
        (Setting::FormantShift, 1.0, [false, true]),
        (Setting::MidiOut, 1.0, [false, true]),
        (Setting::Key, 3.0, [false, false]),
        (Setting::CorrectionTime, 0.0, [false, false]),
    ] {
        rig.automate(setting, value);
        let shown = ["Page: Tone", "Page: Pitch"].map(|tab| !rig.value(tab).is_empty());
        assert_eq!(shown, dots, "{setting:?}");
        rig.automate(setting, setting.default_value());
    }
}

#[test]
fn folding_gives_the_picture_the_room_and_a_tab_unfolds() {
    let mut rig = Rig::new();
    let before = rig.rect("Harmonic transform");
    rig.click("Hide controls");
    assert!(rig.rect("Harmonic transform").height() > before.height() + 150.0);
    assert!(!rig.has("Harmonic 1"));
    rig.click("Page: Pitch");
    assert_eq!(rig.rect("Harmonic transform"), before);
    assert!(rig.has("Pitch Shift"));
}

#[test]
fn a_held_pitch_outside_the_range_gets_a_hint_whose_button_lets_it_in() {
    let mut rig = Rig::new();
    rig.automate(Setting::F0Max, 300.0);
    rig.perform(&held(880.0, 0.6));
    assert_eq!(
        rig.value("Out of range"),
        "A5 (880 Hz) is above Highest Pitch."
    );
    rig.click("Follow it");
    assert_eq!(rig.gestures(), jump(Setting::F0Max, 1047.0));
    assert!(!rig.has("Out of range"));
}

#[test]
fn a_pitch_under_the_modes_floor_gets_a_hint_that_changes_the_mode() {
    let mut rig = Rig::new();
    rig.automate(Setting::Mode, f32::from(Mode::Live as u8));
    rig.perform(&held(69.3, 0.6));
    assert_eq!(
        rig.value("Out of range"),
        "C#2 (69 Hz) is too low for Live mode."
    );
    rig.click("Follow it");
    assert_eq!(rig.host().settings.mode(), Mode::Balanced);
}

#[test]
fn the_hint_outlasts_the_note_and_then_leaves_by_itself() {
    let mut rig = Rig::new();
    rig.automate(Setting::F0Min, 300.0);
    rig.perform(&held(110.0, 0.6));
    rig.wait(4.0);
    assert_eq!(
        rig.value("Out of range"),
        "A2 (110 Hz) is below Lowest Pitch."
    );
    rig.wait(3.0);
    assert!(!rig.has("Out of range"));
}

#[test]
fn a_moment_outside_the_range_gets_no_hint() {
    let mut rig = Rig::new();
    rig.automate(Setting::F0Max, 300.0);
    rig.perform(&held(880.0, 0.2));
    assert!(!rig.has("Out of range"));
}
