//! What this release added to `eqsat::term`.

use eqsat::term::Parser;
use eqsat::{Atom, Language, Pattern, Result, Term};

methods! {
    for['a] impl Parser<'a> {
        fn term_with[L: Language](this: &mut Parser<'a>, read_atom: impl Fn(Atom<'_>, usize) -> Result<L,
            String>) -> Result<Term<L>>;
    }
}
methods! {
    impl Parser<'_> {
        fn pattern_with[L: Language](this: &mut Parser<'_>, read_atom: impl Fn(Atom<'_>, usize) -> Result<L,
            String>) -> Result<Pattern<L>>;
    }
}
