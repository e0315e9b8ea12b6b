//! Checks the names that the caller gives the function and its arguments.

use std::collections::BTreeSet;

use eqsat_engine::term::excerpt;
use eqsat_engine::{Error, ErrorKind, Result, Term};

use super::names::can_name_function;
use crate::theory::{Emit, Math};

const DEFAULT_NAME: &str = "evaluate";

impl Emit {
    /// Names the function, which is otherwise `evaluate`. Fails on a name that is not valid and free in every target.
    pub fn set_function(&mut self, name: &str) -> Result<()> {
        if !can_name_function(name) {
            return Err(invalid(format!(
                "`{}` cannot name a function; use ASCII letters, digits and `_`, and no name that C or Python has taken",
                excerpt(name)
            )));
        }
        self.function = Some(name.into());
        Ok(())
    }

    pub(super) fn function(&self) -> &str {
        self.function.as_deref().unwrap_or(DEFAULT_NAME)
    }

    /// The arguments of a function that computes the children of `input`'s root: those that the caller has given, or
    /// else the variables in the order of their names.
    pub(crate) fn arguments_for<'a>(&'a self, input: &'a Term<Math>) -> Result<Vec<&'a str>> {
        let variables = input.nodes().take(input.root()).filter_map(|node| match node {
            (Math::Symbol(name), []) => Some(name.as_str()),
            _ => None,
        });
        let mut variables: Vec<&str> = variables.collect();
        variables.sort_by_cached_key(|&name| (with_numbers_aligned(name), name));
        variables.dedup();
        if self.arguments.is_empty() {
            return Ok(variables);
        }
        let mut given = BTreeSet::new();
        if let Some(name) = self.arguments.iter().find(|name| !given.insert(name.as_str())) {
            return Err(invalid(format!("the argument `{}` is given twice", excerpt(name))));
        }
        match variables.iter().find(|&name| !given.contains(name)) {
            Some(name) => Err(invalid(format!(
                "the variable `{}` is not among the arguments; give all of them, or none",
                excerpt(name)
            ))),
            None => Ok(self.arguments.iter().map(String::as_str).collect()),
        }
    }
}

/// A key that sorts `q2` before `q10`: each run of digits counts by its length first.
fn with_numbers_aligned(name: &str) -> Vec<(usize, &[u8])> {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run)).collect()
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}
