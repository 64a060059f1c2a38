//! The menu bar and the handling of Quit on macOS, which baseview does not provide.
#![expect(unsafe_code, reason = "AppKit is an Objective-C interface")]

use std::rc::Rc;

use objc2::rc::Retained;
use objc2::runtime::{ProtocolObject, Sel};
use objc2::{DefinedClass, MainThreadMarker, MainThreadOnly, define_class, msg_send, sel};
use objc2_app_kit::{NSApplication, NSApplicationDelegate, NSMenu, NSMenuItem};
use objc2_foundation::{NSNotification, NSObject, NSObjectProtocol, NSString};

use crate::worker::Worker;

define_class!(
    // SAFETY: `NSObject` has no rules for subclasses, and this one does not implement `Drop`.
    #[unsafe(super(NSObject))]
    #[thread_kind = MainThreadOnly]
    #[ivars = Rc<Worker>]
    pub(super) struct AppDelegate;

    // SAFETY: the protocol has no requirements.
    unsafe impl NSObjectProtocol for AppDelegate {}

    // SAFETY: the method has the signature that the protocol declares.
    unsafe impl NSApplicationDelegate for AppDelegate {
        /// Quitting from the menu or the Dock, or logging out, calls `exit` right after this, so
        /// `run` never gets to wait for a save.
        #[unsafe(method(applicationWillTerminate:))]
        fn will_terminate(&self, _notification: &NSNotification) {
            self.ivars().finish();
        }
    }
);

/// Installs the menus, and makes Quit wait for `backend`. AppKit holds its delegate weakly, so the
/// caller must keep the result.
pub(super) fn install(backend: Rc<Worker>) -> Option<Retained<AppDelegate>> {
    let main_thread = MainThreadMarker::new()?;
    let delegate = AppDelegate::alloc(main_thread).set_ivars(backend);
    // SAFETY: this is the signature of `NSObject`'s `init`.
    let delegate: Retained<AppDelegate> = unsafe { msg_send![super(delegate), init] };
    let app = NSApplication::sharedApplication(main_thread);
    app.setDelegate(Some(ProtocolObject::from_ref(&*delegate)));

    let bar = NSMenu::new(main_thread);
    let program = [
        ("Hide Fanwarp", sel!(hide:), "h"),
        ("Quit Fanwarp", sel!(terminate:), "q"),
    ];
    let window = [
        ("Minimize", sel!(performMiniaturize:), "m"),
        ("Close", sel!(performClose:), "w"),
    ];
    bar.addItem(&menu(main_thread, "Fanwarp", &program));
    bar.addItem(&menu(main_thread, "Window", &window));
    app.setMainMenu(Some(&bar));
    Some(delegate)
}

/// Each item is a title, an action, and the key that triggers it with Command.
fn menu(
    main_thread: MainThreadMarker,
    title: &str,
    items: &[(&str, Sel, &str)],
) -> Retained<NSMenuItem> {
    let menu = NSMenu::initWithTitle(NSMenu::alloc(main_thread), &NSString::from_str(title));
    for &(title, action, key) in items {
        let [title, key] = [title, key].map(NSString::from_str);
        // SAFETY: each action is a standard one of `NSApplication` or `NSWindow`.
        unsafe { menu.addItemWithTitle_action_keyEquivalent(&title, Some(action), &key) };
    }
    let item = NSMenuItem::new(main_thread);
    item.setSubmenu(Some(&menu));
    item
}
