//! Playing through the system's default input and output, whatever their rates and channels.

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig,
    SupportedBufferSize, SupportedStreamConfig,
};
use fixed_resample::{
    ResampleQuality, ResamplerConfig, ResamplingChannelConfig, ResamplingCons, ResamplingProd,
};

use super::chain::Chain;

/// Short enough to sing against, and long enough for a thread without real-time priority.
const PERIOD_SAMPLES: usize = 512;
/// The queue between the input's clock and the output's: a period of each, and some for jitter.
const QUEUE_LATENCY_S: f64 = 0.035;
/// When the clocks have drifted until the queue is nearly full, it is cut back to its latency.
const QUEUE_CAPACITY_S: f64 = 0.12;

/// The input, in one channel at the output's rate. The default one is silent.
#[derive(Default)]
pub(super) struct Microphone(Option<ResamplingCons<f32>>);

impl Microphone {
    pub(super) fn read(&mut self, samples: &mut [f32]) {
        samples.fill(0.0);
        if let Some(queue) = &mut self.0 {
            queue.read_interleaved(samples, true);
        }
    }
}

/// ALSA prints eight lines about each device that is not there. This discards them, on this thread.
pub(super) fn hide_library_messages() {
    #[cfg(target_os = "linux")]
    let _ = alsa::Output::local_error_handler();
}

pub(super) fn has_input() -> bool {
    let device = cpal::default_host().default_input_device();
    device.is_some_and(|device| device.default_input_config().is_ok())
}

pub(super) fn output_rate_hz() -> Option<u32> {
    let device = cpal::default_host().default_output_device()?;
    Some(device.default_output_config().ok()?.sample_rate())
}

/// Records until the stream is dropped.
pub(super) fn start_input(chain: Chain, sample_rate_hz: u32) -> Option<(Stream, Microphone)> {
    let device = cpal::default_host().default_input_device()?;
    let supported = device.default_input_config().ok()?;
    let config = low_latency(&supported);
    let queue_config = ResamplingChannelConfig {
        latency_seconds: QUEUE_LATENCY_S,
        capacity_seconds: QUEUE_CAPACITY_S,
        resampler_config: ResamplerConfig {
            quality: ResampleQuality::HighWithLowLatency,
            chunk_size: PERIOD_SAMPLES / 2,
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
    let build = match supported.sample_format() {
        SampleFormat::I16 => input_stream::<i16>,
        SampleFormat::I32 => input_stream::<i32>,
        _ => input_stream::<f32>,
    };
    Some((
        started(build(&device, config, chain, producer))?,
        Microphone(Some(consumer)),
    ))
}

/// Plays until the stream is dropped.
pub(super) fn start_output(
    chain: Chain,
    microphone: Microphone,
    sample_rate_hz: u32,
) -> Option<Stream> {
    let device = cpal::default_host().default_output_device()?;
    let supported = device.default_output_config().ok()?;
    let config = StreamConfig {
        sample_rate: sample_rate_hz,
        ..low_latency(&supported)
    };
    let build = match supported.sample_format() {
        SampleFormat::I16 => output_stream::<i16>,
        SampleFormat::I32 => output_stream::<i32>,
        _ => output_stream::<f32>,
    };
    started(build(&device, config, chain, microphone))
}

fn low_latency(supported: &SupportedStreamConfig) -> StreamConfig {
    let buffer_size = match *supported.buffer_size() {
        SupportedBufferSize::Range { min, max } => {
            BufferSize::Fixed((PERIOD_SAMPLES as u32).max(min).min(max))
        }
        SupportedBufferSize::Unknown => BufferSize::Default,
    };
    StreamConfig {
        buffer_size,
        ..supported.config()
    }
}

fn started(stream: Result<Stream, cpal::Error>) -> Option<Stream> {
    stream
        .ok()
        .filter(|stream| !stream.play().is_err_and(|error| is_fatal(&error)))
}

fn is_fatal(error: &cpal::Error) -> bool {
    !matches!(
        error.kind(),
        ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied
    )
}

fn on_error(chain: Chain) -> impl FnMut(cpal::Error) + Send + 'static {
    move |error| {
        if is_fatal(&error) {
            chain.report_failure();
        }
    }
}

fn input_stream<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    chain: Chain,
    mut queue: ResamplingProd<f32>,
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let channels = usize::from(config.channels);
    let mut mono = [0.0; PERIOD_SAMPLES];
    let on_input = move |input: &[T], _: &_| {
        for block in input.chunks(PERIOD_SAMPLES * channels) {
            for (mono, frame) in mono.iter_mut().zip(block.chunks_exact(channels)) {
                // Both sockets of an interface, so that a voice on either one arrives.
                let [first, second] =
                    [0, 1 % channels].map(|channel| frame[channel].to_sample::<f32>());
                *mono = first.midpoint(second);
            }
            queue.push_interleaved(&mono[..block.len() / channels]);
        }
    };
    device.build_input_stream(config, on_input, on_error(chain), None)
}

fn output_stream<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    chain: Chain,
    mut microphone: Microphone,
) -> Result<Stream, cpal::Error> {
    let channels = usize::from(config.channels);
    let on_error = on_error(chain.clone());
    let (mut left, mut right) = ([0.0; PERIOD_SAMPLES], [0.0; PERIOD_SAMPLES]);
    let on_output = move |output: &mut [T], _: &_| {
        output.fill(T::EQUILIBRIUM);
        for block in output.chunks_mut(PERIOD_SAMPLES * channels) {
            let length = block.len() / channels;
            microphone.read(&mut left[..length]);
            chain.render(&mut left[..length], &mut right[..length]);
            for (n, frame) in block.chunks_exact_mut(channels).enumerate() {
                for (slot, sample) in frame.iter_mut().zip([left[n], right[n]]) {
                    *slot = T::from_sample(sample.clamp(-1.0, 1.0));
                }
            }
        }
    };
    device.build_output_stream(config, on_output, on_error, None)
}
