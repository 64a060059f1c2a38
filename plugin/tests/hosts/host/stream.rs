//! The host's audio thread, in either format.

use std::any::Any;
use std::iter;
use std::ops::Range;

use fanwarp_dsp::Setting;

pub(crate) const MAX_BLOCK_SAMPLES: usize = 4096;
const USUAL_BLOCK_SAMPLES: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    /// A jump to this value, from 0 to 1.
    Value(Setting, f64),
    /// A corner of a line. Only VST3 has these.
    Corner(Setting, f64),
}

impl Input {
    pub(crate) fn at(self, time: usize) -> Event {
        Event { time, input: self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub(crate) time: usize,
    pub(crate) input: Input,
}

/// What the audio thread does with a plugin.
pub(crate) trait Processor: Any + Send {
    /// Replaces `audio` with the plugin's output. The events' times count from its start.
    fn process(&mut self, audio: &mut [&mut [f32]], events: &[Event]);
    fn reset(&mut self);
    fn tail_samples(&mut self) -> usize;
    /// Whether the plugin said after its last block that the host may stop calling it.
    fn may_sleep(&self) -> bool {
        false
    }
}

/// Makes a call that must not touch the heap.
#[track_caller]
pub(super) fn in_real_time(call: impl FnOnce()) {
    cfg_select! {
        all(target_os = "linux", target_env = "gnu") => {
            assert_eq!(crate::allocations::count(call), 0, "heap operations");
        }
        _ => call(),
    }
}

pub(crate) struct Stream {
    pub(crate) processor: Box<dyn Processor>,
}

impl Stream {
    pub(super) fn new(processor: Box<dyn Processor>) -> Self {
        Self { processor }
    }

    pub(crate) fn reset(&mut self) {
        self.processor.reset();
    }

    pub(crate) fn play(&mut self, input: &[Vec<f32>]) -> Vec<Vec<f32>> {
        self.automate(input, &[])
    }

    pub(crate) fn automate(&mut self, input: &[Vec<f32>], events: &[Event]) -> Vec<Vec<f32>> {
        self.play_in_blocks(input, events, iter::repeat(USUAL_BLOCK_SAMPLES))
    }

    /// Plays `input` in blocks of these lengths. The events' times count from its start.
    pub(crate) fn play_in_blocks(
        &mut self,
        input: &[Vec<f32>],
        events: &[Event],
        mut lengths: impl Iterator<Item = usize>,
    ) -> Vec<Vec<f32>> {
        let mut audio = input.to_vec();
        let mut start = 0;
        while start < input[0].len() {
            let block = start..input[0].len().min(start + lengths.next().unwrap());
            let due: Vec<_> = events
                .iter()
                .filter(|event| block.contains(&event.time))
                .map(|event| event.input.at(event.time - start))
                .collect();
            start = block.end;
            self.process(&mut audio, block, &due);
        }
        audio
    }

    /// Replaces one block of `audio` with the plugin's output.
    pub(crate) fn process(
        &mut self,
        audio: &mut [Vec<f32>],
        block: Range<usize>,
        events: &[Event],
    ) {
        let channels = audio.iter_mut().map(|channel| &mut channel[block.clone()]);
        (self.processor).process(&mut channels.collect::<Vec<_>>(), events);
    }
}
