//! The index of a whole track: four tables that are read side by side.

use std::io::{self, ErrorKind};

use super::Run;
use super::boxes::{Fields, Span};

pub(super) struct SampleTable {
    pub(super) len_ticks: u64,
    sizes: Fields,
    /// Of every sample, or 0 if `sizes` lists them.
    common_bytes: u64,
    samples_left: u64,
    /// Rows of a number of samples and their duration, and what is left of the current one.
    durations: Rows,
    duration: [u64; 2],
    chunks: Chunks,
    /// Of the current chunk.
    position: u64,
    left_in_chunk: u64,
}

impl SampleTable {
    /// QuickTime gives plain samples a size of 1, so `pcm_frame_bytes` is the least that one has.
    pub(super) fn new(tables: &Span, pcm_frame_bytes: u64) -> io::Result<Self> {
        let durations = || Rows::new(tables.child(&[b"stts"])?, 4);
        let (mut rows, mut len_ticks) = (durations()?, 0_u64);
        while let Some([count, ticks]) = rows.next()? {
            len_ticks = len_ticks.saturating_add(count * ticks);
        }
        let mut sizes = tables.child(&[b"stsz"])?.fields()?;
        Ok(Self {
            len_ticks,
            common_bytes: match sizes.number(4)? {
                0 => 0,
                bytes => bytes.max(pcm_frame_bytes),
            },
            samples_left: sizes.number(4)?,
            sizes,
            durations: durations()?,
            duration: [0; 2],
            chunks: Chunks::new(tables)?,
            position: 0,
            left_in_chunk: 0,
        })
    }

    pub(super) fn next_run(&mut self) -> io::Result<Option<Run>> {
        if self.samples_left == 0 {
            return Ok(None);
        }
        while self.left_in_chunk == 0 {
            (self.position, self.left_in_chunk) = self.chunks.next()?;
        }
        while self.duration[0] == 0 {
            self.duration = (self.durations.next()?).unwrap_or([u64::MAX, self.duration[1]]);
        }
        let (most, bytes_each) = match self.common_bytes {
            0 => (1, self.sizes.number(4)?),
            bytes => (self.samples_left, bytes),
        };
        let run = Run {
            position: self.position,
            count: most.min(self.left_in_chunk).min(self.duration[0]),
            bytes_each,
            ticks_each: self.duration[1],
            ..Run::default()
        };
        self.position = self.position.saturating_add(run.count * bytes_each);
        self.samples_left -= run.count;
        self.left_in_chunk -= run.count;
        self.duration[0] -= run.count;
        Ok(Some(run))
    }
}

/// A chunk is samples that lie together in the file.
struct Chunks {
    positions: Rows,
    number: u64,
    samples_each: u64,
    /// Rows of a chunk's number, the samples in each from there on, and their description.
    changes: Rows,
    next_change: Option<[u64; 3]>,
}

impl Chunks {
    fn new(tables: &Span) -> io::Result<Self> {
        let mut changes = Rows::new(tables.child(&[b"stsc"])?, 4)?;
        Ok(Self {
            positions: match tables.find(&[b"co64"])? {
                Some(long) => Rows::new(long, 8)?,
                None => Rows::new(tables.child(&[b"stco"])?, 4)?,
            },
            number: 0,
            samples_each: 0,
            next_change: changes.next()?,
            changes,
        })
    }

    /// A position, and a number of samples.
    fn next(&mut self) -> io::Result<(u64, u64)> {
        let [position] = self.positions.next()?.ok_or(ErrorKind::UnexpectedEof)?;
        self.number += 1;
        while let Some([first, samples, _]) = self.next_change
            && first <= self.number
        {
            (self.samples_each, self.next_change) = (samples, self.changes.next()?);
        }
        Ok((position, self.samples_each))
    }
}

/// A table that starts with its number of rows.
struct Rows {
    fields: Fields,
    left: u64,
    cell_bytes: usize,
}

impl Rows {
    fn new(content: Span, cell_bytes: usize) -> io::Result<Self> {
        let mut fields = content.fields()?;
        Ok(Self {
            left: fields.number(4)?,
            fields,
            cell_bytes,
        })
    }

    fn next<const CELLS: usize>(&mut self) -> io::Result<Option<[u64; CELLS]>> {
        let Some(left) = self.left.checked_sub(1) else {
            return Ok(None);
        };
        self.left = left;
        let mut row = [0; CELLS];
        for cell in &mut row {
            *cell = self.fields.number(self.cell_bytes)?;
        }
        Ok(Some(row))
    }
}
