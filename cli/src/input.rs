//! Reads the input file, with a progress bar and a word on what is wrong with it.

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use fanwarp_audio_files::{Reader, Spec};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::destination::check_signals;
use crate::failure::{Failure, warn};

/// Every sample of a file.
pub(crate) const WHOLE: Range<u64> = 0..u64::MAX;
/// A job that is over sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub(crate) struct Input<'a> {
    path: &'a Path,
    reader: Reader,
    /// Even so, the bar shows only if standard error is a terminal.
    pub(crate) shows_progress: bool,
    pub(crate) warns: bool,
}

impl<'a> Input<'a> {
    pub(crate) fn open(path: &'a Path) -> Result<Self, Failure> {
        Ok(Self {
            path,
            reader: Reader::open(path)?,
            shows_progress: true,
            warns: true,
        })
    }

    pub(crate) fn spec(&self) -> &Spec {
        self.reader.spec()
    }

    /// Hands `take` the samples in `span`, a block at a time. Returns where the span or the file
    /// ended.
    pub(crate) fn read(
        mut self,
        span: Range<u64>,
        mut take: impl FnMut(&mut [Vec<f32>]) -> Result<(), Failure>,
    ) -> Result<u64, Failure> {
        let progress = self.progress_bar(span.end);
        let mut position = 0;
        while position < span.end
            && let Some(planes) = self.reader.next_block()?
        {
            check_signals()?;
            let len = planes[0].len() as u64;
            let [start, end] =
                [span.start, span.end].map(|edge| edge.saturating_sub(position).min(len));
            for plane in planes.iter_mut() {
                plane.truncate(end as usize);
                plane.drain(..start as usize);
            }
            take(planes)?;
            position += end;
            if progress.elapsed() > PATIENCE {
                progress.set_position(position);
            }
        }
        drop(progress);
        if let Some(damage) = self.reader.damage().filter(|_| self.warns) {
            warn(format_args!("{}: {damage}", self.path.display()));
        }
        Ok(position)
    }

    fn progress_bar(&self, end: u64) -> ProgressBar {
        let (bar, template) = match self.reader.frames_hint() {
            _ if !self.shows_progress => return ProgressBar::hidden(),
            Some(len) => (
                ProgressBar::new(len.min(end)),
                "{wide_bar} {percent:>3} %, {eta} left",
            ),
            None => (ProgressBar::no_length(), "{spinner} {elapsed}"),
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        bar.with_style(style).with_finish(ProgressFinish::AndClear)
    }
}
