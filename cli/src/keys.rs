//! Plays the keys and the pedal of `process --midi` into the engine, each at its own sample.

use std::io::{self, Seek, Write};
use std::path::Path;

use fanwarp_audio_files::Bounce;
use fanwarp_dsp::settings::ScaleKind;
use fanwarp_dsp::{Setting, Settings};
use fanwarp_tracks::midi::{self, Action, TimedAction};

use crate::failure::{Failure, warn};

pub(crate) fn read(path: &Path) -> Result<Vec<TimedAction>, Failure> {
    let (performance, path) = (midi::read(path)?, path.display());
    if performance.drum_notes > 0 {
        warn(format_args!(
            "{path}: its notes on channel 10 are passed over, since that is the drums' channel; \
             put a melody on any other"
        ));
    } else if performance.key_changes().is_empty() {
        warn(format_args!("{path}: holds no notes"));
    }
    Ok(performance.actions)
}

/// Keys and settings need each other, and the engine would not say so.
pub(crate) fn warn_if_idle(has_keys: bool, settings: &Settings) {
    let corrects = settings.scale() == ScaleKind::Midi && settings.get(Setting::Correction) > 0.0;
    let has_midi_voice = settings.with_scale(ScaleKind::Chromatic).follows_keys();
    if has_keys {
        if !corrects && !has_midi_voice {
            warn(
                "--midi does nothing without --set voice1=midi, or --set scale=midi \
                 --set correction=100",
            );
        }
        return;
    }
    if corrects {
        warn("scale=midi corrects nothing without --midi KEYS.mid");
    }
    if has_midi_voice {
        warn("a voice that is set to midi is silent without --midi KEYS.mid");
    }
}

pub(crate) struct Player<'a> {
    /// Those that are still to come.
    actions: &'a [TimedAction],
    sample_rate_hz: f64,
    position: u64,
}

impl<'a> Player<'a> {
    pub(crate) fn new(actions: &'a [TimedAction], sample_rate_hz: u32) -> Self {
        Self {
            actions,
            sample_rate_hz: sample_rate_hz.into(),
            position: 0,
        }
    }

    /// Writes the next block of the input, cut wherever a key or the pedal moves.
    pub(crate) fn write(
        &mut self,
        bounce: &mut Bounce<impl Write + Seek>,
        planes: &mut [Vec<f32>],
    ) -> io::Result<()> {
        let (len, mut done) = (planes[0].len(), 0);
        let mut write_to = |end: usize, bounce: &mut Bounce<_>| {
            let part = std::mem::replace(&mut done, end)..end;
            let mut parts: Vec<_> = planes.iter_mut().map(|p| &mut p[part.clone()]).collect();
            bounce.write(&mut parts)
        };
        while let [(time_s, action), later @ ..] = self.actions {
            let sample = (time_s * self.sample_rate_hz).round() as u64 - self.position;
            if sample >= len as u64 {
                break;
            }
            write_to(sample as usize, bounce)?;
            match *action {
                Action::Press(key) => bounce.engine_mut().press_key(key),
                Action::Release(key) => bounce.engine_mut().release_key(key),
                Action::Sustain(is_down) => bounce.engine_mut().set_sustain(is_down),
            }
            self.actions = later;
        }
        self.position += len as u64;
        write_to(len, bounce)
    }
}
