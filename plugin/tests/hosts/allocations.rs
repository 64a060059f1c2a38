//! Counts heap operations, also those of a loaded plugin, which a Rust allocator here would not
//! see. The program defines the C library's functions, so every library's calls come here first.
#![expect(unsafe_code, reason = "these functions stand in for the C library's")]

use std::cell::Cell;
use std::ffi::{c_int, c_void};

thread_local! {
    static COUNT: Cell<usize> = const { Cell::new(0) };
}

/// How often this thread allocates or frees during `work`.
pub(crate) fn count(work: impl FnOnce()) -> usize {
    let before = COUNT.get();
    work();
    COUNT.get() - before
}

macro_rules! counted {
    ($($name:ident => $original:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        unsafe extern "C" {
            fn $original($($arg: $type),*) $(-> $result)?;
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($arg: $type),*) $(-> $result)? {
            COUNT.set(COUNT.get() + 1);
            // SAFETY: the caller upholds the contract of the function that this one replaces.
            unsafe { $original($($arg),*) }
        }
    )*};
}

counted! {
    malloc => __libc_malloc(size: usize) -> *mut c_void;
    calloc => __libc_calloc(count: usize, size: usize) -> *mut c_void;
    realloc => __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    memalign => __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    free => __libc_free(block: *mut c_void);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn posix_memalign(
    block: *mut *mut c_void,
    alignment: usize,
    size: usize,
) -> c_int {
    const OUT_OF_MEMORY: c_int = 12;
    // SAFETY: the caller gives a valid alignment and a place for the result.
    unsafe {
        *block = memalign(alignment, size);
        if (*block).is_null() { OUT_OF_MEMORY } else { 0 }
    }
}
