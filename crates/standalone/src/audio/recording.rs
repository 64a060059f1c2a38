//! A file's sound, in memory at the output's rate.

pub(crate) struct Recording {
    /// Interleaved.
    samples: Vec<f32>,
    /// One or two.
    channels: usize,
    rate_hz: u32,
}

impl Recording {
    pub(crate) fn new(samples: Vec<f32>, channels: usize, rate_hz: u32) -> Self {
        Self {
            samples,
            channels,
            rate_hz,
        }
    }

    pub(crate) fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    pub(crate) fn channels(&self) -> usize {
        self.channels
    }

    pub(crate) fn length_s(&self) -> f64 {
        self.time_s(self.frames())
    }

    /// The peaks of up to `parts` equal parts, as shares of the highest.
    pub(crate) fn outline(&self, parts: usize) -> Vec<f32> {
        let peak = |part: &[f32]| {
            part.iter()
                .fold(0.0_f32, |peak, x| x.abs().max(peak))
                .min(1.0)
        };
        let part_len = self.samples.len().div_ceil(parts).max(1);
        let peaks: Vec<f32> = self.samples.chunks(part_len).map(peak).collect();
        let highest = peak(&peaks).max(f32::MIN_POSITIVE);
        peaks.iter().map(|peak| peak / highest).collect()
    }

    pub(crate) fn frames(&self) -> usize {
        self.samples.len() / self.channels
    }

    pub(crate) fn time_s(&self, frame: usize) -> f64 {
        frame as f64 / f64::from(self.rate_hz)
    }

    pub(crate) fn frame_at(&self, time_s: f64) -> usize {
        ((time_s * f64::from(self.rate_hz)).round() as usize).min(self.frames())
    }

    /// Left and right. Past the end there is silence.
    pub(crate) fn frame(&self, frame: usize) -> [f32; 2] {
        [0, self.channels - 1].map(|channel| {
            let sample = self.samples.get(frame * self.channels + channel);
            sample.copied().unwrap_or(0.0)
        })
    }
}
