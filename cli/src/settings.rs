//! Turns `--preset` and `--set` into the engine's settings.

use std::path::Path;

use fanwarp_dsp::{Setting, Settings};
use fanwarp_presets::{Library, Preset};

use crate::call::Call;
use crate::failure::{Failure, warn};
use crate::formats::has_extension;

pub(crate) fn resolve(call: &Call) -> Result<Settings, Failure> {
    let mut settings = Settings::default();
    if let Some(preset) = &call.preset {
        settings = find_preset(preset)?.applied_to(&settings);
    }
    settings = settings
        .assigned(&call.set)
        .map_err(|error| Failure::WrongCall(format!("--set: {error}")))?;
    check_pitch_range(&settings)?;
    Ok(settings)
}

/// The engine would put an impossible range right without a word.
fn check_pitch_range(settings: &Settings) -> Result<(), Failure> {
    let (min_hz, max_hz) = (settings.get(Setting::F0Min), settings.get(Setting::F0Max));
    if min_hz >= max_hz {
        let message = format!("f0_min ({min_hz} Hz) must be below f0_max ({max_hz} Hz)");
        return Err(Failure::WrongCall(message));
    }
    let floor_hz = *settings.pitch_range_hz().start();
    let mode = Setting::Mode.encode(settings.get(Setting::Mode));
    let reach = format!("{mode} mode finds no pitch under {floor_hz} Hz");
    if max_hz <= floor_hz {
        return Err(Failure::WrongCall(format!(
            "f0_max is {max_hz} Hz, but {reach}"
        )));
    }
    if min_hz < floor_hz && min_hz != Setting::F0Min.default_value() {
        warn(format_args!(
            "f0_min is {min_hz} Hz, but {reach}; mode=fine reaches lowest"
        ));
    }
    Ok(())
}

fn find_preset(wanted: &Path) -> Result<Preset, Failure> {
    if has_extension(wanted, "toml") {
        return Ok(Preset::load(wanted)?);
    }
    let name = wanted.to_string_lossy();
    if let Some(library) = Library::user() {
        if let Some(preset) = library.find(&name)? {
            return Ok(preset);
        }
        // The wanted one may be among the files that cannot be read, with its very name mistyped.
        library
            .list()
            .into_iter()
            .filter_map(Result::err)
            .for_each(warn);
    }
    match Preset::built_in()
        .into_iter()
        .find(|preset| preset.is_named(&name))
    {
        Some(preset) => Ok(preset),
        None if wanted.exists() => Ok(Preset::load(wanted)?),
        None => Err(Failure::WrongCall(format!(
            "there is no preset `{name}`; `fanwarp presets` lists them"
        ))),
    }
}
