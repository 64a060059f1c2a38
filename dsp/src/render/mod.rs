//! From the input, a frame's spectrum and its gains to sound.
//!
//! A [`Voice`] is the input through the harmonic filter and the splicer, and the [`Mixer`] makes the
//! output from the lead and the added voices. Each frame renders the hop before its centre as a crossfade from the frame
//! before, so a change of a gain or of the pitch is smooth.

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

use self::dc::DcOffset;
use self::filter::HarmonicFilter;
use self::harmony::AddedVoice;
use self::material::Material;
use self::mid::Mid;
use self::mixer::Mixer;
use self::voice::Voice;
use crate::harmonics::Spectrum;
use crate::history::History;
use crate::plan::Plan;
use crate::settings::{Settings, VOICES};
use crate::shape::Gains;
use crate::timing::{Hop, Timing};

pub(crate) struct Renderer {
    sample_rate_hz: u32,
    timing: Timing,
    /// One for each input.
    offsets: Vec<DcOffset>,
    filter: HarmonicFilter,
    lead: Voice,
    mid: Mid,
    added: [AddedVoice; VOICES],
    mixer: Mixer,
}

impl Renderer {
    pub(crate) fn new(sample_rate_hz: u32, inputs: usize, outputs: usize) -> Self {
        Self {
            sample_rate_hz,
            timing: Timing::BALANCED,
            offsets: vec![DcOffset::default(); inputs],
            filter: HarmonicFilter::new(sample_rate_hz),
            lead: Voice::new(sample_rate_hz, inputs),
            mid: Mid::new(sample_rate_hz),
            added: std::array::from_fn(|_| AddedVoice::new(sample_rate_hz)),
            mixer: Mixer::new(sample_rate_hz, outputs),
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.filter.configure(settings);
    }

    /// Forgets all sound. The next frame's hop starts at the sample `start`.
    pub(crate) fn restart_at(&mut self, start: i64, timing: Timing) {
        self.offsets.fill(DcOffset::default());
        self.timing = timing;
        self.filter.reset();
        self.mid.reset();
        self.added.iter_mut().for_each(AddedVoice::stop);
        self.lead.restart_at(start, timing);
        self.mixer.restart_at(start, timing);
    }

    /// Adds one hop to the [`outputs`](Self::outputs).
    pub(crate) fn render(
        &mut self,
        inputs: &[History],
        hop: Hop,
        plan: &Plan,
        spectrum: Option<Spectrum<'_>>,
        gains: &Gains,
    ) {
        for (offset, input) in self.offsets.iter_mut().zip(inputs) {
            offset.follow(input, hop, self.sample_rate_hz as f32);
        }
        let material = Material {
            inputs,
            offsets: &self.offsets,
            hop,
            spectrum,
            terms: None,
            gains,
        };
        self.filter.start_frame(material, plan);
        self.lead.render(material, plan.lead, 1.0, &mut self.filter);
        self.mixer.start(&self.lead, plan.lead_gain, hop.before);
        // A voice whose gain has just reached zero is rendered once more, to fade out.
        let harmonies: [_; VOICES] = std::array::from_fn(|index| {
            plan.harmonies[index].filter(|harmony| harmony.gain > 0.0 || self.mixer.hears(index))
        });
        let has_voices = harmonies.iter().any(Option::is_some);
        let material = if has_voices {
            self.mid.of(material)
        } else {
            material
        };
        for (index, (voice, harmony)) in self.added.iter_mut().zip(harmonies).enumerate() {
            let Some(harmony) = harmony else {
                voice.stop();
                self.mixer.remove(index);
                continue;
            };
            let sound = voice.render(material, harmony, self.timing, &mut self.filter);
            self.mixer
                .add(index, sound, harmony.gain, harmony.pan, hop.before);
        }
        self.mixer.finish(hop.before);
    }

    /// Addressed by positions in the input.
    pub(crate) fn outputs(&self) -> &[History] {
        self.mixer.outputs()
    }
}
