//! What this release added to the top of the crate.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use eqsat::math::{Assumptions, ContainsMath, Math, Theory, Value};
use eqsat::proof::Reason;
use eqsat::{
    Analysis, EGraph, ENode, Error, Fault, Id, Interrupt, Language, Match, MatchBatch, Matches, Pattern,
    Proof, Result, Rewrite, Runner, Term,
};

use crate::api::is;

methods! {
    impl Proof<Math> {
        fn claim(sides: [&Term<Math>; 2], reason: Reason, assumptions: &Assumptions, needs_value: bool) ->
            Result<Proof<Math>>;
    }
}
methods! {
    for[L: Language] impl Proof<L> {
        fn assumptions(this: &Proof<L>) -> &[Term<L>];
        fn needs_value(this: &Proof<L>, before: usize, after: usize) -> bool;
        fn assumes_value(this: &Proof<L>) -> bool;
    }
}
traits! {
    for[L: Language] type Proof<L>: [PartialEq + Eq];
}

methods! {
    impl Interrupt {
        fn or_poll(this: &Interrupt, should_stop: impl Fn() -> bool + Send + Sync + 'static) -> Interrupt;
    }
}

fn runner_fields(value: Runner) {
    let Runner { alternatives, .. } = value;
    is::<Vec<Id>>(alternatives);
}

methods! {
    for[L: Language, A: Analysis<L>] impl EGraph<L, A> {
        fn check_invariants(this: &EGraph<L, A>) -> std::result::Result<(), &'static str>;
        fn has_deferred_analysis(this: &EGraph<L, A>) -> bool;
        fn leaves(this: &EGraph<L, A>) -> impl Iterator<Item = ENode<'_, L>>;
        fn parse_term(this: &EGraph<L, A>, text: &str) -> Result<Term<L>>;
        fn prune_to_leaves(this: &mut EGraph<L, A>, class: Id) -> Result<bool>;
        fn subsume(this: &mut EGraph<L, A>, op: &L, children: &[Id]) -> Result<bool>;
        fn reuse_memory(this: &mut EGraph<L, A>, spare: EGraph<L, A>);
        fn search_without_rebuilding(this: &EGraph<L, A>, pattern: &Pattern<L>, limit: Option<usize>) ->
            Result<Matches>;
    }
}
methods! {
    for[A: ContainsMath] impl EGraph<Math, A> {
        fn fact(this: &EGraph<Math, A>, name: &str, class: Id) -> Result<Option<Value>>;
        fn adopt_theory(this: &mut EGraph<Math, A>, theory: &Arc<Theory>) -> Result<()>;
    }
}

fn fault_variants(value: Fault) {
    match value {
        Fault::Unsettled(a) => is::<String>(a),
        _ => {}
    }
}

const _: usize = MatchBatch::MAX_LEN;
methods! {
    for['a] impl MatchBatch<'a> {
        fn ids(this: MatchBatch<'a>) -> &'a [Id];
        fn iter(this: MatchBatch<'a>) -> impl ExactSizeIterator<Item = Match<'a>>;
    }
}
traits! {
    for['a] type MatchBatch<'a>: [Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone +
        Copy + Debug];
}

methods! {
    for[L: Language, A: Analysis<L>] impl Rewrite<L, A> {
        fn when_batch(this: Rewrite<L, A>, judge: impl Fn(&EGraph<L, A>, MatchBatch<'_>, &mut [bool]) ->
            Result<()> + Send + Sync + 'static) -> Rewrite<L, A>;
        fn with_warning(this: Rewrite<L, A>, warning: Error) -> Rewrite<L, A>;
        fn warnings(this: &Rewrite<L, A>) -> &[Error];
        fn subsuming(this: Rewrite<L, A>) -> Result<Rewrite<L, A>>;
    }
}
