//! The standalone program's target, drone and looped phrase, and the keys that edit notes.

use std::sync::Arc;

use egui::{Key, Modifiers, Pos2, Rect, Shape, pos2, vec2};
use fanwarp_dsp::Note;

use super::phrase;
use crate::controls::{Playback, Request, Source, Tone};
use crate::song::{Sung, Target};
use crate::tests::transport::{Program, playing};
use crate::theme::TARGET;

/// Notes of 0.8 s at these MIDI numbers, one each second from 1 s on.
fn target(keys: &[u8]) -> Target {
    let notes = (0_u8..).zip(keys).map(|(second, &key)| {
        let mut note = Note::of_key(key, 100, 440.0);
        (note.start_s, note.end_s) = (second.into(), f64::from(second) + 0.8);
        note
    });
    Target {
        name: "tune.mid".into(),
        sung: Arc::new(Sung::of_notes(notes)),
        start_s: 1.0,
        length_s: keys.len() as f64,
        octaves: 0,
        pitch_ratio: 1.0,
        is_muted: false,
        analysed: None,
    }
}

fn paused(target: Option<Target>) -> Playback {
    Playback {
        paused: true,
        position_s: 0.0,
        target,
        ..playing()
    }
}

/// With the phrase sung: A3 20 cents sharp, C4 30 cents flat, and E4.
fn lesson(target: Option<Target>) -> Program {
    let mut program = Program::showing(paused(target));
    program.rig.play_song(&phrase(), 1.0);
    program
}

impl Program {
    fn target_notes(&self) -> Vec<Rect> {
        let notes = self.rig.shapes().filter_map(|shape| match shape {
            Shape::Rect(note) if note.fill == TARGET.gamma_multiply(0.45) => Some(note.rect),
            _ => None,
        });
        notes.collect()
    }

    fn labels(&self) -> Vec<String> {
        let roll = self.rig.rect("Song");
        let labels = self.rig.texts().filter(|text| roll.contains(text.pos));
        let last_words = |text: &str| text.trim_start_matches("target ").trim().to_owned();
        labels.map(|text| last_words(text.galley.text())).collect()
    }

    fn name_beside(&self, at: Pos2) -> Pos2 {
        pos2(self.rig.centre("Note names").x, at.y)
    }
}

#[test]
fn each_note_says_how_far_it_lay_from_the_targets_and_only_a_hit_is_filled() {
    let mut program = lesson(Some(target(&[57, 62, 64])));
    assert_eq!(program.labels(), ["+20", "−230", "0"]);
    let roll = program.rig.rect("Song");
    let fills = program.rig.shapes().filter_map(|shape| match shape {
        Shape::Rect(it) if it.stroke.width > 1.0 && roll.contains_rect(it.rect) => {
            Some(it.fill.a() > 0)
        }
        _ => None,
    });
    assert_eq!(Vec::from_iter(fills), [false, false, true]);
    program.rig.point(program.rig.note(1));
    assert!(
        program
            .rig
            .value("Song")
            .ends_with("−230 cents from the target")
    );
}

#[test]
fn the_octave_counts_and_a_note_where_the_target_rests_has_only_its_name() {
    let mut program = lesson(Some(target(&[69, 72])));
    assert_eq!(program.labels(), ["−1 oct +20", "−1 oct −30", "E4"]);
    let lowered = Target {
        pitch_ratio: 0.5,
        ..target(&[69, 72])
    };
    program.show(paused(Some(lowered)));
    program.rig.settle();
    assert_eq!(program.labels(), ["+20", "−30", "E4"]);
}

#[test]
fn a_singer_who_is_late_is_measured_against_the_note_that_they_meant() {
    let target = target(&[57, 59, 60]);
    let b3_hz = Note::of_key(59, 100, 440.0).centre_hz;
    assert_eq!(target.cents_above(2.5..3.4, b3_hz), Some(0.0));
    assert_eq!(
        target.cents_above(2.7..3.6, b3_hz).map(f32::round),
        Some(-100.0)
    );
}

#[test]
fn the_target_is_drawn_at_its_time_and_pitch_and_a_drag_moves_it() {
    let mut program = lesson(Some(target(&[57, 60, 64, 62])));
    let notes = program.target_notes();
    assert!(notes[2].center().distance(program.rig.note(2)) < 3.0);

    let (from, second) = (notes[3].center(), notes[1].left() - notes[0].left());
    program.rig.drag(&[
        from,
        from + vec2(0.2 * second, 0.0),
        from + vec2(0.5 * second, 3.0),
    ]);
    let Some(Request::MoveTarget { start_s }) = program.asked().pop() else {
        panic!("not moved")
    };
    assert!((start_s - 1.5).abs() < 0.01);

    let row = (notes[0].top() - notes[1].top()) / 3.0;
    program.rig.drag(&[from, from + vec2(9.0, 7.0 * row)]);
    let asked = program.asked();
    assert!(
        !asked.is_empty()
            && asked
                .iter()
                .all(|it| *it == Request::TransposeTarget { octaves: -1 })
    );
    assert!(program.rig.edits().is_empty());
}

#[test]
fn the_targets_menu_asks_for_what_it_says() {
    let mut program = lesson(Some(target(&[57])));
    assert_eq!(program.click(&["Target"]), []);
    for (name, request) in [
        ("Octave: −1", Request::TransposeTarget { octaves: -1 }),
        ("Later", Request::MoveTarget { start_s: 1.01 }),
        ("Earlier", Request::MoveTarget { start_s: 0.99 }),
        ("Hear it", Request::MuteTarget(true)),
        ("Remove", Request::CloseTarget),
    ] {
        assert_eq!(program.click(&[name]), [request]);
    }
    assert_eq!(
        program.click(&["Target", "Choose another"]),
        [Request::OpenTarget]
    );
}

#[test]
fn line_up_finds_the_sung_phrase_in_the_target() {
    // The phrase is sung from 1 s, and is the target's fifth note on. Its first two come earlier too.
    let mut program = lesson(Some(target(&[57, 60, 62, 55, 57, 60, 64, 65])));
    let [Request::MoveTarget { start_s }] = program.click(&["Target", "Line up"])[..] else {
        panic!("not moved")
    };
    assert!((start_s + 3.0).abs() < 0.03, "{start_s}");
}

#[test]
fn with_the_microphone_the_target_lies_ahead_and_play_starts_it() {
    let mut program = Program::showing(Playback {
        source: Source::Microphone,
        target: Some(target(&[81, 84])),
        ..Playback::default()
    });
    program.click(&["View: Notes"]);
    program.rig.settle();
    let (roll, notes) = (program.rig.rect("Song"), program.target_notes());
    assert!(notes.len() == 2 && notes.iter().all(|&note| roll.contains_rect(note)));
    assert_eq!(program.click(&["Play"]), [Request::Pause(false)]);
}

#[test]
fn for_a_singer_the_page_turns_early_unless_the_looped_phrase_ends_on_it() {
    for (passage_s, expected) in [(Some([6.0, 9.5]), "0.0 to 10.0 s"), (None, "8.1 to 18.1 s")] {
        let at = |position_s| Playback {
            source: Source::Microphone,
            target: Some(target(&[60; 30])),
            sings_along: true,
            position_s,
            passage_s,
            ..Playback::default()
        };
        let mut program = Program::showing(at(7.0));
        program.click(&["View: Notes"]);
        program.show(at(8.5));
        assert_eq!(program.rig.value("Ruler"), expected);
    }
}

#[test]
fn a_click_on_a_name_sounds_it_and_hold_makes_a_drone_that_moves_and_stops() {
    let mut program = lesson(None);
    let [a3, e4] = [0, 2].map(|index| program.name_beside(program.rig.note(index)));
    let sounding = |key, is_held| Playback {
        tone: Some(Tone { key, is_held }),
        ..paused(None)
    };
    program.rig.drag(&[e4]);
    assert_eq!(program.asked(), [Request::Sound(sounding(64, false).tone)]);
    program.show(sounding(64, false));
    assert_eq!(
        program.click(&["Hold the note"]),
        [Request::Sound(sounding(64, true).tone)]
    );

    program.show(sounding(64, true));
    assert_eq!(program.rig.value("Stop the drone"), "E4");
    program.rig.drag(&[a3]);
    program.rig.drag(&[e4]);
    let expected = [sounding(57, true).tone, None, None].map(Request::Sound);
    assert_eq!(program.click(&["Stop the drone"]), expected);
}

#[test]
fn the_names_sound_in_the_scrolling_view_too() {
    let mut program = Program::showing(Playback {
        source: Source::Microphone,
        ..Playback::default()
    });
    program.click(&["View: Notes"]);
    let name = program.rig.texts().find(|it| it.galley.text() == "C4");
    let at = name.unwrap().visual_bounding_rect().center();
    program.rig.drag(&[at]);
    let (key, is_held) = (60, false);
    assert_eq!(
        program.asked(),
        [Request::Sound(Some(Tone { key, is_held }))]
    );
}

#[test]
fn a_phrase_is_looped_from_the_selection_or_by_a_drag_with_shift_on_the_ruler() {
    let mut program = lesson(None);
    let assert_loops = |asked: Vec<Request>, expected_s: [f64; 2]| {
        let [Request::LoopPassage { from_s, to_s }] = asked[..] else {
            panic!("{asked:?}")
        };
        let error_s = (from_s - expected_s[0])
            .abs()
            .max((to_s - expected_s[1]).abs());
        assert!(error_s < 0.05, "{asked:?}");
    };
    program.rig.drag(&[program.rig.note(1)]);
    assert_loops(program.click(&["Loop"]), [1.7, 3.1]);

    let y = program.rig.centre("Ruler").y;
    let path = [0, 1, 2].map(|index| pos2(program.rig.note(index).x, y));
    program.rig.hold(Modifiers::SHIFT);
    program.rig.drag(&path);
    assert_loops(program.asked(), [1.4, 3.4]);
}

#[test]
fn the_arrows_go_from_note_to_note_and_move_the_selected_one() {
    let mut program = lesson(None);
    program.rig.drag(&[program.rig.note(0)]);
    for key in [
        Key::ArrowRight,
        Key::ArrowUp,
        Key::ArrowUp,
        Key::ArrowLeft,
        Key::ArrowDown,
    ] {
        assert_eq!(program.press(Modifiers::NONE, key), []);
    }
    assert_eq!(program.rig.pitches(), [56.2, 61.7, 64.0]);
    program.press(Modifiers::COMMAND, Key::Z);
    program.press(Modifiers::COMMAND, Key::A);
    program.press(Modifiers::NONE, Key::ArrowUp);
    assert_eq!(program.rig.pitches(), [58.2, 62.7, 65.0]);
    program.press(Modifiers::NONE, Key::Escape);
    let asked = program.press(Modifiers::NONE, Key::ArrowRight);
    assert_eq!(asked, [Request::Seek { to_s: 2.0 }]);
}
