//! Decodes a container's packets into sound that keeps their time, whatever is missing between them.

use std::path::Path;
use std::{io, mem};

use fanwarp_file_io::invalid;

use crate::codec::{self, Decoder};
use crate::container::{self, Container, End, MAX_SILENCE_S, Packet, Stamps};
use crate::edits::{Edit, Edited, fill_with_silence};
use crate::kind::Kind;
use crate::source::Source;
use crate::{Damage, Spec};

/// No codec has longer packets.
const MAX_PACKET_FRAMES: u64 = 1 << 16;

pub(crate) fn open(path: &Path, kind: Kind) -> io::Result<impl Source + use<>> {
    let (track, mut container) = container::open(path, kind)?;
    let waiting = container.next_packet()?;
    let first = waiting.as_ref().map_or(&[][..], |packet| &packet.data);
    let (spec, decoder) = codec::open(&track.coded, first)?;
    let mut edits = vec![Edit::silence(track.lead_s)];
    if track.edits.is_empty() {
        edits.push(Edit::rest_from(track.coded.delay_s()));
    }
    edits.extend(track.edits);
    let source = PacketSource {
        frames_hint: track.len_s.map(|len_s| spec.frames(len_s)),
        stamps: track.stamps,
        container,
        decoder,
        spec,
        waiting,
        due_s: None,
        missing_frames: 0,
        filled_s: 0.0,
        last_frames: 0,
        is_first: true,
        has_decoded: false,
        has_gaps: false,
    };
    Ok(Edited::new(source, &edits))
}

struct PacketSource {
    container: Box<dyn Container>,
    decoder: Box<dyn Decoder>,
    spec: Spec,
    frames_hint: Option<u64>,
    stamps: Stamps,
    /// The next packet, the time at which it is due, and the silence that is to precede it.
    waiting: Option<Packet>,
    due_s: Option<f64>,
    missing_frames: u64,
    /// All such silence so far.
    filled_s: f64,
    /// The length of the last packet that was decoded.
    last_frames: u64,
    is_first: bool,
    has_decoded: bool,
    has_gaps: bool,
}

impl PacketSource {
    /// Silence of the same length stands in for a damaged packet.
    fn decode(&mut self, packet: &mut Packet, planes: &mut [Vec<f32>]) -> io::Result<()> {
        let stated_frames = self.spec.frames(packet.len_s);
        if self
            .decoder
            .decode(&mut packet.data, stated_frames, planes)?
        {
            self.has_decoded = true;
            self.last_frames = planes[0].len() as u64;
        } else {
            self.has_gaps = true;
            let frames = match self.stamps {
                Stamps::Loose if self.last_frames > 0 => self.last_frames,
                _ => stated_frames,
            };
            planes.fill(vec![0.0; frames.min(MAX_PACKET_FRAMES) as usize]);
        }
        let len_s = planes[0].len() as f64 / f64::from(self.spec.sample_rate_hz);
        self.due_s = (len_s > 0.0).then_some(packet.start_s + len_s);
        Ok(())
    }

    /// Takes off what the encoder added at either end.
    fn trim(&self, packet: &Packet, planes: &mut [Vec<f32>]) {
        let (len, start) = (planes[0].len() as u64, self.spec.frames(packet.skip_s));
        let end = match packet.end {
            End::AtLength => len.min(self.spec.frames(packet.len_s)),
            End::Before(padding_s) => len.saturating_sub(self.spec.frames(padding_s)),
        };
        for plane in planes {
            plane.truncate(end as usize);
            plane.drain(..start.min(end) as usize);
        }
    }

    fn fetch(&mut self) -> io::Result<()> {
        // A muxer may state a late start by stretching the first packet.
        let jitter_s = if mem::take(&mut self.is_first) {
            Stamps::Exact
        } else {
            self.stamps
        }
        .jitter_s();
        self.waiting = self.container.next_packet()?;
        let (Some(packet), Some(due_s)) = (&self.waiting, self.due_s) else {
            return Ok(());
        };
        let gap_s = packet.start_s - due_s;
        if self.filled_s + gap_s > MAX_SILENCE_S {
            self.has_gaps = true;
        } else if gap_s > jitter_s {
            self.has_gaps |= self.stamps == Stamps::Exact;
            self.missing_frames = self.spec.frames(gap_s);
            self.filled_s += gap_s;
        }
        Ok(())
    }
}

impl Source for PacketSource {
    fn spec(&self) -> &Spec {
        &self.spec
    }

    fn frames_hint(&self) -> Option<u64> {
        self.frames_hint
    }

    fn damage(&self) -> Option<Damage> {
        let own = self.has_gaps.then_some(Damage::Gaps);
        own.or(self.container.damage())
    }

    fn read(&mut self, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        if self.missing_frames > 0 {
            self.missing_frames -= fill_with_silence(planes, self.missing_frames);
            return Ok(true);
        }
        let Some(mut packet) = self.waiting.take() else {
            if self.has_gaps && !self.has_decoded {
                return Err(invalid("is damaged: none of its sound can be decoded"));
            }
            return Ok(false);
        };
        self.decode(&mut packet, planes)?;
        self.trim(&packet, planes);
        self.fetch()?;
        Ok(true)
    }
}
