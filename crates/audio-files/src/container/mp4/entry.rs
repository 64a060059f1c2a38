//! A track's sample entry, which says how its sound is coded.

use std::io::{self, ErrorKind};

use fanwarp_file_io::invalid;
use symphonia::core::audio::Channels;
use symphonia::core::codecs::CodecId;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters};
use symphonia::core::io::BufReader;
use symphonia_common::mpeg::formats::{
    ESDescriptor, ObjectDescriptor, codec_id_from_object_type_indication,
    read_object_descriptor_header,
};

use super::boxes::{Mp4Box, Name, Span};
use crate::codec::Coded;
use crate::pcm::{Coding, Endian};
use crate::{SampleFormat, check_limits, refusal};

/// More than the setup of any codec.
const MAX_SETUP_BYTES: u64 = 1 << 16;
const DATA_IS_IN_THIS_FILE: u64 = 1;
/// The flags of QuickTime's `lpcm`.
const IS_FLOAT: u64 = 1;
const IS_BIG_ENDIAN: u64 = 2;
const IS_SIGNED: u64 = 4;

/// `media` is the content of the track's media information box.
pub(super) fn read(media: &Span, timescale: u64) -> io::Result<Coded> {
    if let Some(references) = media.find(&[b"dinf", b"dref"])?
        && let Some(first) = references.after(8).next_box()?
        && !first.content.fields()?.has(DATA_IS_IN_THIS_FILE)
    {
        return Err(invalid("only refers to sound in another file"));
    }
    let descriptions = media.child(&[b"stbl", b"stsd"])?;
    let is_iso = descriptions.head(1)? == [1];
    let (mut entries, mut first) = (descriptions.after(8), None::<Coded>);
    while let Some(entry) = entries.next_box()? {
        let coded = Entry::new(entry, is_iso, timescale)?.coded()?;
        if !first.get_or_insert_with(|| coded.clone()).is_like(&coded) {
            return Err(refusal::because("changes its format partway"));
        }
    }
    Ok(first.ok_or(ErrorKind::UnexpectedEof)?)
}

struct Entry {
    name: Name,
    sample_rate_hz: u64,
    channels: u64,
    bits: u64,
    flags: u64,
    boxes: Span,
}

impl Entry {
    /// QuickTime's versions 1 and 2 have more fields. ISO's version 1 does not.
    fn new(entry: Mp4Box, is_iso: bool, timescale: u64) -> io::Result<Self> {
        let Mp4Box { name, content, .. } = entry;
        let bytes = content.head(64)?;
        let field = |offset, len| Endian::Big.number(&bytes, offset, len);
        let version = if is_iso { 0 } else { field(8, 2)? };
        if version == 2 {
            let channels = field(40, 4)?;
            return Ok(Self {
                name,
                sample_rate_hz: f64::from_bits(field(32, 8)?).round() as u64,
                channels,
                // Samples may sit at the top of a wider slot.
                bits: field(48, 4)?.max(field(56, 4)? / channels.max(1) * 8),
                flags: field(52, 4)?,
                boxes: content.after(64),
            });
        }
        // A rate beyond 16 bits is left out, wrapped or halved. The track's clock has it.
        let rate_hz = field(24, 2)?;
        let has_overflowed = timescale > 0xFFFF
            && (rate_hz == 0 || timescale & 0xFFFF == rate_hz || timescale.is_multiple_of(rate_hz));
        Ok(Self {
            name,
            sample_rate_hz: if has_overflowed { timescale } else { rate_hz },
            channels: field(16, 2)?,
            bits: field(18, 2)?,
            flags: 0,
            boxes: content.after(if version == 1 { 44 } else { 28 }),
        })
    }

    fn coded(&self) -> io::Result<Coded> {
        let rate_hz = self.sample_rate_hz.try_into().unwrap_or(u32::MAX);
        let channels = self.channels.try_into().unwrap_or(u16::MAX);
        let mut parameters = AudioCodecParameters::new();
        parameters
            .with_sample_rate(rate_hz)
            .with_channels(Channels::Discrete(channels));
        let pcm = self.pcm()?;
        match pcm {
            Some(_) => check_limits(rate_hz, channels.into())?,
            None => (parameters.codec, parameters.extra_data) = self.codec()?,
        }
        Ok(Coded { parameters, pcm })
    }

    fn pcm(&self) -> io::Result<Option<Coding>> {
        let bits = self.bits.try_into().unwrap_or(u32::MAX);
        let coding = match &self.name {
            b"lpcm" => {
                let endian = Endian::little_if(self.flags & IS_BIG_ENDIAN == 0);
                match (self.flags & (IS_FLOAT | IS_SIGNED), bits) {
                    (0, 8) => Coding::Linear(SampleFormat::U8, endian),
                    (IS_SIGNED, _) => Coding::signed(bits, endian)?,
                    (0, _) => return Err(refusal::codec("unsigned PCM")),
                    _ => Coding::float(bits, endian)?,
                }
            }
            // ISO/IEC 23003-5.
            b"ipcm" | b"fpcm" => {
                let setup = self.setup(b"pcmC")?;
                let field = |offset| Endian::Big.number(&setup, offset, 1);
                let (endian, bits) = (Endian::little_if(field(4)? & 1 == 1), field(5)? as u32);
                match &self.name {
                    b"ipcm" => Coding::signed(bits, endian)?,
                    _ => Coding::float(bits, endian)?,
                }
            }
            b"raw " if bits > 8 => Coding::signed(bits, Endian::Big)?,
            name => {
                let endian = Endian::little_if(self.setup(b"enda")?.ends_with(&[1]));
                return Coding::named(name, bits, endian);
            }
        };
        Ok(Some(coding))
    }

    /// With its setup, in the form that its decoder takes.
    fn codec(&self) -> io::Result<(AudioCodecId, Option<Box<[u8]>>)> {
        let part = |name, start, len| match self.setup(name)?.get(start..start + len) {
            Some(bytes) => Ok::<_, io::Error>(Some(bytes.into())),
            None => Err(ErrorKind::UnexpectedEof.into()),
        };
        Ok(match &self.name {
            b"mp4a" => elementary_stream(&self.setup(b"esds")?)?,
            b"alac" => (CODEC_ID_ALAC, part(b"alac", 4, 24)?),
            b"fLaC" => (CODEC_ID_FLAC, part(b"dfLa", 8, 34)?),
            b"Opus" => (CODEC_ID_OPUS, Some(opus_head(self.setup(b"dOps")?)?)),
            b".mp3" | b".mp2" | b"ms\0U" => (CODEC_ID_MP3, None),
            b"enca" | b"drms" | b"aavd" => return Err(invalid("is copy-protected")),
            name => return Err(refusal::codec_tagged(name)),
        })
    }

    /// The content of a box in the entry, which QuickTime wraps in another. Empty if there is none.
    fn setup(&self, name: &Name) -> io::Result<Vec<u8>> {
        let found = (self.boxes.find(&[name])?).or(self.boxes.find(&[b"wave", name])?);
        found.map_or(Ok(Vec::new()), |content| content.head(MAX_SETUP_BYTES))
    }
}

fn elementary_stream(content: &[u8]) -> io::Result<(AudioCodecId, Option<Box<[u8]>>)> {
    let mut reader = BufReader::new(content.get(4..).unwrap_or_default());
    let config = read_object_descriptor_header(&mut reader)
        .and_then(|(_, len)| ESDescriptor::read(&mut reader, len))
        .map_err(|_| ErrorKind::UnexpectedEof)?
        .dec_config;
    let kind = config.object_type_indication;
    match codec_id_from_object_type_indication(kind) {
        Some(CodecId::Audio(id)) => Ok((id, config.dec_specific_info.map(|info| info.extra_data))),
        _ if kind == 0xDD => Err(refusal::codec("Vorbis in MP4")),
        _ => Err(refusal::codec(format_args!("MPEG-4 type {kind:#x}"))),
    }
}

/// MP4 has Ogg's header without its name, and with its three long fields big-endian.
fn opus_head(mut fields: Vec<u8>) -> io::Result<Box<[u8]>> {
    for field in [2..4, 4..8, 8..10] {
        (fields.get_mut(field).ok_or(ErrorKind::UnexpectedEof)?).reverse();
    }
    Ok([&b"OpusHead"[..], &fields].concat().into())
}
