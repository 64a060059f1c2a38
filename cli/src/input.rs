//! Reads a job's input, with a report of its progress and a word on what is wrong with it.

use std::io::{self, IsTerminal};
use std::ops::Range;

use fanwarp_audio_files::{Reader, Spec, WavWriter};
use tempfile::NamedTempFile;

use crate::call::is_pipe;
use crate::failure::{Failure, blame, warn};
use crate::job::Job;
use crate::signals::Cleanup;

/// Every sample of a file.
pub(crate) const WHOLE: Range<u64> = 0..u64::MAX;

pub(crate) struct Input<'a> {
    job: &'a Job<'a>,
    reader: Reader,
    /// The indices of the channels that are read, and their format.
    channels: Range<usize>,
    spec: Spec,
    /// A look ahead of the real work reports neither progress nor damage.
    pub(crate) is_quiet: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn open(job: &'a Job) -> Result<Self, Failure> {
        let reader = if !is_pipe(job.input) {
            Reader::open(job.input)?
        } else if io::stdin().is_terminal() {
            let message = "- reads a WAV file from a pipe, and there is none";
            return Err(Failure::WrongCall(message.into()));
        } else {
            Reader::from_pipe(job.input_name(), io::stdin())?
        };
        Self::new(job, reader)
    }

    pub(crate) fn new(job: &'a Job, reader: Reader) -> Result<Self, Failure> {
        let count = reader.spec().channels;
        let (channels, spec) = match job.channel.map(usize::from) {
            None => (0..count, reader.spec().clone()),
            Some(number) if number <= count => (number - 1..number, reader.spec().of_one_channel()),
            Some(number) => {
                let (input, plural) = (
                    job.input_name().display(),
                    if count == 1 { "" } else { "s" },
                );
                return Err(Failure::WrongCall(format!(
                    "{input}: has {count} channel{plural}, so there is no --channel {number}"
                )));
            }
        };
        Ok(Self {
            job,
            reader,
            channels,
            spec,
            is_quiet: false,
        })
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Hands `take` the samples in `span`, a block at a time. Returns where the span or the file
    /// ended.
    pub(crate) fn read(
        mut self,
        span: Range<u64>,
        mut take: impl FnMut(&mut [Vec<f32>]) -> Result<(), Failure>,
    ) -> Result<u64, Failure> {
        let expected = self.reader.frames_hint().map(|len| len.min(span.end));
        let mut position = 0;
        while position < span.end
            && let Some(planes) = self.reader.next_block()?
        {
            let planes = &mut planes[self.channels.clone()];
            let len = planes[0].len() as u64;
            let [start, end] =
                [span.start, span.end].map(|edge| edge.saturating_sub(position).min(len));
            for plane in planes.iter_mut() {
                plane.truncate(end as usize);
                plane.drain(..start as usize);
            }
            take(planes)?;
            position += end;
            let done = if self.is_quiet { 0 } else { position };
            self.job.progress.report(done, expected);
        }
        if let Some(damage) = self.reader.damage().filter(|_| !self.is_quiet) {
            warn(format_args!(
                "{}: {damage}",
                self.job.input_name().display()
            ));
        }
        Ok(position)
    }

    /// A copy in a temporary file, for a pipe that must be read twice. It has every channel.
    pub(crate) fn spool(mut self) -> Result<NamedTempFile, Failure> {
        let spec = self.reader.spec().clone();
        self.channels = 0..spec.channels;
        let folder = std::env::temp_dir();
        let failed = blame(&folder);
        let cleanup = Cleanup::lock();
        let copy = NamedTempFile::new().map_err(failed)?;
        cleanup.add(copy.path());
        let mut wav = WavWriter::new(copy.as_file(), spec).map_err(failed)?;
        self.read(WHOLE, |planes| wav.write(planes).map_err(failed))?;
        wav.finish().map_err(failed)?;
        Ok(copy)
    }
}
