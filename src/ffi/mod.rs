//! The C ABI. `build.rs` turns the public items of these modules into `eqsat.h`, comments included, and
//! `conventions.h` beside this file becomes its opening.

// Every entry point has the same contract, stated once in the conventions, and consists of little but reading
// and writing the caller's pointers. Unsafe blocks with a comment mark what relies on anything more.
#![allow(unsafe_code, unsafe_op_in_unsafe_fn)]
// Types carry their C names.
#![allow(non_camel_case_types)]

mod access;
mod analysis;
mod arrays;
mod c_string;
mod callback;
mod check;
mod copy;
mod cost;
mod custom_rule;
mod egraph;
mod error;
mod error_handle;
mod export;
mod extract;
mod graph;
mod guard;
mod handle;
mod interrupt;
mod library;
mod operator;
mod optimize;
mod options;
mod pointers;
mod proof;
mod prove;
mod query;
mod report;
mod rule_list;
mod rules;
mod run;
mod search;
mod settings;
mod simplify;
mod term_list;
mod terms;
mod theory;
