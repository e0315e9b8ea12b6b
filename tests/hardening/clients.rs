//! Builds the C programs in `c/` against the shared library, and runs them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

/// The common parts of the programs that run under a cap on memory.
const LARGE: [&str; 2] = ["hardening/c/large.c", "ffi/c/support.c"];

/// Compiles files under `tests/` in a folder of their own, and returns the command that runs the program there.
fn client(name: &str, sources: &[&str]) -> (Command, PathBuf) {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hardening").join(name);
    fs::remove_dir_all(&folder).ok();
    fs::create_dir_all(&folder).unwrap();
    // Cargo builds the library beside the test program, but the loader asks for it by its versioned name.
    let library = std::env::current_exe().unwrap().with_file_name("libeqsat.so");
    let abi = include_str!("../../include/eqsat.h").split("#define EQSAT_ABI_VERSION ").nth(1).unwrap();
    let versioned = folder.join(format!("libeqsat.so.{}", abi.lines().next().unwrap()));
    std::os::unix::fs::symlink(library, &versioned).unwrap();

    let mut compile = Command::new("cc");
    compile.current_dir(&tests).args([
        "-std=c99",
        "-g",
        "-Wall",
        "-Wextra",
        "-Werror",
        "-I../include",
        "-Iffi/c",
    ]);
    compile
        .arg(format!("hardening/c/{name}.c"))
        .args(sources)
        .arg(versioned)
        .arg("-o")
        .arg(folder.join(name));
    output_of(&mut compile);
    let mut program = Command::new(folder.join(name));
    program.current_dir(&folder).env("LD_LIBRARY_PATH", &folder).env("RUST_BACKTRACE", "0");
    (program, folder)
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{}\n{text}", output.status);
    text
}

#[test]
fn random_calls_meet_no_bug() {
    let parts = ["calls", "choices", "graph_calls", "results", "settings"];
    let sources = parts.map(|part| format!("hardening/c/{part}.c"));
    let (mut program, folder) = client("seeded_calls", &sources.each_ref().map(String::as_str));
    let mut choices = vec![0; 1 << 20];
    fastrand::Rng::with_seed(1).fill(&mut choices);
    fs::write(folder.join("choices"), choices).unwrap();
    let successes = output_of(program.stdin(File::open(folder.join("choices")).unwrap()));
    assert!(successes.trim().parse::<usize>().unwrap() > 30_000, "{successes}");
}

#[test]
fn limits_hold_under_a_cap_on_memory() {
    assert!(output_of(&mut client("limits", &LARGE).0).contains("of the limit"));
}

#[test]
fn a_refused_allocation_is_an_error() {
    let outcomes = output_of(&mut client("starved", &LARGE).0);
    // A call that fits in the least room shows nothing, so nearly all must have been refused at first.
    let refused = outcomes.lines().filter(|line| line.contains(": refused")).count();
    assert!(refused + 2 >= outcomes.lines().count() && refused > 20, "{outcomes}");
}
