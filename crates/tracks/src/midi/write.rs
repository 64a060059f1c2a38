//! Timed messages as a file.

use std::io::{self, Write};

use fanwarp_dsp::Midi;
use midly::num::{u24, u28};
use midly::{
    Format, Header, MetaMessage, MidiMessage, PitchBend, Timing, TrackEvent, TrackEventKind,
};

/// The finest step that sequencers commonly use: about half a millisecond at 120 bpm.
const TICKS_PER_BEAT: u16 = 960;

/// Writes a file of type 0 at `bpm` beats a minute. Each event has its time in seconds; one that is
/// earlier than the event before it, or than the start, comes at once.
pub fn write(
    out: impl Write,
    events: impl IntoIterator<Item = (f64, Midi)>,
    bpm: f64,
) -> io::Result<()> {
    let at_once = |meta| TrackEvent {
        delta: 0.into(),
        kind: TrackEventKind::Meta(meta),
    };
    let beat_us = ((60e6 / bpm).round() as u32).min(u24::max_value().as_int());
    let mut track = vec![at_once(MetaMessage::Tempo(beat_us.into()))];
    let ticks_per_s = f64::from(TICKS_PER_BEAT) * bpm / 60.0;
    let mut now = 0;
    for (time_s, midi) in events {
        let wait = ((time_s * ticks_per_s).round() as u64).saturating_sub(now);
        let delta = wait.min(u28::max_value().as_int().into());
        now += delta;
        track.push(TrackEvent {
            delta: (delta as u32).into(),
            kind: TrackEventKind::Midi {
                channel: 0.into(),
                message: message_of(midi),
            },
        });
    }
    track.push(at_once(MetaMessage::EndOfTrack));
    let header = Header::new(Format::SingleTrack, Timing::Metrical(TICKS_PER_BEAT.into()));
    midly::write_std(&header, [&track], out)
}

fn message_of(midi: Midi) -> MidiMessage {
    let [_, key, vel] = midi.bytes().map(Into::into);
    match midi {
        Midi::NoteOn { .. } => MidiMessage::NoteOn { key, vel },
        Midi::NoteOff { .. } => MidiMessage::NoteOff { key, vel },
        Midi::Bend { value } => MidiMessage::PitchBend {
            bend: PitchBend(value.into()),
        },
    }
}
