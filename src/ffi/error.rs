//! Statuses, and errors as handles.

use std::collections::TryReserveError;
use std::ffi::{CString, c_char};

use super::handle::{borrow, free, handle_type};
use super::pointers::{c_string, put};
use crate::{Error, ErrorKind, Position};

/// `EQSAT_OK` or one of `EQSAT_ERROR_*`.
pub type eqsat_status = i32;

/// Success.
pub const EQSAT_OK: eqsat_status = 0;
/// Text that does not parse.
pub const EQSAT_ERROR_SYNTAX: eqsat_status = 1;
/// A rule that parses but cannot be used.
pub const EQSAT_ERROR_RULE: eqsat_status = 2;
/// A pointer, id, option or other argument that makes no sense.
pub const EQSAT_ERROR_INVALID_ARGUMENT: eqsat_status = 3;
/// An input or a result past one of the stated limits.
pub const EQSAT_ERROR_LIMIT: eqsat_status = 4;
/// The term, proof or name that was asked for does not exist.
pub const EQSAT_ERROR_NOT_FOUND: eqsat_status = 5;
/// Two values that differ were made equal, or a proof does not hold.
pub const EQSAT_ERROR_UNSOUND: eqsat_status = 6;
/// A callback failed.
pub const EQSAT_ERROR_CALLBACK: eqsat_status = 7;
/// A file could not be read or written.
pub const EQSAT_ERROR_IO: eqsat_status = 8;
/// The system refused an allocation.
pub const EQSAT_ERROR_OUT_OF_MEMORY: eqsat_status = 9;
/// The call was cut short before it had a result.
pub const EQSAT_ERROR_INTERRUPTED: eqsat_status = 10;
/// Another thread is using the graph, or a callback tried what it may not do.
pub const EQSAT_ERROR_BUSY: eqsat_status = 11;
/// A bug in the library. A graph that met one can only be freed.
pub const EQSAT_ERROR_INTERNAL: eqsat_status = 12;

/// Why a call failed.
#[derive(Clone, Debug)]
pub struct eqsat_error {
    pub(super) status: eqsat_status,
    pub(super) message: CString,
    position: Option<Position>,
}
handle_type!(eqsat_error, 1);

pub(super) type Outcome<T = ()> = Result<T, eqsat_error>;

impl eqsat_error {
    pub(super) fn new(status: eqsat_status, message: impl AsRef<str>) -> Self {
        Self { status, message: c_string(message.as_ref()), position: None }
    }
}

impl From<Error> for eqsat_error {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Syntax => EQSAT_ERROR_SYNTAX,
            ErrorKind::Rule => EQSAT_ERROR_RULE,
            ErrorKind::InvalidArgument => EQSAT_ERROR_INVALID_ARGUMENT,
            ErrorKind::Limit => EQSAT_ERROR_LIMIT,
            ErrorKind::NotFound => EQSAT_ERROR_NOT_FOUND,
            ErrorKind::Unsound => EQSAT_ERROR_UNSOUND,
            ErrorKind::Callback => EQSAT_ERROR_CALLBACK,
            ErrorKind::Io => EQSAT_ERROR_IO,
            ErrorKind::OutOfMemory => EQSAT_ERROR_OUT_OF_MEMORY,
            ErrorKind::Interrupted => EQSAT_ERROR_INTERRUPTED,
        };
        Self { position: error.position(), ..Self::new(status, error.to_string()) }
    }
}

impl From<TryReserveError> for eqsat_error {
    fn from(error: TryReserveError) -> Self {
        Error::from(error).into()
    }
}

pub(super) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

/// The error for a number that is none of an enumeration's constants.
pub(super) fn unknown(enumeration: &str, value: u32) -> Error {
    invalid(format!("{value} is not an {enumeration}"))
}

/// The status that the failed call returned. NULL gives `EQSAT_OK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_error_kind(error: *const eqsat_error) -> eqsat_status {
    if error.is_null() {
        EQSAT_OK
    } else {
        borrow(error).map_or(EQSAT_ERROR_INVALID_ARGUMENT, |error| error.status)
    }
}

/// What went wrong, after `file:line:column: ` as far as that is known. NULL gives "".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_error_message(error: *const eqsat_error) -> *const c_char {
    borrow(error).map_or(c"".as_ptr(), |error| error.message.as_ptr())
}

/// Says whether the error has a place in a text, and if so gives it. `line` and `column` count from 1, the
/// column in characters; `offset` counts bytes from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_error_position(
    error: *const eqsat_error,
    line: *mut usize,
    column: *mut usize,
    offset: *mut usize,
) -> bool {
    let Some(position) = borrow(error).ok().and_then(|error| error.position) else { return false };
    put(line, position.line);
    put(column, position.column);
    put(offset, position.offset);
    true
}

/// Frees an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_error_free(error: *mut eqsat_error) {
    free(error);
}
