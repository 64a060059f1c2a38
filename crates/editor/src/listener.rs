//! What the editor has heard, and what its meters and read-outs say of that.

use std::time::Duration;

use egui::Context;
use fanwarp_dsp::Frame;

use crate::controls::Playback;
use crate::feed::Chunk;
use crate::model::{Hearing, History, Hold, Meters, Reading};

/// With no audio for longer than any host's block, the host has stopped.
const STOPPED_AFTER_S: f64 = 0.5;
/// A pause is read this much earlier, before the sound fades out.
const FADE_S: f64 = 0.05;

#[derive(Default)]
pub(crate) struct Listener {
    pub(crate) history: History,
    pub(crate) meters: Meters,
    /// The instant that the read-outs hold during a pause, on the feed's clock.
    pub(crate) paused_s: Option<f64>,
    pub(crate) is_running: bool,
    /// What the read-outs said before the picture was frozen.
    last_reading: Reading,
    has_new_audio: bool,
    /// When audio last arrived, on egui's clock.
    audio_came_s: Option<f64>,
}

impl Listener {
    pub(crate) fn push_chunk(&mut self, chunk: &Chunk) {
        self.history.push_chunk(chunk);
        self.has_new_audio = true;
    }

    /// Takes in what came since the last repaint. The standalone program's `playback` tells of a
    /// pause, or else the host's transport.
    pub(crate) fn follow(&mut self, ctx: &Context, playback: Option<&Playback>, is_playing: bool) {
        let now_s = ctx.input(|input| input.time);
        if std::mem::take(&mut self.has_new_audio) {
            self.audio_came_s = Some(now_s);
        }
        self.is_running =
            (self.audio_came_s).is_some_and(|came_s| now_s < came_s + STOPPED_AFTER_S);
        if self.is_running {
            // A host does not announce that it has stopped, so schedule a repaint to notice.
            ctx.request_repaint_after(Duration::from_secs_f64(STOPPED_AFTER_S));
        }
        let stopped_s = match playback {
            Some(playback) => self.history.last_sound_s().filter(|_| playback.paused),
            None => self.song_stopped_s(is_playing),
        };
        self.paused_s = stopped_s.map(|stopped_s| stopped_s - FADE_S);
    }

    /// Returns whether the meters are still moving.
    pub(crate) fn update_meters(&mut self, dt_s: f32, output_peak: f32) -> bool {
        let frame = self.metered_frame();
        self.meters.update(dt_s, output_peak, frame.as_ref())
    }

    pub(crate) fn hearing(&self) -> Hearing {
        match self.paused_s {
            Some(paused_s) => Hearing::until(&self.history, paused_s),
            None if self.is_running => Hearing::of(&self.history),
            None => Hearing::NoSignal,
        }
    }

    pub(crate) fn has_signal(&self) -> bool {
        self.paused_s.is_some() || self.hearing() != Hearing::NoSignal
    }

    /// What the read-outs say: the present, unless the picture stands still.
    pub(crate) fn reading(&mut self, is_frozen: bool, pointed: Option<Hearing>) -> Reading {
        if is_frozen {
            self.last_reading.hold = Some(Hold::Frozen);
        } else {
            self.last_reading = Reading {
                hearing: self.hearing(),
                hold: self.paused_s.map(|_| Hold::Paused),
                last_hz: self.history.notes.last_held().map(|note| note.centre_hz),
            };
        }
        pointed.map_or(self.last_reading, |hearing| Reading {
            hearing,
            hold: Some(Hold::Pointer),
            last_hz: None,
        })
    }

    fn metered_frame(&self) -> Option<Frame> {
        let track = &self.history.track;
        match self.paused_s {
            Some(paused_s) => track.at(paused_s),
            None => track.newest().copied().filter(|_| self.is_running),
        }
    }

    /// When the host's song stopped, unless someone has sung since.
    fn song_stopped_s(&self, is_playing: bool) -> Option<f64> {
        let origin = self.history.origin;
        let played_s = origin.played_s.filter(|_| origin.is_song())?;
        // Some hosts stop processing without a last word on the transport.
        let is_in_sound = |sound_s| played_s < sound_s + STOPPED_AFTER_S;
        let is_cut_off = !self.is_running && self.history.last_sound_s().is_some_and(is_in_sound);
        (!is_playing || is_cut_off).then_some(played_s)
    }
}
