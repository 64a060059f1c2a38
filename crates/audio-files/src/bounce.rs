//! Runs audio through the engine into a WAV file, for the command line and the standalone alike.

use std::io::{self, Seek, Write};
use std::num::NonZeroUsize;

use fanwarp_dsp::{ConfigError, Engine, Frame};

use crate::{Spec, WavWriter};

type Observer = Box<dyn FnMut(&Frame) + Send>;

/// A fresh engine for `input`, and the format of its output. With `widens_mono`, one channel
/// becomes two.
pub fn engine_for(input: &Spec, widens_mono: bool) -> Result<(Engine, Spec), ConfigError> {
    let (mut output, rate_hz) = (input.clone(), input.sample_rate_hz);
    if widens_mono && input.channels == 1 {
        (output.channels, output.speakers) = (2, None);
        return Ok((Engine::mono_to_stereo(rate_hz)?, output));
    }
    Ok((Engine::new(rate_hz, input.channels)?, output))
}

/// Writes the engine's sound in time with its input, and just as long.
pub struct Bounce<W> {
    engine: Engine,
    wav: WavWriter<W>,
    channels: usize,
    /// What is still to be dropped of the latency.
    early_samples: usize,
    max_block_samples: usize,
    observer: Option<Observer>,
}

impl<W: Write + Seek> Bounce<W> {
    /// Starts a file on `out`. The engine must be fresh, and have its settings, and the channels of
    /// `spec` as its outputs.
    pub fn new(engine: Engine, out: W, spec: Spec) -> io::Result<Self> {
        Ok(Self {
            channels: spec.channels,
            early_samples: engine.latency_samples(),
            max_block_samples: usize::MAX,
            observer: None,
            wav: WavWriter::new(out, spec)?,
            engine,
        })
    }

    /// Gives the engine no more than this at a time, as a host would.
    pub fn limit_blocks(&mut self, samples: NonZeroUsize) {
        self.max_block_samples = samples.get();
    }

    /// Calls `observer` with each frame of the track from now on.
    pub fn observe(&mut self, observer: impl FnMut(&Frame) + Send + 'static) {
        self.observer = Some(Box::new(observer));
    }

    /// For what happens between two blocks. The latency must not change.
    pub fn engine_mut(&mut self) -> &mut Engine {
        &mut self.engine
    }

    /// Takes the next block of the input, one plane per input channel, and overwrites it.
    pub fn write(&mut self, planes: &mut [impl AsMut<[f32]>]) -> io::Result<()> {
        let len = planes[0].as_mut().len();
        let mut extra_outputs = vec![vec![0.0; len]; self.channels - planes.len()];
        let mut planes: Vec<&mut [f32]> = planes.iter_mut().map(AsMut::as_mut).collect();
        planes.extend(extra_outputs.iter_mut().map(Vec::as_mut_slice));
        for start in (0..len).step_by(self.max_block_samples) {
            let end = start + self.max_block_samples.min(len - start);
            let mut block: Vec<_> = planes.iter_mut().map(|p| &mut p[start..end]).collect();
            match &mut self.observer {
                Some(observer) => self.engine.process_observed(&mut block, observer),
                None => self.engine.process(&mut block),
            }
        }
        let early = self.early_samples.min(len);
        self.early_samples -= early;
        let in_time: Vec<_> = planes.iter().map(|plane| &plane[early..]).collect();
        self.wav.write(&in_time)
    }

    /// Writes what the engine still holds, and returns how many samples were clipped.
    pub fn finish(mut self) -> io::Result<u64> {
        let silence = vec![0.0; self.engine.latency_samples()];
        self.write(&mut vec![silence; self.channels])?;
        self.wav.finish()
    }
}
