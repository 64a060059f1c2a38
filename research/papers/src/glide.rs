//! The picture in the method's page: one frame of a glide, before and after the warp, as SVG.

use fanwarp_dsp::transform::{
    Complex32, HarmonicTransform, Interpolator, Oversampling, Warp, hann,
};

use crate::signals::{frame_times_s, harmonic_sum, windowed};

const SAMPLE_RATE_HZ: f64 = 16_000.0;
const FRAME_LEN: usize = 1024;
const PITCH_HZ: f64 = 200.0;
const HARMONICS: usize = 16;
/// A fast scoop, so that the change of period shows to the eye.
const GLIDE: Warp = Warp::new(8.0, 0.0);
const TOP_HZ: f64 = 3500.0;
const FLOOR_DB: f64 = -70.0;

/// In pixels.
const PANEL: (f64, f64) = (380.0, 150.0);
const LEFTS: [f64; 2] = [60.0, 500.0];
const TOPS: [f64; 2] = [40.0, 270.0];

/// The ends of an axis, its marks, and its unit.
struct Axis(f64, f64, &'static [f64], &'static str);

const TIME: Axis = Axis(-36.0, 36.0, &[-30.0, -15.0, 0.0, 15.0, 30.0], "ms");
const AMPLITUDE: Axis = Axis(-1.0, 3.6, &[0.0], "");
const FREQUENCY: Axis = Axis(0.0, TOP_HZ / 1e3, &[0.0, 1.0, 2.0, 3.0], "kHz");
const LEVEL: Axis = Axis(FLOOR_DB, 5.0, &[-60.0, -40.0, -20.0, 0.0], "dB");

impl Axis {
    fn share(&self, value: f64) -> f64 {
        ((value - self.0) / (self.1 - self.0)).clamp(0.0, 1.0)
    }
}

pub(crate) fn draw() -> String {
    let times_s = || frame_times_s(FRAME_LEN, SAMPLE_RATE_HZ);
    let columns = [
        (
            Warp::NONE,
            "In ordinary time the periods shorten",
            "so the FFT smears the harmonics together",
        ),
        (
            GLIDE,
            "In warped time they are all alike",
            "so each harmonic is one thin line",
        ),
    ];
    let mut svg = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 900 455' \
        font-family='sans-serif' font-size='12' fill='#333'>\n\
        <rect width='900' height='455' fill='#fff'/>\n"
        .to_owned();
    for (left, (warp, above, below)) in LEFTS.into_iter().zip(columns) {
        let wave = times_s().map(|t_s| (1e3 * warp.phi(t_s), voice(t_s).into()));
        svg += &panel((left, TOPS[0]), above, [TIME, AMPLITUDE], wave);
        svg += &panel((left, TOPS[1]), below, [FREQUENCY, LEVEL], spectrum(warp));
    }
    svg + "</svg>\n"
}

fn voice(t_s: f64) -> f32 {
    let amplitudes = (1..=HARMONICS).map(|k| 1.0 / k as f64);
    harmonic_sum(PITCH_HZ * GLIDE.phi(t_s), amplitudes)
}

/// Kilohertz and decibels, by the library's own fast transform.
fn spectrum(warp: Warp) -> impl Iterator<Item = (f64, f64)> {
    let frame: Vec<f32> = frame_times_s(FRAME_LEN, SAMPLE_RATE_HZ)
        .map(voice)
        .collect();
    let mut transform = HarmonicTransform::new(SAMPLE_RATE_HZ, FRAME_LEN);
    transform.set_quality(Interpolator::Sinc, Oversampling::X2);
    let mut bins = vec![Complex32::ZERO; transform.bins()];
    transform.forward(&windowed(&frame, &hann(FRAME_LEN)), warp, &mut bins);
    let bin_hz = transform.bin_hz();
    let level_db = |bin: Complex32| 20.0 * (4.0 * f64::from(bin.norm()) / FRAME_LEN as f64).log10();
    (0..)
        .zip(bins)
        .map(move |(index, bin)| (f64::from(index) * bin_hz / 1e3, level_db(bin)))
        .take_while(|&(khz, _)| khz <= TOP_HZ / 1e3)
}

fn panel(
    (left, top): (f64, f64),
    title: &str,
    [across, up]: [Axis; 2],
    points: impl Iterator<Item = (f64, f64)>,
) -> String {
    let (width, height) = PANEL;
    let x = |value| width * across.share(value);
    let y = |value| height * (1.0 - up.share(value));
    let label = |x: f64, y: f64, anchor: &str, value: f64, unit: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{value} {unit}</text>\n")
    };
    let below = (across.2.iter()).map(|&at| label(x(at), height + 18.0, "middle", at, across.3));
    let beside = (up.2.iter()).map(|&at| label(-6.0, y(at) + 4.0, "end", at, up.3));
    let labels: String = below.chain(beside).collect();
    let line: String = points
        .map(|(along, value)| format!("{:.1},{:.1} ", x(along), y(value)))
        .collect();
    format!(
        "<g transform='translate({left} {top})'>\n\
         <text y='-12' font-size='15'>{title}</text>\n\
         <rect width='{width}' height='{height}' fill='none' stroke='#bbb'/>\n{labels}\
         <polyline fill='none' stroke='#0b6e99' stroke-linejoin='round' points='{line}'/>\n</g>\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What the picture's captions say.
    #[test]
    fn only_the_warp_sets_the_tenth_harmonic_apart() {
        let dip_db = |warp| {
            let level_db = |khz| spectrum(warp).find(|point| point.0 >= khz).unwrap().1;
            level_db(2.0) - level_db(2.1)
        };
        assert!(dip_db(GLIDE) > 40.0 && dip_db(Warp::NONE) < 10.0);
    }
}
