//! Writes a proof as the s-expression that Herbie reads.

use eqsat::proof::{Reason, Step};
use eqsat::{Proof, Result, Term, TermBuilder};
use rustc_hash::FxHashSet;

use crate::language::Op;

/// Herbie's name for constant folding.
const FOLDING: &str = "metadata-eval";

/// A proof with more nodes than this as a tree gets names for its shared parts.
const MAX_UNSHARED_NODES: u64 = 1000;

pub fn proof_text(proof: &Proof<Op>) -> Result<String> {
    let term = proof_term(proof)?;
    if term.tree_size() <= MAX_UNSHARED_NODES { term.to_text() } else { with_lets(&term)?.to_text() }
}

/// Herbie gives up on a proof after a fixed number of lists, so nothing is written that it can do without: a
/// congruence already shows the term that it starts from.
fn proof_term(proof: &Proof<Op>) -> Result<Term<Op>> {
    let mut terms = proof.terms().clone();
    let [explanation, forward, reversed] = ["Explanation", "Rewrite=>", "Rewrite<="].map(Op::other);
    let mut written: Vec<usize> = Vec::new();
    for chain in proof.chains() {
        let mut items = Vec::new();
        items.extend((!matches!(chain.steps.first(), Some(Step::Congruence { .. }))).then_some(chain.from));
        for step in &chain.steps {
            items.push(match step {
                Step::Rewrite { reason, backward, to } => {
                    let name = if let Reason::Rule(name) = reason {
                        Op::Other(name.clone())
                    } else {
                        Op::other(FOLDING)
                    };
                    let name = terms.push(name, &[])?;
                    terms.push(if *backward { reversed.clone() } else { forward.clone() }, &[name, *to])?
                }
                Step::Congruence { children, to } => {
                    let pairs = children.iter().zip(terms.children(*to));
                    let children: Vec<usize> =
                        pairs.map(|(chain, &same)| chain.map_or(same, |chain| written[chain])).collect();
                    terms.push(terms.op(*to).clone(), &children)?
                }
            });
        }
        let is_main = written.len() + 1 == proof.chains().len();
        written.push(if items.len() == 1 && !is_main {
            items[0]
        } else {
            terms.push(explanation.clone(), &items)?
        });
    }
    Ok(terms.build(written[written.len() - 1]))
}

/// Wraps a term in a `(let (name part) ...)` for each list that it has more than once.
fn with_lets(term: &Term<Op>) -> Result<Term<Op>> {
    let mut uses = vec![0_usize; term.node_count()];
    term.nodes().flat_map(|(_, children)| children).for_each(|&child| uses[child] += 1);
    let taken: FxHashSet<&Op> = term.nodes().map(|(op, _)| op).collect();
    let mut names =
        (0_usize..).map(|number| Op::other(&format!("v_{number}"))).filter(|name| !taken.contains(name));

    let (mut builder, mut mentions, mut bindings) = (TermBuilder::new(), Vec::<usize>::new(), Vec::new());
    for ((op, children), uses) in term.nodes().zip(uses) {
        let children: Vec<usize> = children.iter().map(|&child| mentions[child]).collect();
        let mut mention = builder.push(op.clone(), &children)?;
        if let Some(name) = (uses > 1 && !children.is_empty()).then(|| names.next()).flatten() {
            bindings.push(builder.push(name.clone(), &[mention])?);
            mention = builder.push(name, &[])?;
        }
        mentions.push(mention);
    }
    let bind = |body: usize, &binding: &usize| builder.push(Op::other("let"), &[binding, body]);
    let top = bindings.iter().rev().try_fold(mentions[term.root()], bind)?;
    Ok(builder.build(top))
}
