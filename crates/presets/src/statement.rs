//! Splits a file into its `id = value` statements. Each is read as TOML if it is valid TOML, and
//! otherwise as people type it: `h3 = -6 dB`, `tilt = 1,5`, `key = c#`.

use fanwarp_dsp::settings::AssignmentError;
use toml::de::{DeTable, DeValue};

use crate::text::{excerpt, is_free_text, strip_comment, strip_comment_from_free_text, unquote};

/// What starts and ends a text of several lines.
const LONG_QUOTES: [&str; 2] = ["\"\"\"", "'''"];
/// Of the lines that might end such a text. The limit bounds the time that a broken file takes.
const MAX_ENDS_TRIED: usize = 16;
const NOT_TEXT: &str = "this is not UTF-8 or UTF-16 text; save the file as UTF-8";

/// An id and a value without their quotes, or why there are none.
pub(crate) type Statement = Result<(String, String), String>;

/// Each with the number of its first line.
pub(crate) fn split(text: &str) -> Vec<(usize, Statement)> {
    let lines: Vec<_> = text.lines().collect();
    let (mut statements, mut index) = (Vec::new(), 0);
    while let Some(line) = lines.get(index) {
        let bare = strip_comment(line).trim();
        // A preset that is pasted from a forum comes between fences.
        if bare.is_empty() || bare.starts_with("```") {
            index += 1;
            continue;
        }
        let (statement, len) = match long_quote(bare) {
            _ if bare.contains([char::REPLACEMENT_CHARACTER, '\0']) => (Err(NOT_TEXT.into()), 1),
            Some(quote) => long_text(&lines[index..], quote),
            None if is_free_text(line) => (as_typed(strip_comment_from_free_text(line)), 1),
            None => (as_toml(line).map_or_else(|| as_typed(bare), Ok), 1),
        };
        statements.push((index + 1, statement));
        index += len;
    }
    statements
}

fn long_quote(line: &str) -> Option<&'static str> {
    let value = line.split_once('=')?.1.trim_start();
    LONG_QUOTES
        .into_iter()
        .find(|quote| value.starts_with(quote))
}

/// The statement that `lines` start with, and how many of them it takes.
fn long_text(lines: &[&str], quote: &str) -> (Statement, usize) {
    let ends = (1..=lines.len()).filter(|len| lines[len - 1].contains(quote));
    let mut tries = ends.take(MAX_ENDS_TRIED);
    let found = tries.find_map(|len| Some((Ok(as_toml(&lines[..len].join("\n"))?), len)));
    let why = format!("the text that starts with {quote} does not end, or is not valid TOML");
    found.unwrap_or((Err(why), lines.len()))
}

fn as_toml(text: &str) -> Option<(String, String)> {
    let (id, value) = DeTable::parse(text).ok()?.into_inner().into_iter().next()?;
    let value = match value.get_ref() {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => {
            (i64::from_str_radix(number.as_str(), number.radix()).ok()?).to_string()
        }
        DeValue::Float(number) => number.as_str().to_owned(),
        // These read the same as they are typed, or mean nothing in a preset.
        _ => return None,
    };
    Some((id.into_inner().into_owned(), value))
}

fn as_typed(line: &str) -> Statement {
    let (id, value) = line
        .split_once('=')
        .ok_or_else(|| AssignmentError::Form(excerpt(line)).to_string())?;
    Ok((unquote(id), unquote(value)))
}
