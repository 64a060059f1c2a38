//! The `ffmpeg` command that a refusal suggests. People paste it, so a shell must read a file's name
//! as text and nothing else.

use std::path::Path;

/// For a name that cannot be shown or quoted safely.
const GENERIC: &str = "ffmpeg -i INPUT OUTPUT.wav";

/// The command that converts `path` to WAV, quoted for this system's shells.
pub(crate) fn command(path: &Path) -> String {
    let quote = if cfg!(windows) {
        quote_for_windows
    } else {
        quote_for_unix
    };
    command_with(path, quote).unwrap_or_else(|| GENERIC.to_owned())
}

fn command_with(path: &Path, quote: fn(&str) -> Option<String>) -> Option<String> {
    let name = path.to_str().filter(|it| !it.contains(char::is_control))?;
    // FFmpeg would take `-take` for an option, and `take:1` for a protocol.
    let is_ambiguous = path.is_relative() && (name.starts_with('-') || name.contains(':'));
    let folder = if is_ambiguous { "./" } else { "" };
    let input = quote(&format!("{folder}{name}"))?;
    let output = quote(&format!(
        "{folder}{}-plain.wav",
        path.with_extension("").display()
    ))?;
    Some(format!("ffmpeg -i {input} {output}"))
}

/// A backslash goes outside the quotes too, since fish reads it as an escape inside them.
fn quote_for_unix(text: &str) -> Option<String> {
    let escape = |c: char| match c {
        '\'' | '\\' => format!("'\\{c}'"),
        _ => c.to_string(),
    };
    Some(format!(
        "'{}'",
        text.chars().map(escape).collect::<String>()
    ))
}

/// Double quotes are all that cmd and PowerShell share, and each still expands some characters there.
fn quote_for_windows(text: &str) -> Option<String> {
    let is_safe = !text.contains(['%', '!', '$', '`', '"', '“', '”', '„']);
    is_safe.then(|| format!("\"{text}\""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_shell_passes_each_name_on_as_it_is() {
        for stem in [
            "take $(echo x)",
            "Ke$ha's 12\" `echo`",
            r"a\'; echo \\",
            "* ~ !! & 声",
        ] {
            let line = command(Path::new(&format!("{stem}.wma")));
            let script = format!("ffmpeg() {{ printf '%s\\n' \"$@\"; }}; {line}");
            let shell = std::process::Command::new("sh")
                .args(["-c", &script])
                .output();
            let words = String::from_utf8(shell.unwrap().stdout).unwrap();
            assert_eq!(words, format!("-i\n{stem}.wma\n{stem}-plain.wav\n"));
        }
    }

    #[test]
    fn a_name_is_never_an_option_or_a_protocol() {
        for stem in ["-y", "concat:a"] {
            assert_eq!(
                command_with(Path::new(&format!("{stem}.wma")), quote_for_unix),
                Some(format!("ffmpeg -i './{stem}.wma' './{stem}-plain.wav'"))
            );
        }
    }

    #[test]
    fn a_name_that_cannot_be_quoted_is_left_out() {
        assert_eq!(command(Path::new("two\nlines.wma")), GENERIC);
        for name in ["$(calc).wma", "%PATH%.wma", "a”; calc.wma"] {
            assert_eq!(quote_for_windows(name), None);
        }
        assert_eq!(quote_for_windows("A & B.wma").unwrap(), "\"A & B.wma\"");
    }
}
