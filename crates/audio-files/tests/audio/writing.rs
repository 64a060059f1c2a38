use fanwarp_audio_files::SampleFormat::{F32, F64, S16, S24, S32, U8};
use fanwarp_audio_files::Spec;

use super::{read, write};

#[test]
fn every_format_gives_back_the_samples_that_it_can_hold() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (format, bits) in [
        (U8, 8),
        (S16, 16),
        (S24, 24),
        (S32, 24),
        (F32, 24),
        (F64, 24),
    ] {
        for (channels, len) in [(1, 0), (1, 1), (2, 20_001), (3, 5), (64, 600)] {
            let full_scale = 1 << (bits - 1);
            let mut sample = || rng.i32(-full_scale..full_scale) as f32 / full_scale as f32;
            let planes: Vec<Vec<f32>> = (0..channels)
                .map(|_| (0..len).map(|_| sample()).collect())
                .collect();
            let (bytes, clipped) = write(&Spec::new(44_100, channels, format), &planes);
            let audio = read(&bytes).unwrap();
            assert_eq!(
                (audio.spec.format, audio.spec.sample_rate_hz),
                (format, 44_100)
            );
            assert_eq!((audio.damage, clipped, bytes.len() % 2), (None, 0, 0));
            assert!(audio.planes == planes, "{format:?}, {channels} channels");
        }
    }
}

#[test]
fn integers_are_rounded_to_nearest_and_clipped_samples_counted() {
    let steps = [0.4, 0.6, -0.6, 32_768.0, 40_000.0, -32_768.0, -1e9];
    let planes = [steps.map(|steps| steps / 32_768.0).to_vec()];
    let (bytes, clipped) = write(&Spec::new(8000, 1, S16), &planes);
    let expected = [0, 1, -1, i16::MAX, i16::MAX, i16::MIN, i16::MIN].map(i16::to_le_bytes);
    assert!(bytes.ends_with(expected.as_flattened()));
    assert_eq!(clipped, 2);
}

#[test]
fn floats_are_never_clipped() {
    let (bytes, clipped) = write(&Spec::new(8000, 1, F32), &[vec![7.5]]);
    assert_eq!(
        (read(&bytes).unwrap().planes, clipped),
        (vec![vec![7.5]], 0)
    );
}
