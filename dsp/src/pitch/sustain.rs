//! Follows a sustained note by its waveform, so that most of its frames need no search.
//!
//! The newest ticks are compared with those a whole number of periods earlier, about one hop. A
//! close match means that nothing has changed but the pitch, which the lag gives.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::periodicity::covariance;
use super::salience::vertex;
use crate::history::History;
use crate::simd::{LANES, Lanes, load, padded, splat, vectorized};
use crate::timing::{TICKS_PER_S, Timing, seconds};

/// The power of the difference, relative to the note's: a correlation of 0.9. More saves more
/// searches, but finds the end of a slurred note later.
const MAX_MISMATCH: f32 = 0.2;
/// A pitch that moves faster is searched in every frame. A vibrato of 90 cents at 6 Hz reaches this.
const MAX_RATE_PER_S: f32 = 2.0;
/// A note must have matched for so long, or an onset's doubtful features would be carried on.
const SETTLING_S: f32 = 0.02;
/// The match is sought within so many ticks of the expected lag.
const LAG_REACH: usize = 2;

/// How the pitch has moved since the last frame.
#[derive(Clone, Copy)]
pub(super) struct Glide {
    pub(super) ratio: f32,
    pub(super) rate_per_s: f32,
}

pub(super) struct Sustain {
    timing: Timing,
    /// How many ticks are compared.
    len: usize,
    /// The last frame's period in ticks, if it matched.
    period: Option<f32>,
    matched_s: f32,
}

impl Sustain {
    pub(super) fn new(timing: Timing) -> Self {
        // The newest ticks and their match straddle the frame's instant, as far as the window allows.
        let instant = timing.lookahead - timing.lag_frames * timing.hop;
        let len = padded((2 * instant - timing.hop).min(timing.window / 2));
        Self {
            timing,
            len,
            period: None,
            matched_s: 0.0,
        }
    }

    pub(super) fn reset(&mut self) {
        (self.period, self.matched_s) = (None, 0.0);
    }

    /// Takes the next frame, given the last one's clear pitch. `None` unless that note is sustained.
    pub(super) fn follow(&mut self, signal: &History, clear_hz: Option<f32>) -> Option<Glide> {
        let hop_s = seconds(self.timing.hop);
        let period = clear_hz.and_then(|hz| self.period_near(signal, TICKS_PER_S as f32 / hz));
        let last = std::mem::replace(&mut self.period, period);
        let glide = last.zip(period).map(|(last, period)| Glide {
            ratio: last / period,
            rate_per_s: (last / period - 1.0) / hop_s,
        });
        let glide = glide.filter(|glide| glide.rate_per_s.abs() < MAX_RATE_PER_S);
        self.matched_s = glide.map_or(0.0, |_| (self.matched_s + hop_s).min(SETTLING_S));
        glide.filter(|_| self.matched_s == SETTLING_S)
    }

    /// The period in ticks, if the waveform matches near the `expected` one.
    fn period_near(&self, signal: &History, expected: f32) -> Option<f32> {
        let periods = (self.timing.hop as f32 / expected).round().max(1.0);
        let longest_lag = (periods * expected).round() as usize + LANES / 2;
        if longest_lag + self.len > self.timing.window {
            return None;
        }
        let ticks = signal.since(signal.end() - (longest_lag + self.len) as i64);
        let newest = &ticks[longest_lag..][..self.len];
        let errors = vectorized!(squared_differences(ticks, newest));

        let near = LANES / 2 - LAG_REACH..=LANES / 2 + LAG_REACH;
        let best = near.min_by(|&a, &b| errors[a].total_cmp(&errors[b]))?;
        let [longer, at, shorter] = [errors[best - 1], errors[best], errors[best + 1]];
        let offset = vertex(-longer, -at, -shorter);
        let least = at + offset * (shorter - longer) / 4.0;
        (at <= longer.min(shorter) && least < MAX_MISMATCH * covariance(newest, newest))
            .then(|| ((longest_lag - best) as f32 - offset) / periods)
    }
}

/// The difference function: lane `n` is the squared distance of `template` from `ticks[n..]`.
#[simd]
fn squared_differences<S: Simd>(simd: S, ticks: &[f32], template: &[f32]) -> Lanes {
    // Four independent accumulators hide the latency of the multiply-add.
    let mut sums = [splat(simd, 0.0); 4];
    for (group, template) in template.as_chunks::<4>().0.iter().enumerate() {
        let ticks = &ticks[4 * group..][..LANES + 3];
        for (index, sum) in sums.iter_mut().enumerate() {
            let difference = load(simd, ticks, index) - template[index];
            *sum = difference.mul_add(difference, *sum);
        }
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])).to_array()
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;
    use crate::curves::cents;

    /// What is found in each frame of the first 0.3 s of a sound whose pitch is `hz_at` a time.
    fn glides(
        timing: Timing,
        hz_at: impl Fn(f32) -> f32,
        sample_at: impl Fn(f32) -> f32,
    ) -> Vec<Option<Glide>> {
        let (mut sustain, mut signal) = (Sustain::new(timing), History::new(2000));
        let frame = |frame: usize| {
            for (tick, sample) in (frame * timing.hop..).zip(signal.append(timing.hop)) {
                *sample = sample_at(seconds(tick));
            }
            let instant = (frame * timing.hop).saturating_sub(timing.hop);
            sustain.follow(&signal, Some(hz_at(seconds(instant))))
        };
        (0..3600 / timing.hop).map(frame).collect()
    }

    fn tone(turns: f32) -> f32 {
        (TAU * turns).sin() + 0.5 * (2.0 * TAU * turns).cos()
    }

    #[test]
    fn a_slow_glide_on_an_offset_is_followed_to_two_cents() {
        for timing in Timing::ALL {
            let hz_at = |t_s: f32| 220.0 * (0.3 * t_s).exp();
            let found = glides(timing, hz_at, |t_s| 3.0 + tone((hz_at(t_s) - 220.0) / 0.3));
            let later = &found[found.len() / 2..];
            let ratio: f32 = later.iter().map(|glide| glide.unwrap().ratio).product();
            let wanted = hz_at(seconds(later.len() * timing.hop)) / 220.0;
            assert!(cents(ratio, wanted).abs() < 2.0, "{ratio} for {wanted}");
        }
    }

    #[test]
    fn a_note_is_not_sustained_once_another_or_a_rest_fills_the_last_hop() {
        for timing in Timing::ALL {
            for next_hz in [0.0, 247.0] {
                let change_s = seconds((3600 / timing.hop - 1) * timing.hop);
                let sample_at = |t_s: f32| match t_s < change_s {
                    true => tone(220.0 * t_s),
                    false => next_hz / 247.0 * tone(next_hz * t_s),
                };
                let found = glides(timing, |_| 220.0, sample_at);
                assert!(matches!(found[..], [.., Some(_), None]), "{next_hz} Hz");
            }
        }
    }
}
