//! Keeps what a player would play of a track: no encoder's delay, nothing that was trimmed, and
//! silence where the sound starts after the picture.

use std::collections::VecDeque;
use std::io;

use crate::source::Source;
use crate::{Damage, Spec};

/// One stretch of the result.
#[derive(Clone, Copy)]
pub(crate) struct Edit {
    /// Where it starts in the decoded sound, or `None` for silence. Edits never go back.
    pub(crate) from_s: Option<f64>,
    /// Infinite for all that follows.
    pub(crate) len_s: f64,
}

impl Edit {
    pub(crate) fn silence(len_s: f64) -> Self {
        Self {
            from_s: None,
            len_s,
        }
    }

    pub(crate) fn rest_from(from_s: f64) -> Self {
        Self {
            from_s: Some(from_s),
            len_s: f64::INFINITY,
        }
    }
}

/// What is left of an [`Edit`], in frames.
struct Stretch {
    from: Option<u64>,
    len: u64,
}

pub(crate) struct Edited<S> {
    source: S,
    stretches: VecDeque<Stretch>,
    frames_hint: Option<u64>,
    /// What has been read from the source and not used, and the frame at which that starts.
    block: Vec<Vec<f32>>,
    position: u64,
}

impl<S: Source> Edited<S> {
    pub(crate) fn new(source: S, edits: &[Edit]) -> Self {
        let stretch = |edit: &Edit| Stretch {
            from: edit.from_s.map(|from_s| source.spec().frames(from_s)),
            len: source.spec().frames(edit.len_s),
        };
        let stretches: VecDeque<_> = edits.iter().map(stretch).collect();
        let frames_hint = source.frames_hint().map(|whole| {
            let lens = stretches.iter().map(|&Stretch { from, len }| {
                from.map_or(len, |from| len.min(whole.saturating_sub(from)))
            });
            lens.fold(0, u64::saturating_add)
        });
        Self {
            block: vec![Vec::new(); source.spec().channels],
            source,
            stretches,
            frames_hint,
            position: 0,
        }
    }
}

impl<S: Source> Source for Edited<S> {
    fn spec(&self) -> &Spec {
        self.source.spec()
    }

    fn frames_hint(&self) -> Option<u64> {
        self.frames_hint
    }

    fn damage(&self) -> Option<Damage> {
        self.source.damage()
    }

    fn read(&mut self, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        while let Some(stretch) = self.stretches.front_mut() {
            if stretch.len == 0 {
                self.stretches.pop_front();
                continue;
            }
            let Some(from) = stretch.from else {
                stretch.len -= fill_with_silence(planes, stretch.len);
                return Ok(true);
            };
            if self.block[0].is_empty() && !self.source.read(&mut self.block)? {
                break;
            }
            let ready = self.block[0].len() as u64;
            let start = from.saturating_sub(self.position).min(ready);
            let end = start + stretch.len.min(ready - start);
            for (plane, block) in planes.iter_mut().zip(&mut self.block) {
                plane.clear();
                plane.extend(block.drain(..end as usize).skip(start as usize));
            }
            self.position += end;
            stretch.len -= end - start;
            if end > start {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Gives `planes` one block of a silence of `frames`, and returns its length.
pub(crate) fn fill_with_silence(planes: &mut [Vec<f32>], frames: u64) -> u64 {
    const BLOCK_FRAMES: u64 = 4096;
    let len = frames.min(BLOCK_FRAMES);
    planes.fill(vec![0.0; len as usize]);
    len
}
