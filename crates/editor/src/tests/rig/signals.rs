//! What the editor hears: a voice of known pitch, and melodies through a real engine.

use std::f64::consts::TAU;
use std::iter;
use std::sync::Arc;

use fanwarp_dsp::transform::Warp;
use fanwarp_dsp::{Engine, Frame};
use fanwarp_singer::{Melody, harmonic_sum};

use super::Rig;
use crate::feed::{CHUNK_SAMPLES, Chunk, Feed, Signal, Tap};

pub(crate) const RATE_HZ: u32 = 16_000;
pub(crate) const CHUNK_S: f64 = CHUNK_SAMPLES as f64 / RATE_HZ as f64;
const FRAMES_PER_CHUNK: usize = 4;
pub(crate) const PITCH_HZ: f64 = 330.0;
const VIBRATO_HZ: f64 = 6.0;
/// 50 cents.
const VIBRATO_FRACTION: f64 = 0.029;

impl Rig {
    /// Plays eight harmonics at -26 dB each, with vibrato, and repaints until the picture has
    /// caught up.
    pub(crate) fn sing(&mut self, seconds: f64) {
        self.play(seconds, 0.05, true);
        self.wait(0.25);
        self.wait(0.25);
    }

    /// Plays `melody` through a real engine and feed, whose clock starts at zero, and repaints
    /// until the picture has caught up.
    pub(crate) fn perform(&mut self, melody: &Melody) {
        let (feed, host) = (Arc::new(Feed::default()), self.host());
        let (mut tap, mut engine) = (Tap::new(feed.clone()), Engine::new(RATE_HZ, 1).unwrap());
        engine.set_settings(&host.settings);
        engine.set_song_position(None);
        tap.restart(RATE_HZ);
        feed.open();
        for block in melody.voice().chunks_mut(CHUNK_SAMPLES) {
            tap.process(&mut engine, &mut [block], |_, _| {});
            iter::from_fn(|| feed.pop_frame()).for_each(|frame| host.screen.push_frame(frame));
            iter::from_fn(|| feed.pop_chunk()).for_each(|chunk| host.screen.push_chunk(&chunk));
        }
        self.wait(0.25);
        self.wait(0.25);
    }

    /// Plays without repainting.
    pub(crate) fn play(&mut self, seconds: f64, amplitude: f64, is_pitched: bool) {
        let pitch_hz = self.pitch_hz;
        self.play_frames(seconds, amplitude, |time_s| {
            if is_pitched {
                return frame(pitch_hz, time_s);
            }
            let mut frame = Frame::default();
            frame.time_s = time_s;
            frame
        });
    }

    /// The same, with the frames that `frame_at` gives.
    pub(crate) fn play_frames(
        &mut self,
        seconds: f64,
        amplitude: f64,
        frame_at: impl Fn(f64) -> Frame,
    ) {
        for _ in 0..(seconds / CHUNK_S).round() as usize {
            let (position, pitch_hz) = (self.position, self.pitch_hz);
            let time_s = |n: usize| (position + n as u64) as f64 / f64::from(RATE_HZ);
            let samples = std::array::from_fn(|n| (amplitude * voice(pitch_hz, time_s(n))) as f32);
            let screen = &mut self.host().screen;
            for time_s in (0..CHUNK_SAMPLES)
                .step_by(CHUNK_SAMPLES / FRAMES_PER_CHUNK)
                .map(time_s)
            {
                screen.push_frame(frame_at(time_s));
            }
            screen.push_chunk(&Chunk {
                signal: Signal::Input,
                position,
                sample_rate_hz: RATE_HZ,
                samples,
            });
            self.position += CHUNK_SAMPLES as u64;
        }
    }

    pub(crate) fn transpose(&mut self, ratio: f64) {
        self.pitch_hz *= ratio;
    }

    /// Lets audio go by that never reaches the editor.
    pub(crate) fn drop_audio(&mut self, seconds: f64) {
        self.position += (seconds * f64::from(RATE_HZ)) as u64;
    }
}

/// A note each second, by its MIDI number, with a rest in the last fifth of the second.
pub(crate) fn tune(numbers: &[f64]) -> Melody {
    Melody::at_rate(RATE_HZ, numbers.len() as f64, |time_s| {
        let hz = 440.0 * ((numbers[time_s as usize] - 69.0) / 12.0).exp2();
        if time_s.fract() < 0.8 { hz } else { 0.0 }
    })
}

/// One pitch that is still sounding at the end.
pub(crate) fn held(hz: f64, length_s: f64) -> Melody {
    Melody::at_rate(RATE_HZ, length_s, |_| hz)
}

fn voice(pitch_hz: f64, time_s: f64) -> f64 {
    let speed = TAU * VIBRATO_HZ;
    let turns = pitch_hz * (time_s - VIBRATO_FRACTION * (speed * time_s).cos() / speed);
    harmonic_sum(turns, [1.0; 8]).into()
}

fn frame(pitch_hz: f64, time_s: f64) -> Frame {
    let speed = TAU * VIBRATO_HZ;
    let (sin, cos) = (speed * time_s).sin_cos();
    let ratio = 1.0 + VIBRATO_FRACTION * sin;
    let rate_per_s = (VIBRATO_FRACTION * speed * cos / ratio) as f32;
    let mut frame = Frame::default();
    frame.time_s = time_s;
    frame.f0_hz = (pitch_hz * ratio) as f32;
    frame.confidence = 1.0;
    frame.rate_per_s = rate_per_s;
    frame.warp = Warp::new(
        rate_per_s,
        (-VIBRATO_FRACTION * speed * speed * sin / ratio) as f32,
    );
    frame.hnr_db = 21.0;
    frame.vibrato_hz = VIBRATO_HZ as f32;
    frame.vibrato_cents = 50.0;
    frame.centre_hz = pitch_hz as f32;
    frame.harmonic_levels = [0.05; 17];
    frame
}
