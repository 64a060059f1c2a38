//! Puts the voices on the output's channels.

use super::crossfade::{Run, add_scaled};
use super::voice::Voice;
use crate::history::History;
use crate::settings::VOICES;
use crate::simd::padded;
use crate::timing::{Timing, longest_hop_samples, samples_in};

pub(super) struct Mixer {
    sample_rate_hz: u32,
    /// The last frame's gains: the lead's, and each added voice's into the first two channels.
    lead_gain: Option<f32>,
    voice_gains: [[f32; 2]; VOICES],
    /// Each channel of the run that is being mixed.
    sums: Vec<Vec<f32>>,
    outputs: Vec<History>,
}

impl Mixer {
    pub(super) fn new(sample_rate_hz: u32, outputs: usize) -> Self {
        let hop = longest_hop_samples(sample_rate_hz);
        Self {
            sample_rate_hz,
            lead_gain: None,
            voice_gains: Default::default(),
            sums: vec![vec![0.0; hop]; outputs],
            outputs: (0..outputs).map(|_| History::new(2 * hop)).collect(),
        }
    }

    pub(super) fn restart_at(&mut self, start: i64, timing: Timing) {
        let reserve = samples_in(timing.reserve, self.sample_rate_hz);
        for output in &mut self.outputs {
            output.restart_at(start - reserve as i64);
        }
        (self.lead_gain, self.voice_gains) = (None, Default::default());
    }

    /// Starts a run with the lead.
    pub(super) fn start(&mut self, lead: &Voice, gain: f32, run: Run) {
        let gains = run.ends(self.lead_gain.get_or_insert(gain), gain);
        for (channel, sum) in self.sums.iter_mut().enumerate() {
            let sum = &mut sum[..padded(run.len)];
            // -0.0, because x + -0.0 is x bit for bit.
            sum.fill(-0.0);
            add_scaled(sum, lead.sound(channel), run, gains);
        }
    }

    /// Whether an added voice is still to be faded out.
    pub(super) fn hears(&self, voice: usize) -> bool {
        self.voice_gains[voice] != [0.0; 2]
    }

    pub(super) fn remove(&mut self, voice: usize) {
        self.voice_gains[voice] = [0.0; 2];
    }

    /// Adds a run of an added voice. The pan keeps its power, which in the centre is the lead's.
    pub(super) fn add(&mut self, voice: usize, sound: &[f32], gain: f32, pan: f32, run: Run) {
        let gains = match self.sums.len() {
            1 => [gain, 0.0],
            _ => [1.0 - pan, 1.0 + pan].map(|power| gain * power.sqrt()),
        };
        let [last_gains, _] = run.ends(&mut self.voice_gains[voice], gains);
        for ((sum, from), to) in self.sums.iter_mut().zip(last_gains).zip(gains) {
            add_scaled(&mut sum[..padded(run.len)], sound, run, [from, to]);
        }
    }

    /// Appends the run to the outputs.
    pub(super) fn finish(&mut self, len: usize) {
        for (output, sum) in self.outputs.iter_mut().zip(&self.sums) {
            output.append(len).copy_from_slice(&sum[..len]);
        }
    }

    pub(super) fn outputs(&self) -> &[History] {
        &self.outputs
    }
}
