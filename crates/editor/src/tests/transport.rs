//! The standalone program's bar: what it shows, and what it asks for.

use std::sync::Arc;
use std::sync::mpsc::Receiver;

use egui::{Key, vec2};

use super::rig::Rig;
use crate::controls::{
    Controls, Device, DeviceMenu, Direction, Playback, Request, Source, Take, Task,
};
use crate::screen::Folders;

struct Program {
    rig: Rig,
    controls: Arc<Controls>,
    requests: Receiver<Request>,
}

impl Program {
    fn showing(playback: Playback) -> Self {
        let (controls, requests) = Controls::new();
        controls.publish(playback, Vec::new());
        let rig = Rig::with(Folders::default(), Some(controls.clone()));
        Self {
            rig,
            controls,
            requests,
        }
    }

    fn asked(&self) -> Vec<Request> {
        self.requests.try_iter().collect()
    }

    fn click(&mut self, names: &[&str]) -> Vec<Request> {
        names.iter().for_each(|name| self.rig.click(name));
        self.asked()
    }
}

fn playing() -> Playback {
    let take = Take {
        name: "take.wav".into(),
        length_s: 200.0,
        outline: [0.5, 1.0].into(),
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
        (
            &["Sound from", "Built-in singer"],
            Request::Select(Source::Singer),
        ),
    ] {
        assert_eq!(program.click(names), [request]);
    }
}

#[test]
fn the_space_bar_plays() {
    let mut program = Program::showing(Playback {
        paused: true,
        ..playing()
    });
    program.rig.enter(" ", Key::Space);
    assert_eq!(program.asked(), [Request::Pause(false)]);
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
    assert_eq!(program.rig.value("Output device"), "Unplugged");
    for (direction, names, device) in [
        (
            Direction::Input,
            ["Input device", "Interface"],
            Some(device("Interface")),
        ),
        (
            Direction::Output,
            ["Output device", "Headphones"],
            Some(device("Headphones")),
        ),
        (Direction::Output, ["Output device", "Default output"], None),
    ] {
        let expected = [
            Request::ListDevices(direction),
            Request::UseDevice(direction, device),
        ];
        assert_eq!(program.click(&names), expected);
    }
    assert_eq!(
        program.click(&["Input channel", "Input 3"]),
        [Request::UseInputChannel(Some(2))]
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
