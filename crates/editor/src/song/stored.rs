//! The song as a project stores it. Projects depend on this form, so it can only be added to.

use std::fmt::Write;
use std::sync::Arc;

use fanwarp_dsp::{Note, NoteEdit, NoteEdits};
use serde::{Deserialize, Serialize};

use super::curve::{Curve, Point};
use super::{EditList, Song, Sung, Timed, cents_above, shifted_hz};

/// One point in this many is stored: 50 a second, which still shows a vibrato.
const THINNING: i64 = 2;
/// Pitches are stored in cents above MIDI key 0, which leaves 0 for a rest.
const KEY_0_HZ: f32 = 8.175_799;
const MAX_CENTS: i32 = 12_800;

/// Two texts, so that damage to the picture costs no edit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stored {
    /// Each edit as `start_s end_s f0_hz shift_cents vibrato_percent drift_percent formant_st
    /// gain_db;`. A later version may add numbers to a row.
    pub edits: String,
    /// The notes and the pitch curve, as JSON.
    pub picture: String,
}

/// Whole numbers, and differences where those are shorter.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Picture {
    /// The milliseconds since the last note's end and its own length, its pitch in cents, its
    /// level in tenths of a dB, its vibrato's speed in tenths of a hertz and its extent in cents.
    notes: Vec<(i64, u32, u16, i16, u8, u16)>,
    /// Each stretch that was heard: the index of its first point, and each point's cents less the
    /// last one's.
    curve: Vec<(i32, Vec<i16>)>,
}

impl Stored {
    pub(super) fn of(song: &Song) -> Self {
        let picture = Picture {
            notes: store_notes(&song.sung.notes),
            curve: store_curve(&song.sung.curve),
        };
        Self {
            edits: store_edits(&song.edits),
            picture: serde_json::to_string(&picture).unwrap_or_default(),
        }
    }

    /// A picture that cannot be read is empty until the song is played again.
    pub(super) fn sung(&self) -> Sung {
        let picture: Picture = serde_json::from_str(&self.picture).unwrap_or_default();
        Sung {
            notes: Arc::new(load_notes(&picture.notes)),
            curve: load_curve(&picture.curve),
        }
    }
}

pub(super) fn store_edits(edits: &[NoteEdit]) -> String {
    let mut text = String::new();
    for edit in edits {
        let _ = write!(text, "{} {}", edit.start_s, edit.end_s);
        for value in values(&mut edit.clone()) {
            let _ = write!(text, " {value}");
        }
        text.push(';');
    }
    text
}

/// The edits that can be read, and how many cannot.
pub(super) fn load_edits(text: &str) -> (EditList, usize) {
    let rows = (text.split_inclusive(';')).filter(|row| !row.trim().is_empty());
    let edits = EditList::new((rows.clone().filter_map(load_edit)).take(NoteEdits::MAX_LEN));
    let damaged = rows.count() - edits.len();
    (edits, damaged)
}

fn load_edit(row: &str) -> Option<NoteEdit> {
    // A row without its end may have lost digits.
    let mut words = row.strip_suffix(';')?.split_whitespace();
    let mut edit = NoteEdit::new(words.next()?.parse().ok()?, words.next()?.parse().ok()?);
    for value in values(&mut edit) {
        *value = words.next()?.parse().ok()?;
    }
    EditList::new([edit]).for_engine().map(|_| edit)
}

fn values(edit: &mut NoteEdit) -> [&mut f32; 6] {
    [
        &mut edit.f0_hz,
        &mut edit.shift_cents,
        &mut edit.vibrato_percent,
        &mut edit.drift_percent,
        &mut edit.formant_st,
        &mut edit.gain_db,
    ]
}

fn store_notes(notes: &[Note]) -> Vec<(i64, u32, u16, i16, u8, u16)> {
    let mut last_ms = 0;
    let row = |note: &Note| {
        let [start_ms, end_ms] = [note.start_s, note.end_s].map(|s| (1e3 * s).round() as i64);
        (
            start_ms - std::mem::replace(&mut last_ms, end_ms),
            (end_ms - start_ms) as u32,
            cents_of(note.centre_hz) as u16,
            (10.0 * note.level_db).round() as i16,
            (10.0 * note.vibrato_hz).round() as u8,
            note.vibrato_cents.round() as u16,
        )
    };
    notes.iter().map(row).collect()
}

fn load_notes(rows: &[(i64, u32, u16, i16, u8, u16)]) -> Vec<Note> {
    let (mut notes, mut end_ms) = (Vec::<Note>::new(), 0_i64);
    for &(rest_ms, length_ms, cents, level, speed, extent) in rows {
        let start_ms = end_ms.saturating_add(rest_ms);
        end_ms = start_ms.saturating_add(length_ms.into());
        let mut note = Note::default();
        (note.start_s, note.end_s) = (start_ms as f64 / 1e3, end_ms as f64 / 1e3);
        (note.centre_hz, note.level_db) = (hz_of(cents.into()), f32::from(level) / 10.0);
        (note.vibrato_hz, note.vibrato_cents) = (f32::from(speed) / 10.0, extent.into());
        let is_in_order = notes.last().is_none_or(|last| last.end_s <= note.start_s);
        if is_in_order && note.is_possible() && note.centre_hz > 0.0 {
            notes.push(note);
        }
    }
    notes
}

fn store_curve(curve: &Curve) -> Vec<(i32, Vec<i16>)> {
    let mut stretches: Vec<(i32, Vec<i16>)> = Vec::new();
    let mut last = (i64::MIN, 0);
    for (index, point) in curve.points().filter(|(index, _)| index % THINNING == 0) {
        let cents = cents_of(point.sung_hz);
        match stretches.last_mut() {
            Some((_, steps)) if index == last.0 + THINNING => steps.push((cents - last.1) as i16),
            _ => stretches.push((index as i32, vec![cents as i16])),
        }
        last = (index, cents);
    }
    stretches
}

fn load_curve(stretches: &[(i32, Vec<i16>)]) -> Curve {
    let mut curve = Curve::default();
    let mut set = |index, sung_hz| {
        let point = Point {
            sung_hz,
            ..Point::default()
        };
        curve.set(index, point);
    };
    for (first, steps) in stretches {
        let (mut cents, mut last_hz) = (0_i32, None);
        for (index, &step) in ((i64::from(*first)..).step_by(THINNING as usize)).zip(steps) {
            cents = cents.saturating_add(step.into());
            let hz = hz_of(cents);
            set(index, hz);
            if let Some(last_hz) = last_hz.replace(hz) {
                let is_glide = crate::model::is_glide(last_hz, hz);
                set(index - 1, if is_glide { hz.midpoint(last_hz) } else { hz });
            }
        }
    }
    curve
}

fn cents_of(hz: f32) -> i32 {
    (cents_above(hz, KEY_0_HZ).round() as i32).clamp(0, MAX_CENTS)
}

fn hz_of(cents: i32) -> f32 {
    match cents {
        1..=MAX_CENTS => shifted_hz(KEY_0_HZ, cents as f32),
        _ => 0.0,
    }
}
