//! Which parts of a track are played, and when: its edit list, or iTunes' tag for gapless play.

use std::io::{self, ErrorKind};

use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;

use super::boxes::Span;
use crate::codec::Coded;
use crate::container::MAX_SILENCE_S;
use crate::edits::Edit;
use crate::refusal;

const NORMAL_SPEED: u64 = 1 << 16;
/// Edits are rounded to the picture's frames, so one may start a little before the last one's end.
const MAX_OVERLAP_S: f64 = 0.05;

/// `len_s` is the length of the track's sound, if that is known.
pub(super) fn read(
    movie: &Span,
    track: &Span,
    coded: &Coded,
    tick_s: f64,
    len_s: Option<f64>,
) -> io::Result<Vec<Edit>> {
    let edits = match track.find(&[b"edts", b"elst"])? {
        Some(list) => read_list(movie, list, tick_s, len_s)?,
        None => Vec::new(),
    };
    let plays_all = |edit: &Edit| edit.from_s == Some(0.0) && edit.len_s.is_infinite();
    if coded.parameters.codec == CODEC_ID_AAC
        && edits.iter().all(plays_all)
        && let Some(gapless) = read_gapless_tag(movie, tick_s)?
    {
        return Ok(vec![gapless]);
    }
    Ok(edits)
}

/// Makes `edits` count from the first sample, which lies at `first_s` in the track. Returns how
/// much of the first edit comes before that sample.
pub(super) fn rebase(edits: &mut [Edit], first_s: f64) -> f64 {
    let mut starts_s = edits
        .iter_mut()
        .flat_map(|edit| &mut edit.from_s)
        .peekable();
    let lead_s = first_s - starts_s.peek().map_or(0.0, |from_s| **from_s);
    starts_s.for_each(|from_s| *from_s -= first_s);
    lead_s.max(0.0)
}

fn read_list(movie: &Span, list: Span, tick_s: f64, len_s: Option<f64>) -> io::Result<Vec<Edit>> {
    let timescale = movie.child(&[b"mvhd"])?.fields()?.after_dates()?;
    let movie_tick_s = (timescale.max(1) as f64).recip();
    let mut fields = list.fields()?;
    let (mut edits, mut played_s, mut silent_s) = (Vec::new(), 0.0, 0.0);
    for _ in 0..fields.number(4)? {
        let edit_s = fields.time()? as f64 * movie_tick_s;
        let (from_s, speed) = (fields.signed_time()? as f64 * tick_s, fields.number(4)?);
        if from_s < 0.0 {
            silent_s += edit_s;
            edits.push(Edit::silence(edit_s));
            continue;
        }
        if speed != NORMAL_SPEED {
            return Err(refusal::because("is edited to play at another speed"));
        }
        if from_s < played_s - MAX_OVERLAP_S {
            return Err(refusal::because("is edited to repeat or reorder its sound"));
        }
        played_s = from_s + edit_s;
        // The movie's clock is coarser than the sound's. A recorder that cannot go back writes 0.
        let is_last = len_s.map_or(edit_s == 0.0, |len_s| played_s > len_s - movie_tick_s);
        edits.push(Edit {
            from_s: Some(from_s),
            len_s: if is_last { f64::INFINITY } else { edit_s },
        });
    }
    if silent_s > MAX_SILENCE_S {
        return Err(ErrorKind::UnexpectedEof.into());
    }
    // A list that plays nothing was never filled in.
    if !(edits.iter()).any(|edit| edit.from_s.is_some() && edit.len_s > 0.0) {
        edits.clear();
    }
    Ok(edits)
}

/// The tag is text: in hexadecimal, a 0, the encoder's delay, its padding, and the true length.
fn read_gapless_tag(movie: &Span, tick_s: f64) -> io::Result<Option<Edit>> {
    const MAX_TEXT_BYTES: u64 = 64;
    let Some(meta) = movie.find(&[b"udta", b"meta"])? else {
        return Ok(None);
    };
    let Some(mut items) = meta.after(4).find(&[b"ilst"])? else {
        return Ok(None);
    };
    while let Some(item) = items.next_named(b"----")? {
        if let (Some(name), Some(data)) = (item.find(&[b"name"])?, item.find(&[b"data"])?)
            && name.after(4).head(MAX_TEXT_BYTES)? == b"iTunSMPB"
        {
            let text = data.after(8).head(MAX_TEXT_BYTES)?;
            let text = String::from_utf8_lossy(&text);
            let mut numbers = text.split_whitespace().map(|n| u64::from_str_radix(n, 16));
            if let (Some(Ok(delay)), Some(Ok(len @ 1..))) = (numbers.nth(1), numbers.nth(1)) {
                return Ok(Some(Edit {
                    from_s: Some(delay as f64 * tick_s),
                    len_s: len as f64 * tick_s,
                }));
            }
        }
    }
    Ok(None)
}
