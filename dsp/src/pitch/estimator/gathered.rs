//! The peak of the gathered log-spectrum over the plane of rate and pitch (Trzos 3.3).

use super::{RateEstimator, Search, around, peak_between};
use crate::pitch::grid::MAX_RATES;
use crate::pitch::salience::CLEAR_SALIENCE;
use crate::timing::{Timing, seconds};

/// A voice reaches this salience even at a very wrong rate. Lower would run the onset search on
/// noise too.
const SMEARED_SALIENCE: f32 = 3.0;
/// Above `SMEARED_SALIENCE` the whole grid is sampled, until this many frames have been clear.
/// Fewer save time, but lose a glide that is found late.
const ONSET_FRAMES: u8 = 3;
/// The rates sampled at an onset, as fractions of the largest. Each costs a transform, and hill
/// climbing continues from the best.
const ONSET_RATES: [f32; 4] = [-0.8, -0.4, 0.4, 0.8];
/// A penalty per unit of rate on weak peaks, since some fast rate always suits noise by chance.
const COST_PER_RATE: f32 = 0.3;

/// A pitch that drifts more slowly than this for so many frames is held, and its drift is used as
/// its rate. That saves two transforms in three. A higher limit would include the turning points of
/// a vibrato.
const HELD_PER_S: f32 = 0.25;
const HELD_FRAMES: u8 = 2;

/// Coordinate ascent: along the pitch at one rate, then along the rate at that pitch. It starts
/// from the last frame's rate while a voice continues, and otherwise from zero.
pub(super) struct Gathered {
    hop_s: f32,
    voice: Voice,
}

/// The state of a voice that has been clear in consecutive frames.
#[derive(Default)]
struct Voice {
    f0_hz: f32,
    rate_per_s: f32,
    clear_frames: u8,
    held_frames: u8,
    /// The time in the frames since `f0_hz` that were not searched.
    skipped_s: f32,
}

impl Gathered {
    pub(super) fn new(timing: Timing) -> Self {
        Self {
            hop_s: seconds(timing.hop),
            voice: Voice::default(),
        }
    }

    /// The rate of a held note, which needs no climb.
    fn drift_per_s(&mut self, f0_hz: f32) -> Option<f32> {
        let voice = &mut self.voice;
        let elapsed_s = self.hop_s + std::mem::take(&mut voice.skipped_s);
        let drift_per_s = (1.0 - voice.f0_hz / f0_hz) / elapsed_s;
        let is_held = drift_per_s.abs().max(voice.rate_per_s.abs()) < HELD_PER_S;
        voice.held_frames = if is_held {
            voice.held_frames.saturating_add(1)
        } else {
            0
        };
        (voice.held_frames >= HELD_FRAMES).then_some(drift_per_s)
    }

    /// The index of the rate to climb from. At an onset, a fast glide may be too smeared to give a
    /// gradient.
    fn start(&self, search: &mut Search<'_>) -> usize {
        let rates = search.rates_per_s;
        let mut try_near = |rate_per_s: f32| {
            let distance = |index: &usize| (rates[*index] - rate_per_s).abs();
            let nearest = (0..rates.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let index = nearest.unwrap_or(0);
            search.fan.transform(rates[index]);
            (index, search.salience.gather(search.fan))
        };
        let mut best = try_near(self.voice.rate_per_s);
        if best.1 >= SMEARED_SALIENCE && self.voice.clear_frames < ONSET_FRAMES {
            let score =
                |(index, salience): (usize, f32)| salience - COST_PER_RATE * rates[index].abs();
            for fraction in ONSET_RATES {
                let other = try_near(fraction * rates[rates.len() - 1]);
                if score(other) > score(best) {
                    best = other;
                }
            }
        }
        best.0
    }
}

/// Hill-climbs from the index `best` to the rate at which a pitch is most salient. Returns the rate
/// and the salience.
fn climb(search: Search<'_>, f0_hz: f32, mut best: usize, start_salience: f32) -> (f32, f32) {
    let (rates, bin_hz) = (search.rates_per_s, search.fan.bin_hz());
    let mut known = [None; MAX_RATES];
    known[best] = Some(start_salience);
    let mut probe = |rate| {
        search
            .salience
            .of_pitch(f0_hz, search.fan.probe(rate), bin_hz)
    };
    let mut salience = |index: usize| *known[index].get_or_insert_with(|| probe(rates[index]));
    let cost = if start_salience < CLEAR_SALIENCE {
        COST_PER_RATE
    } else {
        0.0
    };
    let mut score = |index: usize| salience(index) - cost * rates[index].abs();

    while let Some(better) = around(best, 1, rates.len())
        .into_iter()
        .find(|&index| score(index) > score(best))
    {
        best = better;
    }

    // The penalty selects the peak, but is left out of the interpolation, which it would bias.
    let near = around(best, 1, rates.len());
    let saliences = near.map(salience);
    let rate = peak_between(near.map(|index| rates[index]), saliences, probe);
    (rate, saliences[1])
}

impl RateEstimator for Gathered {
    fn estimate(&mut self, mut search: Search<'_>) -> f32 {
        let start = self.start(&mut search);
        let Some(f0_hz) = search.strongest_pitch_hz(search.rates_per_s[start]) else {
            self.reset();
            return 0.0;
        };
        let salience =
            (search.salience).of_pitch(f0_hz, search.fan.prominence(), search.fan.bin_hz());
        let (rate_per_s, salience) = match self.drift_per_s(f0_hz) {
            Some(drift_per_s) => (drift_per_s, salience),
            None => climb(search, f0_hz, start, salience),
        };
        if salience < CLEAR_SALIENCE {
            self.reset();
        } else {
            (self.voice.f0_hz, self.voice.rate_per_s) = (f0_hz, rate_per_s);
            self.voice.clear_frames = self.voice.clear_frames.saturating_add(1);
        }
        rate_per_s
    }

    fn skip(&mut self) {
        self.voice.skipped_s += self.hop_s;
    }

    fn reset(&mut self) {
        self.voice = Voice::default();
    }
}
