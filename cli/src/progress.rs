//! The one progress bar, which all jobs share. It shows only on a terminal.

use std::cell::Cell;
use std::fs;
use std::path::Path;
use std::sync::{LazyLock, Once};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// It counts bytes of input, which are known before any file is opened.
static BAR: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);

/// Takes the bar away when it is dropped.
pub(crate) struct Progress {
    shows: bool,
}

impl Progress {
    pub(crate) fn start(shows: bool) -> Self {
        BAR.set_length(0);
        Self { shows }
    }

    pub(crate) fn share_for(&self, input: &Path) -> Share {
        let bytes = fs::metadata(input).map_or(0, |found| found.len());
        // A pipe has no size.
        let weight = bytes.max(1000);
        BAR.inc_length(weight);
        Share {
            shows: self.shows,
            weight,
            done: Cell::new(0),
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        clear();
    }
}

pub(crate) fn clear() {
    BAR.finish_and_clear();
}

/// One job's part of the bar. It is full once it is dropped.
pub(crate) struct Share {
    shows: bool,
    weight: u64,
    done: Cell<u64>,
}

impl Share {
    pub(crate) fn report(&self, frames: u64, expected_frames: Option<u64>) {
        static SHOWN: Once = Once::new();
        if self.shows && BAR.elapsed() > PATIENCE {
            let is_alone = BAR.length() == Some(self.weight);
            SHOWN.call_once(|| show(expected_frames.is_some() || !is_alone));
        }
        let share = expected_frames.map_or(0.0, |expected| frames as f64 / expected.max(1) as f64);
        self.advance_to((share.min(1.0) * self.weight as f64) as u64);
    }

    fn advance_to(&self, done: u64) {
        let step = done.saturating_sub(self.done.get());
        self.done.set(self.done.get() + step);
        BAR.inc(step);
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.advance_to(self.weight);
    }
}

fn show(has_length: bool) {
    let template = if has_length {
        "{wide_bar} {percent:>3} %, {eta} left"
    } else {
        "{spinner} {elapsed}"
    };
    BAR.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
    BAR.set_draw_target(ProgressDrawTarget::stderr());
}

/// Lets `print` write a line without tearing the bar.
pub(crate) fn above_the_bar(print: impl FnOnce()) {
    BAR.suspend(print);
}
