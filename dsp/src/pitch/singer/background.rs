//! Running means of the log-spectrum, which show what has stood still and what is new.

use crate::pitch::fan::Fan;

/// The time constants: of a syllable's changes, and of a chord.
const MEMORIES_S: [f32; 2] = [0.03, 0.3];
/// A mean stays within this of the spectrum, 35 dB, so that it recovers quickly from silence.
const DEPTH: f32 = 8.0;
/// A bin is wholly foreground this far over the slow mean, 9 dB.
const FOREGROUND: f32 = 2.0;

pub(super) struct Background {
    /// The fast and the slow mean of the natural logarithm of the power.
    means: [Vec<f32>; 2],
    /// The same for the whole frame.
    levels: [f32; 2],
    /// The newest frame's level, which its spectra have been divided by.
    level: f32,
}

impl Background {
    pub(super) fn new(bins: usize) -> Self {
        Self {
            means: [(); 2].map(|()| vec![f32::MIN; bins]),
            levels: [f32::MIN; 2],
            level: 0.0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.means.iter_mut().for_each(|mean| mean.fill(f32::MIN));
        self.levels = [f32::MIN; 2];
    }

    /// Adds a frame's unwarped spectrum.
    pub(super) fn follow(&mut self, fan: &Fan, hop_s: f32) {
        let level = 2.0 * fan.rms().ln();
        self.level = level;
        for (index, memory_s) in MEMORIES_S.into_iter().enumerate() {
            let kept = (-hop_s / memory_s).exp();
            let follow = |mean: &mut f32, value: f32| {
                *mean = value + kept * (*mean - value).clamp(-DEPTH, DEPTH);
            };
            follow(&mut self.levels[index], level);
            for (mean, log_power) in self.means[index].iter_mut().zip(fan.log_power()) {
                follow(mean, log_power + level);
            }
        }
    }

    /// How far the frame's level lies over the fast and the slow mean.
    pub(super) fn level_rise(&self) -> [f32; 2] {
        self.levels.map(|mean| self.level - mean)
    }

    /// The same for one bin of the frame's spectrum.
    pub(super) fn rise(&self, fan: &Fan, bin: usize) -> [f32; 2] {
        [0, 1].map(|index| fan.log_power()[bin] + self.level - self.means[index][bin])
    }

    /// The fan's prominence, without the partials that have stood still.
    pub(super) fn subtract(&self, fan: &Fan, foreground: &mut [f32]) {
        let bins = (fan.prominence().iter().zip(fan.log_power())).zip(&self.means[1]);
        for (out, ((prominence, log_power), mean)) in foreground.iter_mut().zip(bins) {
            *out = prominence * ((log_power + self.level - mean) / FOREGROUND).clamp(0.0, 1.0);
        }
    }
}
