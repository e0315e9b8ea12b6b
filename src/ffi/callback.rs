//! The host's functions, and the data that goes with them.

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::fmt::Display;
use std::mem::{self, ManuallyDrop};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use eqsat_engine::{Error, ErrorKind, Result};

use super::error::{EQSAT_OK, eqsat_status};

/// Frees the `user` data of a callback.
pub type eqsat_destroy_fn = Option<unsafe extern "C-unwind" fn(user: *mut c_void)>;

/// Owns a host's pointer. An entry point makes this first of all, so that any failure destroys it too.
pub(super) struct UserData {
    pointer: *mut c_void,
    destroy: eqsat_destroy_fn,
}

// SAFETY: the library never looks behind the pointer, and the conventions tell hosts on which threads it is used.
unsafe impl Send for UserData {}
// SAFETY: as above.
unsafe impl Sync for UserData {}

impl UserData {
    pub(super) unsafe fn new(pointer: *mut c_void, destroy: eqsat_destroy_fn) -> Self {
        Self { pointer, destroy }
    }

    pub(super) fn pointer(&self) -> *mut c_void {
        self.pointer
    }
}

impl Drop for UserData {
    fn drop(&mut self) {
        if let Some(destroy) = self.destroy {
            // SAFETY: the host gave the two together, and this is the only call.
            park_on_unwind(|| unsafe { destroy(self.pointer) });
        }
    }
}

/// A function with its data, which lives until the last handle or call that has it is gone.
pub(super) type Callback<F> = Arc<(F, UserData)>;

pub(super) fn callback<F>(function: Option<F>, user: UserData) -> Option<Callback<F>> {
    function.map(|function| Arc::new((function, user)))
}

/// Runs the host's code, and stops the thread for good if that unwinds.
///
/// A runtime may end a thread with `pthread_exit`, as CPython does with a daemon thread that calls back while the
/// interpreter shuts down. That unwinds the stack, and would abort the process on reaching `catch_unwind`.
pub(super) fn park_on_unwind<T>(call: impl FnOnce() -> T) -> T {
    struct Parker;
    impl Drop for Parker {
        fn drop(&mut self) {
            while !thread::panicking() {
                thread::sleep(Duration::MAX);
            }
        }
    }
    let parker = Parker;
    let result = call();
    mem::forget(parker);
    result
}

thread_local! {
    /// While a callback runs on this thread, why it would fail, or "". Between callbacks there is nothing to drop,
    /// which spares the host's threads a destructor in this library.
    static REASON: Cell<ManuallyDrop<Option<String>>> = const { Cell::new(ManuallyDrop::new(None)) };
}

fn replace_reason(reason: Option<String>) -> Option<String> {
    ManuallyDrop::into_inner(REASON.replace(ManuallyDrop::new(reason)))
}

/// Keeps `reason` for the error of the running callback, if there is one.
pub(super) fn note_reason(reason: &CStr) {
    if replace_reason(None).is_some() {
        replace_reason(Some(reason.to_string_lossy().into_owned()));
    }
}

/// Runs a callback, and makes an error of its failure. `role` names it there.
pub(super) fn call_host(role: &dyn Display, call: impl FnOnce() -> eqsat_status) -> Result<()> {
    let outer = replace_reason(Some(String::new()));
    let status = park_on_unwind(call);
    let reason = replace_reason(outer).unwrap_or_default();
    if status == EQSAT_OK {
        return Ok(());
    }
    let separator = if reason.is_empty() { "" } else { ": " };
    Err(Error::new(ErrorKind::Callback, format!("{role} failed with status {status}{separator}{reason}")))
}

/// Gives `call` a `bool` to set. It is a byte here, since a host may write any value into it.
pub(super) fn ask(call: impl FnOnce(*mut bool) -> Result<()>) -> Result<bool> {
    let mut answer = 0_u8;
    call((&raw mut answer).cast())?;
    Ok(answer != 0)
}
