//! How each voice strays at a `humanize` of 100 %. It is a function of the song's time alone, so
//! every pass strays alike.

use crate::curves::smooth_rise;
use crate::retune::ease::lerp;
use crate::settings::VOICES;
use crate::timing::{MAX_VOICE_DELAY_TICKS, seconds};

/// Each voice's steady detuning, which keeps doubles beating and not combing.
const OFFSETS_CENTS: [f32; VOICES] = [-8.0, 8.0, -4.0, 4.0];
/// On top of that it wanders by up to this, to a new value this often.
const WANDER_CENTS: f32 = 12.0;
const WANDER_S: f64 = 0.3;
/// Each voice's longest delay, as a share of the longest of all.
const DELAY_SHARES: [f32; VOICES] = [0.55, 1.0, 0.8, 0.35];
/// A phrase's delay is between this share of that and all of it. It is drawn anew this often.
const MIN_DELAY_SHARE: f32 = 0.6;
const DELAY_DRAW_S: f64 = 0.5;

pub(super) fn detune_cents(voice: usize, time_s: f64) -> f32 {
    // The voices turn at different times.
    let place = time_s / WANDER_S + voice as f64 / VOICES as f64;
    let [from, to] = [0, 1].map(|step| random(voice, place.floor() as i64 + step));
    let wander = lerp(from, to, smooth_rise((place - place.floor()) as f32));
    OFFSETS_CENTS[voice] + WANDER_CENTS * (2.0 * wander - 1.0)
}

pub(super) fn delay_s(voice: usize, time_s: f64) -> f32 {
    let draw = random(VOICES + voice, (time_s / DELAY_DRAW_S).floor() as i64);
    seconds(MAX_VOICE_DELAY_TICKS) * DELAY_SHARES[voice] * lerp(MIN_DELAY_SHARE, 1.0, draw)
}

/// From 0 to 1, by SplitMix64's mixing function. Projects depend on it, so it never changes.
fn random(stream: usize, index: i64) -> f32 {
    let mut bits = ((index as u64) << 8 | stream as u64)
        .wrapping_add(1)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    (bits >> 40) as f32 / (1 << 24) as f32
}
