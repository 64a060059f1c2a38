//! The pitch track as CSV, the same from the command line and from the editor.

use std::io::{self, BufWriter, Write};

use fanwarp_dsp::Frame;

const HEADER: &str = "time_s,f0_hz,confidence,rate_cents_s,hnr_db,vibrato_hz,vibrato_cents";
/// The engine measures this many harmonics one by one.
pub const MAX_HARMONICS: usize = 16;
/// The level of what is absent. The other columns use 0, which here would be full scale.
const SILENT_DB: f32 = -120.0;

/// Writes a header, then one row per frame.
#[derive(Debug)]
pub struct TrackWriter<W: Write> {
    out: BufWriter<W>,
    harmonics: usize,
}

impl<W: Write> TrackWriter<W> {
    /// Starts a track on `out`, which need not be buffered. Unless `harmonics` is zero, each row
    /// ends with the levels of that many, and of the whole sound.
    pub fn new(out: W, harmonics: usize) -> io::Result<Self> {
        let (mut out, harmonics) = (BufWriter::new(out), harmonics.min(MAX_HARMONICS));
        write!(out, "{HEADER}")?;
        (1..=harmonics).try_for_each(|number| write!(out, ",h{number}_db"))?;
        writeln!(out, "{}", if harmonics > 0 { ",level_db" } else { "" })?;
        Ok(Self { out, harmonics })
    }

    /// Adds a row.
    pub fn write(&mut self, frame: &Frame) -> io::Result<()> {
        self.write_pitch(frame)?;
        if self.harmonics > 0 {
            self.write_levels(frame)?;
        }
        writeln!(self.out)
    }

    /// Writes out what is buffered.
    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn write_pitch(&mut self, frame: &Frame) -> io::Result<()> {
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
            return write!(self.out, "{time_s:.6},0,{confidence:.3},0,0,0,0");
        }
        let rate_cents_s = frame.rate_cents_s();
        write!(
            self.out,
            "{time_s:.6},{f0_hz:.4},{confidence:.3},{rate_cents_s:.1},{hnr_db:.1},"
        )?;
        if *vibrato_hz > 0.0 {
            write!(self.out, "{vibrato_hz:.3},{vibrato_cents:.2}")
        } else {
            write!(self.out, "0,0")
        }
    }

    /// Levels are mean powers, as the notes' are: a sine at full scale has -3 dB.
    fn write_levels(&mut self, frame: &Frame) -> io::Result<()> {
        let powers = (frame.harmonic_levels).map(|amplitude| amplitude * amplitude / 2.0);
        let with_residual = powers.iter().sum::<f32>() * (1.0 + 10_f32.powf(-frame.hnr_db / 10.0));
        for power in powers[..self.harmonics].iter().chain([&with_residual]) {
            write!(self.out, ",{:.1}", (10.0 * power.log10()).max(SILENT_DB))?;
        }
        Ok(())
    }
}
