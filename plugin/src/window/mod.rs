//! A native window that shows an egui application, alone or embedded in a host.
//!
//! baseview makes the window and egui_glow paints it. The ready-made glue between them will not do
//! in a plugin: it lets a panic into the host's event loop, takes the keyboard at every click, and
//! scales by the system's setting whatever the host says.

mod canvas;
mod input;
mod keyboard;
#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod native;
mod scale;
mod surface;
#[cfg(all(test, target_os = "linux"))]
mod tests;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use baseview::WindowSettings;
use baseview::dpi::{NativeSize, Size};
use baseview::gl::GlConfig;
use egui::{Context, Ui};
use keyboard_types::KeyboardEvent;
use raw_window_handle::HasWindowHandle;

use self::keyboard::{Keyboard, Route};
use self::native::SavedGlContext;
pub(crate) use self::scale::Scale;
use self::surface::{Setup, Surface};
use crate::fault::lock;

/// What a window shows. It runs on the window's thread, which on X11 is not the host's.
pub(crate) trait App: Send {
    /// Called before the first repaint.
    fn start(&mut self, ctx: &Context);

    fn show(&mut self, ui: &mut Ui);

    /// Whether state outside egui has changed and needs a repaint. Polled at every tick.
    fn is_stale(&mut self) -> bool {
        false
    }

    /// Called periodically with whether the window is visible.
    fn set_visible(&mut self, _is_visible: bool) {}

    /// The user has chosen this size, in points.
    fn resize(&mut self, _size: [f32; 2]) {}

    /// What to show once this application has panicked.
    fn fallback(&self) -> Option<Box<dyn App>> {
        None
    }
}

/// Why a request to the window failed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum WindowError {
    #[error(transparent)]
    System(#[from] baseview::Error),
    #[error("the editor met a fault as it opened")]
    Panic,
    #[error("the editor does not use this scale")]
    ScaleIgnored,
    #[cfg(target_os = "macos")]
    #[error("the editor needs macOS 14 or later")]
    OldMacOs,
}

/// Fails on a system where opening a window would crash.
pub(crate) fn check_system() -> Result<(), WindowError> {
    native::check_system()
}

/// A window inside a host's. It closes when dropped.
pub(crate) struct Window {
    window: baseview::Window,
    is_closing: Arc<AtomicBool>,
    keyboard: Arc<Mutex<Keyboard>>,
}

// SAFETY: on Windows and macOS a window must stay on the thread that made it. It is kept in objects
// that other threads reach, but only the calls that VST3 and CLAP confine to the UI thread use it.
#[expect(unsafe_code, reason = "the rule is the host's, which no type can hold")]
unsafe impl Send for Window {}
// SAFETY: as for `Send`.
#[expect(unsafe_code, reason = "the rule is the host's, which no type can hold")]
unsafe impl Sync for Window {}

impl Window {
    /// Opens at `size`, in the host's units. The window's thread calls `tick` between repaints.
    pub(crate) fn embed(
        app: Box<dyn App>,
        scale: Arc<Scale>,
        parent: &impl HasWindowHandle,
        size: [u32; 2],
        tick: Box<dyn FnMut() + Send>,
    ) -> Result<Self, WindowError> {
        // baseview changes the current context as it makes its own.
        let _context = SavedGlContext::save();
        let is_closing = Arc::new(AtomicBool::new(false));
        let keyboard = Arc::<Mutex<Keyboard>>::default();
        let setup = Setup {
            app,
            scale,
            host_tick: Some(tick),
            is_closing: is_closing.clone(),
            keyboard: keyboard.clone(),
        };
        let window = create(setup, settings(native_size(size)).with_parent(parent))?;
        let window = Self {
            window,
            is_closing,
            keyboard,
        };
        window.window.show()?;
        Ok(window)
    }

    /// Takes a key that the host offers, if text is being typed. Returns whether it was taken.
    pub(crate) fn offer_key(&self, key: &KeyboardEvent) -> bool {
        lock(&self.keyboard).offer(key, Route::Host, Instant::now())
    }

    // These fail only once the window has gone, when there is nothing left to do.

    pub(crate) fn resize(&self, size: [u32; 2]) {
        let _ = self.window.resize(native_size(size));
    }

    pub(crate) fn set_shown(&self, is_shown: bool) {
        let _ = if is_shown {
            self.window.show()
        } else {
            self.window.hide()
        };
    }
}

impl Drop for Window {
    /// On X11, baseview waits for the window's thread only if that has already stopped by itself.
    /// Left running, it would use the plugin's and the host's objects after they are gone.
    fn drop(&mut self) {
        self.is_closing.store(true, Relaxed);
        while cfg!(target_os = "linux") && self.window.is_open() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

/// Shows `app` in a window of its own, until the user closes it. `size` is in points, and is
/// reduced to fit the screen.
#[cfg(feature = "standalone")]
pub(crate) fn run_alone(
    app: Box<dyn App>,
    scale: Arc<Scale>,
    size: [f32; 2],
) -> Result<(), WindowError> {
    scale.set_from_system(native::system_scale().unwrap_or(1.0));
    scale.measure_screen();
    let points = |size| {
        Size::from(baseview::dpi::LogicalSize::<f32>::from(
            scale.to_points(size),
        ))
    };
    let settings = settings(points(scale.to_fitted(size)))
        .with_min_size::<Size>(points(scale.min_native_size()));
    let setup = Setup {
        app,
        scale,
        host_tick: None,
        is_closing: Arc::default(),
        keyboard: Arc::default(),
    };
    Ok(create(setup, settings)?.run_until_closed()?)
}

fn native_size([width, height]: [u32; 2]) -> Size {
    NativeSize { width, height }.into()
}

fn settings(size: Size) -> WindowSettings {
    WindowSettings::new()
        .with_title(fanwarp_editor::NAME)
        .with_size(size)
        .with_resizable(true)
        .with_gl_config(GlConfig::default())
}

fn create(setup: Setup, settings: WindowSettings) -> Result<baseview::Window, WindowError> {
    check_system()?;
    Ok(baseview::Window::create(settings, |window| {
        Surface::new(window, setup)
    })?)
}
