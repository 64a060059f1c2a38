//! What the audio thread tells the editor, without ever waiting for it.
//!
//! Frames and chunks carry their time on one clock, which counts the audio processed and runs on
//! through resets, changes of rate and a closed editor. Whatever does not fit in a queue is
//! dropped, and shows as a gap on that clock. So does a long silence while no song plays, which
//! lets the editor rest.

mod chunker;
mod handover;
mod tap;
mod transport;

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use atomic_float::AtomicF32;
use crossbeam::queue::ArrayQueue;
use fanwarp_dsp::Frame;
pub use handover::Handover;
pub use tap::Tap;
pub use transport::{Tempo, Transport};

/// The samples in a [`Chunk`]: less than one screen refresh at the usual rates.
pub const CHUNK_SAMPLES: usize = 512;
/// Input no larger than this, -80 dB, is no signal.
const SILENCE: f32 = 1e-4;
/// Rides out a stall of the editor of over two seconds at 48 kHz, for both signals.
const CHUNK_CAPACITY: usize = 512;
/// The same stall, at the shortest hop.
const FRAME_CAPACITY: usize = 768;

/// More than the blocks between two repaints. Only the newest is read.
const TRANSPORT_CAPACITY: usize = 64;

/// Either side of the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Signal {
    /// What came in.
    Input,
    /// What went out.
    Output,
}

impl Signal {
    /// Its pitch in `frame`, or zero without one.
    pub(crate) fn pitch_hz(self, frame: &Frame) -> f32 {
        match self {
            Self::Input => frame.f0_hz,
            Self::Output => frame.output_hz(),
        }
    }
}

/// A run of audio, mixed to one channel and finite.
#[derive(Clone, Debug)]
pub struct Chunk {
    /// Which audio it is.
    pub signal: Signal,
    /// The time of the first sample on the feed's clock, in samples at `sample_rate_hz`. The output
    /// has the time of the input that it was made from.
    pub position: u64,
    /// The rate of `samples`.
    pub sample_rate_hz: u32,
    /// The audio.
    pub samples: [f32; CHUNK_SAMPLES],
}

impl Chunk {
    /// The time of the first sample on the feed's clock.
    pub(crate) fn start_s(&self) -> f64 {
        self.position as f64 / f64::from(self.sample_rate_hz)
    }

    /// The time of the sample after its last.
    pub(crate) fn end_s(&self) -> f64 {
        (self.position + CHUNK_SAMPLES as u64) as f64 / f64::from(self.sample_rate_hz)
    }

    pub(crate) fn is_silent(&self) -> bool {
        self.samples.iter().all(|sample| sample.abs() <= SILENCE)
    }
}

/// The queues and readings between one audio thread and one editor.
pub struct Feed {
    flowing: AtomicBool,
    frames: ArrayQueue<Frame>,
    chunks: ArrayQueue<Chunk>,
    transports: ArrayQueue<Transport>,
    sample_rate_hz: AtomicU32,
    output_peak: AtomicF32,
    load: AtomicF32,
    is_mono: AtomicBool,
    has_news: AtomicBool,
}

impl Default for Feed {
    fn default() -> Self {
        Self {
            flowing: AtomicBool::new(false),
            frames: ArrayQueue::new(FRAME_CAPACITY),
            chunks: ArrayQueue::new(CHUNK_CAPACITY),
            transports: ArrayQueue::new(TRANSPORT_CAPACITY),
            sample_rate_hz: AtomicU32::new(0),
            output_peak: AtomicF32::new(0.0),
            load: AtomicF32::new(0.0),
            is_mono: AtomicBool::new(false),
            has_news: AtomicBool::new(false),
        }
    }
}

impl Feed {
    /// Starts the flow to a new editor, discarding the audio that the last one left unread.
    pub fn open(&self) {
        while self.frames.pop().is_some() {}
        while self.chunks.pop().is_some() {}
        self.take_output_peak();
        self.set_flowing(true);
    }

    /// Stops or resumes the flow. An editor that gets nothing soon stops repainting.
    pub fn set_flowing(&self, flowing: bool) {
        self.flowing.store(flowing, Relaxed);
    }

    pub(crate) fn is_flowing(&self) -> bool {
        self.flowing.load(Relaxed)
    }

    /// Makes a resting editor repaint, as each chunk does.
    pub(crate) fn wake_editor(&self) {
        self.has_news.store(true, Relaxed);
    }

    /// Whether the editor has been woken since the last call.
    pub fn take_wake(&self) -> bool {
        self.has_news.swap(false, Relaxed)
    }

    /// Whether the last block had one output channel.
    pub fn is_mono(&self) -> bool {
        self.is_mono.load(Relaxed)
    }

    /// The oldest unread frame of the pitch track, with `time_s` on the feed's clock.
    pub fn pop_frame(&self) -> Option<Frame> {
        self.frames.pop()
    }

    /// The oldest unread audio.
    pub fn pop_chunk(&self) -> Option<Chunk> {
        self.chunks.pop()
    }

    /// The song's newest position and tempo, if a block has come since the last call.
    pub fn take_transport(&self) -> Option<Transport> {
        std::iter::from_fn(|| self.transports.pop()).last()
    }

    /// The engine's rate; 0 before activation, and at a rate that the engine does not support.
    pub fn sample_rate_hz(&self) -> u32 {
        self.sample_rate_hz.load(Relaxed)
    }

    /// The largest output magnitude since the last call. Above 1, the output clipped.
    pub fn take_output_peak(&self) -> f32 {
        self.output_peak.swap(0.0, Relaxed)
    }

    /// The engine's recent processing time as a fraction of the audio's duration.
    pub fn load(&self) -> f32 {
        self.load.load(Relaxed)
    }
}

/// The frame with its own time and its notes' later by `by_s`.
pub(crate) fn delayed(frame: &Frame, by_s: f64) -> Frame {
    let mut frame = *frame;
    frame.time_s += by_s;
    for note in frame.note.iter_mut().chain(&mut frame.ended_note) {
        (note.start_s, note.end_s) = (note.start_s + by_s, note.end_s + by_s);
    }
    frame
}

/// Pushes `item`, or returns false if the queue is all but full. One slot stays free because a push
/// into the slot that the reader is leaving would spin until the reader is scheduled again.
fn offer<T>(queue: &ArrayQueue<T>, item: T) -> bool {
    queue.len() + 1 < queue.capacity() && queue.push(item).is_ok()
}
