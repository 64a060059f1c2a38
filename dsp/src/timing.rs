//! The framing and the latency that the settings ask for.
//!
//! Lengths are in ticks of the analysis clock, so frames fall on the same instants at every sample
//! rate.

use crate::settings::{Mode, Settings};

/// The sample rate that pitch is analysed at.
pub(crate) const TICKS_PER_S: u32 = 12_000;
/// How far the decimation filter sees ahead, with one tick for rounding.
pub(crate) const DECIMATOR_TICKS: usize = 9;
/// How far the splicer may read behind its rest position: a jump and a fade at the lowest pitch.
pub(crate) const SPLICE_LAG_TICKS: usize = 640;
/// How long a head takes to fade out after a note. A splice may have to end first.
pub(crate) const SPLICE_END_TICKS: usize = 48;
/// The most that `humanize` delays a voice: 40 ms.
pub(crate) const MAX_VOICE_DELAY_TICKS: usize = 480;
/// Under `low_latency` the sound is rendered in blocks of this length, as they come in.
pub(crate) const BLOCK_TICKS: usize = 8;
/// With fewer periods than this, a fit cannot tell harmonics from noise.
const FIT_PERIODS: f32 = 5.0;
/// [`FIT_PERIODS`] at the lowest pitch.
pub(crate) const MAX_FIT_TICKS: usize = 2000;
/// A frame is heard for two hops, which must lie well inside its fit.
const MIN_FIT_HOPS: usize = 3;
/// How much input is kept. The splicer needs the most: at its greatest lag, it correlates the sound
/// with the sound one jump earlier.
pub(crate) const HISTORY_TICKS: usize = Timing::FINE.output_delay() + 2 * SPLICE_LAG_TICKS;
const _: () = assert!(HISTORY_TICKS > MAX_FIT_TICKS + Timing::FINE.hop + Timing::FINE.stagger());

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timing {
    /// The place of its framing in [`ALL`](Self::ALL), for stages that keep buffers for each.
    pub(crate) index: usize,
    /// False if audio passes untouched, with no latency.
    pub(crate) sounds: bool,
    pub(crate) hop: usize,
    /// The length of the window that pitch is searched in. It ends at the newest tick.
    pub(crate) window: usize,
    /// The longest window that harmonics are measured in, if five periods fit. A shorter one follows
    /// onsets and shimmer better, and lets more noise into the harmonics.
    pub(crate) harmonic_window: usize,
    /// How many later searches the tracker sees before it decides.
    pub(crate) lag_frames: usize,
    /// How far the newest tick is past the instant that a frame describes.
    pub(crate) lookahead: usize,
    /// How far the splicer may read ahead of its rest position. More keeps a shifted low voice
    /// better in time.
    pub(crate) reserve: usize,
    /// When each of a frame's steps runs, so that no one callback has them all. A callback of 64
    /// samples at 48 kHz is 16 ticks.
    pub(crate) steps: [usize; 7],
    /// How far the sound runs ahead of the frames. If not zero, a frame's pitch is extrapolated by
    /// this much, and only causal filters can be used.
    pub(crate) lead: usize,
}

impl Timing {
    pub(crate) const LIVE: Self = Self {
        index: 0,
        sounds: true,
        hop: 48,
        window: 384,
        harmonic_window: 320,
        lag_frames: 0,
        lookahead: 78,
        reserve: 27,
        steps: [0, 4, 8, 12, 16, 16, 16],
        lead: 0,
    };
    pub(crate) const BALANCED: Self = Self {
        index: 1,
        sounds: true,
        hop: 128,
        window: 512,
        harmonic_window: 320,
        lag_frames: 2,
        lookahead: 512,
        reserve: 38,
        steps: [0, 0, 0, 16, 16, 16, 32],
        lead: 0,
    };
    pub(crate) const FINE: Self = Self {
        index: 2,
        sounds: true,
        hop: 192,
        window: 1024,
        harmonic_window: 1024,
        lag_frames: 2,
        lookahead: 896,
        reserve: 60,
        steps: [0, 16, 32, 48, 64, 80, 96],
        lead: 0,
    };

    const MONITOR: Self = Self {
        sounds: false,
        ..Self::BALANCED
    };
    /// The sound that a frame shapes lies 68 to 124 ticks past its instant, and is best served by a
    /// shift that arrives early in that span.
    const LOW_LATENCY: Self = Self {
        lead: 84,
        ..Self::LIVE
    };

    /// One of each framing.
    pub(crate) const ALL: [Self; 3] = [Self::LIVE, Self::BALANCED, Self::FINE];

    /// How far the newest tick is past the centre of the search that is being decided.
    pub(crate) fn search_lag(self) -> usize {
        self.window / 2 + self.lag_frames * self.hop
    }

    /// How long a frame's steps are spread over.
    const fn stagger(self) -> usize {
        self.steps[self.steps.len() - 1]
    }

    /// Whether the sound leaves before its own frame has been analysed.
    pub(crate) const fn is_causal(self) -> bool {
        self.lead > 0
    }

    fn of(mode: Mode) -> Self {
        match mode {
            Mode::Live => Self::LIVE,
            Mode::Monitor => Self::MONITOR,
            Mode::Balanced => Self::BALANCED,
            Mode::Fine => Self::FINE,
        }
    }

    /// How far a frame's pitch is refined before and after its instant, at this pitch, if the
    /// warp holds for `steady_s`.
    pub(crate) fn fit_span_s(self, f0_hz: f32, steady_s: f32) -> (f32, f32) {
        let whole = steady_s
            .max(seconds(MIN_FIT_HOPS * self.hop))
            .min(seconds(self.window))
            .max(FIT_PERIODS / f0_hz)
            .min(seconds(MAX_FIT_TICKS));
        let after = (whole / 2.0).min(seconds(self.lookahead));
        (whole - after, after)
    }

    /// The span that its harmonics are fitted over, within the span that the pitch was refined over.
    pub(crate) fn harmonic_span_s(self, f0_hz: f32, (before, after): (f32, f32)) -> (f32, f32) {
        let whole = seconds(self.harmonic_window)
            .max(FIT_PERIODS / f0_hz)
            .min(before + after);
        let after = after.min(whole / 2.0);
        (whole - after, after)
    }

    /// How long after the input's end a frame can still find harmonics, and be heard.
    fn tail(self) -> usize {
        self.search_lag() - self.lookahead
            + self.window / 2
            + self.hop
            + DECIMATOR_TICKS
            + 2 * SPLICE_END_TICKS
            + MAX_VOICE_DELAY_TICKS
    }

    /// How far the input is past a frame's instant when the frame's last step runs.
    const fn frame_delay(self) -> usize {
        self.lookahead + DECIMATOR_TICKS + self.stagger()
    }

    pub(crate) fn frame_delay_samples(self, sample_rate_hz: u32) -> usize {
        samples_in(self.frame_delay(), sample_rate_hz) + 1
    }

    /// A frame's sound starts one hop before its instant, and the splicer rests the reserve before that.
    const fn output_delay(self) -> usize {
        self.frame_delay() + self.hop + self.reserve
    }

    pub(crate) fn latency_samples(self, sample_rate_hz: u32) -> usize {
        if self.is_causal() {
            samples_in(BLOCK_TICKS + self.reserve, sample_rate_hz)
        } else {
            usize::from(self.sounds) * (samples_in(self.output_delay(), sample_rate_hz) + 1)
        }
    }

    /// How long after the input's end the frames may still be at work on it.
    pub(crate) fn ringing_samples(self, sample_rate_hz: u32) -> usize {
        samples_in(self.output_delay(), sample_rate_hz)
            + 1
            + samples_in(self.tail(), sample_rate_hz)
    }

    /// How long the output may go on after the input ends, the latency included.
    pub(crate) fn tail_samples(self, sample_rate_hz: u32) -> usize {
        usize::from(self.sounds) * self.ringing_samples(sample_rate_hz)
    }

    /// How long the output is incomplete after a change of timing.
    pub(crate) fn warm_up_samples(self, sample_rate_hz: u32) -> usize {
        samples_in(
            2 * (self.hop + self.reserve) + self.stagger(),
            sample_rate_hz,
        )
    }
}

/// A frame's place in the input, in samples.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hop {
    pub(crate) centre: i64,
    /// The distances to the last frame and to the next, which differ by rounding, and while the
    /// frames move onto a new grid.
    pub(crate) before: usize,
    pub(crate) after: usize,
}

impl Hop {
    /// The next frame's centre, where this frame's sound ends.
    pub(crate) fn end(self) -> i64 {
        self.centre + self.after as i64
    }

    /// Whether the frame at the sample `centre` is the one before this.
    pub(crate) fn follows(self, centre: i64) -> bool {
        centre + self.before as i64 == self.centre
    }
}

pub(crate) fn seconds(ticks: usize) -> f32 {
    ticks as f32 / TICKS_PER_S as f32
}

/// The whole samples in so many ticks.
pub(crate) fn samples_in(ticks: usize, sample_rate_hz: u32) -> usize {
    (ticks as u64 * u64::from(sample_rate_hz) / u64::from(TICKS_PER_S)) as usize
}

/// Room for any mode's hop, in whole vectors.
pub(crate) fn longest_hop_samples(sample_rate_hz: u32) -> usize {
    crate::simd::padded(samples_in(Timing::FINE.hop, sample_rate_hz) + 1)
}

impl Settings {
    pub(crate) fn timing(&self) -> Timing {
        if self.runs_ahead() {
            Timing::LOW_LATENCY
        } else {
            Timing::of(self.mode())
        }
    }

    /// The delay from input to output.
    pub fn latency_samples(&self, sample_rate_hz: u32) -> usize {
        self.timing().latency_samples(sample_rate_hz)
    }
}

impl Mode {
    /// The delay from input to output. Of the other settings, only
    /// [`low_latency`](Settings::low_latency) changes it.
    pub fn latency_samples(self, sample_rate_hz: u32) -> usize {
        Timing::of(self).latency_samples(sample_rate_hz)
    }

    /// The length of the window that it analyses.
    pub fn window_s(self) -> f32 {
        seconds(Timing::of(self).window)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_latency_is_within_its_limit_at_every_rate() {
        for (text, limit_ms) in [
            ("mode=monitor", 0),
            ("mode=live low_latency=on", 3),
            ("mode=live", 15),
            ("mode=balanced", 60),
            ("mode=fine", 110),
        ] {
            let settings = Settings::default().assigned(text.split(' ')).unwrap();
            for rate in (8_000..=384_000).step_by(25) {
                assert!(
                    1000 * settings.latency_samples(rate) <= limit_ms * rate as usize,
                    "{text} at {rate} Hz"
                );
            }
        }
    }
}
