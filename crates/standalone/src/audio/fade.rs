//! The ramp that keeps each start, stop and jump from clicking.

/// Too short to notice, and too long to click.
pub(super) const FADE_S: f32 = 0.01;

/// A gain that starts at silence and ramps between that and unity.
pub(super) struct Fade {
    gain: f32,
    pub(super) step: f32,
}

impl Fade {
    pub(super) fn new(rate_hz: u32) -> Self {
        Self {
            gain: 0.0,
            step: 1.0 / (FADE_S * rate_hz as f32),
        }
    }

    pub(super) fn is_silent(&self) -> bool {
        self.gain == 0.0
    }

    /// The next sample's gain.
    pub(super) fn next(&mut self, audible: bool) -> f32 {
        let step = if audible { self.step } else { -self.step };
        self.gain = (self.gain + step).clamp(0.0, 1.0);
        self.gain
    }

    pub(super) fn apply(&mut self, audible: bool, left: &mut [f32], right: &mut [f32]) {
        for (left, right) in left.iter_mut().zip(right) {
            let gain = self.next(audible);
            *left *= gain;
            *right *= gain;
        }
    }
}
