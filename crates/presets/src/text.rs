//! Text as people's editors save it, and TOML's quotes and comments.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use fanwarp_file_io::invalid;

use crate::one_line;

const MAX_BYTES: u64 = 1_000_000;
/// Longer than any id, and short enough for a message.
const EXCERPT_CHARS: usize = 40;
/// Opening and closing marks: TOML's, and those that word processors put in their place.
const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('„', '“')];

/// Reads UTF-8 or UTF-16, with any line ending. What is neither becomes U+FFFD.
pub(crate) fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(invalid("is larger than 1 MB, which no preset is"));
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    // Without a byte-order mark, the first character gives UTF-16 away: it is always ASCII.
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(&bytes).into_owned(),
    };
    let invisible = ['\u{FEFF}', '\u{200B}', '\u{1A}'];
    Ok(text
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace(invisible, ""))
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
