//! One voice: the input through a filter and a splicer of its own.

use super::Filters;
use super::causal::Fir;
use super::crossfade::{Run, add_scaled};
use super::filter::Filtered;
use super::material::Material;
use super::splicer::Splicer;
use crate::history::History;
use crate::plan::VoicePlan;
use crate::simd::padded;
use crate::timing::{BLOCK_TICKS, Timing, longest_hop_samples, samples_in, seconds};

/// How many blocks a causal filter takes to fade to the next. The shortest hop holds this many.
const FADE_BLOCKS: usize = 4;

pub(super) struct Voice {
    sample_rate_hz: u32,
    timing: Timing,
    fir: Fir,
    channels: Vec<Filtered>,
    splicer: Splicer,
    /// The input position of the next sample to render. It lags the filter by the reserve.
    position: i64,
    next_run: Run,
    /// The last frame's gain of what bypasses the splicer.
    unspliced_gain: Option<f32>,
    /// Each channel's newest run, in whole vectors.
    sounds: Vec<Vec<f32>>,
}

impl Voice {
    pub(super) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        Self {
            sample_rate_hz,
            timing: Timing::BALANCED,
            fir: Fir::new(sample_rate_hz),
            channels: (0..channels)
                .map(|_| Filtered::new(sample_rate_hz))
                .collect(),
            splicer: Splicer::new(sample_rate_hz),
            position: 0,
            next_run: Run::default(),
            unspliced_gain: None,
            sounds: vec![vec![0.0; longest_hop_samples(sample_rate_hz)]; channels],
        }
    }

    /// Forgets all sound. The filter goes on from the sample `start`.
    pub(super) fn restart_at(&mut self, start: i64, timing: Timing, gain: f32) {
        for channel in &mut self.channels {
            channel.restart_at(start);
        }
        self.fir.restart(gain);
        self.splicer.restart_at(start, timing);
        (self.timing, self.unspliced_gain) = (timing, None);
        self.position = start - samples_in(timing.reserve, self.sample_rate_hz) as i64;
        self.next_run = self.first_block();
    }

    /// Like [`restart_at`](Self::restart_at), for a voice that comes in while the input sounds.
    pub(super) fn join_at(&mut self, start: i64, timing: Timing) {
        self.restart_at(start, timing, 0.0);
        self.channels.iter_mut().for_each(Filtered::fade_in);
    }

    /// Filters a frame's hop, or designs the causal filter from it. `plan` is `None` without a pitch.
    pub(super) fn take_frame(
        &mut self,
        material: Material<'_>,
        plan: Option<VoicePlan>,
        filters: &mut Filters,
    ) {
        let Material { hop, .. } = material;
        if self.timing.is_causal() {
            let plan = plan.map(|plan| VoicePlan {
                pitch: plan.pitch.extrapolated(seconds(self.timing.lead)),
                ..plan
            });
            filters.causal.design(material, plan, &mut self.fir);
            let lead = samples_in(self.timing.lead, self.sample_rate_hz);
            self.splicer.aim(hop.centre + lead as i64, plan);
            self.next_run = self.first_block();
        } else {
            filters.harmonic.render(material, plan, &mut self.channels);
            self.splicer.aim(hop.centre, plan);
            self.next_run = Run::whole(hop.before);
        }
    }

    fn first_block(&self) -> Run {
        let len = samples_in(BLOCK_TICKS, self.sample_rate_hz);
        Run {
            len,
            done: 0,
            fade_len: FADE_BLOCKS * len,
        }
    }

    /// Renders the frame's hop, or the next block. `inputs` may be read up to the sample `newest`.
    pub(super) fn render(&mut self, inputs: &[History], newest: i64, unspliced_gain: f32) -> Run {
        let (start, run) = (self.position, self.next_run);
        if self.timing.is_causal() {
            self.fir.render(inputs, run, &mut self.channels);
        }
        let last_gain = self.unspliced_gain.get_or_insert(unspliced_gain);
        let gains = run.ends(last_gain, unspliced_gain);
        self.splicer.plan(inputs, start, run.len, newest);
        for (channel, sound) in self.channels.iter().zip(&mut self.sounds) {
            let sound = &mut sound[..padded(run.len)];
            self.splicer.read(&channel.spliced, start, sound);
            if !self.timing.is_causal() {
                add_scaled(sound, channel.unspliced.since(start), run, gains);
            }
        }
        self.position += run.len as i64;
        self.next_run.done = run.fade_len.min(run.done + run.len);
        run
    }

    /// A channel of the run that was rendered last. Surplus channels repeat the last one.
    pub(super) fn sound(&self, channel: usize) -> &[f32] {
        &self.sounds[channel.min(self.sounds.len() - 1)]
    }
}
