//! The fast transform against its definition, and against its inverse.

use std::f64::consts::TAU;

use fanwarp_dsp::transform::{
    Complex32, HarmonicTransform, Interpolator, Oversampling, Warp, direct_forward, hann,
};

use crate::rig::process;
use crate::signal::{Melody, match_db, mixed, ratio_db, vibrato};

const RATE_HZ: f64 = 16_000.0;
const LEN: usize = 600;
const WARPS: [Warp; 4] = [
    Warp::NONE,
    Warp::new(4.0, 0.0),
    Warp::new(-9.0, 0.0),
    Warp::new(2.0, -300.0),
];

/// Twenty windowed harmonics of a pitch that follows `warp`. Harmonic `k` has the phase `k`.
fn frame(f0_hz: f64, warp: Warp) -> Vec<f32> {
    let sample = |(n, weight): (usize, f32)| {
        let angle = TAU * f0_hz * warp.phi((n as f64 - (LEN / 2) as f64) / RATE_HZ);
        weight
            * (1..=20)
                .map(f64::from)
                .map(|k| (k * angle + k).cos() / k)
                .sum::<f64>() as f32
    };
    hann(LEN).into_iter().enumerate().map(sample).collect()
}

fn forward(
    frame: &[f32],
    warp: Warp,
    quality: (Interpolator, Oversampling),
) -> (HarmonicTransform, Vec<Complex32>) {
    let mut transform = HarmonicTransform::new(RATE_HZ, LEN);
    transform.set_quality(quality.0, quality.1);
    let mut spectrum = vec![Complex32::ZERO; transform.bins()];
    transform.forward(frame, warp, &mut spectrum);
    (transform, spectrum)
}

const BEST: (Interpolator, Oversampling) = (Interpolator::Sinc, Oversampling::X4);

#[test]
fn the_fast_transform_equals_the_direct_sum_in_magnitude_and_phase() {
    for warp in WARPS {
        // The frame follows another warp, so that every bin has something in it.
        let frame = frame(217.0, Warp::new(1.0, 50.0));
        let (transform, fast) = forward(&frame, warp, BEST);
        let mut direct = vec![Complex32::ZERO; (6000.0 / transform.bin_hz()) as usize];
        direct_forward(&frame, RATE_HZ, warp, transform.bin_hz(), &mut direct);
        let parts = |bins: &[Complex32]| {
            bins.iter()
                .flat_map(|bin| [bin.re, bin.im])
                .collect::<Vec<_>>()
        };
        let (direct, fast) = (parts(&direct), parts(&fast));
        let agreement_db = ratio_db(&direct, &mixed(&direct, &fast, -1.0));
        assert!(agreement_db > 80.0, "{warp:?}: {agreement_db} dB");
    }
}

#[test]
fn each_harmonic_of_a_moving_pitch_shows_its_phase_at_the_centre() {
    let bin_hz = HarmonicTransform::new(RATE_HZ, LEN).bin_hz();
    for warp in WARPS {
        let (_, spectrum) = forward(&frame(12.0 * bin_hz, warp), warp, BEST);
        for k in 1..=20u8 {
            // A Hann window's mean is a half, and so is the positive frequency's share.
            let wanted = Complex32::from_polar(LEN as f32 / 4.0 / f32::from(k), k.into());
            let error = (spectrum[12 * usize::from(k)] / wanted - 1.0).norm();
            assert!(error < 0.015, "{warp:?}, harmonic {k}: {error}");
        }
    }
}

#[test]
fn the_round_trip_improves_with_each_interpolator_and_each_doubling() {
    use Interpolator::{Cubic, Linear, Pchip, Sinc, Spline};
    let warp = WARPS[3];
    let frame = frame(217.0, warp);
    let round_trip_db = |interpolator, oversampling| {
        let (mut transform, spectrum) = forward(&frame, warp, (interpolator, oversampling));
        let mut back = [0.0; LEN];
        transform.inverse(&spectrum, warp, &mut back);
        ratio_db(&frame, &mixed(&frame, &back, -1.0))
    };
    let table = [Linear, Pchip, Cubic, Spline, Sinc].map(|interpolator| {
        [Oversampling::X1, Oversampling::X2, Oversampling::X4]
            .map(|factor| round_trip_db(interpolator, factor))
    });
    for column in 0..3 {
        assert!(table.is_sorted_by_key(|row| row[column]), "{table:?}");
    }
    // An error of the second order falls by 12 dB a doubling, and higher ones by more.
    for row in &table[..4] {
        assert!(
            row[1] - row[0] > 10.0 && row[2] - row[1] > 10.0,
            "{table:?}"
        );
    }
    assert!(table[4][2] > 100.0, "{table:?}");
}

#[test]
fn the_quality_settings_govern_the_sound() {
    let voice = Melody::new(0.7, vibrato(220.0, 6.0, 100.0)).sung(16_000.0, |k| 1.0 / k);
    for listen in ["listen=resynthesis", "listen=harmonics"] {
        let [rough, doubled, default] = [
            "interpolator=linear",
            "interpolator=linear oversampling=4",
            "",
        ]
        .map(|quality| match_db(&voice, &process(&voice, &format!("{listen} {quality}"))));
        assert!(
            rough + 6.0 < doubled && rough + 6.0 < default,
            "{listen}: {rough}, {doubled}, {default}"
        );
    }
    assert!(match_db(&voice, &process(&voice, "listen=resynthesis")) > 80.0);
}
