//! Gives the held keys to the voices that are set to MIDI.

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) held: Option<u8>,
    /// The key that it held last.
    last: Option<u8>,
}

impl Slot {
    pub(super) const FREE: Self = Self {
        held: None,
        last: None,
    };
}

/// A voice keeps its key for as long as that is held. Each other key of `chord` takes the free voice
/// whose last key is nearest. A key that finds none waits for one.
pub(super) fn allocate<const N: usize>(slots: &mut [Slot; N], takes_keys: [bool; N], chord: u128) {
    let mut waiting = chord;
    for (slot, takes_keys) in slots.iter_mut().zip(takes_keys) {
        slot.held = slot.held.filter(|&key| takes_keys && chord >> key & 1 == 1);
        waiting &= !slot.held.map_or(0, |key| 1 << key);
    }
    while waiting != 0 {
        let free = (0..N).filter(|&index| takes_keys[index] && slots[index].held.is_none());
        let keys = (0..u128::BITS as u8).filter(|key| waiting >> key & 1 == 1);
        let distance = |&(index, key): &(usize, u8)| {
            slots[index].last.map_or(u8::MAX, |last| last.abs_diff(key))
        };
        let pairs = free.flat_map(|index| keys.clone().map(move |key| (index, key)));
        let Some((index, key)) = pairs.min_by_key(distance) else {
            return;
        };
        slots[index] = Slot {
            held: Some(key),
            last: Some(key),
        };
        waiting &= !(1 << key);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_key_takes_the_nearest_free_voice_and_the_others_stay() {
        let mut slots = [Slot::FREE; 4];
        for (keys, held) in [
            (&[60, 64, 67][..], [60, 0, 64, 67]),
            (&[64], [0, 0, 64, 0]),
            (&[64, 69], [0, 0, 64, 69]),
            (&[59, 64, 69, 127], [59, 0, 64, 69]),
            (&[59, 69, 127], [59, 0, 127, 69]),
            (&[], [0; 4]),
        ] {
            allocate(
                &mut slots,
                [true, false, true, true],
                keys.iter().map(|key| 1 << key).sum(),
            );
            assert_eq!(slots.map(|slot| slot.held.unwrap_or(0)), held, "{keys:?}");
        }
    }
}
