//! A picture of a recording: two spectrograms, then pitch and notes, pitch rate and vibrato.

mod canvas;
mod figure;
mod lanes;
mod panel;
mod pitch_lane;
mod timeline;
mod title;

use std::io;
use std::ops::Range;

use fanwarp_dsp::{Frame, Note, Settings};
use timeline::{COLUMNS, Timeline};

/// What a plot shows.
#[derive(Clone, Debug)]
pub struct Subject {
    /// The heading.
    pub title: String,
    /// The recording's sample rate.
    pub sample_rate_hz: u32,
    /// Its number of channels.
    pub channels: usize,
    /// The samples that are drawn. There must be at least one.
    pub span: Range<u64>,
    /// The largest magnitude among them, which sets the brightness.
    pub peak: f32,
    /// The settings of the engine that tracks it.
    pub settings: Settings,
}

impl Subject {
    fn span_s(&self) -> Range<f64> {
        let seconds = |samples| samples as f64 / f64::from(self.sample_rate_hz);
        seconds(self.span.start)..seconds(self.span.end)
    }
}

/// Collects a stream of audio and frames, in memory that does not depend on its length.
pub struct Plot {
    subject: Subject,
    timeline: Timeline,
    notes: Vec<Note>,
}

impl Plot {
    /// Starts a plot whose audio will begin at `first_sample`, at or before the subject's span.
    pub fn new(subject: Subject, first_sample: u64) -> Self {
        Self {
            timeline: Timeline::new(&subject, first_sample),
            notes: Vec::new(),
            subject,
        }
    }

    /// Adds the next block, one plane per channel.
    pub fn add_audio(&mut self, planes: &[Vec<f32>]) {
        self.timeline.add_audio(planes);
    }

    /// Adds the next frame. Its time counts from the start of the recording.
    pub fn add_frame(&mut self, frame: &Frame) {
        self.timeline.add_frame(frame);
    }

    /// Adds the next note. Its times count from the start of the recording. One that would be
    /// narrower than a pixel is left out.
    pub fn add_note(&mut self, note: &Note) {
        let (Range { start, end }, mut note) = (self.subject.span_s(), *note);
        (note.start_s, note.end_s) = (note.start_s.max(start), note.end_s.min(end));
        if note.end_s - note.start_s >= (end - start) / COLUMNS as f64 {
            self.notes.push(note);
        }
    }

    /// Draws the picture, as the bytes of a PNG file.
    pub fn into_png(self) -> io::Result<Vec<u8>> {
        figure::draw(&self.subject, &self.timeline.finish(), &self.notes).into_png()
    }
}
