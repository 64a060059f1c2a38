//! The editor behind CLAP's GUI extension. The wrapper calls all of this on the main thread.

use std::cell::RefCell;
use std::error::Error;
use std::sync::{Arc, Mutex};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    self, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
    ResizeHint, SpawnedEditor,
};

use super::params::HostParams;
use crate::editor::{Editor, Embedded};
use crate::fault::lock;
use crate::window::WindowError;

#[derive(Clone)]
pub(super) struct View {
    editor: Editor,
    embedded: Arc<Embedded>,
    params: Arc<HostParams>,
}

impl View {
    pub(super) fn new(editor: Editor, params: Arc<HostParams>) -> Self {
        Self {
            embedded: Arc::new(Embedded::new(editor.clone())),
            editor,
            params,
        }
    }
}

impl editor::Editor for View {
    type Handle = Self;

    /// The window is made only once the host has given its parent.
    fn spawn(
        &self,
        _: Option<ParentWindowHandle>,
        _: bool,
        _: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self>, Box<dyn Error>> {
        Embedded::check_system()?;
        let host = host.ok_or("the editor needs a host")?;
        let window = HostWindow {
            embedded: self.embedded.clone(),
            context,
            callbacks: RefCell::new(host.callbacks),
            main_thread: Arc::new(Mutex::new(host.main_thread_caller)),
        };
        Ok(SpawnedEditor {
            handle: self.clone(),
            window,
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let [width, height] = self.embedded.size();
        NativeSize::new(width, height)
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::RESIZABLE
    }
}

/// The host's callbacks for one opening of the editor. Dropping it closes the window.
pub(super) struct HostWindow {
    embedded: Arc<Embedded>,
    context: GuiContext,
    callbacks: RefCell<Box<dyn HostCallbacks>>,
    main_thread: Arc<Mutex<Box<dyn HostMainThreadCaller>>>,
}

impl HostWindow {
    fn fit(&self) {
        // Already borrowed if the host has called back from within a request.
        if let Ok(mut host) = self.callbacks.try_borrow_mut() {
            self.embedded.fit(|[width, height]| {
                let size = NativeSize::new(width, height);
                host.request_resize(size.into(), 1.0).is_ok()
            });
        }
    }
}

impl Drop for HostWindow {
    fn drop(&mut self) {
        self.embedded.close();
    }
}

impl EditorHandle for View {
    type Window = HostWindow;
    type Error = WindowError;

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        frame: &HostWindow,
    ) -> Result<(), WindowError> {
        let (params, context) = (self.params.clone(), frame.context.clone());
        let edit = move |gesture| params.edit(&context.param_setter(), gesture);
        let (editor, main_thread) = (self.editor.clone(), frame.main_thread.clone());
        let mut last_size = None;
        let tick = move || {
            let size = Some(editor.native_size());
            if std::mem::replace(&mut last_size, size) != size {
                lock(&main_thread).call_main_thread();
            }
        };
        self.embedded.open(&parent, edit, tick)
    }

    fn host_main_thread_callback(&self, frame: &HostWindow) {
        frame.fit();
    }

    fn set_fallback_scale_factor(&self, scale: f64, frame: &HostWindow) -> Result<(), WindowError> {
        if !self.embedded.set_scale(scale) {
            return Err(WindowError::ScaleIgnored);
        }
        frame.fit();
        Ok(())
    }

    fn set_size(&self, size: NativeSize<u32>, _: &HostWindow) -> Result<(), WindowError> {
        self.embedded.resize([size.width, size.height]);
        Ok(())
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &HostWindow) -> Option<NativeSize<u32>> {
        let [width, height] = self.embedded.constrain([size.width, size.height]);
        Some(NativeSize::new(width, height))
    }

    fn show(&self, _: &HostWindow) -> Result<(), WindowError> {
        self.embedded.set_shown(true);
        Ok(())
    }

    fn hide(&self, _: &HostWindow) -> Result<(), WindowError> {
        self.embedded.set_shown(false);
        Ok(())
    }

    /// Only nice-plug's own standalone wrapper calls this.
    fn run_until_closed(_: HostWindow) -> Result<(), WindowError> {
        Ok(())
    }

    // An open editor watches the parameters itself.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
