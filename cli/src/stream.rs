//! The input file, a block at a time, and an engine to suit it.

use std::io;
use std::path::Path;
use std::time::Duration;

use fanwarp_dsp::{Engine, Frame};
use fanwarp_media::audio::{Reader, Spec};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::args::Job;
use crate::destination::check_signals;
use crate::failure::{Failure, blame, warn};
use crate::settings;

/// A job that is over sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub(crate) struct Stream<'a> {
    path: &'a Path,
    reader: Reader,
    engine: Engine,
    progress: ProgressBar,
}

impl<'a> Stream<'a> {
    pub(crate) fn open(job: &'a Job) -> Result<Self, Failure> {
        let settings = settings::resolve(job)?;
        let reader = Reader::open(&job.input)?;
        let Spec {
            sample_rate_hz,
            channels,
            ..
        } = *reader.spec();
        let mut engine = Engine::new(sample_rate_hz, channels)
            .map_err(io::Error::other)
            .map_err(blame(&job.input))?;
        engine.set_settings(&settings);
        Ok(Self {
            path: &job.input,
            reader,
            engine,
            progress: ProgressBar::hidden(),
        })
    }

    pub(crate) fn spec(&self) -> &Spec {
        self.reader.spec()
    }

    /// Shows a progress bar if standard error is a terminal and the job takes a while.
    pub(crate) fn with_progress(mut self) -> Self {
        let (bar, template) = match self.reader.frames_hint() {
            Some(frames) => (
                ProgressBar::new(frames),
                "{wide_bar} {percent:>3} %, {eta} left",
            ),
            None => (ProgressBar::no_length(), "{spinner} {elapsed}"),
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        self.progress = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        self
    }

    /// Hands `emit` the engine's sound, in time with the input and just as long.
    pub(crate) fn render(
        mut self,
        max_block_samples: usize,
        mut emit: impl FnMut(&[&[f32]]) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut early_samples = self.engine.latency_samples();
        let mut step = |engine: &mut Engine, planes: &mut [Vec<f32>]| {
            let len = planes[0].len();
            for start in (0..len).step_by(max_block_samples) {
                let block = start..start + max_block_samples.min(len - start);
                let mut block: Vec<_> = planes.iter_mut().map(|p| &mut p[block.clone()]).collect();
                engine.process(&mut block);
            }
            let skipped = early_samples.min(len);
            early_samples -= skipped;
            emit(
                &planes
                    .iter()
                    .map(|plane| &plane[skipped..])
                    .collect::<Vec<_>>(),
            )
        };
        self.each_block(&mut step)?;
        let mut silence = self.silence(self.engine.latency_samples());
        step(&mut self.engine, &mut silence)
    }

    /// Hands `emit` the frames that describe the input, in order.
    pub(crate) fn track(
        mut self,
        mut emit: impl FnMut(&Frame) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut frames = Vec::new();
        let mut step = |engine: &mut Engine, planes: &mut [Vec<f32>], end_s: f64| {
            let mut block: Vec<_> = planes.iter_mut().map(Vec::as_mut_slice).collect();
            engine.process_observed(&mut block, |frame| frames.push(*frame));
            let mut inside = frames
                .drain(..)
                .filter(|frame| (0.0..end_s).contains(&frame.time_s));
            inside.try_for_each(|frame| emit(&frame))
        };
        let len = self.each_block(|engine, planes| step(engine, planes, f64::INFINITY))?;
        let end_s = len as f64 / f64::from(self.spec().sample_rate_hz);
        let mut silence = self.silence(self.engine.track_delay_samples());
        step(&mut self.engine, &mut silence, end_s)
    }

    /// Returns the length of the input in samples.
    fn each_block(
        &mut self,
        mut step: impl FnMut(&mut Engine, &mut [Vec<f32>]) -> Result<(), Failure>,
    ) -> Result<u64, Failure> {
        let mut position = 0;
        while let Some(planes) = self.reader.next_block()? {
            check_signals()?;
            position += planes[0].len() as u64;
            step(&mut self.engine, planes)?;
            if self.progress.elapsed() > PATIENCE {
                self.progress.set_position(position);
            }
        }
        self.progress.finish_and_clear();
        if let Some(damage) = self.reader.damage() {
            warn(format_args!("{}: {damage}", self.path.display()));
        }
        Ok(position)
    }

    fn silence(&self, samples: usize) -> Vec<Vec<f32>> {
        vec![vec![0.0; samples]; self.spec().channels]
    }
}
