//! A job's input, and the engine that it runs through.

use std::io;
use std::ops::Range;

use fanwarp_audio_files::Spec;
use fanwarp_dsp::{Engine, Frame, Note};

use crate::failure::{Failure, blame};
use crate::input::{Input, WHOLE};
use crate::job::Job;

/// What [`Stream::track`] reports.
pub(crate) enum Event<'a> {
    /// The next block of the input. Its frames come later.
    Audio(&'a [Vec<f32>]),
    Frame(&'a Frame),
    /// A note that has become final.
    Note(Note),
}

pub(crate) struct Stream<'a> {
    pub(crate) input: Input<'a>,
    pub(crate) engine: Engine,
}

impl<'a> Stream<'a> {
    pub(crate) fn open(job: &'a Job) -> Result<Self, Failure> {
        Self::new(job, Input::open(job)?)
    }

    pub(crate) fn new(job: &Job, input: Input<'a>) -> Result<Self, Failure> {
        let Spec {
            sample_rate_hz,
            channels,
            ..
        } = *input.spec();
        let mut engine = Engine::new(sample_rate_hz, channels)
            .map_err(io::Error::other)
            .map_err(blame(job.input_name()))?;
        engine.set_settings(&job.settings);
        Ok(Self { input, engine })
    }

    /// Hands `emit` a span of the input, and the frames and notes that describe it. Returns the
    /// time at which the span or the file ended.
    pub(crate) fn track(
        mut self,
        span: Range<u64>,
        mut emit: impl FnMut(Event) -> Result<(), Failure>,
    ) -> Result<f64, Failure> {
        let rate_hz = f64::from(self.input.spec().sample_rate_hz);
        let start_s = span.start as f64 / rate_hz;
        let mut silence = self.silence(self.engine.note_delay_samples());
        let mut frames: Vec<Frame> = Vec::new();
        let mut step = |planes: &mut [Vec<f32>], end_s: f64| {
            emit(Event::Audio(planes))?;
            let mut block: Vec<_> = planes.iter_mut().map(Vec::as_mut_slice).collect();
            self.engine
                .process_observed(&mut block, |frame| frames.push(*frame));
            for mut frame in frames.drain(..) {
                frame.time_s += start_s;
                if frame.time_s < end_s {
                    emit(Event::Frame(&frame))?;
                }
                if let Some(note) = frame.ended_note.and_then(|n| placed(n, start_s..end_s)) {
                    emit(Event::Note(note))?;
                }
            }
            Ok(())
        };
        let end = self
            .input
            .read(span, |planes| step(planes, f64::INFINITY))?;
        let end_s = end as f64 / rate_hz;
        step(&mut silence, end_s)?;
        Ok(end_s)
    }

    /// All the notes of the input, and its length in seconds.
    pub(crate) fn notes(self) -> Result<(Vec<Note>, f64), Failure> {
        let mut notes = Vec::new();
        let end_s = self.track(WHOLE, |event| {
            if let Event::Note(note) = event {
                notes.push(note);
            }
            Ok(())
        })?;
        Ok((notes, end_s))
    }

    pub(crate) fn silence(&self, samples: usize) -> Vec<Vec<f32>> {
        vec![vec![0.0; samples]; self.input.spec().channels]
    }
}

/// On the recording's clock, and inside the span: a frame reaches a little past either end.
fn placed(mut note: Note, span_s: Range<f64>) -> Option<Note> {
    note.start_s = span_s.start + note.start_s.max(0.0);
    note.end_s = span_s.end.min(span_s.start + note.end_s);
    (note.start_s < note.end_s).then_some(note)
}
