//! The editor's window: where it meets the host and the feed.

use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::{iter, mem};

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{self, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp,
    create_egui_editor,
};

use super::model::Gesture;
use super::screen::Folders;
use super::state::{MAX_SIZE, MIN_SIZE};
#[cfg(target_os = "linux")]
use super::x11::Watcher;
use super::{Edits, Screen, Status, theme};
use crate::controls::Controls;
use crate::feed::Feed;
use crate::params::Parameters;

/// What lasts while no window is open.
struct Shared {
    params: Arc<Parameters>,
    feed: Arc<Feed>,
    controls: Option<Arc<Controls>>,
    /// Undo and the A/B comparison, which a window borrows for as long as it is open.
    edits: Mutex<Edits>,
    scale_factor: AtomicF64,
}

impl Shared {
    fn swap_edits(&self, edits: Edits) -> Edits {
        mem::replace(
            &mut self.edits.lock().unwrap_or_else(PoisonError::into_inner),
            edits,
        )
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        self.params.editor_state().size.into()
    }
}

/// Makes a new egui editor for each window. nice-plug-egui's own can neither take a restored size
/// nor tell when its window closes.
pub(crate) struct Editor(Arc<Shared>);

impl Editor {
    pub(crate) fn new(
        params: Arc<Parameters>,
        feed: Arc<Feed>,
        controls: Option<Arc<Controls>>,
    ) -> Self {
        Self(Arc::new(Shared {
            params,
            feed,
            controls,
            edits: Mutex::default(),
            scale_factor: AtomicF64::new(1.0),
        }))
    }
}

impl editor::Editor for Editor {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        host_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let shared = &self.0;
        let window = Window {
            screen: Screen::new(Folders::of_user(), shared.controls.clone()),
            edits: shared.swap_edits(Edits::default()),
            shared: shared.clone(),
            host: host_context.clone(),
            #[cfg(target_os = "linux")]
            watcher: None,
        };
        let settings = EguiNiceSettings {
            title: "Fanwarp".to_owned(),
            resize_hint: self.resize_hint(),
            ..EguiNiceSettings::default()
        };
        let state = EguiEditorState::from_size(shared.logical_size(), 1.0);
        create_egui_editor(state, shared.feed.repaint_notifier(), settings, window)
            .ok_or("the editor could not be made")?
            .spawn(
                parent,
                wait_for_parent,
                fallback_scale_factor,
                host_context,
                host,
            )
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(
            self.0.logical_size().into(),
            self.0.scale_factor.load(Relaxed),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::RESIZABLE
            .with_min_max_logical_size(Some(MIN_SIZE.into()), Some(MAX_SIZE.into()))
    }

    #[expect(unsafe_code, reason = "the trait's method is unsafe")]
    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller makes the promise that baseview asks for.
        unsafe { nice_plug_egui::baseview::assume_standalone_in_process() }
    }
}

/// Dropped when its window closes, and the history with it.
struct Window {
    shared: Arc<Shared>,
    host: GuiContext,
    screen: Screen,
    edits: Edits,
    #[cfg(target_os = "linux")]
    watcher: Option<Watcher>,
}

impl Window {
    /// Tells whether there was anything to tell.
    fn tell_host(&mut self) -> bool {
        let (params, setter) = (&self.shared.params, self.host.param_setter());
        let gestures = self.edits.take_gestures();
        for &gesture in &gestures {
            match gesture {
                Gesture::Begin(setting) => params.begin(&setter, setting),
                Gesture::Set(setting, value) => params.set(&setter, setting, value),
                Gesture::End(setting) => params.end(&setter, setting),
            }
        }
        !gestures.is_empty()
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        ctx: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        theme::install(&ctx);
        self.shared
            .scale_factor
            .store(frame.baseview_window().scale_factor(), Relaxed);
        self.shared.feed.open();
        #[cfg(target_os = "linux")]
        {
            self.watcher = Watcher::start(frame.baseview_window(), self.shared.feed.clone());
        }
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        #[cfg(target_os = "linux")]
        self.watcher.iter().for_each(Watcher::note_frame);
        let Shared { params, feed, .. } = &*self.shared;
        iter::from_fn(|| feed.pop_frame()).for_each(|frame| self.screen.push_frame(frame));
        iter::from_fn(|| feed.pop_chunk()).for_each(|chunk| self.screen.push_chunk(&chunk));
        let status = Status {
            sample_rate_hz: feed.sample_rate_hz(),
            output_peak: feed.take_output_peak(),
            load: feed.load(),
        };
        self.edits.follow_host(params.settings());

        // A copy, so that a host that saves or loads the project never waits for a repaint.
        let before = params.editor_state().clone();
        let mut state = before.clone();
        self.screen.show(ui, &mut state, &mut self.edits, status);
        if state != before {
            *params.editor_state() = state;
        }

        if self.tell_host() {
            ui.ctx().request_repaint();
        }
        let is_typing = ui.ctx().text_edit_focused();
        frame.set_key_capture(if is_typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.shared.scale_factor.store(size.scale_factor, Relaxed);
        self.shared
            .params
            .editor_state()
            .resize(size.logical.cast::<f32>().into());
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // First, or it could start the feed again.
        #[cfg(target_os = "linux")]
        self.watcher.take();
        self.shared.feed.set_flowing(false);
        // A host would go on writing automation for a gesture that never ended.
        self.edits.release();
        self.tell_host();
        self.shared.swap_edits(mem::take(&mut self.edits));
    }
}
