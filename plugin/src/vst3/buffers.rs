//! A block's audio buffers, which are read and written only by copying.
//!
//! Hosts process in place, give two channels one buffer, and leave out the buffers of an inactive
//! bus. Slices of such memory would alias, and a copy costs little beside the engine.

use std::marker::PhantomData;
use std::ptr::{self, NonNull};

use vst3::Steinberg::Vst::{AudioBusBuffers, ProcessData};

use crate::core::layout::MAX_CHANNELS;

type Channels = [Option<NonNull<f32>>; MAX_CHANNELS];

pub(super) struct Buffers<'a> {
    /// `None` for a channel that is missing or flagged as silent.
    inputs: Channels,
    outputs: Channels,
    output_bus: Option<NonNull<AudioBusBuffers>>,
    samples: usize,
    block: PhantomData<&'a ProcessData>,
}

impl<'a> Buffers<'a> {
    /// # Safety
    ///
    /// Each pointer in `data` is null or valid for its count, and samples have 32 bits.
    pub(super) unsafe fn of(data: &'a ProcessData) -> Self {
        let mut buffers = Self {
            inputs: [None; MAX_CHANNELS],
            outputs: [None; MAX_CHANNELS],
            output_bus: None,
            samples: data.numSamples.max(0) as usize,
            block: PhantomData,
        };
        // In a flush, with no samples, hosts leave anything in the pointers.
        if buffers.samples == 0 {
            return buffers;
        }
        // SAFETY: the caller's promise. The input's bus is done with before the output's is
        // touched, in case they are one.
        unsafe {
            if data.numInputs > 0
                && let Some(bus) = data.inputs.as_ref()
            {
                buffers.inputs = channels(bus, bus.silenceFlags);
            }
            if data.numOutputs > 0
                && let Some(bus) = data.outputs.as_mut()
            {
                bus.silenceFlags = 0;
                buffers.outputs = channels(bus, 0);
                buffers.output_bus = NonNull::new(data.outputs);
            }
        }
        buffers
    }

    pub(super) fn samples(&self) -> usize {
        self.samples
    }

    /// Fills `part` with a channel's input from sample `start`.
    pub(super) fn read(&self, channel: usize, start: usize, part: &mut [f32]) {
        match self.place(self.inputs[channel], start, part.len()) {
            // SAFETY: `place` keeps within the host's buffer, and `part` is ours.
            Some(from) => unsafe { ptr::copy_nonoverlapping(from, part.as_mut_ptr(), part.len()) },
            None => part.fill(0.0),
        }
    }

    pub(super) fn write(&self, channel: usize, start: usize, part: &[f32]) {
        if let Some(to) = self.place(self.outputs[channel], start, part.len()) {
            // SAFETY: as in `read`.
            unsafe { ptr::copy_nonoverlapping(part.as_ptr(), to, part.len()) };
        }
    }

    pub(super) fn silence(&self) {
        for output in self.outputs.into_iter().flatten() {
            // SAFETY: each buffer holds the block's samples.
            unsafe { output.write_bytes(0, self.samples) };
        }
    }

    /// Flags each output that holds only zeros, so that the plugins after this one can rest.
    pub(super) fn flag_silence(&self) {
        // SAFETY: the bus is valid for the block, and each buffer holds the block's samples.
        unsafe {
            let is_silent =
                |output: NonNull<f32>| (0..self.samples).all(|n| output.add(n).read() == 0.0);
            for (channel, output) in self.outputs.into_iter().enumerate() {
                if let Some(bus) = self.output_bus.filter(|_| output.is_some_and(is_silent)) {
                    (*bus.as_ptr()).silenceFlags |= 1 << channel;
                }
            }
        }
    }

    fn place(&self, buffer: Option<NonNull<f32>>, start: usize, count: usize) -> Option<*mut f32> {
        let buffer = buffer.filter(|_| start + count <= self.samples)?;
        Some(buffer.as_ptr().wrapping_add(start))
    }
}

/// # Safety
///
/// The bus's list of buffers is null, or as long as its count.
unsafe fn channels(bus: &AudioBusBuffers, skipped_bits: u64) -> Channels {
    // SAFETY: both members of the union are pointers.
    let list = unsafe { bus.__field0.channelBuffers32 };
    std::array::from_fn(|channel| {
        let is_there = !list.is_null() && (channel as i32) < bus.numChannels;
        // SAFETY: the caller's promise.
        let read = || NonNull::new(unsafe { *list.add(channel) });
        (is_there && skipped_bits >> channel & 1 == 0).then(read)?
    })
}
