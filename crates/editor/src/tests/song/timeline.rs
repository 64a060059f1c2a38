use egui::{Modifiers, vec2};
use fanwarp_dsp::{Frame, Setting};

use super::phrase;
use crate::song::{Song, Stored};
use crate::tests::rig::{RATE_HZ, Rig, held, tune};
use crate::tests::voices;
use crate::theme::CHANGED;

fn starts_s(rig: &mut Rig) -> Vec<f64> {
    let blocks = rig.song().blocks(Song::WHOLE);
    let starts_s = blocks
        .iter()
        .map(|block| (10.0 * block.edit.start_s).round() / 10.0);
    starts_s.collect()
}

#[test]
fn a_new_pass_replaces_only_what_it_covers_even_with_a_long_silence() {
    let mut rig = Rig::with_phrase();
    rig.play_song(&tune(&[62.0]), 1.9);
    assert_eq!(rig.pitches(), [57.2, 62.0, 64.0]);
    assert_eq!(starts_s(&mut rig), [1.0, 1.9, 3.0]);
    rig.play_samples(vec![0.0; 6 * RATE_HZ as usize], -3.1);
    assert_eq!(rig.pitches(), [64.0]);
}

#[test]
fn a_pass_that_starts_and_stops_in_mid_note_leaves_those_notes_whole() {
    let mut rig = Rig::with_phrase();
    let (first, whole) = (rig.song().sung.notes.clone(), phrase().voice());
    let at = |time_s: f64| (time_s * f64::from(RATE_HZ)) as usize;
    for [from_s, to_s] in [[0.4, 2.5], [1.2, 1.6]] {
        rig.play_samples(whole[at(from_s)..at(to_s)].to_vec(), 1.0 + from_s);
        let notes = rig.song().sung.notes;
        assert_eq!((notes.len(), notes[0], notes[2]), (3, first[0], first[2]));
    }
}

#[test]
fn the_note_that_is_sounding_at_a_stop_is_kept() {
    let mut rig = Rig::new();
    rig.play_song(&held(440.0, 1.0), 2.0);
    assert_eq!((rig.pitches(), starts_s(&mut rig)), (vec![69.0], vec![2.0]));
}

#[test]
fn the_view_follows_the_playhead_unless_the_user_is_at_work() {
    let mut rig = Rig::with_phrase();
    rig.locate(true, 9.0);
    assert_eq!(rig.value("Ruler"), "0.0 to 10.0 s");
    rig.locate(true, 10.4);
    assert_eq!(rig.value("Ruler"), "10.0 to 20.0 s");
    rig.scroll(rig.centre("Song"), vec2(20.0, 0.0));
    rig.locate(true, 12.0);
    assert_eq!(rig.value("Ruler"), "0.0 to 10.0 s");

    rig.drag(&[rig.note(1)]);
    for (is_playing, position_s) in [(false, 0.0), (true, 0.0), (true, 5.0), (true, 30.0)] {
        rig.locate(is_playing, position_s);
    }
    assert_eq!(rig.value("Ruler"), "0.0 to 10.0 s");
}

#[test]
fn the_view_stays_when_the_host_returns_at_a_stop_and_goes_where_the_user_locates() {
    let mut rig = Rig::with_phrase();
    rig.play_song(&phrase(), 60.0);
    for (is_playing, position_s) in [(true, 60.4), (false, 63.0), (false, 0.4)] {
        rig.locate(is_playing, position_s);
    }
    assert_eq!(rig.value("Ruler"), "60.0 to 70.0 s");
    rig.settle();
    rig.locate(false, 1.4);
    assert_eq!(rig.value("Ruler"), "1.0 to 11.0 s");
}

#[test]
fn an_edit_is_marked_on_the_next_note_of_the_scale_but_not_on_its_own_sung_again() {
    for (number, count) in [(59.7, 0), (60.2, 0), (60.7, 1), (58.0, 1)] {
        let mut rig = Rig::with_phrase();
        rig.double_click(rig.note(1));
        rig.play_song(&tune(&[number]), 2.0);
        assert_eq!(rig.song().misplaced().len(), count, "{number}");
    }
}

#[test]
fn the_wheel_zooms_about_the_pointer_and_show_all_goes_out_and_back() {
    let mut rig = Rig::with_phrase();
    rig.play_song(&tune(&[60.0]), 200.0);
    let at = rig.note(1);
    rig.wheel(at, 6.0);
    let zoomed = rig.value("Ruler");
    assert!((rig.note(1).x - at.x).abs() < 0.5 && zoomed != "0.0 to 10.0 s");
    rig.click("Show all");
    let view = rig.host().state.view;
    assert!(view.song_start_s <= 0.0 && view.song_start_s + view.song_span_s > 200.8);
    rig.click("Show all");
    assert_eq!(rig.value("Ruler"), zoomed);

    rig.settle();
    let height = rig.blocks()[1].height();
    rig.hold(Modifiers::COMMAND);
    rig.wheel(rig.note(1), 2.0);
    assert!(rig.blocks()[1].height() > 1.25 * height);
}

#[test]
fn singing_with_the_song_stopped_brings_the_live_view_back_unless_there_are_edits() {
    for has_edits in [false, true] {
        let mut rig = Rig::with_phrase();
        if has_edits {
            rig.click("Tune notes");
        }
        rig.perform(&fanwarp_singer::Melody::at_rate(RATE_HZ, 5.5, |time_s| {
            220.0 * f64::from(time_s > 4.8)
        }));
        assert_eq!(rig.has("Piano roll"), !has_edits);
        rig.play_song(&phrase(), 1.0);
        assert!(rig.has("Ruler"));
    }
}

#[test]
fn a_stray_note_does_not_squeeze_the_rows_of_a_whole_song() {
    let row = |number| {
        if number == 50 {
            "[0,300,10000,0,0,0]"
        } else {
            "[0,300,6000,0,0,0]"
        }
    };
    let picture = format!(
        r#"{{"notes":[{}]}}"#,
        Vec::from_iter((0..100).map(row)).join(",")
    );
    let mut rig = Rig::with_phrase();
    rig.host().song.load(&Stored {
        picture,
        ..Stored::default()
    });
    rig.click("Show all");
    rig.settle();
    assert!(rig.blocks()[0].height() > rig.rect("Song").height() / 20.0);
}

#[test]
fn an_idle_song_asks_for_no_repaint() {
    let mut rig = Rig::with_phrase();
    rig.drag_note(1, 9.0);
    rig.send(egui::Event::PointerGone);
    rig.settle();
    let viewport = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT];
    assert_eq!(viewport.repaint_delay, std::time::Duration::MAX);
}

#[test]
fn past_two_hours_the_editor_says_that_it_keeps_no_more() {
    let mut rig = Rig::new();
    let hear_at = |rig: &mut Rig, song_s: f64| {
        for time_s in [song_s, song_s + 0.02] {
            let mut frame = Frame::default();
            (frame.time_s, frame.song_s) = (time_s, Some(time_s));
            rig.host().screen.push_frame(frame);
        }
    };
    (0..720).for_each(|part| hear_at(&mut rig, 1.0 + 10.0 * f64::from(part)));
    rig.settle();
    assert!(!rig.has("Notice"));
    hear_at(&mut rig, 7201.0);
    rig.settle();
    assert!(rig.value("Notice").contains("2 hours"));
}

#[test]
fn edits_follow_a_vocal_that_has_moved() {
    let mut rig = Rig::with_phrase();
    rig.drag_note(0, 1.0);
    rig.drag_note(2, -1.0);
    assert!(!rig.has("Misplaced edits"));
    let mut moved = vec![0.0; 3 * RATE_HZ as usize / 2];
    moved.extend(phrase().voice());
    rig.play_samples(moved, 0.5);
    assert_eq!(
        rig.value("Misplaced edits"),
        "2 edits no longer fit the voice."
    );
    assert_eq!(rig.pitches(), [57.2, 59.7, 64.0]);

    let before_s = rig.edits()[0].start_s;
    rig.click("Slide to fit");
    assert!(rig.value("Notice").ends_with(" s later."));
    assert!((rig.edits()[0].start_s - before_s - 1.0).abs() < 0.02);
    assert_eq!(rig.pitches(), [58.2, 59.7, 63.0]);
    assert!(!rig.has("Misplaced edits"));

    rig.click("Undo");
    rig.settle();
    let mark = rig
        .texts()
        .find(|text| text.galley.text() == "!")
        .unwrap()
        .pos
        + vec2(0.0, 6.0);
    let second = vec2(rig.rect("Song").width() / 10.0, 0.0);
    rig.drag(&[mark, mark + 0.4 * second, mark + 1.05 * second]);
    assert_eq!(rig.pitches(), [58.2, 59.7, 63.0]);

    rig.click("Undo");
    rig.click("Clear them");
    assert!(rig.song().edits.is_empty());
}

#[test]
fn an_edit_in_the_way_of_a_slide_is_pushed_along_and_not_lost() {
    let mut rig = Rig::with_phrase();
    rig.click("Tune notes");
    rig.drag_note(2, 1.0);
    rig.play_samples(vec![0.0; RATE_HZ as usize], 0.95);
    let song = rig.song();
    assert_eq!(song.misplaced().len(), 1);
    for (offset_s, expected_s) in [(1.0, [2.0, 3.0, 4.0]), (-0.5, [0.5, 2.0, 3.0])] {
        let slid = song.slid(offset_s);
        let starts_s = slid.iter().map(|edit| (10.0 * edit.start_s).round() / 10.0);
        assert_eq!(Vec::from_iter(starts_s), expected_s);
    }
}

#[test]
fn the_voices_stay_where_they_were_played_until_a_setting_changes() {
    let mut rig = Rig::new();
    voices::add_two_voices(&mut rig);
    rig.play_song(&tune(&[57.0]), 1.0);
    voices::assert_two_voices_are_drawn(&rig, "Song");
    rig.automate(Setting::Voice1, 0.0);
    assert!(
        rig.curves(CHANGED.gamma_multiply(0.7), rig.rect("Song"))
            .is_empty()
    );
}
