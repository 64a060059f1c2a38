//! From the input and a frame's spectrum to sound: harmonic gains, formants, the change of pitch
//! and the output level.
//!
//! Each frame renders the hop before its centre as a crossfade from the frame before. So a change
//! of anything, a setting or the pitch, is smooth.

mod change;
mod crossfade;
mod dc;
mod equaliser;
mod filter;
mod formants;
mod gains;
mod gate;
mod output;
mod overlap;
mod resynthesis;
mod smoothing;
mod splicer;

pub(crate) use splicer::Shift;

use self::filter::HarmonicFilter;
use self::output::OutputStage;
use crate::harmonics::Spectrum;
use crate::history::History;
use crate::settings::Settings;
use crate::timing::{Hop, Timing, longest_hop_samples, samples_in};

pub(crate) struct Renderer {
    sample_rate_hz: u32,
    filter: HarmonicFilter,
    output_stage: OutputStage,
    /// Addressed by positions in the input.
    outputs: Vec<History>,
}

impl Renderer {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let kept = 2 * longest_hop_samples(sample_rate_hz);
        Self {
            sample_rate_hz,
            filter: HarmonicFilter::new(sample_rate_hz, channels),
            output_stage: OutputStage::new(sample_rate_hz),
            outputs: (0..channels).map(|_| History::new(kept)).collect(),
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.filter.configure(settings);
        self.output_stage.configure(settings);
    }

    /// Forgets all sound. The next frame's hop starts at the sample `start`.
    pub(crate) fn restart_at(&mut self, start: i64, timing: Timing) {
        let reserve = samples_in(timing.reserve, self.sample_rate_hz);
        for output in &mut self.outputs {
            output.restart_at(start - reserve as i64);
        }
        self.filter.restart_at(start);
        self.output_stage.restart_at(start, timing);
    }

    /// Whether a frame with this shift has single harmonics to change.
    pub(crate) fn needs_spectrum(&self, shift: Shift) -> bool {
        self.filter.needs_spectrum(shift)
    }

    /// Whether its harmonics are to be averaged over frames first.
    pub(crate) fn gains_from_averaging(&self, shift: Shift) -> bool {
        self.filter.gains_from_averaging(shift)
    }

    /// Adds one hop to the [`outputs`](Self::outputs). `shift` is `None` without a pitch.
    pub(crate) fn render(
        &mut self,
        inputs: &[History],
        hop: Hop,
        shift: Option<Shift>,
        spectrum: Option<Spectrum<'_>>,
    ) {
        self.filter.render(inputs, hop, shift, spectrum);
        self.output_stage
            .render(inputs, &self.filter.channels, hop, shift, &mut self.outputs);
    }

    pub(crate) fn outputs(&self) -> &[History] {
        &self.outputs
    }
}
