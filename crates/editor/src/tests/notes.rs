use egui::{Color32, Rect, Rgba, Shape, pos2, vec2};
use fanwarp_dsp::settings::{Key, ScaleKind};
use fanwarp_dsp::{Frame, Note, Setting};
use fanwarp_singer::{Melody, vibrato};

use super::rig::{RATE_HZ, Rig, held, tune};
use crate::state::MIN_SIZE;
use crate::theme::{CHANGED, MEASURED, WELL};

const ROLL: &str = "Piano roll";

fn in_notes_view() -> Rig {
    let mut rig = Rig::new();
    rig.click("View: Notes");
    rig
}

fn settle(rig: &mut Rig) {
    (0..10).for_each(|_| rig.wait(0.25));
}

/// The read-out with the pointer `back_s` before the right edge, without its time.
fn reading(rig: &mut Rig, back_s: f32) -> String {
    let roll = rig.rect(ROLL);
    let back = roll.width() * back_s / rig.host().state.view.notes_span_s;
    rig.point(roll.right_center() - vec2(back, 0.0));
    rig.value(ROLL).split_once("  ·  ").unwrap().1.to_owned()
}

/// The height of the name of a row.
fn row_y(rig: &Rig, name: &str) -> f32 {
    let roll = rig.rect(ROLL);
    let names = roll
        .translate(vec2(roll.width(), 0.0))
        .with_max_x(roll.right() + 50.0);
    let mut texts = rig.texts().filter(|text| names.contains(text.pos));
    let text = texts.find(|text| text.galley.text() == name).expect(name);
    text.pos.y + 0.5 * text.galley.size().y
}

/// The rounded rectangles in the roll but for the backgrounds of labels, and whether each is filled.
fn blocks(rig: &Rig) -> Vec<(Rect, bool)> {
    let roll = rig.rect(ROLL);
    let blocks = rig.shapes().filter_map(|shape| match shape {
        Shape::Rect(block) if block.stroke.width > 1.0 && roll.contains_rect(block.rect) => {
            Some((block.rect, block.fill != Color32::TRANSPARENT))
        }
        _ => None,
    });
    blocks.collect()
}

#[test]
fn each_note_is_a_block_in_its_row_with_its_error_and_is_filled_only_in_tune() {
    let mut rig = in_notes_view();
    rig.perform(&tune(&[57.07, 59.7, 64.0]));
    settle(&mut rig);
    let (roll, blocks) = (rig.rect(ROLL), blocks(&rig));
    assert_eq!(blocks.len(), 3);
    let expected = [("A3", "+7", true), ("C4", "−30", false), ("E4", "0", true)];
    for ((block, is_filled), (name, cents, is_in_tune)) in blocks.into_iter().zip(expected) {
        assert!((block.center().y - row_y(&rig, name)).abs() < 1.0, "{name}");
        assert!(
            (8.0 * block.width() / roll.width() - 0.8).abs() < 0.06,
            "{name}"
        );
        assert_eq!(is_filled, is_in_tune, "{name}");
        let label = format!("{name}  {cents}");
        let label = rig
            .texts()
            .find(|text| text.galley.text() == label)
            .expect(name);
        assert!(label.pos.distance(block.left_top()) < 30.0, "{name}");
    }
}

#[test]
fn the_tuner_keeps_the_last_note_through_a_rest() {
    let mut rig = in_notes_view();
    rig.perform(&tune(&[59.7]));
    settle(&mut rig);
    assert_eq!(rig.value("Note"), "C4  ·  −30 ct  ·  Last note");
}

#[test]
fn the_tuner_gives_the_output_where_that_differs() {
    let mut rig = in_notes_view();
    rig.automate(Setting::PitchShift, 2.3);
    rig.perform(&held(440.0, 1.0));
    assert_eq!(rig.value("Note"), "A4  ·  0 ct  ·  out B4 +30 ct");
}

#[test]
fn hovering_a_note_gives_its_length_and_vibrato() {
    let mut rig = in_notes_view();
    let voice = vibrato(440.0, 6.0, 60.0);
    let pitch_at = |time_s| if time_s < 2.0 { voice(time_s) } else { 0.0 };
    rig.perform(&Melody::at_rate(RATE_HZ, 3.0, pitch_at));
    let words = reading(&mut rig, 2.0);
    let figures: Vec<f32> = (words.replace('−', "-").split([' ', '±']))
        .filter_map(|word| word.parse().ok())
        .collect();
    assert!(words.starts_with("A4 ") && figures.len() == 4, "{words}");
    let expected = [(0.0, 3.0), (2.0, 0.05), (6.0, 0.1), (60.0, 4.0)];
    for (figure, (value, tolerance)) in figures.into_iter().zip(expected) {
        assert!((figure - value).abs() <= tolerance, "{words}");
    }
    assert_eq!(reading(&mut rig, 0.5), "No pitch");
}

#[test]
fn the_outputs_pitch_is_drawn_in_amber_only_where_it_differs() {
    for (shift, rows) in [(0.0, vec![]), (-12.0, vec!["A3"])] {
        let mut rig = in_notes_view();
        rig.automate(Setting::PitchShift, shift);
        rig.perform(&tune(&[69.0]));
        settle(&mut rig);
        for (colour, rows) in [(MEASURED, vec!["A4"]), (CHANGED, rows)] {
            let curves = rig.curves(colour, rig.rect(ROLL));
            assert_eq!(curves.len(), rows.len());
            for (curve, row) in curves.iter().zip(rows) {
                assert!(
                    (curve[curve.len() / 2].y - row_y(&rig, row)).abs() < 1.0,
                    "{row}"
                );
            }
        }
    }
}

#[test]
fn the_scales_rows_are_lit_and_named_as_in_its_key() {
    let mut rig = in_notes_view();
    rig.host().settings = (rig.host().settings.with_key(Key::F)).with_scale(ScaleKind::Major);
    rig.perform(&held(233.08, 1.0));
    assert!(rig.value("Note").starts_with("Bb3"));
    settle(&mut rig);
    let roll = rig.rect(ROLL);
    let is_lit = |name| {
        let middle = pos2(roll.left() + 1.0, row_y(&rig, name));
        rig.shapes().any(|shape| match shape {
            Shape::Rect(row) if row.rect.width() == roll.width() => {
                row.fill.is_opaque() && row.fill != WELL && row.rect.contains(middle)
            }
            _ => false,
        })
    };
    assert_eq!(
        ["Ab3", "A3", "Bb3", "B3", "C4"].map(is_lit),
        [false, true, true, false, true]
    );
}

#[test]
fn a_frozen_picture_goes_back_five_minutes_by_overview_drag_and_wheel() {
    let mut rig = in_notes_view();
    // A note every 10 s, each a semitone above the last, from C2.
    for tick in 0..32_000 {
        let mut frame = Frame::default();
        frame.time_s = f64::from(tick) / 100.0;
        if tick % 1000 == 999 {
            let mut note = Note::default();
            (note.start_s, note.end_s) = (frame.time_s - 9.9, frame.time_s);
            note.centre_hz = 440.0 * ((tick / 1000 - 33) as f32 / 12.0).exp2();
            frame.ended_note = Some(note);
        }
        rig.host().screen.push_frame(frame);
    }
    rig.drop_audio(320.0);
    rig.sing(0.2);
    assert!(!rig.has("Overview"));
    rig.click("Freeze");
    assert!(reading(&mut rig, 4.0).starts_with("G4 0 ct"));

    rig.drag(&[rig.rect("Overview").left_center() + vec2(1.0, 0.0)]);
    assert_eq!(rig.value("Overview"), "292 s before the end of 300 s");
    assert!(reading(&mut rig, 4.0).starts_with("D2 0 ct"));
    let roll = rig.rect(ROLL);
    rig.drag(&[roll.center(), roll.center() - vec2(roll.width() / 4.0, 0.0)]);
    assert!(rig.value("Overview").starts_with("290 s"));
    rig.scroll(roll.center(), vec2(-20.0, 0.0));
    assert!(rig.value("Overview").starts_with("282 s"));
    rig.click("Freeze");
    assert!(reading(&mut rig, 4.0).starts_with("G4 0 ct"));
}

#[test]
fn the_notes_have_their_own_time_span() {
    let mut rig = in_notes_view();
    let before = rig.host().state.view;
    rig.wheel(rig.centre(ROLL), -50.0);
    let view = rig.host().state.view;
    assert_eq!((view.notes_span_s, view.span_s), (30.0, before.span_s));
    rig.double_click(rig.centre(ROLL));
    assert_eq!(rig.host().state.view, before);
}

#[test]
fn an_idle_roll_asks_for_no_repaint() {
    let mut rig = in_notes_view();
    rig.perform(&tune(&[50.0, 74.0]));
    rig.send(egui::Event::PointerGone);
    (0..2).for_each(|_| settle(&mut rig));
    let viewport = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT];
    assert_eq!(viewport.repaint_delay, std::time::Duration::MAX);
}

#[test]
fn a_well_tuned_note_outside_the_scale_never_looks_right() {
    let [rig, mut ended] = [held(369.99, 1.0), tune(&[66.0])].map(|melody| {
        let mut rig = in_notes_view();
        rig.host().settings = (rig.host().settings).with_scale(ScaleKind::Major);
        rig.perform(&melody);
        rig
    });
    assert_eq!(rig.value("Note"), "F#4  ·  0 ct  ·  not in scale");
    assert!(
        !rig.shapes()
            .any(|shape| matches!(shape, Shape::Rect(badge) if badge.fill == MEASURED))
    );
    settle(&mut ended);
    assert!(matches!(blocks(&ended)[..], [(_, false)]));
}

#[test]
fn in_the_smallest_window_the_top_notes_label_is_above_it() {
    let mut rig = in_notes_view();
    rig.harness.set_size(MIN_SIZE.into());
    rig.perform(&tune(&[45.0, 57.0, 76.3]));
    settle(&mut rig);
    let label = rig.texts().find(|text| text.galley.text().ends_with("+30"));
    let (label, top) = (label.unwrap().visual_bounding_rect(), blocks(&rig)[2].0);
    assert!(rig.rect(ROLL).top() <= label.top() && label.bottom() <= top.top());
}

#[test]
fn a_lit_row_has_a_contrast_of_three_to_two_with_the_others() {
    let rig = in_notes_view();
    let luminance = |colour: Color32| {
        let [red, green, blue, _] = Rgba::from(colour).to_array();
        0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05
    };
    let roll = rig.rect(ROLL);
    let lit = Vec::from_iter(rig.shapes().filter_map(|shape| match shape {
        Shape::Rect(row) if row.rect.width() == roll.width() && row.fill != WELL => Some(row.fill),
        _ => None,
    }));
    assert!(lit.len() >= 7);
    assert!(
        lit.into_iter()
            .all(|fill| luminance(fill) >= 1.5 * luminance(WELL))
    );
}
