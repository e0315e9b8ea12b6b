//! Reads text in the encodings that editors and shells save it in.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::{Error, ErrorKind, Position, Result};

/// The largest file that [`read_text`] reads.
pub const MAX_FILE_BYTES: usize = 1 << 30;

/// Reads a file with [`decode_text`]. Errors name the file.
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    let read = |file: File| read_up_to_limit(&file, file.metadata().map_err(unreadable)?.len());
    let path = path.as_ref();
    File::open(path)
        .map_err(unreadable)
        .and_then(read)
        .map_err(|error| error.in_source(path.display().to_string()))
}

/// As [`read_text`], for a stream such as standard input.
pub fn read_text_from(reader: impl Read) -> Result<String> {
    read_up_to_limit(reader, 0)
}

fn unreadable(cause: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read the file: {cause}"))
}

fn read_up_to_limit(reader: impl Read, stated_length: u64) -> Result<String> {
    let too_large =
        || Error::new(ErrorKind::Limit, format!("the file is larger than {} MiB", MAX_FILE_BYTES >> 20));
    if stated_length > MAX_FILE_BYTES as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(stated_length as usize)?;
    // A pipe states no length, and may never end.
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > MAX_FILE_BYTES { Err(too_large()) } else { decode_text(bytes) }
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, which is dropped.
pub fn decode_text(mut bytes: Vec<u8>) -> Result<String> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] | [1..=255, 0, 0, 0, ..] | [0, 0, 0, 1..=255, ..] => {
            return Err(Error::new(ErrorKind::Syntax, "the text is UTF-32; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] => return decode_utf16(&bytes[2..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => return decode_utf16(&bytes[2..], u16::from_be_bytes),
        // Text has no NUL, so one here is half of an ASCII character.
        [1..=255, 0, ..] => return decode_utf16(&bytes, u16::from_le_bytes),
        [0, 1..=255, ..] => return decode_utf16(&bytes, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    String::from_utf8(bytes).map_err(|error| {
        let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let message = format!("the byte 0x{:02X} is not UTF-8 here; save the text as UTF-8", bad[0]);
        error_after(&String::from_utf8_lossy(good), message)
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::new();
    text.try_reserve(pairs.len())?;
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let unpaired = |_| error_after(&text, "the UTF-16 text has half of a surrogate pair".to_owned());
        text.push(character.map_err(unpaired)?);
    }
    match odd_byte {
        [] => Ok(text),
        _ => Err(error_after(&text, "the UTF-16 text ends in the middle of a character".to_owned())),
    }
}

fn error_after(good: &str, message: String) -> Error {
    Error::new(ErrorKind::Syntax, message).at(Position::locate(good, good.len()))
}
