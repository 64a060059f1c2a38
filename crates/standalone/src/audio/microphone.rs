//! A jitter buffer between the input's clock and the output's: one channel, resampled.
//!
//! The delay is adaptive. It grows at each underrun, until it fits the two devices' real periods,
//! and is cut back when it proves longer than needed.

use fixed_resample::audioadapter_buffers::direct::InterleavedSlice;
use fixed_resample::{Interleaved, PacketResampler, ResampleQuality, ResamplerConfig};
use ringbuf::traits::{Consumer, Observer, Producer, Split};
use ringbuf::{HeapCons, HeapProd, HeapRb};

use super::silence::{SilenceAlarm, SilenceDetector};

/// The resampler takes in this much at once: shorter adds less delay, and costs more.
const PACKET_S: f64 = 0.002;
/// Spare input for a callback that comes late. More means fewer gaps, and more delay.
const SAFETY_MARGIN_S: f64 = 0.005;
/// The queue is cut back when more than this has gone unused for a whole [`WATCH_S`]. Each cut is
/// a click, and clocks that differ by 100 ppm take minutes to drift so far.
const MAX_SPARE_S: f64 = 0.025;
const WATCH_S: f64 = 3.0;
/// More than any device's period.
const CAPACITY_S: f64 = 1.0;
const SCRATCH_SAMPLES: usize = 256;

/// The producer's end of the queue, for the input's callback.
pub(crate) struct Capture {
    /// The two channels that are mixed, which may be the same.
    channels: [usize; 2],
    resampler: Option<PacketResampler<f32, Interleaved<f32>>>,
    queue: HeapProd<f32>,
    silence: SilenceDetector,
}

/// The consumer's end, for the output's callback. The default one is silent.
#[derive(Default)]
pub(crate) struct Microphone(Option<Queue>);

struct Queue {
    samples: HeapCons<f32>,
    rate_hz: u32,
    state: State,
}

enum State {
    /// Not read yet. Samples queued before the output started are stale.
    Unread,
    Filling,
    Flowing {
        min_spare: usize,
        watched: usize,
    },
}

/// Both ends of a queue that carries the mean of two `channels` from one rate to another.
pub(crate) fn connect(channels: [usize; 2], from_hz: u32, to_hz: u32) -> (Capture, Microphone) {
    let (producer, consumer) = HeapRb::new(samples_in(CAPACITY_S, to_hz)).split();
    let config = ResamplerConfig {
        quality: ResampleQuality::HighWithLowLatency,
        chunk_size: samples_in(PACKET_S, from_hz),
    };
    let capture = Capture {
        channels,
        resampler: (from_hz != to_hz).then(|| PacketResampler::new(1, from_hz, to_hz, config)),
        queue: producer,
        silence: SilenceDetector::new(from_hz),
    };
    let queue = Queue {
        samples: consumer,
        rate_hz: to_hz,
        state: State::Unread,
    };
    (capture, Microphone(Some(queue)))
}

fn samples_in(time_s: f64, rate_hz: u32) -> usize {
    (time_s * f64::from(rate_hz)).ceil() as usize
}

impl Capture {
    pub(crate) fn channels(&self) -> [usize; 2] {
        self.channels
    }

    pub(crate) fn silence_alarm(&self) -> SilenceAlarm {
        self.silence.alarm()
    }

    /// Queues `frames` frames, reading each with `sample(frame, channel)`.
    pub(crate) fn push(&mut self, frames: usize, sample: impl Fn(usize, usize) -> f32) {
        let [first, second] = self.channels;
        let mut scratch = [0.0; SCRATCH_SAMPLES];
        for start in (0..frames).step_by(SCRATCH_SAMPLES) {
            let mono = &mut scratch[..SCRATCH_SAMPLES.min(frames - start)];
            for (frame, mono) in (start..).zip(mono.iter_mut()) {
                *mono = sample(frame, first).midpoint(sample(frame, second));
            }
            self.silence.push(mono);
            let mut send = |packet: &[f32], _| _ = self.queue.push_slice(packet);
            match (
                &mut self.resampler,
                InterleavedSlice::new(&*mono, 1, mono.len()),
            ) {
                (Some(resampler), Ok(input)) => {
                    resampler.process(&input, None, None, send, None, false);
                }
                _ => send(mono, mono.len()),
            }
        }
    }
}

impl Microphone {
    pub(super) fn read(&mut self, block: &mut [f32]) {
        if !self.0.as_mut().is_some_and(|queue| queue.read(block)) {
            block.fill(0.0);
        }
    }
}

impl Queue {
    /// Fills the whole block. On an underrun, consumes nothing and returns false.
    fn read(&mut self, block: &mut [f32]) -> bool {
        let samples = |time_s| samples_in(time_s, self.rate_hz);
        let spare = self.samples.occupied_len().checked_sub(block.len());
        let (min_spare, watched) = match (&self.state, spare) {
            (State::Flowing { min_spare, watched }, Some(spare)) => {
                (spare.min(*min_spare), watched + block.len())
            }
            (State::Filling, Some(spare)) if spare >= samples(SAFETY_MARGIN_S) => (spare, 0),
            (state, _) => {
                if matches!(state, State::Unread) {
                    self.samples.clear();
                }
                self.state = State::Filling;
                return false;
            }
        };
        self.samples.pop_slice(block);
        self.state = State::Flowing { min_spare, watched };
        if watched >= samples(WATCH_S) {
            if min_spare > samples(MAX_SPARE_S) {
                self.samples.skip(min_spare - samples(SAFETY_MARGIN_S));
            }
            self.state = State::Flowing {
                min_spare: usize::MAX,
                watched: 0,
            };
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// Feeds `signal` of the time through the queue for `length_s`, with a clock on each side that
    /// has a rate and a period. Returns what comes out.
    fn carry(
        (from_hz, input_period): (u32, usize),
        (to_hz, output_period): (u32, usize),
        length_s: f64,
        input_speed: f64,
        signal: impl Fn(f64) -> f32,
    ) -> Vec<f32> {
        let (mut capture, mut microphone) = connect([0, 0], from_hz, to_hz);
        let input_hz = f64::from(from_hz) * input_speed;
        let (mut heard, mut recorded) = (vec![0.0; samples_in(length_s, to_hz)], 0);
        for (index, block) in heard.chunks_mut(output_period).enumerate() {
            let now_s = (index * output_period) as f64 / f64::from(to_hz);
            while (recorded + input_period) as f64 / input_hz <= now_s {
                capture.push(input_period, |n, _| {
                    signal((recorded + n) as f64 / input_hz)
                });
                recorded += input_period;
            }
            microphone.read(block);
        }
        heard
    }

    #[test]
    fn a_headset_loses_nothing_whatever_the_periods() {
        for (input, output) in [
            ((8_000, 80), (48_000, 480)),
            ((8_000, 512), (48_000, 480)),
            ((16_000, 160), (44_100, 1024)),
            ((48_000, 480), (8_000, 80)),
            ((48_000, 256), (48_000, 256)),
        ] {
            let tone = |time_s: f64| (TAU * 200.0 * time_s).sin() as f32;
            let heard = carry(input, output, 1.2, 1.0, tone);
            let settled = &heard[heard.len() / 2..];
            assert!(settled.iter().any(|&sample| sample > 0.9), "{input:?}");
            // An unbroken sine has x[n - 1] + x[n + 1] = 2 cos(w) x[n].
            let factor = 2.0 * (TAU * 200.0 / f64::from(output.0)).cos() as f32;
            let is_break = |x: &&[f32]| (x[0] + x[2] - factor * x[1]).abs() > 1e-3;
            let breaks = settled.windows(3).filter(is_break).count();
            assert_eq!(breaks, 0, "{input:?} to {output:?}");
        }
    }

    #[test]
    fn the_delay_stays_short_while_the_clocks_drift_apart() {
        // Ten times the error of a poor clock. The signal is the time at which it was recorded.
        for speed in [0.999, 1.001] {
            let heard = carry((8_000, 80), (8_000, 80), 120.0, speed, |time_s| {
                time_s as f32
            });
            let gaps = heard.iter().filter(|&&sample| sample == 0.0).count();
            assert!(gaps < heard.len() / 500, "{gaps} at {speed}");
            for (n, &recorded_s) in heard.iter().enumerate().filter(|(_, x)| **x > 0.0) {
                assert!(n as f32 / 8_000.0 - recorded_s < 0.06, "at {n} and {speed}");
            }
        }
    }
}
