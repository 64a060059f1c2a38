//! A timer in the host's run loop: on Linux, the only way onto its UI thread.

use std::sync::Weak;

use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

use crate::fault::catch_panic;

/// Work that waits for the UI thread.
pub(super) trait Tick {
    fn tick(&self);
}

/// Leaves the run loop when dropped.
pub(super) struct Timer {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<ITimerHandler>,
}

impl Timer {
    pub(super) fn start(
        run_loop: ComPtr<IRunLoop>,
        interval_ms: u64,
        target: Weak<dyn Tick>,
    ) -> Option<Self> {
        let handler = ComWrapper::new(Handler(target)).to_com_ptr::<ITimerHandler>()?;
        // SAFETY: the handler is kept until it is unregistered, whether or not the host counts it.
        let result = unsafe { run_loop.registerTimer(handler.as_ptr(), interval_ms) };
        (result == kResultOk).then(|| Self { run_loop, handler })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        // SAFETY: both objects are live, and `start` registered the one with the other.
        unsafe { self.run_loop.unregisterTimer(self.handler.as_ptr()) };
    }
}

/// Its hold is weak, so a tick that the host delivers late does nothing.
struct Handler(Weak<dyn Tick>);

impl Class for Handler {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Handler {
    unsafe fn onTimer(&self) {
        if let Some(target) = self.0.upgrade() {
            catch_panic(move || target.tick());
        }
    }
}
