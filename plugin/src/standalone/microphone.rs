//! The live input. Outside JACK it is opened here and not by nice-plug's wrapper, which finds a
//! device only by name and needs it to have the output's rate and the layout's channels.

use std::error::Error;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{BufferSize, Device, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};
use fixed_resample::{
    ResampleQuality, ResamplerConfig, ResamplingChannelConfig, ResamplingCons, ResamplingProd,
};

use super::output::nearest_period;

const PERIOD_SAMPLES: u32 = 256;
/// The queue between the input's clock and the output's: a period of each, and as much for jitter.
const LATENCY_S: f64 = 0.03;
/// When the clocks have drifted until the queue is nearly full, it is cut back to the latency.
const CAPACITY_S: f64 = 0.1;

pub(super) enum Microphone {
    /// The input arrives in the wrapper's buffer.
    Host,
    Captured(ResamplingCons<f32>),
}

impl Microphone {
    /// Leaves the input in both channels, so that a voice on either socket is heard in the centre.
    pub(super) fn read(&mut self, left: &mut [f32], right: &mut [f32]) {
        match self {
            Self::Host => left
                .iter_mut()
                .zip(&*right)
                .for_each(|(left, right)| *left = left.midpoint(*right)),
            Self::Captured(queue) => {
                queue.read_interleaved(left, false);
            }
        }
        right.copy_from_slice(left);
    }
}

/// Starts the system's default input, converted to one channel at `sample_rate_hz`.
pub(super) fn open(sample_rate_hz: u32) -> Result<(Microphone, Stream), Box<dyn Error>> {
    let device = cpal::default_host()
        .default_input_device()
        .ok_or("the system has no input")?;
    let supported = device.default_input_config()?;
    let config = StreamConfig {
        buffer_size: nearest_period(&supported, PERIOD_SAMPLES)
            .map_or(BufferSize::Default, BufferSize::Fixed),
        ..supported.config()
    };
    let queue_config = ResamplingChannelConfig {
        latency_seconds: LATENCY_S,
        capacity_seconds: CAPACITY_S,
        resampler_config: ResamplerConfig {
            quality: ResampleQuality::HighWithLowLatency,
            chunk_size: PERIOD_SAMPLES as usize,
        },
        ..Default::default()
    };
    let (producer, consumer) = fixed_resample::resampling_channel(
        1,
        config.sample_rate,
        sample_rate_hz,
        true,
        queue_config,
    );
    let stream = match supported.sample_format() {
        SampleFormat::I16 => capture::<i16>(&device, config, producer),
        SampleFormat::I32 => capture::<i32>(&device, config, producer),
        _ => capture::<f32>(&device, config, producer),
    }?;
    stream.play()?;
    Ok((Microphone::Captured(consumer), stream))
}

fn capture<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    mut queue: ResamplingProd<f32>,
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let channels = usize::from(config.channels);
    let on_input = move |input: &[T], _: &_| {
        let mut mono = [0.0; PERIOD_SAMPLES as usize];
        for block in input.chunks(mono.len() * channels) {
            for (mono, frame) in mono.iter_mut().zip(block.chunks_exact(channels)) {
                let [left, right] =
                    [0, 1 % channels].map(|channel| frame[channel].to_sample::<f32>());
                *mono = left.midpoint(right);
            }
            queue.push_interleaved(&mono[..block.len() / channels]);
        }
    };
    // A microphone that fails later falls silent, and the editor says that there is no signal.
    device.build_input_stream(config, on_input, |_| (), None)
}
