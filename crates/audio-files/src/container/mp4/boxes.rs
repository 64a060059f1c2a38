//! Walks the boxes that an MP4 file consists of, trusting no length.

use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::sync::Arc;

use crate::pcm::Endian;

pub(super) type Name = [u8; 4];

/// A part of the file. Reading it, or taking a box from it, uses up its front.
#[derive(Clone)]
pub(super) struct Span {
    file: Arc<File>,
    start: u64,
    end: u64,
}

pub(super) struct Mp4Box {
    pub(super) name: Name,
    /// The position of its header.
    pub(super) start: u64,
    pub(super) content: Span,
    /// Whether it claims more than there is.
    pub(super) is_cut_off: bool,
}

impl Span {
    pub(super) fn new(file: File, len_bytes: u64) -> Self {
        Self {
            file: Arc::new(file),
            start: 0,
            end: len_bytes,
        }
    }

    pub(super) fn len_bytes(&self) -> u64 {
        self.end - self.start
    }

    /// What follows the first `bytes`.
    pub(super) fn after(&self, bytes: u64) -> Self {
        Self {
            start: self.start + bytes.min(self.len_bytes()),
            ..self.clone()
        }
    }

    /// The first bytes, as far as there are any.
    pub(super) fn head(&self, max_bytes: u64) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.len_bytes().min(max_bytes) as usize];
        self.clone().read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub(super) fn next_box(&mut self) -> io::Result<Option<Mp4Box>> {
        let header = self.head(16)?;
        let field = |offset, len| Endian::Big.number(&header, offset, len).ok();
        let (header_bytes, len_bytes) = match field(0, 4) {
            Some(0) => (8, self.len_bytes()),
            Some(1) => (16, field(8, 8).unwrap_or(0)),
            len_bytes => (8, len_bytes.unwrap_or(0)),
        };
        if len_bytes.min(self.len_bytes()) < header_bytes {
            return Ok(None);
        }
        let rest = self.after(len_bytes);
        let found = Mp4Box {
            name: header.as_chunks().0[1],
            start: self.start,
            content: Self {
                end: rest.start,
                ..self.after(header_bytes)
            },
            is_cut_off: len_bytes > self.len_bytes(),
        };
        *self = rest;
        Ok(Some(found))
    }

    /// The content of the next box of this name.
    pub(super) fn next_named(&mut self, name: &Name) -> io::Result<Option<Self>> {
        while let Some(found) = self.next_box()? {
            if found.name == *name {
                return Ok(Some(found.content));
            }
        }
        Ok(None)
    }

    /// The content of the first box at the end of a path of boxes within boxes.
    pub(super) fn find(&self, path: &[&Name]) -> io::Result<Option<Self>> {
        let Some((name, rest)) = path.split_first() else {
            return Ok(Some(self.clone()));
        };
        (self.clone().next_named(name)?).map_or(Ok(None), |content| content.find(rest))
    }

    /// The same, for a box that must be there.
    pub(super) fn child(&self, path: &[&Name]) -> io::Result<Self> {
        Ok(self.find(path)?.ok_or(ErrorKind::UnexpectedEof)?)
    }

    /// The fields of a box that starts with a version and flags.
    pub(super) fn fields(self) -> io::Result<Fields> {
        let mut fields = Fields {
            reader: BufReader::new(self),
            version: 0,
            flags: 0,
        };
        (fields.version, fields.flags) = (fields.number(1)?, fields.number(3)?);
        Ok(fields)
    }
}

impl Read for Span {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = &*self.file;
        file.seek(SeekFrom::Start(self.start))?;
        let len = file.take(self.len_bytes()).read(buffer)?;
        self.start += len as u64;
        Ok(len)
    }
}

/// Reads a box's numbers in turn, so that no table is ever held in memory.
pub(super) struct Fields {
    reader: BufReader<Span>,
    version: u64,
    flags: u64,
}

impl Fields {
    pub(super) fn number(&mut self, len_bytes: usize) -> io::Result<u64> {
        let mut bytes = [0; 8];
        self.reader.read_exact(&mut bytes[8 - len_bytes..])?;
        Ok(u64::from_be_bytes(bytes))
    }

    /// Version 1 of any box has times of 64 bits, not 32.
    pub(super) fn time(&mut self) -> io::Result<u64> {
        self.number(if self.version == 1 { 8 } else { 4 })
    }

    pub(super) fn signed_time(&mut self) -> io::Result<i64> {
        let time = self.time()?;
        Ok(match self.version {
            1 => time as i64,
            _ => (time as i32).into(),
        })
    }

    /// The field that follows the dates of creation and change, in any header.
    pub(super) fn after_dates(&mut self) -> io::Result<u64> {
        self.time()?;
        self.time()?;
        self.number(4)
    }

    pub(super) fn has(&self, flag: u64) -> bool {
        self.flags & flag != 0
    }

    /// A number that is there only if its flag is set.
    pub(super) fn flagged(&mut self, flag: u64, len_bytes: usize) -> io::Result<Option<u64>> {
        self.has(flag).then(|| self.number(len_bytes)).transpose()
    }
}
