//! A host's window on X11, and a user at it.

use std::ffi::c_void;
use std::ptr;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, BUTTON_PRESS_EVENT, BUTTON_RELEASE_EVENT, ButtonPressEvent, ConnectionExt,
    CreateWindowAux, EventMask, ImageFormat, KEY_PRESS_EVENT, MOTION_NOTIFY_EVENT, PropMode,
    Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

const LEFT_BUTTON: u8 = 1;
const SPACE_BAR: u8 = 65;

/// Leaves this much of the screen to windows, as a window manager with panels does.
pub(crate) fn set_work_area([width, height]: [u32; 2]) {
    let (server, screen) = x11rb::connect(None).unwrap();
    let root = server.setup().roots[screen].root;
    let name = server.intern_atom(false, b"_NET_WORKAREA").unwrap();
    let (name, area) = (name.reply().unwrap().atom, [0, 0, width, height]);
    let changed =
        server.change_property32(PropMode::REPLACE, root, name, AtomEnum::CARDINAL, &area);
    changed.unwrap().check().unwrap();
}

pub(crate) struct HostWindow {
    server: RustConnection,
    window: Window,
}

impl HostWindow {
    /// As large as the screen, so that it never has to follow the editor.
    pub(crate) fn new() -> Self {
        let (server, screen) = x11rb::connect(None).unwrap();
        let (screen, window) = (&server.setup().roots[screen], server.generate_id().unwrap());
        let (width, height) = (screen.width_in_pixels, screen.height_in_pixels);
        let keys = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS);
        let class = WindowClass::INPUT_OUTPUT;
        server
            .create_window(
                0,
                window,
                screen.root,
                0,
                0,
                width,
                height,
                0,
                class,
                0,
                &keys,
            )
            .unwrap();
        server.map_window(window).unwrap().check().unwrap();
        Self { server, window }
    }

    pub(crate) fn handle(&self) -> *mut c_void {
        ptr::without_provenance_mut(self.window as usize)
    }

    pub(crate) fn editor_size(&self) -> Option<[u32; 2]> {
        let shape = self
            .server
            .get_geometry(self.editor()?)
            .ok()?
            .reply()
            .ok()?;
        Some([shape.width, shape.height].map(u32::from))
    }

    /// Whether the editor's top rows are more than one colour.
    pub(crate) fn is_drawn(&self) -> bool {
        let top =
            |editor| (self.server).get_image(ImageFormat::Z_PIXMAP, editor, 0, 0, 400, 60, !0);
        let image = (self.editor()).and_then(|editor| top(editor).ok()?.reply().ok());
        image.is_some_and(|image| image.data.chunks(4).any(|pixel| pixel != &image.data[..4]))
    }

    /// Moves the pointer to these shares of the editor's width and height.
    pub(crate) fn point_at(&self, place: [f32; 2]) {
        self.send(MOTION_NOTIFY_EVENT, EventMask::POINTER_MOTION, 0, place);
    }

    pub(crate) fn press_button(&self) {
        self.send(
            BUTTON_PRESS_EVENT,
            EventMask::BUTTON_PRESS,
            LEFT_BUTTON,
            [0.0; 2],
        );
    }

    pub(crate) fn release_button(&self) {
        self.send(
            BUTTON_RELEASE_EVENT,
            EventMask::BUTTON_RELEASE,
            LEFT_BUTTON,
            [0.0; 2],
        );
    }

    /// Whether a space that is typed at the editor reaches the host's window.
    pub(crate) fn gets_the_space_bar(&self) -> bool {
        self.send(KEY_PRESS_EVENT, EventMask::KEY_PRESS, SPACE_BAR, [0.0; 2]);
        let mut events = std::iter::from_fn(|| self.server.poll_for_event().unwrap());
        events.any(|event| matches!(event, Event::KeyPress(key) if key.detail == SPACE_BAR))
    }

    fn editor(&self) -> Option<Window> {
        let tree = self.server.query_tree(self.window).ok()?.reply().ok()?;
        tree.children.first().copied()
    }

    /// Like a real event, it goes to the first window that listens, from the editor's outwards.
    fn send(&self, kind: u8, mask: EventMask, detail: u8, place: [f32; 2]) {
        let (editor, size) = (self.editor().unwrap(), self.editor_size().unwrap());
        // Keys, buttons and motion have one layout.
        let event = ButtonPressEvent {
            response_type: kind,
            detail,
            event: editor,
            event_x: (place[0] * size[0] as f32) as i16,
            event_y: (place[1] * size[1] as f32) as i16,
            ..ButtonPressEvent::default()
        };
        let sent = self.server.send_event(true, editor, mask, event);
        sent.unwrap().check().unwrap();
    }
}

impl Drop for HostWindow {
    fn drop(&mut self) {
        let _ = self
            .server
            .destroy_window(self.window)
            .map(|one| one.check());
    }
}
