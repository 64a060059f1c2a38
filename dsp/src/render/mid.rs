//! The mean of the input's channels, which the added voices are made from.

use realfft::num_complex::Complex32;

use super::dc::DcOffset;
use super::material::Material;
use crate::harmonics::{TERMS, harmonic_capacity};
use crate::history::History;
use crate::timing::{HISTORY_TICKS, samples_in};

pub(super) struct Mid {
    kept: usize,
    input: [History; 1],
    offset: [DcOffset; 1],
    terms: [Vec<Complex32>; TERMS],
}

impl Mid {
    pub(super) fn new(sample_rate_hz: u32) -> Self {
        let kept = samples_in(HISTORY_TICKS, sample_rate_hz);
        Self {
            kept,
            input: [History::new(kept)],
            offset: Default::default(),
            terms: std::array::from_fn(|_| {
                vec![Complex32::ZERO; harmonic_capacity(sample_rate_hz)]
            }),
        }
    }

    pub(super) fn reset(&mut self) {
        self.input[0].restart_at(i64::MIN);
    }

    /// `material` in one channel. The fit is linear, so its harmonics are the mean of the channels' too.
    pub(super) fn of<'a>(&'a mut self, material: Material<'a>) -> Material<'a> {
        if material.inputs.len() == 1 {
            return material;
        }
        let weight = (material.inputs.len() as f32).recip();
        self.catch_up(material.inputs, weight);
        self.offset = [DcOffset::mean(material.offsets)];
        if let Some(spectrum) = material.spectrum {
            for (index, mean) in self.terms.iter_mut().enumerate() {
                mean[..spectrum.end()].fill(Complex32::ZERO);
                for channel in 0..spectrum.channels() {
                    let own = spectrum.terms(channel)[index];
                    (mean.iter_mut().zip(own)).for_each(|(mean, own)| *mean += own * weight);
                }
            }
        }
        Material {
            inputs: &self.input,
            offsets: &self.offset,
            terms: Some(self.terms.each_ref().map(Vec::as_slice)),
            ..material
        }
    }

    fn catch_up(&mut self, inputs: &[History], weight: f32) {
        let ([mid], end) = (&mut self.input, inputs[0].end());
        let start = mid.end().max(end - self.kept as i64);
        if start != mid.end() {
            mid.restart_at(start);
        }
        let room = mid.append((end - start) as usize);
        room.fill(0.0);
        for input in inputs {
            (room.iter_mut().zip(input.since(start))).for_each(|(mean, own)| *mean += own * weight);
        }
    }
}
