//! Streams of MP3, MP2 or AAC frames with no container, which often state no length.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::general::{self, General};
use super::{Container, Packet, Track};
use crate::{Damage, tags};

/// Two of the longest frames.
const TAIL_BYTES: u64 = 2 * 8192;
/// The first byte of every frame's header.
const SYNC: u8 = 0xFF;

pub(super) struct Bare {
    frames: General,
    /// The end of the file, before any tags.
    tail: Vec<u8>,
    last_packet: Vec<u8>,
}

pub(super) fn open(path: &Path) -> io::Result<(Track, Bare)> {
    let (mut file, mut tail) = (File::open(path)?, Vec::new());
    let end = tags::untagged_len(&file)?;
    let start = file.seek(SeekFrom::Start(end.saturating_sub(TAIL_BYTES)))?;
    (&file).take(end - start).read_to_end(&mut tail)?;
    file.rewind()?;
    let (track, frames) = general::open_bare(file.take(end))?;
    let bare = Bare {
        frames,
        tail,
        last_packet: Vec::new(),
    };
    Ok((track, bare))
}

impl Bare {
    /// Whether another frame begins after the last whole one. Symphonia drops it without a word.
    fn ends_in_mid_frame(&self) -> bool {
        let ends_packet = |end: &usize| self.tail[..*end].ends_with(&self.last_packet);
        let end = (0..=self.tail.len()).rfind(ends_packet);
        end.is_some_and(|end| self.tail.get(end) == Some(&SYNC))
    }
}

impl Container for Bare {
    fn next_packet(&mut self) -> io::Result<Option<Packet>> {
        let packet = self.frames.next_packet()?;
        if let Some(packet) = &packet {
            self.last_packet.clone_from(&packet.data);
        }
        Ok(packet)
    }

    fn damage(&self) -> Option<Damage> {
        let cut_off = || self.ends_in_mid_frame().then_some(Damage::CutOff);
        self.frames.damage().or_else(cut_off)
    }
}
