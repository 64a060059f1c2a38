//! The containers that Symphonia reads: Ogg, FLAC, bare MP3 and AAC, Matroska, and compressed CAF
//! and WAV.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Take};
use std::path::Path;

use fanwarp_file_io::invalid;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet as RawPacket;
use symphonia::core::units::TimeBase;

use super::{Container, End, Packet, Stamps, Track, no_sound};
use crate::codec::Coded;
use crate::edits::Edit;
use crate::kind::Kind;
use crate::{Damage, refusal, tags};

/// The most that an encoder can add at the end: the longest packet of Opus.
const MAX_PADDING_FRAMES: u64 = 5760;
/// A container may find its feet again after a damaged page, but not after this many.
const MAX_FAULTS_IN_A_ROW: u32 = 64;

pub(super) struct General {
    reader: Box<dyn FormatReader>,
    track_id: u32,
    tick_s: f64,
    /// The length that the header states, and how much of it has come.
    stated_ticks: Option<u64>,
    read_ticks: u64,
    /// The time of the file's first packet, of whichever track.
    pub(super) origin_s: Option<f64>,
    damage: Option<Damage>,
}

pub(super) fn open(path: &Path, kind: Kind) -> io::Result<(Track, General)> {
    default_track(probe(path, kind)?, kind)
}

/// Like [`open`], for a bare stream whose trailing tags are already cut off.
pub(super) fn open_bare(untagged: Take<File>) -> io::Result<(Track, General)> {
    let source = Box::new(ReadOnlySource::new(untagged));
    default_track(probe_source(source, Kind::Bare)?, Kind::Bare)
}

fn default_track(reader: Box<dyn FormatReader>, kind: Kind) -> io::Result<(Track, General)> {
    let sound = reader
        .default_track(TrackType::Audio)
        .ok_or_else(no_sound)?;
    let (id, delay, padding) = (sound.id, sound.delay, sound.padding);
    let (mut track, container) = General::new(reader, id).ok_or_else(no_sound)?;
    // Only here does Symphonia state the encoder's delay without marking it in the packets.
    if kind == Kind::Caf && delay.or(padding).is_some() {
        track.edits.push(Edit {
            from_s: Some(f64::from(delay.unwrap_or(0)) * container.tick_s),
            len_s: track.len_s.unwrap_or(f64::INFINITY),
        });
    }
    Ok((track, container))
}

/// Allowed to seek, Symphonia refuses some files that are cut off, and guesses the length of a bare
/// MPEG stream and drops what lies beyond its guess. So most are read as streams.
pub(super) fn probe(path: &Path, kind: Kind) -> io::Result<Box<dyn FormatReader>> {
    let as_file = || probe_source(Box::new(File::open(path)?), kind);
    let as_stream = || {
        let file = File::open(path)?;
        let len = tags::untagged_len(&file)?;
        probe_source(Box::new(ReadOnlySource::new(file.take(len))), kind)
    };
    let is_sound = |mut reader: Box<dyn FormatReader>| reader.next_packet().is_ok();
    match kind {
        // Its packet table may follow its packets.
        Kind::Caf => as_file(),
        // Its length stands at its end.
        Kind::Ogg if as_file().is_ok_and(is_sound) => as_file(),
        _ => as_stream(),
    }
}

fn probe_source(source: Box<dyn MediaSource>, kind: Kind) -> io::Result<Box<dyn FormatReader>> {
    let stream = MediaSourceStream::new(source, Default::default());
    let probe = symphonia::default::get_probe();
    (probe.probe(&Hint::new(), stream, Default::default(), Default::default()))
        .map_err(|error| explain(error, kind))
}

fn seconds(base: TimeBase) -> f64 {
    f64::from(base.numer.get()) / f64::from(base.denom.get())
}

impl General {
    /// `None` if Symphonia does not know that track for sound.
    pub(super) fn new(reader: Box<dyn FormatReader>, track_id: u32) -> Option<(Track, Self)> {
        let track = reader.tracks().iter().find(|track| track.id == track_id)?;
        let parameters = track.codec_params.as_ref()?.audio()?;
        let frame_s = f64::from(parameters.sample_rate.unwrap_or(1).max(1)).recip();
        let stated_ticks = track.num_frames.filter(|&frames| frames > 0);
        let whole = reader.media_info();
        let found = Track {
            coded: Coded::from(parameters.clone()),
            len_s: (stated_ticks.map(|frames| frames as f64 * frame_s))
                .or_else(|| Some(whole.duration?.get() as f64 * seconds(whole.time_base?))),
            lead_s: 0.0,
            edits: Vec::new(),
            stamps: Stamps::Exact,
        };
        let container = Self {
            tick_s: track.time_base.map_or(frame_s, seconds),
            reader,
            track_id,
            stated_ticks,
            read_ticks: 0,
            origin_s: None,
            damage: None,
        };
        Some((found, container))
    }

    fn next_of_track(&mut self) -> io::Result<Option<RawPacket>> {
        let mut faults = 0;
        let is_cut_off = loop {
            match self.reader.next_packet() {
                Ok(Some(packet)) => {
                    (self.origin_s).get_or_insert(packet.pts.get() as f64 * self.tick_s);
                    if packet.track_id == self.track_id {
                        self.damage = self.damage.or((faults > 0).then_some(Damage::Gaps));
                        return Ok(Some(packet));
                    }
                }
                Ok(None) => break Some(self.read_ticks) < self.stated_ticks,
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    break true;
                }
                Err(Error::DecodeError(_)) if faults < MAX_FAULTS_IN_A_ROW => faults += 1,
                Err(Error::IoError(error)) => return Err(error),
                Err(Error::ResetRequired) => return Err(refusal::several_streams()),
                Err(_) => {
                    faults += 1;
                    break true;
                }
            }
        };
        self.damage = self.damage.or((faults > 0).then_some(Damage::Gaps));
        self.damage = self.damage.or(is_cut_off.then_some(Damage::CutOff));
        Ok(None)
    }
}

impl Container for General {
    fn next_packet(&mut self) -> io::Result<Option<Packet>> {
        let Some(mut packet) = self.next_of_track()? else {
            return Ok(None);
        };
        // MP3 files can be joined end to end. All but the first would be taken for padding.
        if packet.trim_end.get() > MAX_PADDING_FRAMES {
            packet.trim_end = Default::default();
            self.damage = Some(Damage::NoLength);
        }
        let end = packet.pts.saturating_add(packet.block_dur()).get();
        self.read_ticks = end.try_into().unwrap_or(0);
        Ok(Some(Packet {
            start_s: packet.pts.get() as f64 * self.tick_s,
            skip_s: packet.trim_start.get() as f64 * self.tick_s,
            len_s: packet.dur.get() as f64 * self.tick_s,
            end: End::Before(packet.trim_end.get() as f64 * self.tick_s),
            data: packet.data.into(),
        }))
    }

    fn damage(&self) -> Option<Damage> {
        self.damage
    }
}

fn explain(error: Error, kind: Kind) -> io::Error {
    // Each message starts with its source. Any but the core has recognised the container.
    let is_recognised = |why: &str| !why.starts_with("core");
    match error {
        Error::IoError(error) if error.kind() != ErrorKind::UnexpectedEof => error,
        Error::Unsupported(why) if is_recognised(why) => {
            refusal::because(format!("cannot be decoded ({why})"))
        }
        Error::IoError(_) | Error::Unsupported(_) if kind == Kind::Bare => {
            invalid("is not WAV or any other known kind of audio, or its header is missing")
        }
        _ if kind == Kind::Ogg => invalid("is cut off or damaged before its first page of sound"),
        _ if kind == Kind::Caf => invalid("its header or its index is cut off or damaged"),
        _ => ErrorKind::UnexpectedEof.into(),
    }
}
