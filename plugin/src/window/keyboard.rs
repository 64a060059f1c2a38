//! Decides which keys are the editor's, and merges the two routes that they arrive by.
//!
//! The system sends keys to the window, and a VST3 host may offer them to the view. Some hosts use
//! one route for some keys and the other for the rest, and some deliver a key by both.

use std::mem;
use std::time::{Duration, Instant};

use keyboard_types::{Key, KeyState, KeyboardEvent};

/// Two deliveries of one keystroke come within this time, even with a slow repaint between them.
const DUPLICATE_WINDOW: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Route {
    System,
    Host,
}

#[derive(Default)]
pub(super) struct Keyboard {
    /// Whether a text field has the focus. At all other times, keys are the host's.
    pub(super) is_typing: bool,
    queue: Vec<KeyboardEvent>,
    /// Recent keystrokes that the other route has not delivered.
    unmatched: Vec<(Stroke, Route, Instant)>,
}

/// What both routes agree on. They may disagree on the character, since not every host applies
/// Shift and the keyboard layout.
#[derive(PartialEq)]
struct Stroke {
    state: KeyState,
    /// `None` for any character but a space.
    key: Option<Key>,
}

impl Keyboard {
    /// Queues the key unless it is a duplicate. Returns false if it is the host's.
    pub(super) fn offer(&mut self, event: &KeyboardEvent, route: Route, now: Instant) -> bool {
        let is_printed = matches!(&event.key, Key::Character(text) if text != " ");
        let stroke = Stroke {
            state: event.state,
            key: (!is_printed).then(|| event.key.clone()),
        };
        self.unmatched
            .retain(|&(_, _, came)| now < came + DUPLICATE_WINDOW);
        let first_delivery =
            (self.unmatched.iter()).position(|(earlier, by, _)| *earlier == stroke && *by != route);
        if let Some(index) = first_delivery {
            self.unmatched.remove(index);
            return true;
        }
        if self.is_typing {
            self.unmatched.push((stroke, route, now));
            self.queue.push(event.clone());
        }
        self.is_typing
    }

    pub(super) fn has_events(&self) -> bool {
        !self.queue.is_empty()
    }

    pub(super) fn take_events(&mut self) -> Vec<KeyboardEvent> {
        mem::take(&mut self.queue)
    }
}

#[cfg(test)]
mod tests {
    use keyboard_types::Code;

    use super::Route::{Host, System};
    use super::*;

    fn press(text: &str) -> KeyboardEvent {
        KeyboardEvent::key_down(Key::Character(text.into()), Code::Unidentified)
    }

    /// The text that results from these characters, routes and times in milliseconds.
    fn typed(deliveries: &[(&str, Route, u64)]) -> String {
        let (mut keyboard, start) = (Keyboard::default(), Instant::now());
        keyboard.is_typing = true;
        for &(text, route, ms) in deliveries {
            assert!(keyboard.offer(&press(text), route, start + Duration::from_millis(ms)));
        }
        let events = keyboard.take_events();
        events.iter().map(|event| event.key.to_string()).collect()
    }

    #[test]
    fn a_key_that_comes_by_both_routes_is_typed_once() {
        for [first, second] in [[Host, System], [System, Host]] {
            let twice = [
                ("1", first, 0),
                ("1", second, 1),
                ("1", first, 30),
                ("1", second, 31),
            ];
            assert_eq!(typed(&twice), "11");
        }
        assert_eq!(typed(&[("%", System, 0), ("5", Host, 1)]), "%");
    }

    #[test]
    fn keys_that_come_by_one_route_each_are_all_typed_in_order() {
        let mixed = [
            ("a", System, 0),
            (" ", Host, 20),
            ("a", System, 40),
            ("a", System, 60),
        ];
        assert_eq!(typed(&mixed), "a aa");
        assert_eq!(typed(&[("a", System, 0), ("a", Host, 1000)]), "aa");
    }

    #[test]
    fn once_typing_ends_keys_are_the_hosts_but_for_a_duplicate_of_the_last() {
        let (mut keyboard, now) = (Keyboard::default(), Instant::now());
        keyboard.is_typing = true;
        keyboard.offer(&press(" "), System, now);
        keyboard.is_typing = false;
        let taken = [(); 2].map(|()| keyboard.offer(&press(" "), Host, now));
        assert_eq!((taken, keyboard.take_events().len()), ([true, false], 1));
    }
}
