//! Reading a file into memory, at the output's rate.

use std::ops::Range;
use std::path::{self, Path, PathBuf};

use fanwarp_audio_files::Reader;
use fanwarp_editor::controls::Take;
use fanwarp_file_io::FileError;
use fixed_resample::audioadapter_buffers::direct::InterleavedSlice;
use fixed_resample::{Interleaved, LastPacketInfo, PacketResampler, ResamplerConfig};

use super::job::{Failure, Progress};
use crate::audio::Recording;
use crate::kept_edits::Fingerprint;

/// An hour's lesson in mono at 48 kHz, or half of one in stereo, in 690 MB.
pub(super) const MAX_SAMPLES: usize = 3600 * 48_000;
/// About one for each pixel of the widest window.
const OUTLINE_PARTS: usize = 2048;

/// Why a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// Named on the command line.
    Named,
    /// Picked in the file dialog.
    Picked,
    /// It was open when the program last quit.
    Remembered,
    /// It has just been recorded.
    Recorded,
    /// Already open, but the output's sample rate has changed.
    NewRate,
    /// Already open, but another of its channels was chosen.
    NewChannel,
}

pub(crate) struct Opened {
    pub(crate) path: PathBuf,
    pub(crate) reason: Reason,
    pub(crate) recording: Recording,
    pub(crate) fingerprint: Option<Fingerprint>,
    pub(crate) take: Take,
    pub(crate) warnings: Vec<String>,
}

/// What was read of a file.
pub(super) struct Read {
    pub(super) recording: Recording,
    /// The file's channel count, and the one channel that was read, if so.
    channels: (usize, Option<usize>),
    pub(super) warnings: Vec<String>,
}

pub(super) fn load(
    path: &Path,
    channel: Option<usize>,
    rate_hz: u32,
    reason: Reason,
    progress: &Progress,
) -> Result<Opened, Failure> {
    let read = read_file(path, channel, rate_hz, MAX_SAMPLES, progress)?;
    let (recording, (channels, channel)) = (read.recording, read.channels);
    let fingerprint = Fingerprint::of(path).map_err(|cause| FileError::new(path, cause))?;
    Ok(Opened {
        path: path::absolute(path)?,
        reason,
        fingerprint: fingerprint.map(|whole| whole.of_channel(channel)),
        take: Take {
            name: file_name(path),
            length_s: recording.length_s(),
            outline: recording.outline(OUTLINE_PARTS).into(),
            channels,
            channel,
        },
        recording,
        warnings: read.warnings,
    })
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// A `channel` that the file lacks counts as none.
pub(super) fn read_file(
    path: &Path,
    channel: Option<usize>,
    rate_hz: u32,
    max_samples: usize,
    progress: &Progress,
) -> Result<Read, Failure> {
    let mut reader = Reader::open(path)?;
    let (name, channels) = (file_name(path), reader.spec().channels);
    let channel = channel.filter(|&channel| channel < channels);
    let wanted = channel.map_or(0..channels.min(2), |channel| channel..channel + 1);
    let (recording, is_whole) = read(&mut reader, wanted, rate_hz, max_samples, progress)?;
    if recording.frames() == 0 {
        return Err(format!("{}: holds no audio", path.display()).into());
    }
    let mut warnings = Vec::from_iter(reader.damage().map(|damage| format!("{name}: {damage}")));
    if !is_whole {
        let minutes = (recording.length_s() / 60.0).round();
        warnings.push(format!(
            "Only the first {minutes} minutes of {name} play. The file stays whole."
        ));
    }
    Ok(Read {
        recording,
        channels: (channels, channel),
        warnings,
    })
}

/// Reads the `wanted` channels. Also returns whether the whole file fitted.
fn read(
    reader: &mut Reader,
    wanted: Range<usize>,
    rate_hz: u32,
    max_samples: usize,
    progress: &Progress,
) -> Result<(Recording, bool), Failure> {
    let (from_hz, channels) = (reader.spec().sample_rate_hz, wanted.len());
    let mut resampler = (from_hz != rate_hz).then(|| {
        PacketResampler::<f32, Interleaved<f32>>::new(
            channels,
            from_hz,
            rate_hz,
            ResamplerConfig::default(),
        )
    });
    let expected_frames = reader.frames_hint();
    let (mut samples, mut block, mut frames) = (Vec::new(), Vec::new(), 0);
    let mut is_whole = false;
    while !is_whole && samples.len() <= max_samples {
        block.clear();
        match reader.next_block()? {
            Some(planes) => {
                let frame = |n| {
                    planes[wanted.clone()]
                        .iter()
                        .map(move |plane: &Vec<f32>| plane[n])
                };
                block.extend((0..planes[0].len()).flat_map(frame));
            }
            None => is_whole = true,
        }
        frames += (block.len() / channels) as u64;
        progress.report(frames, expected_frames)?;
        let Some(resampler) = &mut resampler else {
            samples.extend_from_slice(&block);
            continue;
        };
        let rest = resampler
            .out_alloc_frames(frames)
            .saturating_sub((samples.len() / channels) as u64);
        resampler.process(
            &InterleavedSlice::new(&block, channels, block.len() / channels)?,
            None,
            None,
            |packet, _| samples.extend_from_slice(packet),
            is_whole.then_some(LastPacketInfo {
                desired_output_frames: Some(rest),
            }),
            true,
        );
    }
    samples.truncate(max_samples);
    samples.shrink_to_fit();
    Ok((Recording::new(samples, channels, rate_hz), is_whole))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::write_wav;

    #[test]
    fn a_file_too_long_for_memory_is_cut_and_known_to_be() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("long.wav");
        write_wav(&path, 8_000, 20.0, |_| 0.5);
        for (max_samples, expected) in [(8_000, (1.0, false)), (160_000, (20.0, true))] {
            let mut reader = Reader::open(&path).unwrap();
            let (recording, is_whole) =
                read(&mut reader, 0..1, 8_000, max_samples, &Progress::default()).unwrap();
            assert_eq!((recording.length_s(), is_whole), expected);
        }
    }
}
