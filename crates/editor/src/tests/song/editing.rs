use egui::{Key, Modifiers, vec2};
use fanwarp_dsp::Setting;
use fanwarp_dsp::settings::ScaleKind;
use fanwarp_singer::Melody;

use super::phrase;
use crate::model::Gesture;
use crate::tests::rig::{RATE_HZ, Rig, tune};
use crate::theme::CHANGED;

const SUNG: [f32; 3] = [57.2, 59.7, 64.0];

fn in_c_major() -> Rig {
    let mut rig = Rig::new();
    rig.host().settings = rig.host().settings.with_scale(ScaleKind::Major);
    rig.after_phrase()
}

#[test]
fn a_drag_moves_one_note_by_the_scale_and_is_one_step_that_the_host_hears_of() {
    let mut rig = in_c_major();
    rig.drag_note(1, 1.4);
    assert_eq!(rig.pitches(), [57.2, 61.7, 64.0]);
    assert_eq!(rig.gestures(), [Gesture::Notes]);
    let [edit] = rig.edits()[..] else {
        panic!("{:?}", rig.edits())
    };
    assert_eq!(edit.shift_cents, 200.0);
    assert!((edit.start_s - 2.0).abs() < 0.05 && (edit.end_s - 2.8).abs() < 0.05);
    assert_eq!(rig.value("Selection"), "D4 −30 ct  ·  Sung as C4 −30 ct");

    rig.click("Undo");
    assert_eq!(
        (rig.edits(), rig.gestures()),
        (vec![], vec![Gesture::Notes])
    );
    rig.click("Redo");
    assert_eq!(rig.edits(), [edit]);
}

#[test]
fn a_note_that_is_dragged_back_leaves_no_edit() {
    let mut rig = Rig::with_phrase();
    let at = rig.note(0);
    rig.drag(&[at, at - vec2(0.0, 60.0), at]);
    assert!(rig.song().edits.is_empty() && rig.gestures().is_empty());
}

#[test]
fn with_alt_a_point_is_a_cent() {
    let mut rig = Rig::with_phrase();
    let at = rig.note(2);
    rig.hold(Modifiers::ALT);
    rig.drag(&[at, at + vec2(0.0, 10.0), at + vec2(0.0, 17.0)]);
    assert_eq!(rig.edits()[0].shift_cents, -17.0);
}

#[test]
fn a_drag_stops_at_an_octave() {
    let mut rig = Rig::with_phrase();
    rig.drag_note(0, 20.0);
    assert_eq!(rig.edits()[0].shift_cents, 1200.0);
}

#[test]
fn a_double_click_puts_a_note_in_tune_and_the_next_pass_confirms_it() {
    let mut rig = Rig::with_phrase();
    rig.double_click(rig.note(1));
    for _ in 0..2 {
        rig.settle();
        assert_eq!(rig.pitches(), [57.2, 60.0, 64.0]);
        assert!(rig.has_text("C4 −30 → 0"));
        let curves = rig.curves(CHANGED, rig.rect("Song"));
        assert_eq!(curves.len(), 1);
        assert!((curves[0][curves[0].len() / 2].y - rig.note(1).y).abs() < 1.0);
        rig.play_song(&phrase(), 1.0);
    }
}

#[test]
fn a_double_click_on_one_of_several_selected_notes_tunes_them_all() {
    let mut rig = Rig::with_phrase();
    rig.right_click(rig.rect("Song").right_center() - vec2(150.0, 0.0));
    rig.click("Select all");
    assert_eq!(rig.value("Tune notes"), "Tune 3 notes");
    rig.double_click(rig.note(2));
    assert_eq!(rig.pitches(), [57.0, 60.0, 64.0]);
}

#[test]
fn a_label_gives_what_the_settings_did_until_they_change() {
    let mut rig = Rig::new();
    rig.automate(Setting::PitchShift, 2.0);
    let mut rig = rig.after_phrase();
    assert!(rig.has_text("E4 0 → F#4 0"));
    rig.automate(Setting::PitchShift, 0.0);
    assert!(rig.has_text("E4 0"));
}

#[test]
fn tune_notes_and_reset_act_on_the_selection_or_else_on_all() {
    let mut rig = Rig::with_phrase();
    rig.drag(&[rig.note(0)]);
    rig.click("Tune notes");
    assert_eq!(rig.pitches(), [57.0, 59.7, 64.0]);
    rig.drag(&[rig.rect("Song").right_top() + vec2(-9.0, 9.0)]);
    rig.click("Tune notes");
    assert_eq!(rig.pitches(), [57.0, 60.0, 64.0]);
    rig.drag(&[rig.note(1)]);
    rig.click("Reset notes");
    assert_eq!(rig.pitches(), [57.0, 59.7, 64.0]);
    rig.drag(&[rig.rect("Song").right_top() + vec2(-9.0, 9.0)]);
    rig.click("Reset notes");
    assert_eq!(rig.pitches(), SUNG);
}

#[test]
fn a_marquee_and_shift_select_several_and_they_move_by_the_same_steps() {
    let mut rig = in_c_major();
    let (first, second) = (rig.blocks()[0], rig.blocks()[1]);
    rig.drag(&[
        first.left_bottom() + vec2(-9.0, 9.0),
        first.center(),
        second.center(),
    ]);
    assert!(rig.value("Selection").starts_with("2 notes"));
    rig.hold(Modifiers::SHIFT);
    rig.drag(&[rig.note(2)]);
    rig.drag(&[rig.note(1)]);
    rig.hold(Modifiers::NONE);
    rig.drag_note(0, 2.0);
    assert_eq!(rig.pitches(), [59.2, 59.7, 65.0]);
}

#[test]
fn the_knobs_set_every_selected_note_and_a_run_of_the_wheel_is_one_step() {
    let mut rig = Rig::with_phrase();
    rig.drag(&[rig.note(0)]);
    rig.hold(Modifiers::SHIFT);
    rig.drag(&[rig.note(2)]);
    rig.hold(Modifiers::NONE);
    for (name, text) in [
        ("vibrato", "40"),
        ("drift", "0 %"),
        ("formant", "-1,5"),
        ("shift", "7"),
    ] {
        rig.click(&format!("Type Note {name}"));
        rig.enter(text, Key::Enter);
    }
    (0..3).for_each(|_| rig.wheel(rig.rect("Note level").left_center() + vec2(9.0, 0.0), -1.0));
    let values = |rig: &mut Rig| {
        Vec::from_iter(rig.edits().iter().map(|edit| {
            [
                edit.vibrato_percent,
                edit.drift_percent,
                edit.formant_st,
                edit.shift_cents,
                edit.gain_db,
            ]
        }))
    };
    assert_eq!(values(&mut rig), [[40.0, 0.0, -1.5, 7.0, -3.0]; 2]);
    assert!(
        rig.texts()
            .any(|text| text.galley.text().starts_with("−3.0 dB"))
    );
    rig.click("Undo");
    assert_eq!(values(&mut rig), [[40.0, 0.0, -1.5, 7.0, 0.0]; 2]);
}

#[test]
fn a_note_is_split_where_it_was_clicked_and_joined_again() {
    let mut rig = Rig::with_phrase();
    let block = rig.blocks()[2];
    rig.right_click(block.center() - vec2(block.width() / 4.0, 0.0));
    rig.click("Split here");
    rig.drag_note(3, 1.0);
    assert_eq!(rig.pitches(), [57.2, 59.7, 64.0, 65.0]);
    assert!((rig.edits()[0].start_s - 3.2).abs() < 0.03);
    rig.play_song(&phrase(), 1.0);
    assert_eq!(rig.pitches(), [57.2, 59.7, 64.0, 65.0]);

    rig.hold(Modifiers::SHIFT);
    rig.drag(&[rig.note(2)]);
    rig.click("Join");
    assert_eq!(rig.pitches(), [57.2, 59.7, 65.0]);
    rig.click("Reset notes");
    assert!(rig.song().edits.is_empty());
}

#[test]
fn the_engine_is_told_of_a_slurred_neighbour_so_that_the_glide_spares_it() {
    let mut rig = Rig::new();
    let pitch_at = |time_s: f64| [220.0, 247.0, 277.0, 330.0, 0.0][(2.0 * time_s) as usize];
    rig.play_song(&Melody::at_rate(RATE_HZ, 2.5, pitch_at), 1.0);
    rig.drag_note(1, -1.0);
    let listed = rig.host().song.edits();
    let shifts = Vec::from_iter(listed.as_slice().iter().map(|edit| edit.shift_cents));
    assert_eq!(shifts, [0.0, -100.0, 0.0]);
    rig.click("Reset notes");
    assert!(rig.song().edits.is_empty());
}

#[test]
fn a_note_outside_the_scale_is_hollow_however_well_it_is_tuned() {
    let mut rig = Rig::new();
    rig.play_song(&tune(&[61.0]), 1.0);
    let is_filled = |rig: &Rig| {
        let block = rig.blocks()[0];
        rig.shapes().any(|shape| matches!(shape, egui::Shape::Rect(drawn) if drawn.rect == block && drawn.fill.a() > 0))
    };
    assert!(is_filled(&rig));
    rig.automate(Setting::Scale, f32::from(ScaleKind::Major as u8));
    assert!(!is_filled(&rig));
}

#[test]
fn a_and_b_each_keep_their_own_edits_and_a_preset_touches_none() {
    let mut rig = Rig::with_phrase();
    rig.drag_note(0, 1.0);
    rig.click("Compare: B");
    rig.drag_note(2, -1.0);
    rig.click("Next preset");
    assert_eq!(rig.pitches(), [58.2, 59.7, 63.0]);
    rig.gestures();
    rig.click("Compare: A");
    assert_eq!(rig.pitches(), [58.2, 59.7, 64.0]);
    assert!(rig.gestures().contains(&Gesture::Notes));
    rig.click("Copy");
    rig.click("Compare: B");
    assert_eq!(rig.pitches(), [58.2, 59.7, 64.0]);
    rig.click("Undo");
    assert_eq!(rig.pitches(), [58.2, 59.7, 63.0]);
}

#[test]
fn detect_offers_the_key_and_the_tuning_of_what_was_heard() {
    let mut rig = Rig::new();
    rig.click("Page: Pitch");
    rig.click("Detect");
    assert!(!rig.has("With tuning"));
    rig.click("Detect");
    // A scale of E flat major, 20 cents sharp.
    let numbers = [63.2, 65.2, 67.2, 68.2, 70.2, 72.2, 74.2, 75.2];
    rig.play_song(&tune(&numbers), 0.0);
    for (clicks, tuning_hz) in [(1, 440.0), (0, 445.1)] {
        rig.click("Detect");
        (0..clicks).for_each(|_| rig.click("With tuning 445.1 Hz"));
        rig.click("Eb major");
        let settings = rig.host().settings;
        assert_eq!(
            (settings.key() as u8, settings.scale()),
            (3, ScaleKind::Major)
        );
        assert_eq!(settings.get(Setting::Tuning), tuning_hz);
    }
}
