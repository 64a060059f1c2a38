//! The harmonic filter.
//!
//! Only the change goes through the inverse transform, and is added to the input. Neutral settings
//! are therefore exact, and interpolation errors scale with the edit.

use super::Hop;
use super::crossfade::{add, scale, taper};
use super::gains::Gains;
use super::resynthesis::Resynthesis;
use super::separation::{Separation, TERMS};
use crate::history::History;
use crate::settings::{Setting, Settings};
use crate::simd::{padded, vectorized};
use crate::timing::{MAX_FIT_TICKS, longest_hop_samples, seconds};
use crate::transform::Warp;
use crate::transform::fit::{HarmonicFit, Harmonics, Pitch};

/// Harmonics above hearing, or this near the Nyquist frequency, stay in the residual.
const TOP_HZ: f32 = 20_000.0;
const TOP_SHARE_OF_RATE: f32 = 0.47;

pub(crate) struct HarmonicFilter {
    top_hz: f32,
    gains: Gains,
    fit: HarmonicFit<TERMS>,
    harmonics: Vec<Harmonics<TERMS>>,
    separation: Separation,
    /// Whether the fit is of the current frame.
    fitted: bool,

    resynthesis: Resynthesis,
    /// What the last frame left: its gain of the input, and each channel's second half.
    last_gain: Option<f32>,
    tails: Vec<Vec<f32>>,
    has_tails: bool,
    frame: Vec<f32>,
    subtracted: Vec<f32>,
    sum: Vec<f32>,
}

impl HarmonicFilter {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let fit = HarmonicFit::new(sample_rate_hz as f32, seconds(MAX_FIT_TICKS));
        let (count, hop) = (fit.max_harmonics(), longest_hop_samples(sample_rate_hz));
        Self {
            top_hz: TOP_HZ.min(TOP_SHARE_OF_RATE * sample_rate_hz as f32),
            gains: Gains::new(count.min(TOP_HZ as usize / 25)),
            harmonics: (0..channels).map(|_| fit.make_harmonics()).collect(),
            fit,
            separation: Separation::new(count),
            fitted: false,

            resynthesis: Resynthesis::new(sample_rate_hz),
            last_gain: None,
            tails: vec![vec![0.0; hop]; channels],
            has_tails: false,
            frame: vec![0.0; 2 * hop],
            subtracted: vec![0.0; 2 * hop],
            sum: vec![0.0; hop],
        }
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.gains.configure(settings);
        self.fit
            .set_quality(settings.interpolator(), settings.oversampling());
        self.resynthesis.configure(settings);
    }

    pub(crate) fn reset(&mut self) {
        (self.last_gain, self.has_tails, self.fitted) = (None, false, false);
    }

    /// Whether the sound needs [`separate`](Self::separate).
    pub(crate) fn separates(&self) -> bool {
        self.gains.separates
    }

    /// Finds the harmonics of the frame at the sample `centre`.
    pub(crate) fn separate(
        &mut self,
        inputs: &[History],
        centre: i64,
        pitch: Pitch,
        span_s: (f32, f32),
    ) {
        self.fit.prepare(pitch, span_s);
        for (input, harmonics) in inputs.iter().zip(&mut self.harmonics) {
            self.fit.analyse(input, centre, harmonics);
        }
        self.separation.decide(
            &self.harmonics,
            self.top_hz / pitch.f0_hz,
            self.fit.harmonic_end(),
        );
        self.fitted = true;
    }

    /// The last separation's harmonic-to-noise ratio in dB, and its harmonics' levels.
    pub(crate) fn measure(&self) -> (f32, [f32; Setting::HARMONICS.len()]) {
        (
            self.separation.hnr_db(self.fit.noise_points()),
            self.separation.levels(),
        )
    }

    /// Appends the hop that ends at the frame's centre to `outputs`. `warp` is `None` without a pitch.
    pub(crate) fn render(
        &mut self,
        inputs: &[History],
        hop: Hop,
        warp: Option<Warp>,
        outputs: &mut [History],
    ) {
        let gain = if warp.is_some() {
            self.gains.residual
        } else {
            self.gains.unvoiced
        };
        let gains = (self.last_gain.replace(gain).unwrap_or(gain), gain);
        let changes_harmonics = std::mem::take(&mut self.fitted) && self.gains.separates;
        let adds_frame = changes_harmonics || self.gains.resynthesises;

        let start = hop.centre - hop.before as i64;
        for (channel, (input, output)) in inputs.iter().zip(outputs).enumerate() {
            if changes_harmonics {
                self.synthesise_change(channel, hop);
            } else if adds_frame {
                let frame = &mut self.frame[..padded(hop.before + hop.after)];
                self.resynthesis
                    .run(input, hop, warp.unwrap_or(Warp::NONE), frame);
            }
            let (sum, tail) = (
                &mut self.sum[..padded(hop.before)],
                &mut self.tails[channel],
            );
            sum.copy_from_slice(&input.since(start)[..sum.len()]);
            if gains != (1.0, 1.0) {
                vectorized!(scale(sum, hop.before, gains));
            }
            if self.has_tails {
                add(sum, tail);
            }
            if adds_frame {
                add(sum, &self.frame);
                tail[..hop.after].copy_from_slice(&self.frame[hop.before..][..hop.after]);
            }
            output
                .append(hop.before)
                .copy_from_slice(&sum[..hop.before]);
        }
        self.has_tails = adds_frame;
    }

    /// Fills `frame` with what the harmonic gains add to a channel, tapered.
    fn synthesise_change(&mut self, channel: usize, hop: Hop) {
        let (first, len) = (-(hop.before as isize), padded(hop.before + hop.after));
        let mut synthesise = |gains: &[f32], out: &mut [f32]| {
            let gains = &gains[..self.separation.end];
            let shares = self.separation.shares.each_ref().map(Vec::as_slice);
            self.fit
                .synthesise(&self.harmonics[channel], shares, gains, first, out);
        };
        let (frame, subtracted) = (&mut self.frame[..len], &mut self.subtracted[..len]);
        synthesise(&self.gains.changes, frame);
        if self.gains.subtracts {
            synthesise(&self.gains.subtracted, subtracted);
            frame
                .iter_mut()
                .zip(subtracted)
                .for_each(|(sum, sample)| *sum -= *sample);
        }
        vectorized!(taper(frame, first, hop.before, hop.after));
    }
}
