//! Tells the kind of a file from its first bytes.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::codec::mpeg;
use crate::tags;

/// What the names of files that can be read end in, for a file dialog.
pub const EXTENSIONS: &[&str] = &[
    "wav", "wave", "bwf", "rf64", "w64", "aif", "aiff", "aifc", "caf", "flac", "mp3", "mp2", "aac",
    "ogg", "oga", "opus", "m4a", "m4b", "m4v", "mp4", "mov", "3gp", "webm", "weba", "mkv", "mka",
];

/// The length of a packet of an MPEG transport stream, each of which starts with a `G`.
const TRANSPORT_PACKET_BYTES: usize = 188;
/// Where an Ogg Opus file says how its channels are laid out.
const OPUS_FAMILY_INDEX: usize = 46;
/// Enough for the start of four transport packets.
const HEAD_BYTES: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Wav,
    Wave64,
    Aiff,
    Caf,
    Mp4,
    Matroska,
    Ogg,
    Flac,
    /// MP3 or AAC frames with no container, or a tag that may precede them or FLAC.
    Bare,
    /// A format that is not read, by name. Some hold MP3 frames, which a search would half find.
    Foreign(&'static str),
}

impl Kind {
    pub(crate) fn of(mut file: impl Read + Seek) -> io::Result<Option<Self>> {
        let mut head_at = |offset: u64| -> io::Result<Vec<u8>> {
            let mut head = Vec::new();
            file.seek(SeekFrom::Start(offset))?;
            (&mut file).take(HEAD_BYTES).read_to_end(&mut head)?;
            Ok(head)
        };
        let head = head_at(0)?;
        // An ID3 tag may also precede a format that must be refused by name.
        if let Some(tag_bytes) = tags::leading_tag_bytes(&head)
            && let foreign @ Some(Self::Foreign(_)) = Self::of_head(&head_at(tag_bytes)?)
        {
            return Ok(foreign);
        }
        Ok(Self::of_head(&head))
    }

    fn of_head(head: &[u8]) -> Option<Self> {
        let quad = |offset: usize| head.get(offset..offset + 4).unwrap_or_default();
        // A camcorder puts a time stamp before each packet.
        let is_transport = [0, 4].into_iter().any(|stamp| {
            let start = |packet| stamp + packet * (TRANSPORT_PACKET_BYTES + stamp);
            (0..4).all(|packet| head.get(start(packet)) == Some(&b'G'))
        });
        Some(match (quad(0), quad(4), quad(8)) {
            (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", _, b"WAVE") => Self::Wav,
            (b"riff", b"\x2E\x91\xCF\x11", _) => Self::Wave64,
            (b"FORM", _, b"AIFF" | b"AIFC") => Self::Aiff,
            (b"caff", ..) => Self::Caf,
            (_, b"ftyp" | b"moov" | b"mdat" | b"wide" | b"free" | b"skip" | b"styp", _) => {
                Self::Mp4
            }
            (b"\x1A\x45\xDF\xA3", ..) => Self::Matroska,
            (b"OggS", ..) if quad(28) == b"Spee" => Self::Foreign("Speex"),
            (b"OggS", ..) if quad(28) == b"Opus" && head.get(OPUS_FAMILY_INDEX) > Some(&1) => {
                Self::Foreign("Opus with its own layout of channels")
            }
            (b"OggS", ..) => Self::Ogg,
            (b"fLaC", ..) => Self::Flac,
            _ if mpeg::is_overfull_mono(head) => Self::Foreign(mpeg::OVERFULL_MONO),
            // FF FE would be MPEG layer I, but is nearly always the mark of UTF-16 text.
            ([b'I', b'D', b'3', 2..=4] | [0xFF, 0xE0..=0xFD, ..], ..) => Self::Bare,
            (b"RIFF", _, b"AVI ") => Self::Foreign("AVI"),
            (b"#!AM", ..) => Self::Foreign("AMR"),
            (b"\x30\x26\xB2\x75", ..) => Self::Foreign("Windows Media"),
            (b"FLV\x01", ..) => Self::Foreign("Flash video"),
            (b"\0\0\x01\xBA", ..) => Self::Foreign("MPEG video"),
            (b"\x06\x0E\x2B\x34", ..) => Self::Foreign("MXF"),
            (b"wvpk", ..) => Self::Foreign("WavPack"),
            (b"MAC ", ..) => Self::Foreign("Monkey's Audio"),
            (b"TTA1", ..) => Self::Foreign("True Audio"),
            (b".snd", ..) => Self::Foreign("Sun AU"),
            (b"DSD " | b"FRM8", ..) => Self::Foreign("DSD"),
            (b"\x7F\xFE\x80\x01", ..) => Self::Foreign("DTS"),
            ([0x0B, 0x77, ..], ..) => Self::Foreign("Dolby Digital (AC-3)"),
            _ if is_transport => Self::Foreign("MPEG transport stream"),
            _ => return None,
        })
    }
}

/// Whether a file holds sound or video, by its name or its content, even if it cannot be read.
pub fn is_recording(path: &Path) -> bool {
    let is_named = |found: &OsStr| EXTENSIONS.iter().any(|e| found.eq_ignore_ascii_case(e));
    let has_mark = || matches!(File::open(path).and_then(Kind::of), Ok(Some(_)));
    path.is_file() && (path.extension().is_some_and(is_named) || has_mark())
}
