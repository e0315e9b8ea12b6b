//! Rules as text, which is kept so that they can be read again under another theory or for another analysis.

use std::sync::Arc;

use eqsat_engine::{Error, Result, Rewrite};

use super::{ContainsMath, Math, Theory};

#[derive(Clone)]
pub(crate) enum Written {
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
        self.as_file().and_then(|(name, _)| name).into_iter().fold(error, Error::in_source)
    }
}
