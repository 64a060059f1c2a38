//! Every other format, through Symphonia.

use std::fs::File;
use std::io::{self, ErrorKind};

use symphonia::core::audio::{Channels, GenericAudioBufferRef};
use symphonia::core::codecs::audio::well_known as codec;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use super::reader::Source;
use super::{Damage, SampleFormat, Spec, check_limits};
use crate::error::invalid;

/// No codec has longer packets, so a longer gap comes from a broken header.
const MAX_PACKET_FRAMES: u64 = 1 << 16;

pub(super) struct CompressedSource {
    container: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track_id: u32,
    spec: Spec,
    frames_hint: Option<u64>,
    /// An MP3 file's length may be an estimate, and so tells nothing of a cut.
    hint_is_exact: bool,
    frames_read: u64,
    damage: Option<Damage>,
}

impl CompressedSource {
    pub(super) fn open(file: File) -> io::Result<Self> {
        let stream = MediaSourceStream::new(Box::new(file), Default::default());
        let container = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(explain)?;
        let track = container.default_track(TrackType::Audio);
        let parameters = track.and_then(|track| track.codec_params.as_ref()?.audio());
        let (Some(track), Some(parameters)) = (track, parameters) else {
            return Err(invalid("holds no audio that can be decoded"));
        };
        let spec = spec_of(parameters)?;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &Default::default())
            .map_err(|_| invalid("uses a codec that cannot be decoded; convert it to WAV"))?;
        Ok(Self {
            decoder,
            spec,
            track_id: track.id,
            frames_hint: track.num_frames,
            hint_is_exact: parameters.codec != codec::CODEC_ID_MP3,
            frames_read: 0,
            damage: None,
            container,
        })
    }
}

impl Source for CompressedSource {
    fn spec(&self) -> &Spec {
        &self.spec
    }

    fn frames_hint(&self) -> Option<u64> {
        self.frames_hint
    }

    fn damage(&self) -> Option<Damage> {
        let short = self.hint_is_exact && Some(self.frames_read) < self.frames_hint;
        self.damage.or(short.then_some(Damage::CutOff))
    }

    fn read(&mut self, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        let packet = loop {
            match self.container.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track_id => break packet,
                Ok(Some(_)) => {}
                Ok(None) => return Ok(false),
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    self.damage = Some(Damage::CutOff);
                    return Ok(false);
                }
                Err(error) => return Err(explain(error)),
            }
        };
        match self.decoder.decode(&packet) {
            Ok(audio) => copy(&audio, &self.spec, planes)?,
            Err(Error::DecodeError(_) | Error::IoError(_)) => {
                // Silence of the same length keeps what follows in time.
                self.damage = Some(Damage::Gaps);
                planes.fill(vec![0.0; packet.dur.get().min(MAX_PACKET_FRAMES) as usize]);
            }
            Err(error) => return Err(explain(error)),
        }
        self.frames_read += planes[0].len() as u64;
        Ok(true)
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
    let format = match parameters.codec {
        codec::CODEC_ID_PCM_F64LE | codec::CODEC_ID_PCM_F64BE => Some(SampleFormat::F64),
        codec::CODEC_ID_PCM_F32LE
        | codec::CODEC_ID_PCM_F32BE
        | codec::CODEC_ID_PCM_ALAW
        | codec::CODEC_ID_PCM_MULAW
        | codec::CODEC_ID_ADPCM_MS
        | codec::CODEC_ID_ADPCM_IMA_WAV
        | codec::CODEC_ID_ADPCM_IMA_QT
        | codec::CODEC_ID_MP3
        | codec::CODEC_ID_VORBIS
        | codec::CODEC_ID_AAC => None,
        _ => parameters.bits_per_sample.and_then(SampleFormat::integer),
    };
    let speakers = match parameters.channels {
        // Symphonia's positions are WAV's channel mask.
        Some(Channels::Positioned(positions)) if channels > 2 => positions.bits().try_into().ok(),
        _ => None,
    };
    let format = format.unwrap_or(SampleFormat::F32);
    Ok(Spec {
        speakers,
        ..Spec::new(sample_rate_hz, channels, format)
    })
}

fn explain(error: Error) -> io::Error {
    match error {
        Error::IoError(error) if error.kind() != ErrorKind::UnexpectedEof => error,
        Error::IoError(_) => invalid("is not audio, or its header is cut off"),
        Error::Unsupported(_) => {
            invalid("is not WAV, AIFF, CAF, FLAC, MP3, Ogg Vorbis or M4A audio of a known kind")
        }
        Error::ResetRequired => invalid("holds several streams in a row; convert it to WAV"),
        other => invalid(format!("cannot be decoded: {other}")),
    }
}
