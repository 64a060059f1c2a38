//! MP4, M4A, 3GP and QuickTime (ISO/IEC 14496-12).
//!
//! Symphonia's reader follows no edit list, takes QuickTime's big-endian samples for little-endian
//! ones, and refuses a film for its video track. This one looks at the sound alone.

mod boxes;
mod edit_list;
mod entry;
mod fragments;
mod table;
mod track;

use std::fs::File;
use std::io::{self, ErrorKind};

use fanwarp_file_io::invalid;

use self::boxes::Span;
use self::fragments::Fragments;
use self::table::SampleTable;
use self::track::MovieTrack;
use super::{Container, End, Packet, Stamps, Track, no_sound};
use crate::edits::Edit;
use crate::{Damage, tags};

/// Enough plain samples to make system calls rare.
const BLOCK_BYTES: u64 = 1 << 16;
/// Over a second of the largest sound that can be read. A size beyond it is damage.
const MAX_PACKET_BYTES: u64 = 1 << 24;
/// A first fragment that starts later than this was cut from a stream, and is not late.
const MAX_LEAD_S: f64 = 10.0;

/// Samples that follow each other in the file and are all alike. MP4 calls a packet a sample.
#[derive(Clone, Copy, Default)]
struct Run {
    position: u64,
    count: u64,
    bytes_each: u64,
    ticks_each: u64,
    /// Where it does not just follow the last in time.
    start_ticks: Option<u64>,
    /// How much later than that a picture is shown.
    delay_ticks: i32,
}

pub(super) struct Mp4 {
    file: Span,
    /// The movie's own index, which the fragments follow.
    table: Option<SampleTable>,
    fragments: Option<Fragments>,
    run: Run,
    is_pcm: bool,
    tick_s: f64,
    clock_ticks: u64,
    /// A damaged index could play the same bytes over and over.
    unread_bytes: u64,
    damage: Option<Damage>,
}

pub(super) fn open(file: File) -> io::Result<(Track, Mp4)> {
    let len_bytes = tags::untagged_len(&file)?;
    let file = Span::new(file, len_bytes);
    let movie = file.find(&[b"moov"])?.ok_or_else(|| {
        invalid("has no index: its recording was not finished, or its end is cut off")
    })?;
    open_movie(file, &movie).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => invalid("its index is cut off or damaged"),
        _ => error,
    })
}

fn open_movie(file: Span, movie: &Span) -> io::Result<(Track, Mp4)> {
    let sound = MovieTrack::default_of(movie, b"soun")?.ok_or_else(no_sound)?;
    let (media, tick_s) = (sound.media()?, sound.tick_s());
    let coded = entry::read(&media, sound.timescale)?;
    let table = SampleTable::new(&media.child(&[b"stbl"])?, coded.pcm_frame_bytes())?;
    let fragments = Fragments::new(&file, movie, sound.id)?;
    let len_s = (fragments.is_none()).then_some(table.len_ticks as f64 * tick_s);
    let mut container = Mp4 {
        unread_bytes: file.len_bytes(),
        file,
        table: Some(table),
        fragments,
        run: Run::default(),
        is_pcm: coded.pcm.is_some(),
        tick_s,
        clock_ticks: 0,
        damage: None,
    };
    container.find_samples()?;
    let first_s = container.clock_ticks as f64 * tick_s;
    let mut edits = edit_list::read(movie, &sound.boxes, &coded, tick_s, len_s)?;
    if edits.is_empty() && len_s.is_none() {
        // With no edit list, a muxer stretches the first packet until the first picture is shown.
        let stretched_s = container.run.ticks_each as f64 * tick_s;
        let picture_s = track::picture_delay_s(&container.file, movie).unwrap_or(0.0);
        edits.extend((picture_s > 0.0).then(|| Edit::rest_from(picture_s.min(stretched_s))));
    }
    let lead_s = edit_list::rebase(&mut edits, first_s);
    let track = Track {
        coded,
        len_s,
        lead_s: if lead_s < MAX_LEAD_S { lead_s } else { 0.0 },
        edits,
        stamps: Stamps::Loose,
    };
    Ok((track, container))
}

impl Mp4 {
    /// Moves on until `run` has a sample. Returns whether there is one.
    fn find_samples(&mut self) -> io::Result<bool> {
        while self.run.count == 0 || self.run.bytes_each == 0 {
            let empty_ticks = self.run.count.saturating_mul(self.run.ticks_each);
            let next = self.next_run().or_else(|error| match error.kind() {
                ErrorKind::UnexpectedEof => Ok(self.end_early()),
                _ => Err(error),
            });
            let Some(run) = next? else {
                return Ok(false);
            };
            let following = self.clock_ticks.saturating_add(empty_ticks);
            (self.run, self.clock_ticks) = (run, run.start_ticks.unwrap_or(following));
        }
        Ok(true)
    }

    fn next_run(&mut self) -> io::Result<Option<Run>> {
        if let Some(table) = &mut self.table {
            match table.next_run()? {
                None => self.table = None,
                run => return Ok(run),
            }
        }
        (self.fragments.as_mut()).map_or(Ok(None), Fragments::next_run)
    }

    fn end_early<T>(&mut self) -> Option<T> {
        (self.table, self.fragments, self.run) = (None, None, Run::default());
        self.damage = Some(Damage::CutOff);
        None
    }
}

impl Container for Mp4 {
    fn next_packet(&mut self) -> io::Result<Option<Packet>> {
        if !self.find_samples()? {
            return Ok(None);
        }
        let (run, rest) = (self.run, self.file.after(self.run.position));
        let there = rest.len_bytes().min(self.unread_bytes) / run.bytes_each;
        let wanted = if self.is_pcm {
            (BLOCK_BYTES / run.bytes_each).clamp(1, run.count)
        } else {
            1
        };
        let count = wanted.min(there);
        if count == 0 || run.bytes_each > MAX_PACKET_BYTES {
            return Ok(self.end_early());
        }
        let (len_bytes, len_ticks) = (count * run.bytes_each, count * run.ticks_each);
        let start_s = self.clock_ticks as f64 * self.tick_s;
        self.run.position += len_bytes;
        self.run.count -= count;
        self.unread_bytes -= len_bytes;
        self.clock_ticks = self.clock_ticks.saturating_add(len_ticks);
        let is_padded = !self.find_samples()? && !self.is_pcm && len_ticks > 0;
        Ok(Some(Packet {
            data: rest.head(len_bytes)?,
            start_s,
            skip_s: 0.0,
            len_s: len_ticks as f64 * self.tick_s,
            end: if is_padded {
                End::AtLength
            } else {
                End::Before(0.0)
            },
        }))
    }

    fn damage(&self) -> Option<Damage> {
        self.damage
    }
}
