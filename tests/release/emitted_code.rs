//! A C program that called the release's emitted functions can call today's. The Python package's tests do
//! the same for Python.

use std::process::Command;

use crate::record::Record;
use crate::shell::Outcome;

#[test]
fn emitted_c_keeps_its_signature_and_the_order_of_its_outputs() {
    let shell = Record::SECOND.shell();
    let emit = |options: &str| {
        let command = format!("optimize --file emitted.txt --emit c {options}");
        let outcome = shell.eqsat(&command.split_whitespace().collect::<Vec<_>>());
        assert_eq!(outcome.status, 0, "{outcome:?}");
        outcome.output
    };
    let default = emit("");
    let named =
        emit("--function model --argument q10 --argument unused --argument b --argument a --argument q2");
    let folder = shell.with("default.h", default).with("named.h", named).folder;

    let compiler = std::env::var("CC").unwrap_or("cc".into());
    let build_and_run = format!("{compiler} -std=c99 calls_emitted.c -o caller -lm && ./caller");
    Outcome::of(Command::new("sh").args(["-c", &build_and_run]).current_dir(folder)).clean();
}
