//! Rules as text, which is kept so that they can be read again under another theory or for another analysis.

use std::sync::Arc;

use eqsat_engine::{Error, Result, Rewrite};

use crate::theory::{ContainsMath, Math, Theory};

/// The text from which some of the caller's rules were read.
#[derive(Clone)]
pub(super) enum Written {
    File { name: Option<String>, text: Arc<str> },
    Rule { name: String, left: String, right: String, guard: Option<String> },
}

impl Written {
    pub fn read<A: ContainsMath>(&self, theory: &Arc<Theory>) -> Result<Vec<Rewrite<Math, A>>> {
        match self {
            Self::File { text, .. } => theory.read_rules(text).map_err(|error| self.place(error)),
            Self::Rule { name, left, right, guard } => {
                Ok(vec![theory.rule(name, left, Some(right), guard.as_deref())?])
            }
        }
    }

    /// The name and the text, if this is a rule file.
    pub fn as_file(&self) -> Option<(Option<&str>, &str)> {
        if let Self::File { name, text } = self { Some((name.as_deref(), text)) } else { None }
    }

    /// Gives an error the name of this file, if it has one.
    pub fn place(&self, error: Error) -> Error {
        match self {
            Self::File { name: Some(name), .. } => error.in_source(name.as_str()),
            _ => error,
        }
    }
}
