//! Finds where the audio of an MP4 track really starts.
//!
//! AAC encoders put a thousand samples or two of silence first, and note so in an edit list, which
//! Symphonia does not apply. Every time in the track would be late by that much.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

/// Real files have a handful at each level. The limit bounds the time that a broken one takes.
const MAX_BOXES: usize = 256;

/// The start of the first edit of a track, in its own time scale. `None` in any other file.
pub(crate) fn start(file: &mut (impl Read + Seek), track_id: u32) -> Option<u64> {
    let whole = 0..file.seek(SeekFrom::End(0)).ok()?;
    let movie = children(file, whole, b"moov").pop()?;
    for track in children(file, movie, b"trak") {
        // Version 1 of either box has 64-bit times.
        let header = children(file, track.clone(), b"tkhd").pop()?.start;
        let id_offset = if number(file, header, 1).ok()? == 1 {
            20
        } else {
            12
        };
        if number(file, header + id_offset, 4).ok()? != u64::from(track_id) {
            continue;
        }
        let edits = children(file, track, b"edts").pop()?;
        let list = children(file, edits, b"elst").pop()?.start;
        let width = if number(file, list, 1).ok()? == 1 {
            8
        } else {
            4
        };
        let entries = number(file, list + 4, 4).ok()?;
        return number(file, list + 8 + width, width)
            .ok()
            .filter(|_| entries > 0);
    }
    None
}

/// The contents of the boxes of one type within `parent`.
fn children(
    file: &mut (impl Read + Seek),
    mut parent: Range<u64>,
    kind: &[u8; 4],
) -> Vec<Range<u64>> {
    let boxes = std::iter::from_fn(|| {
        let start = parent.start;
        let (header_bytes, len_bytes) = match number(file, start, 4).ok()? {
            0 => (8, parent.end - start),
            1 => (16, number(file, start + 8, 8).ok()?),
            len_bytes => (8, len_bytes),
        };
        let end = start.checked_add(len_bytes)?;
        parent.start = end;
        let found = number(file, start + 4, 4).ok()? as u32;
        (len_bytes >= header_bytes && end <= parent.end).then(|| (found, start + header_bytes..end))
    });
    let wanted = boxes
        .take(MAX_BOXES)
        .filter(|(found, _)| found.to_be_bytes() == *kind);
    wanted.map(|(_, content)| content).collect()
}

/// The big-endian number of `len_bytes` at `position`.
fn number(file: &mut (impl Read + Seek), position: u64, len_bytes: u64) -> io::Result<u64> {
    let mut bytes = [0; 8];
    file.seek(SeekFrom::Start(position))?;
    file.read_exact(&mut bytes[8 - len_bytes as usize..])?;
    Ok(u64::from_be_bytes(bytes))
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    const FILE: &[u8] = include_bytes!("../tests/data/tone.m4a");

    #[test]
    fn the_delay_of_the_right_track_is_found() {
        assert_eq!(start(&mut Cursor::new(FILE), 1), Some(1024));
        assert_eq!(start(&mut Cursor::new(FILE), 2), None);
    }

    #[test]
    fn garbled_boxes_give_an_answer_or_none() {
        let mut rng = fastrand::Rng::with_seed(1);
        let answered = (0..5000).filter(|_| {
            let mut bytes = FILE[..rng.usize(300..FILE.len())].to_vec();
            let value = rng.choice([0, 1, 7, 8, u32::MAX]).unwrap();
            bytes[4 * rng.usize(..74)..][..4].copy_from_slice(&value.to_be_bytes());
            start(&mut Cursor::new(bytes), 1).is_some()
        });
        assert!((1..5000).contains(&answered.count()));
    }
}
