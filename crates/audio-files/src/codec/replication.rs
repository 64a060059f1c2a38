//! Notices HE-AAC whose header calls it AAC-LC, as that of a bare stream always does.
//!
//! Its upper band is a fill element that follows the channels (ISO/IEC 14496-3, 4.4.2.7). Only a
//! decoder could find that from a packet's start, so it is sought from the end.

use std::io;

use super::Decoder;
use super::general::General;
use crate::refusal;

/// The lower band has half the sample rate of the whole.
pub(super) const HIGHEST_CORE_RATE_HZ: u32 = 24_000;
const FILL_ELEMENT: u32 = 6;
const END_ELEMENT: u32 = 7;
/// The type of a payload of spectral band replication, without and with a checksum.
const REPLICATION: [u32; 2] = [13, 14];
/// A count of this many bytes says that a second one follows.
const LONG_FILL_BYTES: u32 = 15;
const MAX_FILL_BYTES: u32 = LONG_FILL_BYTES + 254;
/// About one plain packet in a hundred ends like that by chance, and padding can hide a true one.
/// So a stream is known by this many, if they are over a third of all.
const TELLING_PACKETS: u64 = 10;

pub(super) struct Watched {
    decoder: General,
    last_packet: Vec<u8>,
    packets: u64,
    replicated: u64,
}

impl Watched {
    pub(super) fn new(decoder: General) -> Self {
        Self {
            decoder,
            last_packet: Vec::new(),
            packets: 0,
            replicated: 0,
        }
    }
}

impl Decoder for Watched {
    fn decode(
        &mut self,
        packet: &mut [u8],
        frames: u64,
        planes: &mut [Vec<f32>],
    ) -> io::Result<bool> {
        // Silence repeats one packet, and so would repeat a chance likeness.
        if self.last_packet != packet {
            packet.clone_into(&mut self.last_packet);
            self.packets += 1;
            self.replicated += u64::from(ends_in_replication(packet));
        }
        if self.replicated >= TELLING_PACKETS && 3 * self.replicated > self.packets {
            return Err(refusal::codec("HE-AAC"));
        }
        self.decoder.decode(packet, frames, planes)
    }
}

fn ends_in_replication(packet: &[u8]) -> bool {
    let padding_bits = packet.last().map_or(0, |byte| byte.trailing_zeros());
    // The number in `len` bits that lie `before` bits before the padding.
    let field = |before: u32, len: u32| {
        let end = (8 * packet.len()).checked_sub((padding_bits + before) as usize)?;
        let bit = |index: usize| u32::from(packet[index / 8] >> (7 - index % 8) & 1);
        Some((end.checked_sub(len as usize)?..end).fold(0, |value, index| value << 1 | bit(index)))
    };
    let fills = |bytes: u32| {
        let payload_start = 3 + 8 * bytes;
        let (header, header_bits) = match bytes.checked_sub(LONG_FILL_BYTES) {
            None => (FILL_ELEMENT << 4 | bytes, 7),
            Some(more) => ((FILL_ELEMENT << 4 | LONG_FILL_BYTES) << 8 | (more + 1), 15),
        };
        field(payload_start - 4, 4).is_some_and(|kind| REPLICATION.contains(&kind))
            && field(payload_start, header_bits) == Some(header)
    };
    field(0, 3) == Some(END_ELEMENT) && (1..=MAX_FILL_BYTES).any(fills)
}
