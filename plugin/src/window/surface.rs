//! The window's event handler. It runs the application, and keeps panics out of the host.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use baseview::dpi::LogicalSize;
use baseview::{
    Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle, WindowContext,
    WindowHandler, WindowSize,
};
use egui::{
    Context, CursorIcon, FullOutput, OutputCommand, Pos2, RawInput, Rect, Vec2, ViewportCommand,
    ViewportId,
};

use super::canvas::Canvas;
use super::input::Input;
use super::keyboard::{Keyboard, Route};
use super::native::Native;
use super::{App, Scale, WindowError};
use crate::fault::{catch_panic, lock};

/// A little under one refresh of a 60 Hz screen, so that a resting editor wakes without a lag.
const TICK: Duration = Duration::from_millis(15);

/// The parts of a [`Surface`], which are sent to the window's thread.
pub(super) struct Setup {
    pub(super) app: Box<dyn App>,
    pub(super) scale: Arc<Scale>,
    /// Given only in a host.
    pub(super) host_tick: Option<Box<dyn FnMut() + Send>>,
    pub(super) is_closing: Arc<AtomicBool>,
    pub(super) keyboard: Arc<Mutex<Keyboard>>,
}

pub(super) struct Surface {
    /// `None` after a panic with no fallback. The system may call the handler re-entrantly, so this
    /// is only borrowed with `try_borrow_mut`.
    running: RefCell<Option<Running>>,
    host_tick: RefCell<Option<Box<dyn FnMut() + Send>>>,
    is_closing: Arc<AtomicBool>,
    /// On X11 a timer stops when its handle is dropped, contrary to baseview's documentation.
    _timer: TimerHandle,
    window: WindowContext,
}

struct Running {
    app: Box<dyn App>,
    ctx: Context,
    /// When egui next wants a repaint.
    due: Arc<Mutex<Option<Instant>>>,
    started: Instant,
    input: Input,
    cursor: CursorIcon,
    is_in_host: bool,
    keyboard: Arc<Mutex<Keyboard>>,
    scale: Arc<Scale>,
    native: Native,
    canvas: Canvas,
    window: WindowContext,
}

impl Surface {
    pub(super) fn new(window: WindowContext, setup: Setup) -> Result<Self, HandlerError> {
        let timer = window.create_timer(TICK)?;
        let is_in_host = setup.host_tick.is_some();
        let running = catch_panic(|| {
            Running::new(
                window.clone(),
                setup.app,
                setup.scale,
                setup.keyboard,
                is_in_host,
            )
        });
        Ok(Self {
            running: RefCell::new(Some(running.ok_or(WindowError::Panic)??)),
            host_tick: RefCell::new(setup.host_tick),
            is_closing: setup.is_closing,
            _timer: timer,
            window,
        })
    }

    /// Runs `work`. If it panics, the application is replaced by its fallback, or dropped.
    fn guard<T>(&self, work: impl FnOnce(&mut Running) -> T) -> Option<T> {
        let mut slot = self.running.try_borrow_mut().ok()?;
        let running = slot.as_mut()?;
        let result = catch_panic(|| work(running));
        if result.is_none() && catch_panic(|| running.start_fallback()) != Some(true) {
            catch_panic(|| slot.take().map(drop));
        }
        result
    }

    /// Call last, and with `running` not borrowed: the host may respond by resizing or closing.
    fn tick_host(&self) {
        if let Ok(mut tick) = self.host_tick.try_borrow_mut() {
            catch_panic(|| tick.as_mut().map(|tick| tick()));
        }
    }
}

impl WindowHandler for Surface {
    fn draw(&self) -> Result<(), HandlerError> {
        // The host is blocked until the window closes, and on X11 slow repaints can starve the
        // timer that closes it.
        if self.is_closing.load(Relaxed) {
            return Ok(());
        }
        let Some(drawn) = self.guard(Running::draw) else {
            return Ok(());
        };
        // On macOS the timer stops while the host runs a modal loop, but repaints go on.
        self.tick_host();
        drawn
    }

    fn resized(&self, _: WindowSize) -> Result<(), HandlerError> {
        self.window.request_redraw();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        let status = self.guard(|running| running.handle(&event));
        status.unwrap_or(EventStatus::Ignored)
    }

    fn on_timer(&self, _: &TimerHandle) {
        if self.is_closing.load(Relaxed) {
            return self.window.request_close();
        }
        self.guard(Running::tick);
        self.tick_host();
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        catch_panic(|| self.running.get_mut().take().map(drop));
    }
}

impl Running {
    fn new(
        window: WindowContext,
        app: Box<dyn App>,
        scale: Arc<Scale>,
        keyboard: Arc<Mutex<Keyboard>>,
        is_in_host: bool,
    ) -> Result<Self, HandlerError> {
        scale.set_from_system(window.scale_factor());
        let mut running = Self {
            app,
            ctx: Context::default(),
            due: Arc::default(),
            started: Instant::now(),
            input: Input::default(),
            cursor: CursorIcon::Default,
            is_in_host,
            keyboard,
            scale,
            native: Native::new(&window),
            canvas: Canvas::new(&window)?,
            window,
        };
        running.update_focus();
        running.start_app();
        Ok(running)
    }

    fn start_app(&mut self) {
        let due = self.due.clone();
        self.ctx.set_request_repaint_callback(move |request| {
            let mut due = lock(&due);
            let asked = Instant::now().checked_add(request.delay);
            *due = [*due, asked].into_iter().flatten().min();
        });
        self.ctx
            .options_mut(|options| options.zoom_with_keyboard = false);
        self.app.start(&self.ctx);
        self.ctx.request_repaint();
    }

    /// Replaces the application with its fallback, and returns whether it has one. The panic may
    /// have left egui in mid-pass, so the context is replaced too.
    fn start_fallback(&mut self) -> bool {
        lock(&self.keyboard).is_typing = false;
        self.update_focus();
        let Some(app) = self.app.fallback() else {
            return false;
        };
        (self.app, self.ctx) = (app, Context::default());
        self.start_app();
        true
    }

    fn tick(&mut self) {
        if let Some(is_visible) = self.native.poll_visibility() {
            self.app.set_visible(is_visible);
        }
        if self.app.is_stale() || self.is_due() {
            self.window.request_redraw();
        }
    }

    fn is_due(&self) -> bool {
        self.input.has_events()
            || lock(&self.keyboard).has_events()
            || lock(&self.due).is_some_and(|due| due <= Instant::now())
    }

    fn handle(&mut self, event: &Event) -> EventStatus {
        if let Event::Keyboard(key) = event
            && self.is_in_host
        {
            if !lock(&self.keyboard).offer(key, Route::System, Instant::now()) {
                return EventStatus::Ignored;
            }
        } else {
            self.receive_keys();
            let pixels_per_point = self.scale.pixels_per_point(self.size_pixels());
            self.input.push(event, pixels_per_point);
        }
        // The click may have made the host move the focus, to this window or away from it.
        if let Event::Mouse(MouseEvent::ButtonReleased { .. }) = event {
            self.update_focus();
        }
        self.ctx.request_repaint();
        self.window.request_redraw();
        EventStatus::Captured
    }

    fn receive_keys(&mut self) {
        let keys = lock(&self.keyboard).take_events();
        keys.iter().for_each(|key| self.input.push_key(key));
    }

    /// In a host, the keyboard is the host's unless a value is being typed.
    fn update_focus(&mut self) {
        let is_typing = lock(&self.keyboard).is_typing;
        match (self.is_in_host, is_typing) {
            (true, true) => self.native.take_keyboard(),
            (true, false) => self.native.return_keyboard(),
            (false, _) => {}
        }
    }

    fn size_pixels(&self) -> [u32; 2] {
        self.window.size().physical.into()
    }

    fn draw(&mut self) -> Result<(), HandlerError> {
        let size_pixels = self.size_pixels();
        // A minimised window has zero size, which must not replace the stored size.
        if size_pixels.contains(&0) {
            return Ok(());
        }
        self.native.note_repaint();
        self.scale.set_from_system(self.window.scale_factor());
        let pixels_per_point = self.scale.pixels_per_point(size_pixels);
        let size = Vec2::from(size_pixels.map(|side| side as f32)) / pixels_per_point;
        if !self.is_in_host {
            self.app.resize(size.into());
        }
        self.receive_keys();
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)),
            max_texture_side: Some(self.canvas.max_texture_side()),
            time: Some(self.started.elapsed().as_secs_f64()),
            events: self.input.take_events(),
            ..RawInput::default()
        };
        let viewport = input.viewports.entry(ViewportId::ROOT).or_default();
        viewport.native_pixels_per_point = Some(pixels_per_point);

        *lock(&self.due) = None;
        let run = || self.ctx.run_ui(input, |ui| self.app.show(ui));
        let output = self.canvas.paint(&self.ctx, size_pixels, run)?;
        self.apply_output(output);
        if self.is_due() {
            self.window.request_redraw();
        }
        Ok(())
    }

    /// Applies egui's requests for focus, cursor, clipboard and size. Failures are not fatal.
    fn apply_output(&mut self, mut output: FullOutput) {
        let is_typing = self.ctx.text_edit_focused();
        let was_typing = std::mem::replace(&mut lock(&self.keyboard).is_typing, is_typing);
        if was_typing != is_typing {
            self.update_focus();
        }
        let cursor = output.platform_output.cursor_icon;
        if std::mem::replace(&mut self.cursor, cursor) != cursor {
            let _ = self.window.set_mouse_cursor(native_cursor(cursor));
        }
        for command in output.platform_output.commands.drain(..) {
            if let OutputCommand::CopyText(text) = command {
                self.input.copy(text);
            }
        }
        let viewport = output.viewport_output.remove(&ViewportId::ROOT);
        for command in viewport.into_iter().flat_map(|viewport| viewport.commands) {
            match command {
                // In a host, the frame is asked first, and the window follows it.
                ViewportCommand::InnerSize(size) if self.is_in_host => self.app.resize(size.into()),
                ViewportCommand::InnerSize(size) => {
                    let _ = self.window.resize(LogicalSize::new(size.x, size.y));
                }
                ViewportCommand::Close if !self.is_in_host => self.window.request_close(),
                _ => {}
            }
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        lock(&self.keyboard).is_typing = false;
        self.update_focus();
    }
}

fn native_cursor(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::None => MouseCursor::Hidden,
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::PointingHand | CursorIcon::Grab => MouseCursor::Hand,
        CursorIcon::Grabbing => MouseCursor::HandGrabbing,
        CursorIcon::Crosshair => MouseCursor::Crosshair,
        CursorIcon::ResizeHorizontal => MouseCursor::EwResize,
        CursorIcon::ResizeVertical => MouseCursor::NsResize,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        _ => MouseCursor::Default,
    }
}
