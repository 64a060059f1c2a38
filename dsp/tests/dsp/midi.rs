//! Notes sent as MIDI.

use fanwarp_dsp::{Engine, Midi};
use fastrand::Rng;

use crate::rig::{Rig, settings};
use crate::signal::{Melody, RATE_HZ, cents, key_hz, samples_in, scaled, tune, vibrato};

/// Each message with its sample in `samples`.
fn sent(rig: &mut Rig, samples: &[f32], block: usize) -> Vec<(usize, Midi)> {
    let (mut samples, mut events) = (samples.to_vec(), Vec::with_capacity(4096));
    rig.real_time(|engine, _| {
        for (index, part) in samples.chunks_mut(block).enumerate() {
            let len = part.len();
            engine.process_midi(&mut [part], None, |offset, midi| {
                assert!(offset < len);
                events.push((index * block + offset, midi));
            });
        }
    });
    events
}

/// Each key, and whether it goes down.
fn strokes(events: &[(usize, Midi)]) -> Vec<(u8, bool)> {
    let stroke = |&(_, midi): &(usize, Midi)| match midi {
        Midi::NoteOn { key, .. } => Some((key, true)),
        Midi::NoteOff { key } => Some((key, false)),
        Midi::Bend { .. } => None,
    };
    events.iter().filter_map(stroke).collect()
}

fn held_note() -> Vec<f32> {
    Melody::new(0.5, |_| key_hz(60.25)).voice()
}

#[test]
fn a_melody_is_sent_in_every_mode_at_samples_that_no_block_size_moves() {
    let voice = Melody::new(1.4, tune(0.4, &[60.0, 67.0])).voice();
    for mode in ["monitor", "live", "balanced", "fine"] {
        let text = format!("midi_out=notes mode={mode}");
        let events = sent(&mut Rig::mono(&text), &voice, 4096);
        assert_eq!(events.len(), 4, "{mode}: {events:?}");
        assert_eq!(
            strokes(&events),
            [(60, true), (60, false), (67, true), (67, false)]
        );
        assert_eq!(events, sent(&mut Rig::mono(&text), &voice, 37));
    }
    assert_eq!(sent(&mut Rig::mono(""), &voice, 512), []);
}

#[test]
fn in_live_mode_a_note_on_leaves_within_100_ms() {
    for key in [43.0, 60.0, 84.0] {
        let voice = Melody::new(0.6, tune(0.4, &[key])).voice();
        let events = sent(&mut Rig::mono("midi_out=notes mode=live"), &voice, 64);
        assert!((samples_in(0.2)..samples_in(0.3)).contains(&events[0].0));
    }
}

#[test]
fn twenty_decibels_are_a_third_of_the_velocities() {
    let [loud, soft] = [1.0, 0.1].map(|gain| {
        let voice = scaled(&held_note(), gain);
        match sent(&mut Rig::mono("midi_out=notes"), &voice, 512)[0].1 {
            Midi::NoteOn { velocity, .. } => velocity,
            other => panic!("{other:?}"),
        }
    });
    assert!((loud - soft).abs_diff(42) <= 1, "{loud} and {soft}");
}

#[test]
fn the_key_and_its_bend_give_the_pitch_that_is_sung() {
    let melody = Melody::new(1.5, vibrato(key_hz(64.3), 5.0, 50.0));
    let mut rig = Rig::mono("midi_out=bend");
    let events = sent(&mut rig, &melody.voice(), 512);
    let [(_, Midi::Bend { .. }), (_, Midi::NoteOn { key, .. }), ..] = events[..] else {
        panic!("the bend must come first: {events:?}");
    };
    assert!(events.len() > 100);
    for &(sample, midi) in &events[2..] {
        let Midi::Bend { value } = midi else {
            panic!("{midi:?}");
        };
        let played_hz = key_hz(f64::from(key) + f64::from(value) / 4096.0 - 2.0);
        let sung_s = (sample - rig.engine.track_delay_samples()) as f64 / f64::from(RATE_HZ);
        assert!(cents(played_hz, melody.pitch_at(sung_s)).abs() < 2.0);
    }
}

#[test]
fn an_interruption_ends_the_note_at_the_start_of_the_next_block() {
    let interruptions: [fn(&mut Engine); 4] = [
        |engine| engine.reset(),
        |engine| engine.set_settings(&settings("midi_out=bend bypass=on")),
        |engine| engine.set_settings(&settings("midi_out=bend mode=live")),
        |engine| engine.set_settings(&settings("midi_out=off")),
    ];
    for interrupt in interruptions {
        let mut rig = Rig::mono("midi_out=bend");
        sent(&mut rig, &held_note(), 512);
        interrupt(&mut rig.engine);
        assert_eq!(
            sent(&mut rig, &[0.0], 1),
            [
                (0, Midi::NoteOff { key: 60 }),
                (0, Midi::Bend { value: 8192 })
            ]
        );
    }
}

#[test]
fn under_rough_handling_every_note_on_has_its_note_off() {
    let voice = Melody::new(8.0, |t_s| tune(0.3, &[55.0, 57.4, 64.0, 63.0])(t_s % 1.5)).voice();
    let (mut rig, mut rng, mut events) = (Rig::mono("midi_out=bend"), Rng::with_seed(1), vec![]);
    for part in voice.chunks(3000) {
        events.extend(sent(&mut rig, part, rng.usize(1..2000)));
        match rng.u8(..12) {
            0 => rig.engine.reset(),
            1 => rig.engine.release_midi(|midi| events.push((0, midi))),
            2..5 => rig.engine.set_settings(&settings(&format!(
                "midi_out={} mode={} bypass={} tuning={}",
                ["off", "notes", "bend", "bend"][rng.usize(..4)],
                ["monitor", "live", "balanced", "fine"][rng.usize(..4)],
                rng.u8(..6) == 0,
                rng.u16(400..480),
            ))),
            _ => {}
        }
    }
    rig.engine.release_midi(|midi| events.push((0, midi)));
    let strokes = strokes(&events);
    assert!(strokes.len() > 20);
    for pair in strokes.chunks(2) {
        assert_eq!(pair, [(pair[0].0, true), (pair[0].0, false)]);
    }
}

#[test]
fn messages_have_the_bytes_of_the_standard() {
    let (key, velocity) = (60, 100);
    assert_eq!(Midi::NoteOn { key, velocity }.bytes(), [0x90, 60, 100]);
    assert_eq!(Midi::NoteOff { key }.bytes(), [0x80, 60, 64]);
    assert_eq!(Midi::Bend { value: 8193 }.bytes(), [0xe0, 1, 64]);
}
