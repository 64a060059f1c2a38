//! Results, strings and streams as VST3 passes them.

use std::ffi::c_char;

use vst3::Steinberg::Vst::TChar;
use vst3::Steinberg::{
    IBStream, IBStreamTrait, kInternalError, kInvalidArgument, kResultFalse, kResultOk, tresult,
};
use vst3::{ComPtr, ComRef, Interface};

use crate::fault::catch_panic;

/// Thousands of times any real state. It stops a stream that never ends.
const MAX_STATE_BYTES: usize = 16 << 20;
/// The length of VST3's strings, in code units.
const MAX_TEXT_UNITS: usize = 128;

/// The result of `work`, which tells whether it succeeded, with no panic let out.
pub(super) fn outcome(work: impl FnOnce() -> bool) -> tresult {
    match catch_panic(work) {
        Some(true) => kResultOk,
        Some(false) => kResultFalse,
        None => kInternalError,
    }
}

/// Answers a host's question with what `answer` gives. `None` means that it had no meaning.
///
/// # Safety
///
/// `place` is null or can be written.
pub(super) unsafe fn reply<T>(place: *mut T, answer: impl FnOnce() -> Option<T>) -> tresult {
    match catch_panic(answer) {
        Some(Some(answer)) if !place.is_null() => {
            // SAFETY: it is not null, so it can be written.
            unsafe { place.write_unaligned(answer) };
            kResultOk
        }
        Some(_) => kInvalidArgument,
        None => kInternalError,
    }
}

/// A counted reference to one of the host's objects.
///
/// # Safety
///
/// `object` is null or a live object.
pub(super) unsafe fn keep<I: Interface>(object: *mut I) -> Option<ComPtr<I>> {
    // SAFETY: the caller's promise.
    unsafe { ComRef::from_raw(object) }.map(|object| object.to_com_ptr())
}

/// `text` cut to fit, with a zero after it.
pub(super) fn utf16<const N: usize>(text: &str) -> [TChar; N] {
    let mut units = text.encode_utf16().take(N - 1);
    std::array::from_fn(|_| units.next().unwrap_or(0))
}

/// `text` cut to fit, with a zero after it.
pub(super) fn ascii<const N: usize>(text: &str) -> [c_char; N] {
    let mut bytes = text.bytes().take(N - 1);
    std::array::from_fn(|_| bytes.next().unwrap_or(0) as c_char)
}

/// # Safety
///
/// `text` is null or ends with a zero.
pub(super) unsafe fn read_utf16(text: *const TChar) -> Option<String> {
    // SAFETY: no unit is read after the first zero.
    let units = (0..MAX_TEXT_UNITS).map(|index| unsafe { *text.add(index) });
    let units = (!text.is_null()).then_some(units.take_while(|&unit| unit != 0))?;
    char::decode_utf16(units).collect::<Result<_, _>>().ok()
}

/// The rest of a stream. Not every host's can seek, and some report an error with the last bytes.
pub(super) fn read_all(stream: &ComPtr<IBStream>) -> Option<Vec<u8>> {
    let (mut bytes, mut part) = (Vec::new(), [0_u8; 4096]);
    while bytes.len() <= MAX_STATE_BYTES {
        let mut count = 0;
        // SAFETY: `part` has room for as many bytes as are asked for.
        unsafe { stream.read(part.as_mut_ptr().cast(), part.len() as i32, &mut count) };
        if count <= 0 {
            return Some(bytes);
        }
        bytes.extend_from_slice(part.get(..count as usize)?);
    }
    None
}

/// Tells whether the stream took all of `bytes`.
pub(super) fn write_all(stream: &ComPtr<IBStream>, mut bytes: &[u8]) -> bool {
    while !bytes.is_empty() {
        // A host that gives no count has taken everything.
        let (start, mut count) = (bytes.as_ptr().cast_mut().cast(), bytes.len() as i32);
        // SAFETY: the stream only reads, and no more than `bytes` holds.
        let result = unsafe { stream.write(start, count, &mut count) };
        if result != kResultOk || count <= 0 {
            return false;
        }
        bytes = bytes.get(count as usize..).unwrap_or_default();
    }
    true
}
