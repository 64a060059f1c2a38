//! What the program that trains the tracker's model needs. This is not part of the library's interface.

pub mod singer;

use crate::clock::Clock;
use crate::history::History;
use crate::pitch::PitchFollower;
use crate::pitch::downmix::Downmix;
use crate::pitch::evidence::{self, Evidence};
use crate::pitch::search::Searcher;
use crate::pitch::tracker::model::{self, Model};
use crate::pitch::tracker::range::Range;
use crate::pitch::tracker::{self, Tracker, network};
use crate::settings::{Settings, Source};
use crate::simd::padded;
use crate::timing::{DECIMATOR_TICKS, TICKS_PER_S, Timing};

pub const FRAME_FEATURES: usize = evidence::FEATURES;
pub const CONTEXT_FEATURES: usize = tracker::CONTEXT_FEATURES;
pub const FIRST_LAYER: usize = network::FIRST_LAYER;
pub const SECOND_LAYER: usize = network::SECOND_LAYER;
pub const WEIGHT_STEP: f32 = model::WEIGHT_STEP;

/// A frame's time, and the pitch and features of each candidate.
pub type Example<const FEATURES: usize> = (f64, Vec<(f32, [f32; FEATURES])>);

/// The search's result on a whole recording, which does not depend on the model.
pub struct Searched {
    timing: Timing,
    frames: Vec<Evidence>,
}

impl Searched {
    pub fn new(samples: &[f32], sample_rate_hz: u32, settings: &Settings) -> Self {
        let timing = settings.timing();
        let (mut downmix, mut searcher) = (Downmix::new(sample_rate_hz, 1), Searcher::new(timing));
        searcher.configure(settings);
        let clock = Clock::new(sample_rate_hz, 0);
        let frames = each_hop(samples, sample_rate_hz, timing, |input| {
            downmix.advance(input, clock, timing.hop, padded(searcher.reach_ticks()));
            searcher.find_rate(downmix.signal(), false);
            *searcher.evidence()
        });
        Self { timing, frames }
    }

    pub fn frame_examples(&self) -> Vec<Example<FRAME_FEATURES>> {
        let candidates = |evidence: &Evidence| {
            evidence
                .candidates()
                .iter()
                .map(|c| (c.f0_hz, c.features))
                .collect()
        };
        self.frames
            .iter()
            .enumerate()
            .map(|(frame, evidence)| (time_s(self.timing, frame), candidates(evidence)))
            .collect()
    }

    /// `weights` need hold only the first network.
    pub fn context_examples(&self, weights: &[u8]) -> Vec<Example<CONTEXT_FEATURES>> {
        let (model, mut tracker) = (Model::from_bytes(weights), Tracker::new(self.timing));
        let examples = self
            .frames
            .iter()
            .enumerate()
            .filter_map(|(frame, evidence)| {
                tracker.push(evidence, &model, Range::new(0.0..=f32::INFINITY));
                Some((
                    time_s(self.timing, frame.checked_sub(self.timing.lag_frames)?),
                    tracker.contexts().collect(),
                ))
            });
        examples.collect()
    }
}

/// The instant that a search describes.
fn time_s(timing: Timing, frame: usize) -> f64 {
    let ticks = ((frame + 1 + timing.lag_frames) * timing.hop) as f64 - timing.lookahead as f64;
    ticks / f64::from(TICKS_PER_S)
}

/// One frame of a track.
pub struct Tracked {
    pub time_s: f64,
    /// Zero without a pitch.
    pub f0_hz: f32,
    pub confidence: f32,
}

/// The track that the engine would give with these weights, for the source that the settings name.
pub fn track(
    samples: &[f32],
    sample_rate_hz: u32,
    settings: &Settings,
    weights: &[u8],
) -> Vec<Tracked> {
    let timing = settings.timing();
    let mut follower = PitchFollower::new(sample_rate_hz, 1);
    follower.configure(settings);
    match settings.source() {
        Source::Any => follower.model = Model::from_bytes(weights),
        Source::Voice => follower.singer.network = singer::Network::from_bytes(weights),
    }
    let (clock, mut number) = (Clock::new(sample_rate_hz, 0), 0);
    each_hop(samples, sample_rate_hz, timing, |input| {
        follower.listen(input, clock);
        follower.search();
        follower.track();
        number += 1;
        let reading = follower.refine(number);
        let instant = (number * timing.hop as i64 - timing.lookahead as i64) as f64;
        Tracked {
            time_s: instant / f64::from(TICKS_PER_S),
            f0_hz: reading.pitch.map_or(0.0, |pitch| pitch.f0_hz),
            confidence: reading.confidence,
        }
    })
}

/// Hands the input to `step` whenever the engine would run a frame.
fn each_hop<T>(
    samples: &[f32],
    sample_rate_hz: u32,
    timing: Timing,
    mut step: impl FnMut(&[History]) -> T,
) -> Vec<T> {
    let mut input = [History::new(sample_rate_hz as usize / 10)];
    let clock = Clock::new(sample_rate_hz, 0);
    let end_of = |frame| clock.sample_at((frame * timing.hop + DECIMATOR_TICKS) as i64);
    let ends = (1..).map(|frame| end_of(frame) as usize);
    let results = ends.take_while(|&end| end <= samples.len()).map(|end| {
        let fresh = &samples[input[0].end() as usize..end];
        input[0].append(fresh.len()).copy_from_slice(fresh);
        step(&input)
    });
    results.collect()
}
