//! Telling mains hum from a low note.
//!
//! In one frame they are alike. But hum stays within a few cents of 50 or 60 Hz, each of which lies
//! far between two notes, and it neither swells nor dies away.

use super::tracker::Choice;
use crate::curves::cents;

const MAINS_HZ: [f32; 2] = [50.0, 60.0];
/// A rectifier hums an octave higher. Test tones lie there too, so that counts only below this.
const RECTIFIER_DB: f32 = -45.0;
/// A frame of hum is measured within this of its pitch, even in noise. The nearest note is 35 away.
const NEAR_CENTS: f32 = 25.0;
/// Hum is known once it has held its pitch this closely, as a root mean square, for so long.
/// Looser or shorter would catch a bass that is out of tune.
const STEADY_CENTS: f32 = 7.0;
const STEADY_S: f32 = 0.5;
/// How far the level of a frame of hum strays, as its pulses pass through the window.
const LEVEL_SPREAD_DB: f32 = 4.0;

/// How near a pitch lies to that of the mains, from 0 to 1.
pub(super) fn mains_nearness(f0_hz: f32) -> f32 {
    let near = |hz: f32| (1.0 - cents(f0_hz, hz).abs() / NEAR_CENTS).max(0.0);
    MAINS_HZ.into_iter().map(near).sum()
}

/// Frames of one level near one mains pitch.
#[derive(Clone, Copy)]
struct Run {
    hz: f32,
    seconds: f32,
    /// Means over those seconds.
    level_db: f32,
    square_cents: f32,
}

#[derive(Default)]
pub(super) struct HumDetector {
    run: Option<Run>,
    /// The last run that was hum, by which it is known at once in the next pause.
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
        let goes_on =
            |run: &Run| run.hz == hz && (choice.level_db - run.level_db).abs() < LEVEL_SPREAD_DB;
        let mut run = self.run.filter(goes_on).unwrap_or(Run {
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
        self.known.as_ref().is_some_and(goes_on)
    }
}
