//! Dunn, Quatieri and Malyska, "Sinewave parameter estimation using the fast fan-chirp transform".

use std::f64::consts::{PI, TAU};
use std::iter::repeat_n;

use fanwarp_dsp::Settings;
use fanwarp_dsp::papers::{
    FanChirp, Sinewave, WarpedGrid, direct_fan_chirp, find_sinewaves, sum_sinewaves,
};
use fanwarp_dsp::transform::{Complex32, Interpolator, Oversampling, Warp};
use realfft::RealFftPlanner;

use crate::effort::Effort;
use crate::report::{Figure, Table, processor_time_s};
use crate::signals::{frame_times_s, hamming, harmonic_sum, parts, windowed};
use crate::stats::{median, power_db, signal_to_error_db};

const SAMPLE_RATE_HZ: f64 = 16_000.0;
const DFT_LEN: usize = 2048;
const BIN_HZ: f64 = SAMPLE_RATE_HZ / DFT_LEN as f64;
/// Pitch periods in a window. From 80 to 180 Hz that makes it the paper's 20 ms on average.
const PERIODS: f64 = 2.4;
/// As many as keep their whole peak below the Nyquist frequency at 180 Hz.
const HARMONICS: usize = 43;
/// As many as stay below 0.4 of the sample rate, where a short interpolator is meant to work.
const PASSBAND_HARMONICS: usize = 35;

/// A windowed frame of equal harmonics, and the truth about its centre.
struct Case {
    frame: Vec<f32>,
    window_sum: f64,
    f0_hz: f64,
    rate_per_s: f32,
    cycles: f64,
    harmonics: usize,
}

impl Case {
    /// `cycles_at` gives the fundamental's phase at any time.
    fn new(cycles_at: impl Fn(f64) -> f64, centre_s: f64, harmonics: usize) -> Self {
        const STEP_S: f64 = 1e-5;
        let [before, cycles, after] = [-STEP_S, 0.0, STEP_S].map(|step| cycles_at(centre_s + step));
        let f0_hz = (after - before) / (2.0 * STEP_S);
        let window = hamming((PERIODS * SAMPLE_RATE_HZ / f0_hz) as usize | 1);
        let samples: Vec<f32> = frame_times_s(window.len(), SAMPLE_RATE_HZ)
            .map(|t_s| harmonic_sum(cycles_at(centre_s + t_s), repeat_n(1.0, harmonics)))
            .collect();
        Self {
            frame: windowed(&samples, &window),
            window_sum: window.iter().copied().map(f64::from).sum(),
            f0_hz,
            rate_per_s: ((after - 2.0 * cycles + before) / STEP_S.powi(2) / f0_hz) as f32,
            cycles,
            harmonics,
        }
    }

    /// The highest harmonic's errors: dB of amplitude, % of the pitch, and % of pi.
    fn errors(&self, spectrum: &[Complex32]) -> [f64; 3] {
        let true_hz = self.harmonics as f64 * self.f0_hz;
        let distance_hz = |wave: &Sinewave| (wave.frequency_hz - true_hz).abs();
        // A sidelobe may lie nearer than the harmonic itself.
        let waves = find_sinewaves(spectrum, BIN_HZ, self.window_sum);
        let score =
            |wave: &Sinewave| wave.amplitude * (-(distance_hz(wave) / self.f0_hz).powi(2)).exp();
        let Some(wave) = waves.iter().max_by(|a, b| score(a).total_cmp(&score(b))) else {
            return [f64::NAN; 3];
        };
        let turn = wave.phase_rad - TAU * self.harmonics as f64 * self.cycles;
        [
            power_db(wave.amplitude.powi(2)).abs(),
            100.0 * distance_hz(wave) / self.f0_hz,
            100.0 * ((turn + PI).rem_euclid(TAU) - PI).abs() / PI,
        ]
    }
}

type Transform = Box<dyn FnMut(&Case) -> Vec<Complex32>>;

fn fourier() -> Transform {
    let fft = RealFftPlanner::new().plan_fft_forward(DFT_LEN);
    Box::new(move |case| {
        let (mut buffer, mut spectrum) = (fft.make_input_vec(), fft.make_output_vec());
        buffer[..case.frame.len()].copy_from_slice(&case.frame);
        buffer.rotate_left(case.frame.len() / 2);
        fft.process(&mut buffer, &mut spectrum)
            .expect("the buffers were made for this plan");
        spectrum
    })
}

fn direct() -> Transform {
    Box::new(|case| {
        let mut spectrum = vec![Complex32::ZERO; DFT_LEN / 2 + 1];
        direct_fan_chirp(
            &case.frame,
            SAMPLE_RATE_HZ,
            Warp::new(case.rate_per_s, 0.0),
            BIN_HZ,
            &mut spectrum,
        );
        spectrum
    })
}

fn fast(mut transform: FanChirp, grid: WarpedGrid) -> Transform {
    Box::new(move |case| {
        transform
            .forward(&case.frame, case.rate_per_s, grid)
            .to_vec()
    })
}

fn ideal(grid: WarpedGrid) -> Transform {
    fast(FanChirp::ideal(SAMPLE_RATE_HZ, DFT_LEN), grid)
}

fn interpolated(interpolator: Interpolator, oversampling: Oversampling) -> Transform {
    fast(
        FanChirp::new(SAMPLE_RATE_HZ, DFT_LEN, interpolator, oversampling),
        WarpedGrid::DelayFree,
    )
}

/// A method's median errors, and its processor time.
fn measure(mut transform: Transform, harmonics: usize, effort: Effort) -> ([f64; 3], f64) {
    // One cycle of a pitch that swings from 80 to 180 Hz five times a second.
    let cycles_at = |t_s: f64| 130.0 * t_s - 10.0 / TAU * (5.0 * TAU * t_s).cos();
    let count = effort.pick(15, 199);
    let case = |index| {
        Case::new(
            cycles_at,
            0.2 * f64::from(index) / f64::from(count),
            harmonics,
        )
    };
    let cases: Vec<Case> = (0..count).map(case).collect();
    let mut spectra = Vec::new();
    let time_s = processor_time_s(effort.pick(1, 5), || {
        spectra.clear();
        spectra.extend(cases.iter().map(&mut transform));
    });
    let errors: Vec<_> = cases
        .iter()
        .zip(&spectra)
        .map(|(case, spectrum)| case.errors(spectrum))
        .collect();
    (
        [0, 1, 2].map(|kind| median(errors.iter().map(|errors| errors[kind]))),
        time_s,
    )
}

pub(super) fn parameter_errors(effort: Effort) -> Table {
    let plain = |interpolator| interpolated(interpolator, Oversampling::X1);
    let default = || {
        interpolated(
            Settings::default().interpolator(),
            Settings::default().oversampling(),
        )
    };
    let results = [
        ("FFT", fourier(), HARMONICS, &[1119.0, 0.6, 67.7, 16.1][..]),
        ("direct", direct(), HARMONICS, &[1.0, 0.2, 7.6, 0.4]),
        (
            "ideal sinc",
            ideal(WarpedGrid::DelayFree),
            HARMONICS,
            &[5.1, 0.2, 7.6, 0.4],
        ),
        (
            "`spline`",
            plain(Interpolator::Spline),
            HARMONICS,
            &[63.0, 1.1, 8.7, 0.4],
        ),
        (
            "convolutional, `cubic`",
            plain(Interpolator::Cubic),
            HARMONICS,
            &[78.0, 1.8, 8.4, 0.7],
        ),
        (
            "shape preserving, `pchip`",
            plain(Interpolator::Pchip),
            HARMONICS,
            &[111.0, 5.8, 43.5, 50.0],
        ),
        ("Fanwarp's default", default(), HARMONICS, &[]),
        (
            "`sinc` at 2x",
            interpolated(Interpolator::Sinc, Oversampling::X2),
            HARMONICS,
            &[],
        ),
        ("direct, up to 6.3 kHz", direct(), PASSBAND_HARMONICS, &[]),
        (
            "Fanwarp's default, up to 6.3 kHz",
            default(),
            PASSBAND_HARMONICS,
            &[],
        ),
    ]
    .map(|(name, transform, harmonics, paper)| {
        (name, measure(transform, harmonics, effort), paper)
    });

    let mut table = Table::new(
        "Dunn et al., table 1: speed, and median errors of the highest harmonic",
        [
            "Method",
            "Speed",
            "Amplitude, dB",
            "Frequency, % of f0",
            "Phase, % of pi",
        ],
    );
    let (_, (_, direct_s), _) = results[1];
    for (name, (errors, time_s), paper) in results {
        let speed = direct_s / time_s;
        let mut cells = vec![format!("{speed:.*}", usize::from(speed < 10.0))];
        if let Some(paper) = paper.first() {
            cells[0] += &format!(" ({paper})");
        }
        for (column, kind) in ["amplitude", "frequency", "phase"].into_iter().enumerate() {
            let (cell, ours) = (format!("the {kind} of {name}"), errors[column]);
            cells.push(match paper.get(1 + column) {
                Some(&paper) => table.beside(&cell, ours, Figure::AtMost(paper)),
                None => format!("{ours:.2}"),
            });
        }
        table.labelled(name, cells);
    }
    table.claim_every_cell_but(&[
        ("the amplitude of FFT", 2.0),
        ("the amplitude of `spline`", 0.2),
        ("the amplitude of convolutional, `cubic`", 0.4),
    ]);
    let [
        fft,
        direct,
        ideal,
        spline,
        cubic,
        pchip,
        default,
        sinc_2x,
        passband_direct,
        passband_default,
    ] = results.map(|(_, (errors, _), _)| errors);
    let is_near = |ours: [f64; 3], bar: [f64; 3]| (0..3).all(|kind| ours[kind] < bar[kind] + 0.1);
    table.claim(
        "our `sinc` at 2x has the errors of the paper's direct form, to within 0.1",
        is_near(sinc_2x, [0.2, 7.6, 0.4]),
    );
    table.claim(
        "the FFT's errors of frequency and phase are over three times the direct form's",
        fft[1] > 3.0 * direct[1] && fft[2] > 3.0 * direct[2],
    );
    table.claim(
        "amplitude suffers in the paper's order, and less with the default than with any cubic",
        [ideal, default, spline, cubic, pchip].is_sorted_by_key(|errors| errors[0]),
    );
    table.claim(
        "up to 6.3 kHz the default has the direct form's errors, to within 0.1",
        is_near(passband_default, passband_direct),
    );
    table
}

pub(super) fn impulse_train(effort: Effort) -> Table {
    const HOP: usize = 80;
    // The pitch falls from 170 Hz by 400 Hz a second.
    let cycles_at = |t_s: f64| 170.0 * t_s - 200.0 * t_s * t_s;
    let hops = effort.pick(6, 40);
    let seconds = |sample: usize| sample as f64 / SAMPLE_RATE_HZ;
    let cases: Vec<Case> = (0..=hops)
        .map(|hop| Case::new(cycles_at, seconds(hop * HOP), HARMONICS))
        .collect();
    let input: Vec<f32> = (0..hops * HOP)
        .map(|n| harmonic_sum(cycles_at(seconds(n)), [1.0; HARMONICS]))
        .collect();
    let spectra = |mut transform: Transform| cases.iter().map(&mut transform).collect::<Vec<_>>();
    let references = spectra(direct());

    let mut table = Table::new(
        "Dunn et al., figure 1: sinewave analysis and synthesis of a falling impulse train",
        [
            "Grid",
            "Spectrum against the direct form, dB",
            "Output against the input, dB",
        ],
    );
    let grids = [
        ("(8), uncorrected", WarpedGrid::Delayed),
        ("(8), corrected by (13)", WarpedGrid::Corrected),
        ("delay-free (14)", WarpedGrid::DelayFree),
    ];
    let [delayed, corrected, free] = grids.map(|(name, grid)| {
        let spectra = spectra(ideal(grid));
        let output = synthesize(&cases, &spectra, HOP);
        let spectrum = parts(&spectra.concat());
        let figures = [
            signal_to_error_db(&parts(&references.concat()), &spectrum),
            signal_to_error_db(&input, &output),
        ];
        table.labelled(name, figures.map(|figure| format!("{figure:.1}")));
        (spectrum, figures[0], figures[1])
    });
    let agreement_db = signal_to_error_db(&free.0, &corrected.0);
    table.claim(format!("the two fast forms agree with each other ({agreement_db:.0} dB) and the direct one to 40 dB"), agreement_db.min(corrected.1).min(free.1) > 40.0);
    table.claim(
        "with true phases the waveform returns to 20 dB",
        corrected.2.min(free.2) > 20.0,
    );
    table.claim("without them it is lost", delayed.2 < 3.0);
    table
}

/// Fades from each frame's sinewaves to the next one's.
fn synthesize(cases: &[Case], spectra: &[Vec<Complex32>], hop: usize) -> Vec<f32> {
    let frames: Vec<_> = (cases.iter().zip(spectra))
        .map(|(case, spectrum)| {
            (
                find_sinewaves(spectrum, BIN_HZ, case.window_sum),
                Warp::new(case.rate_per_s, 0.0),
            )
        })
        .collect();
    let sample = |n: usize| {
        let share = |(waves, warp): &(Vec<Sinewave>, Warp), offset: f64| {
            (1.0 - offset.abs() / hop as f64) * sum_sinewaves(waves, *warp, offset / SAMPLE_RATE_HZ)
        };
        let offset = (n % hop) as f64;
        (share(&frames[n / hop], offset) + share(&frames[n / hop + 1], offset - hop as f64)) as f32
    };
    (0..(frames.len() - 1) * hop).map(sample).collect()
}
