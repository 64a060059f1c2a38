//! The library's entry points, and the one class that it offers.

use std::ffi::c_void;
use std::ptr;
use std::sync::Mutex;

use fanwarp_editor::NAME;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::PClassInfo_::ClassCardinality_::kManyInstances;
use vst3::Steinberg::PFactoryInfo_::FactoryFlags_::kUnicode;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, uid};

use super::ffi::{ascii, keep, reply, utf16};
use super::instance::Instance;
use crate::fault::{catch_panic, lock};

/// "FanwarpHarmonics" in ASCII. Projects find the plugin by it, so it never changes.
const CLASS_ID: TUID = uid(0x4661_6E77, 0x6172_7048, 0x6172_6D6F, 0x6E69_6373);
const CATEGORY: &str = "Audio Module Class";
const SUBCATEGORIES: &str = "Fx|Pitch Shift|Vocals|Analyzer";
const VERSION: &str = env!("CARGO_PKG_VERSION");
const SDK_VERSION: &str = "VST 3.8.0";

#[unsafe(no_mangle)]
extern "system" fn GetPluginFactory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory::default()).to_com_ptr();
    factory.map_or(ptr::null_mut(), ComPtr::into_raw)
}

/// Hosts require these, though a library with no global state has nothing to do in them.
macro_rules! module_hooks {
    ($($system:literal: $enter:ident($($module:ty)?), $leave:ident;)*) => {$(
        #[cfg(target_os = $system)]
        #[unsafe(no_mangle)]
        extern "system" fn $enter($(_: $module)?) -> bool {
            true
        }

        #[cfg(target_os = $system)]
        #[unsafe(no_mangle)]
        extern "system" fn $leave() -> bool {
            true
        }
    )*};
}

module_hooks! {
    "linux": ModuleEntry(*mut c_void), ModuleExit;
    "macos": bundleEntry(*mut c_void), bundleExit;
    "windows": InitDll(), ExitDll;
}

#[derive(Default)]
struct Factory {
    run_loop: Mutex<Option<ComPtr<IRunLoop>>>,
}

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        let answer = PFactoryInfo {
            vendor: ascii(NAME),
            url: ascii(""),
            email: ascii(""),
            flags: kUnicode as i32,
        };
        // SAFETY: the host's word.
        unsafe { reply(info, || Some(answer)) }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, info: *mut PClassInfo) -> tresult {
        let answer = PClassInfo {
            cid: CLASS_ID,
            cardinality: kManyInstances as i32,
            category: ascii(CATEGORY),
            name: ascii(NAME),
        };
        // SAFETY: the host's word.
        unsafe { reply(info, || (index == 0).then_some(answer)) }
    }

    unsafe fn createInstance(
        &self,
        class_id: FIDString,
        interface_id: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        if class_id.is_null() || interface_id.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: the host's word. Ids are 16 bytes long, whatever their type says.
        let class_id = unsafe {
            *object = ptr::null_mut();
            *class_id.cast::<TUID>()
        };
        if class_id != CLASS_ID {
            return kNoInterface;
        }
        let make = || ComWrapper::new(Instance::new(lock(&self.run_loop).clone()));
        let Some(made) = catch_panic(make).and_then(|made| made.to_com_ptr::<FUnknown>()) else {
            return kInternalError;
        };
        // SAFETY: `made` is a live object, and the rest is the host's word.
        unsafe {
            ((*(*made.as_ptr()).vtbl).queryInterface)(made.as_ptr(), interface_id.cast(), object)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, info: *mut PClassInfo2) -> tresult {
        let answer = PClassInfo2 {
            cid: CLASS_ID,
            cardinality: kManyInstances as i32,
            category: ascii(CATEGORY),
            name: ascii(NAME),
            classFlags: 0,
            subCategories: ascii(SUBCATEGORIES),
            vendor: ascii(NAME),
            version: ascii(VERSION),
            sdkVersion: ascii(SDK_VERSION),
        };
        // SAFETY: the host's word.
        unsafe { reply(info, || (index == 0).then_some(answer)) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, info: *mut PClassInfoW) -> tresult {
        let answer = PClassInfoW {
            cid: CLASS_ID,
            cardinality: kManyInstances as i32,
            category: ascii(CATEGORY),
            name: utf16(NAME),
            classFlags: 0,
            subCategories: ascii(SUBCATEGORIES),
            vendor: utf16(NAME),
            version: utf16(VERSION),
            sdkVersion: utf16(SDK_VERSION),
        };
        // SAFETY: the host's word.
        unsafe { reply(info, || (index == 0).then_some(answer)) }
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's word.
        let context = unsafe { keep(context) };
        *lock(&self.run_loop) = context.and_then(|context| context.cast());
        kResultOk
    }
}
