//! Checked reading of the caller's texts and arrays, and writing of outputs.

use std::ffi::{CStr, CString, c_char};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::ptr::{self, NonNull};
use std::slice;

use eqsat_engine::{Error, ErrorKind, Position, Result};

use super::c_string::{c_string, escape_nul};
use super::error::invalid;
use super::handle::{Handle, into_handle};

unsafe fn bytes<'a>(text: *const c_char, name: &str) -> Result<&'a [u8]> {
    if text.is_null() {
        return Err(invalid(format!("`{name}` is NULL")));
    }
    Ok(CStr::from_ptr(text).to_bytes())
}

pub(super) unsafe fn read_text<'a>(text: *const c_char, name: &str) -> Result<&'a str> {
    let bytes = bytes(text, name)?;
    str::from_utf8(bytes).map_err(|fault| {
        let offset = fault.valid_up_to();
        let message = format!("`{name}` is not UTF-8: it has the byte 0x{:02X}", bytes[offset]);
        let position = Position::locate(&String::from_utf8_lossy(&bytes[..offset]), offset);
        Error::new(ErrorKind::Syntax, message).at(position)
    })
}

pub(super) unsafe fn read_optional_text<'a>(text: *const c_char, name: &str) -> Result<Option<&'a str>> {
    (!text.is_null()).then(|| read_text(text, name)).transpose()
}

pub(super) unsafe fn read_texts<'a>(
    texts: *const *const c_char,
    count: usize,
    name: &str,
) -> Result<Vec<&'a str>> {
    let read = |(index, &text)| read_text(text, name).map_err(|error| error.context(format!("item {index}")));
    read_array(texts, count, name)?.iter().enumerate().map(read).collect()
}

/// A file's name, which on Unix need not be UTF-8.
pub(super) unsafe fn read_path<'a>(path: *const c_char) -> Result<&'a Path> {
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes(path, "path")?);
    #[cfg(not(unix))]
    let path = read_text(path, "path")?;
    Ok(Path::new(path))
}

pub(super) unsafe fn read_array<'a, T>(items: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    if items.is_null() || !items.is_aligned() {
        return Err(invalid(format!("`{name}` is {}", if items.is_null() { "NULL" } else { "misaligned" })));
    }
    // Nothing that crosses the ABI is indexed by more than 32 bits, so this is a negative or stray number.
    if count > (u32::MAX as usize).min(isize::MAX as usize / size_of::<T>()) {
        return Err(Error::new(ErrorKind::Limit, format!("`{name}` cannot have {count} items")));
    }
    Ok(slice::from_raw_parts(items, count))
}

/// The item of a list that the caller names by its position.
pub(super) fn item<'a, T>(items: &'a [T], index: usize, noun: &str) -> Result<&'a T> {
    items
        .get(index)
        .ok_or_else(|| invalid(format!("there is no {noun} {index}: the count is {}", items.len())))
}

/// Writes an output, unless the caller does not want it.
pub(super) unsafe fn put<T: Copy>(output: *mut T, value: T) {
    if !output.is_null() {
        output.write_unaligned(value);
    }
}

/// As [`put`], into an array that the caller made long enough.
pub(super) unsafe fn put_all<T: Copy>(output: *mut T, values: &[T]) {
    if !output.is_null() {
        values.iter().enumerate().for_each(|(index, &value)| output.add(index).write_unaligned(value));
    }
}

/// The place for something that the caller must free. Giving cannot fail, so it is a call's last step.
pub(super) struct Output<T>(NonNull<*mut T>);

impl<T> Output<T> {
    pub(super) fn optional(place: *mut *mut T) -> Option<Self> {
        NonNull::new(place).map(Self)
    }

    pub(super) fn required(place: *mut *mut T, name: &str) -> Result<Self> {
        Self::optional(place).ok_or_else(|| invalid(format!("the output `{name}` is NULL")))
    }

    pub(super) unsafe fn give(self, value: T)
    where
        T: Handle,
    {
        self.0.write_unaligned(into_handle(value));
    }

    pub(super) unsafe fn give_buffer(self, buffer: Buffer<T>) {
        self.0.write_unaligned(ManuallyDrop::new(buffer).0);
    }
}

/// Memory for `eqsat_free`. It comes from `malloc`, which remembers its length.
pub(super) struct Buffer<T>(*mut T);

impl<T: Copy + Default> Buffer<T> {
    pub(super) fn null() -> Self {
        Self(ptr::null_mut())
    }

    /// A copy of `items` and a zero after them, which ends a text and keeps an empty buffer from being NULL.
    pub(super) fn new(items: &[T]) -> Result<Self> {
        // SAFETY: the allocation is checked, has room for one more item, and is aligned for any C type.
        unsafe {
            let start = libc::malloc(size_of_val(items) + size_of::<T>()).cast::<T>();
            if start.is_null() {
                return Err(Error::new(ErrorKind::OutOfMemory, "the system has no memory for the result"));
            }
            start.copy_from_nonoverlapping(items.as_ptr(), items.len());
            start.add(items.len()).write(T::default());
            Ok(Self(start))
        }
    }
}

impl Buffer<c_char> {
    pub(super) fn text(text: &str) -> Result<Self> {
        let escaped = text.contains('\0').then(|| escape_nul(text));
        let bytes = Buffer::new(escaped.as_deref().unwrap_or(text).as_bytes())?;
        Ok(Self(ManuallyDrop::new(bytes).0.cast()))
    }

    pub(super) fn lines(lines: impl IntoIterator<Item = String>) -> Result<Self> {
        Self::text(&lines.into_iter().map(|line| line + "\n").collect::<String>())
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer is NULL or from `malloc`, and a buffer that was given away is not dropped.
        unsafe { libc::free(self.0.cast()) }
    }
}

/// Texts, with the array of pointers through which C reads them.
#[derive(Default)]
pub(super) struct TextArray {
    texts: Vec<CString>,
    pointers: Vec<*const c_char>,
}

// SAFETY: the pointers are to the texts, which are owned and never change.
unsafe impl Send for TextArray {}
// SAFETY: as above.
unsafe impl Sync for TextArray {}

impl TextArray {
    pub(super) fn reserve_one(&mut self) -> Result<()> {
        self.texts.try_reserve(1)?;
        Ok(self.pointers.try_reserve(1)?)
    }

    pub(super) fn push(&mut self, text: CString) {
        self.texts.push(text);
        self.pointers.extend(self.texts.last().map(|text| text.as_ptr()));
    }

    pub(super) fn pointers(&self) -> &[*const c_char] {
        &self.pointers
    }
}

impl<'a> FromIterator<&'a str> for TextArray {
    fn from_iter<I: IntoIterator<Item = &'a str>>(texts: I) -> Self {
        let mut array = Self::default();
        texts.into_iter().for_each(|text| array.push(c_string(text)));
        array
    }
}
