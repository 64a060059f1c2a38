//! Trzos, "Modern methods of time-frequency warping of sound signals".

use std::f64::consts::TAU;

use fanwarp_dsp::papers::{flatness, overlap_add, pitch_tracking_dft};
use fanwarp_dsp::settings::Estimator;
use fanwarp_dsp::transform::{
    Complex32, HarmonicTransform, Interpolator, Oversampling, Warp, direct_forward, hann,
};

use crate::effort::Effort;
use crate::report::{Figure, Table};
use crate::signals::{frame_times_s, harmonic_sum, parts, uniform_rates, windowed};
use crate::speech::{SAMPLE_RATE_HZ, Speech};
use crate::stats::{best, mean_square, power_db, signal_to_error_db, worst};

const FRAME_LEN: usize = 512;
/// The thesis's rate `a` is ours times this.
const FRAME_S: f32 = FRAME_LEN as f32 / SAMPLE_RATE_HZ as f32;
/// The range of `a` that it searches.
const MAX_SLOPE: f32 = 0.3;

/// The thesis's test signal (3.1), windowed: a linear chirp of equal harmonics.
const CHIRP_HZ: f64 = 200.0;
const CHIRP_HARMONICS: usize = 17;
const CHIRP_SLOPE: f32 = 0.2;
const CHIRP_WARP: Warp = Warp::new(CHIRP_SLOPE / FRAME_S, 0.0);

fn chirp() -> Vec<f32> {
    let sample = |t_s| harmonic_sum(CHIRP_HZ * CHIRP_WARP.phi(t_s), [1.0; CHIRP_HARMONICS]);
    let frame: Vec<f32> = frame_times_s(FRAME_LEN, SAMPLE_RATE_HZ)
        .map(sample)
        .collect();
    windowed(&frame, &hann(FRAME_LEN))
}

fn transform(
    interpolator: Interpolator,
    oversampling: Oversampling,
) -> (HarmonicTransform, Vec<Complex32>) {
    let mut transform = HarmonicTransform::new(SAMPLE_RATE_HZ, FRAME_LEN);
    transform.set_quality(interpolator, oversampling);
    let spectrum = vec![Complex32::ZERO; transform.bins()];
    (transform, spectrum)
}

pub(super) fn round_trip(speech: &Speech) -> Table {
    let rates = speech.rates(Estimator::Gathered, MAX_SLOPE / FRAME_S);
    let snr_db = |interpolator, oversampling| {
        let (mut transform, mut spectrum) = transform(interpolator, oversampling);
        let output = overlap_add(
            speech.samples(),
            &hann(FRAME_LEN),
            FRAME_LEN / 2,
            |centre, frame| {
                let warp = Warp::new(rates.at(centre), 0.0);
                transform.forward(frame, warp, &mut spectrum);
                transform.inverse(&spectrum, warp, frame);
            },
        );
        signal_to_error_db(speech.samples(), &output)
    };

    let mut table = Table::new(
        "Trzos, table 3.1: round-trip SNR of speech, dB",
        ["Interpolator", "1x", "2x", "4x"],
    );
    let mut rises = true;
    for (name, interpolator, paper) in [
        ("linear", Interpolator::Linear, [17.9, 28.0, 37.1]),
        ("cubic (`pchip`)", Interpolator::Pchip, [22.0, 37.7, 42.6]),
        ("spline", Interpolator::Spline, [28.0, 42.4, 42.9]),
    ] {
        let ours: [f64; 3] =
            std::array::from_fn(|index| snr_db(interpolator, Oversampling::ALL[index]));
        let cells = [0, 1, 2].map(|column| {
            let cell = format!("{name} at {}x", 1 << column);
            table.beside(&cell, ours[column], Figure::AtLeast(paper[column]))
        });
        table.labelled(name, cells);
        rises &= ours.is_sorted_by(|a, b| a < b);
    }
    let sinc = Oversampling::ALL
        .iter()
        .map(|&factor| format!("{:.1}", snr_db(Interpolator::Sinc, factor)));
    table.labelled("sinc", sinc);
    table.claim(
        "oversampling helps each of the thesis's interpolators",
        rises,
    );
    table.claim_every_cell_but(&[]);
    table
}

pub(super) fn flatness_minima(effort: Effort) -> Table {
    let frame = chirp();
    let slopes = uniform_rates(effort.pick(7, 61), MAX_SLOPE);
    let warp = |slope| Warp::new(slope / FRAME_S, 0.0);
    let direct = |bins: usize| {
        let mut spectrum = vec![Complex32::ZERO; bins];
        Dip::of(&slopes, |slope| {
            let bin_hz = FRAME_S.recip().into();
            direct_forward(&frame, SAMPLE_RATE_HZ, warp(slope), bin_hz, &mut spectrum);
            flatness(spectrum.iter().map(|bin| bin.norm()))
        })
    };
    let fast = |interpolator| {
        let (mut transform, mut spectrum) = transform(interpolator, Oversampling::X1);
        Dip::of(&slopes, |slope| {
            transform.forward(&frame, warp(slope), &mut spectrum);
            flatness(spectrum.iter().map(|bin| bin.norm()))
        })
    };

    let mut table = Table::new(
        &format!("Trzos, section 3.1: where a chirp of slope {CHIRP_SLOPE} is least flat"),
        ["Measure", "Slope found", "Flatness there", "With no warp"],
    );
    let [plain, modified, linear, sinc] = [
        ("flatness (1.51), direct", direct(FRAME_LEN)),
        ("modified (3.2), direct", direct(FRAME_LEN / 2 + 1)),
        ("modified, fast, linear", fast(Interpolator::Linear)),
        ("modified, fast, sinc", fast(Interpolator::Sinc)),
    ]
    .map(|(name, dip)| {
        let figures = [dip.slope, dip.flatness, dip.unwarped];
        table.labelled(name, figures.map(|figure| format!("{figure:.2}")));
        dip
    });
    table.claim(
        "the direct forms and the sinc find the slope",
        [plain, modified, sinc]
            .iter()
            .all(|dip| (dip.slope - CHIRP_SLOPE).abs() < 0.005),
    );
    table.claim(
        "the modified measure dips further below its value with no warp than the plain one",
        modified.depth() > plain.depth(),
    );
    table.claim(
        "linear interpolation makes the dip shallower",
        linear.depth() < modified.depth(),
    );
    table
}

/// The minimum of a measure of flatness over the slopes.
#[derive(Clone, Copy)]
struct Dip {
    slope: f32,
    flatness: f32,
    unwarped: f32,
}

impl Dip {
    fn of(slopes: &[f32], mut flatness_at: impl FnMut(f32) -> f32) -> Self {
        let (slope, score) = best(slopes.iter().copied(), |slope| -flatness_at(slope));
        Self {
            slope,
            flatness: -score,
            unwarped: flatness_at(0.0),
        }
    }

    fn depth(self) -> f32 {
        self.unwarped / self.flatness
    }
}

pub(super) fn aliasing() -> Table {
    const GAPS: [(usize, usize); 3] = [(1, 6), (6, 12), (12, 17)];
    let frame = chirp();
    let (fast, mut direct) = transform(Interpolator::Linear, Oversampling::X1);
    let bin_hz = fast.bin_hz();
    direct_forward(&frame, SAMPLE_RATE_HZ, CHIRP_WARP, bin_hz, &mut direct);
    // The middle third of each gap between harmonics, against a harmonic's height.
    let floors_db = |spectrum: &[Complex32]| {
        GAPS.map(|(first, last)| {
            let bin = |harmonic: f64| (harmonic * CHIRP_HZ / bin_hz).round() as usize;
            let gap = |k: usize| &spectrum[bin(k as f64 + 1.0 / 3.0)..=bin(k as f64 + 2.0 / 3.0)];
            let heights = (first..last)
                .flat_map(gap)
                .map(|bin| 4.0 * f64::from(bin.norm()) / FRAME_LEN as f64);
            power_db(mean_square(heights))
        })
    };
    let [x1, x2, x4] = std::array::from_fn(|index| {
        let (mut transform, mut spectrum) =
            transform(Interpolator::Linear, Oversampling::ALL[index]);
        transform.forward(&frame, CHIRP_WARP, &mut spectrum);
        floors_db(&spectrum)
    });
    let direct = floors_db(&direct);

    let mut table = Table::new(
        "Trzos, section 3.6: the floor between a chirp's harmonics, dB",
        ["Transform", "Harmonics 1 to 6", "6 to 12", "12 to 17"],
    );
    for (name, floors) in [
        ("linear, 1x", x1),
        ("linear, 2x", x2),
        ("linear, 4x", x4),
        ("direct", direct),
    ] {
        table.labelled(name, floors.map(|db| format!("{db:.1}")));
    }
    table.claim(
        "without oversampling the floor rises with frequency",
        x1.is_sorted(),
    );
    // A straight line's error goes with the square of the step: 12 dB.
    table.claim(
        "each doubling lowers it by more than 10 dB at the top",
        worst([x2[2] - x1[2], x4[2] - x2[2]]) < -10.0,
    );
    table.claim(
        "at 4x the low harmonics come within 3 dB of the direct transform",
        x4[0] < direct[0] + 3.0,
    );
    table
}

pub(super) fn pitch_tracking() -> Table {
    let frame = chirp();
    let mut table = Table::new(
        "Trzos, section 3.7: the pitch-tracking DFT against the Harmonic Transform",
        ["Slope", "Agreement, dB (paper)"],
    );
    let agreements = [-0.3, 0.0, CHIRP_SLOPE].map(|slope| {
        let warp = Warp::new(slope / FRAME_S, 0.0);
        // The two share a kernel; only the Harmonic Transform has a weight.
        let unweighting =
            frame_times_s(FRAME_LEN, SAMPLE_RATE_HZ).map(|t_s| warp.slope(t_s).recip() as f32);
        let unweighted = windowed(&frame, &unweighting.collect::<Vec<_>>());
        let mut harmonic = [Complex32::ZERO; CHIRP_HARMONICS + 1];
        direct_forward(&unweighted, SAMPLE_RATE_HZ, warp, CHIRP_HZ, &mut harmonic);

        let half_s = 0.5 * FRAME_LEN as f64 / SAMPLE_RATE_HZ;
        let [start_hz, end_hz] = [-half_s, half_s].map(|t_s| CHIRP_HZ * warp.slope(t_s));
        let tracked: [Complex32; CHIRP_HARMONICS + 1] = std::array::from_fn(|k| {
            let to_centre = -TAU * (k as f64 * CHIRP_HZ * warp.phi(-half_s)).fract();
            pitch_tracking_dft(&frame, SAMPLE_RATE_HZ, start_hz, end_hz - start_hz, k)
                * Complex32::cis(to_centre as f32)
        });
        let agreement_db = signal_to_error_db(&parts(&harmonic), &parts(&tracked));
        table.labelled(slope, [format!("{agreement_db:.0} (identical)")]);
        agreement_db
    });
    table.claim(
        "they agree to the precision of a 32-bit float",
        agreements.iter().all(|&db| db > 110.0),
    );
    table
}
