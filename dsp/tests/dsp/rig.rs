//! Drives the engine as a host does.

use fanwarp_dsp::{Engine, Frame, Settings};

use crate::signal::RATE_HZ;

/// Settings from text such as `h3=-60 mode=live`.
pub(crate) fn settings(text: &str) -> Settings {
    Settings::default()
        .assigned(text.split_whitespace())
        .unwrap()
}

pub(crate) const SOUNDING_MODES: [&str; 3] = ["mode=live", "mode=balanced", "mode=fine"];
pub(crate) const LOW_LATENCY: &str = "mode=live low_latency=on";
pub(crate) const SOUNDING_LATENCIES: [&str; 4] =
    [LOW_LATENCY, "mode=live", "mode=balanced", "mode=fine"];

pub(crate) struct Rig {
    pub(crate) engine: Engine,
    pub(crate) track: Vec<Frame>,
}

impl Rig {
    pub(crate) fn new(sample_rate_hz: u32, channels: usize, settings: &Settings) -> Self {
        let mut rig = Self {
            engine: Engine::new(sample_rate_hz, channels).unwrap(),
            track: Vec::with_capacity(8192),
        };
        rig.real_time(|engine, _| engine.set_settings(settings));
        rig
    }

    pub(crate) fn mono(text: &str) -> Self {
        Self::new(RATE_HZ, 1, &settings(text))
    }

    /// Does what a host does on its audio thread.
    pub(crate) fn real_time(&mut self, work: impl FnOnce(&mut Engine, &mut Vec<Frame>)) {
        let heap = allocation_counter::measure(|| work(&mut self.engine, &mut self.track));
        assert_eq!(heap.count_total, 0, "the engine allocated");
    }

    pub(crate) fn block(&mut self, channels: &mut [&mut [f32]]) {
        self.real_time(|engine, track| {
            engine.process_observed(channels, |frame| track.push(*frame))
        });
    }

    /// The output in time with the input, from blocks whose lengths go round `blocks`.
    pub(crate) fn render(&mut self, inputs: &[&[f32]], blocks: &[usize]) -> Vec<Vec<f32>> {
        let (latency, len) = (self.engine.latency_samples(), inputs[0].len());
        let padded = |input: &&[f32]| [input, &vec![0.0; latency][..]].concat();
        let mut channels: Vec<Vec<f32>> = inputs.iter().map(padded).collect();
        let (mut done, mut blocks) = (0, blocks.iter().cycle());
        while done < len + latency {
            let end = (done + blocks.next().unwrap()).min(len + latency);
            self.block(
                &mut channels
                    .iter_mut()
                    .map(|c| &mut c[done..end])
                    .collect::<Vec<_>>(),
            );
            done = end;
        }
        channels
            .iter_mut()
            .map(|channel| channel.split_off(latency))
            .collect()
    }

    pub(crate) fn render_mono(&mut self, input: &[f32]) -> Vec<f32> {
        self.render(&[input], &[512]).remove(0)
    }
}

pub(crate) fn process(input: &[f32], text: &str) -> Vec<f32> {
    Rig::mono(text).render_mono(input)
}

/// The frames from `from_s` until 0.2 s before the end.
pub(crate) fn track(inputs: &[&[f32]], sample_rate_hz: u32, text: &str, from_s: f64) -> Vec<Frame> {
    let mut rig = Rig::new(sample_rate_hz, inputs.len(), &settings(text));
    rig.render(inputs, &[512]);
    let until_s = inputs[0].len() as f64 / f64::from(sample_rate_hz) - 0.2;
    rig.track
        .retain(|frame| (from_s..until_s).contains(&frame.time_s));
    assert!(rig.track.len() > 10);
    rig.track
}

/// The share of the frames that pass a test.
pub(crate) fn share(frames: &[Frame], test: impl Fn(&Frame) -> bool) -> f64 {
    frames.iter().filter(|frame| test(frame)).count() as f64 / frames.len() as f64
}

/// The root mean square of a value of each frame.
pub(crate) fn rms(frames: &[Frame], value: impl Fn(&Frame) -> f64) -> f64 {
    (frames.iter().map(|frame| value(frame).powi(2)).sum::<f64>() / frames.len() as f64).sqrt()
}
