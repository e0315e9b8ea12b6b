//! The installer, on folders laid out as Herbie's packages are. It needs Racket, as Herbie does.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::handle::library_path;

struct Herbie(PathBuf);

impl Herbie {
    fn new(version: &str) -> Self {
        let herbie = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("herbie {version}")));
        let _ = fs::remove_dir_all(&herbie.0);
        fs::create_dir_all(herbie.0.join("herbie")).unwrap();
        fs::create_dir_all(herbie.library().parent().unwrap()).unwrap();
        fs::write(herbie.0.join("herbie/info.rkt"), format!("#lang info\n(define version {version:?})"))
            .unwrap();
        for file in [herbie.0.join("herbie/main.rkt"), herbie.0.join("egg-herbie/main.rkt"), herbie.library()]
        {
            fs::write(file, "original").unwrap();
        }
        herbie
    }

    fn library(&self) -> PathBuf {
        self.0.join("egg-herbie/target/release").join(library_path().file_name().unwrap())
    }

    fn has(&self, library: &[u8]) -> bool {
        fs::read(self.library()).unwrap() == library
    }

    /// The installer's complaint, if it fails. Racket sees this folder first, and no packages of the user's.
    fn installer(&self, arguments: &[&str]) -> Result<(), String> {
        let mut racket = Command::new("racket");
        racket.args(["--no-user-path", "--search"]);
        racket.arg(&self.0).arg("--require-script").arg(concat!(env!("CARGO_MANIFEST_DIR"), "/install.rkt"));
        let output = racket.args(arguments).output().expect("these tests need `racket`");
        if output.status.success() { Ok(()) } else { Err(String::from_utf8(output.stderr).unwrap()) }
    }

    fn install(&self) -> Result<(), String> {
        self.installer(&["install", library_path().to_str().unwrap()])
    }
}

#[test]
fn the_original_survives_two_installs() {
    let herbie = Herbie::new("2.3");
    herbie.install().unwrap();
    herbie.install().unwrap();
    assert!(herbie.has(&fs::read(library_path()).unwrap()));
    herbie.installer(&["restore"]).unwrap();
    assert!(herbie.has(b"original"));
    assert_eq!(fs::read_dir(herbie.library().parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn a_library_that_herbie_rebuilt_is_not_replaced_by_an_older_one() {
    let herbie = Herbie::new("2.2.1");
    herbie.install().unwrap();
    fs::write(herbie.library(), "rebuilt").unwrap();
    herbie.installer(&["restore"]).unwrap();
    assert!(herbie.has(b"rebuilt"));
}

#[test]
fn another_version_is_refused_by_name() {
    let herbie = Herbie::new("2.1");
    assert_eq!(
        herbie.install().unwrap_err(),
        "Herbie 2.1 is not supported; this library serves Herbie 2.2 and 2.3\n"
    );
    assert!(herbie.has(b"original"));
}
