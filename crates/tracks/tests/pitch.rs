//! The pitch track as CSV.

use fanwarp_dsp::Frame;
use fanwarp_tracks::TrackWriter;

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
    let mut track = TrackWriter::new(&mut text).unwrap();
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
