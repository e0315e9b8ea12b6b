//! Runs the built program in a folder of a test's own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_eqsat");

/// Rules that are each wrong at zero, and an expression on which they make 0 equal 1.
pub const UNSOUND_RULES: &str = "cancel: (- ?a ?a) => 0\nself: (/ ?a ?a) => 1\nzero: (/ 0 ?a) => 0\n";
pub const UNSOUND_INPUT: &str = "(/ (- y y) (- y y))";

pub struct Shell {
    pub folder: PathBuf,
}

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub output: String,
    pub errors: String,
}

impl Shell {
    /// An empty folder, named after the running test.
    pub fn new() -> Self {
        Self::named(std::thread::current().name().unwrap())
    }

    pub fn named(name: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name.replace("::", "-"));
        if folder.exists() {
            fs::remove_dir_all(&folder).unwrap();
        }
        fs::create_dir_all(&folder).unwrap();
        Self { folder }
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.folder.join(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.join(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments).current_dir(&self.folder).stdin(Stdio::null());
        command
    }

    pub fn eqsat(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let outcome = command.output().unwrap();
        let [output, errors] =
            [outcome.stdout, outcome.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: outcome.status.code().expect("no signal ends the program"), output, errors }
    }

    /// The output of a command that succeeded in silence.
    #[track_caller]
    pub fn clean(self) -> String {
        assert_eq!((self.status, &*self.errors), (0, ""));
        self.output
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.output).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Checks for bad input, no result, and a message with this in it.
    #[track_caller]
    pub fn assert_refused(self, message: &str) {
        assert!(
            self.status == 2 && self.output.is_empty() && self.errors.contains(message),
            "{message}: {self:?}"
        );
    }
}

/// Runs a job on a stack that deep recursion would overflow.
pub fn on_small_stack(job: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(job).unwrap().join().unwrap();
}
