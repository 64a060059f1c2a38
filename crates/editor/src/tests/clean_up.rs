//! Tame and De-ess.

use egui::{Key, Rect, Shape, vec2};
use fanwarp_dsp::{Frame, Setting};

use super::rig::{Rig, assert_one_gesture, jump};
use crate::theme::CHANGED;

const PICTURE: &str = "Harmonic transform";
const F0_HZ: f32 = 200.0;

/// A second of a level note, with what the engine says that it took off.
fn report(rig: &mut Rig, tamed: (u16, f32), deessed_db: f32) {
    rig.play_frames(1.0, 0.05, |time_s| {
        let mut frame = Frame::default();
        (frame.time_s, frame.f0_hz, frame.centre_hz) = (time_s, F0_HZ, F0_HZ);
        frame.harmonic_levels = [0.05; 17];
        (frame.tamed[0], frame.deessed_db) = (tamed, deessed_db);
        frame
    });
    rig.wait(0.25);
}

/// The bounds of the amber that is laid over the spectrogram.
fn amber_in_picture(rig: &Rig) -> Rect {
    let is_amber = |[red, green, blue, _]: [u8; 4]| red > green && green > blue;
    let meshes = rig.shapes().filter_map(|shape| match shape {
        Shape::Mesh(mesh) => Some(&mesh.vertices),
        _ => None,
    });
    let amber = meshes.flatten().filter(|it| is_amber(it.color.to_array()));
    let bounds = Rect::from_points(&Vec::from_iter(amber.map(|vertex| vertex.pos)));
    assert!(rig.rect(PICTURE).expand(1.0).contains_rect(bounds));
    bounds
}

/// The frequency that the picture reads out at a height.
fn hz_at(rig: &mut Rig, y: f32) -> f32 {
    rig.point(egui::pos2(rig.rect(PICTURE).right() - 40.0, y));
    let reading = rig.value(PICTURE);
    let before_unit = reading.split(" Hz").next().unwrap();
    before_unit.rsplit(' ').next().unwrap().parse().unwrap()
}

#[test]
fn each_control_has_its_help_steps_resets_and_takes_a_typed_value() {
    let mut rig = Rig::new();
    for (setting, text, value) in [
        (Setting::Tame, "60 %", 60.0),
        (Setting::TameFrom, "2.5 kHz", 2500.0),
        (Setting::TameTo, "8000", 8000.0),
        (Setting::Deess, "9 dB", 9.0),
    ] {
        rig.click(&format!("Type {}", setting.name()));
        rig.enter(text, Key::Enter);
        assert_eq!(rig.gestures(), jump(setting, value));
        let at = rig.dial(setting);
        rig.hover(at);
        assert!(rig.has(setting.help()), "{setting:?}");
        rig.wheel(at, 1.0);
        assert_one_gesture(&rig.gestures(), setting);
        assert!(rig.get(setting) > value);
        rig.double_click(at);
        assert_eq!(rig.gestures(), jump(setting, setting.default_value()));
    }
}

#[test]
fn an_edge_of_the_range_stops_at_the_other_and_can_be_dragged_back() {
    let mut rig = Rig::new();
    rig.automate(Setting::TameTo, 5000.0);
    for (distance, hz) in [(300.0, 5000.0), (-300.0, 100.0)] {
        let grip = rig.dial(Setting::TameFrom);
        let path = [0.0, 0.1, 1.0].map(|part| grip + vec2(part * distance, 0.0));
        rig.drag(&path);
        assert_one_gesture(&rig.gestures(), Setting::TameFrom);
        assert_eq!(rig.get(Setting::TameFrom), hz);
    }
}

#[test]
fn the_range_alone_does_not_mark_the_page_as_changing_the_sound() {
    let mut rig = Rig::new();
    rig.automate(Setting::TameFrom, 2000.0);
    assert_eq!(rig.value("Page: Tone"), "");
    rig.automate(Setting::Tame, 50.0);
    assert_eq!(rig.value("Page: Tone"), "Changes the sound");
}

#[test]
fn a_tamed_harmonic_is_amber_on_its_bar_and_at_its_frequency() {
    for (number, bar) in [(7, "Harmonic 7"), (21, "Upper Harmonics")] {
        let mut rig = Rig::new();
        rig.automate(Setting::Tame, 100.0);
        report(&mut rig, (number, 8.4), 0.0);
        assert_eq!(rig.value("Tame reduction"), "−8");
        let caps = Vec::from_iter(rig.shapes().filter_map(|shape| match shape {
            Shape::Rect(it) if it.fill == CHANGED.gamma_multiply(0.85) => Some(it.rect),
            _ => None,
        }));
        // The bars span 84 dB.
        let column = rig.rect(bar);
        assert!(caps.len() == 1 && column.contains_rect(caps[0]), "{caps:?}");
        assert!((caps[0].height() / column.height() - 0.1).abs() < 0.01);
        let y = amber_in_picture(&rig).center().y;
        assert!((hz_at(&mut rig, y) - f32::from(number) * F0_HZ).abs() < 20.0);

        (0..4).for_each(|_| rig.wait(0.25));
        assert!(!rig.has("Tame reduction"));
    }
}

#[test]
fn with_de_ess_the_picture_reaches_the_sibilants_and_shows_the_band_that_is_lowered() {
    let mut rig = Rig::new();
    report(&mut rig, (0, 0.0), 0.0);
    let top = rig.rect(PICTURE).top() + 1.0;
    assert!(hz_at(&mut rig, top) < 6000.0);
    rig.automate(Setting::Deess, 12.0);
    report(&mut rig, (0, 0.0), 10.0);
    assert_eq!(rig.value("De-ess reduction"), "−10");
    let band = amber_in_picture(&rig);
    assert!((hz_at(&mut rig, band.bottom()) - 4000.0).abs() < 50.0);
    assert!(hz_at(&mut rig, top) > 11_000.0);

    // A zoom starts from what is shown.
    rig.wheel(band.left_bottom(), 1.0);
    assert!((10_000.0..11_500.0).contains(&hz_at(&mut rig, top)));
}

#[test]
fn a_handle_tells_its_frequency_on_the_note_that_was_last_sung() {
    let mut rig = Rig::new();
    rig.harness.set_size(crate::MIN_SIZE.into());
    rig.sing(1.0);
    rig.play(1.0, 0.0, false);
    rig.point(rig.centre("Harmonic 5"));
    let says = |words: &str| rig.texts().any(|text| text.galley.text().contains(words));
    assert!(says("1.65 kHz"));
}

#[test]
fn the_change_can_be_listened_to_in_the_smallest_window() {
    let mut rig = Rig::new();
    rig.harness.set_size(crate::MIN_SIZE.into());
    rig.harness.step();
    rig.click("Listen");
    rig.click("Change");
    assert_eq!(rig.gestures(), jump(Setting::Listen, 3.0));
}
