//! Plays what the cue says, without clicks.

use fanwarp_editor::controls::Source;
use fanwarp_editor::feed::Transport;
use fanwarp_singer::Singer;

use super::clock::SteadyDelay;
use super::cue::{Cue, Playhead};
use super::fade::Fade;
use super::target::TargetPlayer;
use super::tone::Drone;

/// Longer than any mode's latency, so that a pause cuts nothing off.
const DRAIN_S: f32 = 0.25;
const SINGER_SEED: u64 = 1;

pub(super) struct Player {
    rate_hz: u32,
    /// Follows the newest cue, after fading out where that breaks the sound.
    playing: Cue,
    /// The next frame of the timeline.
    position: usize,
    /// The frame of the timeline that the target plays in this block.
    target_position: Option<i64>,
    /// How far `position` has been moved to keep time with the take.
    slip: SteadyDelay,
    singer: Singer,
    target: TargetPlayer,
    drone: Drone,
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
            target_position: None,
            slip: SteadyDelay::default(),
            singer: Singer::new(rate_hz, SINGER_SEED),
            target: TargetPlayer::new(rate_hz),
            drone: Drone::new(rate_hz),
            input_fade: Fade::new(rate_hz),
            output_fade: Fade::new(rate_hz),
            paused_samples: 0,
        }
    }

    pub(super) fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// Prepares to fade in on another device, and keeps its place on the timeline.
    pub(super) fn activate(&mut self, rate_hz: u32) {
        self.output_fade = Fade::new(rate_hz);
        if rate_hz != self.rate_hz {
            let position_s = self.position_s();
            *self = Self {
                playing: self.playing.clone(),
                ..Self::new(rate_hz)
            };
            self.position = self.frame_at(position_s);
        }
    }

    /// How much can be read before the position jumps back. It is never 0.
    pub(super) fn samples_to_loop_end(&self) -> usize {
        match self.passage() {
            Some([_, end]) if self.playing.loops() && self.position < end => end - self.position,
            _ => usize::MAX,
        }
    }

    /// Keeps the target in time with the take, through the devices' latencies, dropouts and drift.
    /// The next block will be heard `take_s` after the take's first sample was captured.
    pub(super) fn follow_take(&mut self, take_s: f64) {
        if self.playing.is_recording && self.playing.sings_along {
            let unslipped_s = self.position_s() - self.slip.get_s();
            (self.slip).push(self.playing.start.position_s + take_s - unslipped_s);
            self.position = self.frame_at(unslipped_s + self.slip.get_s());
        }
    }

    /// Takes the microphone's signal in `left`, and leaves the source in both channels. Returns
    /// where on the timeline that lies. A singer answers what was played `round_trip_s` earlier.
    pub(super) fn read(
        &mut self,
        cue: &Cue,
        round_trip_s: f64,
        left: &mut [f32],
        right: &mut [f32],
    ) -> Transport {
        let is_cut = !self.input_fade.is_silent() && self.playing.is_cut_by(cue);
        if !is_cut {
            self.take_up(cue);
        }
        let (paused, mut transport) = (self.playing.paused, self.transport());
        let frame = self.frame_at(transport.position_s);
        self.target_position = transport.is_playing.then_some(frame as i64);
        match self.playing.source {
            _ if paused => {
                left.fill(0.0);
                right.fill(0.0);
            }
            Source::Microphone => {
                right.copy_from_slice(left);
                if transport.is_playing {
                    self.position = frame + left.len();
                    transport.position_s -= round_trip_s;
                }
            }
            Source::File => {
                self.read_recording(left, right);
                let latency = self.playing.latency_samples as i64;
                self.target_position = self.target_position.map(|frame| frame - latency);
            }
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

    /// Mutes the processed sound if the cue says so, and then adds the target and the drone.
    pub(super) fn finish(&mut self, cue: &Cue, left: &mut [f32], right: &mut [f32]) {
        self.output_fade
            .apply(!cue.muted && !self.playing.muted, left, right);
        let target = self.playing.target.as_ref().zip(self.target_position);
        self.target.add(target, left, right);
        self.drone.add(cue.drone_hz, left, right);
    }

    pub(super) fn playhead(&self) -> Playhead {
        Playhead {
            seek: self.playing.start.seek,
            position_s: self.position_s(),
        }
    }

    fn position_s(&self) -> f64 {
        self.position as f64 / f64::from(self.rate_hz)
    }

    fn frame_at(&self, time_s: f64) -> usize {
        (time_s * f64::from(self.rate_hz)).round() as usize
    }

    fn take_up(&mut self, cue: &Cue) {
        if cue.start != self.playing.start {
            self.position = self.frame_at(cue.start.position_s);
            self.slip = SteadyDelay::default();
        }
        self.playing.clone_from(cue);
    }

    /// The frames of the timeline that are played, if it runs with this source.
    fn passage(&self) -> Option<[usize; 2]> {
        let cue = &self.playing;
        let is_played = match cue.source {
            // After a change of device, it is at the old rate until it has been read again.
            Source::File => cue.recording.as_ref()?.rate_hz() == self.rate_hz,
            Source::Microphone => cue.sings_along,
            Source::Singer => false,
        };
        is_played.then(|| match cue.passage_s {
            _ if cue.is_recording => [0, usize::MAX],
            Some(passage_s) => passage_s.map(|time_s| self.frame_at(time_s)),
            None => [0, self.frame_at(cue.length_s())],
        })
    }

    fn transport(&self) -> Transport {
        let Some([start, end]) = self.passage() else {
            return Transport::default();
        };
        let wraps = self.playing.loops() && self.position >= end;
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
