//! The added voices' pitches, small enough to keep for each point of a song.

use fanwarp_dsp::{Frame, Setting};

/// Each in whole cents above 1 Hz, or 0 while it is silent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct VoicePitches([u16; Setting::VOICES.len()]);

impl VoicePitches {
    pub(super) fn of(frame: &Frame) -> Self {
        Self((frame.voices_hz).map(|hz| (1200.0 * hz.max(1.0).log2()).round() as u16))
    }

    /// Zero for a voice that is silent.
    pub(crate) fn hz(self) -> [f32; Setting::VOICES.len()] {
        self.0.map(|cents| match cents {
            0 => 0.0,
            _ => super::shifted_hz(1.0, cents.into()),
        })
    }
}
