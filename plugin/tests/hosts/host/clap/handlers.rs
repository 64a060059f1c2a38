//! What a CLAP plugin can ask of the host.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

thread_local! {
    /// In CLAP, "audio thread" is a role that any thread may take for a call.
    pub(super) static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
    static IS_MAIN_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub(super) struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Shared;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Shared) {
        builder
            .register::<HostGui>()
            .register::<HostLatency>()
            .register::<HostParams>()
            .register::<HostState>()
            .register::<HostThreadCheck>();
    }
}

#[derive(Default)]
pub(super) struct Shared {
    pub(super) restart_requests: AtomicUsize,
    pub(super) wants_flush: AtomicBool,
    pub(super) frame_size: Mutex<[u32; 2]>,
}

impl Shared {
    pub(super) fn resize_frame(&self, size: GuiSize) {
        *self.frame_size.lock().unwrap() = [size.width, size.height];
    }
}

impl SharedHandler<'_> for Shared {
    fn request_restart(&self) {
        self.restart_requests.fetch_add(1, SeqCst);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {}
}

impl HostThreadCheckImpl for Shared {
    fn is_main_thread(&self) -> bool {
        IS_MAIN_THREAD.get() && !IS_AUDIO_THREAD.get()
    }

    fn is_audio_thread(&self) -> bool {
        IS_AUDIO_THREAD.get()
    }
}

impl HostParamsImplShared for Shared {
    fn request_flush(&self) {
        self.wants_flush.store(true, SeqCst);
    }
}

impl HostGuiImpl for Shared {
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        self.resize_frame(size);
        Ok(())
    }

    fn resize_hints_changed(&self) {}

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

pub(super) struct MainThread {
    pub(super) has_new_latency: Cell<bool>,
    pub(super) is_dirty: Cell<bool>,
}

impl Default for MainThread {
    /// The thread that makes a plugin is its main thread.
    fn default() -> Self {
        IS_MAIN_THREAD.set(true);
        Self {
            has_new_latency: Cell::new(false),
            is_dirty: Cell::new(false),
        }
    }
}

impl MainThreadHandler<'_> for MainThread {}

impl HostLatencyImpl for MainThread {
    /// A call on another thread is not heard, so the test finds a wrong latency.
    fn changed(&self) {
        (self.has_new_latency).set(IS_MAIN_THREAD.get() && !IS_AUDIO_THREAD.get());
    }
}

impl HostStateImpl for MainThread {
    fn mark_dirty(&self) {
        (self.is_dirty).set(IS_MAIN_THREAD.get() && !IS_AUDIO_THREAD.get());
    }
}

impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, _: ParamRescanFlags) {}

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}
