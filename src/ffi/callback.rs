//! The host's functions, and the data that goes with them.

use std::ffi::c_void;
use std::fmt::Display;
use std::sync::Arc;

use super::error::{EQSAT_OK, eqsat_status};
use crate::{Error, ErrorKind, Result};

/// Frees the `user` data of a callback.
pub type eqsat_destroy_fn = Option<unsafe extern "C" fn(user: *mut c_void)>;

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
            unsafe { destroy(self.pointer) }
        }
    }
}

/// A function with its data, which lives until the last handle or call that has it is gone.
pub(super) type Callback<F> = Arc<(F, UserData)>;

pub(super) fn callback<F>(function: Option<F>, user: UserData) -> Option<Callback<F>> {
    function.map(|function| Arc::new((function, user)))
}

pub(super) fn check_status(status: eqsat_status, role: &dyn Display) -> Result<()> {
    if status == EQSAT_OK {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Callback, format!("{role} failed with status {status}")))
}

/// Gives `call` a `bool` to set. It is a byte here, since a host may write any value into it.
pub(super) fn ask(call: impl FnOnce(*mut bool) -> Result<()>) -> Result<bool> {
    let mut answer = 0_u8;
    call((&raw mut answer).cast())?;
    Ok(answer != 0)
}
