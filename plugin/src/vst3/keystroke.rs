//! Translates the keystrokes that a host offers the view, as the SDK's `keycodes.h` defines them.

use keyboard_types::{Code, Key, KeyState, KeyboardEvent, Modifiers, NamedKey};
use vst3::Steinberg::KeyModifier_::{kAlternateKey, kCommandKey, kControlKey, kShiftKey};
use vst3::Steinberg::VirtualKeyCodes_::*;
use vst3::Steinberg::{KeyModifier, VirtualKeyCodes, char16};

/// What `kCommandKey` and `kControlKey` stand for.
const COMMAND_AND_CONTROL: [Modifiers; 2] = if cfg!(target_os = "macos") {
    [Modifiers::META, Modifiers::CONTROL]
} else {
    [Modifiers::CONTROL, Modifiers::META]
};

/// `None` for a key that a text field has no use for, such as F1 or the host's shortcut for Save.
pub(super) fn keyboard_event(
    state: KeyState,
    character: char16,
    code: i16,
    modifiers: i16,
) -> Option<KeyboardEvent> {
    let modifiers = held(modifiers as KeyModifier);
    let code = code as VirtualKeyCodes;
    let character = char::from_u32(character.into()).unwrap_or_default();
    let (key, code) = match editing_key(code, character) {
        Some(named) => (Key::Named(named), Code::Unidentified),
        None => {
            let mut character = printed(code, character)?;
            if modifiers.shift() {
                character.make_ascii_uppercase();
            }
            // Windows reports AltGr, which types characters, as Ctrl with Alt.
            let is_shortcut = (modifiers.ctrl() || modifiers.meta()) && !modifiers.alt();
            let code = if is_shortcut {
                editing_shortcut(character)?
            } else {
                Code::Unidentified
            };
            (Key::Character(character.into()), code)
        }
    };
    Some(KeyboardEvent {
        state,
        key,
        code,
        modifiers,
        ..KeyboardEvent::default()
    })
}

fn held(flags: KeyModifier) -> Modifiers {
    let [command, control] = COMMAND_AND_CONTROL;
    let meanings = [
        (kShiftKey, Modifiers::SHIFT),
        (kAlternateKey, Modifiers::ALT),
        (kCommandKey, command),
        (kControlKey, control),
    ];
    let held = meanings.into_iter().filter(|(flag, _)| flags & flag != 0);
    held.map(|(_, modifier)| modifier).collect()
}

/// A host gives either the virtual key code or the ASCII control character.
fn editing_key(code: VirtualKeyCodes, character: char) -> Option<NamedKey> {
    Some(match (code, character) {
        (KEY_BACK, _) | (0, '\x08') => NamedKey::Backspace,
        (KEY_TAB, _) | (0, '\t') => NamedKey::Tab,
        (KEY_RETURN | KEY_ENTER, _) | (0, '\r' | '\n') => NamedKey::Enter,
        (KEY_ESCAPE, _) | (0, '\x1b') => NamedKey::Escape,
        (KEY_DELETE, _) => NamedKey::Delete,
        (KEY_HOME, _) => NamedKey::Home,
        (KEY_END, _) => NamedKey::End,
        (KEY_LEFT, _) => NamedKey::ArrowLeft,
        (KEY_RIGHT, _) => NamedKey::ArrowRight,
        (KEY_UP, _) => NamedKey::ArrowUp,
        (KEY_DOWN, _) => NamedKey::ArrowDown,
        _ => return None,
    })
}

fn printed(code: VirtualKeyCodes, character: char) -> Option<char> {
    let counted_from_zero = |first| u8::try_from(code - first).ok()?.checked_add(b'0');
    match code {
        KEY_SPACE => Some(' '),
        KEY_NUMPAD0..=KEY_NUMPAD9 => counted_from_zero(KEY_NUMPAD0).map(char::from),
        KEY_MULTIPLY => Some('*'),
        KEY_ADD => Some('+'),
        KEY_SEPARATOR => Some(','),
        KEY_SUBTRACT => Some('-'),
        KEY_DECIMAL => Some('.'),
        KEY_DIVIDE => Some('/'),
        KEY_EQUALS => Some('='),
        // On macOS a function key comes with a private-use character.
        VKEY_FIRST_CODE..=VKEY_LAST_CODE => None,
        _ if !character.is_control() => Some(character),
        VKEY_FIRST_ASCII.. => counted_from_zero(VKEY_FIRST_ASCII)
            .filter(u8::is_ascii_alphanumeric)
            .map(|ascii| ascii.to_ascii_lowercase().into()),
        _ => None,
    }
}

/// Select all, copy, paste, cut, redo and undo.
fn editing_shortcut(letter: char) -> Option<Code> {
    Some(match letter.to_ascii_lowercase() {
        'a' => Code::KeyA,
        'c' => Code::KeyC,
        'v' => Code::KeyV,
        'x' => Code::KeyX,
        'y' => Code::KeyY,
        'z' => Code::KeyZ,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(character: char, code: VirtualKeyCodes, modifiers: KeyModifier) -> Option<String> {
        keyboard_event(
            KeyState::Down,
            character as char16,
            code as i16,
            modifiers as i16,
        )
        .map(|event| event.key.to_string())
    }

    #[test]
    fn a_key_is_known_by_its_code_or_by_its_character() {
        for (character, code, modifiers, expected) in [
            ('\0', KEY_SPACE, 0, " "),
            (' ', 0, 0, " "),
            ('\0', KEY_BACK, 0, "Backspace"),
            ('\r', 0, 0, "Enter"),
            ('\0', KEY_LEFT, kShiftKey, "ArrowLeft"),
            ('\0', KEY_NUMPAD7, 0, "7"),
            ('é', 0, 0, "é"),
            ('b', 0, kShiftKey, "B"),
            ('\0', VKEY_FIRST_ASCII + 0x42 - 0x30, 0, "b"),
            ('@', 0, kCommandKey | kAlternateKey, "@"),
            ('v', 0, kCommandKey, "v"),
        ] {
            assert_eq!(name(character, code, modifiers).as_deref(), Some(expected));
        }
    }

    #[test]
    fn keys_that_a_text_field_does_not_use_are_left_to_the_host() {
        for (character, code, modifiers) in [
            ('s', 0, kCommandKey),
            ('\u{f704}', KEY_F1, 0),
            ('\0', KEY_SHIFT, kShiftKey),
            ('\0', 0, 0),
            ('\0', 30_000, 0),
        ] {
            assert_eq!(name(character, code, modifiers), None, "{code}");
        }
    }
}
