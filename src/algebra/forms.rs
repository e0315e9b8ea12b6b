//! Picks a form for each subterm, from the collector's and those that the normal form proposes.

use eqsat_engine::Term;

use super::collect::{Collection, Search};
use super::laws::LawSet;
use super::normal::NormalForms;
use super::order::partial_sums;
use super::pool::Pool;
use super::style::{Numerals, Readable};
use crate::accuracy::growth::{Directions, Watch};
use crate::numbers::Budget;
use crate::theory::{Facts, Math};

/// How many of the normal form's proposals for a subterm the collector searches. Later ones seldom win.
const MAX_PROPOSALS: usize = 3;
/// The steps that it costs, for each node of a proposal, to check that the proposal does not overflow.
const STEPS_FOR_TRENDS: usize = 8;

/// The work that is left for one term and the branches inside it.
pub(super) struct Budgets {
    pub(super) collector: Budget,
    pub(super) normal_form: Budget,
    /// For a second try at the normal form, of a term that seems to be a constant.
    pub(super) constant: Budget,
}

/// The smallest form found for the last of `terms`, each of which comes with the facts of its nodes. The others only
/// contribute those facts.
pub(super) fn smallest_form(
    terms: &[(&Term<Math>, Vec<Facts>)],
    allowed: LawSet,
    numerals: Numerals,
    avoids_overflow: bool,
    budgets: &Budgets,
) -> Option<Term<Math>> {
    let (mut pool, mut facts, mut nodes) = (Pool::default(), Vec::new(), Vec::new());
    for (term, own_facts) in terms {
        nodes.clear();
        for ((op, children), own) in term.nodes().zip(own_facts) {
            let node =
                pool.push(op.clone(), &children.iter().map(|&child| nodes[child]).collect::<Vec<_>>())?;
            let is_new = node == facts.len();
            if is_new {
                facts.push(own.clone());
            }
            nodes.push(node);
        }
    }
    let root = *nodes.last()?;
    let is_partial = partial_sums(&pool, root);
    let mut normal = NormalForms::read(&mut pool, &facts, allowed, &budgets.normal_form);
    if normal.hides_constant(root) {
        normal = NormalForms::read(&mut pool, &facts, allowed, &budgets.constant);
    }
    let (term, own_facts) = terms.last()?;
    let mut search = |watch: Option<Watch<'_>>| {
        let keeps_value = |pool: &Pool, proposal: usize| {
            let Some(watch) = watch else { return true };
            let size = usize::try_from(pool.size(proposal)).unwrap_or(usize::MAX);
            budgets.normal_form.spend(size.saturating_mul(STEPS_FOR_TRENDS)).is_some()
                && !watch.is_term_lost(&pool.term(proposal))
        };
        let proposals = proposals_from_the_top(&mut normal, &is_partial, &keeps_value);
        let collection = Collection::new(&facts, &budgets.collector, Readable::new(&[term], numerals), watch);
        collect_all(collection, &normal, proposals, &is_partial)?.term(root)
    };
    let form = search(None)?;
    if !avoids_overflow {
        return Some(form);
    }
    // Watching for overflow is slow and seldom changes the form, so it is left to a second search.
    let variables = term
        .nodes()
        .zip(own_facts)
        .filter(|((op, children), _)| matches!(op, Math::Symbol(_)) && children.is_empty());
    let ranges: Vec<_> = variables.map(|((op, _), facts)| (op.clone(), facts.range())).collect();
    let directions = Directions::new(std::slice::from_ref(term), &ranges);
    if directions.is_spoiled(term, &form) { search(Some(directions.watch([*term]))) } else { Some(form) }
}

/// Works out each node from the leaves up, and offers it its proposals.
fn collect_all<'a>(
    mut collection: Collection<'a>,
    normal: &NormalForms,
    proposals: Vec<Option<Vec<usize>>>,
    is_partial: &[bool],
) -> Option<Collection<'a>> {
    for (node, proposals) in proposals.into_iter().enumerate() {
        let search = match &proposals {
            Some(proposals) if is_decisive(normal.pool(), node, proposals) => Search::Never,
            Some(_) if !is_partial[node] => Search::Always,
            Some(_) if !normal.is_polynomial(node) => Search::IfShort,
            _ => Search::Never,
        };
        collection.collect(normal.pool(), node, search)?;
        for proposal in proposals.into_iter().flatten() {
            // The collector's search seldom takes more than a third off a proposal.
            if normal.pool().size(proposal) / 3 * 2 < collection.size(node)? {
                collection.offer(normal.pool(), node, proposal);
            }
        }
    }
    Some(collection)
}

/// Whether a proposal is so small that the subterm as it was written is not worth a search.
fn is_decisive(pool: &Pool, node: usize, proposals: &[usize]) -> bool {
    proposals.first().is_some_and(|&proposal| pool.size(proposal) <= pool.size(node) / 2)
}

/// The proposals for each node up to the root.
///
/// A node with a decisive proposal no longer needs its own children. A node that nothing needs gets `None`, and no work
/// is spent on it.
fn proposals_from_the_top(
    normal: &mut NormalForms,
    is_partial: &[bool],
    is_wanted: &dyn Fn(&Pool, usize) -> bool,
) -> Vec<Option<Vec<usize>>> {
    let count = is_partial.len();
    let (mut all, mut is_used) = (vec![None; count], vec![false; count]);
    is_used[count - 1] = true;
    for node in (0..count).rev() {
        if !is_used[node] {
            continue;
        }
        // The collector does all that can be done for a part of a polynomial.
        let mut proposals =
            if is_partial[node] && normal.is_polynomial(node) { Vec::new() } else { normal.proposals(node) };
        proposals.retain(|&proposal| is_wanted(normal.pool(), proposal));
        proposals.truncate(MAX_PROPOSALS);
        let pool = normal.pool();
        let mut waiting = if is_decisive(pool, node, &proposals) {
            proposals.clone()
        } else {
            pool.children(node).to_vec()
        };
        while let Some(used) = waiting.pop() {
            is_used.resize(is_used.len().max(used + 1), false);
            let was_used = std::mem::replace(&mut is_used[used], true);
            // The outer loop has yet to reach the nodes before this one, and will mark their children then.
            if !was_used && used > node {
                waiting.extend(pool.children(used));
            }
        }
        all[node] = Some(proposals);
    }
    all
}
