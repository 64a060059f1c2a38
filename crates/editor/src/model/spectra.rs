//! The spectrograms' columns. Each is computed when it is first seen, so a view costs nothing while
//! it is hidden, and still shows the past when it is chosen.

use std::collections::BTreeMap;
use std::ops::Range;

use fanwarp_dsp::Settings;
use fanwarp_dsp::transform::Warp;
use fanwarp_pictures::spectrogram::Spectrum;

use super::audio_history::HistoryAnalyzer;
use super::history::{COLUMN_S, History};
use crate::feed::Signal;

/// A higher limit fills a new view sooner, but makes repaints longer. This one keeps up with the
/// audio down to four repaints a second.
const COLUMNS_PER_REPAINT: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Transform {
    Harmonic,
    Fourier,
}

pub(crate) struct Column {
    /// The signal's own pitch, or zero without one.
    pub(crate) f0_hz: f32,
    pub(crate) spectrum: Spectrum,
}

#[derive(Default)]
pub(crate) struct Spectra {
    analyzer: HistoryAnalyzer,
    /// The oldest first.
    columns: BTreeMap<(i64, Signal, Transform), Column>,
}

impl Spectra {
    /// One spectrogram of `history`, for one repaint.
    pub(crate) fn columns<'a>(
        &'a mut self,
        history: &'a History,
        settings: &'a Settings,
        signal: Signal,
        transform: Transform,
    ) -> Columns<'a> {
        let oldest = (history.audio_start_s() / COLUMN_S) as i64;
        while let Some(entry) = self.columns.first_entry().filter(|e| e.key().0 < oldest) {
            entry.remove();
        }
        Columns {
            spectra: self,
            history,
            settings,
            signal,
            transform,
            end_index: history.end_index(signal),
            computed: 0,
        }
    }
}

pub(crate) struct Columns<'a> {
    spectra: &'a mut Spectra,
    history: &'a History,
    settings: &'a Settings,
    pub(crate) signal: Signal,
    transform: Transform,
    /// From this index on, the columns are yet to come.
    pub(crate) end_index: i64,
    computed: usize,
}

impl Columns<'_> {
    /// Computes the missing columns. Returns false if this repaint's budget does not cover them.
    pub(crate) fn prepare(&mut self, indices: Range<i64>) -> bool {
        let may_compute = self.computed < COLUMNS_PER_REPAINT;
        indices.into_iter().all(|index| {
            if may_compute {
                self.compute(index);
            }
            may_compute || self.get(index).is_some()
        })
    }

    /// A column that has been prepared, and has audio.
    pub(crate) fn get(&self, index: i64) -> Option<&Column> {
        self.spectra
            .columns
            .get(&(index, self.signal, self.transform))
    }

    /// The column nearest to an instant, whether it has been prepared or not.
    pub(crate) fn at(&mut self, time_s: f64) -> Option<&Column> {
        let index = (time_s / COLUMN_S).round() as i64;
        self.compute(index);
        self.get(index)
    }

    fn compute(&mut self, index: i64) {
        if index >= self.end_index || self.get(index).is_some() {
            return;
        }
        let (time_s, signal) = (index as f64 * COLUMN_S, self.history.audio(self.signal));
        let Some((analyzer, audio)) = self.spectra.analyzer.at(signal, time_s, self.settings)
        else {
            return;
        };
        let frame = self.history.track.at(time_s).unwrap_or_default();
        let warp = match (self.transform, self.signal) {
            (Transform::Harmonic, Signal::Input) => frame.warp,
            (Transform::Harmonic, Signal::Output) if frame.warp != Warp::NONE => {
                self.history.track.output_warp(frame.warp, time_s)
            }
            _ => Warp::NONE,
        };
        let column = Column {
            f0_hz: self.signal.pitch_hz(&frame),
            spectrum: analyzer.spectrum(audio, warp),
        };
        let key = (index, self.signal, self.transform);
        self.spectra.columns.insert(key, column);
        self.computed += 1;
    }
}
