//! Opus, with the header that RFC 7845 gives it in Ogg and that the other containers borrow.

use std::io::{self, ErrorKind};

use opus_pure::{MAX_PACKET_SAMPLES, OpusMSDecoder};

use super::{Coded, Decoder, spec, vorbis_layout};
use crate::pcm::Endian;
use crate::{SampleFormat, Spec, refusal};

/// The codec's own rate, whatever the encoder was given.
const SAMPLE_RATE_HZ: u32 = 48_000;

pub(super) struct Opus {
    decoder: OpusMSDecoder,
    gain: f32,
    /// Which of the decoder's channels each plane takes. None is for a silent one.
    sources: Vec<Option<usize>>,
    interleaved: Vec<f32>,
}

/// CAF has no such header, and then every field but the number of channels is 0.
fn field(head: &[u8], offset: usize, len: usize) -> Option<u64> {
    let number = Endian::Little.number(head, offset, len).ok();
    number.filter(|_| head.starts_with(b"OpusHead"))
}

pub(super) fn delay_s(head: &[u8]) -> f64 {
    field(head, 10, 2).unwrap_or(0) as f64 / f64::from(SAMPLE_RATE_HZ)
}

impl Opus {
    pub(super) fn open(coded: &Coded) -> io::Result<(Spec, Self)> {
        let head = coded.setup();
        let channels = field(head, 9, 1).map_or(coded.channels(), |count| count as usize);
        let mut spec = spec(SAMPLE_RATE_HZ, channels, SampleFormat::F32)?;
        let unusual = || refusal::codec("Opus with its own layout of channels");
        let (speakers, order) = vorbis_layout(channels).ok_or_else(unusual)?;
        spec.speakers = speakers;

        let family = field(head, 18, 1).unwrap_or(0) as u8;
        let decoder =
            OpusMSDecoder::new(SAMPLE_RATE_HZ as i32, channels, family).map_err(|_| unusual())?;
        let usual = decoder.layout();
        let mapping = match head.get(19..21 + channels) {
            _ if family == 0 => &usual.mapping[..],
            Some([streams, pairs, mapping @ ..])
                if [*streams, *pairs].map(usize::from)
                    == [usual.nb_streams, usual.nb_coupled_streams] =>
            {
                mapping
            }
            Some(_) => return Err(unusual()),
            None => return Err(ErrorKind::UnexpectedEof.into()),
        };
        let source = |&channel: &usize| usual.mapping.iter().position(|&c| c == mapping[channel]);
        let gain_db = f32::from(field(head, 16, 2).unwrap_or(0) as i16) / 256.0;
        let opus = Self {
            sources: order.iter().map(source).collect(),
            decoder,
            gain: 10_f32.powf(gain_db / 20.0),
            interleaved: vec![0.0; MAX_PACKET_SAMPLES * channels],
        };
        Ok((spec, opus))
    }
}

impl Decoder for Opus {
    fn decode(&mut self, packet: &mut [u8], _: u64, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        // The decoder would take an empty packet for a lost one, and make up 120 ms.
        if packet.is_empty() {
            return Ok(false);
        }
        let decoded = (self.decoder).decode(packet, MAX_PACKET_SAMPLES, &mut self.interleaved);
        let Ok(len) = decoded else {
            return Ok(false);
        };
        let frames = self.interleaved.chunks_exact(planes.len()).take(len);
        for (plane, source) in planes.iter_mut().zip(&self.sources) {
            let sample = |frame: &[f32]| source.map_or(0.0, |channel| self.gain * frame[channel]);
            plane.clear();
            plane.extend(frames.clone().map(sample));
        }
        Ok(true)
    }
}
