//! The keys that a file presses and releases, in seconds.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use fanwarp_file_io::{FileError, invalid};
use midly::{Format, MetaMessage, MidiMessage, Timing, TrackEventKind, TrackIter};

use super::USUAL_BEAT_US;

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

#[derive(Clone, Copy)]
enum Event {
    /// The microseconds in a beat.
    Tempo(u32),
    Key {
        key: u8,
        pressed: bool,
    },
}

/// Reads a file of type 0 or 1: all its tracks, and all channels but the drums'.
pub fn read_keys(path: &Path) -> Result<Vec<KeyChange>, FileError> {
    let keys = read_bytes(path).and_then(|bytes| parse(&bytes));
    keys.map_err(|error| FileError::new(path, error))
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    if path.is_dir() {
        return Err(invalid("is a folder"));
    }
    let (mut bytes, most) = (Vec::new(), MAX_MB * 1_000_000);
    if File::open(path)?.take(most + 1).read_to_end(&mut bytes)? as u64 > most {
        return Err(invalid(format!(
            "is over {MAX_MB} MB, too large for a MIDI file"
        )));
    }
    Ok(bytes)
}

fn parse(bytes: &[u8]) -> io::Result<Vec<KeyChange>> {
    if !bytes.starts_with(b"MThd") {
        return Err(invalid("is not a MIDI file"));
    }
    // midly overflows on a frame rate of -128.
    if bytes.get(12) == Some(&0x80) {
        return Err(damaged("its frame rate is unknown"));
    }
    let (header, tracks) = midly::parse(bytes).map_err(|_| damaged("its header is unreadable"))?;
    if header.format == Format::Sequential {
        return Err(invalid(
            "is a MIDI file of type 2, which holds separate songs; save it as type 0 or 1",
        ));
    }
    let tick_s = |beat_us: u32| match header.timing {
        Timing::Metrical(ticks) => 1e-6 * f64::from(beat_us) / f64::from(ticks.as_int()),
        Timing::Timecode(fps, ticks) => 1.0 / (f64::from(fps.as_f32()) * f64::from(ticks)),
    };
    if !tick_s(USUAL_BEAT_US).is_finite() {
        return Err(damaged("its ticks have no length"));
    }

    let (mut now, mut time_s, mut beat_us) = (0, 0.0, USUAL_BEAT_US);
    let (mut changes, mut notes_on_key) = (Vec::new(), [0u32; 128]);
    for (tick, event) in merged(tracks)? {
        time_s += (tick - now) as f64 * tick_s(beat_us);
        now = tick;
        match event {
            Event::Tempo(new_beat_us) => beat_us = new_beat_us,
            Event::Key { key, pressed } => {
                // Notes on one key may overlap, in two tracks say. The last one to end lifts it.
                let count = &mut notes_on_key[usize::from(key)];
                *count = count.saturating_add_signed(if pressed { 1 } else { -1 });
                if pressed || *count == 0 {
                    changes.push(KeyChange {
                        time_s,
                        key,
                        pressed,
                    });
                }
            }
        }
    }
    Ok(changes)
}

/// The events of the tracks that the header promises, by tick. Padding after them is left unread.
fn merged(mut tracks: TrackIter<'_>) -> io::Result<Vec<(u64, Event)>> {
    let (promised, mut events) = (tracks.size_hint().0, Vec::new());
    for number in 1..=promised {
        let Some(Ok(track)) = tracks.next() else {
            return Err(damaged(&format!(
                "track {number} of {promised} is cut short or missing"
            )));
        };
        let mut tick = 0;
        for event in track {
            let event = event.map_err(|_| damaged(&format!("track {number} has a bad event")))?;
            tick += u64::from(event.delta.as_int());
            events.extend(event_of(event.kind).map(|event| (tick, event)));
        }
    }
    events.sort_by_key(|&(tick, _)| tick);
    Ok(events)
}

fn event_of(kind: TrackEventKind<'_>) -> Option<Event> {
    let (key, pressed) = match kind {
        TrackEventKind::Meta(MetaMessage::Tempo(beat_us)) => {
            return Some(Event::Tempo(beat_us.as_int()));
        }
        TrackEventKind::Midi { channel, message } if channel != DRUM_CHANNEL => match message {
            MidiMessage::NoteOn { key, vel } => (key.as_int(), vel > 0),
            MidiMessage::NoteOff { key, .. } => (key.as_int(), false),
            _ => return None,
        },
        _ => return None,
    };
    Some(Event::Key { key, pressed })
}

fn damaged(cause: &str) -> io::Error {
    invalid(format!("is a damaged MIDI file: {cause}"))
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
        parse(bytes).unwrap().into_iter().map(in_ms).collect()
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
        assert_eq!(
            keys(&bytes),
            [(0, 60, true), (500, 60, true), (1000, 60, false)]
        );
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
            if let Ok(changes) = parse(&bytes) {
                assert!(changes.is_sorted_by_key(|change| change.time_s));
                assert!(changes.iter().all(|change| change.time_s.is_finite()));
            }
        }
    }
}
