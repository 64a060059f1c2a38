//! The editor as a VST3 view.

use std::ffi::{CStr, c_void};
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use keyboard_types::KeyState;
use nice_plug::editor::ParentWindowHandle;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

use super::ffi::{keep, outcome, reply};
use super::keystroke::keyboard_event;
use super::link::Link;
use super::timer::{Tick, Timer};
use crate::c_text::is_text;
use crate::editor::{Editor, Embedded};
use crate::fault::{catch_panic, lock};

/// On X11 the window has a thread of its own, so the host is reached through its run loop.
/// Elsewhere the window's thread is the host's, and the window's own timer serves.
const NEEDS_RUN_LOOP: bool = cfg!(target_os = "linux");
/// An edit is heard only once the host has it, so this is about one repaint.
const TICK_MS: u64 = 15;
const PLATFORM: &CStr = cfg_select! {
    target_os = "linux" => c"X11EmbedWindowID",
    target_os = "macos" => c"NSView",
    windows => c"HWND",
};

/// The part of a view that timers and its instance can reach.
pub(super) struct Attachment {
    embedded: Embedded,
    link: Arc<Link>,
    /// For a host whose frame offers none.
    run_loop: Option<ComPtr<IRunLoop>>,
    frame: Mutex<Option<ComPtr<IPlugFrame>>>,
    timer: Mutex<Option<Timer>>,
    /// The view as the host knows it, or null once that is released.
    view: AtomicPtr<IPlugView>,
}

impl Attachment {
    /// A new view, and the part of it that its instance keeps track of.
    pub(super) fn create(
        editor: Editor,
        link: Arc<Link>,
        run_loop: Option<ComPtr<IRunLoop>>,
    ) -> Option<(ComPtr<IPlugView>, Arc<Self>)> {
        Embedded::check_system().ok()?;
        let attachment = Arc::new(Self {
            embedded: Embedded::new(editor),
            link,
            run_loop,
            frame: Mutex::default(),
            timer: Mutex::default(),
            view: AtomicPtr::default(),
        });
        let view = ComWrapper::new(View(attachment.clone())).to_com_ptr::<IPlugView>()?;
        attachment.view.store(view.as_ptr(), Relaxed);
        Some((view, attachment))
    }

    fn open(self: &Arc<Self>, parent: ParentWindowHandle) -> Option<()> {
        self.link.adopt_thread();
        let (link, this) = (self.link.clone(), Arc::downgrade(self));
        let timer = if NEEDS_RUN_LOOP {
            let of_frame = self.frame().and_then(|frame| frame.cast());
            let run_loop = of_frame.or_else(|| self.run_loop.clone())?;
            Some(Timer::start(run_loop, TICK_MS, this.clone())?)
        } else {
            None
        };
        let tick = move || {
            if !NEEDS_RUN_LOOP && let Some(this) = this.upgrade() {
                this.tick();
            }
        };
        let edit = move |gesture| link.edit(gesture);
        self.embedded.open(&parent, edit, tick).ok()?;
        *lock(&self.timer) = timer;
        Some(())
    }

    /// Closes the window if it is open, and leaves nothing in the run loop.
    pub(super) fn close(&self) {
        let timer = lock(&self.timer).take();
        drop(timer);
        if self.embedded.close() {
            // Closing ends any gesture that was under way.
            self.link.tick();
        }
    }

    fn frame(&self) -> Option<ComPtr<IPlugFrame>> {
        lock(&self.frame).clone()
    }

    fn fit(&self) {
        self.embedded.fit(|size| {
            // SAFETY: the view clears the pointer as it is dropped, on this same thread.
            let view = unsafe { keep(self.view.load(Relaxed)) };
            self.frame().zip(view).is_some_and(|(frame, view)| {
                // SAFETY: both objects are live, and the rectangle outlasts the call.
                unsafe { frame.resizeView(view.as_ptr(), &mut rect(0, 0, size)) == kResultOk }
            })
        });
    }
}

impl Tick for Attachment {
    fn tick(&self) {
        self.link.tick();
        self.fit();
    }
}

struct View(Arc<Attachment>);

impl View {
    /// True only for a key that the editor uses, since the host then skips its own key commands.
    fn offer_key(&self, state: KeyState, character: char16, code: i16, modifiers: i16) -> tresult {
        outcome(|| {
            keyboard_event(state, character, code, modifiers)
                .is_some_and(|key| self.0.embedded.offer_key(&key))
        })
    }
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl Drop for View {
    /// Not every host calls `removed` first.
    fn drop(&mut self) {
        self.0.view.store(ptr::null_mut(), Relaxed);
        catch_panic(|| self.0.close());
    }
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        // SAFETY: VST3 requires the host's pointer to be null or valid for the call.
        outcome(|| unsafe { is_text(platform, PLATFORM) })
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        // SAFETY: VST3 requires the host's pointer to be null or valid for the call.
        let is_supported = unsafe { is_text(platform, PLATFORM) };
        let parent = NonNull::new(parent).filter(|_| is_supported);
        let open = |parent| self.0.open(parent_handle(parent));
        outcome(|| parent.and_then(open).is_some())
    }

    unsafe fn removed(&self) -> tresult {
        outcome(|| {
            self.0.close();
            true
        })
    }

    /// The window gets the wheel from the system.
    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    unsafe fn onKeyDown(&self, character: char16, code: i16, modifiers: i16) -> tresult {
        self.offer_key(KeyState::Down, character, code, modifiers)
    }

    unsafe fn onKeyUp(&self, character: char16, code: i16, modifiers: i16) -> tresult {
        self.offer_key(KeyState::Up, character, code, modifiers)
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultOk
    }

    unsafe fn getSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: VST3 requires the host's pointer to be null or valid for the call.
        unsafe { reply(size, || Some(rect(0, 0, self.0.embedded.size()))) }
    }

    unsafe fn onSize(&self, size: *mut ViewRect) -> tresult {
        // SAFETY: VST3 requires the host's pointer to be null or valid for the call.
        let size = unsafe { size.as_ref() }.map(sides);
        outcome(|| size.map(|size| self.0.embedded.resize(size)).is_some())
    }

    unsafe fn canResize(&self) -> tresult {
        kResultTrue
    }

    unsafe fn checkSizeConstraint(&self, size: *mut ViewRect) -> tresult {
        let nearest = |asked: ViewRect| {
            let size = self.0.embedded.constrain(sides(&asked));
            rect(asked.left, asked.top, size)
        };
        // SAFETY: VST3 requires the host's pointer to be null or valid for the call.
        unsafe { reply(size, || size.as_ref().copied().map(nearest)) }
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: VST3 requires the host's pointer to be null or valid for the call.
        let frame = unsafe { keep(frame) };
        let old = std::mem::replace(&mut *lock(&self.0.frame), frame);
        drop(old);
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        outcome(|| {
            let is_taken = self.0.embedded.set_scale(scale.into());
            self.0.fit();
            is_taken
        })
    }
}

fn parent_handle(parent: NonNull<c_void>) -> ParentWindowHandle {
    cfg_select! {
        target_os = "linux" => ParentWindowHandle::XlibWindow(parent.addr().get() as _),
        target_os = "macos" => ParentWindowHandle::AppKitNsView(parent),
        windows => ParentWindowHandle::Win32Hwnd(parent.expose_provenance().cast_signed()),
    }
}

fn rect(left: i32, top: i32, [width, height]: [u32; 2]) -> ViewRect {
    ViewRect {
        left,
        top,
        right: left.saturating_add_unsigned(width),
        bottom: top.saturating_add_unsigned(height),
    }
}

fn sides(rect: &ViewRect) -> [u32; 2] {
    [(rect.left, rect.right), (rect.top, rect.bottom)]
        .map(|(start, end)| end.saturating_sub(start).max(0) as u32)
}
