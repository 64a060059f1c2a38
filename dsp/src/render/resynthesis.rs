//! The whole frame through the forward and inverse transform, to hear their error.

use realfft::num_complex::Complex32;

use super::crossfade::taper;
use crate::history::History;
use crate::settings::Settings;
use crate::simd::{padded, vectorized};
use crate::timing::{Hop, Timing, longest_hop_samples, samples_in};
use crate::transform::{HarmonicTransform, Oversampling, Warp};

struct Transform {
    transform: HarmonicTransform,
    half_len: usize,
}

pub(super) struct Resynthesis {
    transforms: [Transform; Timing::ALL.len()],
    chosen: usize,
    frame: Vec<f32>,
    spectrum: Vec<Complex32>,
}

impl Resynthesis {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let transforms = Timing::ALL.map(|timing| {
            let half_len = padded(samples_in(timing.hop, sample_rate_hz) + 1);
            let mut transform = HarmonicTransform::new(sample_rate_hz.into(), 2 * half_len);
            transform.set_quality(Settings::default().interpolator(), Oversampling::X4);
            Transform {
                transform,
                half_len,
            }
        });
        let bins = transforms
            .iter()
            .fold(0, |most, each| each.transform.bins().max(most));
        Self {
            transforms,
            chosen: 0,
            frame: vec![0.0; 2 * longest_hop_samples(sample_rate_hz)],
            spectrum: vec![Complex32::ZERO; bins],
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.chosen = settings.timing().index;
        self.transforms[self.chosen]
            .transform
            .set_quality(settings.interpolator(), settings.oversampling());
    }

    /// Fills `out` with the tapered frame, from the start of the hop before its centre.
    pub(super) fn run(&mut self, input: &History, hop: Hop, warp: Warp, out: &mut [f32]) {
        let Transform {
            transform,
            half_len,
        } = &mut self.transforms[self.chosen];
        let (frame, spectrum) = (
            &mut self.frame[..2 * *half_len],
            &mut self.spectrum[..transform.bins()],
        );
        let span = *half_len - hop.before..*half_len + hop.after;
        frame.fill(0.0);
        frame[span.clone()]
            .copy_from_slice(&input.since(hop.centre - hop.before as i64)[..span.len()]);
        vectorized!(taper(frame, -(*half_len as isize), hop.before, hop.after));
        transform.forward(frame, warp, spectrum);
        transform.inverse(spectrum, warp, frame);
        out[..span.len()].copy_from_slice(&frame[span]);
    }
}
