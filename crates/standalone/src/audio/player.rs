//! Plays what the cue says, without clicks.

use fanwarp_editor::controls::Source;
use fanwarp_editor::feed::Transport;
use fanwarp_singer::Singer;

use super::cue::{Cue, Playhead};

/// Too short to notice, and too long to click.
const FADE_S: f32 = 0.01;
/// Longer than any mode's latency, so that a pause cuts nothing off.
const DRAIN_S: f32 = 0.25;
const SINGER_SEED: u64 = 1;

pub(super) struct Player {
    rate_hz: u32,
    /// Follows the newest cue, after fading out where that breaks the sound.
    playing: Cue,
    /// The next frame of the recording.
    position: usize,
    singer: Singer,
    input_fade: Fade,
    output_fade: Fade,
    paused_samples: usize,
}

impl Player {
    pub(super) fn new(rate_hz: u32) -> Self {
        Self {
            rate_hz,
            playing: Cue::default(),
            position: 0,
            singer: Singer::new(rate_hz, SINGER_SEED),
            input_fade: Fade::new(rate_hz),
            output_fade: Fade::new(rate_hz),
            paused_samples: 0,
        }
    }

    pub(super) fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// Prepares to fade in on another device, and keeps its place in the recording.
    pub(super) fn activate(&mut self, rate_hz: u32) {
        self.output_fade = Fade::new(rate_hz);
        if rate_hz != self.rate_hz {
            *self = Self {
                playing: self.playing.clone(),
                position: self.position,
                ..Self::new(rate_hz)
            };
        }
    }

    /// How much can be read before the position jumps back. It is never 0.
    pub(super) fn samples_to_loop_end(&self) -> usize {
        match self.passage() {
            Some([_, end]) if self.playing.looping && self.position < end => end - self.position,
            _ => usize::MAX,
        }
    }

    /// Takes the microphone's signal in `left`, and leaves the source in both channels. Returns
    /// where in the recording that lies.
    pub(super) fn read(&mut self, cue: &Cue, left: &mut [f32], right: &mut [f32]) -> Transport {
        let is_cut = self.input_fade.gain > 0.0 && self.playing.is_cut_by(cue);
        if !is_cut {
            self.take_up(cue);
        }
        let (paused, transport) = (self.playing.paused, self.transport());
        match self.playing.source {
            _ if paused => {
                left.fill(0.0);
                right.fill(0.0);
            }
            Source::Microphone => right.copy_from_slice(left),
            Source::File => self.read_recording(left, right),
            Source::Singer => {
                self.singer.fill(left);
                right.copy_from_slice(left);
            }
        }
        self.paused_samples = if paused {
            self.paused_samples.saturating_add(left.len())
        } else {
            0
        };
        self.input_fade.apply(!is_cut && !paused, left, right);
        transport
    }

    /// Whether a pause has let all sound out. The engine then rests, so the picture stands still.
    pub(super) fn is_resting(&self) -> bool {
        self.paused_samples as f32 > DRAIN_S * self.rate_hz as f32
    }

    /// Mutes the processed sound, if the cue says so.
    pub(super) fn finish(&mut self, cue: &Cue, left: &mut [f32], right: &mut [f32]) {
        self.output_fade
            .apply(!cue.muted && !self.playing.muted, left, right);
    }

    pub(super) fn playhead(&self) -> Playhead {
        let recording = self.playing.recording.as_ref();
        Playhead {
            seek: self.playing.start.seek,
            position_s: recording.map_or(0.0, |recording| recording.time_s(self.position)),
        }
    }

    fn take_up(&mut self, cue: &Cue) {
        if cue.start != self.playing.start
            && let Some(recording) = &cue.recording
        {
            self.position = recording.frame_at(cue.start.position_s);
        }
        self.playing.clone_from(cue);
    }

    /// The frames of the recording that are played, if it is the source.
    fn passage(&self) -> Option<[usize; 2]> {
        let recording = self.playing.recording.as_ref()?;
        // After a change of device, the recording is at the old rate until it has been read again.
        let is_played = self.playing.source == Source::File && recording.rate_hz() == self.rate_hz;
        is_played.then(|| match self.playing.passage_s {
            Some(passage_s) => passage_s.map(|time_s| recording.frame_at(time_s)),
            None => [0, recording.frames()],
        })
    }

    fn transport(&self) -> Transport {
        let Some([start, end]) = self.passage() else {
            return Transport::default();
        };
        let wraps = self.playing.looping && self.position >= end;
        let position = if wraps { start } else { self.position };
        Transport {
            is_playing: !self.playing.paused && position < end,
            position_s: position as f64 / f64::from(self.rate_hz),
            tempo: None,
        }
    }

    fn read_recording(&mut self, left: &mut [f32], right: &mut [f32]) {
        left.fill(0.0);
        right.fill(0.0);
        let (Some(recording), Some([start, end])) = (&self.playing.recording, self.passage())
        else {
            return;
        };
        for (left, right) in left.iter_mut().zip(right) {
            if self.position >= end {
                if !self.playing.looping {
                    return;
                }
                self.position = start;
            }
            // Both ends fade, so that the loop's seam does not click.
            let to_seam = (self.position.saturating_sub(start)).min(end - self.position);
            let gain = (to_seam as f32 * self.input_fade.step).min(1.0);
            [*left, *right] = recording.frame(self.position).map(|sample| gain * sample);
            self.position += 1;
        }
    }
}

/// A gain that starts at silence and ramps between that and unity.
struct Fade {
    gain: f32,
    step: f32,
}

impl Fade {
    fn new(rate_hz: u32) -> Self {
        Self {
            gain: 0.0,
            step: 1.0 / (FADE_S * rate_hz as f32),
        }
    }

    fn apply(&mut self, audible: bool, left: &mut [f32], right: &mut [f32]) {
        let step = if audible { self.step } else { -self.step };
        for (left, right) in left.iter_mut().zip(right) {
            self.gain = (self.gain + step).clamp(0.0, 1.0);
            *left *= self.gain;
            *right *= self.gain;
        }
    }
}
