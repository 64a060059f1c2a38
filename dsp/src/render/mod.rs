//! From the input, a frame's spectrum and its gains to sound.
//!
//! A [`Voice`] is the input through the harmonic filter and the splicer, and the [`Mixer`] makes the
//! output from it. Each frame renders the hop before its centre as a crossfade from the frame
//! before, so a change of a gain or of the pitch is smooth.

mod change;
mod crossfade;
mod dc;
mod equaliser;
mod filter;
mod formants;
mod gate;
mod mixer;
mod overlap;
mod resynthesis;
mod smoothing;
mod source;
mod splicer;
mod voice;

use self::dc::DcOffset;
use self::filter::HarmonicFilter;
use self::mixer::Mixer;
use self::source::Source;
use self::voice::Voice;
use crate::harmonics::Spectrum;
use crate::history::History;
use crate::plan::Plan;
use crate::settings::Settings;
use crate::shape::Gains;
use crate::timing::{Hop, Timing};

pub(crate) struct Renderer {
    sample_rate_hz: u32,
    /// One for each input.
    offsets: Vec<DcOffset>,
    filter: HarmonicFilter,
    lead: Voice,
    mixer: Mixer,
}

impl Renderer {
    pub(crate) fn new(sample_rate_hz: u32, inputs: usize, outputs: usize) -> Self {
        Self {
            sample_rate_hz,
            offsets: vec![DcOffset::default(); inputs],
            filter: HarmonicFilter::new(sample_rate_hz),
            lead: Voice::new(sample_rate_hz, inputs),
            mixer: Mixer::new(sample_rate_hz, outputs),
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.filter.configure(settings);
    }

    /// Forgets all sound. The next frame's hop starts at the sample `start`.
    pub(crate) fn restart_at(&mut self, start: i64, timing: Timing) {
        self.offsets.fill(DcOffset::default());
        self.filter.reset();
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
        let source = Source {
            inputs,
            offsets: &self.offsets,
            hop,
            spectrum,
            gains,
        };
        self.lead.render(source, plan.lead, &mut self.filter);
        self.mixer.mix(&self.lead, plan.lead_gain, hop);
    }

    /// Addressed by positions in the input.
    pub(crate) fn outputs(&self) -> &[History] {
        self.mixer.outputs()
    }
}
