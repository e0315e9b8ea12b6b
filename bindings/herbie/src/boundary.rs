//! Checks what comes in from C, and keeps errors and panics from going out.

use std::ffi::{CStr, c_char};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use eqsat::{Error, ErrorKind, Result, Term};

use crate::Graph;
use crate::language::Op;

/// Starts each complaint. The installer knows this library by it.
const PREFIX: &str = "libegg_math (eqsat): ";

#[cold]
fn complain(call: &str, error: &Error) {
    let line = format!("{call}: {error}").replace(['\n', '\r'], " ");
    let _ = std::io::stderr().write_all([PREFIX, &line, "\n"].concat().as_bytes());
}

#[cold]
pub fn null(what: &str) -> Error {
    Error::new(ErrorKind::InvalidArgument, format!("{what} is NULL"))
}

/// The result of `body`, or else a complaint and `neutral`.
#[inline]
pub fn guard<T>(call: &str, neutral: T, body: impl FnOnce() -> Result<T>) -> T {
    let panicked = |_| Err(Error::new(ErrorKind::InvalidArgument, "internal error; please report it"));
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(panicked).unwrap_or_else(|error| {
        complain(call, &error);
        neutral
    })
}

/// As [`guard`], for a call on a graph.
///
/// # Safety
/// `graph` is NULL or a live handle that no other thread is using.
#[inline]
pub unsafe fn with_graph<T>(
    call: &str,
    graph: *mut Graph,
    neutral: T,
    body: impl FnOnce(&mut Graph) -> Result<T>,
) -> T {
    guard(call, neutral, || {
        // SAFETY: the caller's promise.
        let graph = unsafe { graph.as_mut() }.ok_or_else(|| null("the graph"))?;
        if std::mem::replace(&mut graph.is_poisoned, true) {
            return Err(Error::new(ErrorKind::InvalidArgument, "an internal error has spoiled this graph"));
        }
        let result = body(graph);
        graph.is_poisoned = false;
        result
    })
}

/// # Safety
/// `pointer` is NULL or a NUL-terminated string that outlives `'a`.
pub unsafe fn c_string<'a>(pointer: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) })
}

/// # Safety
/// As for [`c_string`].
pub unsafe fn text<'a>(what: &str, pointer: *const c_char) -> Result<&'a str> {
    // SAFETY: the caller's promise.
    let text = unsafe { c_string(pointer) }.ok_or_else(|| null(what))?.to_str();
    text.map_err(|error| {
        Error::new(ErrorKind::InvalidArgument, format!("{what} is not UTF-8 at byte {}", error.valid_up_to()))
    })
}

/// # Safety
/// As for [`c_string`].
pub unsafe fn term(what: &str, pointer: *const c_char) -> Result<Term<Op>> {
    // SAFETY: the caller's promise.
    Term::parse(unsafe { text(what, pointer) }?).map_err(|error| error.in_source(what))
}

/// # Safety
/// `pointer` is NULL or has `count` items that outlive `'a`.
pub unsafe fn array<'a, T>(what: &str, pointer: *const T, count: u32) -> Result<&'a [T]> {
    match (count, pointer.is_null()) {
        (0, _) => Ok(&[]),
        (_, true) => Err(null(what)),
        // SAFETY: the caller's promise.
        (_, false) => Ok(unsafe { std::slice::from_raw_parts(pointer, count as usize) }),
    }
}

/// Writes ids to the caller's array.
///
/// # Safety
/// `out` is NULL or has room for them all.
#[inline]
pub unsafe fn write_ids(out: *mut u32, ids: impl Iterator<Item = eqsat::Id>) -> Result<()> {
    for (index, id) in ids.enumerate() {
        if out.is_null() {
            return Err(null("the array for the ids"));
        }
        // SAFETY: the caller's promise.
        unsafe { out.add(index).write(id.into()) };
    }
    Ok(())
}

/// A copy of `items` from `malloc`, so that it can be freed without its length, with `last` after them.
#[inline]
pub fn give<T: Copy>(items: &[T], last: T) -> Result<*mut T> {
    // SAFETY: any size may be asked for.
    let copy = unsafe { libc::malloc(size_of_val(items) + size_of::<T>()) }.cast::<T>();
    if copy.is_null() {
        return Err(Error::new(ErrorKind::OutOfMemory, "the system has no more memory to give"));
    }
    // SAFETY: the block is new, has room for one more item than `items`, and is aligned for any C type.
    unsafe {
        copy.copy_from_nonoverlapping(items.as_ptr(), items.len());
        copy.add(items.len()).write(last);
    }
    Ok(copy)
}

#[inline]
pub fn give_text(text: &str) -> Result<*mut c_char> {
    give(text.as_bytes(), 0).map(<*mut u8>::cast)
}
