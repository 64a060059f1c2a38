//! From the input and a frame's spectrum to sound: harmonic gains, vibrato depth and output level.
//!
//! Each frame renders the hop before its centre as a crossfade from the frame before. So a change
//! of anything, a setting or the pitch, is smooth.

mod crossfade;
mod depth;
mod filter;
mod gains;
mod output;
mod resynthesis;

use self::filter::HarmonicFilter;
use self::output::OutputStage;
use crate::harmonics::Spectrum;
use crate::history::History;
use crate::pitch::vibrato::Vibrato;
use crate::settings::Settings;
use crate::timing::{Hop, VIBRATO_RESERVE_TICKS, longest_hop_samples, samples_in};
use crate::transform::fit::Pitch;

pub(crate) struct Renderer {
    reserve_samples: usize,
    filter: HarmonicFilter,
    output_stage: OutputStage,
    /// Each channel after the harmonic filter, and finished, addressed by positions in the input.
    filtered: Vec<History>,
    outputs: Vec<History>,
}

impl Renderer {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let kept = 2 * longest_hop_samples(sample_rate_hz);
        let histories = || (0..channels).map(|_| History::new(kept)).collect();
        Self {
            reserve_samples: samples_in(VIBRATO_RESERVE_TICKS, sample_rate_hz),
            filter: HarmonicFilter::new(sample_rate_hz, channels),
            output_stage: OutputStage::new(sample_rate_hz),
            filtered: histories(),
            outputs: histories(),
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.filter.configure(settings);
        self.output_stage.configure(settings);
    }

    /// Forgets all sound. The next frame's hop starts at the sample `start`.
    pub(crate) fn restart_at(&mut self, start: i64) {
        for (filtered, output) in self.filtered.iter_mut().zip(&mut self.outputs) {
            filtered.restart_at(start);
            output.restart_at(start - self.reserve_samples as i64);
        }
        self.filter.reset();
        self.output_stage.reset();
    }

    /// Whether the settings act on single harmonics.
    pub(crate) fn needs_spectrum(&self) -> bool {
        self.filter.needs_spectrum()
    }

    /// Adds one hop to the [`outputs`](Self::outputs).
    pub(crate) fn render(
        &mut self,
        inputs: &[History],
        hop: Hop,
        pitch: Option<Pitch>,
        spectrum: Option<Spectrum<'_>>,
        vibrato: Option<Vibrato>,
    ) {
        let warp = pitch.map(|pitch| pitch.warp);
        self.filter
            .render(inputs, hop, warp, spectrum, &mut self.filtered);
        self.output_stage.render(
            inputs,
            &self.filtered,
            vibrato,
            hop.before,
            &mut self.outputs,
        );
    }

    pub(crate) fn outputs(&self) -> &[History] {
        &self.outputs
    }
}
