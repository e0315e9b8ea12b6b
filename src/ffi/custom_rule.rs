//! Rules whose condition or right side is a host's function.

use std::ffi::{c_char, c_void};
use std::sync::Arc;

use eqsat_engine::{Match, MatchBatch, Result, Rewrite, Symbol};

use super::access::{lend_to_read, lend_to_write};
use super::callback::{UserData, ask, eqsat_destroy_fn};
use super::error::{Outcome, eqsat_error, eqsat_status, invalid};
use super::graph::{Access, EQSAT_NO_ID, Graph, Hosted, eqsat_egraph, eqsat_id, raw_ids};
use super::guard::guard;
use super::handle::borrow;
use super::pointers::{TextArray, read_optional_text, read_text};
use super::rule_list::eqsat_rules;
use super::rules::append;
use crate::theory::{Math, Theory};

/// Says whether a rule may apply to the class `matched`, where each of `variables`, such as "?x", is bound to the
/// class at the same place in `values`. `holds` starts as false. A match that fails is tried again later.
pub type eqsat_condition_fn = Option<
    unsafe extern "C-unwind" fn(
        user: *mut c_void,
        egraph: *mut eqsat_egraph,
        matched: eqsat_id,
        variables: *const *const c_char,
        values: *const eqsat_id,
        count: usize,
        holds: *mut bool,
    ) -> eqsat_status,
>;

/// As `eqsat_condition_fn`, for `match_count` matches at once, of which there is at least one. For each in turn, `ids` has
/// the matched class and then one class for each of the `count` variables. `verdicts` has a place for each match,
/// which starts as false.
pub type eqsat_batch_condition_fn = Option<
    unsafe extern "C-unwind" fn(
        user: *mut c_void,
        egraph: *mut eqsat_egraph,
        variables: *const *const c_char,
        count: usize,
        ids: *const eqsat_id,
        match_count: usize,
        verdicts: *mut bool,
    ) -> eqsat_status,
>;

/// Computes a rule's right side for a match: it adds what it needs, and writes the class to merge with `matched`.
/// `result` starts as `EQSAT_NO_ID`, which merges nothing.
pub type eqsat_applier_fn = Option<
    unsafe extern "C-unwind" fn(
        user: *mut c_void,
        egraph: *mut eqsat_egraph,
        matched: eqsat_id,
        variables: *const *const c_char,
        values: *const eqsat_id,
        count: usize,
        result: *mut eqsat_id,
    ) -> eqsat_status,
>;

/// A condition or an applier, by the type of its answer.
type MatchFunction<T> = unsafe extern "C-unwind" fn(
    *mut c_void,
    *mut eqsat_egraph,
    eqsat_id,
    *const *const c_char,
    *const eqsat_id,
    usize,
    *mut T,
) -> eqsat_status;

/// A rule's condition, if it has one, in either form.
#[derive(Clone, Copy)]
enum Condition {
    Single(eqsat_condition_fn),
    Batch(eqsat_batch_condition_fn),
}

/// What the callbacks of one rule share.
struct Context {
    name: String,
    variables: TextArray,
    user: UserData,
}

impl Context {
    fn lend_to_condition(
        &self,
        graph: &Graph,
        call: impl FnOnce(*mut eqsat_egraph) -> eqsat_status,
    ) -> Result<()> {
        lend_to_read(graph, &format_args!("the condition of rule `{}`", self.name), call)
    }

    fn call<T>(
        &self,
        function: MatchFunction<T>,
        graph: &Graph,
        found: &Match<'_>,
        answer: *mut T,
    ) -> impl FnOnce(*mut eqsat_egraph) -> eqsat_status + use<T> {
        let (user, variables) = (self.user.pointer(), self.variables.pointers().as_ptr());
        let (matched, values) = (found.class().into(), raw_ids(graph, found.values()));
        // SAFETY: the rule holds the context while it runs, and a match has a value for each of its variables.
        move |egraph| unsafe {
            function(user, egraph, matched, variables, values.as_ptr(), values.len(), answer)
        }
    }
}

fn custom_rule(
    theory: &Arc<Theory>,
    [name, left]: [&str; 2],
    [right, guard]: [Option<&str>; 2],
    condition: Condition,
    applier: eqsat_applier_fn,
    user: UserData,
) -> Result<Rewrite<Math, Hosted>> {
    if right.is_some() == applier.is_some() {
        return Err(invalid(format!("rule `{name}` needs either a right side or an applier")));
    }
    let rule = theory.rule(name, left, right, guard)?;
    let variables = rule.variables().iter().map(Symbol::as_str).collect();
    let context = Arc::new(Context { name: name.to_owned(), variables, user });
    let rule = match applier {
        None => rule,
        Some(applier) => {
            let context = Arc::clone(&context);
            rule.with_applier(move |graph, found| {
                let mut result = EQSAT_NO_ID;
                let call = context.call(applier, graph, found, &mut result);
                lend_to_write(
                    graph,
                    Access::Write,
                    &format_args!("the applier of rule `{}`", context.name),
                    call,
                )?;
                let stray = |error: eqsat_engine::Error| {
                    error.context(format!("the result of rule `{}`", context.name))
                };
                (result != EQSAT_NO_ID).then(|| graph.id(result).map_err(stray)).transpose()
            })
        }
    };
    Ok(match condition {
        Condition::Single(None) | Condition::Batch(None) => rule,
        Condition::Single(Some(condition)) => rule.when(move |graph, found| {
            ask(|holds| context.lend_to_condition(graph, context.call(condition, graph, found, holds)))
        }),
        Condition::Batch(Some(condition)) => rule.when_batch(move |graph, matches, verdicts| {
            let (names, ids) = (context.variables.pointers(), raw_ids(graph, matches.ids()));
            // Bytes, since a host may write any value into them.
            let (mut answers, count) = ([0_u8; MatchBatch::MAX_LEN], verdicts.len());
            // SAFETY: the rule holds the context while it runs, and the arrays have the lengths that the type states.
            context.lend_to_condition(graph, |egraph| unsafe {
                let (user, holds) = (context.user.pointer(), answers.as_mut_ptr().cast());
                condition(user, egraph, names.as_ptr(), ids.len() / count - 1, ids.as_ptr(), count, holds)
            })?;
            verdicts.iter_mut().zip(answers).for_each(|(verdict, answer)| *verdict = answer != 0);
            Ok(())
        }),
    })
}

unsafe fn add_custom(
    rules: *mut eqsat_rules,
    [name, left, right, guard_text]: [*const c_char; 4],
    condition: Condition,
    applier: eqsat_applier_fn,
    user: UserData,
) -> Outcome {
    let required = [read_text(name, "name")?, read_text(left, "left")?];
    let optional = [read_optional_text(right, "right")?, read_optional_text(guard_text, "guard_text")?];
    let rule =
        custom_rule(borrow(rules)?.0.current().theory(), required, optional, condition, applier, user)?;
    append(rules, |list| Ok(list.add_rewrite(rule)))
}

/// Adds a rule with callbacks. It has either `right` or `applier`, and the other is NULL. `guard_text` and `condition`
/// may each be NULL; the condition sees only the matches that pass the guard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_add_custom(
    rules: *mut eqsat_rules,
    name: *const c_char,
    left: *const c_char,
    right: *const c_char,
    guard_text: *const c_char,
    condition: eqsat_condition_fn,
    applier: eqsat_applier_fn,
    user: *mut c_void,
    destroy: eqsat_destroy_fn,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        add_custom(
            rules,
            [name, left, right, guard_text],
            Condition::Single(condition),
            applier,
            UserData::new(user, destroy),
        )
    })
}

/// As `eqsat_rules_add_custom`, with a condition that judges several matches in one call. That is for a host whose
/// callbacks are costly to enter, such as an interpreter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_rules_add_batched(
    rules: *mut eqsat_rules,
    name: *const c_char,
    left: *const c_char,
    right: *const c_char,
    guard_text: *const c_char,
    condition: eqsat_batch_condition_fn,
    applier: eqsat_applier_fn,
    user: *mut c_void,
    destroy: eqsat_destroy_fn,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        add_custom(
            rules,
            [name, left, right, guard_text],
            Condition::Batch(condition),
            applier,
            UserData::new(user, destroy),
        )
    })
}
