//! The keys and the sustain pedal of a file, in seconds.

use std::path::Path;
use std::{io, iter};

use fanwarp_file_io::{FileError, read_small};

use super::USUAL_BEAT_US;
use super::smf::{self, Division, Event};

/// Hours of dense playing take far less.
const MAX_MB: u64 = 16;
/// Channel 10, where a key is a drum and no pitch.
const DRUM_CHANNEL: u8 = 9;

/// A key goes down or up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyChange {
    /// From the start of the file.
    pub time_s: f64,
    /// Its MIDI number.
    pub key: u8,
    /// Whether it goes down.
    pub pressed: bool,
}

/// What a player does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Starts a note on this key.
    Press(u8),
    /// Ends one of the notes on this key. Overlapping notes each have their own.
    Release(u8),
    /// Puts the sustain pedal down, or lifts it.
    Sustain(bool),
}

/// An action, and its time in seconds from the start of the file.
pub type TimedAction = (f64, Action);

/// What a file plays.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Performance {
    /// Those of all tracks, and of all channels but the drums', in order.
    pub actions: Vec<TimedAction>,
    /// How many notes were passed over for being on the drums' channel.
    pub drum_notes: usize,
}

impl Performance {
    /// The keys, without the pedal. A key goes up when the last of its overlapping notes ends.
    pub fn key_changes(&self) -> Vec<KeyChange> {
        let mut notes = [0_u32; 256];
        let change = |&(time_s, action): &TimedAction| {
            let (key, pressed) = match action {
                Action::Press(key) => (key, true),
                Action::Release(key) => (key, false),
                Action::Sustain(_) => return None,
            };
            let count = &mut notes[usize::from(key)];
            *count = count.saturating_add_signed(if pressed { 1 } else { -1 });
            (pressed || *count == 0).then_some(KeyChange {
                time_s,
                key,
                pressed,
            })
        };
        self.actions.iter().filter_map(change).collect()
    }
}

/// Reads a file of type 0 or 1, bare or in a RIFF wrapper.
pub fn read(path: &Path) -> Result<Performance, FileError> {
    let performance = read_small(path, MAX_MB, "a MIDI file").and_then(|bytes| parse(&bytes));
    performance.map_err(|error| FileError::new(path, error))
}

/// The [`key_changes`](Performance::key_changes) of a file.
pub fn read_keys(path: &Path) -> Result<Vec<KeyChange>, FileError> {
    Ok(read(path)?.key_changes())
}

fn parse(bytes: &[u8]) -> io::Result<Performance> {
    let sequence = smf::parse(bytes)?;
    let tick_s = |beat_us: u32| match sequence.division {
        Division::PerBeat(ticks) => 1e-6 * f64::from(beat_us) / ticks,
        Division::PerSecond(ticks) => ticks.recip(),
    };
    let (mut now, mut time_s, mut tempo_us) = (0, 0.0, USUAL_BEAT_US);
    let (mut performance, mut held) = (Performance::default(), HeldNotes([[0; 16]; 128]));
    for &(tick, event) in &sequence.events {
        time_s += (tick - now) as f64 * tick_s(tempo_us);
        now = tick;
        let mut act = |action, count| {
            (performance.actions).extend(iter::repeat_n((time_s, action), count));
        };
        match event {
            Event::Tempo { beat_us } => tempo_us = beat_us,
            Event::NoteOn {
                channel: DRUM_CHANNEL,
                ..
            } => performance.drum_notes += 1,
            Event::NoteOn { channel, key } => {
                held.start(channel, key);
                act(Action::Press(key), 1);
            }
            Event::NoteOff { channel, key } => act(Action::Release(key), held.end(channel, key, 1)),
            Event::AllNotesOff { channel } => (0..128)
                .for_each(|key| act(Action::Release(key), held.end(channel, key, usize::MAX))),
            Event::Sustain {
                channel: DRUM_CHANNEL,
                ..
            } => {}
            Event::Sustain { is_down, .. } => act(Action::Sustain(is_down), 1),
        }
    }
    Ok(performance)
}

/// How many notes sound on each key, by channel. They may overlap, in two tracks say.
struct HeldNotes([[usize; 16]; 128]);

impl HeldNotes {
    fn start(&mut self, channel: u8, key: u8) {
        self.0[usize::from(key)][usize::from(channel)] += 1;
    }

    /// Ends up to `count` notes, and returns how many there were.
    fn end(&mut self, channel: u8, key: u8, count: usize) -> usize {
        let held = &mut self.0[usize::from(key)][usize::from(channel)];
        let ended = count.min(*held);
        *held -= ended;
        ended
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A file with 100 ticks a beat.
    fn file(format: u8, tracks: &[&[u8]]) -> Vec<u8> {
        let mut bytes = b"MThd\0\0\0\x06".to_vec();
        bytes.extend([0, format, 0, tracks.len() as u8, 0, 100]);
        for track in tracks {
            bytes.extend(b"MTrk");
            bytes.extend((track.len() as u32 + 4).to_be_bytes());
            bytes.extend(*track);
            bytes.extend([0, 0xff, 0x2f, 0]);
        }
        bytes
    }

    /// Times in milliseconds.
    fn keys(bytes: &[u8]) -> Vec<(u32, u8, bool)> {
        let in_ms = |change: KeyChange| {
            let time_ms = (1000.0 * change.time_s).round() as u32;
            (time_ms, change.key, change.pressed)
        };
        parse(bytes)
            .unwrap()
            .key_changes()
            .into_iter()
            .map(in_ms)
            .collect()
    }

    /// After one beat, a beat lasts a second.
    const SLOWING: &[u8] = &[100, 0xff, 0x51, 3, 0x0f, 0x42, 0x40];
    /// The second message has a running status, and a velocity of 0.
    const TWO_NOTES: &[u8] = &[
        50, 0x90, 60, 90, 100, 60, 0, 0, 0x93, 62, 1, 25, 0x83, 62, 0,
    ];

    #[test]
    fn a_tempo_in_one_track_times_the_keys_of_another() {
        assert_eq!(
            keys(&file(1, &[SLOWING, TWO_NOTES])),
            [
                (250, 60, true),
                (1000, 60, false),
                (1000, 62, true),
                (1250, 62, false)
            ]
        );
    }

    #[test]
    fn a_file_in_time_code_has_no_tempo() {
        let mut bytes = file(1, &[SLOWING, TWO_NOTES]);
        (bytes[12], bytes[13]) = (-25i8 as u8, 40);
        assert_eq!(keys(&bytes)[..2], [(50, 60, true), (150, 60, false)]);
    }

    #[test]
    fn drums_and_padding_are_passed_over_and_overlapping_notes_hold_their_key() {
        let track = [
            0, 0x99, 36, 90, 0, 0x90, 60, 90, 100, 60, 90, 0, 60, 0, 100, 60, 0,
        ];
        let bytes = [file(0, &[&track]), vec![0x1a; 5]].concat();
        assert_eq!(parse(&bytes).unwrap().drum_notes, 1);
        assert_eq!(
            keys(&bytes),
            [(0, 60, true), (500, 60, true), (1000, 60, false)]
        );
    }

    #[test]
    fn each_press_has_its_release_and_the_pedal_keeps_its_place_among_them() {
        use Action::{Press, Release, Sustain};
        let messages = [
            [0x90, 60, 90],
            [0x90, 60, 90],
            [0xb0, 64, 64],
            [0xb9, 64, 0],
            [0xb0, 123, 0],
            [0xb0, 64, 63],
            [0xb0, 121, 0],
        ];
        let track = messages.map(|[status, first, second]| [0, status, first, second]);
        let actions = parse(&file(0, &[track.as_flattened()])).unwrap().actions;
        let expected = [
            Press(60),
            Press(60),
            Sustain(true),
            Release(60),
            Release(60),
            Sustain(false),
            Sustain(false),
        ];
        assert_eq!(actions, expected.map(|action| (0.0, action)));
    }

    #[test]
    fn each_way_to_write_a_note_gives_the_same_keys() {
        let track = |rest: &[u8]| file(0, &[&[&[0, 0x90, 60, 90], rest].concat()]);
        let plain = track(&[100, 0x80, 60, 0]);
        let riff = b"RIFF\0\0\0\0RMIDDISP\x01\0\0\0x\0data\0\0\0\0";
        for (form, bytes) in [
            (
                "after a lyric",
                track(&[0, 0xff, 5, 2, b'l', b'a', 100, 60, 0]),
            ),
            ("after sysex", track(&[0, 0xf0, 2, 0x7e, 0xf7, 100, 60, 0])),
            (
                "after a clock and a song position",
                track(&[50, 0xf8, 0, 0xf2, 1, 2, 50, 60, 0]),
            ),
            ("all notes off", track(&[100, 0xb0, 123, 0])),
            ("all sound off", track(&[100, 0xb0, 120, 0])),
            ("a change of mode", track(&[100, 0xb0, 127, 0])),
            (
                "other channels' ends",
                track(&[9, 0xb1, 123, 0, 0, 0x82, 60, 0, 91, 0x80, 60, 0]),
            ),
            (
                "bytes after the end",
                track(&[100, 60, 0, 0, 0xff, 0x2f, 0, 0xff, 0xff]),
            ),
            ("in RIFF", [&riff[..], &plain].concat()),
            (
                "an unknown chunk",
                [&plain[..14], b"XFIH\0\0\0\x01x", &plain[14..]].concat(),
            ),
            ("without its last byte", plain[..plain.len() - 1].to_vec()),
        ] {
            assert_eq!(keys(&bytes), [(0, 60, true), (500, 60, false)], "{form}");
        }
    }

    #[test]
    fn each_kind_of_damage_is_named() {
        let whole = file(1, &[SLOWING, TWO_NOTES]);
        let with = |index: usize, byte: u8| {
            let mut bytes = whole.clone();
            bytes[index] = byte;
            bytes
        };
        for (bytes, cause) in [
            (Vec::new(), "not a MIDI file"),
            (whole[..10].to_vec(), "header"),
            (whole[..whole.len() - 3].to_vec(), "track 2 of 2"),
            (with(11, 3), "track 3 of 3"),
            (with(9, 2), "type 2"),
            (with(12, 0x80), "frame rate"),
            (with(13, 0), "no length"),
            (file(0, &[&[0, 60, 90]]), "track 1 has a bad event"),
        ] {
            let message = parse(&bytes).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn a_garbled_file_gives_an_error_or_keys_in_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let mut bytes = file(1, &[SLOWING, TWO_NOTES]);
            for _ in 0..rng.usize(1..4) {
                let index = rng.usize(..bytes.len());
                bytes[index] = rng.u8(..);
            }
            if let Ok(Performance { actions, .. }) = parse(&bytes) {
                assert!(actions.is_sorted_by_key(|(time_s, _)| time_s));
                assert!(actions.iter().all(|(time_s, _)| time_s.is_finite()));
            }
        }
    }
}
