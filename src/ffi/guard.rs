//! The one place where a panic is caught, and an outcome becomes a status.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::error::{EQSAT_ERROR_INTERNAL, EQSAT_OK, Outcome, eqsat_error, eqsat_status};
use super::handle::into_handle;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Keeps guarded panics from printing. Others reach the earlier hook, since a Rust host shares it with us.
fn silence_guarded_panics() {
    static INSTALLED: Once = Once::new();
    if std::thread::panicking() {
        return;
    }
    INSTALLED.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                earlier(panic);
            }
        }));
    });
}

/// Runs the body of an entry point.
pub(super) unsafe fn guard(error: *mut *mut eqsat_error, body: impl FnOnce() -> Outcome) -> eqsat_status {
    silence_guarded_panics();
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no details");
        Err(eqsat_error::new(EQSAT_ERROR_INTERNAL, format!("a bug in eqsat: {text}")))
    });
    IS_GUARDED.set(was_guarded);
    outcome.map_or_else(|failure| fail(error, failure), |()| EQSAT_OK)
}

/// Hands `failure` to the caller, if the caller wants it.
pub(super) unsafe fn fail(error: *mut *mut eqsat_error, failure: eqsat_error) -> eqsat_status {
    let status = failure.status;
    if !error.is_null() {
        error.write_unaligned(into_handle(failure));
    }
    status
}
