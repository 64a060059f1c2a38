use std::f64::consts::TAU;

use fanwarp_dsp::transform::{Interpolator, Oversampling, Warp};

use super::*;

const SCALES: [FrequencyScale; 3] = [
    FrequencyScale::Octaves,
    FrequencyScale::Hz,
    FrequencyScale::Harmonics,
];

fn analyzer(sample_rate_hz: u32) -> Analyzer {
    Analyzer::new(sample_rate_hz, Interpolator::Sinc, Oversampling::X2)
}

/// A frame of a sine at -20 dB that passes `hz` at the centre, rising by `rate_per_s`.
fn chirp(sample_rate_hz: u32, hz: f64, rate_per_s: f64) -> Vec<f32> {
    let len = analyzer(sample_rate_hz).frame_len();
    (0..len)
        .map(|n| (n as f64 - (len / 2) as f64) / f64::from(sample_rate_hz))
        .map(|t| 0.1 * (TAU * hz * (t + 0.5 * rate_per_s * t * t)).sin() as f32)
        .collect()
}

#[test]
fn a_sine_reads_its_own_level_at_every_sample_rate() {
    for rate_hz in [8_000, 44_100, 48_000, 192_000] {
        let spectrum = analyzer(rate_hz).spectrum(&chirp(rate_hz, 1234.0, 0.0), Warp::NONE);
        let level_db = spectrum.level_db(1234.0).unwrap();
        // Blackman's window loses up to 1.1 dB between two bins.
        assert!((-21.4..-19.7).contains(&level_db), "{rate_hz}: {level_db}");
        assert_eq!(spectrum.level_db(rate_hz as f32), None);
    }
}

#[test]
fn the_warp_gathers_a_glide_that_fourier_smears() {
    let frame = chirp(48_000, 4000.0, 2.0);
    let level_db = |warp, hz| {
        analyzer(48_000)
            .spectrum(&frame, warp)
            .level_db(hz)
            .unwrap()
    };
    assert!((-21.4..-19.7).contains(&level_db(Warp::new(2.0, 0.0), 4000.0)));
    assert!(level_db(Warp::new(2.0, 0.0), 4100.0) < -75.0);
    assert!(level_db(Warp::NONE, 4100.0) > -40.0);
}

#[test]
fn a_better_interpolator_loses_less_in_a_round_trip() {
    let frame = chirp(48_000, 4000.0, 2.0);
    let error_db = |interpolator, oversampling| {
        let mut analyzer = Analyzer::new(48_000, interpolator, oversampling);
        let trip = analyzer.round_trip(&frame, Warp::new(2.0, 0.0));
        10.0 * (trip.error / trip.signal).log10()
    };
    assert!(error_db(Interpolator::Linear, Oversampling::X1) > -35.0);
    assert!(error_db(Interpolator::Sinc, Oversampling::X4) < -70.0);
}

#[test]
fn a_line_is_drawn_at_its_height_on_every_scale_however_few_the_rows() {
    let spectrum = analyzer(48_000).spectrum(&chirp(48_000, 3000.0, 0.0), Warp::NONE);
    let shading = Shading {
        tilt_db_per_octave: 3.0,
        top_db: -6.0,
    };
    for scale in SCALES {
        for count in [20, 300] {
            let mut shades = vec![0; count];
            Rows::new(Axis::new(scale), shading, count).draw(&spectrum, 300.0, &mut shades);
            let fraction = Axis::new(scale).fraction_of(3000.0, 300.0).unwrap();
            let shade = shades[((1.0 - fraction) * count as f32) as usize];
            // -20 dB, lifted by 4.75 dB, is 9.25 dB short of the top of 66.
            assert!(shade.abs_diff(217) <= 3, "{scale:?}, {count}: {shade}");
            assert_eq!(shades[count - 1], 0);
        }
    }
}

#[test]
fn zooming_keeps_the_pivot_in_place() {
    for axis in SCALES.map(Axis::new) {
        let ratio = axis.zoomed(2.0, 0.3).value_at(0.3) / axis.value_at(0.3);
        assert!((ratio - 1.0).abs() < 1e-4);
    }
}

#[test]
fn any_two_numbers_make_a_usable_axis() {
    let values = [f32::NAN, f32::INFINITY, -1e30, 0.0, 440.0, 1e30];
    for scale in SCALES {
        for (low, high) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
            let axis = Axis::between(scale, low, high);
            let (bottom, top) = (axis.value_at(0.0), axis.value_at(1.0));
            assert!(0.0 <= bottom && bottom < top && top < 20_001.0, "{axis:?}");
        }
    }
}

#[test]
fn ticks_fall_on_round_values() {
    let labels = |scale| {
        let ticks = Axis::new(scale).ticks(7, 440.0).into_iter();
        ticks.map(|tick| tick.label).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(labels(FrequencyScale::Hz), "1k 2k 3k 4k 5k");
    assert_eq!(labels(FrequencyScale::Octaves), "C3 C4 C5 C6 C7 C8");
    assert_eq!(labels(FrequencyScale::Harmonics), "5 10 15");
}

#[test]
fn notes_are_named_from_the_tuning() {
    let (note, cents) = NoteNumber::nearest(440.0, 415.0);
    assert_eq!((note.to_string().as_str(), cents.round()), ("A#4", 1.0));
    assert_eq!(NoteNumber::nearest(261.63, 440.0).0.to_string(), "C4");
}
