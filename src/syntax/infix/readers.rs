//! The ways in which assumptions and rules read text that is, or may be mistaken for, infix.

use eqsat_engine::term::excerpt;
use eqsat_engine::{Result, Term};

use super::Spelling;
use crate::syntax::infix;
use crate::theory::{Assumptions, ContainsMath, Math, Rules};

impl Assumptions {
    /// As [`new`](Self::new), from one s-expression for each condition.
    pub fn parse(conditions: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let parse = |text: &str| {
            infix::parse_prefix(text)
                .map_err(|error| error.context(format!("assumption `{}`", excerpt(text))))
        };
        Self::new(conditions.into_iter().map(|text| parse(text.as_ref())).collect::<Result<Vec<_>>>()?)
    }
}

impl<A: ContainsMath> Rules<A> {
    /// As [`infix::parse_spelled`], but a name such as `cot` that the caller's rules mention is left to them.
    pub fn parse_infix(&self, text: &str) -> Result<(Term<Math>, Spelling)> {
        infix::parse_with_own_names(text, &|name, arity| self.mentions(&Math::Symbol(name.into()), arity))
    }

    /// Reads infix again, if it was read before these rules were known and has a name that they mention.
    pub(crate) fn reread_infix(&self, spelling: &Spelling) -> Result<Option<(Term<Math>, Spelling)>> {
        let text = spelling.text_with_name(|name, arity| self.mentions(&Math::Symbol(name.into()), arity));
        text.map(|text| self.parse_infix(text)).transpose()
    }
}
