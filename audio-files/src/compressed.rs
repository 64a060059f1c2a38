//! Every other format, through Symphonia.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use fanwarp_file_io::invalid;
use symphonia::core::audio::{Channels, GenericAudioBufferRef};
use symphonia::core::codecs::audio::well_known as codec;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::well_known::{FORMAT_ID_ADTS, FORMAT_ID_ISOMP4, FORMAT_ID_MP3};
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;

use crate::source::Source;
use crate::{Damage, SampleFormat, Spec, check_limits, edit_list};

/// No codec has longer packets, nor an encoder a longer delay.
const MAX_PACKET_FRAMES: u64 = 1 << 16;

/// The most that an MP3 or Vorbis encoder can add at the end.
const MAX_PADDING_FRAMES: u64 = 4096;
/// A container may find its feet again after a damaged page, but not after this many.
const MAX_FAULTS_IN_A_ROW: u32 = 64;

const UNKNOWN_CODEC: &str = "uses a codec that cannot be decoded; convert it to uncompressed WAV";

pub(crate) struct CompressedSource {
    container: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    spec: Spec,
    /// The encoder's delay, which is left out. The other two counts include it.
    delay_frames: u64,
    expected_frames: Option<u64>,
    decoded_frames: u64,
    damage: Option<Damage>,
}

impl CompressedSource {
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let container = open_container(path)?;
        let track = container.default_track(TrackType::Audio);
        let parameters = track.and_then(|track| track.codec_params.as_ref()?.audio());
        let (Some(track), Some(parameters)) = (track, parameters) else {
            return Err(invalid("holds no audio that can be decoded"));
        };
        let spec = spec_of(parameters)?;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &Default::default())
            .map_err(|_| invalid(UNKNOWN_CODEC))?;
        let expected_frames = track.num_frames.filter(|&frames| frames > 0);
        // An MP4 track has a number of frames only if its time scale is the sample rate.
        let delay_frames = match (container.format_info().format, expected_frames) {
            (FORMAT_ID_ISOMP4, Some(_)) => edit_list::start(&mut File::open(path)?, track.id),
            _ => None,
        };
        Ok(Self {
            decoder,
            spec,
            track_id: track.id,
            delay_frames: delay_frames
                .filter(|&frames| frames <= MAX_PACKET_FRAMES)
                .unwrap_or(0),
            expected_frames,
            decoded_frames: 0,
            damage: None,
            container,
        })
    }

    fn next_packet(&mut self) -> io::Result<Option<Packet>> {
        let mut faults = 0;
        let cut_off = loop {
            match self.container.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track_id => {
                    self.damage = self.damage.or((faults > 0).then_some(Damage::Gaps));
                    return Ok(Some(packet));
                }
                Ok(Some(_)) => {}
                Ok(None) => break Some(self.decoded_frames) < self.expected_frames,
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    break true;
                }
                Err(Error::DecodeError(_)) if faults < MAX_FAULTS_IN_A_ROW => faults += 1,
                Err(Error::DecodeError(_)) if self.decoded_frames > 0 => break true,
                Err(error) => return Err(explain(error)),
            }
        };
        self.damage = self.damage.or(cut_off.then_some(Damage::CutOff));
        Ok(None)
    }

    /// Takes off what the encoder added at either end.
    fn trim(&mut self, packet: &Packet, planes: &mut [Vec<f32>]) {
        let mut end = planes[0].len() as u64;
        if self.decoded_frames.checked_add(packet.dur.get()) == self.expected_frames {
            end = end.min(packet.dur.get());
        }
        let start = self
            .delay_frames
            .saturating_sub(self.decoded_frames)
            .min(end);
        for plane in planes {
            plane.truncate(end as usize);
            plane.drain(..start as usize);
        }
        self.decoded_frames += end;
    }
}

impl Source for CompressedSource {
    fn spec(&self) -> &Spec {
        &self.spec
    }

    fn frames_hint(&self) -> Option<u64> {
        Some(self.expected_frames?.saturating_sub(self.delay_frames))
    }

    fn damage(&self) -> Option<Damage> {
        self.damage
    }

    fn read(&mut self, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        let Some(mut packet) = self.next_packet()? else {
            return Ok(false);
        };
        // MP3 files can be joined end to end. All but the first would be taken for padding.
        if packet.trim_end.get() > MAX_PADDING_FRAMES {
            packet.trim_end = Default::default();
            self.damage = Some(Damage::NoLength);
        }
        match self.decoder.decode(&packet) {
            Ok(audio) => copy(&audio, &self.spec, planes)?,
            Err(Error::DecodeError(_) | Error::IoError(_)) => {
                // Silence of the same length keeps what follows in time.
                self.damage = Some(Damage::Gaps);
                planes.fill(vec![0.0; packet.dur.get().min(MAX_PACKET_FRAMES) as usize]);
            }
            Err(error) => return Err(explain(error)),
        }
        self.trim(&packet, planes);
        Ok(true)
    }
}

/// Allowed to seek, Symphonia refuses some files that are cut off, and guesses the length of a bare
/// MPEG stream and drops what lies beyond its guess. Those are read as streams instead.
fn open_container(path: &Path) -> io::Result<Box<dyn FormatReader>> {
    let probe = |source: Box<dyn MediaSource>| {
        let stream = MediaSourceStream::new(source, Default::default());
        let probe = symphonia::default::get_probe();
        probe
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(explain)
    };
    let as_file = || probe(Box::new(File::open(path)?));
    let as_stream = || probe(Box::new(ReadOnlySource::new(File::open(path)?)));
    let mut trial = as_file()?;
    let bare = matches!(trial.format_info().format, FORMAT_ID_MP3 | FORMAT_ID_ADTS);
    if bare || trial.next_packet().is_err() {
        as_stream()
    } else {
        as_file()
    }
}

fn copy(audio: &GenericAudioBufferRef, spec: &Spec, planes: &mut [Vec<f32>]) -> io::Result<()> {
    if (audio.spec().rate(), audio.num_planes()) != (spec.sample_rate_hz, spec.channels) {
        return Err(invalid("changes its sample rate or its channels partway"));
    }
    planes
        .iter_mut()
        .for_each(|plane| plane.resize(audio.frames(), 0.0));
    audio.copy_to_slice_planar(planes);
    Ok(())
}

fn spec_of(parameters: &AudioCodecParameters) -> io::Result<Spec> {
    let sample_rate_hz = parameters.sample_rate.unwrap_or(0);
    let channels = parameters.channels.as_ref().map_or(0, Channels::count);
    check_limits(sample_rate_hz, channels)?;
    let speakers = match parameters.channels {
        // Symphonia's positions are WAV's channel mask.
        Some(Channels::Positioned(positions)) if channels > 2 => positions.bits().try_into().ok(),
        _ => None,
    };
    let format = lossless_format(parameters).unwrap_or(SampleFormat::F32);
    Ok(Spec {
        speakers,
        ..Spec::new(sample_rate_hz, channels, format)
    })
}

fn lossless_format(parameters: &AudioCodecParameters) -> Option<SampleFormat> {
    /// Where ALAC's configuration gives its bits per sample.
    const ALAC_BITS_INDEX: usize = 5;
    match parameters.codec {
        codec::CODEC_ID_ALAC => {
            SampleFormat::integer((*parameters.extra_data.as_ref()?.get(ALAC_BITS_INDEX)?).into())
        }
        codec::CODEC_ID_FLAC
        | codec::CODEC_ID_PCM_S8
        | codec::CODEC_ID_PCM_S16LE
        | codec::CODEC_ID_PCM_S16BE
        | codec::CODEC_ID_PCM_S24LE
        | codec::CODEC_ID_PCM_S24BE
        | codec::CODEC_ID_PCM_S32LE
        | codec::CODEC_ID_PCM_S32BE => SampleFormat::integer(parameters.bits_per_sample?),
        codec::CODEC_ID_PCM_F64LE | codec::CODEC_ID_PCM_F64BE => Some(SampleFormat::F64),
        _ => None,
    }
}

fn explain(error: Error) -> io::Error {
    match error {
        Error::IoError(error) if error.kind() != ErrorKind::UnexpectedEof => error,
        // Each message starts with its source. Any but the core has recognised the container.
        Error::Unsupported(why) if !why.starts_with("core") => invalid(UNKNOWN_CODEC),
        Error::IoError(_) | Error::Unsupported(_) => invalid(
            "is not WAV, AIFF, FLAC, MP3, Ogg Vorbis or M4A audio, or its header is missing",
        ),
        Error::ResetRequired => invalid("holds several streams in a row; convert it to WAV"),
        other => invalid(format!("cannot be decoded: {other}")),
    }
}
