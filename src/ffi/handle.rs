//! Opaque handles: boxes that start with a tag, so that one of another type is refused.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, PoisonError, RwLock};

use eqsat_engine::Result;

use super::error::invalid;

/// A type that hosts hold by pointer. That pointer is to the `Tagged` box, not to the value in it.
pub(super) trait Handle {
    const NAME: &str;
    const TAG: u64;
}

/// Makes a type a [`Handle`], under a number that no other has.
macro_rules! handle_type {
    ($name:ident, $number:literal) => {
        impl super::handle::Handle for $name {
            const NAME: &str = stringify!($name);
            const TAG: u64 = u64::from_be_bytes(*b"eqsat\0\0\0") + $number;
        }
    };
}
pub(super) use handle_type;

#[repr(C)]
struct Tagged<T> {
    tag: u64,
    value: T,
}

pub(super) fn into_handle<T: Handle>(value: T) -> *mut T {
    Box::into_raw(Box::new(Tagged { tag: T::TAG, value })).cast()
}

pub(super) unsafe fn borrow<'a, T: Handle>(handle: *const T) -> Result<&'a T> {
    let tagged = handle.cast::<Tagged<T>>();
    if tagged.is_null() {
        return Err(invalid(format!("the {} is NULL", T::NAME)));
    }
    if !tagged.is_aligned() || tagged.cast::<u64>().read() != T::TAG {
        return Err(invalid(format!("the pointer given as an {} is not one", T::NAME)));
    }
    Ok(&(*tagged).value)
}

/// As [`borrow`], where NULL means that there is none.
pub(super) unsafe fn borrow_optional<'a, T: Handle>(handle: *const T) -> Result<Option<&'a T>> {
    (!handle.is_null()).then(|| borrow(handle)).transpose()
}

/// Frees a handle, and ignores a pointer that is not one.
pub(super) unsafe fn free<T: Handle>(handle: *mut T) {
    if !handle.is_null() && borrow(handle).is_ok() {
        // The host's destructors run below, and must find the handle gone.
        handle.cast::<u64>().write_volatile(0);
        // Freeing has no way to report a panic.
        catch_unwind(AssertUnwindSafe(|| drop(Box::from_raw(handle.cast::<Tagged<T>>())))).ok();
    }
}

/// The contents of a handle that has setters. A call works on the version that it started with, so its
/// callbacks and other threads may change or free the handle meanwhile.
///
/// Readers share the lock, so a forked child can read what another of its parent's threads was reading.
#[derive(Default)]
pub(super) struct Versioned<T>(RwLock<Arc<T>>);

impl<T: Clone> Clone for Versioned<T> {
    fn clone(&self) -> Self {
        Self(RwLock::new(self.current()))
    }
}

impl<T: Clone> Versioned<T> {
    pub(super) fn new(value: T) -> Self {
        Self(RwLock::new(Arc::new(value)))
    }

    pub(super) fn current(&self) -> Arc<T> {
        Arc::clone(&self.0.read().unwrap_or_else(PoisonError::into_inner))
    }

    /// `change` must return any callback that it replaces, so that its destructor runs outside the lock.
    pub(super) fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        change(Arc::make_mut(&mut self.0.write().unwrap_or_else(PoisonError::into_inner)))
    }
}
