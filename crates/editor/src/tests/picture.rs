use egui::{Pos2, pos2, vec2};
use fanwarp_dsp::Setting;
use fanwarp_singer::Melody;

use super::rig::{CHUNK_S, RATE_HZ, Rig, held};
use crate::feed::Signal;
use crate::state::{MIN_SIZE, Page, Picture, Shown};
use crate::theme::CHANGED;

/// The read-out with the pointer in the spectrogram, `back_s` before its right edge.
pub(super) fn reading(rig: &mut Rig, back_s: f32, hz: f32) -> String {
    let view = rig.host().state.view;
    let graph = spectrogram(rig);
    let fraction = view.axis().fraction_of(hz, 0.0).unwrap();
    rig.point(graph.max - graph.size() * vec2(back_s / view.span_s, fraction));
    rig.value("Harmonic transform")
}

/// Where the one picture in the output is.
pub(super) fn spectrogram(rig: &Rig) -> egui::Rect {
    let image = (rig.shapes()).find(|shape| shape.texture_id() != egui::TextureId::default());
    image.unwrap().visual_bounding_rect()
}

pub(super) fn figure(text: &str) -> f32 {
    let number = text.trim_end_matches(" dB").rsplit(' ').next().unwrap();
    number.replace('−', "-").parse().unwrap()
}

fn white_lines(rig: &Rig) -> Vec<Vec<Pos2>> {
    rig.curves(egui::Color32::WHITE, egui::Rect::EVERYTHING)
}

#[test]
fn the_readouts_say_what_is_heard_or_that_nothing_is() {
    let mut rig = Rig::new();
    assert_eq!(rig.value("Note"), "–  ·  No signal");
    rig.sing(1.0);
    assert_eq!(rig.value("Note"), "E4  ·  +2 ct  ·  330.0 Hz");
    let figures = ["Vibrato speed", "Vibrato extent", "Harmonics to noise"];
    assert_eq!(figures.map(|name| rig.value(name)), ["6.0", "±50", "21"]);
    for (amplitude, note) in [(0.05, "–  ·  No pitch"), (0.0, "–  ·  No signal")] {
        rig.play(1.2, amplitude, false);
        rig.harness.step();
        assert_eq!(rig.value("Note"), note);
        assert_eq!(figures.map(|name| rig.value(name)), ["–"; 3]);
    }
}

#[test]
fn a_new_note_is_named_before_the_figures_next_change() {
    let mut rig = Rig::new();
    rig.play(1.0, 0.05, true);
    rig.transpose(1.5);
    rig.sing(0.2);
    assert_eq!(rig.value("Note"), "B4  ·  +4 ct  ·  495.0 Hz");
}

#[test]
fn hovering_reads_out_time_frequency_note_harmonic_and_level() {
    let mut rig = Rig::new();
    rig.sing(2.0);
    // The vibrato passes its centre at one second.
    let back_s = (2.0 / CHUNK_S).round() as f32 * CHUNK_S as f32 - 0.041 - 1.0;
    let reading = reading(&mut rig, back_s, 990.0);
    assert!(
        reading.starts_with("−0.98 s  ·  990 Hz  ·  B5 +4 ct  ·  harmonic 3"),
        "{reading}"
    );
    assert!((figure(&reading) + 26.0).abs() <= 2.0, "{reading}");
}

#[test]
fn the_pointer_snaps_to_a_harmonics_peak_and_reads_the_gaps_too() {
    let mut rig = Rig::new();
    rig.transpose(2.0);
    rig.sing(2.0);
    let point_hz = rig.host().state.view.axis().value_at(1.0) / spectrogram(&rig).height();
    let readings = [-3.0, -1.0, 0.0, 2.0].map(|up| reading(&mut rig, 1.0, 1980.0 + up * point_hz));
    assert!(
        readings.iter().all(|other| *other == readings[0]),
        "{readings:?}"
    );
    assert!(
        readings[0].contains("harmonic 3") && figure(&readings[0]) == -26.0,
        "{readings:?}"
    );
    let gap = reading(&mut rig, 1.0, 1650.0);
    assert!(
        gap.contains("1650 Hz") && !gap.contains("harmonic") && figure(&gap) < -60.0,
        "{gap}"
    );
}

#[test]
fn the_picture_keeps_true_time_after_audio_was_dropped() {
    let mut rig = Rig::new();
    rig.play(1.0, 0.05, true);
    rig.drop_audio(2.0);
    rig.sing(1.0);
    for (back_s, has_sound) in [
        (0.9, true),
        (1.1, false),
        (2.9, false),
        (3.1, true),
        (4.1, false),
    ] {
        assert_eq!(
            reading(&mut rig, back_s, 330.0).contains("harmonic 1"),
            has_sound,
            "{back_s}"
        );
    }
}

#[test]
fn freeze_holds_the_picture_and_the_readouts_which_then_follow_the_pointer() {
    let mut rig = Rig::new();
    rig.play(1.0, 0.05, true);
    rig.transpose(1.5);
    rig.play(0.4, 0.05, true);
    rig.harness.step();
    rig.click_at_once("Freeze");
    rig.play(1.0, 0.05, false);
    rig.harness.step();
    assert!(rig.value("Note").starts_with("B4") && rig.value("Held") == "Frozen");
    assert!(reading(&mut rig, 0.7, 330.0).contains("harmonic 1"));
    assert!(rig.value("Note").starts_with("E4") && rig.value("Held") == "Pointer");
    rig.click("Freeze");
    rig.harness.run_steps(10);
    assert!(!rig.has("Held"));
    assert!(!reading(&mut rig, 0.5, 330.0).contains("harmonic"));
    assert!(reading(&mut rig, 1.7, 330.0).contains("harmonic 1"));
}

#[test]
fn a_frozen_passage_can_be_seen_before_and_after_an_edit() {
    let mut rig = Rig::new();
    rig.automate(Setting::H3, -20.0);
    rig.perform(&held(330.0, 2.0));
    rig.click("Freeze");
    let [input_db, output_db] = ["Signal: Input", "Signal: Output"].map(|signal| {
        rig.click(signal);
        [660.0, 990.0].map(|hz| figure(&reading(&mut rig, 1.0, hz)))
    });
    assert_eq!(output_db[0], input_db[0]);
    assert!(
        (output_db[1] - input_db[1] + 20.0).abs() <= 1.0,
        "{input_db:?} {output_db:?}"
    );
}

#[test]
fn a_view_that_was_hidden_fills_in_over_several_repaints_and_then_rests() {
    let mut rig = Rig::new();
    rig.click("View: Notes");
    rig.host().uploaded_columns = 0;
    rig.sing(2.0);
    assert_eq!(rig.host().uploaded_columns, 0);
    rig.host().state.view.picture = Picture::Spectrum;
    rig.harness.step();
    let uploads = [(); 12].map(|()| {
        rig.host().uploaded_columns = 0;
        rig.harness.step();
        rig.host().uploaded_columns
    });
    assert!(
        uploads[..6].iter().all(|count| (40..50).contains(count)),
        "{uploads:?}"
    );
    assert!(uploads[11] < 5, "{uploads:?}");
}

#[test]
fn pointing_at_a_handle_lights_its_line() {
    let mut rig = Rig::new();
    rig.sing(1.0);
    assert!(white_lines(&rig).is_empty());
    rig.point(rig.centre("Harmonic 5"));
    let (graph, axis) = (spectrogram(&rig), rig.host().state.view.axis());
    let lines = white_lines(&rig);
    assert_eq!(lines.len(), 1);
    for point in &lines[0] {
        let hz = axis.value_at((graph.bottom() - point.y) / graph.height());
        assert!((hz / 1650.0 - 1.0).abs() < 0.03, "{hz}");
    }
}

#[test]
fn the_margin_numbers_each_line_and_marks_those_that_were_changed() {
    let mut rig = Rig::new();
    rig.automate(Setting::H3, -6.0);
    rig.sing(1.0);
    let (graph, axis) = (spectrogram(&rig), rig.host().state.view.axis());
    let margin = graph
        .with_min_x(graph.right())
        .with_max_x(graph.right() + 30.0);
    let mut changed = Vec::new();
    for text in rig
        .texts()
        .filter(|text| margin.contains(text.visual_bounding_rect().center()))
    {
        let number: f32 = text.galley.text().parse().unwrap();
        let y = text.visual_bounding_rect().center().y;
        let hz = axis.value_at((graph.bottom() - y) / graph.height());
        assert!((hz / 330.0 - number).abs() < 0.15, "{number} at {hz} Hz");
        changed.extend((text.fallback_color == CHANGED).then_some(number));
    }
    assert_eq!(changed, [3.0]);
}

#[test]
fn the_rate_lane_keeps_its_scale_in_the_smallest_window() {
    let mut rig = Rig::new();
    rig.harness.set_size(MIN_SIZE.into());
    let graph_left = spectrogram(&rig).left();
    for _ in 0..10 {
        rig.sing(0.1);
        let bottom = rig.rect("Harmonic transform").bottom();
        let labels = rig
            .texts()
            .filter(|text| text.pos.x < graph_left - 10.0 && text.pos.y < bottom);
        assert_eq!(
            labels
                .filter(|text| text.galley.text().starts_with(['+', '−']))
                .count(),
            2
        );
    }
}

#[test]
fn the_wheel_zooms_within_limits_and_a_double_click_resets() {
    let mut rig = Rig::new();
    let (graph, before) = (spectrogram(&rig), rig.host().state.view);
    rig.wheel(graph.center(), 3.0);
    let axis = rig.host().state.view.axis();
    assert!(
        axis.value_at(0.0) > 0.0 && (axis.value_at(0.5) - before.axis().value_at(0.5)).abs() < 1.0
    );
    for (notches, span_s) in [(50.0, 2.0), (-50.0, 30.0)] {
        rig.wheel(pos2(graph.center().x, graph.bottom() + 20.0), notches);
        assert_eq!(rig.host().state.view.span_s, span_s);
    }
    rig.double_click(graph.center());
    assert_eq!(rig.host().state.view, before);
}

#[test]
fn the_resynthesis_error_follows_the_interpolator() {
    let mut rig = Rig::new();
    assert_eq!(rig.value("Resynthesis error"), "–");
    let [sinc_db, linear_db] = [4.0, 0.0].map(|interpolator| {
        rig.automate(Setting::Interpolator, interpolator);
        rig.sing(0.5);
        figure(&rig.value("Resynthesis error"))
    });
    // Linear interpolation, twice, takes about a tenth from a tone at a ninth of the sample rate.
    assert!(
        (-30.0..-15.0).contains(&linear_db) && sinc_db < -60.0,
        "{linear_db}, {sinc_db}"
    );
}

#[test]
fn scrolling_uploads_only_the_new_columns() {
    let mut rig = Rig::new();
    rig.sing(1.0);
    rig.harness.run_steps(5);
    rig.host().uploaded_columns = 0;
    for _ in 0..10 {
        rig.play(CHUNK_S, 0.05, true);
        rig.harness.step();
    }
    let uploaded = rig.host().uploaded_columns;
    // 51 columns' worth of audio, and a spare one or two each time, of a picture nearly 900 wide.
    assert!((40..80).contains(&uploaded), "{uploaded}");
}

#[test]
fn an_idle_editor_asks_for_no_repaint() {
    let mut rig = Rig::new();
    rig.host().status.output_peak = 0.5;
    rig.sing(1.0);
    (0..12).for_each(|_| rig.wait(0.25));
    let viewport = &rig.harness.output().viewport_output[&egui::ViewportId::ROOT];
    assert_eq!(viewport.repaint_delay, std::time::Duration::MAX);
    assert!(rig.value("Note").ends_with("No signal"));
}

#[test]
fn no_text_is_cut_short_or_overlaps_at_any_size_with_the_longest_values() {
    let sizes = [MIN_SIZE, [900.0, 1000.0], [1156.0, 600.0], [1180.0, 740.0]];
    let looks = [
        (Picture::Spectrum, Page::Tone),
        (Picture::Notes, Page::Pitch),
        (Picture::Spectrum, Page::Voices),
    ];
    let run = Melody::at_rate(RATE_HZ, 3.0, |time_s| {
        200.0 * 1.09_f64.powf((3.0 * time_s).floor())
    });
    for (size, (picture, page)) in sizes
        .into_iter()
        .flat_map(|size| looks.map(|look| (size, look)))
    {
        let mut rig = Rig::new();
        rig.harness.set_size(size.into());
        let state = &mut rig.host().state;
        (state.view.picture, state.page) = (picture, page);
        state.view.has_slice = page == Page::Voices;
        (state.view.shown, state.view.signal) = (Shown::Both, Signal::Output);
        for setting in [Setting::Tilt, Setting::UnvoicedGain, Setting::HarmonicGain] {
            rig.host().settings.set(setting, -48.8);
        }
        for (setting, text) in [
            (Setting::Listen, "resynthesis"),
            (Setting::Solo, "17"),
            (Setting::OutputGain, "-48.8"),
            (Setting::Tame, "100"),
            (Setting::TameFrom, "4880"),
            (Setting::TameTo, "4890"),
            (Setting::Deess, "20.8"),
            (Setting::Voice1, "-octave"),
            (Setting::Voice1Gain, "-48.8"),
            (Setting::Voice1Formant, "-10.88"),
            (Setting::LeadGain, "-48.8"),
            (Setting::PitchShift, "-10.88"),
            (Setting::VibratoAdd, "188"),
            (Setting::Key, "g#"),
            (Setting::Scale, "major_pentatonic"),
            (Setting::MidiOut, "bend"),
        ] {
            rig.host()
                .settings
                .set(setting, setting.parse(text).unwrap());
        }
        rig.perform(&run);
        let mut placed: Vec<(egui::Rect, String)> = Vec::new();
        for text in rig.texts() {
            let (rect, words) = (text.visual_bounding_rect().shrink(0.5), text.galley.text());
            assert!(!text.galley.elided, "{size:?}: {words}");
            assert!(
                words.is_empty() || rig.harness.ctx.content_rect().contains_rect(rect),
                "{size:?}: {words}"
            );
            let other = placed.iter().find(|(other, _)| other.intersects(rect));
            assert_eq!(other, None, "{size:?}: {words}");
            placed.push((rect, words.to_owned()));
        }
        assert!(placed.len() > 70);
    }
}

#[test]
fn a_window_forced_below_its_minimum_size_still_shows_the_picture() {
    let mut rig = Rig::new();
    rig.harness.set_size(MIN_SIZE.into());
    rig.sing(0.5);
    let least = spectrogram(&rig);
    rig.harness.set_size(vec2(120.0, 100.0));
    rig.sing(0.5);
    assert_eq!(spectrogram(&rig), least);
}
