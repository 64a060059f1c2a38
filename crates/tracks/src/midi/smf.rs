//! Parses a Standard MIDI File as leniently as sequencers do, into the events that move keys.

use std::io;

use fanwarp_file_io::invalid;

const END_OF_TRACK: u8 = 0x2F;
const SET_TEMPO: u8 = 0x51;
const SUSTAIN: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
/// The changes of mode that follow it end all notes too.
const ALL_NOTES_OFF: u8 = 123;

#[derive(Clone, Copy)]
pub(super) enum Event {
    Tempo { beat_us: u32 },
    NoteOn { channel: u8, key: u8 },
    NoteOff { channel: u8, key: u8 },
    AllNotesOff { channel: u8 },
    Sustain { channel: u8, is_down: bool },
}

/// The length of a tick.
#[derive(Clone, Copy)]
pub(super) enum Division {
    PerBeat(f64),
    PerSecond(f64),
}

pub(super) struct Sequence {
    pub(super) division: Division,
    /// Those of all tracks, each with its tick, in order.
    pub(super) events: Vec<(u64, Event)>,
}

pub(super) fn parse(bytes: &[u8]) -> io::Result<Sequence> {
    let mut file = Bytes(without_riff(bytes).unwrap_or(bytes));
    if !file.0.starts_with(b"MThd") {
        return Err(invalid("is not a MIDI file"));
    }
    let header = file
        .chunk()
        .and_then(|(_, body)| body.as_chunks().0.first_chunk());
    let &[format, tracks, division] = header.ok_or_else(|| damaged("its header is unreadable"))?;
    let [format, tracks] = [format, tracks].map(u16::from_be_bytes);
    if format > 2 {
        return Err(damaged("its header is unreadable"));
    } else if format == 2 && tracks > 1 {
        return Err(invalid(
            "is a MIDI file of type 2, which holds separate songs; save it as type 0 or 1",
        ));
    }
    let division = division_of(division)?;

    // Chunks of other kinds are skipped, and padding after the last track is left unread.
    let mut bodies = std::iter::from_fn(|| file.chunk()).filter(|(id, _)| id == b"MTrk");
    let mut events = Vec::new();
    for number in 1..=tracks {
        let missing = || {
            damaged(&format!(
                "track {number} of {tracks} is cut short or missing"
            ))
        };
        read_track(Bytes(bodies.next().ok_or_else(missing)?.1), &mut events)
            .ok_or_else(|| damaged(&format!("track {number} has a bad event")))?;
    }
    events.sort_by_key(|&(tick, _)| tick);
    Ok(Sequence { division, events })
}

/// The MIDI file inside an RMID file.
fn without_riff(bytes: &[u8]) -> Option<&[u8]> {
    let mut chunks = Bytes(
        bytes
            .strip_prefix(b"RIFF")?
            .get(4..)?
            .strip_prefix(b"RMID")?,
    );
    loop {
        let (id, len) = (chunks.array()?, u32::from_le_bytes(chunks.array()?));
        if &id == b"data" {
            return Some(chunks.0);
        }
        chunks.take(len.checked_next_multiple_of(2)?)?;
    }
}

fn division_of([high, low]: [u8; 2]) -> io::Result<Division> {
    let ticks_per_frame = f64::from(low);
    let division = match high as i8 {
        0.. => Division::PerBeat(u16::from_be_bytes([high, low]).into()),
        fps @ (-24 | -25 | -30) => Division::PerSecond(-f64::from(fps) * ticks_per_frame),
        -29 => Division::PerSecond(30.0 / 1.001 * ticks_per_frame),
        _ => return Err(damaged("its frame rate is unknown")),
    };
    match division {
        Division::PerBeat(0.0) | Division::PerSecond(0.0) => {
            Err(damaged("its ticks have no length"))
        }
        _ => Ok(division),
    }
}

/// The standard says that meta events and system messages cancel running status, and bars most
/// system messages from files. Sequencers write both all the same.
fn read_track(mut track: Bytes<'_>, events: &mut Vec<(u64, Event)>) -> Option<()> {
    let (mut tick, mut running_status) = (0, None);
    while !track.0.is_empty() {
        tick += u64::from(track.variable_length()?);
        let status = match track.0.first()? {
            0x80.. => track.byte()?,
            _ => running_status?,
        };
        let event = match status {
            0xFF => match track.byte()? {
                END_OF_TRACK => break,
                kind => meta_event(kind, track.sized()?),
            },
            0xF0 | 0xF7 => track.sized().map(|_| None)?,
            _ => {
                if status < 0xF0 {
                    running_status = Some(status);
                }
                let data = track.take(data_len(status))?;
                data.iter()
                    .all(|&byte| byte < 0x80)
                    .then(|| channel_event(status, data))?
            }
        };
        events.extend(event.map(|event| (tick, event)));
    }
    Some(())
}

fn data_len(status: u8) -> u32 {
    match status {
        0xC0..=0xDF | 0xF1 | 0xF3 => 1,
        ..=0xEF | 0xF2 => 2,
        _ => 0,
    }
}

fn meta_event(kind: u8, data: &[u8]) -> Option<Event> {
    let &[high, middle, low] = data.first_chunk().filter(|_| kind == SET_TEMPO)?;
    let beat_us = u32::from_be_bytes([0, high, middle, low]);
    Some(Event::Tempo { beat_us })
}

fn channel_event(status: u8, data: &[u8]) -> Option<Event> {
    let channel = status & 0x0F;
    match (status & 0xF0, data) {
        (0x80, &[key, _]) | (0x90, &[key, 0]) => Some(Event::NoteOff { channel, key }),
        (0x90, &[key, _]) => Some(Event::NoteOn { channel, key }),
        (0xB0, &[ALL_SOUND_OFF | ALL_NOTES_OFF.., _]) => Some(Event::AllNotesOff { channel }),
        (0xB0, &[controller @ (SUSTAIN | RESET_CONTROLLERS), value]) => {
            let is_down = controller == SUSTAIN && value >= 64;
            Some(Event::Sustain { channel, is_down })
        }
        _ => None,
    }
}

fn damaged(cause: &str) -> io::Error {
    invalid(format!("is a damaged MIDI file: {cause}"))
}

/// What is left to read. Each method gives `None` if that is too little.
struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take(&mut self, len: u32) -> Option<&'a [u8]> {
        self.0.split_off(..len as usize)
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N as u32)?.try_into().ok()
    }

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn variable_length(&mut self) -> Option<u32> {
        let mut value = 0;
        for _ in 0..4 {
            let byte = self.byte()?;
            value = value << 7 | u32::from(byte & 0x7F);
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    /// Data that follows its length.
    fn sized(&mut self) -> Option<&'a [u8]> {
        let len = self.variable_length()?;
        self.take(len)
    }

    /// A chunk's id and body. A track that is cut short is whole if it has come to its end mark.
    fn chunk(&mut self) -> Option<([u8; 4], &'a [u8])> {
        let (id, len) = (self.array()?, u32::from_be_bytes(self.array()?));
        let rest = self.0.strip_suffix(&[0]).unwrap_or(self.0);
        let has_ended = rest.ends_with(&[0xFF, END_OF_TRACK]);
        let body = self
            .take(len)
            .or_else(|| has_ended.then(|| std::mem::take(&mut self.0)))?;
        Some((id, body))
    }
}
