//! Signals whose pitch is known, and measurements of them.

pub(crate) use fanwarp_singer::{Melody, vibrato};
use fastrand::Rng;

pub(crate) const RATE_HZ: u32 = 48_000;

pub(crate) fn samples_in(length_s: f64) -> usize {
    (length_s * f64::from(RATE_HZ)) as usize
}

pub(crate) fn cents(a_hz: f64, b_hz: f64) -> f64 {
    1200.0 * (a_hz / b_hz).log2()
}

/// Notes of equal length, in semitones over `root_hz`, over and over.
pub(crate) fn notes(root_hz: f64, note_s: f64, semitones: &[f64]) -> impl Fn(f64) -> f64 {
    move |t_s| root_hz * (semitones[(t_s / note_s) as usize % semitones.len()] / 12.0).exp2()
}

/// The pitch of a MIDI number.
pub(crate) fn key_hz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// A rest of 0.2 s, then these MIDI numbers for `note_s` each, then a rest.
pub(crate) fn tune(note_s: f64, keys: &[f64]) -> impl Fn(f64) -> f64 {
    move |t_s| match keys.get(((t_s - 0.2) / note_s) as usize) {
        Some(&key) if t_s >= 0.2 => key_hz(key),
        _ => 0.0,
    }
}

/// Like [`tune`], with a glide of `glide_s` at the start of each later note.
pub(crate) fn slurred(note_s: f64, glide_s: f64, keys: &[f64]) -> impl Fn(f64) -> f64 {
    move |t_s| {
        let (to_hz, from_hz) = (tune(note_s, keys)(t_s), tune(note_s, keys)(t_s - note_s));
        let left = (1.0 - (t_s - 0.2) % note_s / glide_s).max(0.0);
        if from_hz * to_hz > 0.0 {
            to_hz * (from_hz / to_hz).powf(left)
        } else {
            to_hz
        }
    }
}

pub(crate) fn white_noise(len: usize, rms: f32) -> Vec<f32> {
    let mut rng = Rng::with_seed(1);
    (0..len)
        .map(|_| (rng.f32() - 0.5) * 12f32.sqrt() * rms)
        .collect()
}

/// Noise that rises steeply to 6 kHz and falls above 12 kHz, as an s does.
pub(crate) fn hiss(length_s: f64, rms: f32) -> Vec<f32> {
    let mut noise = white_noise(samples_in(length_s) + 18, 1.0);
    for _ in 0..6 {
        noise = noise
            .array_windows()
            .map(|[a, b, c, d]| a + b - c - d)
            .collect();
    }
    let power = noise.iter().map(|x| x * x).sum::<f32>() / noise.len() as f32;
    scaled(&noise, rms / power.sqrt())
}

/// With sparse reflections that die by 60 dB in `decay_s`, and together are `wet_db` loud.
pub(crate) fn in_a_room(dry: &[f32], decay_s: f64, wet_db: f32) -> Vec<f32> {
    let (mut rng, mut wet) = (Rng::with_seed(2), vec![0.0; dry.len()]);
    for _ in 0..40 {
        let delay_s = 0.005 + 0.4 * decay_s * rng.f64();
        let gain = ((rng.f64() - 0.5) * 1e-3f64.powf(delay_s / decay_s)) as f32;
        let later = wet[samples_in(delay_s)..].iter_mut();
        later
            .zip(dry)
            .for_each(|(out, sample)| *out += gain * sample);
    }
    mixed(dry, &wet, 10f32.powf((wet_db + ratio_db(dry, &wet)) / 20.0))
}

pub(crate) fn scaled(samples: &[f32], gain: f32) -> Vec<f32> {
    samples.iter().map(|sample| sample * gain).collect()
}

/// `a`, plus `b` at a gain.
pub(crate) fn mixed(a: &[f32], b: &[f32], gain: f32) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + gain * b).collect()
}

const EDGE: usize = RATE_HZ as usize / 5;

/// Without the first and last 0.2 s, where the engine finds and loses a note.
pub(crate) fn middle(samples: &[f32]) -> &[f32] {
    &samples[EDGE..samples.len() - EDGE]
}

pub(crate) fn ratio_db(a: &[f32], b: &[f32]) -> f32 {
    let energy = |samples: &[f32]| samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>();
    (10.0 * (energy(a) / energy(b)).log10()) as f32
}

/// How closely `found` follows `wanted` in their middle.
pub(crate) fn match_db(wanted: &[f32], found: &[f32]) -> f32 {
    ratio_db(middle(wanted), middle(&mixed(wanted, found, -1.0)))
}

/// What lies near the Nyquist frequency, where a signal under 4 kHz has nothing.
pub(crate) fn treble(samples: &[f32]) -> Vec<f32> {
    let mut rest = samples.to_vec();
    for _ in 0..8 {
        rest = rest.array_windows().map(|[a, b]| (b - a) / 2.0).collect();
    }
    rest
}

/// The peak of the [`treble`], where a click has much. A step of size 1 gives -17 dB.
pub(crate) fn click_db(samples: &[f32]) -> f32 {
    20.0 * treble(samples)
        .iter()
        .fold(0.0f32, |peak, sample| peak.max(sample.abs()))
        .log10()
}
