//! Stopping a call from outside.

use std::ffi::c_void;

use eqsat_engine::Interrupt;

use super::callback::{UserData, eqsat_destroy_fn, park_on_unwind};
use super::error::{EQSAT_OK, eqsat_error, eqsat_status, invalid};
use super::guard::{fail, guard};
use super::handle::{borrow, borrow_optional, free, handle_type};
use super::pointers::Output;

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

/// Says whether to go on, with `EQSAT_OK`. Anything else raises its interrupt, and is no failure of the call.
pub type eqsat_poll_fn = Option<unsafe extern "C-unwind" fn(user: *mut c_void) -> eqsat_status>;

/// Makes a flag that `poll` can raise, for a host that handles its signals or events only when it has control. A
/// call that watches the flag asks `poll` about every 10 ms, if it runs on the thread that made the flag. The flag
/// also counts as raised while the optional `parent` is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_interrupt_new_polled(
    parent: *const eqsat_interrupt,
    poll: eqsat_poll_fn,
    user: *mut c_void,
    destroy: eqsat_destroy_fn,
    interrupt: *mut *mut eqsat_interrupt,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let user = UserData::new(user, destroy);
        let output = Output::required(interrupt, "interrupt")?;
        let poll = poll.ok_or_else(|| invalid("`poll` is NULL"))?;
        let parent = borrow_optional(parent)?.map(|parent| parent.0.clone()).unwrap_or_default();
        let stops = move || park_on_unwind(|| poll(user.pointer())) != EQSAT_OK;
        output.give(eqsat_interrupt(parent.or_poll(stops)));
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
    // Nothing here can panic, and a success must not allocate or lock.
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
