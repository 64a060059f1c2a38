//! The spectral slice under the spectrogram.

use egui::{Event, Pos2, pos2, vec2};

use super::picture::{figure, spectrogram};
use super::rig::Rig;

const SLICE: &str = "Slice of the Harmonic transform";

/// A second at -26 dB a harmonic, and then one at -46 dB.
fn loud_then_soft() -> Rig {
    let mut rig = Rig::new();
    rig.click("Slice");
    rig.play(1.0, 0.05, true);
    rig.play(1.0, 0.005, true);
    (0..10).for_each(|_| rig.wait(0.25));
    rig
}

/// A place in the spectrogram, this long before its right edge.
fn back(rig: &mut Rig, seconds: f32) -> Pos2 {
    let (graph, span_s) = (spectrogram(rig), rig.host().state.view.span_s);
    graph.right_center() - vec2(graph.width() * seconds / span_s, 0.0)
}

/// The level that the slice reads out near the first harmonic.
fn level_db(rig: &mut Rig) -> f32 {
    let graph = rig.rect(SLICE);
    let fraction = rig
        .host()
        .state
        .view
        .axis()
        .fraction_of(330.0, 0.0)
        .unwrap();
    rig.point(pos2(
        graph.left() + fraction * graph.width() + 3.0,
        graph.center().y,
    ));
    figure(&rig.value(SLICE))
}

#[test]
fn it_shows_the_newest_instant_or_the_pointers_and_a_click_holds_that() {
    let mut rig = loud_then_soft();
    assert!((level_db(&mut rig) + 46.0).abs() <= 2.0);
    let place = back(&mut rig, 1.5);
    rig.point(place);
    assert!(rig.value(SLICE).contains("At −1.50 s"));
    rig.drag(&[place]);
    assert!((level_db(&mut rig) + 26.0).abs() <= 1.0);
    rig.drag(&[place]);
    assert!((level_db(&mut rig) + 46.0).abs() <= 2.0);
}

#[test]
fn a_sideways_drag_takes_the_mean_and_an_upright_one_still_moves_the_axis() {
    let mut rig = loud_then_soft();
    let (path, before) = (
        [0.5, 1.0, 1.5].map(|s| back(&mut rig, s)),
        rig.host().state.view,
    );
    rig.drag(&path);
    assert!(rig.value(SLICE).contains("Mean of 1.00 s"));
    // Half of the time has a hundredth of the power, and the vibrato spreads the peak a little.
    assert!((-31.0..=-29.0).contains(&level_db(&mut rig)));
    assert_eq!(rig.host().state.view, before);

    rig.drag(&[0.0, 10.0, 30.0].map(|down| path[0] + vec2(0.0, down)));
    assert!(rig.host().state.view.axis().value_at(0.0) > 0.0);
    assert!(rig.value(SLICE).contains("Mean of 1.00 s"));
}

#[test]
fn a_selection_ends_when_it_scrolls_out_and_the_editor_then_rests() {
    let mut rig = loud_then_soft();
    let place = back(&mut rig, 1.5);
    rig.drag(&[place]);
    rig.send(Event::PointerGone);
    rig.play(5.0, 0.005, true);
    (0..30).for_each(|_| rig.wait(0.25));
    assert!(rig.value(SLICE).contains("Point, click or drag"));
    let viewport = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT];
    assert_eq!(viewport.repaint_delay, std::time::Duration::MAX);
}
