//! A loaded VST3 library.

use std::ffi::c_void;
use std::path::PathBuf;
use std::{fs, mem, ptr};

use libloading::Library;
use vst3::Steinberg::Vst::IComponent;
use vst3::Steinberg::{IPluginFactory, IPluginFactoryTrait, TUID};
use vst3::{ComPtr, Interface};

use super::ok;
use crate::host::library_path;

const HOOKS: [&[u8]; 2] = cfg_select! {
    target_os = "linux" => [b"ModuleEntry", b"ModuleExit"],
    target_os = "macos" => [b"bundleEntry", b"bundleExit"],
    windows => [b"InitDll", b"ExitDll"],
};

/// Unloaded when dropped.
pub(crate) struct Module(Library);

impl Module {
    pub(crate) fn load() -> Self {
        let mut path = library_path("FANWARP_VST3");
        if path.is_dir() {
            path = library_in(path);
        }
        let library = unsafe { Library::new(&path) }
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let has_entered = unsafe {
            cfg_select! {
                windows => library.get::<extern "system" fn() -> bool>(HOOKS[0]).unwrap()(),
                _ => {
                    let enter = library.get::<extern "system" fn(*mut c_void) -> bool>(HOOKS[0]);
                    enter.unwrap()(ptr::null_mut())
                }
            }
        };
        assert!(has_entered);
        Self(library)
    }

    pub(crate) fn class_id(&self) -> TUID {
        unsafe {
            let mut class = mem::zeroed();
            ok(self.factory().getClassInfo(0, &mut class));
            class.cid
        }
    }

    pub(super) fn create(&self) -> ComPtr<IComponent> {
        let (class, interface) = (self.class_id(), IComponent::IID);
        let (factory, mut object) = (self.factory(), ptr::null_mut::<c_void>());
        unsafe {
            ok(factory.createInstance(class.as_ptr(), interface.as_ptr().cast(), &mut object));
            ComPtr::from_raw(object.cast()).unwrap()
        }
    }

    fn factory(&self) -> ComPtr<IPluginFactory> {
        type Get = extern "system" fn() -> *mut IPluginFactory;
        unsafe { ComPtr::from_raw(self.0.get::<Get>(b"GetPluginFactory").unwrap()()) }.unwrap()
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        unsafe { self.0.get::<extern "system" fn() -> bool>(HOOKS[1]) }.unwrap()();
    }
}

/// The file in the bundle's folder for this system.
fn library_in(bundle: PathBuf) -> PathBuf {
    let ending = cfg_select! {
        target_os = "linux" => "-linux",
        target_os = "macos" => "MacOS",
        windows => "-win",
    };
    let entries = |path| fs::read_dir(path).unwrap().map(|one| one.unwrap().path());
    let folder =
        entries(bundle.join("Contents")).find(|one| one.to_string_lossy().ends_with(ending));
    entries(folder.unwrap()).next().unwrap()
}
