//! One frame's harmonics, told apart from its noise.

mod average;
mod separation;
mod spectrum;
mod wiener;

use self::average::Averager;
use self::separation::Separation;
pub(crate) use self::spectrum::Spectrum;
use crate::history::History;
use crate::settings::Settings;
use crate::timing::{Hop, MAX_FIT_TICKS, seconds};
use crate::transform::fit::{HarmonicFit, Harmonics, Pitch, max_harmonics};

/// Each harmonic's amplitude, its slope and its curvature.
pub(crate) const TERMS: usize = 3;
/// Harmonics above hearing, or this near the Nyquist frequency, stay in the residual.
const TOP_HZ: f32 = 20_000.0;
const TOP_OVER_RATE: f32 = 0.47;

/// The most harmonics that a [`Spectrum`] has, counting from 0.
pub(crate) fn harmonic_capacity(sample_rate_hz: u32) -> usize {
    max_harmonics(sample_rate_hz as f32).min(TOP_HZ as usize / 25)
}

/// How one frame is to be analysed.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    pub(crate) pitch: Pitch,
    /// How far the window reaches before and after the frame's centre.
    pub(crate) span_s: (f32, f32),
    /// Whether the harmonics are averaged with those of the frames before, to remove noise.
    pub(crate) averages: bool,
}

pub(crate) struct HarmonicAnalyser {
    top_hz: f32,
    fit: HarmonicFit<TERMS>,
    channels: Vec<Harmonics<TERMS>>,
    separation: Separation,
    averager: Averager,
    last: Option<Fit>,
}

impl HarmonicAnalyser {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let rate_hz = sample_rate_hz as f32;
        let fit = HarmonicFit::new(rate_hz, seconds(MAX_FIT_TICKS));
        Self {
            top_hz: TOP_HZ.min(TOP_OVER_RATE * rate_hz),
            channels: (0..channels).map(|_| fit.make_harmonics()).collect(),
            fit,
            separation: Separation::new(max_harmonics(rate_hz)),
            averager: Averager::new(rate_hz, channels, harmonic_capacity(sample_rate_hz)),
            last: None,
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.fit
            .set_quality(settings.interpolator(), settings.oversampling());
    }

    pub(crate) fn reset(&mut self) {
        self.averager.reset();
        self.last = None;
    }

    /// Analyses a frame. Without a `fit` it has no spectrum. Inputs that `are_equal` are fitted once.
    pub(crate) fn analyse(
        &mut self,
        inputs: &[History],
        hop: Hop,
        fit: Option<Fit>,
        are_equal: bool,
    ) {
        self.last = fit;
        let Some(Fit {
            pitch,
            span_s,
            averages,
        }) = fit
        else {
            return;
        };
        self.fit.prepare(pitch, span_s);
        let (fitted, copied) =
            (self.channels).split_at_mut(if are_equal { 1 } else { inputs.len() });
        for (input, harmonics) in inputs.iter().zip(&mut *fitted) {
            self.fit.analyse(input, hop.centre, harmonics);
        }
        for harmonics in copied {
            harmonics.copy_from(&fitted[0], self.fit.harmonic_end());
        }
        let top = self.top_hz / pitch.f0_hz;
        (self.separation).separate(&self.channels, top, self.fit.harmonic_end());
        if averages {
            (self.averager).average(&self.channels, &self.separation, hop, pitch);
        }
    }

    /// The spectrum of the frame that was analysed last.
    pub(crate) fn spectrum(&self) -> Option<Spectrum<'_>> {
        self.last.map(|fit| Spectrum {
            layout: self.fit.layout(),
            channels: &self.channels,
            separation: &self.separation,
            averager: fit.averages.then_some(&self.averager),
            noise_points: self.fit.noise_points(),
        })
    }
}
