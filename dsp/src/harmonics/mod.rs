//! One frame's harmonics, told apart from its noise.

mod memory;
mod separation;

use self::memory::Memory;
use self::separation::Separation;
use crate::history::History;
use crate::settings::{Setting, Settings};
use crate::timing::{Hop, MAX_FIT_TICKS, seconds};
use crate::transform::fit::{HarmonicFit, Harmonics, Layout, Pitch, max_harmonics};

/// Each harmonic's amplitude, its slope and its curvature.
pub(crate) const TERMS: usize = 3;
/// Harmonics above hearing, or this near the Nyquist frequency, stay in the residual.
const TOP_HZ: f32 = 20_000.0;
const TOP_OVER_RATE: f32 = 0.47;

/// The most harmonics that a [`Spectrum`] has, counting from 0.
pub(crate) fn harmonic_capacity(sample_rate_hz: u32) -> usize {
    max_harmonics(sample_rate_hz as f32).min(TOP_HZ as usize / 25)
}

/// The harmonics of one frame.
#[derive(Clone, Copy)]
pub(crate) struct Spectrum<'a> {
    pub(crate) layout: &'a Layout<TERMS>,
    pub(crate) channels: &'a [Harmonics<TERMS>],
    separation: &'a Separation,
    noise_points: f32,
}

impl<'a> Spectrum<'a> {
    /// One past the highest harmonic.
    pub(crate) fn end(self) -> usize {
        self.separation.end
    }

    /// How much of each term of each harmonic is no noise, from 0 to 1.
    pub(crate) fn wiener_gains(self) -> [&'a [f32]; TERMS] {
        self.separation.wiener_gains.each_ref().map(Vec::as_slice)
    }

    /// The power that the fit took around harmonic `k`, noise included, over all channels.
    pub(crate) fn power_near(self, k: usize) -> f32 {
        self.separation.power_near(k)
    }

    /// The power of the noise to either side of harmonic `k`, on a scale of its own.
    pub(crate) fn noise_near(self, k: usize) -> f32 {
        self.separation.noise_near(k)
    }

    /// The power of all harmonics, over all channels.
    pub(crate) fn power(self) -> f32 {
        self.separation.power()
    }

    /// The harmonic-to-noise ratio.
    pub(crate) fn hnr_db(self) -> f32 {
        self.separation.hnr_db(self.noise_points)
    }

    /// The amplitude of each of the first harmonics, and last that of all the others together.
    pub(crate) fn levels(self) -> [f32; Setting::HARMONICS.len()] {
        self.separation.levels()
    }
}

pub(crate) struct HarmonicAnalyser {
    top_hz: f32,
    fit: HarmonicFit<TERMS>,
    channels: Vec<Harmonics<TERMS>>,
    separation: Separation,
    memory: Memory,
    /// That of the last frame, if it has a spectrum.
    pitch: Option<Pitch>,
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
            memory: Memory::new(rate_hz, channels, harmonic_capacity(sample_rate_hz)),
            pitch: None,
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.fit
            .set_quality(settings.interpolator(), settings.oversampling());
    }

    /// Analyses the frame at the sample `centre`, at a pitch and over a span before and after it.
    /// Without them there is no spectrum.
    pub(crate) fn analyse(
        &mut self,
        inputs: &[History],
        centre: i64,
        frame: Option<(Pitch, (f32, f32))>,
    ) {
        self.pitch = frame.map(|(pitch, _)| pitch);
        let Some((pitch, span_s)) = frame else { return };
        self.fit.prepare(pitch, span_s);
        for (input, harmonics) in inputs.iter().zip(&mut self.channels) {
            self.fit.analyse(input, centre, harmonics);
        }
        let top = self.top_hz / pitch.f0_hz;
        self.separation
            .decide(&self.channels, top, self.fit.harmonic_end());
    }

    /// Takes noise out of the last frame's harmonics, by averaging them with those of the frames
    /// before it that were also averaged.
    pub(crate) fn average(&mut self, hop: Hop) {
        if let Some(pitch) = self.pitch {
            self.memory
                .average(&mut self.channels, &mut self.separation, hop, pitch);
        }
    }

    pub(crate) fn reset(&mut self) {
        self.memory.forget();
    }

    /// That of the frame that was analysed last.
    pub(crate) fn spectrum(&self) -> Option<Spectrum<'_>> {
        self.pitch.map(|_| Spectrum {
            layout: self.fit.layout(),
            channels: &self.channels,
            separation: &self.separation,
            noise_points: self.fit.noise_points(),
        })
    }
}
