//! Turns packets into samples, or names the codec that it cannot decode.

mod aac;
mod flac;
mod general;
pub(crate) mod mpeg;
mod opus;
mod replication;
mod vorbis;

use std::io;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters};

use self::flac::WideFlac;
use self::general::General;
use self::opus::Opus;
use self::replication::{HIGHEST_CORE_RATE_HZ, Watched};
use self::vorbis::SurroundVorbis;
use crate::SampleFormat::{self, F32, F64, S16, S24, S32};
use crate::pcm::Coding;
use crate::pcm::Endian::{Big, Little};
use crate::{Spec, check_limits, refusal};

pub(crate) trait Decoder: Send {
    /// Replaces the content of `planes`, and may overwrite `packet`. `false` for a damaged one.
    /// `frames` is its length by the container, which only ADPCM needs.
    fn decode(
        &mut self,
        packet: &mut [u8],
        frames: u64,
        planes: &mut [Vec<f32>],
    ) -> io::Result<bool>;
}

/// How a track's sound is coded, as its container states it.
#[derive(Clone)]
pub(crate) struct Coded {
    pub(crate) parameters: AudioCodecParameters,
    /// For plain samples, whatever codec the parameters name.
    pub(crate) pcm: Option<Coding>,
}

impl From<AudioCodecParameters> for Coded {
    fn from(parameters: AudioCodecParameters) -> Self {
        let linear = match parameters.codec {
            CODEC_ID_PCM_S16LE => Some((S16, Little)),
            CODEC_ID_PCM_S24LE => Some((S24, Little)),
            CODEC_ID_PCM_S32LE => Some((S32, Little)),
            CODEC_ID_PCM_F32LE => Some((F32, Little)),
            CODEC_ID_PCM_F64LE => Some((F64, Little)),
            CODEC_ID_PCM_S16BE => Some((S16, Big)),
            CODEC_ID_PCM_S24BE => Some((S24, Big)),
            CODEC_ID_PCM_S32BE => Some((S32, Big)),
            _ => None,
        };
        let pcm = linear.map(|(format, endian)| Coding::Linear(format, endian));
        Self { parameters, pcm }
    }
}

impl Coded {
    /// The encoder's delay, where the codec's own header states it.
    pub(crate) fn delay_s(&self) -> f64 {
        match self.parameters.codec {
            CODEC_ID_OPUS => opus::delay_s(self.setup()),
            _ => 0.0,
        }
    }

    /// 0 unless the samples are plain.
    pub(crate) fn pcm_frame_bytes(&self) -> u64 {
        (self.pcm.map_or(0, Coding::bytes) * self.channels()) as u64
    }

    /// Whether one decoder serves both.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|coded| {
            let shape = (coded.sample_rate_hz(), coded.channels());
            (coded.parameters.codec, coded.pcm, shape, coded.setup())
        });
        own == other
    }

    fn sample_rate_hz(&self) -> u32 {
        self.parameters.sample_rate.unwrap_or(0)
    }

    fn channels(&self) -> usize {
        self.parameters.channels.as_ref().map_or(0, Channels::count)
    }

    fn setup(&self) -> &[u8] {
        self.parameters.extra_data.as_deref().unwrap_or_default()
    }
}

impl Decoder for Coding {
    fn decode(&mut self, packet: &mut [u8], _: u64, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        Coding::decode(*self, packet, planes);
        Ok(true)
    }
}

/// Some codecs state their rate and channels only in a packet, so this takes the `first`.
pub(crate) fn open(coded: &Coded, first: &[u8]) -> io::Result<(Spec, Box<dyn Decoder>)> {
    fn boxed((spec, decoder): (Spec, impl Decoder + 'static)) -> (Spec, Box<dyn Decoder>) {
        (spec, Box::new(decoder))
    }
    if let Some(coding) = coded.pcm {
        let spec = spec(coded.sample_rate_hz(), coded.channels(), coding.format())?;
        return Ok(boxed((spec, coding)));
    }
    let codec = coded.parameters.codec;
    if codec == CODEC_ID_OPUS {
        return Opus::open(coded).map(boxed);
    }
    if codec == CODEC_ID_AAC {
        aac::check(coded)?;
    }
    let (spec, general) = General::open(coded.parameters.clone(), first)?;
    Ok(match codec {
        CODEC_ID_VORBIS if spec.channels > 2 => boxed((spec, SurroundVorbis::new(coded.setup())?)),
        CODEC_ID_FLAC if general.bits() == Some(32) => boxed((spec, WideFlac)),
        CODEC_ID_AAC if spec.sample_rate_hz <= HIGHEST_CORE_RATE_HZ => {
            boxed((spec, Watched::new(general)))
        }
        _ => boxed((spec, general)),
    })
}

fn spec(sample_rate_hz: u32, channels: usize, format: SampleFormat) -> io::Result<Spec> {
    check_limits(sample_rate_hz, channels)?;
    Ok(Spec::new(sample_rate_hz, channels, format))
}

fn refuse(codec: AudioCodecId) -> io::Error {
    let tag: &[u8] = match codec {
        CODEC_ID_AC3 => b"ac-3",
        CODEC_ID_EAC3 => b"ec-3",
        CODEC_ID_TRUEHD => b"mlpa",
        CODEC_ID_DCA => b"dtsc",
        CODEC_ID_MP1 => return refusal::codec("MPEG layer I"),
        CODEC_ID_TTA => return refusal::codec("True Audio"),
        CODEC_ID_WAVPACK => return refusal::codec("WavPack"),
        CODEC_ID_MUSEPACK => return refusal::codec("Musepack"),
        _ => return refusal::codec("one of RealAudio's or Sony's"),
    };
    refusal::codec_tagged(tag)
}

/// WAV's channel mask for the surround sound of Vorbis and Opus, and which of their channels each
/// of WAV's is. Vorbis I, section 4.3.9.
fn vorbis_layout(channels: usize) -> Option<(Option<u32>, &'static [usize])> {
    Some(match channels {
        1 => (None, &[0]),
        2 => (None, &[0, 1]),
        3 => (Some(0x7), &[0, 2, 1]),
        4 => (Some(0x33), &[0, 1, 2, 3]),
        5 => (Some(0x37), &[0, 2, 1, 3, 4]),
        6 => (Some(0x3F), &[0, 2, 1, 5, 3, 4]),
        7 => (Some(0x70F), &[0, 2, 1, 6, 5, 3, 4]),
        8 => (Some(0x63F), &[0, 2, 1, 7, 5, 6, 3, 4]),
        _ => return None,
    })
}
