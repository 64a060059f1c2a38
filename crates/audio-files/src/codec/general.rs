//! The codecs that Symphonia decodes: AAC-LC, MP3, MP2, Vorbis, FLAC, Apple Lossless and ADPCM.

use std::io;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

use super::{Decoder, mpeg, refuse, spec};
use crate::{SampleFormat, Spec, refusal};

pub(super) struct General {
    decoder: Box<dyn AudioDecoder>,
    sample_rate_hz: u32,
}

impl General {
    pub(super) fn open(
        mut parameters: AudioCodecParameters,
        first: &[u8],
    ) -> io::Result<(Spec, Self)> {
        let is_mpeg = matches!(parameters.codec, CODEC_ID_MP2 | CODEC_ID_MP3);
        if is_mpeg && mpeg::is_overfull_mono(first) {
            return Err(refusal::codec(mpeg::OVERFULL_MONO));
        }
        // MP4 has one name for all layers.
        if is_mpeg && mpeg::is_layer_two(first) {
            parameters.codec = CODEC_ID_MP2;
        }
        let mut decoder = make(&parameters)?;
        let mut stated = decoder.codec_params().clone();
        if let Ok(audio) = decoder.decode_ref(&packet(first, 0)) {
            stated.with_sample_rate(audio.spec().rate());
            stated.with_channels(audio.spec().channels().clone());
        }
        let this = Self {
            decoder: make(&parameters)?,
            sample_rate_hz: stated.sample_rate.unwrap_or(0),
        };
        let format = this.bits().and_then(SampleFormat::integer);
        let channels = stated.channels.as_ref().map_or(0, Channels::count);
        let mut spec = spec(
            this.sample_rate_hz,
            channels,
            format.unwrap_or(SampleFormat::F32),
        )?;
        if let (Some(Channels::Positioned(positions)), 3..) = (stated.channels, channels) {
            // Symphonia's positions are WAV's channel mask.
            spec.speakers = positions.bits().try_into().ok();
        }
        Ok((spec, this))
    }

    /// Of a sample, if the codec is lossless.
    pub(super) fn bits(&self) -> Option<u32> {
        /// Where ALAC's setup has them, from the end of it or of the wrapping that CAF keeps.
        const ALAC_BITS_INDEX: usize = 5;
        const ALAC_WRAPPING_BYTES: usize = 24;
        let parameters = self.decoder.codec_params();
        match parameters.codec {
            CODEC_ID_FLAC => parameters.bits_per_sample,
            CODEC_ID_ALAC => {
                let setup = parameters.extra_data.as_ref()?;
                let start = ALAC_WRAPPING_BYTES * usize::from(setup.get(4..8)? == b"frma");
                setup.get(start + ALAC_BITS_INDEX).map(|&bits| bits.into())
            }
            _ => None,
        }
    }
}

impl Decoder for General {
    fn decode(
        &mut self,
        data: &mut [u8],
        frames: u64,
        planes: &mut [Vec<f32>],
    ) -> io::Result<bool> {
        let Ok(audio) = self.decoder.decode_ref(&packet(data, frames)) else {
            return Ok(false);
        };
        if (audio.spec().rate(), audio.num_planes()) != (self.sample_rate_hz, planes.len()) {
            let why = "changes its sample rate or its channels partway";
            return Err(refusal::because(why));
        }
        (planes.iter_mut()).for_each(|plane| plane.resize(audio.frames(), 0.0));
        audio.copy_to_slice_planar(planes);
        Ok(true)
    }
}

fn make(parameters: &AudioCodecParameters) -> io::Result<Box<dyn AudioDecoder>> {
    let codecs = symphonia::default::get_codecs();
    if codecs.get_audio_decoder(parameters.codec).is_none() {
        return Err(refuse(parameters.codec));
    }
    (codecs.make_audio_decoder(parameters, &Default::default())).map_err(|error| match error {
        Error::Unsupported(why) => refusal::because(format!("cannot be decoded ({why})")),
        _ => io::ErrorKind::UnexpectedEof.into(),
    })
}

fn packet(data: &[u8], frames: u64) -> PacketRef<'_> {
    PacketRef::new(0, Timestamp::ZERO, Duration::new(frames), data)
}
