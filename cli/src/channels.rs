//! The channels that `process` writes.

use std::io;

use fanwarp_audio_files::{Spec, engine_for};
use fanwarp_dsp::{Engine, Setting, Settings};

use crate::failure::{Failure, blame, warn};
use crate::idle::passes_input;
use crate::job::Job;

/// The engine for a job, and the format of its output.
pub(crate) fn engine_and_output(
    job: &Job,
    input: &Spec,
    wants_stereo: bool,
) -> Result<(Engine, Spec), Failure> {
    let name = job.input_name();
    let made = engine_for(input, wants_stereo).map_err(io::Error::other);
    let (mut engine, output) = made.map_err(blame(name))?;
    engine.set_settings(&job.settings);

    let (name, channels) = (name.display(), output.channels);
    if wants_stereo && channels > 2 {
        warn(format_args!(
            "{name}: --stereo only widens a mono file, so all {channels} channels are kept"
        ));
    }
    let pans = moved_pans(&job.settings);
    if channels == 1 && !pans.is_empty() && passes_input(&job.settings).is_none() {
        let verb = if pans.len() == 1 { "has" } else { "have" };
        warn(format_args!(
            "{name}: {} {verb} no effect on a mono output; add --stereo",
            pans.join(", ")
        ));
    }
    Ok((engine, output))
}

/// The ids of the pans that were set to a side, for voices that are on.
fn moved_pans(settings: &Settings) -> Vec<&'static str> {
    let is_moved = |setting: Setting| settings.get(setting) != setting.default_value();
    (Setting::VOICES.iter())
        .filter(|voice| is_moved(voice.interval) && is_moved(voice.pan))
        .filter(|voice| settings.get(voice.pan) != 0.0)
        .map(|voice| voice.pan.id())
        .collect()
}
