//! `process --stereo`, and voices that follow `--midi`.

use std::f64::consts::TAU;
use std::fs;

use fanwarp_audio_files::{Reader, SampleFormat};

use crate::{Desk, RATE_HZ, tone};

const E4_HZ: f64 = 329.63;

fn planes(desk: &Desk, name: &str) -> Vec<Vec<f32>> {
    let mut reader = Reader::open(&desk.path(name)).unwrap();
    reader.read_up_to(usize::MAX).unwrap()
}

/// The amplitude at `hz`, over 0.2 s from `start_s`.
fn amplitude(samples: &[f32], hz: f64, start_s: f64) -> f64 {
    let rate_hz = f64::from(RATE_HZ);
    let span = &samples[(start_s * rate_hz) as usize..][..RATE_HZ as usize / 5];
    let correlate = |wave: fn(f64) -> f64| {
        let terms = (0..).zip(span).map(|(n, &x)| {
            let hann = 1.0 - (TAU * f64::from(n) / span.len() as f64).cos();
            f64::from(x) * hann * wave(TAU * hz * f64::from(n) / rate_hz)
        });
        2.0 * terms.sum::<f64>() / span.len() as f64
    };
    correlate(f64::sin).hypot(correlate(f64::cos))
}

/// One track whose ticks last 0.1 s. Each message follows its number of ticks.
fn write_midi(desk: &Desk, messages: &[[u8; 4]]) {
    let track = messages.as_flattened();
    let header = b"MThd\0\0\0\x06\0\0\0\x01\0\x05MTrk";
    let file = [header, &(track.len() as u32).to_be_bytes()[..], track].concat();
    fs::write(desk.path("keys.mid"), file).unwrap();
}

#[test]
fn with_default_settings_stereo_puts_the_input_on_both_sides() {
    let desk = Desk::new();
    assert_eq!(desk.run("process in.wav out.wav --stereo").1, "");
    let (format, input) = desk.audio("in.wav");
    assert_eq!(planes(&desk, "out.wav"), [input.clone(), input]);
    assert_eq!(desk.audio("out.wav").0, format);
}

#[test]
fn a_voice_is_panned_in_stereo_and_a_pan_on_a_mono_output_gets_a_warning() {
    let desk = Desk::new();
    let options = "--set voice1=+5th --set voice1_pan=100 --set humanize=0";
    let warning = desk.run(&format!("process in.wav mono.wav {options}")).1;
    assert!(warning.contains("voice1_pan") && warning.contains("--stereo"));
    assert_eq!(desk.run("process in.wav plain.wav --set voice1=+5th").1, "");

    assert_eq!(
        desk.run(&format!("process in.wav out.wav {options} --stereo"))
            .1,
        ""
    );
    let fifth_hz = 200.0 * (7.0_f64 / 12.0).exp2();
    let sides = planes(&desk, "out.wav");
    let [left, right] = [0, 1].map(|side| amplitude(&sides[side], fifth_hz, 0.25));
    assert!(right > 0.03 && left < 0.05 * right, "{left} {right}");
}

#[test]
fn stereo_leaves_a_stereo_file_alone_and_says_that_it_keeps_a_surround_one() {
    for channels in [2, 6] {
        let desk = Desk::new();
        desk.record(SampleFormat::S16, &vec![tone(2000); channels]);
        let warning = desk.run("process in.wav out.wav --stereo").1;
        assert_eq!(warning.contains("all 6 channels"), channels == 6);
        assert_eq!(planes(&desk, "out.wav"), planes(&desk, "in.wav"));
    }
}

#[test]
fn a_midi_voice_needs_keys_and_lasts_until_the_pedal_or_its_last_note_ends() {
    let desk = Desk::new();
    desk.record(SampleFormat::F32, &[tone(3 * RATE_HZ as usize / 2)]);
    let line = "process in.wav out.wav --force --set voice1=midi --set humanize=0";
    assert!(desk.run(line).1.contains("--midi"));
    let pedalled = [
        [0, 0x90, 64, 90],
        [1, 0xb0, 64, 127],
        [1, 0x80, 64, 0],
        [7, 0xb0, 64, 0],
    ];
    let overlapping = [
        [0, 0x90, 64, 90],
        [1, 0x90, 64, 90],
        [1, 0x80, 64, 0],
        [7, 0x80, 64, 0],
    ];
    for messages in [pedalled, overlapping] {
        write_midi(&desk, &messages);
        assert_eq!(desk.run(&format!("{line} --midi keys.mid")).1, "");
        let output = desk.audio("out.wav").1;
        let [held, after] = [0.6, 1.2].map(|start_s| amplitude(&output, E4_HZ, start_s));
        assert!(held > 0.03 && after < 0.001, "{messages:?}: {held} {after}");
    }
}
