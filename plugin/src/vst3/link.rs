//! What the host must be told, kept until it can be told on its UI thread.
//!
//! No lock is held during a call to the host, which may call back, or even release the plugin.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};

use fanwarp_editor::Gesture;
use vst3::ComPtr;
use vst3::Steinberg::Vst::RestartFlags_::kLatencyChanged;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
};
use vst3::Steinberg::kResultOk;

use super::timer::Tick;
use crate::core::params::{Parameter, Parameters};
use crate::core::processor;
use crate::fault::lock;

/// Stands for the latency until the host first asks, since it has no old figure to be rid of.
const NEVER_ASKED: u32 = u32::MAX;
/// The rate that the latency is given for until the host has set one.
const ASSUMED_RATE_HZ: u32 = 48_000;

pub(super) struct Link {
    params: Arc<Parameters>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    ui_thread: Mutex<Option<ThreadId>>,
    gestures: Mutex<VecDeque<Gesture>>,
    sample_rate_hz: AtomicU32,
    /// What the host last read, or was told to read.
    known_latency_samples: AtomicU32,
    /// Whether the host last read it before it had given a sample rate.
    is_latency_assumed: AtomicBool,
}

impl Link {
    pub(super) fn new(params: Arc<Parameters>) -> Self {
        Self {
            params,
            handler: Mutex::default(),
            ui_thread: Mutex::default(),
            gestures: Mutex::default(),
            sample_rate_hz: AtomicU32::new(0),
            known_latency_samples: AtomicU32::new(NEVER_ASKED),
            is_latency_assumed: AtomicBool::new(false),
        }
    }

    pub(super) fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        let old = std::mem::replace(&mut *lock(&self.handler), handler);
        drop(old);
    }

    /// Notes that the caller's thread is the UI thread.
    pub(super) fn adopt_thread(&self) {
        *lock(&self.ui_thread) = Some(thread::current().id());
    }

    pub(super) fn sample_rate_hz(&self) -> u32 {
        self.sample_rate_hz.load(Relaxed)
    }

    pub(super) fn set_sample_rate_hz(&self, sample_rate_hz: u32) {
        self.sample_rate_hz.store(sample_rate_hz, Relaxed);
    }

    /// The latency, for a host that asks. Safe on the audio thread.
    pub(super) fn report_latency(&self) -> u32 {
        let samples = self.latency_samples();
        self.known_latency_samples.store(samples, Relaxed);
        (self.is_latency_assumed).store(self.sample_rate_hz() == 0, Relaxed);
        samples
    }

    /// Called after the setup. A host that asked before it may not ask again by itself.
    pub(super) fn correct_assumed_latency(&self) {
        if self.is_latency_assumed.swap(false, Relaxed) {
            self.announce_latency();
        }
    }

    /// Tells the host if its latency is out of date. Off the UI thread, that is left for later.
    pub(super) fn announce_latency(&self) {
        let (known, samples) = (&self.known_latency_samples, self.latency_samples());
        if ![samples, NEVER_ASKED].contains(&known.load(Relaxed))
            && let Some(handler) = self.handler()
        {
            known.store(samples, Relaxed);
            // SAFETY: the handler is live, and this is its thread.
            unsafe { handler.restartComponent(kLatencyChanged as i32) };
        }
    }

    /// Takes a gesture from the editor's thread. Its value is shown and saved at once, even if the
    /// host is not processing.
    pub(super) fn edit(&self, gesture: Gesture) {
        if let Gesture::Set(setting, value) = gesture {
            let as_the_host_has_it = setting.denormalize(setting.normalize(value));
            self.params.set(setting, as_the_host_has_it);
        }
        lock(&self.gestures).push_back(gesture);
    }

    fn latency_samples(&self) -> u32 {
        let rate_hz = Some(self.sample_rate_hz()).filter(|&rate_hz| rate_hz != 0);
        processor::latency_samples(&self.params.settings(), rate_hz.unwrap_or(ASSUMED_RATE_HZ))
    }

    /// The handler, if there is one and it may be called from this thread.
    fn handler(&self) -> Option<ComPtr<IComponentHandler>> {
        let is_ui_thread = *lock(&self.ui_thread) == Some(thread::current().id());
        is_ui_thread.then(|| lock(&self.handler).clone())?
    }

    fn next_gesture(&self) -> Option<Gesture> {
        lock(&self.gestures).pop_front()
    }
}

impl Tick for Link {
    fn tick(&self) {
        // A host that runs a timer on this thread has shown which is its UI thread.
        self.adopt_thread();
        while let Some(gesture) = self.next_gesture() {
            if let Some(handler) = self.handler() {
                tell(&handler, gesture);
            }
        }
        self.announce_latency();
    }
}

fn tell(handler: &ComPtr<IComponentHandler>, gesture: Gesture) {
    // SAFETY: the handler is live, and this is its thread.
    unsafe {
        match gesture {
            Gesture::Begin(setting) => handler.beginEdit(setting.host_id()),
            Gesture::Set(setting, value) => {
                handler.performEdit(setting.host_id(), setting.normalize(value))
            }
            Gesture::End(setting) => handler.endEdit(setting.host_id()),
            Gesture::Notes => kResultOk,
        };
        // Ardour ignores a parameter that cannot be automated, and would not offer to save it.
        let is_unseen = matches!(gesture, Gesture::End(setting) if !setting.is_automatable());
        if (is_unseen || gesture == Gesture::Notes)
            && let Some(handler) = handler.cast::<IComponentHandler2>()
        {
            handler.setDirty(1);
        }
    }
}
