//! Names the kinds of AAC that Symphonia cannot decode. Of HE-AAC it would quietly give the lower
//! half of the band.

use std::io;

use symphonia::core::io::{BitReaderLtr, FiniteBitStream, ReadBitsLtr};

use super::Coded;
use crate::refusal;

/// The audio object types of ISO/IEC 14496-3.
const LOW_COMPLEXITY: u32 = 2;
const BAND_REPLICATION: u32 = 5;
const PARAMETRIC_STEREO: u32 = 29;
const TYPE_FOLLOWS: u32 = 31;
/// Announces an extension that older decoders are to overlook.
const EXTENSION_MARK: u32 = 0x2B7;
/// By their index. The last index says that the rate follows.
const RATES_HZ: [u32; 13] = [
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
    7350,
];

pub(super) fn check(coded: &Coded) -> io::Result<()> {
    let name = match coded.setup() {
        [] => (coded.channels() > 2).then_some("AAC with more than two channels"),
        setup => {
            unusual_kind(setup, coded.sample_rate_hz()).map_err(|_| io::ErrorKind::UnexpectedEof)?
        }
    };
    name.map_or(Ok(()), |name| Err(refusal::codec(name)))
}

/// Reads an AudioSpecificConfig.
fn unusual_kind(setup: &[u8], stated_rate_hz: u32) -> io::Result<Option<&'static str>> {
    let mut bits = BitReaderLtr::new(setup);
    match object_type(&mut bits)? {
        LOW_COMPLEXITY => {}
        BAND_REPLICATION | PARAMETRIC_STEREO => return Ok(Some("HE-AAC")),
        23 | 39 => return Ok(Some("low-delay AAC")),
        42 => return Ok(Some("xHE-AAC")),
        _ => return Ok(Some("AAC other than AAC-LC")),
    }
    let rate_hz = match RATES_HZ.get(bits.read_bits_leq32(4)? as usize) {
        Some(&rate_hz) => rate_hz,
        None => bits.read_bits_leq32(24)?,
    };
    match bits.read_bits_leq32(4)? {
        0 => return Ok(Some("AAC with its own layout of channels")),
        1 | 2 => {}
        _ => return Ok(Some("AAC with more than two channels")),
    }
    let has_short_frames = bits.read_bits_leq32(3)? & 4 != 0;
    let is_extended = bits.bits_left() > 16
        && bits.read_bits_leq32(11)? == EXTENSION_MARK
        && object_type(&mut bits)? == BAND_REPLICATION
        && bits.read_bool()?;
    // An encoder may also leave it to the container to give the doubled rate.
    Ok(if is_extended || stated_rate_hz == 2 * rate_hz {
        Some("HE-AAC")
    } else {
        has_short_frames.then_some("AAC with frames of 960 samples")
    })
}

fn object_type(bits: &mut BitReaderLtr) -> io::Result<u32> {
    match bits.read_bits_leq32(5)? {
        TYPE_FOLLOWS => Ok(32 + bits.read_bits_leq32(6)?),
        object_type => Ok(object_type),
    }
}
