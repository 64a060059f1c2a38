//! What still holds when the sound runs ahead of its analysis.

use crate::rig::{LOW_LATENCY, process, rms, track};
use crate::signal::{Melody, RATE_HZ, cents, key_hz, vibrato};

fn promptly(input: &[f32], text: &str) -> Vec<f32> {
    process(input, &format!("{LOW_LATENCY} {text}"))
}

/// The gain in dB of harmonics 1 to 12 of a voice with a vibrato.
fn gains_db(f0_hz: f64, text: &str) -> Vec<(u8, f32)> {
    let melody = Melody::new(1.0, vibrato(f0_hz, 6.0, 50.0));
    let voice = melody.sung(9000.0, |k| 1.0 / k);
    let output = promptly(&voice, text);
    let gain_db = |k| melody.harmonic_db(&output, k) - melody.harmonic_db(&voice, k);
    (1..=12).map(|k| (k, gain_db(k))).collect()
}

#[test]
fn one_harmonic_stays_down_through_a_vibrato_and_no_other_moves() {
    for f0_hz in [110.0, 220.0, 600.0] {
        for (k, gain_db) in gains_db(f0_hz, "h3=-60") {
            let is_right = if k == 3 {
                gain_db < -25.0
            } else {
                gain_db.abs() < 1.0
            };
            assert!(is_right, "{f0_hz} Hz, harmonic {k}: {gain_db} dB");
        }
    }
}

#[test]
fn each_family_gets_its_gain() {
    type Gain = fn(u8) -> f32;
    let cases: [(&str, Gain); 3] = [
        ("even_gain=-12", |k| if k % 2 == 0 { -12.0 } else { 0.0 }),
        ("tilt=-3", |k| -3.0 * f32::from(k).log2()),
        ("h5=9", |k| if k == 5 { 9.0 } else { 0.0 }),
    ];
    for (text, wanted_db) in cases {
        for (k, gain_db) in gains_db(220.0, text) {
            assert!(
                (gain_db - wanted_db(k)).abs() < 1.0,
                "{text}, harmonic {k}: {gain_db} dB"
            );
        }
    }
}

#[test]
fn a_solo_leaves_one_harmonic() {
    for (k, gain_db) in gains_db(220.0, "solo=2") {
        let is_right = if k == 2 {
            gain_db.abs() < 1.0
        } else {
            gain_db < -25.0
        };
        assert!(is_right, "harmonic {k}: {gain_db} dB");
    }
}

#[test]
fn what_is_ruled_out_leaves_the_sound_alone() {
    let voice = Melody::new(0.4, vibrato(220.0, 6.0, 50.0)).voice();
    let text = "harmonic_gain=6 residual_gain=-60 unvoiced_gain=-9 listen=residual tame=100";
    assert!(promptly(&voice, text) == voice);
}

#[test]
fn hard_tuning_keeps_up_with_a_vibrato() {
    // Its extent of 40 cents has 28 cents RMS. A correction that came 8 ms late would leave 8.5.
    let voice = Melody::new(1.0, vibrato(key_hz(57.05), 6.0, 40.0)).voice();
    let output = promptly(&voice, "correction=100 correction_time=0");
    let left_cents = rms(&track(&[&output], RATE_HZ, "", 0.3), |frame| {
        cents(frame.f0_hz.into(), key_hz(57.0))
    });
    assert!(left_cents < 5.0, "{left_cents} cents");
}
