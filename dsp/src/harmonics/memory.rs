//! Averaging the harmonics of a steady note over several frames.
//!
//! A fit over five periods takes a third of a low voice's noise with it, and no warp follows the
//! pitch closely enough for a longer one. So the last frame's harmonics are turned to meet this
//! frame's, and what is new in it is taken only as far as it stands out of the noise.

use std::f32::consts::TAU;

use realfft::num_complex::Complex32;

use super::TERMS;
use super::separation::Separation;
use crate::timing::Hop;
use crate::transform::fit::{Harmonics, Pitch};

/// How long a harmonic that stands still is averaged over. Longer takes less noise, and follows a
/// weak harmonic later.
const AVERAGING_S: f32 = 0.12;
/// The lowest harmonics are taken as they are: they hold little of the noise, and a cut must find
/// all of them.
const FIRST_AVERAGED: usize = 4;

pub(super) struct Memory {
    sample_rate_hz: f32,
    /// The last frame's centre and pitch.
    last: Option<(i64, Pitch)>,
    /// Each channel's harmonics below `end`.
    means: Vec<Vec<Complex32>>,
    end: usize,
    /// What each of them is multiplied by to meet this frame.
    steps: Vec<Complex32>,
}

impl Memory {
    pub(super) fn new(sample_rate_hz: f32, channels: usize, harmonics: usize) -> Self {
        Self {
            sample_rate_hz,
            last: None,
            means: vec![vec![Complex32::ZERO; harmonics]; channels],
            end: 0,
            steps: vec![Complex32::ZERO; harmonics],
        }
    }

    pub(super) fn forget(&mut self) {
        self.last = None;
    }

    /// Replaces each harmonic's amplitude by its average, and shrinks its movement if it stands still.
    pub(super) fn average(
        &mut self,
        channels: &mut [Harmonics<TERMS>],
        separation: &mut Separation,
        hop: Hop,
        pitch: Pitch,
    ) {
        let hop_s = hop.before as f32 / self.sample_rate_hz;
        let last = self.last.replace((hop.centre, pitch));
        if let Some((_, last)) = last.filter(|&(centre, _)| hop.follows(centre)) {
            let end = self.end.min(separation.end);
            self.turn(end, 1.0, TAU * last.turns_to(pitch, hop_s).fract());
            // The pitch is not known well enough for the hundredth harmonic, but they all tell.
            let (gain, angle) = self.misfit(channels, end);
            self.turn(end, gain, angle);

            let innovations = separation.innovations_mut();
            for (means, channel) in self.means.iter().zip(channels.iter()) {
                for ((sum, mean), fitted) in innovations[..end]
                    .iter_mut()
                    .zip(means)
                    .zip(&channel.terms[0])
                    .skip(1)
                {
                    *sum += (fitted - mean).norm_sqr();
                }
            }
            let weights = separation.weigh_innovations(end, hop_s / AVERAGING_S);
            for (means, channel) in self.means.iter().zip(channels.iter_mut()) {
                let harmonics = channel.terms[0][..end].iter_mut().zip(means).zip(weights);
                for ((fitted, mean), weight) in harmonics.skip(FIRST_AVERAGED) {
                    *fitted = mean + (*fitted - mean) * weight;
                }
            }
        }
        self.end = separation.end;
        for (means, channel) in self.means.iter_mut().zip(channels) {
            means[..self.end].copy_from_slice(&channel.terms[0][..self.end]);
        }
    }

    /// Scales the means, and turns harmonic `k` by `k` times `angle`.
    fn turn(&mut self, end: usize, gain: f32, angle: f32) {
        let (mut step, turn) = (Complex32::from(gain), Complex32::cis(angle));
        for slot in &mut self.steps[..end] {
            (*slot, step) = (step, step * turn);
        }
        for means in &mut self.means {
            means[..end]
                .iter_mut()
                .zip(&self.steps)
                .for_each(|(mean, step)| *mean *= step);
        }
    }

    /// The gain and the angle that bring the means nearest to the frame, by least squares.
    fn misfit(&self, channels: &[Harmonics<TERMS>], end: usize) -> (f32, f32) {
        let (mut along, mut across) = (0.0, 0.0);
        let (mut power, mut stiffness) = (f32::MIN_POSITIVE, f32::MIN_POSITIVE);
        for (means, channel) in self.means.iter().zip(channels) {
            for (k, (mean, fitted)) in means[..end]
                .iter()
                .zip(&channel.terms[0])
                .enumerate()
                .skip(1)
            {
                let (product, k) = (fitted * mean.conj(), k as f32);
                along += product.re;
                power += mean.norm_sqr();
                across += k * product.im;
                stiffness += k * k * (mean.norm_sqr() + fitted.norm_sqr()) / 2.0;
            }
        }
        ((along / power).clamp(0.5, 2.0), across / stiffness)
    }
}
