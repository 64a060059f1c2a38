//! Picks one of a movie's tracks.

use std::io::{self, ErrorKind};

use super::boxes::{Name, Span};
use super::fragments::Fragments;
use crate::pcm::Endian;

const IS_ENABLED: u64 = 1;

pub(super) struct MovieTrack {
    pub(super) id: u64,
    /// Ticks per second.
    pub(super) timescale: u64,
    pub(super) boxes: Span,
}

impl MovieTrack {
    /// The first track of a kind that is enabled, or else the first.
    pub(super) fn default_of(movie: &Span, kind: &Name) -> io::Result<Option<Self>> {
        let (mut rest, mut first) = (movie.clone(), None);
        while let Some(found) = rest.next_box()? {
            let boxes = found.content;
            if found.name == *b"trak" && boxes.child(&[b"mdia", b"hdlr"])?.after(8).head(4)? == kind
            {
                let mut header = boxes.child(&[b"tkhd"])?.fields()?;
                let timescale = boxes.child(&[b"mdia", b"mdhd"])?.fields()?.after_dates()?;
                let track = Self {
                    id: header.after_dates()?,
                    timescale: Some(timescale)
                        .filter(|&t| t > 0)
                        .ok_or(ErrorKind::UnexpectedEof)?,
                    boxes,
                };
                if header.has(IS_ENABLED) {
                    return Ok(Some(track));
                }
                first.get_or_insert(track);
            } else if found.is_cut_off && first.is_none() {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(first)
    }

    pub(super) fn tick_s(&self) -> f64 {
        (self.timescale as f64).recip()
    }

    /// The content of its media information box.
    pub(super) fn media(&self) -> io::Result<Span> {
        self.boxes.child(&[b"mdia", b"minf"])
    }
}

/// How long after its stated time the first picture is shown, since pictures are stored out of order.
pub(super) fn picture_delay_s(file: &Span, movie: &Span) -> io::Result<f64> {
    let Some(video) = MovieTrack::default_of(movie, b"vide")? else {
        return Ok(0.0);
    };
    let ticks = if let Some(delays) = video.media()?.find(&[b"stbl", b"ctts"])? {
        // After the version, the number of rows, and the first row's number of pictures.
        Endian::Big.number(&delays.head(16)?, 12, 4)? as i32
    } else if let Some(mut fragments) = Fragments::new(file, movie, video.id)? {
        fragments.next_run()?.map_or(0, |run| run.delay_ticks)
    } else {
        0
    };
    Ok(f64::from(ticks) * video.tick_s())
}
