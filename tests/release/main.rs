//! Holds this version against the releases. Each has a folder of what it offered and wrote, and the tests of the
//! C++, Python, Racket and Herbie bindings read those too.

mod api;
mod command_line;
#[allow(dead_code, reason = "other test programs use the rest")]
#[path = "../common/mod.rs"]
mod common;
mod emitted_code;
mod history;
mod record;
mod rule_files;
mod saved_graph;
#[allow(dead_code, reason = "the tests of the command line use the rest")]
#[path = "../cli/shell.rs"]
mod shell;
mod theories;
mod zero_power;
