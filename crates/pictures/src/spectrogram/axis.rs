//! The vertical axis of a spectrogram.

use super::NoteNumber;

/// How frequencies are spread over the height.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrequencyScale {
    /// Logarithmic, marked with note names.
    Octaves,
    /// Linear.
    Hz,
    /// Multiples of the pitch at each instant, so that every harmonic is a level row.
    Harmonics,
}

/// A labelled mark on an axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    /// Its height, from 0 at the bottom to 1 at the top.
    pub fraction: f32,
    /// Such as `2k`, `C4` or `3`.
    pub label: String,
}

/// A span of a scale. Its values are in Hz, or in harmonic numbers on [`FrequencyScale::Harmonics`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    scale: FrequencyScale,
    /// The ends, in the coordinate in which the scale is even.
    low: f32,
    high: f32,
}

impl FrequencyScale {
    /// The widest span, and the narrowest as a fraction of it.
    fn limits(self) -> ([f32; 2], f32) {
        match self {
            Self::Octaves => ([30.0, 20_000.0], 0.1),
            Self::Hz => ([0.0, 20_000.0], 0.02),
            Self::Harmonics => ([0.0, 64.0], 0.04),
        }
    }

    fn coordinate(self, value: f32) -> f32 {
        match self {
            Self::Octaves => value.log2(),
            Self::Hz | Self::Harmonics => value,
        }
    }

    fn value(self, coordinate: f32) -> f32 {
        match self {
            Self::Octaves => coordinate.exp2(),
            Self::Hz | Self::Harmonics => coordinate,
        }
    }
}

impl Axis {
    /// The span in which a voice is best seen.
    pub fn new(scale: FrequencyScale) -> Self {
        let [low, high] = match scale {
            FrequencyScale::Octaves => [80.0, 8_000.0],
            FrequencyScale::Hz => [0.0, 5_500.0],
            FrequencyScale::Harmonics => [0.3, 17.7],
        };
        Self::between(scale, low, high)
    }

    /// The span between two values, brought within the scale's limits whatever they are.
    pub fn between(scale: FrequencyScale, low: f32, high: f32) -> Self {
        let (low, high) = (scale.coordinate(low), scale.coordinate(high));
        if (high - low).is_finite() {
            Self { scale, low, high }.fitted(0.0, high - low)
        } else {
            Self::new(scale)
        }
    }

    /// The scale.
    pub fn scale(self) -> FrequencyScale {
        self.scale
    }

    /// The value at a height between 0 and 1.
    pub fn value_at(self, fraction: f32) -> f32 {
        self.scale
            .value(self.low + fraction * (self.high - self.low))
    }

    /// The frequency at a height. Where there is no pitch, a harmonic axis has none.
    pub fn hz_at(self, fraction: f32, f0_hz: f32) -> Option<f32> {
        Some(self.value_at(fraction) * self.unit_hz(f0_hz)?)
    }

    /// The height of a frequency: below 0 or above 1 if it is out of view.
    pub fn fraction_of(self, hz: f32, f0_hz: f32) -> Option<f32> {
        Some(self.fraction(hz / self.unit_hz(f0_hz)?))
    }

    /// Magnified by `factor`, with the value at the height `pivot` staying where it is.
    pub fn zoomed(self, factor: f32, pivot: f32) -> Self {
        self.fitted(pivot, (self.high - self.low) / factor)
    }

    /// Moved up by a fraction of its height.
    pub fn panned(self, fraction: f32) -> Self {
        let span = self.high - self.low;
        let (low, high) = (self.low + fraction * span, self.high + fraction * span);
        Self { low, high, ..self }.fitted(0.0, span)
    }

    /// Round marks, no closer together than the height divided by `most`.
    pub fn ticks(self, most: usize, tuning_hz: f32) -> Vec<Tick> {
        let (low, high) = (self.value_at(0.0), self.value_at(1.0));
        let gap = (self.high - self.low) / most.max(1) as f32;
        let multiples = |step: f32| {
            let first = (low / step).ceil().max(1.0) as u32;
            (first..=(high / step) as u32).map(move |n| n as f32 * step)
        };
        let tick = |value: f32, label: String| Tick {
            fraction: self.fraction(value),
            label,
        };
        match self.scale {
            FrequencyScale::Hz => multiples(round_step(gap))
                .map(|hz| tick(hz, short_hz(hz)))
                .collect(),
            FrequencyScale::Harmonics => multiples(round_step(gap.max(1.0)))
                .map(|number| tick(number, number.to_string()))
                .collect(),
            FrequencyScale::Octaves => {
                let mut steps = [1, 2, 4, 12, 24].into_iter();
                let step = steps.find(|&step| step as f32 >= 12.0 * gap).unwrap_or(48);
                let semitones = |hz| NoteNumber::semitones(hz, tuning_hz);
                (semitones(low).ceil() as i32..=semitones(high) as i32)
                    .filter(|number| number % step == 0)
                    .map(|number| {
                        tick(
                            NoteNumber(number).hz(tuning_hz),
                            NoteNumber(number).to_string(),
                        )
                    })
                    .collect()
            }
        }
    }

    /// The frequency that a value of 1 stands for.
    pub(super) fn unit_hz(self, f0_hz: f32) -> Option<f32> {
        match self.scale {
            FrequencyScale::Octaves | FrequencyScale::Hz => Some(1.0),
            FrequencyScale::Harmonics => (f0_hz > 0.0).then_some(f0_hz),
        }
    }

    fn fraction(self, value: f32) -> f32 {
        (self.scale.coordinate(value) - self.low) / (self.high - self.low)
    }

    /// With the given span about the height `pivot`, as nearly as the limits allow.
    fn fitted(self, pivot: f32, span: f32) -> Self {
        let (ends, narrowest) = self.scale.limits();
        let [floor, ceiling] = ends.map(|end| self.scale.coordinate(end));
        let span = span.clamp(narrowest * (ceiling - floor), ceiling - floor);
        let low = self.low + pivot * (self.high - self.low - span);
        let low = low.min(ceiling - span).max(floor);
        Self {
            low,
            high: low + span,
            ..self
        }
    }
}

/// The smallest step of 1, 2 or 5 times a power of ten that is at least `gap`.
pub fn round_step(gap: f32) -> f32 {
    let decade = 10_f32.powi(gap.log10().floor() as i32);
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|step| step * decade);
    steps.find(|&step| step >= gap).unwrap_or(10.0 * decade)
}

fn short_hz(hz: f32) -> String {
    if hz < 1000.0 {
        hz.to_string()
    } else {
        format!("{}k", hz / 1000.0)
    }
}
