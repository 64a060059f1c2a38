use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use egui::vec2;
use fanwarp_dsp::{Frame, Note};

use super::phrase;
use crate::screen::Folders;
use crate::song::{SharedSong, Song, Stored, Sung};
use crate::state::Picture;
use crate::tests::rig::Rig;

fn window_on(song: &Arc<SharedSong>) -> Rig {
    let mut rig = Rig::sharing(song.clone(), Folders::default(), None);
    rig.host().state.view.picture = Picture::Notes;
    rig.settle();
    rig
}

fn reopened(stored: &Stored) -> Rig {
    let song = Arc::<SharedSong>::default();
    song.load(stored);
    window_on(&song)
}

fn edited() -> Rig {
    let mut rig = Rig::with_phrase();
    rig.double_click(rig.note(0));
    rig.drag_note(2, 2.0);
    rig
}

#[test]
fn a_project_reopens_with_its_edits_and_its_picture() {
    let mut rig = edited();
    let stored = rig.host().song.store();
    let mut again = reopened(&stored);
    assert_eq!(again.edits(), rig.edits());
    assert_eq!(again.pitches(), [57.0, 59.7, 66.0]);
    assert!(again.has_text("A3 +20 → 0") && !again.has("Notice"));
    assert_eq!(again.host().song.store(), stored);
    let [before, after] = [rig.song(), again.song()].map(|song| song.sung.curve);
    for index in (110..170).chain(310..370) {
        let [before, after] = [&before, &after].map(|curve| curve.get(index).unwrap().sung_hz);
        assert!((after / before - 1.0).abs() < 0.001, "{index}");
    }
}

/// Never change these texts: every later version has to read them so.
#[test]
fn the_first_stored_form_still_loads() {
    let mut rig = reopened(&Stored {
        edits: "1 1.5 220 -35.5 40 80 -1.5 -3;1.5 2.25 0 0 100 100 0 0;".into(),
        picture: r#"{"notes":[[1000,500,5700,-125,56,42],[0,750,5930,-200,0,0]],
            "curve":[[98,[0,5700,12]],[200,[5930]]]}"#
            .into(),
    });
    let song = rig.song();
    let (edit, note) = (song.edits[0], song.sung.notes[0]);
    assert_eq!((song.edits.len(), edit.start_s, edit.end_s), (2, 1.0, 1.5));
    assert_eq!(
        [
            edit.f0_hz,
            edit.shift_cents,
            edit.vibrato_percent,
            edit.drift_percent,
            edit.formant_st,
            edit.gain_db
        ],
        [220.0, -35.5, 40.0, 80.0, -1.5, -3.0]
    );
    assert_eq!(
        [note.level_db, note.vibrato_hz, note.vibrato_cents],
        [-12.5, 5.6, 42.0]
    );
    assert_eq!(
        (song.sung.notes[1].start_s, song.sung.notes[1].end_s),
        (1.5, 2.25)
    );
    assert_eq!(rig.pitches(), [56.6, 59.3]);
    let pitch_at = |index| {
        song.sung
            .curve
            .get(index)
            .map(|point| (10.0 * point.sung_hz).round())
    };
    let expected = [
        None,
        Some(0.0),
        Some(2200.0),
        Some(2215.0),
        None,
        Some(2513.0),
    ];
    assert_eq!([97, 98, 100, 102, 103, 200].map(pitch_at), expected);
}

#[test]
fn damage_costs_only_the_damaged_edits_and_is_reported() {
    let good = "1 2 220 50 100 100 0 0;";
    let damaged = [
        "3 4 220 5e9 100 100 0 0;",
        "3 x;",
        "1.5 3 0 9 100 100 0 0;",
        "NaN 4 0 9 100 100 0 0;",
        "3 4 220 50 100 100 0 -1",
    ];
    for row in damaged {
        let mut rig = reopened(&Stored {
            edits: [good, row].concat(),
            picture: "{\"notes\":[[".into(),
        });
        assert_eq!(rig.host().song.store().edits, good);
        assert!(
            rig.value("Notice")
                .starts_with("Of 2 stored note edits, 1 could"),
            "{row}"
        );
        assert_eq!(rig.pitches(), [57.5]);
    }
}

#[test]
fn absurd_numbers_in_a_stored_song_can_be_shown() {
    let mut rig = reopened(&Stored {
        edits: "-1e300 -1e299 9 9 0 0 0 0;-3e5 -2e5 1e30 9 0 0 0 0;0 3e5 1e-30 9 0 0 0 0;".into(),
        picture: r#"{"notes":[[0,4294967295,1,0,1,65535],[9223372036854775807,1,65535,0,0,0]],
            "curve":[[2147483647,[32767,32767]],[-2147483648,[-5,9]],[0,[1,12000,-12000]]]}"#
            .into(),
    });
    for button in ["Show all", "Tune notes", "Show all"] {
        rig.click(button);
        rig.settle();
    }
    assert!(rig.has("Ruler") && rig.song().edits.len() == 2);
}

#[test]
fn an_hour_of_fast_singing_with_every_note_tuned_takes_under_2_mb() {
    let (mut sung, mut last) = (Sung::default(), Frame::default());
    for step in 1..=360_000 {
        let (mut frame, number) = (Frame::default(), step / 25);
        let centre_hz = 220.0 * ((number * 7 % 13) as f32 / 11.3).exp2();
        frame.time_s = f64::from(step) / 100.0 + 0.001;
        frame.f0_hz = centre_hz * (1.0 + 0.05 * (0.38 * step as f32).sin());
        frame.ended_note = (step % 25 == 24).then(|| {
            let mut note = Note::default();
            (note.start_s, note.end_s) = (frame.time_s - 0.237, frame.time_s);
            (note.centre_hz, note.level_db) = (centre_hz, -21.3);
            (note.vibrato_hz, note.vibrato_cents) = (6.1, 85.0);
            note
        });
        sung.extend(&std::mem::replace(&mut last, frame), &frame, 0.0);
    }
    let shared = SharedSong::default();
    shared.set_analysis(sung);
    let song = shared.snapshot();
    let blocks = song.blocks(Song::WHOLE).into_iter();
    let tuned = song.edits_with(blocks.map(|block| block.tuned(&Default::default())));
    shared.set_edits(&song.edits, &tuned);
    let Stored { edits, picture } = shared.store();
    assert_eq!(edits.matches(';').count(), 4 * 3600);
    assert!(
        edits.len() + picture.len() < 1_900_000,
        "{} and {}",
        edits.len(),
        picture.len()
    );
}

#[test]
fn two_windows_see_each_others_edits_and_each_undoes_its_own() {
    let mut first = Rig::with_phrase();
    let mut second = window_on(&first.host().song);
    first.drag_note(0, 1.0);
    second.settle();
    second.drag_note(2, -1.0);
    first.settle();
    assert_eq!(first.pitches(), [58.2, 59.7, 63.0]);
    first.click("Undo");
    second.settle();
    assert_eq!(second.pitches(), [57.2, 59.7, 63.0]);
}

#[test]
fn a_panic_in_mid_drag_costs_no_edit() {
    let mut rig = edited();
    let (song, at) = (rig.host().song.clone(), rig.note(1));
    rig.point(at);
    rig.button(at, true);
    rig.point(at - vec2(0.0, rig.blocks()[1].height()));
    let fault = AssertUnwindSafe(move || panic!("{:?}", rig.pitches()));
    assert!(catch_unwind(fault).is_err());
    assert_eq!(window_on(&song).pitches(), [57.0, 60.7, 66.0]);
}

#[test]
fn a_hosts_preset_that_replaces_the_edits_can_be_undone() {
    let mut rig = edited();
    let edits = rig.edits();
    rig.host().song.load(&Stored::default());
    rig.settle();
    assert_eq!(rig.edits(), []);
    rig.click("Undo");
    assert_eq!(rig.edits(), edits);
}

#[test]
fn undo_brings_no_edit_of_the_last_recording_into_the_next() {
    let mut rig = edited();
    rig.click("Reset notes");
    rig.host().song.open_recording("");
    rig.settle();
    rig.click("Undo");
    assert_eq!(rig.edits(), []);
}

#[test]
fn notes_that_are_joined_across_a_leap_move_as_one() {
    let mut rig = Rig::with_phrase();
    rig.right_click(rig.note(0));
    rig.click("Select all");
    rig.click("Join");
    rig.drag_note(0, -1.0);
    rig.play_song(&phrase(), 1.0);
    let curve = rig.song().sung.curve;
    let shifts = [140, 240, 340].map(|index| curve.get(index).unwrap().shift_cents);
    assert_eq!((shifts, rig.pitches().len()), ([Some(-100.0); 3], 1));
}

#[test]
fn exported_edits_are_imported_as_they_were_and_a_bad_file_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let folders = Folders {
        exports: Some(folder.path().into()),
        ..Folders::default()
    };
    let mut rig = Rig::with(folders, None).after_phrase();
    rig.click("Tune notes");
    rig.drag_note(1, 2.0);
    let edits = rig.edits();
    let choose = |rig: &mut Rig, item: &str| {
        rig.click("Export");
        rig.click(item);
    };
    choose(&mut rig, "Edits as CSV");
    choose(&mut rig, "Notes as CSV");
    let notes = fs::read_to_string(folder.path().join("notes-1.csv")).unwrap();
    let cells = Vec::from_iter(notes.lines().nth(2).unwrap().split(','));
    assert!((cells[0].parse::<f64>().unwrap() - 2.0).abs() < 0.05 && cells[2] == "D4");

    rig.click("Reset notes");
    choose(&mut rig, "edits-1.csv");
    assert_eq!(rig.edits(), edits);
    fs::write(folder.path().join("bad.csv"), "start_s,end_s\n1,3\n2,4\n").unwrap();
    choose(&mut rig, "bad.csv");
    assert!(
        rig.value("Notice").starts_with("Not imported") && rig.value("Notice").contains("line 3")
    );
    assert_eq!(rig.edits(), edits);
}
