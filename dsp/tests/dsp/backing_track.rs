//! The track under `source=voice`, of a generated singer over a generated piano.

use std::f64::consts::TAU;

use fanwarp_dsp::Frame;

use crate::rig::{Rig, SOUNDING_MODES, settings, share, track};
use crate::signal::{Melody, RATE_HZ, cents, key_hz, mixed, samples_in, scaled, slurred, vibrato};

const LENGTH_S: f64 = 3.0;
const CHORD_S: f64 = 0.75;
const CHORDS: [[f64; 3]; 2] = [[48.0, 55.0, 64.0], [53.0, 60.0, 69.0]];

/// Struck chords, whose higher partials are a little sharp and die sooner.
fn piano<const NOTES: usize>(chords: [[f64; NOTES]; 2]) -> Vec<f32> {
    let sample = |n: usize| {
        let time_s = n as f64 / f64::from(RATE_HZ);
        let (chord, age_s) = (chords[(time_s / CHORD_S) as usize % 2], time_s % CHORD_S);
        let partial = |key: f64, k: f64| {
            let hz = k * key_hz(key) * (1.0 + 2e-4 * k * k);
            (TAU * hz * age_s).sin() * (-age_s * (1.5 + 0.5 * k)).exp() / k
        };
        let note = |key| (1..=8).map(|k| partial(key, k.into())).sum::<f64>();
        chord.map(note).iter().sum::<f64>() as f32
    };
    (0..samples_in(LENGTH_S)).map(sample).collect()
}

/// Four slurred notes with a vibrato, from 0.2 to 2.2 s.
fn phrase(first_key: f64) -> Melody {
    let keys = [0.0, 2.0, 5.0, 3.0].map(|step| first_key + step);
    let (notes, waver) = (slurred(0.5, 0.08, &keys), vibrato(1.0, 5.5, 40.0));
    Melody::new(LENGTH_S, |time_s| notes(time_s) * waver(time_s))
}

/// The piano is 6 dB under the voice.
fn mix(melody: &Melody) -> Vec<f32> {
    let energy = |samples: &[f32]| samples.iter().map(|x| x * x).sum::<f32>();
    let (voice, piano) = (melody.voice(), piano(CHORDS));
    mixed(
        &voice,
        &piano,
        0.5 * (energy(&voice) / energy(&piano)).sqrt(),
    )
}

fn is_sung(frame: &Frame, melody: &Melody) -> bool {
    cents(frame.f0_hz.into(), melody.pitch_at(frame.time_s)).abs() < 50.0
}

#[test]
fn the_singer_is_followed_over_a_piano_and_the_piano_is_not_followed_in_the_rest() {
    for first_key in [50.0, 62.0, 74.0] {
        let melody = phrase(first_key);
        let input = mix(&melody);
        for mode in SOUNDING_MODES {
            let frames = track(&[&input], RATE_HZ, &format!("source=voice {mode}"), 0.3);
            let between = |from_s, to_s| {
                let is_inside = |frame: &&Frame| (from_s..to_s).contains(&frame.time_s);
                frames.iter().filter(is_inside).copied().collect::<Vec<_>>()
            };
            let right = share(&between(0.3, 2.15), |frame| is_sung(frame, &melody));
            let false_pitch = share(&between(2.3, LENGTH_S), |frame| frame.f0_hz > 0.0);
            assert!(right > 0.9, "key {first_key}, {mode}: {right} right");
            assert!(false_pitch < 0.15, "key {first_key}, {mode}: {false_pitch}");
        }
    }
}

#[test]
fn a_piano_alone_is_a_pitch_only_to_source_any() {
    let (tune, chords) = (piano([[57.0], [64.0]]), piano(CHORDS));
    let pitched = |input: &[f32], text: &str| {
        let frames = track(&[&scaled(input, 0.1)], RATE_HZ, text, 0.0);
        share(&frames, |frame| frame.f0_hz > 0.0)
    };
    assert!(pitched(&tune, "source=any") > 0.9);
    for mode in SOUNDING_MODES {
        let shares = [&tune, &chords].map(|input| pitched(input, &format!("source=voice {mode}")));
        assert!(
            shares.iter().all(|&share| share < 0.15),
            "{mode}: {shares:?}"
        );
    }
}

#[test]
fn a_solo_voice_is_followed_to_a_few_cents_from_bass_to_soprano_at_any_level() {
    for (centre_hz, gain) in [(82.0, 1.0), (220.0, 1e-3), (520.0, 1.0), (1050.0, 0.03)] {
        let melody = Melody::new(1.2, vibrato(centre_hz, 5.5, 40.0));
        let input = scaled(&melody.voice(), gain);
        let right = share(&track(&[&input], RATE_HZ, "source=voice", 0.2), |frame| {
            cents(frame.f0_hz.into(), melody.pitch_at(frame.time_s)).abs() < 5.0
        });
        assert!(right > 0.98, "{centre_hz} Hz: {right}");
    }
}

#[test]
fn what_was_heard_before_a_phrase_is_forgotten_within_two_seconds() {
    let input = mix(&phrase(62.0));
    let [first, second] = [mix(&phrase(50.0)), scaled(&piano(CHORDS), 0.3)].map(|before| {
        let both = [before, input.clone()].concat();
        track(&[&both], RATE_HZ, "source=voice", LENGTH_S + 2.0)
    });
    for (first, second) in first.iter().zip(&second) {
        assert!((first.confidence - second.confidence).abs() < 0.01);
        assert!((first.f0_hz - second.f0_hz).abs() < 0.01);
    }
}

#[test]
fn the_source_and_the_mode_can_change_in_mid_phrase() {
    let melody = phrase(62.0);
    let mut input = mix(&melody);
    let mut rig = Rig::mono("");
    let changes = ["source=voice mode=live", "mode=fine", "source=voice"];
    for (text, block) in changes.iter().zip(input.chunks_mut(samples_in(0.7))) {
        let settings = settings(text);
        rig.real_time(|engine, _| engine.set_settings(&settings));
        rig.block(&mut [block]);
    }
    rig.track.retain(|frame| frame.time_s > 1.6);
    assert!(share(&rig.track, |frame| is_sung(frame, &melody)) > 0.9);
}
