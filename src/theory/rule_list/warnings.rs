//! The warnings of a list of rules, gathered from its theory and its parts.

use eqsat_engine::{Error, ErrorKind, Rewrite};

use super::Rules;
use crate::theory::ContainsMath;

impl<A: ContainsMath> Rules<A> {
    /// What in the caller's rules loads, but can never work as it was likely meant.
    pub fn warnings(&self) -> Vec<Error> {
        let mut warnings = self.theory.warnings().to_vec();
        if self.has_built_in() {
            warnings.extend(self.theory.redefined().iter().map(|operator| {
                let message = format!("a fold redefines `{operator}`, so the built-in rules about it and the algebra are left out");
                Error::new(ErrorKind::Rule, message)
            }));
            warnings.extend(self.theory.made_variadic().map(|operator| {
                let message = format!(
                    "`{operator}` is variadic, so the algebra is left out, and the built-in rules match it only with its \
                     usual number of operands"
                );
                Error::new(ErrorKind::Rule, message)
            }));
        }
        for part in &self.parts {
            let of_rules = part.own_rewrites().iter().flat_map(Rewrite::warnings).cloned();
            let Some(written) = part.written() else {
                warnings.extend(of_rules);
                continue;
            };
            let of_numerals = written.as_file().and_then(|(_, text)| self.theory.numbers().warning_for(text));
            warnings.extend(of_numerals.into_iter().chain(of_rules).map(|warning| written.place(warning)));
        }
        warnings
    }
}
