//! A frame's candidate pitches.

use super::correlation::{self, Correlator};
use super::fan::Fan;
use super::features::{self, SpectralFeatures};
use super::interval::SEMITONE;
use super::salience::{CLEAR_SALIENCE, Salience};
use super::salience_average::SalienceAverage;
use super::sustain::Glide;
use crate::timing::seconds;

const OWN_FEATURES: usize = features::FEATURES + correlation::FEATURES;
pub(crate) const FEATURES: usize = OWN_FEATURES + 2;
/// More would offer the true pitch a little more often in noise. Each costs a pass of the network.
const SPECTRAL_CANDIDATES: usize = 5;
/// The correlator adds up to two candidates, and the salience average one.
pub(crate) const CANDIDATES: usize = SPECTRAL_CANDIDATES + 3;
/// With fewer periods in the window the harmonics' peaks merge, and the correlator's pitch is more
/// accurate. With more, the spectrum's is, since it follows a glide.
pub(super) const RESOLVED_PERIODS: f32 = 3.3;
/// A peak under this fraction of the best is hardly ever the pitch, and is not scored.
const MIN_RELATIVE_SALIENCE: f32 = 0.25;
/// The rate is estimated for the most salient pitch. A candidate with this much of its salience
/// shares it.
const SHARES_RATE: f32 = 0.75;
/// From this pitch the spectrum measures the periodicity better than the correlator, whose lags are
/// coarse. Under it the window biases the spectrum's measure.
const SPECTRAL_PERIODICITY_HZ: f32 = 400.0;
/// Silence counts as this level.
const SILENCE_DB: f32 = -240.0;

#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    /// At the instant that the frame describes, which in live mode is after the window's centre.
    pub(crate) f0_hz: f32,
    pub(crate) rate_per_s: f32,
    pub(super) salience: f32,
    /// The signal's correlation with itself one period earlier.
    pub(super) periodicity: f32,
    pub(crate) features: [f32; FEATURES],
}

/// The analyses of one frame that candidates come from.
pub(super) struct Analyses<'a> {
    pub(super) fan: &'a Fan,
    pub(super) salience: &'a Salience,
    pub(super) best_salience: f32,
    pub(super) correlator: &'a Correlator,
    pub(super) average: &'a SalienceAverage,
}

/// One frame's candidates, with their features.
#[derive(Clone, Copy)]
pub(crate) struct Evidence {
    candidates: [Candidate; CANDIDATES],
    count: usize,
    pub(crate) rate_per_s: f32,
    /// The most salient pitch, if it is over `CLEAR_SALIENCE`.
    pub(super) clear_hz: Option<f32>,
    pub(crate) level_db: f32,
    /// The power at the frame's centre relative to the whole frame, in bels.
    pub(crate) centre_level: f32,
    /// Whether the candidates are the last frame's, with the same features.
    pub(super) is_carried: bool,
}

impl Evidence {
    pub(crate) const SILENCE: Self = Self {
        candidates: [Candidate {
            f0_hz: 0.0,
            rate_per_s: 0.0,
            salience: 0.0,
            periodicity: 0.0,
            features: [0.0; FEATURES],
        }; CANDIDATES],
        count: 0,
        rate_per_s: 0.0,
        clear_hz: None,
        level_db: SILENCE_DB,
        centre_level: 0.0,
        is_carried: false,
    };

    /// Collects the candidates of a frame whose salience has been gathered at `rate_per_s`. Pitches
    /// are extrapolated to `ahead_s` after the window's centre.
    pub(super) fn new(analyses: &Analyses<'_>, rate_per_s: f32, ahead_s: f32) -> Self {
        let Analyses {
            fan,
            salience,
            best_salience: best,
            correlator,
            average,
        } = *analyses;
        let frame = SpectralFeatures::new(fan, rate_per_s, best);
        let peaks = strongest(salience.peaks(MIN_RELATIVE_SALIENCE * best.max(0.0)));
        let mut evidence = Self {
            rate_per_s,
            clear_hz: (peaks[0].1 > CLEAR_SALIENCE).then_some(peaks[0].0),
            level_db: fan.level_db(),
            centre_level: frame.centre_level(),
            ..Self::SILENCE
        };
        let mut offer = |centre_hz: f32, rate_per_s: f32, measure: &dyn Fn() -> (f32, f32)| {
            let f0_hz = centre_hz * (1.0 + rate_per_s * ahead_s);
            let is_same = |other: &Candidate| (other.f0_hz / f0_hz - 1.0).abs() < SEMITONE;
            if !evidence.candidates().iter().any(is_same) {
                let (salience, scatter) = measure();
                let spectral = frame.features(centre_hz, salience, scatter);
                let temporal = correlator.features(f0_hz);
                let own: [f32; OWN_FEATURES] = joined(&spectral, &temporal);
                evidence.candidates[evidence.count] = Candidate {
                    f0_hz,
                    rate_per_s,
                    salience,
                    periodicity: if f0_hz < SPECTRAL_PERIODICITY_HZ {
                        temporal[correlation::PERIODICITY]
                    } else {
                        spectral[features::PERIODICITY]
                    },
                    features: joined(&own, &average.features(centre_hz)),
                };
                evidence.count += 1;
            }
        };
        let salience_of = |f0_hz| salience.of_pitch(f0_hz, fan.prominence(), fan.bin_hz());
        let resolved = |f0_hz: &f32| f0_hz * seconds(fan.frame().len()) > RESOLVED_PERIODS;

        // The order sets the priority: of two candidates within a semitone, the first is kept.
        for f0_hz in correlator.pitches_hz().filter(|hz| !resolved(hz)) {
            let salience = salience_of(f0_hz);
            let own_rate_per_s = f32::from(salience > SHARES_RATE * best) * rate_per_s;
            offer(f0_hz, own_rate_per_s, &|| (salience, frame.refine(f0_hz).1));
        }
        for (rough_hz, salience) in peaks.into_iter().filter(|peak| peak.0 > 0.0) {
            let (f0_hz, scatter) = frame.refine(rough_hz);
            offer(f0_hz, rate_per_s, &|| (salience, scatter));
        }
        for f0_hz in (correlator.pitches_hz().filter(resolved)).chain(average.pitch_hz()) {
            offer(f0_hz, 0.0, &|| (salience_of(f0_hz), frame.refine(f0_hz).1));
        }
        evidence
    }

    /// Makes this the evidence of the next frame of a sustained note, which `fan` has loaded.
    pub(super) fn carry(&mut self, Glide { ratio, rate_per_s }: Glide, fan: &Fan) {
        for candidate in &mut self.candidates[..self.count] {
            (candidate.f0_hz, candidate.rate_per_s) = (candidate.f0_hz * ratio, rate_per_s);
        }
        self.clear_hz = self.clear_hz.map(|hz| hz * ratio);
        (self.rate_per_s, self.level_db, self.is_carried) = (rate_per_s, fan.level_db(), true);
    }

    pub(crate) fn candidates(&self) -> &[Candidate] {
        &self.candidates[..self.count]
    }
}

/// Concatenates two feature arrays.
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

/// The highest `(hz, salience)` peaks, at least a semitone apart. `peaks` must ascend in pitch.
/// Unused slots are zero.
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
