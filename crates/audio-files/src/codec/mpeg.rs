//! What the header of an MPEG audio frame says.

/// The standard forbids it and Symphonia takes it for damage, but it is FFmpeg's default.
pub(crate) const OVERFULL_MONO: &str = "MP2 in mono above 192 kbit/s";

pub(super) fn is_layer_two(frame: &[u8]) -> bool {
    frame.get(1).is_some_and(|byte| byte >> 1 & 3 == 2)
}

pub(crate) fn is_overfull_mono(frame: &[u8]) -> bool {
    // MPEG-1 layer II, the bit rates from 224 kbit/s up, and one channel.
    matches!(frame, [0xFF, 0xFC | 0xFD, 0xB0..0xF0, 0xC0..=0xFF, ..])
}
