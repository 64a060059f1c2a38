//! Walks a Matroska file for its default track, its padding, and whether it is whole.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};

use crate::pcm::Endian;
use crate::tags;

/// The ids of elements, from RFC 9559.
mod id {
    pub(super) const SEGMENT: u64 = 0x1853_8067;
    pub(super) const TRACKS: u64 = 0x1654_AE6B;
    pub(super) const TRACK_ENTRY: u64 = 0xAE;
    pub(super) const TRACK_NUMBER: u64 = 0xD7;
    pub(super) const FLAG_DEFAULT: u64 = 0x88;
    pub(super) const CODEC_ID: u64 = 0x86;
    pub(super) const CONTENT_ENCODINGS: u64 = 0x6D80;
    pub(super) const CLUSTER: u64 = 0x1F43_B675;
    pub(super) const BLOCK_GROUP: u64 = 0xA0;
    pub(super) const BLOCK: u64 = 0xA1;
    pub(super) const DISCARD_PADDING: u64 = 0x75A2;
}

/// Real files have a handful. The limit bounds the time that a broken one takes.
const MAX_TRACKS: usize = 127;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) segments: usize,
    /// Whether the elements fill the segment. A browser's states no length, and ends with the file.
    pub(super) is_whole: bool,
    tracks: Vec<Entry>,
    /// The number of the track that the last block belongs to.
    block_track: u64,
}

#[derive(Default)]
pub(super) struct Entry {
    pub(super) number: u64,
    pub(super) codec: Vec<u8>,
    /// Compressed or encrypted by the container, which Symphonia would pass on as it is.
    pub(super) is_encoded: bool,
    pub(super) last_padding_s: f64,
    is_secondary: bool,
}

impl Survey {
    pub(super) fn of(file: File) -> io::Result<Self> {
        let (mut survey, len_bytes) = (Self::default(), tags::untagged_len(&file)?);
        match survey.walk(BufReader::new(file), len_bytes) {
            Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(error),
            _ => Ok(survey),
        }
    }

    /// Enters the elements that hold what it looks for, and steps over all others.
    fn walk(&mut self, mut file: BufReader<File>, mut rest_bytes: u64) -> io::Result<()> {
        let mut after_segment = None;
        while rest_bytes > 0 {
            let (id, id_bytes) = variable_number(&mut file)?;
            let (size, size_bytes) = variable_number(&mut file)?;
            let mask = (1 << (7 * size_bytes)) - 1;
            let len_bytes = size & mask;
            let mut advance = |bytes: u64| {
                let rest = rest_bytes.checked_sub(bytes);
                rest.map(|rest| rest_bytes = rest)
                    .ok_or(ErrorKind::UnexpectedEof)
            };
            advance(id_bytes + size_bytes)?;
            match id {
                id::SEGMENT => {
                    self.segments += 1;
                    let is_open = len_bytes == mask;
                    after_segment = if is_open {
                        Some(0)
                    } else {
                        rest_bytes.checked_sub(len_bytes)
                    };
                }
                id::TRACK_ENTRY if self.tracks.len() < MAX_TRACKS => {
                    self.tracks.push(Entry::default())
                }
                id::TRACKS | id::CLUSTER | id::BLOCK_GROUP => {}
                _ => {
                    advance(len_bytes)?;
                    self.look_at(id, len_bytes, &mut file)?;
                }
            }
            self.is_whole |= after_segment == Some(rest_bytes);
        }
        Ok(())
    }

    fn look_at(&mut self, id: u64, len_bytes: u64, file: &mut BufReader<File>) -> io::Result<()> {
        let mut head = [0; 32];
        let value = &mut head[..len_bytes.min(32) as usize];
        file.read_exact(value)?;
        file.seek_relative((len_bytes - value.len() as u64) as i64)?;
        let number = Endian::Big.number(value, 0, value.len())?;
        match (id, self.tracks.last_mut()) {
            (id::TRACK_NUMBER, Some(track)) => track.number = number,
            (id::FLAG_DEFAULT, Some(track)) => track.is_secondary = *value == [0],
            (id::CODEC_ID, Some(track)) => track.codec = value.to_vec(),
            (id::CONTENT_ENCODINGS, Some(track)) => track.is_encoded = true,
            (id::BLOCK, _) => self.block_track = (head[0] & 0x7F).into(),
            // A negative one is at a packet's start.
            (id::DISCARD_PADDING, _) if head[0] < 0x80 => {
                let mut tracks = self.tracks.iter_mut();
                if let Some(track) = tracks.find(|track| track.number == self.block_track) {
                    track.last_padding_s = 1e-9 * number as f64;
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn default_sound(&self) -> Option<&Entry> {
        let sounds = (self.tracks.iter()).filter(|track| track.codec.starts_with(b"A_"));
        sounds.min_by_key(|track| track.is_secondary)
    }
}

/// A number whose first byte gives its length by its leading zeros, with that mark left in; and
/// that length.
fn variable_number(file: &mut impl Read) -> io::Result<(u64, u64)> {
    let mut bytes = [0; 8];
    file.read_exact(&mut bytes[..1])?;
    let len = bytes[0].leading_zeros() as usize + 1;
    file.read_exact(bytes.get_mut(1..len).ok_or(ErrorKind::UnexpectedEof)?)?;
    Ok((Endian::Big.number(&bytes, 0, len)?, len as u64))
}
