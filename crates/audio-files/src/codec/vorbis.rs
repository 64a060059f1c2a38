//! Vorbis of more than two channels. Symphonia's decoder undoes their couplings in the wrong order.

use std::io::{self, ErrorKind};

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};

use super::{Decoder, vorbis_layout};

const IDENTIFICATION_BYTES: usize = 30;

pub(super) struct SurroundVorbis {
    identification: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

impl SurroundVorbis {
    /// `headers` is the identification header and the setup header, joined.
    pub(super) fn new(headers: &[u8]) -> io::Result<Self> {
        let parse = || {
            let (first, second) = headers.split_at_checked(IDENTIFICATION_BYTES)?;
            let identification = read_header_ident(first).ok()?;
            let blocks = (identification.blocksize_0, identification.blocksize_1);
            Some(Self {
                setup: read_header_setup(second, identification.audio_channels, blocks).ok()?,
                identification,
                overlap: PreviousWindowRight::new(),
            })
        };
        Ok(parse().ok_or(ErrorKind::UnexpectedEof)?)
    }
}

impl Decoder for SurroundVorbis {
    fn decode(&mut self, packet: &mut [u8], _: u64, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        let (identification, overlap) = (&self.identification, &mut self.overlap);
        let decoded: Vec<Vec<f32>> =
            match read_audio_packet_generic(identification, &self.setup, packet, overlap) {
                Ok(decoded) => decoded,
                Err(_) => return Ok(false),
            };
        let layout = vorbis_layout(decoded.len()).filter(|(_, order)| order.len() == planes.len());
        let Some((_, order)) = layout else {
            return Ok(false);
        };
        for (plane, &channel) in planes.iter_mut().zip(order) {
            plane.clone_from(&decoded[channel]);
        }
        Ok(true)
    }
}
