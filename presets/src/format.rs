//! The preset file: written as TOML, and read more leniently than a TOML parser would, since people
//! type `h3 = -6 dB` and `tilt = 1,5`.

use std::error::Error;
use std::io;

use fanwarp_dsp::settings::{Assignment, AssignmentError, PresetRole};
use fanwarp_file_io::invalid;

use crate::text::{excerpt, quote, strip_comment, unquote};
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
    let mut lines: Vec<_> = (1..)
        .zip(text.lines().map(|line| strip_comment(line).trim()))
        .collect();
    lines.retain(|(_, line)| !line.is_empty());
    if lines.is_empty() {
        return Err(invalid("is empty"));
    }
    // The version goes first, since a newer one explains any other fault.
    lines.sort_by_key(|(_, line)| !fold(line).starts_with("version"));
    let mut preset = Preset::default();
    for (number, line) in lines {
        parse_line(line, &mut preset).map_err(|why| invalid(format!("line {number}: {why}")))?;
    }
    Ok(preset)
}

fn parse_line(line: &str, preset: &mut Preset) -> Result<(), Box<dyn Error>> {
    if line.contains([char::REPLACEMENT_CHARACTER, '\0']) {
        return Err("this is not UTF-8 or UTF-16 text; save the file as UTF-8".into());
    }
    let (id, value) = line
        .split_once('=')
        .ok_or_else(|| AssignmentError::Form(excerpt(line)))?;
    let (id, value) = (unquote(id), unquote(value));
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
