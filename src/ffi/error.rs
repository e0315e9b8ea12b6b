//! Statuses and errors.

use std::collections::TryReserveError;
use std::ffi::CString;

use eqsat_engine::{Error, ErrorKind, Position};

use super::c_string::c_string;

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
    pub(super) position: Option<Position>,
}

pub(super) type Outcome<T = ()> = Result<T, eqsat_error>;

impl eqsat_error {
    pub(super) fn new(status: eqsat_status, message: impl AsRef<str>) -> Self {
        Self { status, message: c_string(message.as_ref()), position: None }
    }
}

impl From<Error> for eqsat_error {
    #[deny(clippy::wildcard_enum_match_arm)]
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
            _ => EQSAT_ERROR_INTERNAL,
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
