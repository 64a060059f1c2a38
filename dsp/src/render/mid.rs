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

    /// Takes in a frame. The fit is linear, so its harmonics are the mean of the channels' too.
    pub(super) fn take_frame(&mut self, material: Material<'_>) {
        if material.inputs.len() == 1 {
            return;
        }
        self.catch_up(material.inputs);
        self.offset = [DcOffset::mean(material.offsets)];
        let Some(spectrum) = material.spectrum else {
            return;
        };
        let weight = (spectrum.channels() as f32).recip();
        for (index, mean) in self.terms.iter_mut().enumerate() {
            mean[..spectrum.end()].fill(Complex32::ZERO);
            for channel in 0..spectrum.channels() {
                let own = spectrum.terms(channel)[index];
                (mean.iter_mut().zip(own)).for_each(|(mean, own)| *mean += own * weight);
            }
        }
    }

    /// The frame that was taken, in one channel.
    pub(super) fn of<'a>(&'a self, material: Material<'a>) -> Material<'a> {
        if material.inputs.len() == 1 {
            return material;
        }
        Material {
            inputs: &self.input,
            offsets: &self.offset,
            terms: Some(self.terms.each_ref().map(Vec::as_slice)),
            ..material
        }
    }

    /// `inputs` in one channel, up to their newest sample.
    pub(super) fn inputs<'a>(&'a mut self, inputs: &'a [History]) -> &'a [History] {
        if inputs.len() == 1 {
            return inputs;
        }
        self.catch_up(inputs);
        &self.input
    }

    fn catch_up(&mut self, inputs: &[History]) {
        let weight = (inputs.len() as f32).recip();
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
