//! FLAC of 32 bits. The difference of two channels then needs 33, which Symphonia's decoder lacks.

use std::io;

use flac_codec::decode::FlacStreamReader;

use super::Decoder;

pub(super) struct WideFlac;

impl Decoder for WideFlac {
    fn decode(&mut self, packet: &mut [u8], _: u64, planes: &mut [Vec<f32>]) -> io::Result<bool> {
        let (mut reader, channels) = (FlacStreamReader::new(&*packet), planes.len());
        let frame = reader.read().ok();
        let Some(frame) = frame.filter(|frame| usize::from(frame.channels) == channels) else {
            return Ok(false);
        };
        for (channel, plane) in planes.iter_mut().enumerate() {
            let samples = frame.samples.iter().skip(channel).step_by(channels);
            plane.clear();
            plane.extend(samples.map(|&sample| sample as f32 / -(i32::MIN as f32)));
        }
        Ok(true)
    }
}
