//! From the input, a frame's spectrum and its gains to sound.
//!
//! A [`Voice`] is the input through the harmonic filter and the splicer, and the [`Mixer`] makes the
//! output from the lead and the added voices. Each frame renders the hop before its centre as a
//! crossfade from the frame before, so a change of a gain or of the pitch is smooth.
//!
//! Under `low_latency` the sound cannot wait for its frame. A frame then only sets each voice's
//! [`causal`] filter and its shift, and the sound goes through them in short blocks as it comes in.

mod causal;
mod change;
mod crossfade;
mod dc;
mod equaliser;
mod filter;
mod formants;
mod gate;
mod harmony;
mod material;
mod mid;
mod mixer;
mod overlap;
mod resynthesis;
mod smoothing;
mod splicer;
mod voice;

use self::causal::FirDesigner;
use self::dc::DcOffset;
use self::filter::HarmonicFilter;
use self::harmony::AddedVoice;
pub(crate) use self::material::Analysed;
use self::mid::Mid;
use self::mixer::Mixer;
use self::voice::Voice;
use crate::history::History;
use crate::settings::{Settings, VOICES};
use crate::shape::Gains;
use crate::timing::{BLOCK_TICKS, Timing, samples_in};

/// The working memory of both kinds of filter, which all voices share.
struct Filters {
    harmonic: HarmonicFilter,
    causal: FirDesigner,
}

pub(crate) struct Renderer {
    sample_rate_hz: u32,
    timing: Timing,
    /// The end of the input that has been rendered.
    position: i64,
    /// One for each input.
    offsets: Vec<DcOffset>,
    filters: Filters,
    lead: Voice,
    lead_gain: f32,
    mid: Mid,
    added: [AddedVoice; VOICES],
    mixer: Mixer,
}

impl Renderer {
    pub(crate) fn new(sample_rate_hz: u32, inputs: usize, outputs: usize) -> Self {
        Self {
            sample_rate_hz,
            timing: Timing::BALANCED,
            position: 0,
            offsets: vec![DcOffset::default(); inputs],
            filters: Filters {
                harmonic: HarmonicFilter::new(sample_rate_hz),
                causal: FirDesigner::new(sample_rate_hz),
            },
            lead: Voice::new(sample_rate_hz, inputs),
            lead_gain: 1.0,
            mid: Mid::new(sample_rate_hz),
            added: std::array::from_fn(|_| AddedVoice::new(sample_rate_hz)),
            mixer: Mixer::new(sample_rate_hz, outputs),
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.filters.harmonic.configure(settings);
    }

    /// Forgets all sound, and goes on from the sample `start`. Sound that leaves before the first
    /// frame gets `gains` and `lead_gain`.
    pub(crate) fn restart_at(&mut self, start: i64, timing: Timing, gains: &Gains, lead_gain: f32) {
        self.offsets.fill(DcOffset::default());
        (self.timing, self.position, self.lead_gain) = (timing, start, lead_gain);
        self.filters.harmonic.reset();
        self.mid.reset();
        self.added.iter_mut().for_each(AddedVoice::stop);
        self.lead.restart_at(start, timing, gains.unvoiced);
        self.mixer.restart_at(start, timing);
    }

    /// The first step of a frame. Then call [`render_voice`](Self::render_voice) for each added
    /// voice, and [`finish`](Self::finish).
    pub(crate) fn render_lead(&mut self, frame: Analysed<'_>) {
        for (offset, input) in self.offsets.iter_mut().zip(frame.inputs) {
            offset.follow(input, frame.hop, self.sample_rate_hz as f32);
        }
        let (material, plan) = (frame.material(&self.offsets), frame.plan);
        if self.timing.is_causal() {
            self.filters.causal.start_frame(material, plan);
        } else {
            self.filters.harmonic.start_frame(material, plan);
        }
        if plan.harmonies.iter().any(Option::is_some) {
            self.mid.take_frame(material);
        }
        self.lead.take_frame(material, plan.lead, &mut self.filters);
        self.lead_gain = plan.lead_gain;
        if !self.timing.is_causal() {
            self.mix_lead(frame.inputs, frame.hop.end());
        }
    }

    pub(crate) fn render_voice(&mut self, frame: Analysed<'_>, index: usize) {
        let voice = &mut self.added[index];
        // A voice whose gain has just reached zero is rendered once more, to fade out.
        let Some(harmony) = frame.plan.harmonies[index]
            .filter(|harmony| harmony.gain > 0.0 || self.mixer.hears(index))
        else {
            voice.stop();
            return self.mixer.remove(index);
        };
        let material = self.mid.of(frame.material(&self.offsets));
        let start = (self.position, self.timing);
        voice.take_frame(material, harmony, start, &mut self.filters);
        if !self.timing.is_causal() {
            voice.render(material.inputs, frame.hop.end(), &mut self.mixer, index);
        }
    }

    /// Adds the frame's hop to the [`outputs`](Self::outputs), unless the sound runs ahead of it.
    pub(crate) fn finish(&mut self, frame: Analysed<'_>) {
        // A restart after the lead's step has skipped this hop.
        if !self.timing.is_causal() && self.position < frame.hop.centre {
            self.mixer.finish(frame.hop.before);
            self.position = frame.hop.centre;
        }
    }

    /// If the sound runs ahead of the frames, adds each whole block that has come in to the outputs.
    pub(crate) fn run_ahead(&mut self, inputs: &[History]) {
        let len = samples_in(BLOCK_TICKS, self.sample_rate_hz);
        while self.timing.is_causal() && self.position + len as i64 <= inputs[0].end() {
            self.position += len as i64;
            self.mix_lead(inputs, self.position);
            if self.added.iter().any(AddedVoice::is_on) {
                let mid = self.mid.inputs(inputs);
                for (index, voice) in self.added.iter_mut().enumerate() {
                    voice.render(mid, self.position, &mut self.mixer, index);
                }
            }
            self.mixer.finish(len);
        }
    }

    fn mix_lead(&mut self, inputs: &[History], newest: i64) {
        let run = self.lead.render(inputs, newest, 1.0);
        self.mixer.start(&self.lead, self.lead_gain, run);
    }

    /// Addressed by positions in the input.
    pub(crate) fn outputs(&self) -> &[History] {
        self.mixer.outputs()
    }
}
