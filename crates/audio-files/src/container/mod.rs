//! Takes one track of sound out of a file, as packets that are still coded.

mod bare;
mod general;
mod matroska;
mod mp4;

use std::fs::File;
use std::io;
use std::path::Path;

use fanwarp_file_io::invalid;

use crate::Damage;
use crate::codec::Coded;
use crate::edits::Edit;
use crate::kind::Kind;

/// More silence in a track comes from damaged times, and would only fill the disk.
pub(crate) const MAX_SILENCE_S: f64 = 3600.0;

pub(crate) trait Container: Send {
    fn next_packet(&mut self) -> io::Result<Option<Packet>>;
    fn damage(&self) -> Option<Damage>;
}

/// What a container says about its sound.
pub(crate) struct Track {
    pub(crate) coded: Coded,
    /// Good for a progress bar.
    pub(crate) len_s: Option<f64>,
    /// How long after the picture the sound starts, beyond what the edits say.
    pub(crate) lead_s: f64,
    /// With none, all is played but the delay that the codec states.
    pub(crate) edits: Vec<Edit>,
    pub(crate) stamps: Stamps,
}

/// How far the times of packets can be trusted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stamps {
    /// They count samples, so a jump is a loss.
    Exact,
    /// They come from a clock, and jump where a recorder paused or stored nothing for silence.
    Loose,
}

impl Stamps {
    /// Less than this is no gap. A clock's jitter must not put holes into a note.
    pub(crate) fn jitter_s(self) -> f64 {
        match self {
            Self::Exact => 0.002,
            Self::Loose => 0.1,
        }
    }
}

pub(crate) struct Packet {
    pub(crate) data: Vec<u8>,
    pub(crate) start_s: f64,
    /// The encoder's delay at its start.
    pub(crate) skip_s: f64,
    /// 0 if the container does not say.
    pub(crate) len_s: f64,
    pub(crate) end: End,
}

/// Where a packet's sound ends. An encoder pads the last one.
#[derive(Clone, Copy)]
pub(crate) enum End {
    AtLength,
    /// This many seconds of padding.
    Before(f64),
}

pub(crate) fn open(path: &Path, kind: Kind) -> io::Result<(Track, Box<dyn Container>)> {
    fn boxed(container: impl Container + 'static) -> Box<dyn Container> {
        Box::new(container)
    }
    match kind {
        Kind::Mp4 => mp4::open(File::open(path)?).map(|(track, it)| (track, boxed(it))),
        Kind::Matroska => matroska::open(path).map(|(track, it)| (track, boxed(it))),
        Kind::Bare => bare::open(path).map(|(track, it)| (track, boxed(it))),
        _ => general::open(path, kind).map(|(track, it)| (track, boxed(it))),
    }
}

fn no_sound() -> io::Error {
    invalid("has no sound track")
}
