//! Cuts a signal into chunks, whatever the host's blocks are.

use fanwarp_pictures::Downmix;

use super::{CHUNK_SAMPLES, Chunk, Signal};

pub(super) struct Chunker {
    chunk: Chunk,
    filled_samples: usize,
    downmix: Downmix,
}

impl Chunker {
    pub(super) fn new(signal: Signal) -> Self {
        Self {
            chunk: Chunk {
                signal,
                position: 0,
                sample_rate_hz: 1,
                samples: [0.0; CHUNK_SAMPLES],
            },
            filled_samples: 0,
            downmix: Downmix::default(),
        }
    }

    /// Discards the chunk that was begun.
    pub(super) fn restart(&mut self, sample_rate_hz: u32) {
        (self.chunk.sample_rate_hz, self.filled_samples) = (sample_rate_hz, 0);
    }

    /// Takes in a block that starts at `position`, and calls `send` with each chunk that it fills.
    /// What lies before the clock's zero is left out.
    pub(super) fn cut(
        &mut self,
        position: i64,
        audio: &[&mut [f32]],
        mut send: impl FnMut(&Chunk),
    ) {
        let (Some(left), Some(right)) = (audio.first(), audio.last()) else {
            return;
        };
        let samples = (position..).zip(left.iter().zip(right.iter()));
        for (position, (&left, &right)) in samples.skip_while(|&(position, _)| position < 0) {
            if self.filled_samples == 0 {
                self.chunk.position = position as u64;
            }
            self.chunk.samples[self.filled_samples] = self.downmix.mix([left, right]);
            self.filled_samples += 1;
            if self.filled_samples == CHUNK_SAMPLES {
                self.filled_samples = 0;
                send(&self.chunk);
            }
        }
    }
}
