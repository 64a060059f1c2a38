//! A list of notes as CSV or as a MIDI file, the same from the command line and from the editor.

use std::io::{self, BufWriter, Write};

use fanwarp_dsp::{Midi, Note, Setting};

use crate::midi;

pub(crate) const HEADER: &str =
    "start_s,end_s,note,midi,cents,f0_hz,level_db,vibrato_hz,vibrato_cents";

/// Writes a header, then one row per note. `out` need not be buffered.
pub fn write_csv(out: impl Write, notes: &[Note], tuning_hz: f32) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "{HEADER}")?;
    for note in notes {
        write_cells(&mut out, note, tuning_hz)?;
        writeln!(out)?;
    }
    out.flush()
}

/// A note's row, without the line's end.
pub(crate) fn write_cells(out: &mut impl Write, note: &Note, tuning_hz: f32) -> io::Result<()> {
    let Note {
        start_s,
        end_s,
        centre_hz,
        level_db,
        vibrato_hz,
        vibrato_cents,
        ..
    } = note;
    write!(out, "{start_s:.3},{end_s:.3},")?;
    if *centre_hz > 0.0 {
        let (key, cents) = note.key(tuning_hz);
        // Adding zero turns -0.0 into 0.0.
        let (name, cents) = (name_of(key), (10.0 * cents).round() / 10.0 + 0.0);
        write!(out, "{name},{key},{cents:.1},{centre_hz:.2},")?;
    } else {
        // An edit that spans several notes has no pitch.
        write!(out, ",,,,")?;
    }
    write!(out, "{level_db:.1},")?;
    if *vibrato_hz > 0.0 {
        write!(out, "{vibrato_hz:.2},{vibrato_cents:.1}")
    } else {
        write!(out, "0,0")
    }
}

/// Writes each note on its nearest key. The notes are in order, and do not overlap.
pub fn write_midi(out: impl Write, notes: &[Note], tuning_hz: f32, bpm: f64) -> io::Result<()> {
    let events = notes.iter().flat_map(|note| {
        let (key, velocity) = (note.key(tuning_hz).0, note.velocity());
        [
            (note.start_s, Midi::NoteOn { key, velocity }),
            (note.end_s, Midi::NoteOff { key }),
        ]
    });
    midi::write(out, events, bpm)
}

/// The notes that one voice's timed messages play, each on its key's own pitch and at its velocity's
/// level. Bends are left out.
pub fn notes_of_midi(events: impl IntoIterator<Item = (f64, Midi)>, tuning_hz: f32) -> Vec<Note> {
    let (mut notes, mut sounding) = (Vec::new(), None);
    for (time_s, midi) in events {
        match midi {
            Midi::NoteOn { key, velocity } => {
                sounding = Some((time_s, Note::of_key(key, velocity, tuning_hz)));
            }
            Midi::NoteOff { .. } => notes.extend(sounding.take().map(|(start_s, mut note)| {
                (note.start_s, note.end_s) = (start_s, time_s);
                note
            })),
            Midi::Bend { .. } => {}
        }
    }
    notes
}

/// Such as `F#4`.
pub(crate) fn name_of(key: u8) -> String {
    let letter = Setting::Key.encode(f32::from(key % 12)).to_uppercase();
    format!("{letter}{}", i32::from(key / 12) - 1)
}
