//! Errors for sound that is intact but cannot be decoded. The reader adds how to convert it.

use std::fmt::Display;
use std::io::{self, ErrorKind};

/// `why` follows the file's name.
pub(crate) fn because(why: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::Unsupported, why.into())
}

pub(crate) fn several_streams() -> io::Error {
    because("holds several streams in a row")
}

pub(crate) fn codec(name: impl Display) -> io::Error {
    because(format!("uses a codec that cannot be decoded, {name}"))
}

/// By the four characters that name it in MP4, CAF and AIFF-C, or by Matroska's name.
pub(crate) fn codec_tagged(tag: &[u8]) -> io::Error {
    codec(match tag {
        b"samr" => "AMR",
        b"sawb" => "AMR-WB",
        b"ac-3" | b"sac3" => "Dolby Digital (AC-3)",
        b"ec-3" => "Dolby Digital Plus (E-AC-3)",
        b"ac-4" => "Dolby AC-4",
        b"mlpa" => "Dolby TrueHD",
        [b'd', b't', b's', _] => "DTS",
        b"aach" | b"aacp" => "HE-AAC",
        b"aacl" | b"aace" => "low-delay AAC",
        b"apac" => "Apple's spatial audio (APAC)",
        b"ima4" | [b'm', b's', 0, 2 | 0x11] => "ADPCM",
        b"ilbc" => "iLBC",
        b"agsm" | b"GSM " => "GSM",
        b"Qclp" | b"sqcp" => "QCELP",
        b"spex" => "Speex",
        b"A_MS/ACM" => "one of Windows' in Matroska",
        [b'A', b'_', b'P', b'C', b'M', ..] => "unusual PCM in Matroska",
        _ => return codec(format_args!("`{}`", tag.escape_ascii())),
    })
}

pub(crate) fn codec_in_wav(tag: u16) -> io::Error {
    codec(match tag {
        0x31 => "GSM",
        0x45 | 0x64 => "G.726",
        0x50 => "MP2 in WAV",
        0x55 => "MP3 in WAV",
        0xFF | 0x1610 => "AAC in WAV",
        0x160..=0x163 => "Windows Media Audio",
        0x28F => "G.722",
        0x2000 => "Dolby Digital (AC-3)",
        0x2001 => "DTS",
        _ => return codec(format_args!("WAV format {tag:#x}")),
    })
}
