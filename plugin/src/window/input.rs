//! Turns the window's events into egui's.

use baseview::{Event, MouseButton, MouseEvent, ScrollDelta, WindowEvent};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{MouseWheelUnit, PointerButton, Pos2, pos2, vec2};
use keyboard_types::{Code, Key, KeyState, KeyboardEvent, Modifiers};

/// The input since the last repaint.
#[derive(Default)]
pub(super) struct Input {
    events: Vec<egui::Event>,
    /// Kept when the pointer leaves, since a drag may end outside.
    pointer: Pos2,
    modifiers: egui::Modifiers,
    /// Opened at the first copy or paste, since on X11 it starts a thread.
    clipboard: Option<ClipboardContext>,
}

impl Input {
    /// The events for one repaint. A button press or release gets a repaint to itself: egui sees
    /// only the pointer's last position in each, so on a busy machine a quick drag would be lost.
    pub(super) fn take_events(&mut self) -> Vec<egui::Event> {
        let is_button = |event: &_| matches!(event, egui::Event::PointerButton { .. });
        let button = self.events.iter().position(is_button);
        let count = button.map_or(self.events.len(), |index| index.max(1));
        self.events.drain(..count).collect()
    }

    pub(super) fn has_events(&self) -> bool {
        !self.events.is_empty()
    }

    pub(super) fn push(&mut self, event: &Event, pixels_per_point: f32) {
        match event {
            Event::Mouse(event) => self.push_mouse(event, pixels_per_point),
            Event::Keyboard(event) => self.push_key(event),
            // A key that is released elsewhere would otherwise stay down.
            Event::Window(WindowEvent::Unfocused) => {
                self.events.push(egui::Event::WindowFocused(false));
            }
            _ => {}
        }
    }

    pub(super) fn copy(&mut self, text: String) {
        if let Some(clipboard) = self.clipboard() {
            let _ = clipboard.set_contents(text);
        }
    }

    fn push_mouse(&mut self, event: &MouseEvent, pixels_per_point: f32) {
        match *event {
            MouseEvent::CursorMoved {
                position,
                modifiers,
            } => {
                self.set_modifiers(modifiers);
                self.pointer = pos2(position.x as f32, position.y as f32) / pixels_per_point;
                self.events.push(egui::Event::PointerMoved(self.pointer));
            }
            MouseEvent::ButtonPressed { button, modifiers } => {
                self.push_button(button, true, modifiers);
            }
            MouseEvent::ButtonReleased { button, modifiers } => {
                self.push_button(button, false, modifiers);
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                self.set_modifiers(modifiers);
                let (unit, delta) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, vec2(x, y)),
                    // Only macOS gives these, and its pixels are points.
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, vec2(x, y)),
                };
                self.events.push(egui::Event::MouseWheel {
                    unit,
                    delta,
                    modifiers: self.modifiers,
                    phase: egui::TouchPhase::Move,
                    source: egui::MouseWheelSource::Unknown,
                });
            }
            MouseEvent::CursorLeft => self.events.push(egui::Event::PointerGone),
            _ => {}
        }
    }

    fn push_button(&mut self, button: MouseButton, pressed: bool, modifiers: Modifiers) {
        self.set_modifiers(modifiers);
        let button = match button {
            MouseButton::Left => PointerButton::Primary,
            MouseButton::Right => PointerButton::Secondary,
            MouseButton::Middle => PointerButton::Middle,
            _ => return,
        };
        self.events.push(egui::Event::PointerButton {
            pos: self.pointer,
            button,
            pressed,
            modifiers: self.modifiers,
        });
    }

    pub(super) fn push_key(&mut self, event: &KeyboardEvent) {
        self.set_modifiers(event.modifiers);
        let (pressed, modifiers) = (event.state == KeyState::Down, self.modifiers);
        // Both crates name keys as the web does.
        if let Some(key) = egui::Key::from_name(&event.key.to_string()) {
            self.events.push(egui::Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: event.repeat,
                modifiers,
            });
        }
        // Windows reports AltGr, which types characters, as Ctrl with Alt.
        let is_shortcut = (modifiers.command || modifiers.ctrl) && !modifiers.alt;
        let typed = match (&event.key, event.code) {
            _ if !pressed => None,
            (Key::Character(text), _) if !is_shortcut => Some(egui::Event::Text(text.clone())),
            _ if !modifiers.command => None,
            (_, Code::KeyX) => Some(egui::Event::Cut),
            (_, Code::KeyC) => Some(egui::Event::Copy),
            (_, Code::KeyV) => self.paste().map(egui::Event::Paste),
            _ => None,
        };
        self.events.extend(typed);
    }

    fn set_modifiers(&mut self, held: Modifiers) {
        let is_mac = cfg!(target_os = "macos");
        let modifiers = egui::Modifiers {
            alt: held.alt(),
            ctrl: held.ctrl(),
            shift: held.shift(),
            mac_cmd: is_mac && held.meta(),
            command: if is_mac { held.meta() } else { held.ctrl() },
        };
        if std::mem::replace(&mut self.modifiers, modifiers) != modifiers {
            self.events.push(egui::Event::ModifiersChanged(modifiers));
        }
    }

    fn paste(&mut self) -> Option<String> {
        self.clipboard()?.get_contents().ok()
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        if self.clipboard.is_none() {
            self.clipboard = ClipboardContext::new().ok();
        }
        self.clipboard.as_mut()
    }
}

#[cfg(test)]
mod tests {
    use keyboard_types::NamedKey;

    use super::*;

    fn press(key: Key, code: Code, modifiers: Modifiers) -> Vec<egui::Event> {
        let event = KeyboardEvent {
            modifiers,
            ..KeyboardEvent::key_down(key, code)
        };
        let mut input = Input::default();
        input.push(&Event::Keyboard(event), 1.0);
        input.take_events()
    }

    #[test]
    fn a_drag_between_two_repaints_is_spread_over_the_next_ones() {
        let (button, modifiers) = (MouseButton::Left, Modifiers::empty());
        let move_to = |x| MouseEvent::CursorMoved {
            position: [x, 0.0].into(),
            modifiers,
        };
        let mut input = Input::default();
        for event in [
            move_to(1.0),
            MouseEvent::ButtonPressed { button, modifiers },
            move_to(2.0),
            move_to(3.0),
            MouseEvent::ButtonReleased { button, modifiers },
        ] {
            input.push(&Event::Mouse(event), 1.0);
        }
        assert_eq!([(); 4].map(|()| input.take_events().len()), [1, 1, 2, 1]);
        assert!(!input.has_events());
    }

    #[test]
    fn the_keys_that_edit_a_value_are_known() {
        for (named, expected) in [
            (NamedKey::Enter, egui::Key::Enter),
            (NamedKey::Escape, egui::Key::Escape),
            (NamedKey::Backspace, egui::Key::Backspace),
            (NamedKey::Delete, egui::Key::Delete),
            (NamedKey::ArrowLeft, egui::Key::ArrowLeft),
            (NamedKey::Home, egui::Key::Home),
            (NamedKey::Tab, egui::Key::Tab),
        ] {
            let events = press(Key::Named(named), Code::Unidentified, Modifiers::empty());
            assert!(matches!(events[..], [egui::Event::Key { key, .. }] if key == expected));
        }
    }

    #[test]
    fn a_shortcut_types_nothing_but_alt_gr_does() {
        let types = |modifiers| {
            let events = press(Key::Character("@".into()), Code::KeyQ, modifiers);
            events.contains(&egui::Event::Text("@".into()))
        };
        assert!(types(Modifiers::empty()));
        assert!(!types(Modifiers::CONTROL));
        assert!(types(Modifiers::CONTROL | Modifiers::ALT));
    }
}
