//! What the note edits do at each frame.

use super::contour::Contour;
use super::ease::{approach, smoothstep};
use crate::curves::{amplitude, one_pole};
use crate::edits::NoteEdit;
use crate::notes::{Note, standard_cents_of};

/// How long an edit takes to come or go: about a quick slur. Longer reaches into the neighbours.
const EDGE_S: f64 = 0.06;
/// An edit applies fully once the voice is within the second distance of its pitch, and not at all
/// outside the first. So in a wide slur it follows the voice in.
const NEAR_CENTS: (f32, f32) = (280.0, 160.0);
/// It outlasts an ornament or an octave error of this length, and then fades over the same time.
const STRAY_S: f32 = 0.12;
/// An edit is misplaced if the voice was near it for less than this share of its pitched time.
const MIN_NEAR_SHARE: f32 = 0.25;
/// The time constant of the drift. Shorter takes out the start of a vibrato too.
const DRIFT_S: f32 = 0.04;
/// Further from the note, the pitch is on its way to another.
const MAX_DRIFT_CENTS: f32 = 100.0;
/// The edits at one instant: the one that spans it, and a neighbour to either side.
const AT_ONCE: usize = 3;

/// The sum of the edits at one frame.
#[derive(Clone, Copy)]
pub(crate) struct NoteChange {
    pub(super) shift_cents: f32,
    /// The factor on the vibrato's depth.
    pub(super) vibrato: f32,
    /// For a moved note: the pitch of the input that the edit puts on a semitone.
    pub(super) pinned_cents: Option<f32>,
    pub(crate) formant_cents: f32,
    pub(crate) gain: f32,
    /// Whether an edit has changed the pitch since the last rest.
    pub(crate) has_moved: bool,
    /// The index of an edit that has just ended without meeting its note.
    pub(crate) misplaced: Option<usize>,
}

impl Default for NoteChange {
    fn default() -> Self {
        Self {
            shift_cents: 0.0,
            vibrato: 1.0,
            pinned_cents: None,
            formant_cents: 0.0,
            gain: 1.0,
            has_moved: false,
            misplaced: None,
        }
    }
}

/// A frame, as the edits see it.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub(super) song_s: f64,
    pub(super) hop_s: f32,
    /// The tracker's pitch, tentative or not.
    pub(super) pitch_hz: Option<f32>,
    pub(super) contour: Option<Contour>,
    pub(super) note: Option<Note>,
    /// Where MIDI note 0 lies at the tuning.
    pub(super) zero_cents: f32,
}

/// How the voice has met one edit so far.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The edit's start, by which it is known in a new list, and the frame that it was last seen at.
    start_s: f64,
    song_s: f64,
    /// From 0 to 1: how far the voice is the edit's note. `None` until there is a pitch.
    fit: Option<f32>,
    stray_s: f32,
    drift_cents: f32,
    /// The time inside its span: in all, with a pitch, and near its pitch.
    seen_s: f32,
    pitched_s: f32,
    near_s: f32,
}

#[derive(Default)]
pub(super) struct EditFollower {
    progress: [Progress; AT_ONCE],
    has_moved: bool,
}

impl EditFollower {
    pub(super) fn advance(&mut self, edits: &[NoteEdit], moment: Moment) -> NoteChange {
        let (song_s, earlier) = (moment.song_s, std::mem::take(&mut self.progress));
        let next = edits.partition_point(|edit| edit.start_s <= song_s);
        let mut change = NoteChange::default();
        let around = next.saturating_sub(AT_ONCE - 1)..edits.len().min(next + 1);
        for (index, progress) in around.zip(&mut self.progress) {
            let (edit, weight) = (&edits[index], weight(edits, index, song_s));
            if weight == 0.0 {
                continue;
            }
            let goes_on = |old: &Progress| {
                old.start_s == edit.start_s && (0.0..EDGE_S).contains(&(song_s - old.song_s))
            };
            *progress = earlier.into_iter().find(goes_on).unwrap_or_default();
            progress.follow(edit, moment);
            change.add(edit, weight, progress, moment);
            if !edit.is_neutral() && progress.ends_misplaced(edit, moment) {
                change.misplaced = Some(index);
            }
        }
        let moves = change.shift_cents != 0.0 || change.vibrato != 1.0;
        self.has_moved = moment.pitch_hz.is_some() && (self.has_moved || moves);
        NoteChange {
            has_moved: self.has_moved,
            ..change
        }
    }
}

/// From 0 to 1. Touching edits crossfade around their border. Beside a gap, the fade lies in the gap.
fn weight(edits: &[NoteEdit], index: usize, song_s: f64) -> f32 {
    let edit = &edits[index];
    let gap_before_s = index
        .checked_sub(1)
        .map(|last| edit.start_s - edits[last].end_s);
    let gap_after_s = edits.get(index + 1).map(|next| next.start_s - edit.end_s);
    let edge = |inside_s: f64, gap_s: Option<f64>| {
        let outside_s = (EDGE_S + gap_s.unwrap_or(EDGE_S).min(EDGE_S)) / 2.0;
        smoothstep(((inside_s + outside_s) / EDGE_S) as f32, (0.0, 1.0))
    };
    edge(song_s - edit.start_s, gap_before_s) * edge(edit.end_s - song_s, gap_after_s)
}

/// The note's pitch: the edit's, or else the note finder's so far.
fn sung_cents(edit: &NoteEdit, moment: Moment) -> Option<f32> {
    let given_hz = Some(edit.f0_hz).filter(|&hz| hz > 0.0);
    given_hz
        .or(moment.note.map(|note| note.centre_hz))
        .map(standard_cents_of)
}

impl Progress {
    fn follow(&mut self, edit: &NoteEdit, moment: Moment) {
        let hop_s = moment.hop_s;
        (self.start_s, self.song_s) = (edit.start_s, moment.song_s);
        let inside_s = f32::from((edit.start_s..edit.end_s).contains(&moment.song_s)) * hop_s;
        self.seen_s += inside_s;
        if edit.f0_hz == 0.0 {
            self.fit = Some(1.0);
        }
        let Some((contour, sung_cents)) = moment.contour.zip(sung_cents(edit, moment)) else {
            return;
        };
        // The contour takes a leap of an octave for an error at first, so either pitch will do.
        let near = |cents: f32| smoothstep((cents - sung_cents).abs(), NEAR_CENTS);
        let tracked = moment
            .pitch_hz
            .map_or(0.0, |hz| near(standard_cents_of(hz)));
        let nearness = near(contour.pitch_cents).max(tracked);
        self.stray_s = f32::from(nearness == 0.0) * (self.stray_s + hop_s);
        let fall = f32::from(self.stray_s > STRAY_S) * hop_s / STRAY_S;
        self.fit = Some((self.fit.unwrap_or(0.0) - fall).max(nearness));
        self.pitched_s += inside_s;
        self.near_s += inside_s * nearness;

        let drift_cents =
            (contour.centre.cents - sung_cents).clamp(-MAX_DRIFT_CENTS, MAX_DRIFT_CENTS);
        let share =
            near(contour.pitch_cents) * contour.centre.steadiness * one_pole(hop_s, DRIFT_S);
        self.drift_cents = approach(self.drift_cents, drift_cents, share);
    }

    /// Whether this is the edit's last frame, and most of it was heard without its note.
    fn ends_misplaced(&self, edit: &NoteEdit, moment: Moment) -> bool {
        let is_last =
            (moment.song_s..moment.song_s + f64::from(moment.hop_s)).contains(&edit.end_s);
        is_last
            && edit.f0_hz > 0.0
            && f64::from(self.seen_s) > (edit.end_s - edit.start_s) / 2.0
            && self.near_s <= MIN_NEAR_SHARE * self.pitched_s
    }
}

impl NoteChange {
    fn add(&mut self, edit: &NoteEdit, weight: f32, progress: &Progress, moment: Moment) {
        // A note's attack comes before its pitch is known, and must have its gain already.
        let is_attack = moment.song_s < edit.start_s + EDGE_S;
        let weight = weight * progress.fit.unwrap_or(is_attack.into());
        let drift_cents = (edit.drift_percent / 100.0 - 1.0) * progress.drift_cents;
        self.shift_cents += weight * (edit.shift_cents + drift_cents);
        self.vibrato += weight * (edit.vibrato_percent / 100.0 - 1.0);
        self.formant_cents += weight * 100.0 * edit.formant_st;
        self.gain += weight * (amplitude(edit.gain_db) - 1.0);
        if weight > 0.5 && edit.shift_cents != 0.0 {
            self.pinned_cents = sung_cents(edit, moment).map(|sung_cents| {
                let semitones =
                    ((sung_cents + edit.shift_cents - moment.zero_cents) / 100.0).round();
                moment.zero_cents + 100.0 * semitones - edit.shift_cents - drift_cents
            });
        }
    }
}
