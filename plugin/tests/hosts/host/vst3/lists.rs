//! The host's containers: a stream of bytes, and a block's automation.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ffi::c_void;
use std::io::Read;
use std::{ptr, slice};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper};

use super::face;

/// Streams may move fewer bytes than were asked for, so this one always does.
const BYTES_AT_ONCE: i32 = 100;

/// A stream that cannot seek.
#[derive(Default)]
pub(super) struct Bytes(RefCell<VecDeque<u8>>);

impl Bytes {
    pub(super) fn from(bytes: &[u8]) -> Self {
        Self(RefCell::new(bytes.to_vec().into()))
    }

    pub(super) fn take(&self) -> Vec<u8> {
        self.0.take().into()
    }
}

impl Class for Bytes {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Bytes {
    unsafe fn read(&self, to: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        unsafe {
            let to = slice::from_raw_parts_mut(to.cast(), wanted.min(BYTES_AT_ONCE) as usize);
            *count = self.0.borrow_mut().read(to).unwrap() as i32;
        }
        kResultOk
    }

    unsafe fn write(&self, from: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        unsafe {
            *count = wanted.min(BYTES_AT_ONCE);
            let from = slice::from_raw_parts(from.cast::<u8>(), *count as usize);
            self.0.borrow_mut().extend(from);
        }
        kResultOk
    }

    unsafe fn seek(&self, _: i64, _: i32, _: *mut i64) -> tresult {
        kNotImplemented
    }

    unsafe fn tell(&self, _: *mut i64) -> tresult {
        kNotImplemented
    }
}

pub(super) struct Lane {
    pub(super) id: ParamID,
    pub(super) points: Vec<(usize, f64)>,
}

impl Class for Lane {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Lane {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.points.len() as i32
    }

    unsafe fn getPoint(&self, index: i32, time: *mut i32, value: *mut f64) -> tresult {
        let point = self.points[index as usize];
        unsafe { (*time, *value) = (point.0 as i32, point.1) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

pub(super) struct Lanes(pub(super) Vec<ComWrapper<Lane>>);

impl Class for Lanes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Lanes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        face(&self.0[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        ptr::null_mut()
    }
}
