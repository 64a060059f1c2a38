//! What a VST3 plugin can ask of the host.

use std::ffi::c_void;
use std::sync::{Mutex, MutexGuard};
use std::thread::{self, ThreadId};

use fanwarp_dsp::Setting;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use crate::host::Gesture;

pub(super) struct Application {
    name: &'static str,
    ui_thread: ThreadId,
    record: Mutex<Record>,
}

#[derive(Default)]
pub(super) struct Record {
    pub(super) restart_requests: usize,
    pub(super) gestures: Vec<Gesture>,
    pub(super) is_dirty: bool,
    pub(super) frame_size: [u32; 2],
    /// Automation that the controller has yet to be told of.
    pub(super) played: Vec<(Setting, f64)>,
    timers: Vec<ComPtr<ITimerHandler>>,
    calls_off_the_ui_thread: usize,
}

impl Application {
    pub(super) fn new(name: &'static str) -> Self {
        Self {
            name,
            ui_thread: thread::current().id(),
            record: Mutex::default(),
        }
    }

    pub(super) fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap()
    }

    pub(super) fn run_timers(&self) {
        let timers = self.record().timers.clone();
        timers.iter().for_each(|timer| unsafe { timer.onTimer() });
    }

    pub(super) fn resize_frame(&self, size: &ViewRect) {
        let sides = [size.right - size.left, size.bottom - size.top];
        self.answer(|record| record.frame_size = sides.map(|side| side as u32));
    }

    pub(super) fn assert_nothing_is_left(&self) {
        let record = self.record();
        assert_eq!(record.calls_off_the_ui_thread, 0);
        assert_eq!(record.timers.len(), 0, "timers in the run loop");
    }

    fn answer(&self, note: impl FnOnce(&mut Record)) -> tresult {
        let mut record = self.record();
        record.calls_off_the_ui_thread += usize::from(thread::current().id() != self.ui_thread);
        note(&mut record);
        kResultOk
    }
}

impl Class for Application {
    #[cfg(target_os = "linux")]
    type Interfaces = (
        IHostApplication,
        IComponentHandler,
        IComponentHandler2,
        IPlugFrame,
        IRunLoop,
    );
    #[cfg(not(target_os = "linux"))]
    type Interfaces = (
        IHostApplication,
        IComponentHandler,
        IComponentHandler2,
        IPlugFrame,
    );
}

impl IHostApplicationTrait for Application {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        let units = self.name.encode_utf16().chain([0]);
        unsafe { &mut *name }
            .iter_mut()
            .zip(units)
            .for_each(|(slot, unit)| *slot = unit);
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandlerTrait for Application {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.answer(|record| record.gestures.push(Gesture::Begin(id)))
    }

    unsafe fn performEdit(&self, id: ParamID, _: f64) -> tresult {
        self.answer(|record| record.gestures.push(Gesture::Set(id)))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.answer(|record| record.gestures.push(Gesture::End(id)))
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        let is_for_latency = flags & RestartFlags_::kLatencyChanged as i32 != 0;
        self.answer(|record| record.restart_requests += usize::from(is_for_latency))
    }
}

impl IComponentHandler2Trait for Application {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.answer(|record| record.is_dirty = is_dirty != 0)
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IPlugFrameTrait for Application {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        unsafe {
            self.resize_frame(&*size);
            ComRef::from_raw_unchecked(view).onSize(size)
        }
    }
}

impl IRunLoopTrait for Application {
    unsafe fn registerEventHandler(&self, _: *mut IEventHandler, _: FileDescriptor) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kNotImplemented
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: TimerInterval) -> tresult {
        let timer = unsafe { ComRef::from_raw_unchecked(timer) }.to_com_ptr();
        self.answer(|record| record.timers.push(timer))
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        self.answer(|record| record.timers.retain(|kept| kept.as_ptr() != timer))
    }
}
