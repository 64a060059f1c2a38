//! Samples a stream at evenly spaced instants, a fixed number whatever its length.

use std::collections::VecDeque;

use fanwarp_dsp::Frame;
use fanwarp_dsp::transform::Warp;

use super::Subject;
use crate::Downmix;
use crate::spectrogram::{Analyzer, Axis, FrequencyScale, Rows, Shading};

/// The size of each spectrogram.
pub(super) const COLUMNS: usize = 1760;
pub(super) const ROWS: usize = 400;
/// Twice as many are kept, since only at the end is it known whether the voice was low.
const KEPT_ROWS: usize = 2 * ROWS;
/// If most of the pitch is under this, the lower half of the spectrum fills the picture.
const LOW_VOICE_HZ: f32 = 150.0;
/// Takes in a singer's formant.
const TOP_HZ: f32 = 6000.0;
/// A wide column holds several spectra, this far apart, so that short sounds show.
const SPECTRUM_SPACING_S: f64 = 0.02;
const MAX_SPECTRA_PER_COLUMN: f64 = 4.0;
/// A voice's strongest harmonic lies about this far under its peak, once tilted.
const BRIGHTEST_UNDER_PEAK_DB: f32 = 6.0;
/// Keeps a file of nothing but dither dark.
const QUIETEST_PEAK: f32 = 1e-3;

/// All that is drawn.
pub(super) struct Picture {
    pub(super) top_hz: f32,
    pub(super) shading: Shading,
    /// Shades, a column at a time.
    pub(super) harmonic: Vec<u8>,
    pub(super) fourier: Vec<u8>,
    /// The track at each instant.
    pub(super) track: Vec<Frame>,
}

impl Picture {
    /// Goes from [`KEPT_ROWS`] to [`ROWS`].
    fn fit_rows(&mut self) {
        let pitches_hz = || {
            self.track
                .iter()
                .map(|frame| frame.f0_hz)
                .filter(|&hz| hz > 0.0)
        };
        let low_voice =
            2 * pitches_hz().filter(|&hz| hz < LOW_VOICE_HZ).count() > pitches_hz().count();
        for shades in [&mut self.harmonic, &mut self.fourier] {
            *shades = if low_voice {
                shades
                    .chunks(KEPT_ROWS)
                    .flat_map(|column| &column[ROWS..])
                    .copied()
                    .collect()
            } else {
                shades.chunks(2).map(|pair| pair[0].max(pair[1])).collect()
            };
        }
        if low_voice {
            self.top_hz /= 2.0;
        }
    }
}

pub(super) struct Timeline {
    picture: Picture,
    analyzer: Analyzer,
    rows: Rows,
    sample_rate_hz: f64,
    start_s: f64,
    step_s: f64,
    instants: usize,
    downmix: Downmix,
    /// The audio that is still needed, and the place of its first sample in the recording.
    audio: Vec<f32>,
    audio_start: i64,
    /// The last frame before the next instant, and those after it.
    frames: VecDeque<Frame>,
}

impl Timeline {
    pub(super) fn new(subject: &Subject, first_sample: u64) -> Self {
        let Subject {
            sample_rate_hz,
            settings,
            ..
        } = *subject;
        let analyzer = Analyzer::new(
            sample_rate_hz,
            settings.interpolator(),
            settings.oversampling(),
        );
        let top_hz = TOP_HZ.min(sample_rate_hz as f32 / 2.0);
        let peak_db = 20.0 * subject.peak.max(QUIETEST_PEAK).log10();
        let shading = Shading {
            top_db: (peak_db - BRIGHTEST_UNDER_PEAK_DB).round(),
            ..Shading::default()
        };

        let span_s = subject.span_s();
        let column_s = (span_s.end - span_s.start) / COLUMNS as f64;
        let per_column = (column_s / SPECTRUM_SPACING_S)
            .ceil()
            .min(MAX_SPECTRA_PER_COLUMN);
        let blank = vec![0; COLUMNS * KEPT_ROWS];
        // The first windows reach back before the audio.
        let lead_in = analyzer.frame_len();
        Self {
            picture: Picture {
                top_hz,
                shading,
                harmonic: blank.clone(),
                fourier: blank,
                track: Vec::new(),
            },
            analyzer,
            rows: Rows::new(
                Axis::between(FrequencyScale::Hz, 0.0, top_hz),
                shading,
                KEPT_ROWS,
            ),
            sample_rate_hz: sample_rate_hz.into(),
            start_s: span_s.start,
            step_s: column_s / per_column,
            instants: COLUMNS * per_column as usize,
            downmix: Downmix::default(),
            audio: vec![0.0; lead_in],
            audio_start: first_sample as i64 - lead_in as i64,
            frames: VecDeque::new(),
        }
    }

    pub(super) fn add_audio(&mut self, planes: &[Vec<f32>]) {
        let needed_from = self
            .next_instant_s()
            .map_or(i64::MAX, |time_s| self.window_start(time_s));
        let stale = needed_from
            .saturating_sub(self.audio_start)
            .min(self.audio.len() as i64)
            .max(0);
        self.audio_start += stale;
        self.audio.drain(..stale as usize);
        let samples = planes.iter().map(Vec::len).min().unwrap_or(0);
        let mix = |n| {
            self.downmix
                .mix(planes.iter().map(|plane: &Vec<f32>| plane[n]))
        };
        self.audio.extend((0..samples).map(mix));
    }

    pub(super) fn add_frame(&mut self, frame: &Frame) {
        self.frames.push_back(*frame);
        self.advance(frame.time_s);
    }

    pub(super) fn finish(mut self) -> Picture {
        self.add_audio(&[vec![0.0; self.analyzer.frame_len()]]);
        self.advance(f64::INFINITY);
        self.picture.fit_rows();
        self.picture
    }

    /// Draws each instant up to `until_s` whose audio is all there.
    fn advance(&mut self, until_s: f64) {
        while let Some(time_s) = self.next_instant_s() {
            while self
                .frames
                .get(1)
                .is_some_and(|frame| frame.time_s <= time_s)
            {
                self.frames.pop_front();
            }
            let offset = (self.window_start(time_s) - self.audio_start) as usize;
            if time_s > until_s || offset + self.analyzer.frame_len() > self.audio.len() {
                return;
            }
            let before = self.frames.front().copied().unwrap_or_default();
            let frame = between(&before, self.frames.get(1).unwrap_or(&before), time_s);
            self.draw(frame, offset);
        }
        self.frames.clear();
    }

    fn draw(&mut self, frame: Frame, offset: usize) {
        let window = &self.audio[offset..][..self.analyzer.frame_len()];
        let Picture {
            harmonic,
            fourier,
            track,
            ..
        } = &mut self.picture;
        let column = track.len() * COLUMNS / self.instants;
        for (shades, warp) in [(harmonic, frame.warp), (fourier, Warp::NONE)] {
            let spectrum = self.analyzer.spectrum(window, warp);
            self.rows.draw(
                &spectrum,
                frame.f0_hz,
                &mut shades[column * KEPT_ROWS..][..KEPT_ROWS],
            );
        }
        track.push(frame);
    }

    fn next_instant_s(&self) -> Option<f64> {
        let done = self.picture.track.len();
        (done < self.instants).then_some(self.start_s + (done as f64 + 0.5) * self.step_s)
    }

    fn window_start(&self, time_s: f64) -> i64 {
        (time_s * self.sample_rate_hz).round() as i64 - (self.analyzer.frame_len() / 2) as i64
    }
}

/// The track at `time_s`. Where a pitch or a vibrato starts or ends, the nearer frame stands.
fn between(before: &Frame, after: &Frame, time_s: f64) -> Frame {
    let gap_s = (after.time_s - before.time_s).max(f64::MIN_POSITIVE);
    let share = ((time_s - before.time_s) / gap_s).clamp(0.0, 1.0) as f32;
    let blend = |value: fn(&Frame) -> f32| value(before) + share * (value(after) - value(before));
    let mut frame = if share < 0.5 { *before } else { *after };
    frame.time_s = time_s;
    if is_legato(before, after) {
        frame.f0_hz = blend(|frame| frame.f0_hz);
        frame.centre_hz = blend(|frame| frame.centre_hz);
        frame.shift_cents = blend(|frame| frame.shift_cents);
        frame.rate_per_s = blend(|frame| frame.rate_per_s);
        frame.warp = Warp::new(
            blend(|frame| frame.warp.rate_per_s),
            blend(|frame| frame.warp.curvature_per_s2),
        );
    }
    if before.vibrato_hz > 0.0 && after.vibrato_hz > 0.0 {
        frame.vibrato_hz = blend(|frame| frame.vibrato_hz);
        frame.vibrato_cents = blend(|frame| frame.vibrato_cents);
    }
    frame
}

/// Whether both have a pitch, and a line between them would be no lie.
pub(super) fn is_legato(a: &Frame, b: &Frame) -> bool {
    /// Four semitones.
    const LEAP: f32 = 1.26;
    a.f0_hz.max(b.f0_hz) < LEAP * a.f0_hz.min(b.f0_hz)
}
