//! An added voice: a mono [`Voice`] with a delay of its own.

use super::crossfade::{add_scaled, scale};
use super::filter::HarmonicFilter;
use super::material::Material;
use super::voice::Voice;
use crate::history::History;
use crate::plan::Harmony;
use crate::shape::CONSONANT_SHARE;
use crate::simd::{padded, vectorized};
use crate::timing::{MAX_VOICE_DELAY_TICKS, Timing, longest_hop_samples, samples_in};

pub(super) struct AddedVoice {
    sample_rate_hz: f32,
    max_delay: usize,
    voice: Voice,
    line: History,
    /// The last frame's delay in samples, and its gain into the line. `None` while the voice is off.
    last: Option<(usize, f32)>,
    hop: Vec<f32>,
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
            last: None,
            hop: vec![0.0; hop],
        }
    }

    pub(super) fn stop(&mut self) {
        self.last = None;
    }

    /// Renders one hop from a mono `material`, and returns it in whole vectors.
    pub(super) fn render(
        &mut self,
        material: Material<'_>,
        plan: Harmony,
        timing: Timing,
        filter: &mut HarmonicFilter,
    ) -> &[f32] {
        let (len, gain) = (material.hop.before, material.gains.harmony);
        let delay = ((plan.delay_s * self.sample_rate_hz) as usize).min(self.max_delay);
        let (last_delay, last_gain) = self.last.replace((delay, gain)).unwrap_or_else(|| {
            self.voice.join_at(material.hop.centre - len as i64, timing);
            self.line.restart_at(0);
            (delay, gain)
        });
        // Unshifted sound would add up over the voices, so they get only a little of it. Without a
        // pitch `gain` sees to that, and with one it is the breath that is lowered.
        let unspliced_gain =
            plan.unspliced_share * CONSONANT_SHARE / gain.max(last_gain).max(CONSONANT_SHARE);
        self.voice
            .render(material, plan.voice, unspliced_gain, filter);
        let hop = &mut self.hop[..padded(len)];
        hop.copy_from_slice(&self.voice.hop(0)[..hop.len()]);
        vectorized!(scale(hop, len, [last_gain, gain]));
        self.line.append(len).copy_from_slice(&hop[..len]);

        let tap =
            |delay: usize| &self.line.since(self.line.end() - (len + delay) as i64)[..padded(len)];
        hop.copy_from_slice(tap(delay));
        if delay != last_delay {
            vectorized!(scale(hop, len, [0.0, 1.0]));
            add_scaled(hop, tap(last_delay), len, [1.0, 0.0]);
        }
        hop
    }
}
