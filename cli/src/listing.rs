//! `fanwarp params`, `fanwarp presets` and `fanwarp completions`.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use fanwarp_dsp::Setting;
use fanwarp_presets::{Library, Preset};

use crate::args::Command;
use crate::failure::{Failure, blame, standard_output, warn};

pub(crate) fn params() -> Result<(), Failure> {
    write_params(&mut io::stdout().lock()).map_err(blame(standard_output()))
}

pub(crate) fn presets() -> Result<(), Failure> {
    write_presets(&mut io::stdout().lock()).map_err(blame(standard_output()))
}

pub(crate) fn completions(shell: Shell) -> Result<(), Failure> {
    // Straight into a closed pipe, the generator would panic.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "fanwarp", &mut script);
    (io::stdout().write_all(&script)).map_err(blame(standard_output()))
}

fn write_params(out: &mut impl Write) -> io::Result<()> {
    // A new setting goes last in the table, away from the rest of its group.
    let mut settings = Setting::ALL.to_vec();
    settings.sort_by_key(|setting| {
        Setting::ALL
            .iter()
            .position(|it| it.group() == setting.group())
    });
    for group in settings.chunk_by(|a, b| a.group() == b.group()) {
        writeln!(out, "{}", group[0].group().name())?;
        for setting in group {
            let default = setting.encode(setting.default_value());
            writeln!(
                out,
                "  {:17}{}; default {default}",
                setting.id(),
                setting.accepts()
            )?;
            writeln!(out, "  {:17}{}", "", setting.help())?;
        }
        writeln!(out)?;
    }
    writeln!(out, "A gain of -60 dB, or -inf, is off.")
}

fn write_presets(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "Built in")?;
    for group in Preset::built_in().chunk_by(|a, b| a.group() == b.group()) {
        if !group[0].group().is_empty() {
            writeln!(out, "\n{}", group[0].group())?;
        }
        write_preset_rows(out, group)?;
    }
    let Some(library) = Library::user() else {
        return Ok(());
    };
    writeln!(out, "\nYour own, in {}", library.folder().display())?;
    match &readable_presets(&library)[..] {
        [] => writeln!(out, "  none yet"),
        presets => write_preset_rows(out, presets),
    }
}

/// The presets in `library`, with a warning for each file that cannot be read.
fn readable_presets(library: &Library) -> Vec<Preset> {
    library
        .list()
        .into_iter()
        .filter_map(|preset| preset.map_err(warn).ok())
        .collect()
}

fn write_preset_rows(out: &mut impl Write, presets: &[Preset]) -> io::Result<()> {
    let width = presets
        .iter()
        .map(|preset| preset.name().chars().count())
        .max()
        .unwrap_or(0);
    for preset in presets {
        let values: Vec<_> = preset
            .assignments()
            .iter()
            .map(ToString::to_string)
            .collect();
        let values = values.join(", ");
        let mut lines = [preset.description(), &values]
            .into_iter()
            .filter(|line| !line.is_empty());
        writeln!(
            out,
            "  {:width$}  {}",
            preset.name(),
            lines.next().unwrap_or_default()
        )?;
        lines.try_for_each(|line| writeln!(out, "  {:width$}  {line}", ""))?;
    }
    Ok(())
}
