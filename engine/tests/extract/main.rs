//! Extraction, graph files and pictures.

mod brute_force;
#[path = "../../../tests/common/mod.rs"]
mod common;
mod costs;
mod files;
mod gym;
mod limits;
mod malformed;
mod pictures;
mod support;
