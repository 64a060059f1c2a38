//! Vibrato depth. A delay that changes shifts the pitch, so one that swings with the vibrato
//! narrows or widens it, with no pitch shifter.

use std::f32::consts::{LN_2, TAU};

use crate::history::History;
use crate::pitch::vibrato::Vibrato;
use crate::settings::{Setting, Settings};
use crate::simd::{padded, vectorized};
use crate::timing::{VIBRATO_RESERVE_TICKS, longest_hop_samples, samples_in};
use crate::transform::interpolate::Source;
use crate::transform::sinc::{self, SincTable};

/// A cent as a change of speed.
const CENT: f32 = LN_2 / 1200.0;
/// How long the effect takes to come and go.
const FADE_S: f32 = 0.05;
/// How quickly the delay is drawn back to its ideal course, which keeps it from drifting.
const PULL_S: f32 = 0.22;
/// And back to rest, once the effect has gone.
const RETURN_S: f32 = 0.12;
/// The last of the way to rest is covered at this speed, so that the output becomes exact again.
const SETTLING_CENTS: f32 = 1.0;

/// How far ahead of its rest the sound is read, in samples, and how fast that changes.
#[derive(Clone, Copy, Default, PartialEq)]
struct Lead {
    samples: f32,
    speed: f32,
}

pub(super) struct VibratoDelay {
    sample_rate_hz: f32,
    reserve_samples: usize,
    /// The depth less 1, and as much of that as has faded in.
    wanted_change: f32,
    change: f32,
    lead: Lead,
    at_rest: bool,
    last_deviation: f32,
    table: &'static SincTable,
    positions: Vec<f32>,
}

impl VibratoDelay {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        Self {
            sample_rate_hz: sample_rate_hz as f32,
            reserve_samples: samples_in(VIBRATO_RESERVE_TICKS, sample_rate_hz),
            wanted_change: 0.0,
            change: 0.0,
            lead: Lead::default(),
            at_rest: true,
            last_deviation: 0.0,
            table: SincTable::wide(),
            positions: vec![0.0; longest_hop_samples(sample_rate_hz)],
        }
    }

    pub(super) fn configure(&mut self, settings: &Settings) {
        self.wanted_change = (settings.get(Setting::VibratoDepth) / 100.0 - 1.0)
            * settings.get(Setting::Mix)
            / 100.0;
    }

    pub(super) fn reset(&mut self) {
        (self.change, self.lead, self.last_deviation) = (0.0, Lead::default(), 0.0);
    }

    fn limit_samples(&self) -> f32 {
        (self.reserve_samples - sinc::REACH) as f32
    }

    /// Plans the next `len` samples, which end the reserve before the instant of `vibrato`.
    pub(super) fn advance(&mut self, vibrato: Option<Vibrato>, len: usize) {
        let (start, len_samples) = (self.lead, len as f32);
        let wanted = vibrato.map_or(0.0, |vibrato| self.affordable_change(vibrato));
        let fade = len_samples / (FADE_S * self.sample_rate_hz);
        self.change += (wanted - self.change).clamp(-fade, fade);

        let (mut speed, mut ideal_samples) = (0.0, 0.0);
        if let Some(vibrato) = vibrato {
            let (now, back) = (vibrato.deviation_cents * CENT, self.reserve_samples as f32);
            speed = self.change * (now + (self.last_deviation - now) * back / len_samples);
            ideal_samples =
                self.change * (vibrato.integral_cents_s * CENT * self.sample_rate_hz - now * back);
            self.last_deviation = now;
        } else {
            self.last_deviation = 0.0;
        }
        let astray = start.samples + (start.speed + speed) / 2.0 * len_samples - ideal_samples;
        let pull_s = if self.change == 0.0 { RETURN_S } else { PULL_S };
        speed -= astray / (pull_s * self.sample_rate_hz);
        let settling = SETTLING_CENTS * CENT;
        if self.change == 0.0 {
            speed = speed.abs().max(settling).copysign(speed);
        }
        let samples = start.samples + (start.speed + speed) / 2.0 * len_samples;
        let limit = self.limit_samples();
        self.lead = if self.change == 0.0
            && start.samples.abs().max(start.speed.abs() * len_samples)
                < 2.0 * settling * len_samples
        {
            Lead::default()
        } else if samples.abs() > limit {
            Lead {
                samples: limit.copysign(samples),
                speed: 0.0,
            }
        } else {
            Lead { samples, speed }
        };
        self.at_rest = start == Lead::default() && self.lead == start;
        if !self.at_rest {
            self.plan_positions(start, len);
        }
    }

    /// The wanted change, eased off where the vibrato is too wide and slow for the reserve.
    fn affordable_change(&self, vibrato: Vibrato) -> f32 {
        let swing_samples = self.wanted_change * vibrato.extent_cents * CENT * self.sample_rate_hz
            / (TAU * vibrato.speed_hz);
        self.wanted_change
            / (1.0 + (swing_samples / (0.9 * self.limit_samples())).powi(8)).powf(0.125)
    }

    /// A cubic through both ends and their speeds, so the pitch never jumps.
    fn plan_positions(&mut self, start: Lead, len: usize) {
        let (span, limit) = (len as f32, self.limit_samples());
        let mean_speed = (self.lead.samples - start.samples) / span;
        let cube = (start.speed + self.lead.speed - 2.0 * mean_speed) / (span * span);
        let square = (mean_speed - start.speed) / span - cube * span;
        for (n, position) in (0i32..).zip(&mut self.positions[..padded(len)]) {
            let n = (n as f32).min(span - 1.0);
            *position = n
                + (start.samples + n * (start.speed + n * (square + n * cube)))
                    .min(limit)
                    .max(-limit);
        }
    }

    /// Reads the planned samples from around `start` into `out`, whole vectors.
    pub(super) fn read(&self, input: &History, start: i64, out: &mut [f32]) {
        if self.at_rest {
            out.copy_from_slice(&input.since(start)[..out.len()]);
        } else {
            let source = Source {
                samples: input.since(start - self.reserve_samples as i64),
                origin: self.reserve_samples,
                scale: 1.0,
            };
            vectorized!(sinc::interpolate(self.table, source, &self.positions, out));
        }
    }
}
