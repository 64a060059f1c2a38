//! A jitter buffer between the input's clock and the output's: one channel, resampled.
//!
//! The delay is adaptive. It grows at each underrun, until it fits the two devices' real periods,
//! and is cut back when it proves longer than needed.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use fixed_resample::audioadapter_buffers::direct::InterleavedSlice;
use fixed_resample::{Interleaved, PacketResampler, ResampleQuality, ResamplerConfig};
use ringbuf::traits::{Consumer, Observer, Producer, Split};
use ringbuf::{HeapCons, HeapProd, HeapRb};

use super::clock::SteadyDelay;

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

/// When the input's samples were captured, on [the clock](super::clock_s).
pub(super) struct Timestamps {
    /// The end of the newest block.
    pub(super) newest_s: AtomicF64,
    /// The first sample of the take, or NaN until that has come.
    pub(super) take_start_s: AtomicF64,
}

impl Default for Timestamps {
    fn default() -> Self {
        Self {
            newest_s: AtomicF64::new(0.0),
            take_start_s: AtomicF64::new(f64::NAN),
        }
    }
}

/// The producer's end of the queue, for the input's callback.
pub(super) struct Sender {
    resampler: Option<PacketResampler<f32, Interleaved<f32>>>,
    queue: HeapProd<f32>,
}

/// The consumer's end, for the output's callback. The default one is silent.
#[derive(Default)]
pub(crate) struct Microphone(Option<Queue>);

struct Queue {
    samples: HeapCons<f32>,
    rate_hz: u32,
    state: State,
    timestamps: Arc<Timestamps>,
    resampler_delay: usize,
    round_trip: SteadyDelay,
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

/// Both ends of a queue from one rate to another.
pub(super) fn connect(
    from_hz: u32,
    to_hz: u32,
    timestamps: Arc<Timestamps>,
) -> (Sender, Microphone) {
    let (producer, consumer) = HeapRb::new(samples_in(CAPACITY_S, to_hz)).split();
    let config = ResamplerConfig {
        quality: ResampleQuality::HighWithLowLatency,
        chunk_size: samples_in(PACKET_S, from_hz),
    };
    let resampler = (from_hz != to_hz).then(|| PacketResampler::new(1, from_hz, to_hz, config));
    let queue = Queue {
        samples: consumer,
        rate_hz: to_hz,
        state: State::Unread,
        timestamps,
        resampler_delay: resampler.as_ref().map_or(0, PacketResampler::output_delay),
        round_trip: SteadyDelay::default(),
    };
    let sender = Sender {
        resampler,
        queue: producer,
    };
    (sender, Microphone(Some(queue)))
}

fn samples_in(time_s: f64, rate_hz: u32) -> usize {
    (time_s * f64::from(rate_hz)).ceil() as usize
}

impl Sender {
    pub(super) fn send(&mut self, block: &[f32]) {
        let mut send = |packet: &[f32], _| _ = self.queue.push_slice(packet);
        match (
            &mut self.resampler,
            InterleavedSlice::new(block, 1, block.len()),
        ) {
            (Some(resampler), Ok(input)) => {
                resampler.process(&input, None, None, send, None, false);
            }
            _ => send(block, block.len()),
        }
    }
}

impl Microphone {
    /// Fills a block that will leave the output at `heard_s`, if there is an output.
    pub(super) fn read(&mut self, block: &mut [f32], heard_s: Option<f64>) {
        let Some(queue) = &mut self.0 else {
            return block.fill(0.0);
        };
        let captured_s = queue.oldest_s();
        if !queue.read(block) {
            block.fill(0.0);
        } else if let Some(heard_s) = heard_s {
            queue.round_trip.push(heard_s - captured_s);
        }
    }

    /// From the input's socket to the output's, without the engine.
    pub(super) fn round_trip_s(&self) -> f64 {
        (self.0.as_ref()).map_or(0.0, |queue| queue.round_trip.get_s())
    }

    pub(super) fn take_start_s(&self) -> Option<f64> {
        let start_s = self.0.as_ref()?.timestamps.take_start_s.load(Relaxed);
        (!start_s.is_nan()).then_some(start_s)
    }
}

impl Queue {
    /// When the next sample to be read was captured.
    fn oldest_s(&self) -> f64 {
        let queued = self.samples.occupied_len() + self.resampler_delay;
        self.timestamps.newest_s.load(Relaxed) - queued as f64 / f64::from(self.rate_hz)
    }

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
    use crate::audio::Capture;

    /// Feeds `signal` of the time through the queue for `length_s`, with a clock on each side that
    /// has a rate and a period. Returns what comes out.
    fn carry(
        (from_hz, input_period): (u32, usize),
        (to_hz, output_period): (u32, usize),
        length_s: f64,
        input_speed: f64,
        signal: impl Fn(f64) -> f32,
    ) -> Vec<f32> {
        let (mut capture, input) = Capture::new([0, 0], from_hz);
        let mut microphone = input.connect(to_hz);
        let input_hz = f64::from(from_hz) * input_speed;
        let (mut heard, mut recorded) = (vec![0.0; samples_in(length_s, to_hz)], 0);
        for (index, block) in heard.chunks_mut(output_period).enumerate() {
            let now_s = (index * output_period) as f64 / f64::from(to_hz);
            while (recorded + input_period) as f64 / input_hz <= now_s {
                capture.push(input_period, 0.0, |n, _| {
                    signal((recorded + n) as f64 / input_hz)
                });
                recorded += input_period;
            }
            microphone.read(block, None);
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
