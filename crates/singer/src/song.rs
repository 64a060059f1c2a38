//! The tune, and how it is sung, as a function of time.

use std::f32::consts::TAU;

use crate::vowel::{AH, EE, EH, OH, OO, Vowel, blend};

/// What the singer is doing at one instant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gesture {
    /// As a MIDI note number.
    note: f32,
    pub(crate) vowel: Vowel,
    /// The levels of the voice, of air through the open mouth, and of air through the teeth.
    pub(crate) voice: f32,
    pub(crate) air: f32,
    pub(crate) hiss: f32,
}

impl Gesture {
    pub(crate) fn pitch_hz(&self) -> f32 {
        440.0 * ((self.note - 69.0) / 12.0).exp2()
    }

    pub(crate) fn sung_pitch_hz(&self) -> Option<f32> {
        (self.voice > 0.25).then(|| self.pitch_hz())
    }
}

/// A gesture that is reached in `glide_s` and then held.
#[derive(Clone, Copy)]
struct Event {
    len_s: f32,
    glide_s: f32,
    vibrato_cents: f32,
    gesture: Gesture,
}

const fn event(len_s: f32, glide_s: f32, note: f32, vowel: Vowel, levels: [f32; 3]) -> Event {
    let [voice, air, hiss] = levels;
    let gesture = Gesture {
        note,
        vowel,
        voice,
        air,
        hiss,
    };
    Event {
        len_s,
        glide_s,
        vibrato_cents: 0.0,
        gesture,
    }
}

const fn sung(len_s: f32, glide_s: f32, note: f32, vowel: Vowel, level: f32) -> Event {
    event(len_s, glide_s, note, vowel, [level, level, 0.0])
}

const fn held(note: Event, vibrato_cents: f32) -> Event {
    Event {
        vibrato_cents,
        ..note
    }
}

/// The voice dies away as its pitch moves toward `note`.
const fn release(len_s: f32, note: f32, vowel: Vowel) -> Event {
    event(len_s, len_s, note, vowel, [0.0; 3])
}

/// The next note is scooped into from `note`.
const fn inhale(len_s: f32, note: f32) -> Event {
    event(len_s, 0.7 * len_s, note, AH, [0.0, 1.6, 0.0])
}

const fn hiss(len_s: f32, note: f32, vowel: Vowel) -> Event {
    event(len_s, 0.06, note, vowel, [0.0, 0.3, 1.0])
}

const fn rest(len_s: f32, note: f32) -> Event {
    event(len_s, 0.08, note, AH, [0.0; 3])
}

const A3: f32 = 57.0;
const C4: f32 = 60.0;
const D4: f32 = 62.0;
const E4: f32 = 64.0;
const F4: f32 = 65.0;
const G4: f32 = 67.0;
const A4: f32 = 69.0;

const EVENTS: &[Event] = &[
    // A rise through the chord to a long high note.
    rest(0.10, A3),
    hiss(0.16, A3 - 1.5, OH),
    sung(0.42, 0.09, A3, OH, 0.65),
    held(sung(1.30, 0.18, D4, AH, 0.85), 58.0),
    sung(0.24, 0.10, E4, EH, 0.80),
    sung(0.26, 0.09, F4, EH, 0.85),
    held(sung(1.60, 0.24, A4, AH, 1.00), 76.0),
    release(0.18, A4 - 0.8, AH),
    inhale(0.30, F4),
    // A turn, and down the scale.
    hiss(0.14, G4 - 1.5, EE),
    sung(0.34, 0.08, G4, EE, 0.80),
    sung(0.15, 0.08, A4, EH, 0.85),
    sung(0.15, 0.08, G4, EH, 0.80),
    sung(0.30, 0.10, F4, AH, 0.80),
    sung(0.30, 0.12, D4, AH, 0.70),
    held(sung(1.35, 0.13, E4, EH, 0.85), 64.0),
    release(0.18, E4 - 0.7, EH),
    inhale(0.32, A3 - 2.0),
    // A slide up the octave, and home.
    sung(0.42, 0.12, A3, OO, 0.65),
    held(sung(1.50, 0.48, A4, AH, 0.95), 70.0),
    sung(0.30, 0.20, F4, OH, 0.80),
    sung(0.28, 0.16, C4, OH, 0.70),
    held(sung(1.50, 0.14, D4, AH, 0.80), 62.0),
    release(0.32, D4 - 0.3, OH),
    rest(0.39, D4),
];

/// A classical singer's usual speed.
const VIBRATO_HZ: f32 = 5.6;
/// A note is placed straight, and its vibrato opens in this time.
const VIBRATO_ONSET_S: f32 = 0.4;
/// Loudness follows the vibrato by this share per semitone.
const TREMOLO: f32 = 0.1;
/// No voice holds still. Slow waves of unrelated speed (Hz) and size (cents) stand for that.
const WAVERINGS: [(f32, f32); 4] = [(0.37, 4.0), (0.93, 3.0), (2.1, 1.5), (12.7, 0.7)];

#[derive(Clone, Debug)]
pub(crate) struct Song {
    wavering_phases: [f32; WAVERINGS.len()],
}

impl Song {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        Self {
            wavering_phases: std::array::from_fn(|_| TAU * rng.f32()),
        }
    }

    pub(crate) fn len_s() -> f64 {
        EVENTS.iter().map(|event| f64::from(event.len_s)).sum()
    }

    pub(crate) fn gesture(&self, time_s: f64) -> Gesture {
        let time_s = time_s as f32;
        let (mut index, mut elapsed_s) = (0, time_s);
        while index + 1 < EVENTS.len() && elapsed_s >= EVENTS[index].len_s {
            elapsed_s -= EVENTS[index].len_s;
            index += 1;
        }
        let (before, event) = (&EVENTS[index.saturating_sub(1)], &EVENTS[index]);
        let from = self.hold(before, before.len_s + elapsed_s, time_s);
        let to = self.hold(event, elapsed_s, time_s);
        let share = ease(elapsed_s / event.glide_s);
        Gesture {
            note: blend(from.note, to.note, share),
            vowel: from.vowel.blend(&to.vowel, share),
            voice: blend(from.voice, to.voice, share),
            air: blend(from.air, to.air, share),
            hiss: blend(from.hiss, to.hiss, share),
        }
    }

    /// The gesture of an event that began `elapsed_s` before `time_s`.
    fn hold(&self, event: &Event, elapsed_s: f32, time_s: f32) -> Gesture {
        let waves = WAVERINGS.iter().zip(self.wavering_phases);
        let wavering_cents: f32 = waves
            .map(|((hz, cents), phase)| cents * (TAU * hz * time_s + phase).sin())
            .sum();
        // The same wavering makes the vibrato's speed and width a little uneven.
        let (drift_rad, swell) = (0.04 * wavering_cents, 1.0 + 0.012 * wavering_cents);
        let opening = ease((elapsed_s - event.glide_s) / VIBRATO_ONSET_S);
        let cycle = (TAU * VIBRATO_HZ * elapsed_s + drift_rad).sin();
        let vibrato_cents = event.vibrato_cents * opening * swell * cycle;
        Gesture {
            note: event.gesture.note + (vibrato_cents + wavering_cents) / 100.0,
            voice: event.gesture.voice * (1.0 + TREMOLO * vibrato_cents / 100.0),
            ..event.gesture
        }
    }
}

/// From 0 to 1, with no corner in the slope or in the curvature.
pub(crate) fn ease(progress: f32) -> f32 {
    let x = progress.clamp(0.0, 1.0);
    x * x * x * (10.0 + x * (6.0 * x - 15.0))
}
