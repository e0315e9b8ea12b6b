//! Graphs as files and pictures: egraph-serialize JSON in and out with the feature `json`, and Graphviz DOT.
//!
//! All of it works on a [`FlatGraph`](crate::extract::FlatGraph), whose methods these are.

mod atomic;
mod dot;
#[cfg(feature = "json")]
mod json_text;
mod load;
#[cfg(feature = "json")]
mod read_json;
mod text_file;
mod view;
#[cfg(feature = "json")]
mod write_json;

pub use atomic::write_atomically;
pub use dot::DotOptions;
pub use load::{Loaded, NodeCosts};
pub use text_file::{MAX_FILE_BYTES, decode_text, read_text, read_text_from};
