//! Walks the chunks that WAV and AIFF files consist of, trusting no length.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use crate::Damage;

const HEADER_BYTES: u64 = 8;
/// Real files have a few dozen. The limit bounds the time that a broken one takes.
const MAX_CHUNKS: usize = 4096;
/// Less than this after the last chunk is a tag or padding, not audio.
const MAX_TRAILER_BYTES: u64 = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Endian {
    Little,
    Big,
}

impl Endian {
    /// The unsigned number in the `len` bytes at `offset`.
    pub(super) fn number(self, bytes: &[u8], offset: usize, len: usize) -> io::Result<u64> {
        let field = bytes
            .get(offset..offset + len)
            .ok_or(ErrorKind::UnexpectedEof)?;
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        Ok(match self {
            Self::Little => field.iter().rev().fold(0, append),
            Self::Big => field.iter().fold(0, append),
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub(super) id: [u8; 4],
    pub(super) start: u64,
    pub(super) len_bytes: u64,
}

impl Chunk {
    fn end(self) -> u64 {
        self.start.saturating_add(self.len_bytes)
    }
}

pub(super) struct Chunks<'a> {
    pub(super) endian: Endian,
    file: &'a mut File,
    file_bytes: u64,
    /// Where the file ends according to its header.
    claimed_bytes: u64,
    previous: Chunk,
    count: usize,
}

impl<'a> Chunks<'a> {
    /// `size` is the length field of the chunk that holds all the others.
    pub(super) fn new(file: &'a mut File, endian: Endian, size: [u8; 4]) -> io::Result<Self> {
        Ok(Self {
            endian,
            file_bytes: file.metadata()?.len(),
            claimed_bytes: HEADER_BYTES + endian.number(&size, 0, 4)?,
            file,
            previous: Chunk {
                id: size,
                start: HEADER_BYTES,
                len_bytes: 4,
            },
            count: 0,
        })
    }

    pub(super) fn next(&mut self) -> io::Result<Option<Chunk>> {
        self.count += 1;
        let next = self
            .after(self.previous)?
            .filter(|_| self.count <= MAX_CHUNKS);
        self.previous = next.unwrap_or(self.previous);
        Ok(next)
    }

    /// The start of a chunk's content, `max_bytes` at most.
    pub(super) fn content(&mut self, chunk: Chunk, max_bytes: u64) -> io::Result<Vec<u8>> {
        self.read_at(chunk.start, chunk.len_bytes.min(max_bytes))
    }

    /// Gives the chunk of samples its true length, and carries on from its end.
    pub(super) fn mend(&mut self, samples: &mut Chunk) -> io::Result<Option<Damage>> {
        let rest_bytes = self.file_bytes.saturating_sub(samples.start);
        let damage = if samples.len_bytes == u64::from(u32::MAX) || self.runs_on(*samples)? {
            Some(Damage::NoLength)
        } else {
            (samples.len_bytes > rest_bytes).then_some(Damage::CutOff)
        };
        if damage.is_some() {
            samples.len_bytes = rest_bytes;
        }
        self.previous = *samples;
        Ok(damage)
    }

    /// Whether more samples follow. Recorders update the length now and then, or only at the end.
    fn runs_on(&mut self, samples: Chunk) -> io::Result<bool> {
        let trailer_bytes = self.file_bytes.saturating_sub(samples.end());
        let suspect = match samples.len_bytes {
            0 => trailer_bytes > 0,
            _ => trailer_bytes > MAX_TRAILER_BYTES && self.claimed_bytes != self.file_bytes,
        };
        if !suspect || self.read_at(samples.end().next_multiple_of(2), 3)? == b"ID3" {
            return Ok(false);
        }
        // Samples can look like a chunk's name, but hardly like its length too.
        let limit = self
            .file_bytes
            .max(self.claimed_bytes.min(self.file_bytes + (1 << 20)));
        Ok(self.after(samples)?.is_none_or(|next| next.end() > limit))
    }

    fn after(&mut self, chunk: Chunk) -> io::Result<Option<Chunk>> {
        // A byte should pad a chunk of odd length, but some writers leave it out.
        let end = chunk.end();
        let padded = chunk.len_bytes % 2 == 1 && {
            let byte = self.read_at(end, 1)?;
            !byte.first().is_some_and(u8::is_ascii_alphabetic)
        };
        let position = end.saturating_add(padded.into());
        let header = self.read_at(position, HEADER_BYTES)?;
        let [id, len] = *header.as_chunks::<4>().0 else {
            return Ok(None);
        };
        let (start, len_bytes) = (position + HEADER_BYTES, self.endian.number(&len, 0, 4)?);
        let named = id.iter().all(|byte| (b' '..=b'~').contains(byte));
        Ok(named.then_some(Chunk {
            id,
            start,
            len_bytes,
        }))
    }

    fn read_at(&mut self, position: u64, max_bytes: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.file
            .seek(SeekFrom::Start(position.min(self.file_bytes)))?;
        self.file.take(max_bytes).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
