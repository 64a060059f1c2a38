//! The keys that are held on a keyboard.

const KEYS: usize = 128;

pub(super) struct HeldKeys {
    /// Oldest first.
    keys: Vec<u8>,
}

impl HeldKeys {
    pub(super) fn new() -> Self {
        Self {
            keys: Vec::with_capacity(KEYS),
        }
    }

    /// The one that was pressed last.
    pub(super) fn newest(&self) -> Option<u8> {
        self.keys.last().copied()
    }

    /// A key that is pressed twice is held once, so a lost note-off is made good by the next.
    pub(super) fn press(&mut self, key: u8) {
        if usize::from(key) < KEYS {
            self.release(key);
            self.keys.push(key);
        }
    }

    pub(super) fn release(&mut self, key: u8) {
        self.keys.retain(|&held| held != key);
    }

    pub(super) fn release_all(&mut self) {
        self.keys.clear();
    }
}
