//! The standalone program's bar: what it shows, and what it asks for.

use std::sync::Arc;
use std::sync::mpsc::Receiver;

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;
use fanwarp_dsp::Setting;

use super::rig::Rig;
use crate::MIN_SIZE;
use crate::controls::{
    Controls, Device, DeviceMenu, Direction, Playback, Request, Source, Take, Task,
};
use crate::screen::Folders;

pub(super) struct Program {
    pub(super) rig: Rig,
    controls: Arc<Controls>,
    requests: Receiver<Request>,
}

impl Program {
    pub(super) fn showing(playback: Playback) -> Self {
        let (controls, requests) = Controls::new();
        controls.publish(playback, Vec::new());
        let rig = Rig::with(Folders::default(), Some(controls.clone()));
        Self {
            rig,
            controls,
            requests,
        }
    }

    pub(super) fn show(&mut self, playback: Playback) {
        self.controls.publish(playback, Vec::new());
        self.rig.wait(0.1);
    }

    pub(super) fn press(&mut self, modifiers: Modifiers, key: Key) -> Vec<Request> {
        self.rig.harness.key_press_modifiers(modifiers, key);
        self.rig.harness.run_steps(3);
        self.asked()
    }

    pub(super) fn asked(&self) -> Vec<Request> {
        self.requests.try_iter().collect()
    }

    pub(super) fn click(&mut self, names: &[&str]) -> Vec<Request> {
        names.iter().for_each(|name| self.rig.click(name));
        self.asked()
    }
}

pub(super) fn playing() -> Playback {
    let take = Take {
        name: "take.wav".into(),
        length_s: 200.0,
        outline: [0.5, 1.0].into(),
        channels: 3,
        channel: None,
    };
    Playback {
        take: Some(take),
        position_s: 65.0,
        looping: true,
        ..Playback::default()
    }
}

#[test]
fn an_open_recording_is_shown_as_a_song_and_a_click_on_the_ruler_seeks() {
    let mut program = Program::showing(Playback {
        analysed: Some(0.25),
        ..playing()
    });
    program.click(&["View: Notes"]);
    assert_eq!(program.rig.value("Ruler"), "64.6 to 74.6 s");
    assert!((program.rig.texts()).any(|text| text.galley.text() == "Finding the notes: 25 %"));
    let [Request::Seek { to_s }] = program.click(&["Ruler"])[..] else {
        panic!("no seek")
    };
    assert!((to_s - 69.6).abs() < 0.01);

    let source = Source::Microphone;
    (program.controls).publish(
        Playback {
            source,
            ..playing()
        },
        Vec::new(),
    );
    program.rig.wait(0.1);
    assert!(program.rig.has("Piano roll") && !program.rig.has("Ruler"));
}

fn device(name: &str) -> Device {
    Device {
        id: name.to_lowercase(),
        name: name.into(),
    }
}

#[test]
fn a_plugin_has_no_bar() {
    assert!(!Rig::new().has("Sound from"));
}

#[test]
fn each_button_asks_for_what_it_says() {
    let mut program = Program::showing(playing());
    for (names, request) in [
        (&["Open a recording"][..], Request::Open),
        (&["Save the recording"], Request::Save),
        (&["Pause"], Request::Pause(true)),
        (&["Loop"], Request::Loop(false)),
        (&["Mute"], Request::Mute(true)),
        (&["Record"], Request::Record(true)),
        (&["Target"], Request::OpenTarget),
        (&["Sound from", "Channel 3"], Request::UseChannel(Some(2))),
        (
            &["Sound from", "Built-in singer"],
            Request::Select(Source::Singer),
        ),
    ] {
        assert_eq!(program.click(names), [request]);
    }
}

#[test]
fn each_key_asks_for_what_its_button_does() {
    let mut program = Program::showing(playing());
    // A button that was clicked must not keep the space bar.
    program.click(&["Mute"]);
    for (modifiers, key, request) in [
        (Modifiers::NONE, Key::Space, Request::Pause(true)),
        (Modifiers::NONE, Key::R, Request::Record(true)),
        (Modifiers::NONE, Key::L, Request::Loop(false)),
        (Modifiers::NONE, Key::M, Request::Mute(true)),
        (Modifiers::NONE, Key::Home, Request::Seek { to_s: 0.0 }),
        (
            Modifiers::NONE,
            Key::ArrowLeft,
            Request::Seek { to_s: 63.0 },
        ),
        (
            Modifiers::NONE,
            Key::ArrowRight,
            Request::Seek { to_s: 67.0 },
        ),
        (Modifiers::COMMAND, Key::O, Request::Open),
        (Modifiers::COMMAND, Key::S, Request::Save),
    ] {
        assert_eq!(program.press(modifiers, key), [request]);
    }
    assert_eq!(program.press(Modifiers::COMMAND, Key::R), []);
}

#[test]
fn keys_that_are_typed_into_a_value_do_nothing_else() {
    let mut program = Program::showing(playing());
    program.click(&[&format!("Type {}", Setting::Mix.name())]);
    for key in [Key::R, Key::Space, Key::ArrowLeft, Key::Home] {
        assert_eq!(program.press(Modifiers::NONE, key), []);
    }
}

#[test]
fn tab_reaches_a_knob_which_the_arrows_turn_and_undo_turns_back() {
    let mut program = Program::showing(playing());
    let (name, before) = (
        Setting::OutputGain.name(),
        program.rig.get(Setting::OutputGain),
    );
    let has_focus = |program: &Program| program.rig.harness.get_by_label(name).is_focused();
    for _ in 0..100 {
        if !has_focus(&program) {
            program.press(Modifiers::NONE, Key::Tab);
        }
    }
    assert_eq!(program.press(Modifiers::NONE, Key::ArrowLeft), []);
    let turned = program.rig.get(Setting::OutputGain);
    assert!(turned < before && has_focus(&program));
    let redo = Modifiers::COMMAND | Modifiers::SHIFT;
    for (modifiers, expected) in [(Modifiers::COMMAND, before), (redo, turned)] {
        program.press(modifiers, Key::Z);
        assert_eq!(program.rig.get(Setting::OutputGain), expected);
    }
}

#[test]
fn in_a_host_tab_reaches_nothing() {
    let mut rig = Rig::new();
    rig.enter("", Key::Tab);
    assert_eq!(rig.harness.ctx.memory(|memory| memory.focused()), None);
}

#[test]
fn while_it_records_it_shows_the_time_and_nothing_else_can_be_opened() {
    let mut program = Program::showing(Playback {
        source: Source::Microphone,
        recorded_s: Some(75),
        ..Playback::default()
    });
    assert_eq!(program.rig.value("Stop recording"), "1:15");
    let names = ["Sound from", "Open a recording", "Target", "Stop recording"];
    assert_eq!(program.click(&names), [Request::Record(false)]);
    assert_eq!(
        program.press(Modifiers::NONE, Key::R),
        [Request::Record(false)]
    );
}

#[test]
fn the_headphone_hint_is_whole_in_the_smallest_window() {
    let mut program = Program::showing(Playback {
        source: Source::Microphone,
        muted: true,
        ..Playback::default()
    });
    program.rig.harness.set_size(MIN_SIZE.into());
    program.rig.harness.run_steps(2);
    let mut hints = (program.rig.texts()).filter(|it| it.galley.text().contains("headphones"));
    assert!(!hints.next().unwrap().galley.elided);
}

#[test]
fn midi_is_offered_only_in_a_host() {
    for (mut rig, is_offered) in [(Rig::new(), true), (Program::showing(playing()).rig, false)] {
        rig.click("Page: Pitch");
        assert_eq!(rig.has(Setting::MidiOut.name()), is_offered);
        rig.click("Page: Voices");
        for menu in [Setting::Scale, Setting::VOICES[0].interval] {
            rig.click(menu.name());
            assert_eq!(rig.has("MIDI"), is_offered);
            rig.enter("", Key::Escape);
        }
    }
}

#[test]
fn a_click_on_the_timeline_seeks_and_a_drag_loops() {
    let mut program = Program::showing(playing());
    assert_eq!(program.rig.value("Timeline"), "1:05");
    let rect = program.rig.rect("Timeline");
    let at = |time_s: f32| rect.left_center() + vec2(rect.width() * time_s / 200.0, 0.0);
    program.rig.drag(&[at(50.0)]);
    program.rig.drag(&[at(100.0), at(150.0), at(230.0)]);
    let [
        Request::Seek { to_s: sought_s },
        Request::LoopPassage { from_s, to_s },
    ] = program.asked()[..]
    else {
        panic!("not a seek and a loop");
    };
    assert_eq!(
        [sought_s, from_s, to_s].map(f64::round),
        [50.0, 100.0, 200.0]
    );
}

#[test]
fn devices_and_channels_are_chosen_from_menus() {
    let menu = |name| DeviceMenu {
        offered: vec![device(name)],
        channels: 4,
        ..DeviceMenu::default()
    };
    let mut program = Program::showing(Playback {
        source: Source::Microphone,
        input: menu("Interface"),
        output: DeviceMenu {
            chosen: Some(device("Unplugged")),
            ..menu("Headphones")
        },
        ..Playback::default()
    });
    program.click(&["Devices", "Unplugged"]);
    for (direction, names, device) in [
        (
            Direction::Input,
            ["Devices", "Interface"],
            Some(device("Interface")),
        ),
        (
            Direction::Output,
            ["Devices", "Headphones"],
            Some(device("Headphones")),
        ),
        (Direction::Output, ["Devices", "Default output"], None),
    ] {
        let expected = [
            Request::ListDevices(Direction::Input),
            Request::ListDevices(Direction::Output),
            Request::UseDevice(direction, device),
        ];
        assert_eq!(program.click(&names), expected);
    }
    assert_eq!(
        program.click(&["Devices", "Input 3"]).pop(),
        Some(Request::UseInputChannel(Some(2)))
    );
}

#[test]
fn while_a_file_is_saved_it_can_be_stopped_and_no_other_opened() {
    let mut program = Program::showing(Playback {
        task: Some(Task::Saving(0.25)),
        ..playing()
    });
    assert!(program.rig.value("Stop the task").ends_with("25 %"));
    assert_eq!(
        program.click(&["Open a recording", "Stop the task"]),
        [Request::Cancel]
    );
}

#[test]
fn a_message_does_not_displace_one_that_has_only_just_come() {
    let mut program = Program::showing(playing());
    for (after_s, text, shown) in [(0.0, "A", "A"), (0.1, "B", "A\nB"), (6.0, "C", "C")] {
        program.rig.wait(after_s);
        program.controls.publish(playing(), vec![Err(text.into())]);
        program.rig.harness.step();
        assert_eq!(program.rig.value("Notice"), shown);
    }
}
