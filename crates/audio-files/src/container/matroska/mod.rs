//! Matroska and WebM. Symphonia reads the packets, and a survey of the file finds what it leaves out.

mod survey;

use std::fs::File;
use std::io;
use std::path::Path;

use self::survey::Survey;
use super::general::{self, General};
use super::{Container, End, MAX_SILENCE_S, Packet, Stamps, Track, no_sound};
use crate::edits::Edit;
use crate::kind::Kind;
use crate::{Damage, refusal};

/// Times are whole milliseconds, and an encoder's delay is taken off some and not off others.
const ROUNDING_S: f64 = 0.01;
/// Sound that is ahead of the picture by more than this is not just an encoder's delay.
const MAX_DELAY_S: f64 = 0.15;

pub(super) struct Matroska {
    packets: General,
    is_whole: bool,
    padding_s: f64,
    /// Read ahead, to know the last.
    next: Option<Packet>,
}

pub(super) fn open(path: &Path) -> io::Result<(Track, Matroska)> {
    let survey = Survey::of(File::open(path)?)?;
    if survey.segments > 1 {
        return Err(refusal::several_streams());
    }
    let reader = general::probe(path, Kind::Matroska)?;
    let sound = survey.default_sound().ok_or_else(no_sound)?;
    if sound.is_encoded {
        return Err(refusal::because("has compressed or encrypted packets"));
    }
    let (mut track, mut packets) = General::new(reader, sound.number as u32)
        .ok_or_else(|| refusal::codec_tagged(&sound.codec))?;
    track.stamps = Stamps::Loose;

    let next = packets.next_packet()?;
    let delay_s = track.coded.delay_s();
    let start_s = next.as_ref().map_or(0.0, |packet| packet.start_s) + delay_s;
    let lead_s = start_s - packets.origin_s.unwrap_or(0.0).max(0.0);
    if (ROUNDING_S..MAX_SILENCE_S).contains(&lead_s) {
        track.lead_s = lead_s;
    } else if (-MAX_DELAY_S..0.0).contains(&lead_s) && delay_s == 0.0 {
        track.edits.push(Edit::rest_from(-lead_s));
    }
    let container = Matroska {
        packets,
        is_whole: survey.is_whole,
        padding_s: sound.last_padding_s,
        next,
    };
    Ok((track, container))
}

impl Container for Matroska {
    fn next_packet(&mut self) -> io::Result<Option<Packet>> {
        let Some(mut packet) = self.next.take() else {
            return Ok(None);
        };
        self.next = self.packets.next_packet()?;
        if self.next.is_none() {
            packet.end = End::Before(self.padding_s);
        }
        Ok(Some(packet))
    }

    fn damage(&self) -> Option<Damage> {
        // Symphonia runs into the end of any stream, whole or not.
        let own = (self.packets.damage()).filter(|&damage| damage != Damage::CutOff);
        own.or((!self.is_whole).then_some(Damage::CutOff))
    }
}
