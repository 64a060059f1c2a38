//! The keys that are held on a keyboard.

use crate::retune::Keys;

const KEYS: usize = 128;

#[derive(Clone, Copy)]
struct Held {
    key: u8,
    /// The presses that have not been released. Overlapping notes of one key make several.
    presses: u8,
    /// Whether it was pressed before the song's position last jumped.
    is_stale: bool,
}

pub(super) struct HeldKeys {
    /// Oldest first.
    held: Vec<Held>,
    /// While the sustain pedal is down, a bit for each key that has been released under it.
    sustained: Option<u128>,
}

impl HeldKeys {
    pub(super) fn new() -> Self {
        Self {
            held: Vec::with_capacity(KEYS),
            sustained: None,
        }
    }

    pub(super) fn keys(&self) -> Keys {
        let sustained = self.sustained.unwrap_or(0);
        Keys {
            newest: self.held.last().map(|held| held.key),
            chord: self
                .held
                .iter()
                .fold(sustained, |keys, held| keys | 1 << held.key),
        }
    }

    pub(super) fn press(&mut self, key: u8) {
        if usize::from(key) < KEYS {
            let before = self.index_of(key).map(|index| self.held.remove(index));
            let presses = before
                .filter(|held| !held.is_stale)
                .map_or(0, |held| held.presses);
            self.held.push(Held {
                key,
                presses: presses.saturating_add(1),
                is_stale: false,
            });
        }
    }

    pub(super) fn release(&mut self, key: u8) {
        if let Some(index) = self.index_of(key) {
            let held = &mut self.held[index];
            held.presses -= 1;
            if held.presses == 0 || held.is_stale {
                self.held.remove(index);
                self.sustained = self.sustained.map(|keys| keys | 1 << key);
            }
        }
    }

    pub(super) fn release_all(&mut self) {
        self.held.clear();
        self.sustained = None;
    }

    pub(super) fn set_sustain(&mut self, is_down: bool) {
        self.sustained = is_down.then_some(self.sustained.unwrap_or(0));
    }

    /// After a jump, hosts press a key again whose note-off they have skipped. Counting both
    /// presses would leave it hanging.
    pub(super) fn mark_stale(&mut self) {
        self.held.iter_mut().for_each(|held| held.is_stale = true);
    }

    fn index_of(&self, key: u8) -> Option<usize> {
        self.held.iter().position(|held| held.key == key)
    }
}
