//! A frame's candidate pitches.

use super::correlation::{self, Correlator};
use super::fan::Fan;
use super::features::{self, FrameView};
use super::interval::SEMITONE;
use super::salience::{CLEAR_SALIENCE, Salience};
use super::trail::Trail;
use crate::timing::seconds;

const OWN_FEATURES: usize = features::FEATURES + correlation::FEATURES;
pub(crate) const FEATURES: usize = OWN_FEATURES + 2;
/// More would offer the true pitch a little more often in noise. Each costs a pass of the network.
const SPECTRAL_CANDIDATES: usize = 5;
/// The waveform offers up to two more, and the last few frames together one.
pub(crate) const CANDIDATES: usize = SPECTRAL_CANDIDATES + 3;
/// With fewer periods in the window the harmonics' peaks merge, and the waveform's pitch is the
/// more exact. With more it is the spectrum's, which follows a glide.
const RESOLVED_PERIODS: f32 = 3.3;
/// A peak under this fraction of the best is hardly ever the pitch, and is not worth judging.
const MIN_RELATIVE_SALIENCE: f32 = 0.25;
/// The rate was found for the most salient pitch. It holds for one with this much of its salience.
const SHARES_RATE: f32 = 0.75;
/// Silence counts as this level.
const SILENCE_DB: f32 = -240.0;

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    /// At the instant that the frame describes, which in live mode is after the window's centre.
    pub(crate) f0_hz: f32,
    pub(crate) rate_per_s: f32,
    pub(crate) features: [f32; FEATURES],
}

/// One frame, seen in each way that finds a pitch.
pub(super) struct Views<'a> {
    pub(super) fan: &'a Fan,
    pub(super) salience: &'a Salience,
    pub(super) best_salience: f32,
    pub(super) correlator: &'a Correlator,
    pub(super) trail: &'a Trail,
}

/// What one frame says about its pitch.
#[derive(Clone, Copy)]
pub(crate) struct Evidence {
    candidates: [Candidate; CANDIDATES],
    count: usize,
    pub(crate) rate_per_s: f32,
    /// The most salient pitch, if that is surely no noise.
    pub(super) clear_hz: Option<f32>,
    pub(crate) level_db: f32,
    /// The power around the centre against the frame's, in bels.
    pub(crate) centre_level: f32,
}

impl Evidence {
    pub(crate) const SILENCE: Self = Self {
        candidates: [Candidate {
            f0_hz: 0.0,
            rate_per_s: 0.0,
            features: [0.0; FEATURES],
        }; CANDIDATES],
        count: 0,
        rate_per_s: 0.0,
        clear_hz: None,
        level_db: SILENCE_DB,
        centre_level: 0.0,
    };

    /// Examines a frame whose salience has been gathered at its rate. The instant that it describes
    /// is `ahead_s` after its centre.
    pub(super) fn new(views: &Views<'_>, rate_per_s: f32, ahead_s: f32) -> Self {
        let Views {
            fan,
            salience,
            best_salience: best,
            correlator,
            trail,
        } = *views;
        let frame = FrameView::new(fan, rate_per_s, best);
        let peaks = strongest(salience.peaks(MIN_RELATIVE_SALIENCE * best.max(0.0)));
        let mut evidence = Self {
            rate_per_s,
            clear_hz: (peaks[0].1 > CLEAR_SALIENCE).then_some(peaks[0].0),
            level_db: 20.0 * fan.rms().log10(),
            centre_level: frame.centre_level(),
            ..Self::SILENCE
        };
        let mut offer = |(centre_hz, scatter): (f32, f32), salience: f32, rate_per_s: f32| {
            let f0_hz = centre_hz * (1.0 + rate_per_s * ahead_s);
            let is_same = |other: &Candidate| (other.f0_hz / f0_hz - 1.0).abs() < SEMITONE;
            if !evidence.candidates().iter().any(is_same) {
                let spectral = frame.features(centre_hz, salience, scatter);
                let own: [f32; OWN_FEATURES] = joined(&spectral, &correlator.features(f0_hz));
                evidence.candidates[evidence.count] = Candidate {
                    f0_hz,
                    rate_per_s,
                    features: joined(&own, &trail.features(centre_hz)),
                };
                evidence.count += 1;
            }
        };
        let salience_of = |f0_hz| salience.of_pitch(f0_hz, fan.prominence(), fan.bin_hz());
        let resolved = |f0_hz: &f32| f0_hz * seconds(fan.frame().len()) > RESOLVED_PERIODS;

        // Of two that are the same, the first stays.
        for f0_hz in correlator.pitches_hz().filter(|hz| !resolved(hz)) {
            let salience = salience_of(f0_hz);
            let own_rate_per_s = f32::from(salience > SHARES_RATE * best) * rate_per_s;
            offer((f0_hz, frame.place(f0_hz).1), salience, own_rate_per_s);
        }
        for (rough_hz, salience) in peaks.into_iter().filter(|peak| peak.0 > 0.0) {
            offer(frame.place(rough_hz), salience, rate_per_s);
        }
        for f0_hz in correlator.pitches_hz().filter(resolved) {
            offer((f0_hz, frame.place(f0_hz).1), salience_of(f0_hz), 0.0);
        }
        if let Some(f0_hz) = trail.pitch_hz() {
            offer((f0_hz, frame.place(f0_hz).1), salience_of(f0_hz), 0.0);
        }
        evidence
    }

    pub(crate) fn candidates(&self) -> &[Candidate] {
        &self.candidates[..self.count]
    }
}

/// One list of features after another.
pub(super) fn joined<const A: usize, const B: usize, const BOTH: usize>(
    a: &[f32; A],
    b: &[f32; B],
) -> [f32; BOTH] {
    const { assert!(A + B == BOTH) };
    let mut both = [0.0; BOTH];
    both[..A].copy_from_slice(a);
    both[A..].copy_from_slice(b);
    both
}

/// The highest of the peaks, which come in order of pitch. Unused places have no pitch.
fn strongest(peaks: impl Iterator<Item = (f32, f32)>) -> [(f32, f32); SPECTRAL_CANDIDATES] {
    let mut kept = [(0.0, 0.0); SPECTRAL_CANDIDATES];
    for peak in peaks {
        let neighbour = kept
            .iter()
            .position(|other| peak.0 < other.0 * (1.0 + SEMITONE));
        let place = neighbour.unwrap_or(SPECTRAL_CANDIDATES - 1);
        if peak.1 > kept[place].1 {
            let rank = kept
                .iter()
                .position(|other| peak.1 > other.1)
                .unwrap_or(place);
            kept[rank..=place].rotate_right(1);
            kept[rank] = peak;
        }
    }
    kept
}
