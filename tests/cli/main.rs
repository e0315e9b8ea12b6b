//! Tests of the command line, and of the notations and files that it reads.

mod cases;
#[path = "../common/mod.rs"]
mod common;
mod extract;
mod files;
mod fpcore;
mod infix;
mod manual;
mod optimize;
mod planner;
mod prove;
mod run;
mod shell;
mod simplify;
mod style;
mod theories;
