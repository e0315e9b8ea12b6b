//! Replaces a file in one step.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::{Error, ErrorKind, Result};

/// Writes a file so that a reader, or a crash, finds either all of `contents` or what was there before.
///
/// A file that is replaced keeps its permissions, and a symbolic link to it stays a link. A pipe or
/// a device cannot be replaced, and is written to directly.
pub fn write_atomically(path: impl AsRef<Path>, contents: &[u8]) -> Result<()> {
    let path = path.as_ref();
    let written = match fs::metadata(path) {
        Ok(old) if !old.is_file() => fs::write(path, contents),
        Ok(old) => fs::canonicalize(path).and_then(|real| replace(&real, contents, Some(old.permissions()))),
        Err(_) => replace(path, contents, None),
    };
    written.map_err(|cause| {
        Error::new(ErrorKind::Io, format!("cannot write the file: {cause}"))
            .in_source(path.display().to_string())
    })
}

fn replace(path: &Path, contents: &[u8], permissions: Option<Permissions>) -> io::Result<()> {
    let (draft_path, mut draft) = create_beside(path)?;
    permissions
        .map_or(Ok(()), |permissions| draft.set_permissions(permissions))
        .and_then(|()| draft.write_all(contents))
        .and_then(|()| draft.sync_all())
        .and_then(|()| fs::rename(&draft_path, path))
        // The first error is the one to report.
        .inspect_err(|_| _ = fs::remove_file(&draft_path))
}

/// A new file in the directory of `path`, since a rename cannot cross file systems.
fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0_u64;
    loop {
        let draft_path = path.with_file_name(format!(".eqsat-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&draft_path) {
            Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (draft_path, file)),
        }
    }
}
