//! Walks the chunks that WAV, AIFF and CAF files consist of, trusting no length.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use crate::{Damage, tags};

/// Real files have a few dozen. The limit bounds the time that a broken one takes.
const MAX_CHUNKS: usize = 4096;
/// Less than this after the last chunk is a tag or padding, not audio.
const MAX_TRAILER_BYTES: u64 = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Endian {
    Little,
    Big,
}

impl Endian {
    pub(crate) fn little_if(is_little: bool) -> Self {
        if is_little { Self::Little } else { Self::Big }
    }

    /// The unsigned number in the `len` bytes at `offset`.
    pub(crate) fn number(self, bytes: &[u8], offset: usize, len: usize) -> io::Result<u64> {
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

/// How a chunk's header is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A name and a 32-bit length, at an even position.
    Riff(Endian),
    /// A GUID that starts with the name, and a 64-bit length that counts the header too, at a
    /// multiple of 8.
    Wave64,
    /// A name and a 64-bit length.
    Caf,
}

impl Form {
    pub(super) fn endian(self) -> Endian {
        match self {
            Self::Riff(endian) => endian,
            Self::Wave64 => Endian::Little,
            Self::Caf => Endian::Big,
        }
    }

    /// Of the name and of the length.
    fn field_bytes(self) -> (usize, usize) {
        match self {
            Self::Riff(_) => (4, 4),
            Self::Wave64 => (16, 8),
            Self::Caf => (4, 8),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub(super) id: [u8; 4],
    pub(super) start: u64,
    pub(super) len_bytes: u64,
}

impl Chunk {
    /// Leaves out the start of the content.
    pub(super) fn skip(&mut self, len_bytes: u64) {
        self.start += len_bytes;
        self.len_bytes = self.len_bytes.saturating_sub(len_bytes);
    }

    fn end(self) -> u64 {
        self.start.saturating_add(self.len_bytes)
    }
}

pub(super) struct Chunks<'a> {
    pub(super) form: Form,
    file: &'a mut File,
    file_bytes: u64,
    /// Where the tags at its end begin.
    untagged_bytes: u64,
    /// Where the file ends according to its header.
    claimed_bytes: u64,
    previous: Chunk,
    count: usize,
}

impl<'a> Chunks<'a> {
    pub(super) fn riff(file: &'a mut File) -> io::Result<Self> {
        let mut chunks = Self::new(file, Form::Riff(Endian::Little), 12)?;
        let header = chunks.read_at(0, 8)?;
        if header.starts_with(b"RIFX") || header.starts_with(b"FORM") {
            chunks.form = Form::Riff(Endian::Big);
        }
        chunks.claimed_bytes = 8 + chunks.form.endian().number(&header, 4, 4)?;
        Ok(chunks)
    }

    pub(super) fn wave64(file: &'a mut File) -> io::Result<Self> {
        let mut chunks = Self::new(file, Form::Wave64, 40)?;
        chunks.claimed_bytes = Endian::Little.number(&chunks.read_at(16, 8)?, 0, 8)?;
        Ok(chunks)
    }

    pub(super) fn caf(file: &'a mut File) -> io::Result<Self> {
        Self::new(file, Form::Caf, 8)
    }

    fn new(file: &'a mut File, form: Form, first_chunk: u64) -> io::Result<Self> {
        Ok(Self {
            form,
            file_bytes: file.metadata()?.len(),
            untagged_bytes: tags::untagged_len(file)?,
            claimed_bytes: 0,
            file,
            previous: Chunk {
                id: [0; 4],
                start: first_chunk,
                len_bytes: 0,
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
        let is_unset = samples.len_bytes == u64::from(u32::MAX) || samples.len_bytes >= 1 << 62;
        let damage = if is_unset || self.runs_on(*samples)? {
            Some(Damage::NoLength)
        } else {
            (samples.len_bytes > rest_bytes).then_some(Damage::CutOff)
        };
        if damage.is_some() {
            samples.len_bytes = self.untagged_bytes.saturating_sub(samples.start);
        }
        self.previous = *samples;
        Ok(damage)
    }

    /// Whether more samples follow. Recorders update the length now and then, or only at the end.
    fn runs_on(&mut self, samples: Chunk) -> io::Result<bool> {
        let trailer_bytes = self.untagged_bytes.saturating_sub(samples.end());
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
        let end = chunk.end().min(self.file_bytes);
        let position = match self.form {
            // A byte should pad a chunk of odd length, but some writers leave it out.
            Form::Riff(_) if chunk.len_bytes % 2 == 1 => {
                let byte = self.read_at(end, 1)?;
                end + u64::from(!byte.first().is_some_and(u8::is_ascii_alphabetic))
            }
            Form::Wave64 => end.next_multiple_of(8),
            Form::Riff(_) | Form::Caf => end,
        };
        let (name_bytes, size_bytes) = self.form.field_bytes();
        let header_bytes = (name_bytes + size_bytes) as u64;
        let header = self.read_at(position, header_bytes)?;
        let Ok(mut len_bytes) = self.form.endian().number(&header, name_bytes, size_bytes) else {
            return Ok(None);
        };
        if self.form == Form::Wave64 {
            len_bytes = len_bytes.saturating_sub(header_bytes);
        }
        let (id, start) = (header.as_chunks::<4>().0[0], position + header_bytes);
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
