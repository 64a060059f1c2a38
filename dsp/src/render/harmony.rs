//! An added voice: a mono [`Voice`] with a delay of its own.

use super::Filters;
use super::crossfade::{add_scaled, scale};
use super::material::Material;
use super::mixer::Mixer;
use super::voice::Voice;
use crate::history::History;
use crate::plan::Harmony;
use crate::shape::CONSONANT_SHARE;
use crate::simd::{padded, vectorized};
use crate::timing::{MAX_VOICE_DELAY_TICKS, Timing, longest_hop_samples, samples_in};

/// How one frame feeds and reads the delay line.
#[derive(Clone, Copy)]
struct Tap {
    gain: f32,
    delay_samples: usize,
}

/// A voice that is on.
#[derive(Clone, Copy)]
struct Singing {
    plan: Harmony,
    last: Tap,
    next: Tap,
}

pub(super) struct AddedVoice {
    sample_rate_hz: f32,
    max_delay: usize,
    voice: Voice,
    line: History,
    singing: Option<Singing>,
    sound: Vec<f32>,
}

impl AddedVoice {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let (hop, max_delay) = (
            longest_hop_samples(sample_rate_hz),
            samples_in(MAX_VOICE_DELAY_TICKS, sample_rate_hz),
        );
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            max_delay,
            voice: Voice::new(sample_rate_hz, 1),
            line: History::new(hop + max_delay),
            singing: None,
            sound: vec![0.0; hop],
        }
    }

    pub(super) fn stop(&mut self) {
        self.singing = None;
    }

    pub(super) fn is_on(&self) -> bool {
        self.singing.is_some()
    }

    /// Takes a frame of a mono `material`. A voice that was off comes in at the sample `start`.
    pub(super) fn take_frame(
        &mut self,
        material: Material<'_>,
        plan: Harmony,
        (start, timing): (i64, Timing),
        filters: &mut Filters,
    ) {
        let next = Tap {
            gain: material.gains.harmony,
            delay_samples: ((plan.delay_s * self.sample_rate_hz) as usize).min(self.max_delay),
        };
        if !self.is_on() {
            self.voice.join_at(start, timing);
            self.line.restart_at(0);
        }
        let last = self.singing.map_or(next, |singing| singing.last);
        self.singing = Some(Singing { plan, last, next });
        self.voice.take_frame(material, plan.voice, filters);
    }

    /// Renders a run from the mono `inputs`, and adds it to `mixer` as the voice `index`.
    pub(super) fn render(
        &mut self,
        inputs: &[History],
        newest: i64,
        mixer: &mut Mixer,
        index: usize,
    ) {
        let Some(Singing { plan, last, next }) = &mut self.singing else {
            return;
        };
        // Unshifted sound would add up over the voices, so they get only a little of it. Without a
        // pitch the tap's gain sees to that, and with one it is the breath that is lowered.
        let loudest = next.gain.max(last.gain).max(CONSONANT_SHARE);
        let unspliced_gain = plan.unspliced_share * CONSONANT_SHARE / loudest;
        let run = self.voice.render(inputs, newest, unspliced_gain);
        let [from, to] = run.ends(last, *next);
        let sound = &mut self.sound[..padded(run.len)];
        sound.copy_from_slice(&self.voice.sound(0)[..sound.len()]);
        vectorized!(scale(sound, run, [from.gain, to.gain]));
        self.line.append(run.len).copy_from_slice(&sound[..run.len]);

        let read = |tap: Tap| {
            let start = self.line.end() - (run.len + tap.delay_samples) as i64;
            &self.line.since(start)[..padded(run.len)]
        };
        sound.copy_from_slice(read(to));
        if from.delay_samples != to.delay_samples {
            vectorized!(scale(sound, run, [0.0, 1.0]));
            add_scaled(sound, read(from), run, [1.0, 0.0]);
        }
        mixer.add(index, sound, plan.gain, plan.pan, run);
    }
}
