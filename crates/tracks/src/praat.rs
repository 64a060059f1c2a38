//! The pitch track and the notes in Praat's text formats.

use std::io::{self, BufWriter, Write};

use fanwarp_dsp::Note;

use crate::notes::name_of;

/// Praat refuses an object or an interval of no length.
const MIN_LENGTH_S: f64 = 1e-6;

/// The points of a PitchTier. They are kept until the end, since the file starts with their count.
#[derive(Debug, Default)]
pub struct PitchTier(Vec<(f64, f32)>);

impl PitchTier {
    /// Adds a point, unless `f0_hz` is zero. Points come in order of time.
    pub fn add(&mut self, time_s: f64, f0_hz: f32) {
        if f0_hz > 0.0 && time_s >= 0.0 {
            self.0.push((time_s, f0_hz));
        }
    }

    /// Writes the tier for a sound that ends at `end_s`. `out` need not be buffered.
    pub fn write(&self, out: impl Write, end_s: f64) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        let last_s = self.0.last().map_or(MIN_LENGTH_S, |point| point.0);
        write_header(&mut out, "PitchTier", end_s.max(last_s))?;
        writeln!(out, "points: size = {}", self.0.len())?;
        for (number, (time_s, f0_hz)) in (1..).zip(&self.0) {
            writeln!(out, "points [{number}]:")?;
            writeln!(out, "    number = {time_s:.6}\n    value = {f0_hz:.4}")?;
        }
        out.flush()
    }
}

/// Writes a TextGrid for a sound that ends at `end_s`, with one interval tier of the notes' names.
/// The notes are in order. `out` need not be buffered.
pub fn write_text_grid(
    out: impl Write,
    notes: &[Note],
    tuning_hz: f32,
    end_s: f64,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    let intervals = intervals(notes, tuning_hz, end_s.max(MIN_LENGTH_S));
    let end_s = intervals.last().map_or(0.0, |last| last.end_s);
    write_header(&mut out, "TextGrid", end_s)?;
    writeln!(out, "tiers? <exists>\nsize = 1\nitem []:\n    item [1]:")?;
    writeln!(out, "        class = \"IntervalTier\"")?;
    writeln!(out, "        name = \"notes\"")?;
    writeln!(out, "        xmin = 0\n        xmax = {end_s}")?;
    writeln!(out, "        intervals: size = {}", intervals.len())?;
    let mut start_s = 0.0;
    for (number, Interval { end_s, text }) in (1..).zip(intervals) {
        writeln!(out, "        intervals [{number}]:")?;
        writeln!(out, "            xmin = {start_s}")?;
        writeln!(out, "            xmax = {end_s}")?;
        writeln!(out, "            text = \"{text}\"")?;
        start_s = end_s;
    }
    out.flush()
}

/// It starts where the one before it ends.
struct Interval {
    end_s: f64,
    text: String,
}

/// A tier has no gaps, so each rest is an interval with no text.
fn intervals(notes: &[Note], tuning_hz: f32, end_s: f64) -> Vec<Interval> {
    let mut intervals: Vec<Interval> = Vec::new();
    let mut extend = |to_s: f64, text| {
        let end_s = to_microsecond(to_s);
        if end_s > intervals.last().map_or(0.0, |last| last.end_s) {
            intervals.push(Interval { end_s, text });
        }
    };
    for note in notes {
        extend(note.start_s, String::new());
        extend(note.end_s, name_of(note.key(tuning_hz).0));
    }
    extend(end_s, String::new());
    intervals
}

fn write_header(out: &mut impl Write, class: &str, end_s: f64) -> io::Result<()> {
    writeln!(out, "File type = \"ooTextFile\"")?;
    writeln!(out, "Object class = \"{class}\"\n")?;
    writeln!(out, "xmin = 0\nxmax = {}", to_microsecond(end_s))
}

fn to_microsecond(time_s: f64) -> f64 {
    (1e6 * time_s).round() / 1e6
}
