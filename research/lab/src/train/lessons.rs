//! What each network is asked of the takes, and the right answers.

use fanwarp_dsp::Mode;
use fanwarp_dsp::training::Example;

use super::network::Lessons;
use super::takes::Take;
use crate::clip::Labels;
use crate::contour::cents;

/// A candidate this near is the note, if not yet its exact pitch.
const NOTE_CENTS: f32 = 80.0;
/// One this near will mostly be within 50 once it is refined and steadied.
const RIGHT_CENTS: f32 = 55.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    /// For the first network: which candidate is the note?
    Which,
    /// For the second: is it right?
    IsItRight,
}

pub(super) fn collect<const INPUTS: usize>(
    takes: &[&Take],
    question: Question,
    examples: impl Fn(&Take) -> Vec<Example<INPUTS>>,
) -> Lessons<INPUTS> {
    let mut lessons = Lessons::default();
    let (mut voiced, mut offered) = (0u32, 0u32);
    for take in takes {
        let tolerance_cents = match (question, take.labels) {
            (Question::Which, _) | (_, Labels::Nominal) => NOTE_CENTS,
            _ => RIGHT_CENTS,
        };
        // Live mode's frames are so close that every other one says as much.
        let stride = if take.mode == Mode::Live { 2 } else { 1 };
        let mut has_sung = false;
        for (time_s, candidates) in examples(take).into_iter().step_by(stride) {
            let true_hz = take.contour.at(time_s);
            has_sung |= true_hz > 0.0;
            let error = |index: &usize| cents(candidates[*index].0, true_hz).abs();
            let nearest = (0..candidates.len()).min_by(|a, b| error(a).total_cmp(&error(b)));
            let right = nearest.filter(|index| error(index) < tolerance_cents);
            voiced += u32::from(true_hz > 0.0);
            offered += u32::from(right.is_some());
            // A rival is a note to whoever cannot compare it with the voice.
            let is_unfair =
                take.has_rival && true_hz == 0.0 && (question == Question::Which || !has_sung);
            let is_unknown =
                true_hz.is_nan() || take.labels == Labels::PitchOnly && right.is_none();
            if !(candidates.is_empty() || is_unfair || is_unknown) {
                lessons.push(candidates.iter().map(|candidate| candidate.1), right);
            }
        }
    }
    let percent = 100.0 * f64::from(offered) / f64::from(voiced);
    eprintln!("the true pitch is offered in {percent:.1} % of {voiced} frames");
    lessons
}
