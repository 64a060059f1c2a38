//! A preset file's text, and TOML's quotes and comments.

use std::io;
use std::path::Path;

use fanwarp_file_io::{decode_text, read_small};

use crate::{fold, one_line};

const MAX_MB: u64 = 1;
/// Longer than any id, and short enough for a message.
const EXCERPT_CHARS: usize = 40;
/// Opening and closing marks: TOML's, and those that word processors put in their place.
const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('„', '“')];

pub(crate) fn read(path: &Path) -> io::Result<String> {
    Ok(decode_text(&read_small(path, MAX_MB, "a preset")?))
}

/// Whether `line` gives a name or a description without quotes.
pub(crate) fn is_free_text(line: &str) -> bool {
    line.split_once('=').is_some_and(|(id, value)| {
        let is_quoted = QUOTES
            .iter()
            .any(|quote| value.trim_start().starts_with(quote.0));
        !is_quoted && matches!(fold(&unquote(id)).as_str(), "name" | "description")
    })
}

/// Free text up to its comment. Only a `#` that stands alone, and before no number, starts one
/// there: `Verse #2` is a name.
pub(crate) fn strip_comment_from_free_text(line: &str) -> &str {
    let starts_comment = |&position: &usize| {
        let after = &line[position + 1..];
        line[..position].ends_with(char::is_whitespace)
            && after.chars().next().is_none_or(char::is_whitespace)
            && !after.trim_start().starts_with(char::is_numeric)
    };
    let mut marks = line.match_indices('#').map(|(position, _)| position);
    &line[..marks.find(starts_comment).unwrap_or(line.len())]
}

/// The line up to a `#` that is outside quotes, and is no sharp.
pub(crate) fn strip_comment(line: &str) -> &str {
    let (mut closing, mut previous) = (None, '=');
    let mut chars = line.char_indices();
    while let Some((position, c)) = chars.next() {
        match closing {
            Some('"') if c == '\\' => _ = chars.next(),
            Some(mark) if c == mark => closing = None,
            None if c == '#' && !ends_in_note(&line[..position]) => return &line[..position],
            // Anywhere but at the start of a value, a quote may be an apostrophe.
            None if previous == '=' => {
                closing = QUOTES
                    .iter()
                    .find(|quote| quote.0 == c)
                    .map(|quote| quote.1);
            }
            _ => {}
        }
        previous = if c.is_whitespace() { previous } else { c };
    }
    line
}

fn ends_in_note(text: &str) -> bool {
    let mut last = text.chars().rev();
    matches!(last.next(), Some('a'..='g' | 'A'..='G'))
        && last.next().is_some_and(|c| !c.is_alphanumeric())
}

/// The text within the quotes, if it has any.
pub(crate) fn unquote(text: &str) -> String {
    let text = text.trim();
    let inside = |&(open, close): &(char, char)| text.strip_prefix(open)?.strip_suffix(close);
    match QUOTES.iter().find_map(inside) {
        Some(inside) if text.starts_with('"') => unescape(inside),
        inside => inside.unwrap_or(text).to_owned(),
    }
}

/// A TOML string, for text without control characters.
pub(crate) fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The start of `text`, fit for a message.
pub(crate) fn excerpt(text: &str) -> String {
    one_line(text).chars().take(EXCERPT_CHARS).collect()
}

fn unescape(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        let code = |len| char::from_u32(u32::from_str_radix(after.get(1..len)?, 16).ok()?);
        let escape = match after.chars().next() {
            Some(c @ ('"' | '\\')) => Some((c, 1)),
            Some('n' | 'r' | 't') => Some((' ', 1)),
            Some('u') => code(5).map(|c| (c, 5)),
            Some('U') => code(9).map(|c| (c, 9)),
            _ => None,
        };
        let (c, len) = escape.unwrap_or(('\\', 0));
        plain.push_str(before);
        plain.push(c);
        text = &after[len..];
    }
    plain + text
}
