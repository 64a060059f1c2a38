//! Text from a host, as both formats pass it.

use std::ffi::{CStr, c_char};

/// # Safety
///
/// `text` is null or ends with a zero.
#[expect(unsafe_code, reason = "hosts pass raw pointers")]
pub(crate) unsafe fn is_text(text: *const c_char, expected: &CStr) -> bool {
    // SAFETY: the caller's promise.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == expected
}
