//! The sung notes as MIDI.

use std::iter;

use fanwarp_dsp::settings::MidiOut;
use fanwarp_dsp::{Engine, Midi, Setting, Settings};

use crate::host::{Format, Input, MAX_BLOCK_SAMPLES, Plugin, Sent};
use crate::signals::*;

in_both_formats![
    there_is_a_port_each_way_and_nothing_is_sent_unless_asked_for,
    a_sung_note_is_sent_and_ended_in_every_mode,
    each_message_has_the_time_that_the_engine_gave_it_in_blocks_of_any_length,
    a_note_ends_within_a_millisecond_of_a_bypass_or_of_midi_going_off,
    a_note_that_was_cut_off_ends_first_in_the_next_block,
    no_note_hangs_under_rough_handling,
];

/// The key of [`note`]'s 220 Hz.
const A3: u8 = 57;
const BEND_AT_REST: u16 = 8192;

/// A note, and then silence enough for it to end.
fn phrase() -> Vec<Vec<f32>> {
    vec![[note(1, NOTE_SAMPLES).remove(0), vec![0.0; NOTE_SAMPLES]].concat()]
}

/// Checks that the notes take turns and that all ends at rest. Returns their keys.
#[track_caller]
fn keys_that_all_end(sent: &[Sent]) -> Vec<u8> {
    let (mut keys, mut sounding, mut bend) = (Vec::new(), None, BEND_AT_REST);
    for &(time, midi) in sent {
        match midi {
            Midi::NoteOn { key, velocity } => {
                assert_eq!(sounding.replace(key), None, "at {time}");
                assert!((1..=127).contains(&velocity));
                keys.push(key);
            }
            Midi::NoteOff { key } => assert_eq!(sounding.take(), Some(key), "at {time}"),
            Midi::Bend { value } => bend = value,
        }
    }
    assert_eq!((sounding, bend), (None, BEND_AT_REST));
    keys
}

fn there_is_a_port_each_way_and_nothing_is_sent_unless_asked_for(format: Format) {
    let mut plugin = Plugin::new(format);
    assert_eq!(plugin.instance.note_ports(), [1, 1]);
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    stream.automate(&phrase(), &[Input::Press(60).at(0)]);
    assert_eq!(plugin.stop(stream), []);
}

fn a_sung_note_is_sent_and_ended_in_every_mode(format: Format) {
    for mode in ["Monitor", "Live", "Balanced", "Fine"] {
        let values = [(Setting::Mode, mode), (Setting::MidiOut, "notes")];
        let mut plugin = Plugin::with(format, &values);
        let mut stream = plugin.start(RATE_HZ.into(), 1);
        stream.play(&phrase());
        let sent = plugin.stop(stream);
        assert_eq!(keys_that_all_end(&sent), [A3], "{mode}");
        assert_eq!(sent.len(), 2, "{mode}");
        let quarter_s = RATE_HZ as usize / 4;
        assert!(sent[0].0 < quarter_s, "{mode}: {sent:?}");
        assert!(
            (NOTE_SAMPLES..NOTE_SAMPLES + quarter_s).contains(&sent[1].0),
            "{mode}: {sent:?}"
        );
    }
}

fn each_message_has_the_time_that_the_engine_gave_it_in_blocks_of_any_length(format: Format) {
    let (mut engine, mut expected) = (Engine::new(RATE_HZ, 1).unwrap(), Vec::new());
    engine.set_settings(&Settings::default().with_midi_out(MidiOut::Bend));
    engine.process_midi(&mut [&mut phrase()[0]], None, |time, midi| {
        expected.push((time, midi))
    });
    assert!(expected.len() > 20, "the bend follows the vibrato");
    for block_samples in [37, MAX_BLOCK_SAMPLES] {
        let mut plugin = Plugin::with(format, &[(Setting::MidiOut, "bend")]);
        // Keys and automation cut a block into runs, each with a clock of its own.
        let cut = |n: usize| match n % 2 {
            0 => Input::Press(60).at(333 * n),
            _ => Input::Value(Setting::OutputGain, 0.5).at(333 * n),
        };
        let cuts: Vec<_> = (0..100).map(cut).collect();
        let mut stream = plugin.start(RATE_HZ.into(), 1);
        stream.play_in_blocks(&phrase(), &cuts, iter::repeat(block_samples));
        assert_eq!(plugin.stop(stream), expected);
    }
}

fn a_note_ends_within_a_millisecond_of_a_bypass_or_of_midi_going_off(format: Format) {
    const PLACE: usize = 20_123;
    for (setting, text) in [(Setting::Bypass, "on"), (Setting::MidiOut, "off")] {
        let mut plugin = Plugin::with(format, &[(Setting::MidiOut, "bend")]);
        let events = [plugin.change(PLACE, setting, text)];
        let mut stream = plugin.start(RATE_HZ.into(), 1);
        stream.automate(&note(1, NOTE_SAMPLES), &events);
        let sent = plugin.stop(stream);
        assert_eq!(keys_that_all_end(&sent), [A3]);
        let is_the_end = |&&(_, midi): &&Sent| midi == Midi::NoteOff { key: A3 };
        let (end, _) = sent.iter().find(is_the_end).unwrap();
        assert!(
            (PLACE..PLACE + RATE_HZ as usize / 1000).contains(end),
            "{end}"
        );
    }
}

fn a_note_that_was_cut_off_ends_first_in_the_next_block(format: Format) {
    // The same engine, a new one, and none.
    for next_rate_hz in [RATE_HZ, 44_100, 1000] {
        let mut plugin = Plugin::with(format, &[(Setting::MidiOut, "bend")]);
        let mut stream = plugin.start(RATE_HZ.into(), 1);
        stream.play(&note(1, NOTE_SAMPLES));
        let before = plugin.stop(stream);
        let mut stream = plugin.start(next_rate_hz.into(), 1);
        stream.play(&[vec![0.0]]);
        let after = plugin.stop(stream);
        assert_eq!(after[0], (0, Midi::NoteOff { key: A3 }));
        assert_eq!(keys_that_all_end(&[before, after].concat()), [A3]);
    }
}

fn no_note_hangs_under_rough_handling(format: Format) {
    let mut random = fastrand::Rng::with_seed(11);
    let mut plugin = Plugin::with(format, &[(Setting::MidiOut, "bend")]);
    let (saved, voice, mut sent) = (plugin.save(), note(1, NOTE_SAMPLES / 2), Vec::new());
    let changes = [
        (Setting::Bypass, "on"),
        (Setting::MidiOut, "off"),
        (Setting::MidiOut, "notes"),
        (Setting::Mode, "monitor"),
        (Setting::Mode, "live"),
        (Setting::Tuning, "415"),
    ];
    let mut stream = plugin.start(RATE_HZ.into(), 1);
    for _ in 0..60 {
        stream.room = *random.choice(&[0, 1, 1024, 1024]).unwrap();
        let (setting, text) = random.choice(changes).unwrap();
        let events = [plugin.change(random.usize(..2 * NOTE_SAMPLES), setting, text)];
        let lengths = iter::repeat_with(|| random.usize(..=MAX_BLOCK_SAMPLES));
        stream.play_in_blocks(&voice, &events, lengths);
        plugin.instance.idle();
        match random.usize(..4) {
            0 => stream.reset(),
            1 => assert!(plugin.load(&saved)),
            2 => {
                sent.extend(plugin.stop(stream));
                stream = plugin.start(*random.choice(&[44_100.0, 48_000.0]).unwrap(), 1);
            }
            _ => {}
        }
    }
    stream.room = 1024;
    stream.reset();
    stream.play(&[vec![0.0]]);
    sent.extend(plugin.stop(stream));
    assert!(keys_that_all_end(&sent).len() >= 10);
}
