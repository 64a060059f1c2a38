//! The ways to store one sample by itself, in any container.

use std::io;

use fanwarp_file_io::invalid;

use super::chunks::Endian;
use crate::SampleFormat;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Coding {
    /// As in WAV, but for the order of the bytes.
    Linear(SampleFormat, Endian),
    /// WAV's own 8-bit samples are unsigned.
    SignedByte,
    ALaw,
    MuLaw,
}

impl Coding {
    pub(crate) fn signed(bits: u32, endian: Endian) -> io::Result<Self> {
        match SampleFormat::integer(bits) {
            Some(SampleFormat::U8) => Ok(Self::SignedByte),
            Some(format) => Ok(Self::Linear(format, endian)),
            None => Err(unusual(bits)),
        }
    }

    pub(crate) fn float(bits: u32, endian: Endian) -> io::Result<Self> {
        match bits {
            32 => Ok(Self::Linear(SampleFormat::F32, endian)),
            64 => Ok(Self::Linear(SampleFormat::F64, endian)),
            _ => Err(unusual(bits)),
        }
    }

    /// By the name that AIFF-C and QuickTime share. `None` for any other codec.
    pub(crate) fn named(name: &[u8], bits: u32, endian: Endian) -> io::Result<Option<Self>> {
        Ok(Some(match &name.to_ascii_lowercase()[..] {
            b"none" | b"twos" => Self::signed(bits, Endian::Big)?,
            b"sowt" => Self::signed(bits, Endian::Little)?,
            b"raw " => Self::Linear(SampleFormat::U8, endian),
            b"in24" => Self::signed(24, endian)?,
            b"in32" => Self::signed(32, endian)?,
            b"42ni" => Self::signed(24, Endian::Little)?,
            b"23ni" => Self::signed(32, Endian::Little)?,
            b"fl32" => Self::float(32, endian)?,
            b"fl64" => Self::float(64, endian)?,
            b"alaw" => Self::ALaw,
            b"ulaw" => Self::MuLaw,
            _ => return Ok(None),
        }))
    }

    /// The format that a copy is written in.
    pub(crate) fn format(self) -> SampleFormat {
        match self {
            Self::Linear(format, _) => format,
            Self::SignedByte => SampleFormat::U8,
            Self::ALaw | Self::MuLaw => SampleFormat::F32,
        }
    }

    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::Linear(format, _) => format.bytes(),
            Self::SignedByte | Self::ALaw | Self::MuLaw => 1,
        }
    }

    /// Replaces the content of `planes` with the whole frames in `bytes`, which it overwrites.
    pub(crate) fn decode(self, bytes: &mut [u8], planes: &mut [Vec<f32>]) {
        let mut expand = |law: fn(u8) -> i16| {
            let samples: Vec<_> = bytes.iter().map(|&byte| law(byte).to_le_bytes()).collect();
            SampleFormat::S16.decode(samples.as_flattened(), planes);
        };
        match self {
            Self::ALaw => expand(a_law),
            Self::MuLaw => expand(mu_law),
            Self::SignedByte => expand(|byte| i16::from_be_bytes([byte, 0])),
            Self::Linear(format, endian) => {
                if endian == Endian::Big {
                    (bytes.chunks_exact_mut(format.bytes())).for_each(<[u8]>::reverse);
                }
                format.decode(bytes, planes);
            }
        }
    }
}

fn unusual(bits: u32) -> io::Error {
    invalid(format!("has unusual {bits}-bit samples"))
}

/// ITU-T G.711: a sign, three bits of exponent and four of mantissa, with every other bit inverted.
fn a_law(byte: u8) -> i16 {
    let code = i16::from(byte ^ 0x55);
    let magnitude = match (code >> 4 & 7, (code & 15) << 4 | 8) {
        (0, step) => step,
        (exponent, step) => (0x100 | step) << (exponent - 1),
    };
    if code < 0x80 { -magnitude } else { magnitude }
}

/// The same fields, all inverted, and biased so that the segments join.
fn mu_law(byte: u8) -> i16 {
    const BIAS: i16 = 0x84;
    let code = i16::from(!byte);
    let magnitude = ((((code & 15) << 3) + BIAS) << (code >> 4 & 7)) - BIAS;
    if code < 0x80 { magnitude } else { -magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// G.711's tables 1 and 2, scaled from 13 and 14 bits to 16.
    #[test]
    fn the_laws_have_the_standards_smallest_and_largest_values() {
        assert_eq!([0xD5, 0x55, 0xAA].map(a_law), [8, -8, 4032 * 8]);
        assert_eq!([0xFF, 0xFE, 0x00].map(mu_law), [0, 8, -8031 * 4]);
    }
}
