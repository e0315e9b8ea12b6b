//! The folder in which a release recorded what it offered and wrote.

use std::fs;
use std::path::{Path, PathBuf};

use crate::shell::Shell;

#[derive(Clone, Copy, Debug)]
pub struct Record(&'static str);

impl Record {
    pub const FIRST: Self = Self("0.1.0");
    /// It has only what the second release added.
    pub const SECOND: Self = Self("0.1.0-second");
    pub const ALL: [Self; 2] = [Self::FIRST, Self::SECOND];

    pub fn folder(self) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release").join(self.0)
    }

    pub fn read(self, name: &str) -> String {
        let path = self.folder().join(name);
        fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    }

    pub fn commit(self) -> String {
        self.read("commit").trim().to_owned()
    }

    /// A shell whose folder has a copy of the record's files.
    pub fn shell(self) -> Shell {
        let files = fs::read_dir(self.folder()).unwrap().map(Result::unwrap);
        files.filter(|entry| entry.path().is_file()).fold(Shell::new(), |shell, file| {
            shell.with(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap())
        })
    }
}
