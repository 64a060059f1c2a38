//! The host's audio thread, in either format.

use std::any::Any;
use std::iter;
use std::ops::Range;

use fanwarp_dsp::{Midi, Setting};

pub(crate) const MAX_BLOCK_SAMPLES: usize = 4096;
const USUAL_BLOCK_SAMPLES: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    /// A jump to this value, from 0 to 1.
    Value(Setting, f64),
    /// A corner of a line. Only VST3 has these.
    Corner(Setting, f64),
    Press(u8),
    Release(u8),
    /// A note-on of velocity 0 in VST3, and "all notes off" in CLAP.
    ReleaseInMidi(u8),
    /// A MIDI controller's number and value.
    Controller(u8, u8),
    /// A transport event that gives this position in samples. Only CLAP has these.
    Locate(i64),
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

/// A message from the plugin, and its sample.
pub(crate) type Sent = (usize, Midi);

/// What the audio thread does with a plugin.
pub(crate) trait Processor: Any + Send {
    /// Replaces `audio` with the plugin's output, and returns its MIDI, of which the host has room
    /// for `room` messages. All times count from the block's start.
    fn process(&mut self, audio: &mut [&mut [f32]], events: &[Event], room: usize) -> Vec<Sent>;
    /// Gives the next block this position in the song, or no transport.
    fn locate(&mut self, position: Option<i64>);
    /// Passes on a value outside a block. Only CLAP has a call for this.
    fn flush(&mut self, _: Setting, _: f64) {}
    fn reset(&mut self);
    fn tail_samples(&mut self) -> usize;
    /// Whether the plugin said after its last block that it rests.
    fn may_sleep(&self) -> bool;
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
    /// The plugin's MIDI, in samples since the stream started.
    pub(crate) sent: Vec<Sent>,
    /// How many messages the host takes in a block.
    pub(crate) room: usize,
    /// The song's position at the next block, or `None` for a host that gives none.
    pub(crate) song_position: Option<i64>,
    position: usize,
}

impl Stream {
    pub(super) fn new(processor: Box<dyn Processor>) -> Self {
        Self {
            processor,
            sent: Vec::new(),
            room: 1024,
            song_position: None,
            position: 0,
        }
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
        self.processor.locate(self.song_position);
        self.song_position = self.song_position.map(|at| at + block.len() as i64);
        let sent = (self.processor).process(&mut channels.collect::<Vec<_>>(), events, self.room);
        assert!(sent.is_sorted_by_key(|&(time, _)| time), "{sent:?}");
        for (time, midi) in sent {
            assert!(time < block.len(), "{midi:?} lies past its block");
            self.sent.push((self.position + time, midi));
        }
        self.position += block.len();
    }
}
