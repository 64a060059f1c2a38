//! Stands between the host and nice-plug's wrapper, for what cannot be put right from inside it.
//!
//! The host gets a copy of the wrapper's table of functions, with a few replaced. The wrapper finds
//! itself by `plugin_data` alone, so its own functions work on the copy.
//!
//! Each function trusts the host to pass the plugin that [`create`] gave it, and other pointers that
//! are null or valid. The `SAFETY` comments call this "the host's word".
#![expect(unsafe_code, reason = "CLAP is a C interface")]

use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::params::{
    CLAP_EXT_PARAMS, CLAP_PARAM_IS_ENUM, clap_param_info, clap_plugin_params,
};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use fanwarp_dsp::{Setting, Settings};
use nice_plug::wrapper::clap::Wrapper;

use super::Fanwarp;
use super::order::InOrder;
use super::transport::{Rebased, rebased};
use super::unsaved::Unsaved;
use crate::c_text::is_text;
use crate::core::params::Parameter;
use crate::core::processor;

/// The wrapper knows a tail only after a block, and forgets it when the plugin may sleep.
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

/// Stands for the latency while the plugin is inactive, or has asked for a restart.
const NO_LATENCY: u32 = u32::MAX;

#[repr(C)]
struct Guard {
    /// First, so that the host's pointer to it is one to the whole.
    table: clap_plugin,
    params: clap_plugin_params,
    /// Offered to a host that has no GUI extension of its own, as plugin scanners have not.
    unopenable_gui: clap_plugin_gui,
    inner: clap_plugin,
    inner_params: clap_plugin_params,
    host: *const clap_host,
    unsaved: Arc<Unsaved>,
    sample_rate_hz: AtomicU32,
    /// The latency that plays, or [`NO_LATENCY`].
    latency_samples: AtomicU32,
}

/// # Safety
///
/// `host` is null, or outlives the plugin.
pub(super) unsafe fn create(host: *const clap_host) -> Option<*const clap_plugin> {
    // SAFETY: the caller's promise.
    let (unsaved, wrapper) =
        unsafe { Unsaved::share(host.as_ref()?, || Wrapper::<Fanwarp>::new(host)) };
    let inner = *wrapper.clap_plugin.borrow();
    // SAFETY: the wrapper is live, and gives these types for these ids.
    let (inner_params, inner_gui) = unsafe {
        let extension = inner.get_extension?;
        let params = extension(&inner, CLAP_EXT_PARAMS.as_ptr()).cast::<clap_plugin_params>();
        let gui = extension(&inner, CLAP_EXT_GUI.as_ptr()).cast::<clap_plugin_gui>();
        (*params.as_ref()?, *gui.as_ref()?)
    };
    let guard = Guard {
        table: clap_plugin {
            // The wrapper's `destroy` takes this reference back.
            plugin_data: Arc::into_raw(wrapper).cast_mut().cast(),
            destroy: Some(destroy),
            activate: Some(activate),
            deactivate: Some(deactivate),
            process: Some(process),
            get_extension: Some(get_extension),
            on_main_thread: Some(on_main_thread),
            ..inner
        },
        params: clap_plugin_params {
            get_info: Some(describe_param),
            flush: Some(flush),
            ..inner_params
        },
        unopenable_gui: clap_plugin_gui {
            create: Some(refuse_gui),
            ..inner_gui
        },
        inner,
        inner_params,
        host,
        unsaved,
        sample_rate_hz: AtomicU32::new(0),
        latency_samples: AtomicU32::new(NO_LATENCY),
    };
    Some(Box::into_raw(Box::new(guard)).cast_const().cast())
}

impl Guard {
    /// # Safety
    ///
    /// `plugin` is null, or came from [`create`] and has not been destroyed.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> Option<&'a Self> {
        // SAFETY: the caller's promise.
        unsafe { plugin.cast::<Self>().as_ref() }
    }

    fn wrapper(&self) -> &Wrapper<Fanwarp> {
        // SAFETY: the guard holds a reference to the wrapper until it is itself destroyed.
        unsafe { &*self.table.plugin_data.cast() }
    }

    /// # Safety
    ///
    /// `id` is null or ends with a zero.
    unsafe fn inner_extension(&self, id: *const c_char) -> Option<*const c_void> {
        // SAFETY: the wrapper is live, and the rest is the caller's promise.
        Some(unsafe { self.inner.get_extension?(&self.table, id) })
    }

    /// Without this extension of the host's, the wrapper would panic as it opens the editor.
    fn host_has_gui(&self) -> bool {
        // SAFETY: the host outlives the plugin.
        unsafe {
            let ask = (*self.host).get_extension;
            ask.is_some_and(|ask| !ask(self.host, CLAP_EXT_GUI.as_ptr()).is_null())
        }
    }

    /// An editor that the host has left open has a thread that uses the wrapper, so it goes first.
    fn close_editor(&self) -> Option<()> {
        // SAFETY: the wrapper gives this type for this id, and bears a call with no editor open.
        unsafe {
            let gui = self.inner_extension(CLAP_EXT_GUI.as_ptr())?;
            gui.cast::<clap_plugin_gui>().as_ref()?.destroy?(&self.table);
        }
        Some(())
    }

    /// The latency of the settings, which need not be the one that plays.
    fn wanted_latency_samples(&self) -> u32 {
        let mut settings = Settings::default();
        for setting in Setting::OF_LATENCY {
            let mut index = setting.default_value().into();
            if let Some(get_value) = self.inner_params.get_value {
                // SAFETY: the wrapper is live, and `index` can be written.
                unsafe { get_value(&self.table, setting.host_id(), &mut index) };
            }
            settings.set(setting, index as f32);
        }
        processor::latency_samples(&settings, self.sample_rate_hz.load(Relaxed))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    if plugin.is_null() {
        return;
    }
    // SAFETY: the host's word, and it makes no call after this one.
    unsafe {
        let guard = Box::from_raw(plugin.cast_mut().cast::<Guard>());
        guard.close_editor();
        if let Some(destroy) = guard.inner.destroy {
            destroy(&guard.table);
        }
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    sample_rate_hz: f64,
    min_block_samples: u32,
    max_block_samples: u32,
) -> bool {
    // SAFETY: the host's word.
    let Some(guard) = (unsafe { Guard::of(plugin) }) else {
        return false;
    };
    // As the wrapper passes it on.
    let rounded_hz = (sample_rate_hz as f32).round() as u32;
    guard.sample_rate_hz.store(rounded_hz, Relaxed);
    // Told of a latency only once it is active, the wrapper would ask the host to activate again.
    let latency_samples = guard.wanted_latency_samples();
    guard.wrapper().set_latency_samples(latency_samples);
    guard.latency_samples.store(latency_samples, Relaxed);
    // SAFETY: the host's word.
    guard.inner.activate.is_some_and(|activate| unsafe {
        activate(plugin, sample_rate_hz, min_block_samples, max_block_samples)
    })
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the host's word.
    unsafe {
        if let Some(guard) = Guard::of(plugin) {
            guard.latency_samples.store(NO_LATENCY, Relaxed);
            if let Some(deactivate) = guard.inner.deactivate {
                deactivate(plugin);
            }
        }
    }
}

/// A sleeping plugin gets its new mode here. Left to the next block, the restart would cut into
/// the phrase that wakes it.
unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    events: *const clap_input_events,
    replies: *const clap_output_events,
) {
    // SAFETY: the host's word.
    let Some(guard) = (unsafe { Guard::of(plugin) }) else {
        return;
    };
    if let Some(flush) = guard.inner_params.flush {
        // SAFETY: the host's word.
        unsafe { flush(plugin, events, replies) };
    }
    let playing = guard.latency_samples.load(Relaxed);
    if ![NO_LATENCY, guard.wanted_latency_samples()].contains(&playing) {
        guard.latency_samples.store(NO_LATENCY, Relaxed);
        guard.wrapper().request_restart();
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host's word.
    unsafe {
        if let Some(guard) = Guard::of(plugin) {
            guard.unsaved.report();
            if let Some(on_main_thread) = guard.inner.on_main_thread {
                on_main_thread(plugin);
            }
        }
    }
}

unsafe extern "C" fn refuse_gui(_: *const clap_plugin, _: *const c_char, _: bool) -> bool {
    false
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host's word.
    let (guard, block) = unsafe { (Guard::of(plugin), block.as_ref()) };
    let (Some(process), Some(block)) = (guard.and_then(|guard| guard.inner.process), block) else {
        return CLAP_PROCESS_ERROR;
    };
    let rate_hz = guard.map_or(0, |guard| guard.sample_rate_hz.load(Relaxed));
    // SAFETY: the host's word.
    let (transport, incoming, in_order) = unsafe {
        (
            block.transport.as_ref().map(|&event| rebased(event, 0.0)),
            block
                .in_events
                .as_ref()
                .map(|list| Rebased::new(list, rate_hz)),
            block.out_events.as_ref().map(InOrder::new),
        )
    };
    let block = clap_process {
        transport: transport.as_ref().map_or(ptr::null(), ptr::from_ref),
        in_events: incoming.as_ref().map_or(ptr::null(), Rebased::as_list),
        out_events: in_order.as_ref().map_or(ptr::null(), InOrder::as_list),
        ..*block
    };
    // SAFETY: the host's word, and the three stand-ins outlast the call.
    unsafe { process(plugin, &block) }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host's word.
    unsafe {
        match Guard::of(plugin) {
            Some(guard) if is_text(id, CLAP_EXT_PARAMS) => ptr::from_ref(&guard.params).cast(),
            Some(_) if is_text(id, CLAP_EXT_TAIL) => ptr::from_ref(&TAIL).cast(),
            Some(guard) if is_text(id, CLAP_EXT_GUI) && !guard.host_has_gui() => {
                ptr::from_ref(&guard.unopenable_gui).cast()
            }
            Some(guard) => guard.inner_extension(id).unwrap_or(ptr::null()),
            None => ptr::null(),
        }
    }
}

/// The wrapper does not mark lists, and panics at the index one past the last.
unsafe extern "C" fn describe_param(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: the host's word.
    let describe = unsafe { Guard::of(plugin) }.and_then(|guard| guard.inner_params.get_info);
    let (Some(describe), Some(setting)) = (describe, Setting::ALL.get(index as usize)) else {
        return false;
    };
    // SAFETY: the host's word. The wrapper has filled `info` in if it succeeds.
    unsafe {
        let is_described = describe(plugin, index, info);
        if is_described && setting.is_list() {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        is_described
    }
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's word.
    let guard = unsafe { Guard::of(plugin) };
    processor::tail_samples(guard.map_or(0, |guard| guard.sample_rate_hz.load(Relaxed)))
}
