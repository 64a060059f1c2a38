//! Finds the first sound after a stretch of digital silence.
//!
//! The engine restarts there. So what it makes of a clip depends on nothing before the gap, and
//! every pass that starts in or before that gap gives the same samples.

use std::ops::Range;

pub(super) struct SilenceWatch {
    silent_samples: usize,
    /// Whether the song's position has jumped since the last sound.
    has_jumped: bool,
}

impl SilenceWatch {
    /// A stream starts as if after an endless silence.
    pub(super) const START: Self = Self {
        silent_samples: usize::MAX,
        has_jumped: false,
    };

    pub(super) fn note_jump(&mut self) {
        self.has_jumped = true;
    }

    pub(super) fn has_jumped(&self) -> bool {
        self.has_jumped
    }

    pub(super) fn has_lasted(&self, gap_samples: usize) -> bool {
        self.silent_samples >= gap_samples
    }

    /// Whether the sample at `index`, which is the next one, ends a silence of `gap_samples`.
    pub(super) fn ends_gap(&self, inputs: &[&mut [f32]], index: usize, gap_samples: usize) -> bool {
        self.has_lasted(gap_samples) && inputs.iter().any(|input| input[index] != 0.0)
    }

    /// Takes in `part`, which is shorter than a gap, or stops where a gap ends inside it. Returns
    /// where it stopped.
    pub(super) fn scan(
        &mut self,
        inputs: &[&mut [f32]],
        part: Range<usize>,
        gap_samples: usize,
    ) -> usize {
        let sounding = (inputs.iter()).filter_map(|input| sounding_span(&input[part.clone()]));
        let (first, last) = sounding.fold((part.end, part.start), |(first, last), span| {
            (
                first.min(part.start + span.0),
                last.max(part.start + span.1),
            )
        });
        self.silent_samples = self.silent_samples.saturating_add(first - part.start);
        if first == part.end || first > part.start && self.has_lasted(gap_samples) {
            return first;
        }
        (self.silent_samples, self.has_jumped) = (part.end - last - 1, false);
        part.end
    }
}

/// The indices of the first and the last sample that is not zero.
fn sounding_span(samples: &[f32]) -> Option<(usize, usize)> {
    let sounds = |sample: &f32| *sample != 0.0;
    // A search that cannot stop early is vectorised, which makes silence cheap.
    let is_silent = samples.first().is_none_or(|first| !sounds(first))
        && !samples
            .iter()
            .fold(false, |any, sample| any | sounds(sample));
    if is_silent {
        return None;
    }
    (samples.iter().position(sounds)).zip(samples.iter().rposition(sounds))
}
