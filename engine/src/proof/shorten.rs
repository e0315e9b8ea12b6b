//! Shortens a proof, from its innermost chains out, for as long as a budget of work lasts.

use rustc_hash::FxHashMap;

use super::draft::{ChainId, Draft, DraftStep};
use super::terms::TermId;
use super::walk::Walker;
use crate::Result;

/// The most steps that one shortcut replaces, unless it replaces the whole chain. Each possible shortcut costs
/// two walks.
const WINDOW: usize = 6;

enum Task {
    /// Merges neighbouring congruences, and has the chains under them shortened.
    Descend(ChainId),
    /// Rebuilds a merged chain over its shortened children, and looks for shortcuts in it.
    Ascend { given: ChainId, merged: ChainId },
}

pub(super) struct Shortener<'w> {
    /// Finds other ways between two terms. Without one, only steps that undo each other are removed.
    walker: Option<&'w mut Walker>,
    work_limit: usize,
    /// The best chain between the ends of each chain that was finished.
    shortest: FxHashMap<(TermId, TermId), ChainId>,
}

impl<'w> Shortener<'w> {
    pub fn new(walker: Option<&'w mut Walker>, work_limit: usize) -> Self {
        Self { walker, work_limit, shortest: FxHashMap::default() }
    }

    pub fn shorten(&mut self, draft: &mut Draft<'_>, root: ChainId) -> Result<ChainId> {
        let mut tasks = vec![Task::Descend(root)];
        while let Some(task) = tasks.pop() {
            draft.work += 1;
            match task {
                Task::Descend(given) => {
                    let is_done = draft.ends(given).is_some_and(|ends| self.shortest.contains_key(&ends));
                    if draft.cost(given) > 1 && !is_done && draft.work < self.work_limit {
                        descend(draft, given, given, &mut tasks)?;
                    }
                }
                Task::Ascend { given, merged } => {
                    let rebuilt = self.rebuild(draft, merged)?;
                    let shorter = self.take_shortcuts(draft, rebuilt)?;
                    if draft.cost(shorter) < draft.cost(rebuilt)
                        && draft.cost(shorter) > 1
                        && draft.work < self.work_limit
                    {
                        // The shortcuts brought chains that have not been looked at.
                        descend(draft, given, shorter, &mut tasks)?;
                    } else if let Some(ends) = draft.ends(given) {
                        let best = self.best(draft, shorter);
                        self.shortest.insert(ends, best);
                        self.shortest.insert((ends.1, ends.0), best.reversed());
                        self.walker.iter_mut().for_each(|walker| walker.remember(draft, best));
                    }
                }
            }
        }
        Ok(self.best(draft, root))
    }

    fn best(&self, draft: &Draft<'_>, chain: ChainId) -> ChainId {
        let known = draft.ends(chain).and_then(|ends| self.shortest.get(&ends));
        known.copied().filter(|&known| draft.cost(known) <= draft.cost(chain)).unwrap_or(chain)
    }

    /// The chain with the best known chain in place of each one under it.
    fn rebuild(&self, draft: &mut Draft<'_>, chain: ChainId) -> Result<ChainId> {
        let mut steps: Vec<DraftStep> = draft.steps(chain).collect();
        let mut changed = false;
        for step in &mut steps {
            if draft.child_chains(*step).any(|child| self.best(draft, child) != child) {
                let child_chains: Vec<ChainId> =
                    draft.child_chains(*step).map(|child| self.best(draft, child)).collect();
                *step = draft.congruence(step.from, &child_chains)?.unwrap_or(*step);
                changed = true;
            }
        }
        if changed { draft.chain(&steps) } else { Ok(chain) }
    }

    /// The cheapest way along a chain when a stretch of it may be replaced by a fresh walk in either direction.
    fn take_shortcuts(&mut self, draft: &mut Draft<'_>, chain: ChainId) -> Result<ChainId> {
        let Some(walker) = &mut self.walker else { return Ok(chain) };
        let steps: Vec<DraftStep> = draft.steps(chain).collect();
        // For each term of the chain: the cost of getting there, and the last shortcut with where it starts.
        let mut arrivals: Vec<(u64, Option<(usize, ChainId)>)> = vec![(0, None)];
        for (end, last) in (1..).zip(&steps) {
            let mut best = (arrivals[end - 1].0.saturating_add(last.cost), None);
            let whole = (end == steps.len() && end > WINDOW).then_some(0);
            for start in whole.into_iter().chain(end.saturating_sub(WINDOW)..end - 1) {
                let (from, to, spent) = (steps[start].from, last.to, arrivals[start].0);
                for (from, to, backward) in [(from, to, false), (to, from, true)] {
                    if spent.saturating_add(1) < best.0
                        && let Some(shortcut) = walker.walk(draft, from, to, self.work_limit)?
                        && spent.saturating_add(draft.cost(shortcut)) < best.0
                    {
                        best = (spent + draft.cost(shortcut), Some((start, shortcut.reversed_if(backward))));
                    }
                }
            }
            arrivals.push(best);
        }
        if arrivals[steps.len()].0 >= draft.cost(chain) {
            return Ok(chain);
        }
        let (mut chosen, mut end) = (Vec::new(), steps.len());
        while end > 0 {
            match arrivals[end].1 {
                Some((start, shortcut)) => {
                    chosen.extend(draft.steps(shortcut).rev());
                    end = start;
                }
                None => {
                    end -= 1;
                    chosen.push(steps[end]);
                }
            }
        }
        chosen.reverse();
        draft.chain(&chosen)
    }
}

/// Schedules the shortening of `chain`, which has the same ends as `given`, after that of the chains under it.
fn descend(draft: &mut Draft<'_>, given: ChainId, chain: ChainId, tasks: &mut Vec<Task>) -> Result<()> {
    let merged = merge_congruences(draft, chain)?;
    tasks.push(Task::Ascend { given, merged });
    tasks.extend(draft.steps(merged).flat_map(|step| draft.child_chains(step)).map(Task::Descend));
    Ok(())
}

/// Makes one congruence of each run of them, so that what a child does and undoes can cancel.
fn merge_congruences(draft: &mut Draft<'_>, chain: ChainId) -> Result<ChainId> {
    let steps: Vec<DraftStep> = draft.steps(chain).collect();
    let mut merged = Vec::new();
    for run in steps.chunk_by(|a, b| a.is_congruence() && b.is_congruence()) {
        if let [only] = run {
            merged.push(*only);
            continue;
        }
        let mut by_child = vec![Vec::new(); draft.terms.children(run[0].from).len()];
        for &step in run {
            by_child
                .iter_mut()
                .zip(draft.child_chains(step))
                .for_each(|(child_chains, chain)| child_chains.push(chain));
        }
        let child_chains =
            by_child.iter().map(|child_chains| draft.join(child_chains)).collect::<Result<Vec<_>>>()?;
        merged.extend(draft.congruence(run[0].from, &child_chains)?);
    }
    if merged.len() == steps.len() { Ok(chain) } else { draft.chain(&merged) }
}
