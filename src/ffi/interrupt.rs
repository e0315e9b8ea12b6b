//! Stopping a call from outside.

use super::error::{EQSAT_OK, eqsat_error, eqsat_status};
use super::guard::{fail, guard};
use super::handle::{borrow, free, handle_type};
use super::pointers::Output;
use crate::Interrupt;

/// A flag that stops the calls whose options have it.
pub struct eqsat_interrupt(pub(super) Interrupt);
handle_type!(eqsat_interrupt, 8);

/// Makes a flag that is not raised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_interrupt_new(
    interrupt: *mut *mut eqsat_interrupt,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        Output::required(interrupt, "interrupt")?.give(eqsat_interrupt(Interrupt::new()));
        Ok(())
    })
}

/// Raises or lowers the flag, which stays as it is set. Any thread may call this, and so may a signal handler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_interrupt_set(
    interrupt: *mut eqsat_interrupt,
    raised: bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    // Nothing here can panic, and the guard's thread-local is not safe in a signal handler.
    match borrow(interrupt) {
        Ok(interrupt) if raised => interrupt.0.raise(),
        Ok(interrupt) => interrupt.0.reset(),
        Err(failure) => return fail(error, failure.into()),
    }
    EQSAT_OK
}

/// Frees a flag. Options that have it keep its last state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_interrupt_free(interrupt: *mut eqsat_interrupt) {
    free(interrupt);
}
