//! The pitch track as CSV and as a PitchTier.

use fanwarp_dsp::Frame;
use fanwarp_tracks::TrackWriter;
use fanwarp_tracks::praat::PitchTier;

#[test]
fn rows_hold_the_documented_columns_and_zeros_for_what_is_absent() {
    let mut sung = Frame::default();
    (sung.time_s, sung.f0_hz, sung.confidence) = (3600.25, 220.5, 0.75);
    (
        sung.rate_per_s,
        sung.hnr_db,
        sung.vibrato_hz,
        sung.vibrato_cents,
    ) = (-1.0, 20.0, 5.5, 60.0);
    let (mut straight, mut unpitched) = (sung, sung);
    (straight.vibrato_hz, unpitched.f0_hz) = (0.0, 0.0);

    let mut text = Vec::new();
    let mut track = TrackWriter::new(&mut text, 0).unwrap();
    [sung, straight, unpitched]
        .iter()
        .for_each(|frame| track.write(frame).unwrap());
    track.finish().unwrap();
    assert_eq!(
        String::from_utf8(text).unwrap(),
        "time_s,f0_hz,confidence,rate_cents_s,hnr_db,vibrato_hz,vibrato_cents\n\
         3600.250000,220.5000,0.750,-1731.2,20.0,5.500,60.00\n\
         3600.250000,220.5000,0.750,-1731.2,20.0,0,0\n\
         3600.250000,0,0.750,0,0,0,0\n"
    );
}

#[test]
fn levels_are_mean_powers_and_the_whole_includes_upper_harmonics_and_residual() {
    let mut sung = Frame::default();
    (sung.f0_hz, sung.hnr_db) = (200.0, 0.0);
    (sung.harmonic_levels[0], sung.harmonic_levels[16]) = (0.1, 0.1);
    let mut text = Vec::new();
    let mut track = TrackWriter::new(&mut text, 2).unwrap();
    track.write(&sung).unwrap();
    track.write(&Frame::default()).unwrap();
    track.finish().unwrap();
    let text = String::from_utf8(text).unwrap();
    let ends = text.lines().map(|row| row.splitn(8, ',').last().unwrap());
    assert_eq!(
        Vec::from_iter(ends),
        [
            "h1_db,h2_db,level_db",
            "-23.0,-120.0,-17.0",
            "-120.0,-120.0,-120.0"
        ]
    );
}

#[test]
fn a_pitch_tier_has_a_point_for_each_frame_with_a_pitch() {
    let (mut tier, mut text) = (PitchTier::default(), Vec::new());
    tier.add(0.25, 0.0);
    tier.add(0.5, 220.5);
    tier.write(&mut text, 2.0).unwrap();
    assert_eq!(
        String::from_utf8(text).unwrap(),
        "File type = \"ooTextFile\"\nObject class = \"PitchTier\"\n\nxmin = 0\nxmax = 2\n\
         points: size = 1\npoints [1]:\n    number = 0.500000\n    value = 220.5000\n"
    );
}
