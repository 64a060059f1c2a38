//! The preset file: TOML of a version, a name, a description and settings.

use std::error::Error;
use std::io;

use fanwarp_dsp::settings::{Assignment, PresetRole};
use fanwarp_file_io::invalid;

use crate::statement::{self, Statement};
use crate::text::{excerpt, quote};
use crate::{Preset, fold, one_line};

const VERSION: u32 = 1;

pub(crate) fn write(preset: &Preset) -> String {
    let mut text = format!("version = {VERSION}\nname = {}\n", quote(&preset.name));
    if !preset.description.is_empty() {
        text += &format!("description = {}\n", quote(&preset.description));
    }
    text.push('\n');
    text.extend(
        preset
            .assignments
            .iter()
            .map(|assignment| format!("{assignment}\n")),
    );
    text
}

pub(crate) fn parse(text: &str) -> io::Result<Preset> {
    let mut statements = statement::split(text);
    if statements.is_empty() {
        return Err(invalid("is empty"));
    }
    // The version goes first, since a newer one explains any other fault.
    statements.sort_by_cached_key(
        |(_, statement)| !matches!(statement, Ok((id, _)) if fold(id) == "version"),
    );
    let mut preset = Preset::default();
    for (line, statement) in statements {
        take(statement, &mut preset).map_err(|why| invalid(format!("line {line}: {why}")))?;
    }
    Ok(preset)
}

/// The name that `text` states, whatever is wrong with its other lines.
pub(crate) fn stated_name(text: &str) -> Option<String> {
    let mut statements = statement::split(text)
        .into_iter()
        .filter_map(|(_, it)| it.ok());
    statements
        .rfind(|(id, _)| fold(id) == "name")
        .map(|(_, name)| name)
}

fn take(statement: Statement, preset: &mut Preset) -> Result<(), Box<dyn Error>> {
    let (id, value) = statement?;
    match fold(&id).as_str() {
        "version" => check_version(&value)?,
        "name" => preset.name = one_line(&value),
        "description" => preset.description = one_line(&value),
        _ => add(Assignment::new(&id, &value)?, &mut preset.assignments)?,
    }
    Ok(())
}

fn check_version(text: &str) -> Result<(), String> {
    match text.replace(',', ".").parse::<f64>() {
        Ok(version) if version == f64::from(VERSION) => Ok(()),
        Ok(version) if version > f64::from(VERSION) => Err(format!(
            "version {} needs a newer Fanwarp; this one reads version {VERSION}",
            excerpt(text)
        )),
        _ => Err(format!(
            "`{}` is not a version; it should be {VERSION}",
            excerpt(text)
        )),
    }
}

fn add(new: Assignment, assignments: &mut Vec<Assignment>) -> Result<(), String> {
    let id = new.setting.id();
    if new.setting.preset_role() == PresetRole::Never {
        return Err(format!("a preset cannot hold `{id}`"));
    }
    match assignments.iter().find(|old| old.setting == new.setting) {
        Some(old) if *old != new => return Err(format!("`{id}` already has another value")),
        Some(_) => {}
        None => assignments.push(new),
    }
    Ok(())
}
