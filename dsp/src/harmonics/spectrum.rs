//! A view of one frame's harmonics.

use realfft::num_complex::Complex32;

use super::TERMS;
use super::average::Averager;
use super::separation::Separation;
use super::wiener::EDGE;
use crate::settings::Setting;
use crate::transform::fit::{Harmonics, Layout};

/// The harmonics of one frame. Powers are summed over the channels.
#[derive(Clone, Copy)]
pub(crate) struct Spectrum<'a> {
    pub(crate) layout: &'a Layout<TERMS>,
    pub(super) channels: &'a [Harmonics<TERMS>],
    pub(super) separation: &'a Separation,
    /// If given, its amplitudes and Wiener gains replace the fitted ones.
    pub(super) averager: Option<&'a Averager>,
    /// The power of white noise over what it adds to one coefficient.
    pub(super) noise_points: f32,
}

impl<'a> Spectrum<'a> {
    /// One past the highest harmonic.
    pub(crate) fn end(self) -> usize {
        self.separation.end
    }

    pub(crate) fn channels(self) -> usize {
        self.channels.len()
    }

    /// The same frame without any averaging.
    pub(crate) fn fitted(self) -> Self {
        Self {
            averager: None,
            ..self
        }
    }

    /// The complex amplitude, slope and curvature of a channel's harmonics, by harmonic number.
    pub(crate) fn terms(self, channel: usize) -> [&'a [Complex32]; TERMS] {
        let mut terms = self.channels[channel].terms.each_ref();
        if let Some(averager) = self.averager {
            terms[0] = &averager.means[channel];
        }
        terms.map(|term| &term[..self.end()])
    }

    /// The Wiener gain of each term, 0 to 1.
    pub(crate) fn wiener_gains(self) -> [&'a [f32]; TERMS] {
        let gains =
            (self.averager).map_or(&self.separation.wiener_gains, |mean| &mean.wiener_gains);
        gains.each_ref().map(|gains| &gains[..self.end()])
    }

    /// The power that the fit took around harmonic `k`, noise included.
    pub(crate) fn power_near(self, k: usize) -> f32 {
        let terms = self.separation.powers.iter();
        2.0 * terms.map(|powers| powers[EDGE + k]).sum::<f32>()
    }

    /// The power of the noise to either side of harmonic `k`, on an arbitrary scale.
    pub(crate) fn noise_near(self, k: usize) -> f32 {
        self.separation.noise[EDGE + k - 1] + self.separation.noise[EDGE + k]
    }

    /// The power of each harmonic from the first, after its Wiener gains.
    pub(crate) fn powers(self) -> impl Iterator<Item = f32> {
        let (gains, powers) = (self.wiener_gains(), &self.separation.powers);
        (1..self.end()).map(move |k| {
            (0..TERMS)
                .map(|term| 2.0 * gains[term][k].powi(2) * powers[term][EDGE + k])
                .sum()
        })
    }

    /// The harmonic-to-noise ratio.
    pub(crate) fn hnr_db(self) -> f32 {
        let noise = self.separation.mean_noise * self.noise_points + f32::MIN_POSITIVE;
        10.0 * (self.powers().sum::<f32>() / noise)
            .clamp(1e-6, 1e10)
            .log10()
    }

    /// The amplitude of each of the first harmonics, and last that of all the others together.
    pub(crate) fn levels(self) -> [f32; Setting::HARMONICS.len()] {
        let mut sums = [0.0; Setting::HARMONICS.len()];
        for (index, power) in self.powers().enumerate() {
            sums[index.min(Setting::HARMONICS.len() - 1)] += power;
        }
        sums.map(|power| (2.0 * power / self.channels() as f32).sqrt())
    }
}
