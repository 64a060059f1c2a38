//! The pitch track as CSV, the same from the command line and from the editor.

use std::io::{self, BufWriter, Write};

use fanwarp_dsp::Frame;

const HEADER: &str = "time_s,f0_hz,confidence,rate_cents_s,hnr_db,vibrato_hz,vibrato_cents";

/// Writes a header, then one row per frame.
#[derive(Debug)]
pub struct TrackWriter<W: Write> {
    out: BufWriter<W>,
}

impl<W: Write> TrackWriter<W> {
    /// Starts a track on `out`, which need not be buffered.
    pub fn new(out: W) -> io::Result<Self> {
        let mut out = BufWriter::new(out);
        writeln!(out, "{HEADER}")?;
        Ok(Self { out })
    }

    /// Adds a row.
    pub fn write(&mut self, frame: &Frame) -> io::Result<()> {
        let Frame {
            time_s,
            f0_hz,
            confidence,
            hnr_db,
            vibrato_hz,
            vibrato_cents,
            ..
        } = frame;
        if *f0_hz <= 0.0 {
            return writeln!(self.out, "{time_s:.6},0,{confidence:.3},0,0,0,0");
        }
        let rate_cents_s = frame.rate_cents_s();
        write!(
            self.out,
            "{time_s:.6},{f0_hz:.4},{confidence:.3},{rate_cents_s:.1},{hnr_db:.1},"
        )?;
        if *vibrato_hz > 0.0 {
            writeln!(self.out, "{vibrato_hz:.3},{vibrato_cents:.2}")
        } else {
            writeln!(self.out, "0,0")
        }
    }

    /// Writes out what is buffered.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }
}
