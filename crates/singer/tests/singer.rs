//! What the singer sings.

use fanwarp_dsp::Engine;
use fanwarp_singer::{Singer, sing};

fn opening(sample_rate_hz: u32, seed: u64, len_s: f64) -> Vec<f32> {
    let mut samples = vec![0.0; (len_s * f64::from(sample_rate_hz)) as usize];
    Singer::new(sample_rate_hz, seed).fill(&mut samples);
    samples
}

#[test]
fn every_round_is_the_same_whatever_the_blocks_and_joins_in_silence() {
    let round = sing(8000);
    let (mut singer, mut twice) = (Singer::new(8000, 1), vec![0.0; 2 * round.len()]);
    twice.chunks_mut(37).for_each(|block| singer.fill(block));
    assert!(twice == round.repeat(2));
    assert!(
        twice[round.len() - 400..][..800]
            .iter()
            .all(|&sample| sample == 0.0)
    );
    assert!(round.iter().all(|sample| sample.abs() < 0.5));
    assert!(opening(8000, 2, 0.5) != round[..4000]);
}

#[test]
fn it_is_equally_loud_at_every_sample_rate() {
    let level_db = |rate_hz| {
        let note = opening(rate_hz, 1, 0.6).split_off(rate_hz as usize * 2 / 5);
        10.0 * (note.iter().map(|x| x * x).sum::<f32>() / note.len() as f32).log10()
    };
    let reference_db = level_db(48_000);
    assert!((-30.0..-15.0).contains(&reference_db), "{reference_db}");
    for rate_hz in [8000, 44_100, 384_000] {
        assert!((level_db(rate_hz) - reference_db).abs() < 0.2, "{rate_hz}");
    }
}

#[test]
fn the_engine_hears_the_pitch_that_it_means_to_sing() {
    let (singer, mut errors_cents) = (Singer::new(16_000, 1), Vec::new());
    let mut engine = Engine::new(16_000, 1).unwrap();
    engine.process_observed(&mut [&mut sing(16_000)], |frame| {
        let error = singer
            .pitch_hz(frame.time_s)
            .map(|hz| 1200.0 * (frame.f0_hz / hz).log2());
        errors_cents.extend(error);
    });
    let close = errors_cents
        .iter()
        .filter(|cents| cents.abs() < 10.0)
        .count();
    assert!(
        close > 500 && 100 * close > 95 * errors_cents.len(),
        "{close} of {}",
        errors_cents.len()
    );
}
