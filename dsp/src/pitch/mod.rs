//! Pitch tracking: search for candidates, choose one, refine it, and measure its vibrato.

mod correlation;
mod decimator;
pub(crate) mod downmix;
#[cfg_attr(
    not(feature = "papers"),
    expect(unreachable_pub, reason = "public in `papers`")
)]
pub(crate) mod estimator;
pub(crate) mod evidence;
mod fan;
mod features;
#[cfg_attr(
    not(feature = "papers"),
    expect(unreachable_pub, reason = "public in `papers`")
)]
pub(crate) mod grid;
mod hum;
mod interval;
mod lead;
mod log_axis;
mod mains;
mod periodicity;
mod refine;
mod salience;
mod salience_average;
pub(crate) mod search;
#[cfg_attr(
    not(feature = "training"),
    expect(unreachable_pub, reason = "public in `training`")
)]
#[cfg_attr(
    feature = "training",
    expect(missing_docs, reason = "public only in `training`, which is hidden")
)]
pub(crate) mod singer;
mod steadiness;
mod sustain;
pub(crate) mod tracker;
pub(crate) mod vibrato;
mod voicing;
mod whiten;

use self::downmix::Downmix;
use self::hum::HumDetector;
use self::interval::SAME_NOTE;
use self::refine::Refiner;
use self::search::Searcher;
use self::singer::SingerTracker;
use self::steadiness::Steadiness;
use self::tracker::model::Model;
use self::tracker::range::Range;
use self::tracker::{Choice, Tracker};
use self::vibrato::{Vibrato, VibratoMeter};
use self::voicing::Voicing;
use crate::clock::Clock;
use crate::history::History;
use crate::settings::{Settings, Source, WarpKind};
use crate::simd::padded;
use crate::timing::{TICKS_PER_S, Timing, seconds};
use crate::transform::Warp;
use crate::transform::fit::{LOWEST_PITCH_HZ, Pitch};

/// A sustained note is searched this often. Less often saves little more, and is later to see that
/// its octave has changed.
const SEARCH_TICKS: usize = 512;

/// The pitch tracker's output for one frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    pub(crate) pitch: Option<Pitch>,
    /// A pitch too uncertain to report, but good enough for processing to follow.
    pub(crate) tentative: Option<Pitch>,
    /// A clear pitch that the settings exclude, or zero.
    pub(crate) out_of_range_hz: f32,
    /// The fit window's length before and after the frame's instant.
    pub(crate) span_s: (f32, f32),
    pub(crate) confidence: f32,
    /// The index of the input channel that holds the voice.
    pub(crate) channel: usize,
    pub(crate) vibrato: Option<Vibrato>,
}

impl Reading {
    /// With the pitch that is likeliest `t_s` later. A tentative pitch stays, since its rate is unsure.
    pub(crate) fn extrapolated(self, t_s: f32) -> Self {
        if t_s == 0.0 {
            return self;
        }
        Self {
            pitch: self.pitch.map(|pitch| pitch.extrapolated(t_s)),
            ..self
        }
    }
}

pub(crate) struct PitchFollower {
    timing: Timing,
    settings: Settings,
    downmix: Downmix,
    searchers: [Searcher; Timing::ALL.len()],
    pub(crate) model: Model,
    /// The lowest pitch whose fit window lies inside the downmix's span.
    lowest_hz: f32,
    tracker: Tracker,
    /// Replaces the searchers and the tracker under `source=voice`.
    pub(crate) singer: Box<SingerTracker>,
    hum: HumDetector,
    choice: Choice,
    refiner: Refiner,
    meter: VibratoMeter,
    voicing: Voicing,
    /// The last frame's pitch, tentative or not.
    last: Option<Pitch>,
    steadiness: Steadiness,
    /// The next frame's number in the song.
    next_number: i64,
}

impl PitchFollower {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize) -> Self {
        let settings = Settings::default();
        let timing = settings.timing();
        Self {
            timing,
            settings,
            downmix: Downmix::new(sample_rate_hz, channels),
            searchers: Timing::ALL.map(Searcher::new),
            model: Model::trained(),
            lowest_hz: LOWEST_PITCH_HZ,
            tracker: Tracker::new(timing),
            singer: Box::new(SingerTracker::new(timing)),
            hum: HumDetector::default(),
            choice: Choice::default(),
            refiner: Refiner::new(),
            meter: VibratoMeter::new(timing),
            voicing: Voicing::Unvoiced,
            last: None,
            steadiness: Steadiness::UNKNOWN,
            next_number: 0,
        }
    }

    /// A change of framing or of source restarts the tracker.
    pub(crate) fn configure(&mut self, settings: &Settings) {
        let timing = settings.timing();
        let is_new_source = settings.source() != self.settings.source();
        self.settings = *settings;
        self.searchers[timing.index].configure(settings);
        if timing.index != self.timing.index || is_new_source {
            self.timing = timing;
            self.restart_track();
        }
    }

    /// Forgets everything. The next hop starts at `tick`.
    pub(crate) fn restart_at(&mut self, clock: Clock, tick: i64) {
        self.downmix.restart_at(clock, tick);
        self.choice = Choice::default();
        self.hum = HumDetector::default();
        self.restart_track();
    }

    /// Forgets the usual level and pitch of the voice, and keeps the last few frames.
    pub(crate) fn forget_the_past(&mut self) {
        self.tracker.forget_the_past();
    }

    fn restart_track(&mut self) {
        self.searchers[self.timing.index].reset();
        self.tracker = Tracker::new(self.timing);
        self.singer.restart(self.timing);
        self.meter = VibratoMeter::new(self.timing);
        self.voicing = Voicing::Unvoiced;
        (self.last, self.steadiness) = (None, Steadiness::UNKNOWN);
    }

    /// Downmixes the next hop of `inputs`, which no later step reads. Then call
    /// [`search`](Self::search), [`track`](Self::track) and [`refine`](Self::refine), once each.
    pub(crate) fn listen(&mut self, inputs: &[History], clock: Clock) {
        let timing = self.timing;
        self.lowest_hz = (0.9 * self.settings.pitch_range_hz().start()).max(LOWEST_PITCH_HZ);
        let (furthest_back_s, _) = timing.fit_span_s(self.lowest_hz, f32::MAX);
        let fitted = timing.lookahead + (furthest_back_s * TICKS_PER_S as f32) as usize + 1;
        let searched = match self.settings.source() {
            Source::Any => self.searchers[timing.index].reach_ticks(),
            Source::Voice => self.singer.reach_ticks(),
        };
        let span = padded(fitted.max(searched));
        self.downmix.advance(inputs, clock, timing.hop, span);
    }

    /// Transforms the newest window.
    pub(crate) fn search(&mut self) {
        let signal = self.downmix.signal();
        match self.settings.source() {
            Source::Any => {
                // The song's grid decides, so that every pass searches the same frames.
                let is_due = self.next_number % (SEARCH_TICKS / self.timing.hop) as i64 == 0;
                let may_carry = !is_due && self.tracker.is_settled();
                self.searchers[self.timing.index].find_rate(signal, may_carry);
            }
            Source::Voice => self.singer.search(signal),
        }
    }

    /// Scores the newest window's candidates, and decides the frame `lookahead` before the hop's
    /// end.
    pub(crate) fn track(&mut self) {
        let range = Range::new(self.settings.pitch_range_hz());
        self.choice = match self.settings.source() {
            Source::Any => {
                let evidence = self.searchers[self.timing.index].evidence();
                self.tracker.push(evidence, &self.model, range);
                self.tracker.choose(&self.model, range)
            }
            Source::Voice => self.singer.choose(range),
        };
        let hop_s = seconds(self.timing.hop);
        if self.hum.is_hum(self.choice, hop_s) {
            self.choice = Choice::default();
        }
        self.voicing = self.voicing.after(self.choice, hop_s, &self.settings);
    }

    /// Refines the pitch of the decided frame, which has this number in the song.
    pub(crate) fn refine(&mut self, frame_number: i64) -> Reading {
        let (timing, lowest_hz, signal) = (self.timing, self.lowest_hz, self.downmix.signal());
        let choice = self.choice;
        self.next_number = frame_number + 1;
        let followed = matches!(self.voicing, Voicing::Voiced { .. } | Voicing::Tentative);
        let curved = self.settings.warp() == WarpKind::Curved;
        let start = first_guess(choice, self.last.filter(|_| curved), timing);
        let span_s = timing.fit_span_s(start.f0_hz.max(lowest_hz), self.steadiness.window_s());
        self.last = signal.filter(|_| followed).map(|signal| {
            let centre = signal.end() - timing.lookahead as i64;
            let refined = self.refiner.refine(signal, centre, span_s, start, curved);
            match self.settings.source() {
                Source::Any => self.tracker.smoothed(refined),
                Source::Voice => refined.pitch,
            }
        });
        self.steadiness = match self.last {
            Some(pitch) => self.steadiness.after(pitch.warp, seconds(timing.hop)),
            None => Steadiness::UNKNOWN,
        };
        let pitch = self.last.filter(|_| self.voicing.is_voiced());
        Reading {
            vibrato: self
                .meter
                .push(frame_number, pitch.map(|pitch| pitch.f0_hz)),
            pitch,
            tentative: self.last.filter(|_| self.voicing == Voicing::Tentative),
            out_of_range_hz: match self.voicing {
                Voicing::OutOfRange => choice.f0_hz,
                _ => 0.0,
            },
            span_s,
            confidence: choice.confidence,
            channel: self.downmix.lead(),
        }
    }
}

/// The starting point for refinement: the search's pitch and rate at the frame's instant, with the
/// last frame's curvature if the note continues.
fn first_guess(choice: Choice, last: Option<Pitch>, timing: Timing) -> Pitch {
    let ahead_s = seconds(timing.search_lag() - timing.lookahead);
    let same_note = |last: &Pitch| {
        (last.advanced(seconds(timing.hop)).f0_hz / choice.f0_hz - 1.0).abs() < SAME_NOTE
    };
    let curvature = last
        .filter(same_note)
        .map_or(0.0, |last| last.warp.curvature_per_s2);
    Pitch {
        f0_hz: choice.f0_hz,
        warp: Warp::new(choice.rate_per_s, curvature).advanced(ahead_s),
    }
}
