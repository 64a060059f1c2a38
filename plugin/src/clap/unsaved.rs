//! Tells the host that the project needs saving, for which nice-plug has no call.
#![expect(unsafe_code, reason = "CLAP is a C interface")]

use std::cell::RefCell;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};

use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::host::clap_host;

thread_local! {
    /// The wrapper makes the plugin by `Default`, so this is how the guard passes it an argument.
    static FOR_NEW_PLUGIN: RefCell<Option<Arc<Unsaved>>> = const { RefCell::new(None) };
}

/// Shared by the editor, which marks it, and the guard, which reports it on the main thread.
#[derive(Default)]
pub(super) struct Unsaved {
    /// Null if the plugin was made without a guard.
    host: AtomicPtr<clap_host>,
    is_marked: AtomicBool,
}

impl Unsaved {
    /// Shares a new one with the plugin that `create` makes.
    ///
    /// # Safety
    ///
    /// `host` outlives the plugin.
    pub(super) unsafe fn share<T>(host: &clap_host, create: impl FnOnce() -> T) -> (Arc<Self>, T) {
        let unsaved = Arc::new(Self {
            host: ptr::from_ref(host).cast_mut().into(),
            is_marked: false.into(),
        });
        FOR_NEW_PLUGIN.set(Some(unsaved.clone()));
        (unsaved, create())
    }

    pub(super) fn of_new_plugin() -> Arc<Self> {
        FOR_NEW_PLUGIN.take().unwrap_or_default()
    }

    /// Any thread may call this.
    pub(super) fn mark(&self) {
        self.is_marked.store(true, SeqCst);
        if let Some((host, Some(request))) = self.host().map(|host| (host, host.request_callback)) {
            // SAFETY: the host is live, and takes this call on any thread.
            unsafe { request(host) };
        }
    }

    /// For the main thread.
    pub(super) fn report(&self) -> Option<()> {
        let host = self.host().filter(|_| self.is_marked.swap(false, SeqCst))?;
        // SAFETY: the host is live, and gives null or this type for this id.
        unsafe {
            let state = host.get_extension?(host, CLAP_EXT_STATE.as_ptr());
            state.cast::<clap_host_state>().as_ref()?.mark_dirty?(host);
        }
        Some(())
    }

    fn host(&self) -> Option<&clap_host> {
        // SAFETY: the promise of the caller of `share`.
        unsafe { self.host.load(SeqCst).as_ref() }
    }
}
