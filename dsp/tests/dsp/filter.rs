//! Each gain does what its name says to a moving voice, and nothing else.

use crate::rig::{Rig, SOUNDING_MODES, process, settings};
use crate::signal::{
    Melody, RATE_HZ, match_db, middle, mixed, ratio_db, samples_in, scaled, tune, vibrato,
    white_noise,
};

fn wide_vibrato() -> (Melody, Vec<f32>) {
    let melody = Melody::new(1.0, vibrato(220.0, 6.0, 100.0));
    let voice = melody.sung(6000.0, |k| 1.0 / k);
    (melody, voice)
}

/// The gain in dB of harmonics 1 to 20.
fn gains_db(text: &str) -> Vec<(u8, f32)> {
    let (melody, voice) = wide_vibrato();
    let output = process(&voice, text);
    (1..=20)
        .map(|k| {
            (
                k,
                melody.harmonic_db(&output, k) - melody.harmonic_db(&voice, k),
            )
        })
        .collect()
}

#[test]
fn one_harmonic_stays_down_through_a_vibrato_and_no_other_moves() {
    for mode in SOUNDING_MODES {
        for (k, gain_db) in gains_db(&format!("h3=-60 {mode}")) {
            assert!(
                if k == 3 {
                    gain_db < -35.0
                } else {
                    gain_db.abs() < 0.1
                },
                "{mode}, harmonic {k}: {gain_db} dB"
            );
        }
    }
}

#[test]
fn each_family_gets_its_gain() {
    type Gain = fn(u8) -> f32;
    let cases: [(&str, Gain); 6] = [
        ("even_gain=-12", |k| if k % 2 == 0 { -12.0 } else { 0.0 }),
        (
            "odd_gain=6",
            |k| if k % 2 == 1 && k > 1 { 6.0 } else { 0.0 },
        ),
        ("upper_gain=-9 h16=12", |k| {
            [0.0, 12.0, -9.0][usize::from(k.clamp(15, 17) - 15)]
        }),
        ("tilt=-3", |k| -3.0 * f32::from(k).log2()),
        ("harmonic_gain=-6 output_gain=2", |_| -4.0),
        ("h2=-60 mix=50", |k| if k == 2 { -6.02 } else { 0.0 }),
    ];
    for (text, wanted_db) in cases {
        for (k, gain_db) in gains_db(text) {
            assert!(
                (gain_db - wanted_db(k)).abs() < 0.2,
                "{text}, harmonic {k}: {gain_db} dB"
            );
        }
    }
}

#[test]
fn solo_leaves_one_harmonic_whatever_listen_says() {
    for (k, gain_db) in gains_db("solo=5 h5=-3 listen=residual") {
        assert!(
            if k == 5 {
                (gain_db + 3.0).abs() < 0.1
            } else {
                gain_db < -40.0
            },
            "harmonic {k}: {gain_db} dB"
        );
    }
}

#[test]
fn each_step_of_the_warp_takes_more_of_a_moving_voice_out_of_the_residual() {
    let (_, voice) = wide_vibrato();
    let [off, linear, curved] = ["off", "linear", "curved"].map(|warp| {
        match_db(
            &voice,
            &process(&voice, &format!("listen=harmonics warp={warp}")),
        )
    });
    assert!(
        off + 6.0 < linear && linear + 6.0 < curved && curved > 50.0,
        "{off}, {linear}, {curved}"
    );
}

#[test]
fn the_residual_gain_reaches_the_breath_of_a_low_voice() {
    let voice = Melody::new(1.0, vibrato(110.0, 5.5, 40.0)).voice();
    let breath = white_noise(voice.len(), 0.005);
    let left = mixed(
        &process(&mixed(&voice, &breath, 1.0), "residual_gain=-60"),
        &voice,
        -1.0,
    );
    assert!(ratio_db(middle(&breath), middle(&left)) > 7.0);
}

#[test]
fn a_held_note_loses_more_of_its_noise_than_one_frame_can_tell_apart() {
    let voice = Melody::new(1.2, vibrato(110.0, 5.5, 20.0)).sung(16_000.0, |k| 1.0 / k);
    let breath = white_noise(voice.len(), 0.006);
    let output = process(&mixed(&voice, &breath, 1.0), "residual_gain=-60");
    let lowered_db = ratio_db(middle(&breath), middle(&mixed(&output, &voice, -1.0)));
    assert!(lowered_db > 10.0, "{lowered_db} dB");
}

#[test]
fn noise_takes_the_unvoiced_gain_and_no_other() {
    let noise = white_noise(RATE_HZ as usize, 0.1);
    let output = process(&noise, "unvoiced_gain=-20 residual_gain=12 tilt=6");
    assert!(match_db(&scaled(&noise, 0.1), &output) > 100.0);
}

#[test]
fn change_is_the_mix_less_the_input() {
    let (_, voice) = wide_vibrato();
    let [mix, change] = ["mix", "change"].map(|listen| {
        process(
            &voice,
            &format!("h2=-9 residual_gain=6 pitch_shift=1 listen={listen}"),
        )
    });
    assert!(match_db(&mix, &mixed(&voice, &change, 1.0)) > 120.0);
}

#[test]
fn a_boost_is_not_heard_before_a_hard_onset() {
    let voice = Melody::new(0.6, tune(0.3, &[52.0])).voice();
    for mode in SOUNDING_MODES {
        let output = process(&voice, &format!("h2=12 tilt=2 {mode}"));
        let [before, after] =
            [0.188, 0.25].map(|from_s| &output[samples_in(from_s)..samples_in(from_s + 0.01)]);
        assert!(ratio_db(before, after) < -40.0, "{mode}");
    }
}

#[test]
fn an_offset_does_not_step_with_the_notes() {
    let voice = Melody::new(1.4, |t_s| tune(0.3, &[55.0, 60.0])(t_s - 0.3)).voice();
    let offset: Vec<f32> = voice.iter().map(|sample| sample + 0.01).collect();
    let [with, without] = [&offset, &voice].map(|input| process(input, "residual_gain=-12"));
    let left = mixed(&with, &without, -1.0);
    for part in middle(&left).chunks_exact(samples_in(0.05)) {
        let mean = part.iter().sum::<f32>() / part.len() as f32;
        assert!((mean - 0.01).abs() < 0.001, "{mean}");
    }
}

#[test]
fn a_panned_voice_keeps_its_place() {
    let (_, left) = wide_vibrato();
    let mut rig = Rig::new(RATE_HZ, 2, &settings("h2=-60 vibrato_depth=0"));
    let output = rig.render(&[&left, &scaled(&left, -0.3)], &[512]);
    assert!(match_db(&scaled(&output[0], -0.3), &output[1]) > 100.0);
    assert!(match_db(&left, &output[0]) < 10.0);
}
