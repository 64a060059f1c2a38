//! Plays the target beside the voice. It bypasses the engine, so it is neither analysed nor edited.

use std::sync::Arc;

use fanwarp_dsp::Note;

use super::Recording;
use super::fade::{FADE_S, Fade};
use super::tone::tone;

/// Leaves headroom for the voice.
const RECORDING_GAIN: f32 = 0.7;

pub(crate) enum TargetSound {
    Recording(Arc<Recording>),
    /// In order of time, and with no overlaps.
    Tones(Vec<Note>),
}

#[derive(Clone)]
pub(crate) struct CuedTarget {
    pub(crate) sound: Arc<TargetSound>,
    /// Where it starts and ends on the timeline.
    pub(crate) span_s: [f64; 2],
    /// Moves the tones. A recording sounds as it was sung.
    pub(crate) pitch_ratio: f32,
    pub(crate) is_heard: bool,
}

/// Crossfades whenever the target, its pitch or the place in it changes.
pub(super) struct TargetPlayer {
    rate_hz: u32,
    current: Option<Head>,
    fading: Option<Head>,
}

/// One unbroken run through a target.
struct Head {
    target: CuedTarget,
    /// The next frame, counted from the target's start.
    frame: i64,
    fade: Fade,
}

impl TargetPlayer {
    pub(super) fn new(rate_hz: u32) -> Self {
        Self {
            rate_hz,
            current: None,
            fading: None,
        }
    }

    /// Adds the target from this frame of the timeline on, or lets it fade out.
    pub(super) fn add(
        &mut self,
        wanted: Option<(&CuedTarget, i64)>,
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let rate_hz = self.rate_hz;
        let wanted = wanted.filter(|(target, _)| target.is_heard);
        let wanted = wanted.map(|(target, position)| Head {
            target: target.clone(),
            frame: position - (target.span_s[0] * f64::from(rate_hz)).round() as i64,
            fade: Fade::new(rate_hz),
        });
        let goes_on = |head: &Head| wanted.as_ref().is_some_and(|new| head.is_at(new));
        // A jump during a crossfade waits for its end.
        if self.fading.is_none() && !self.current.as_ref().is_some_and(goes_on) {
            self.fading = std::mem::replace(&mut self.current, wanted);
        }
        for (head, audible) in [(&mut self.current, true), (&mut self.fading, false)] {
            (head.iter_mut()).for_each(|head| head.add(audible, rate_hz, left, right));
        }
        self.fading.take_if(|head| head.fade.is_silent());
    }
}

impl Head {
    fn is_at(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.target.sound, &other.target.sound)
            && (self.frame, self.target.pitch_ratio) == (other.frame, other.target.pitch_ratio)
    }

    fn add(&mut self, audible: bool, rate_hz: u32, left: &mut [f32], right: &mut [f32]) {
        for (left, right) in left.iter_mut().zip(right) {
            let (gain, sides) = (self.fade.next(audible), self.sides(rate_hz));
            *left += gain * sides[0];
            *right += gain * sides[1];
            self.frame += 1;
        }
    }

    fn sides(&self, rate_hz: u32) -> [f32; 2] {
        match (&*self.target.sound, usize::try_from(self.frame)) {
            // After a change of device, it is at the old rate until it has been read again.
            (TargetSound::Recording(recording), Ok(frame)) if recording.rate_hz() == rate_hz => {
                recording.frame(frame).map(|sample| RECORDING_GAIN * sample)
            }
            (TargetSound::Tones(notes), _) => [self.tone(notes, rate_hz); 2],
            _ => [0.0; 2],
        }
    }

    fn tone(&self, notes: &[Note], rate_hz: u32) -> f32 {
        let time_s = self.frame as f64 / f64::from(rate_hz);
        let next = notes.get(notes.partition_point(|note| note.end_s <= time_s));
        next.filter(|note| note.start_s <= time_s)
            .map_or(0.0, |note| {
                let hz = f64::from(note.centre_hz * self.target.pitch_ratio);
                let to_edge_s = (time_s - note.start_s).min(note.end_s - time_s);
                (to_edge_s as f32 / FADE_S).min(1.0)
                    * tone(hz * (time_s - note.start_s), hz, rate_hz)
            })
    }
}
