//! Tells mains hum from a low note.
//!
//! They look alike in a single frame. But hum stays within a few cents of 50 or 60 Hz, both far
//! from any note, and its level is constant.

use super::mains::{MAINS_HZ, NEAR_CENTS};
use super::tracker::Choice;
use crate::curves::cents;

/// A rectifier hums at twice the mains frequency. Test tones lie there too, so it counts as hum
/// only below this level.
const RECTIFIER_DB: f32 = -45.0;
/// Hum is detected once its RMS deviation from the mains frequency has been under this for so long.
/// Looser or shorter would catch an out-of-tune bass.
const STEADY_CENTS: f32 = 7.0;
const STEADY_S: f32 = 0.5;
/// How much the level of hum varies between frames, as its pulses pass through the window.
const LEVEL_SPREAD_DB: f32 = 4.0;

/// Consecutive frames of constant level near one mains frequency.
#[derive(Clone, Copy)]
struct Run {
    hz: f32,
    seconds: f32,
    /// Running means over `seconds`.
    level_db: f32,
    square_cents: f32,
}

#[derive(Default)]
pub(super) struct HumDetector {
    run: Option<Run>,
    /// The last run detected as hum, so that it is recognised at once in the next pause.
    known: Option<Run>,
}

impl HumDetector {
    /// Takes the next frame's choice, and says whether that is hum.
    pub(super) fn is_hum(&mut self, choice: Choice, hop_s: f32) -> bool {
        let rectified = MAINS_HZ.map(|hz| 2.0 * hz).into_iter();
        let mut pitches_hz =
            (MAINS_HZ.into_iter()).chain(rectified.filter(|_| choice.level_db < RECTIFIER_DB));
        let Some(hz) = pitches_hz.find(|&hz| cents(choice.f0_hz, hz).abs() < NEAR_CENTS) else {
            self.run.take_if(|_| choice.confidence > 0.5);
            return false;
        };
        let continues =
            |run: &Run| run.hz == hz && (choice.level_db - run.level_db).abs() < LEVEL_SPREAD_DB;
        let mut run = self.run.filter(continues).unwrap_or(Run {
            hz,
            seconds: 0.0,
            level_db: 0.0,
            square_cents: 0.0,
        });
        run.seconds = (run.seconds + hop_s).min(STEADY_S);
        let weight = hop_s / run.seconds;
        run.level_db += weight * (choice.level_db - run.level_db);
        run.square_cents += weight * (cents(choice.f0_hz, hz).powi(2) - run.square_cents);
        self.run = Some(run);
        if run.seconds == STEADY_S && run.square_cents < STEADY_CENTS.powi(2) {
            self.known = Some(run);
        }
        self.known.as_ref().is_some_and(continues)
    }
}
