//! A second melody that lies behind the song, and how far a sung note is from it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use fanwarp_dsp::Note;

use super::{Sung, Timed, cents_above, over};

/// Two notes belong together if they share this much of the shorter one. Less would pair a note
/// with its neighbour's target, and more would leave a singer who is a little late with none.
const MIN_SHARE: f64 = 1.0 / 3.0;
/// In lining up, two notes count for less the further apart they are, and this far for nothing.
const MATCH_CENTS: f32 = 150.0;
/// A few minutes of singing are enough to line up by, and more would hold up the window.
const MAX_MATCHED_NOTES: usize = 400;

/// What the singer aims for: the notes of a recording or a MIDI file.
#[derive(Clone)]
pub struct Target {
    /// Its file's name.
    pub name: String,
    /// In its own time and at its own pitch.
    pub sung: Arc<Sung>,
    /// Where its own time starts on the song's timeline.
    pub start_s: f64,
    /// Its length.
    pub length_s: f64,
    /// How far the user has moved it up.
    pub octaves: i32,
    /// What its frequencies are multiplied by, the octaves included.
    pub pitch_ratio: f32,
    /// Whether it is only drawn.
    pub is_muted: bool,
    /// How far the search for its notes has come, from 0 to 1, while it runs.
    pub analysed: Option<f32>,
}

impl Target {
    /// How far it can be moved either way: from a bass to a soprano.
    pub const MAX_OCTAVES: i32 = 2;

    /// The notes that overlap `span_s` of the song, at the song's times and the moved pitch.
    pub(crate) fn notes(&self, span_s: Range<f64>) -> impl Iterator<Item = Note> {
        let own_s = span_s.start - self.start_s..span_s.end - self.start_s;
        over(&self.sung.notes, own_s).iter().map(|&own| {
            let mut note = own;
            (note.start_s, note.end_s) = (own.start_s + self.start_s, own.end_s + self.start_s);
            note.centre_hz *= self.pitch_ratio;
            note
        })
    }

    /// How far a note at `hz` lies above the target's. Of several that it spans, the nearest in
    /// pitch counts. `None` where the target rests.
    pub(crate) fn cents_above(&self, span_s: Range<f64>, hz: f32) -> Option<f32> {
        let belongs = |note: &Note| {
            let shared_s = note.end_s.min(span_s.end) - note.start_s.max(span_s.start);
            shared_s >= MIN_SHARE * note.length_s().min(span_s.end - span_s.start)
        };
        let notes = self.notes(span_s.clone()).filter(belongs);
        (notes.map(|note| cents_above(hz, note.centre_hz)))
            .min_by(|a, b| a.abs().total_cmp(&b.abs()))
    }

    /// The start at which it overlaps most with notes of `sung` at its pitches: the peak of their
    /// cross-correlation. `None` if no two notes are near in pitch.
    pub(crate) fn fitting_start_s(&self, sung: &[Note]) -> Option<f64> {
        // As a function of the start, the overlap of two notes is a trapezoid. These are its corners,
        // each with the change of slope there.
        let mut corners = Vec::new();
        for note in sung.iter().take(MAX_MATCHED_NOTES) {
            for own in self.sung.notes() {
                let cents = cents_above(note.centre_hz, self.pitch_ratio * own.centre_hz);
                let weight = f64::from(1.0 - cents.abs() / MATCH_CENTS);
                if weight > 0.0 {
                    corners.extend([
                        (note.start_s - own.end_s, weight),
                        (note.start_s - own.start_s, -weight),
                        (note.end_s - own.end_s, -weight),
                        (note.end_s - own.start_s, weight),
                    ]);
                }
            }
        }
        corners.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut last_s, mut slope, mut overlap_s) = (corners.first()?.0, 0.0, 0.0);
        let overlaps = corners.into_iter().map(|(start_s, change)| {
            overlap_s += slope * (start_s - last_s);
            (last_s, slope) = (start_s, slope + change);
            (start_s, overlap_s)
        });
        Some(overlaps.max_by(|a, b| a.1.total_cmp(&b.1))?.0)
    }
}

/// The notes are compared by identity, since there may be thousands.
impl PartialEq for Target {
    fn eq(&self, other: &Self) -> bool {
        let numbers = |it: &Self| {
            (
                it.start_s,
                it.octaves,
                it.pitch_ratio,
                it.is_muted,
                it.analysed,
            )
        };
        Arc::ptr_eq(&self.sung, &other.sung) && numbers(self) == numbers(other)
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} from {} s", self.name, self.start_s)
    }
}
