//! Apolinário and Biscainho, "A study on different strategies for chirp rate sampling in the fan
//! chirp transform".

use std::f64::consts::TAU;

use fanwarp_dsp::papers::RateDensity;
use fanwarp_dsp::transform::{Complex32, HarmonicTransform, Warp, hann};
use fanwarp_singer::vibrato;

use crate::effort::Effort;
use crate::report::Table;
use crate::signals::{frame_times_s, harmonic_sum, uniform_rates, windowed};
use crate::stats::{best, mean};

const SAMPLE_RATE_HZ: f64 = 44_100.0;
const FRAME_LEN: usize = 4096;
const MAX_RATE_PER_S: f32 = 10.0;
const PARTIALS: usize = 20;
const REGIONS: usize = 10;
const LENGTH_S: f64 = 8.0;
/// The paper does not give the vibrato's extent. This is 50 cents.
const VIBRATO_HZ: f64 = 15.0;

/// Signal I: a cubic rise from 50 Hz to 1 kHz in six seconds, with two of vibrato in the middle.
fn signal_one_hz(t_s: f64) -> f64 {
    let from_middle_s = t_s - 0.5 * LENGTH_S;
    if from_middle_s.abs() < 1.0 {
        525.0 + VIBRATO_HZ * (5.0 * TAU * from_middle_s).sin()
    } else {
        525.0 + 475.0 * ((from_middle_s - from_middle_s.signum()) / 3.0).powi(3)
    }
}

/// Windowed samples, and the rate of the line that fits their pitch.
type Frame = (Vec<f32>, f64);

fn frame_at(pitch_hz: &dyn Fn(f64) -> f64, centre_s: f64, window: &[f32]) -> Frame {
    let (mut cycles, mut moment, mut spread) = (0.0, 0.0, 0.0);
    let sample = |(t_s, &weight): (f64, &f32)| {
        let f0_hz = pitch_hz(centre_s + t_s);
        cycles += f0_hz / SAMPLE_RATE_HZ;
        moment += f64::from(weight) * t_s * f0_hz;
        spread += f64::from(weight) * t_s * t_s;
        harmonic_sum(cycles, (1..=PARTIALS).map(|k| 1.0 / (k * k) as f64))
    };
    let samples: Vec<f32> = frame_times_s(FRAME_LEN, SAMPLE_RATE_HZ)
        .zip(window)
        .map(sample)
        .collect();
    (
        windowed(&samples, window),
        moment / spread / pitch_hz(centre_s),
    )
}

/// The highest gathered log-spectrum, Trzos (3.18), over 192 pitches an octave from 48 Hz. Each
/// has that of half its pitch taken off, as in (1.81), or a smeared spectrum would score highest.
fn salience(spectrum: &[Complex32], bin_hz: f32) -> f32 {
    const GAMMA: f32 = 10.0;
    let logs: Vec<f32> = spectrum
        .iter()
        .map(|bin| (GAMMA * bin.norm_sqr().sqrt()).ln_1p())
        .collect();
    let pitches_bins = (0..850u16).map(|step| 48.0 / bin_hz * (f32::from(step) / 192.0).exp2());
    let gather = |f0_bins: f32| {
        let at = |position: f32| {
            let bin = position as usize;
            logs[bin] + (position - bin as f32) * (logs[bin + 1] - logs[bin])
        };
        (1..=PARTIALS)
            .map(|k| at(k as f32 * f0_bins) - at((k as f32 - 0.5) * f0_bins))
            .sum()
    };
    best(pitches_bins, gather).1
}

/// The squared error of the best of `count` candidates in each frame, by a uniform grid and by the
/// density's.
fn squared_errors(frames: &[Frame], count: usize, max_per_s: f32) -> [Vec<f64>; 2] {
    let mut transform = HarmonicTransform::new(SAMPLE_RATE_HZ, FRAME_LEN);
    let mut spectrum = vec![Complex32::ZERO; transform.bins()];
    let mut grids = [(); 2].map(|()| uniform_rates(count, max_per_s));
    RateDensity::FITTED.place(max_per_s, &mut grids[1]);
    grids.map(|rates| {
        let error = |(frame, truth): &Frame| {
            let (found, _) = best(rates.iter().copied(), |rate| {
                transform.forward(frame, Warp::new(rate, 0.0), &mut spectrum);
                salience(&spectrum, transform.bin_hz() as f32)
            });
            (f64::from(found) - truth).powi(2)
        };
        frames.iter().map(error).collect()
    })
}

pub(super) fn error_by_region(effort: Effort) -> Table {
    let (window, per_region) = (hann(FRAME_LEN), effort.pick(2, 31));
    let (first_s, last_s) = (
        0.5 * FRAME_LEN as f64 / SAMPLE_RATE_HZ,
        LENGTH_S - 0.5 * FRAME_LEN as f64 / SAMPLE_RATE_HZ,
    );
    let count = REGIONS * per_region;
    let frames: Vec<_> = (0..count)
        .map(|index| {
            frame_at(
                &signal_one_hz,
                first_s + (last_s - first_s) * index as f64 / (count - 1) as f64,
                &window,
            )
        })
        .collect();

    let regions = (1..=REGIONS).map(|region| region.to_string());
    let mut table = Table::new(
        "Apolinário and Biscainho, figure 3: mean squared error of the rate in each region of signal I",
        std::iter::once("Candidates".to_owned()).chain(regions),
    );
    let (mut better_on_vibrato, mut worse_on_glide, mut vibrato_gaps) = (true, true, Vec::new());
    for &count in effort.pick(&[7, 21][..], &[5, 7, 9, 11, 21, 31, 51]) {
        let [uniform, density] = squared_errors(&frames, count, MAX_RATE_PER_S).map(|errors| {
            let regions = errors.chunks(per_region);
            regions
                .map(|region| mean(region.iter().copied()))
                .collect::<Vec<_>>()
        });
        for (name, errors) in [("uniform", &uniform), ("density", &density)] {
            table.labelled(
                format!("{count}, {name}"),
                errors.iter().map(|error| format!("{error:.3}")),
            );
        }
        let gap = mean([4, 5].map(|region| uniform[region] - density[region]));
        better_on_vibrato &= count > 11 || gap > 0.0;
        worse_on_glide &= density[0] > uniform[0];
        vibrato_gaps.push(gap);
    }
    table.claim(
        "with up to 11 candidates the density grid is better on the vibrato, regions 5 and 6",
        better_on_vibrato,
    );
    table.claim(
        "its lead there shrinks with more",
        vibrato_gaps.last() < vibrato_gaps.first(),
    );
    table.claim(
        "the uniform grid is always better on the steep glide, region 1",
        worse_on_glide,
    );
    table
}

/// Outside its first region, signal I has no rate beyond 1 per second, and its uniform grids of up
/// to 11 candidates have none but 0 within 2. These signals and ranges give that grid its chance.
pub(super) fn error_at_fast_rates(effort: Effort) -> Table {
    const CENTRE_HZ: f64 = 330.0;
    // Speed in Hz, extent in cents, and a range of rates that suits them.
    const SWINGS: [(&str, f64, f64, f32); 3] = [
        ("Vibrato", 5.0, 50.0, 1.0),
        ("Wide vibrato", 5.0, 150.0, 3.0),
        ("Swoops", 1.5, 900.0, 5.0),
    ];
    let (window, frame_count) = (hann(FRAME_LEN), effort.pick(7, 41));
    let signals = SWINGS.map(|(_, speed_hz, extent_cents, max_per_s)| {
        let pitch_hz = vibrato(CENTRE_HZ, speed_hz, extent_cents);
        let frames = (0..frame_count).map(|index| {
            let centre_s = f64::from(index) / f64::from(frame_count) / speed_hz;
            frame_at(&pitch_hz, centre_s, &window)
        });
        (frames.collect::<Vec<_>>(), max_per_s)
    });
    let names = SWINGS.map(|(name, .., max_per_s)| format!("{name}, to {max_per_s} /s"));
    let mut table = Table::new(
        "Apolinário and Biscainho, other signals: mean squared error of the rate, uniform / density",
        std::iter::once("Candidates".to_owned()).chain(names),
    );
    let mut uniform_wins = true;
    for &count in effort.pick(&[7][..], &[5, 7, 11, 21]) {
        let errors = (signals.each_ref())
            .map(|(frames, max_per_s)| squared_errors(frames, count, *max_per_s).map(mean));
        let cells = errors.map(|[uniform, density]| format!("{uniform:.3} / {density:.3}"));
        table.labelled(count, cells);
        uniform_wins &= errors[1..]
            .iter()
            .all(|[uniform, density]| uniform < density);
    }
    table.claim(
        "the uniform grid is better on the wide vibrato and the swoops",
        uniform_wins,
    );
    table
}
