//! A remix after the search, with the right answer for each frame.

use fanwarp_dsp::training::singer::{self, CANDIDATES, Candidates, FEATURES, Pitches};
use fanwarp_dsp::{Mode, Settings};
use fastrand::Rng;

use crate::clip::Clip;

/// A candidate this near, 60 cents, will mostly be within 50 once it is refined.
const RIGHT_OCTAVES: f32 = 0.05;
/// Features are kept in a byte each, as multiples of this.
const FEATURE_STEP: f32 = 1.0 / 32.0;
/// The frames that the gradient flows back through: 1.3 s in balanced mode.
const EXCERPT_FRAMES: usize = 120;
/// An excerpt has this many in live mode, whose frames are closer.
const LIVE_EXCERPT_FRAMES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Answer {
    Candidate(usize),
    /// The voice sings a pitch that the search did not offer.
    Missed,
    Rest,
    Unknown,
}

pub(super) struct Frame {
    pub(super) pitches: Pitches,
    pub(super) features: [i8; CANDIDATES * FEATURES],
    pub(super) answer: Answer,
}

impl Frame {
    fn new(candidates: &Candidates, true_hz: f32) -> Self {
        let (octaves, true_octave) = (candidates.pitches.octaves(), true_hz.log2());
        let error = |row: &usize| (octaves[*row] - true_octave).abs();
        let nearest = (0..octaves.len()).min_by(|a, b| error(a).total_cmp(&error(b)));
        let mut features = [0; CANDIDATES * FEATURES];
        for (byte, value) in features.iter_mut().zip(candidates.features.values()) {
            *byte = (value / FEATURE_STEP + 0.5f32.copysign(*value)) as i8;
        }
        Self {
            pitches: candidates.pitches,
            features,
            answer: match nearest.filter(|row| error(row) < RIGHT_OCTAVES) {
                Some(row) => Answer::Candidate(row),
                None if true_hz.is_nan() => Answer::Unknown,
                None if true_hz > 0.0 => Answer::Missed,
                None => Answer::Rest,
            },
        }
    }

    #[inline(always)]
    pub(super) fn unpack(&self, candidates: &mut Candidates) {
        candidates.pitches = self.pitches;
        let values = candidates.features.values_mut();
        for (value, &byte) in values.iter_mut().zip(&self.features) {
            *value = f32::from(byte) * FEATURE_STEP;
        }
    }
}

pub(super) struct Lesson {
    frames: Vec<Frame>,
    mode: Mode,
    pub(super) lag_frames: usize,
}

impl Lesson {
    pub(super) fn new(rng: &mut Rng, clip: &Clip) -> Self {
        let mode = match rng.u8(..20) {
            0..=3 => Mode::Live,
            4..=6 => Mode::Fine,
            _ => Mode::Balanced,
        };
        let settings = Settings::default().with_mode(mode);
        let keep = |time_s, candidates: &Candidates| Frame::new(candidates, clip.labels.at(time_s));
        let mut frames = singer::search(&clip.samples, clip.sample_rate_hz, &settings, keep);
        frames.shrink_to_fit();
        Self {
            frames,
            mode,
            lag_frames: singer::lag_frames(&settings),
        }
    }

    pub(super) fn excerpt(&self, rng: &mut Rng) -> &[Frame] {
        let wanted = match self.mode {
            Mode::Live => LIVE_EXCERPT_FRAMES,
            _ => EXCERPT_FRAMES,
        };
        let len = wanted.min(self.frames.len());
        &self.frames[rng.usize(..=self.frames.len() - len)..][..len]
    }
}

pub(super) fn print_offered(lessons: &[Lesson]) {
    let answers = lessons.iter().flat_map(|lesson| &lesson.frames);
    let (mut offered, mut voiced) = (0u32, 0u32);
    for frame in answers.filter(|frame| !matches!(frame.answer, Answer::Rest | Answer::Unknown)) {
        voiced += 1;
        offered += u32::from(frame.answer != Answer::Missed);
    }
    let percent = 100.0 * f64::from(offered) / f64::from(voiced);
    eprintln!("the true pitch is offered in {percent:.1} % of {voiced} frames");
}
