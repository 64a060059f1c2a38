//! A file, in memory at the output's rate, that plays in a loop.

use std::error::Error;
use std::path::Path;

use fanwarp_audio_files::Reader;
use fixed_resample::audioadapter_buffers::direct::InterleavedSlice;
use fixed_resample::{Interleaved, LastPacketInfo, PacketResampler, ResamplerConfig};

/// Any song fits, and an hour's recording does not take gigabytes.
const LONGEST_MINUTES: usize = 10;
/// Both ends fade over this time, so that the loop's seam does not click.
const SEAM_FADE_S: f32 = 0.005;

pub(super) struct Recording {
    frames: Vec<[f32; 2]>,
    position: usize,
}

impl Recording {
    /// Reads the file's first two channels, or its only one.
    pub(super) fn load(path: &Path, sample_rate_hz: u32) -> Result<Self, Box<dyn Error>> {
        let mut reader = Reader::open(path)?;
        let file_rate_hz = reader.spec().sample_rate_hz;
        let most_frames = LONGEST_MINUTES * 60 * file_rate_hz as usize;
        let mut frames = Vec::new();
        while let Some(planes) = reader.next_block()? {
            let (left, right) = (&planes[0], &planes[1 % planes.len()]);
            frames.extend(left.iter().zip(right).map(|(&left, &right)| [left, right]));
            if frames.len() > most_frames {
                eprintln!(
                    "warning: {}: looping its first {LONGEST_MINUTES} minutes",
                    path.display()
                );
                frames.truncate(most_frames);
                break;
            }
        }
        if let Some(damage) = reader.damage() {
            eprintln!("warning: {}: {damage}", path.display());
        }
        if file_rate_hz != sample_rate_hz {
            frames = resample(&frames, file_rate_hz, sample_rate_hz)?;
        }
        if frames.is_empty() {
            return Err(format!("{}: holds no audio", path.display()).into());
        }
        Ok(Self::new(frames, sample_rate_hz))
    }

    pub(super) fn new(mut frames: Vec<[f32; 2]>, sample_rate_hz: u32) -> Self {
        let fade_samples = SEAM_FADE_S * sample_rate_hz as f32;
        let length = frames.len();
        for (index, frame) in frames.iter_mut().enumerate() {
            let gain = (index.min(length - 1 - index) as f32 / fade_samples).min(1.0);
            *frame = frame.map(|sample| sample * gain);
        }
        Self {
            frames,
            position: 0,
        }
    }

    pub(super) fn read(&mut self, left: &mut [f32], right: &mut [f32]) {
        for (left, right) in left.iter_mut().zip(right) {
            [*left, *right] = self.frames[self.position];
            self.position = (self.position + 1) % self.frames.len();
        }
    }
}

fn resample(
    frames: &[[f32; 2]],
    from_hz: u32,
    to_hz: u32,
) -> Result<Vec<[f32; 2]>, Box<dyn Error>> {
    let mut resampler = PacketResampler::<f32, Interleaved<f32>>::new(
        2,
        from_hz,
        to_hz,
        ResamplerConfig::default(),
    );
    let length = frames.len() as u64 * u64::from(to_hz) / u64::from(from_hz);
    let mut resampled = Vec::with_capacity(length as usize);
    resampler.process(
        &InterleavedSlice::new(frames.as_flattened(), 2, frames.len())?,
        None,
        None,
        |packet, _| resampled.extend_from_slice(packet.as_chunks().0),
        Some(LastPacketInfo {
            desired_output_frames: Some(length),
        }),
        true,
    );
    Ok(resampled)
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    #[test]
    fn a_file_keeps_its_pitch_and_length_at_another_rate() {
        let tone = |rate_hz: u32| -> Vec<[f32; 2]> {
            (0..rate_hz / 5)
                .map(|n| [(TAU * 200.0 * n as f32 / rate_hz as f32).sin(), 0.0])
                .collect()
        };
        let (resampled, expected) = (
            resample(&tone(44_100), 44_100, 48_000).unwrap(),
            tone(48_000),
        );
        assert_eq!(resampled.len(), expected.len());
        // The resampler's delay is removed to the nearest sample, in which this tone moves 0.026.
        for n in 1000..8000 {
            assert!((resampled[n][0] - expected[n][0]).abs() < 0.03, "at {n}");
            assert_eq!(resampled[n][1], 0.0);
        }
    }

    #[test]
    fn the_loop_has_no_step_at_its_seam() {
        let ramp = (0..1000).map(|n| [n as f32 / 1000.0; 2]).collect();
        let (mut left, mut right) = ([0.0; 2500], [0.0; 2500]);
        Recording::new(ramp, 48_000).read(&mut left, &mut right);
        assert_eq!([left[500], left[1500]], [0.5; 2]);
        assert!(left.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.01));
    }
}
