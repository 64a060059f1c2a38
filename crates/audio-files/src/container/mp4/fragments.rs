//! The index of a file that was written as it was recorded: a piece before each piece of the sound.

use std::collections::HashMap;
use std::io::{self, ErrorKind};

use super::Run;
use super::boxes::{Fields, Span};

/// The flags of a track fragment's header.
const HAS_BASE: u64 = 0x1;
const HAS_DESCRIPTION: u64 = 0x2;
const HAS_DEFAULT_DURATION: u64 = 0x8;
const HAS_DEFAULT_SIZE: u64 = 0x10;
const BASE_IS_FRAGMENT: u64 = 0x2_0000;
/// The flags of a list of samples.
const HAS_OFFSET: u64 = 0x1;
const HAS_FIRST_FLAGS: u64 = 0x4;
const HAS_DURATIONS: u64 = 0x100;
const HAS_SIZES: u64 = 0x200;
const HAS_FLAGS: u64 = 0x400;
const HAS_TIME_OFFSETS: u64 = 0x800;

/// Walks the samples of every track, since one's may start where another's end.
pub(super) struct Fragments {
    wanted_id: u64,
    /// Each track's duration and size of a sample.
    defaults: HashMap<u64, (u64, u64)>,
    /// What is left at each level: of the file, a fragment, a track's part of it, and a list.
    file: Span,
    fragment: Option<(u64, Span)>,
    part: Option<Part>,
    list: Option<(u64, Fields)>,
    /// Of the next sample.
    position: u64,
    is_cut_off: bool,
}

struct Part {
    track_id: u64,
    base: u64,
    ticks_each: u64,
    bytes_each: u64,
    start_ticks: Option<u64>,
    boxes: Span,
}

impl Fragments {
    /// `None` if the movie announces none.
    pub(super) fn new(file: &Span, movie: &Span, wanted_id: u64) -> io::Result<Option<Self>> {
        let Some(mut extends) = movie.find(&[b"mvex"])? else {
            return Ok(None);
        };
        let mut defaults = HashMap::new();
        while let Some(track) = extends.next_named(b"trex")? {
            let mut fields = track.fields()?;
            let (id, _description) = (fields.number(4)?, fields.number(4)?);
            defaults.insert(id, (fields.number(4)?, fields.number(4)?));
        }
        Ok(Some(Self {
            wanted_id,
            defaults,
            file: file.clone(),
            fragment: None,
            part: None,
            list: None,
            position: 0,
            is_cut_off: false,
        }))
    }

    pub(super) fn next_run(&mut self) -> io::Result<Option<Run>> {
        loop {
            if let Some((track_id, run)) = self.next_in_list()? {
                if track_id == self.wanted_id {
                    return Ok(Some(run));
                }
            } else if !(self.enter_list()? || self.enter_part()? || self.enter_fragment()?) {
                return Ok(None);
            }
        }
    }

    fn next_in_list(&mut self) -> io::Result<Option<(u64, Run)>> {
        let (Some(part), Some((left @ 1.., fields))) = (&mut self.part, &mut self.list) else {
            return Ok(None);
        };
        let are_alike = !fields.has(HAS_DURATIONS | HAS_SIZES | HAS_FLAGS | HAS_TIME_OFFSETS);
        let mut run = Run {
            position: self.position,
            count: if are_alike { *left } else { 1 },
            ticks_each: fields.flagged(HAS_DURATIONS, 4)?.unwrap_or(part.ticks_each),
            bytes_each: fields.flagged(HAS_SIZES, 4)?.unwrap_or(part.bytes_each),
            start_ticks: part.start_ticks.take(),
            delay_ticks: 0,
        };
        fields.flagged(HAS_FLAGS, 4)?;
        run.delay_ticks = fields.flagged(HAS_TIME_OFFSETS, 4)?.unwrap_or(0) as i32;
        *left -= run.count;
        self.position = self.position.saturating_add(run.count * run.bytes_each);
        Ok(Some((part.track_id, run)))
    }

    fn enter_list(&mut self) -> io::Result<bool> {
        let Some(part) = &mut self.part else {
            return Ok(false);
        };
        let Some(list) = part.boxes.next_named(b"trun")? else {
            return Ok(false);
        };
        let mut fields = list.fields()?;
        let count = fields.number(4)?;
        if let Some(offset) = fields.flagged(HAS_OFFSET, 4)? {
            self.position = part.base.saturating_add_signed((offset as i32).into());
        }
        fields.flagged(HAS_FIRST_FLAGS, 4)?;
        self.list = Some((count, fields));
        Ok(true)
    }

    fn enter_part(&mut self) -> io::Result<bool> {
        let Some((fragment_start, fragment)) = &mut self.fragment else {
            return Ok(false);
        };
        let Some(boxes) = fragment.next_named(b"traf")? else {
            return Ok(false);
        };
        let mut header = boxes.child(&[b"tfhd"])?.fields()?;
        let track_id = header.number(4)?;
        let (ticks, bytes) = self.defaults.get(&track_id).copied().unwrap_or_default();
        if header.has(BASE_IS_FRAGMENT) {
            self.position = *fragment_start;
        }
        self.position = header.flagged(HAS_BASE, 8)?.unwrap_or(self.position);
        header.flagged(HAS_DESCRIPTION, 4)?;
        let start = boxes.find(&[b"tfdt"])?;
        self.part = Some(Part {
            track_id,
            base: self.position,
            ticks_each: header.flagged(HAS_DEFAULT_DURATION, 4)?.unwrap_or(ticks),
            bytes_each: header.flagged(HAS_DEFAULT_SIZE, 4)?.unwrap_or(bytes),
            start_ticks: start.map(|start| start.fields()?.time()).transpose()?,
            boxes,
        });
        Ok(true)
    }

    fn enter_fragment(&mut self) -> io::Result<bool> {
        while let Some(found) = self.file.next_box()? {
            // The last box may be an index for seeking, which holds no sound.
            self.is_cut_off = found.is_cut_off && found.name != *b"mfra";
            if found.name == *b"moof" {
                (self.position, self.fragment) = (found.start, Some((found.start, found.content)));
                return Ok(true);
            }
        }
        if self.is_cut_off || self.file.len_bytes() > 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        Ok(false)
    }
}
