//! Synthetic voices: a [`Singer`] to watch and hear where there is no microphone, and an exact
//! [`Melody`] to test with.

mod breath;
mod melody;
mod song;
mod voice;
mod vowel;

use breath::Breath;
pub use melody::{Melody, harmonic_sum, vibrato};
use song::Song;
use voice::Voice;

/// How often the song is consulted. Pitch and levels move in straight lines in between.
const STEP_S: f64 = 0.001;
/// The seed of [`sing`].
const DEFAULT_SEED: u64 = 1;

/// One round of the song, which starts and ends in silence and so loops without a seam.
pub fn sing(sample_rate_hz: u32) -> Vec<f32> {
    let mut singer = Singer::new(sample_rate_hz, DEFAULT_SEED);
    let mut samples = vec![0.0; singer.loop_samples()];
    singer.fill(&mut samples);
    samples
}

/// Sings three phrases, with vowels, breaths, consonants, glides and vibrato, over and over.
///
/// It never allocates, and every round has the same samples however they are asked for.
#[derive(Clone, Debug)]
pub struct Singer {
    sample_rate_hz: u32,
    seed: u64,
    song: Song,
    voice: Voice,
    breath: Breath,
    step_samples: usize,
    loop_samples: usize,
    position: usize,
}

impl Singer {
    /// The seed chooses the noise and the small waverings of the pitch, not the tune.
    pub fn new(sample_rate_hz: u32, seed: u64) -> Self {
        let rate_hz = f64::from(sample_rate_hz.max(1));
        let step_samples = (STEP_S * rate_hz).ceil() as usize;
        Self {
            sample_rate_hz,
            seed,
            song: Song::new(seed),
            voice: Voice::new(rate_hz as f32, step_samples),
            breath: Breath::new(rate_hz as f32, seed),
            step_samples,
            loop_samples: (Song::len_s() * rate_hz).ceil() as usize,
            position: 0,
        }
    }

    /// The length of one round.
    pub fn loop_samples(&self) -> usize {
        self.loop_samples
    }

    /// The true pitch at `time_s` into the round, or `None` where the voice is not fully sounding.
    pub fn pitch_hz(&self, time_s: f64) -> Option<f32> {
        self.song.gesture(time_s).sung_pitch_hz()
    }

    /// Overwrites `samples` with what comes next.
    pub fn fill(&mut self, samples: &mut [f32]) {
        for sample in samples {
            if self.position == self.loop_samples {
                *self = Self::new(self.sample_rate_hz, self.seed);
            }
            if self.position.is_multiple_of(self.step_samples) {
                let step_end = (self.position + self.step_samples) as f64;
                let gesture = self
                    .song
                    .gesture(step_end / f64::from(self.sample_rate_hz.max(1)));
                self.voice.move_to(&gesture);
                self.breath.move_to(&gesture);
            }
            *sample = self.voice.next_sample() + self.breath.next_sample();
            self.position += 1;
        }
    }
}
