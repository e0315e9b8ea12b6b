//! A check of a whole graph against the invariants that the other files rely on.

use super::class_lists::ClassLists;
use super::store::HIDDEN;
use super::{Analysis, EGraph, Id, NodeId};
use crate::Language;

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Names the first invariant that does not hold, whether or not the graph is rebuilt. It is slow, and meant
    /// for the project's tests.
    #[doc(hidden)]
    pub fn check_invariants(&self) -> Result<(), &'static str> {
        let require = |holds: bool, invariant| if holds { Ok(()) } else { Err(invariant) };
        let (store, ids) = (&self.store, self.id_limit());
        let live = || (0..).map(NodeId).zip(&store.rows).filter(|(_, row)| !row.is_dead());
        let mut has_row = vec![false; ids];
        for (node, row) in live() {
            let (key, class, stamp) = (row.key(&store.wide), self.find(row.class), store.stamp(node));
            require(store.find_row(key.hash(), key).ok() == Some(node), "the hashcons finds each row")?;
            require(stamp <= store.epoch || stamp >= HIDDEN, "no stamp is in the future")?;
            let is_member = |lists: &ClassLists| lists.iter(class).any(|member| member == node);
            require(store.members.get().is_none_or(is_member), "a class lists each of its rows")?;
            let mut arranged = store.children(row).to_vec();
            let op = store.variadics.arrange(row.op, &mut arranged);
            require(op == row.op && arranged == store.children(row), "children are as their laws have them")?;
            require(!store.is_collapsed(node) || stamp >= HIDDEN, "a single child stands for itself")?;
            for &child in store.children(row) {
                let is_queued = || store.worklist.contains(&child);
                require(self.find(child) == child || is_queued(), "a stale child is on the worklist")?;
                let is_listed = || store.parents.lists.iter(child).any(|parent| parent == node);
                require(
                    node.index() >= store.parents.listed_rows || is_listed(),
                    "a child lists its parents",
                )?;
            }
            has_row[class.index()] = true;
        }
        require(self.classes().all(|class| has_row[class.index()]), "each class has a row")?;
        require((0..ids as u32).map(Id).all(|id| self.find(id) <= id), "the oldest id is canonical")?;
        require(live().count() + store.dead_rows == store.rows.len(), "dead rows are counted")?;
        let hidden = live().filter(|&(node, _)| store.stamp(node) >= HIDDEN).count();
        require(hidden == store.hidden_rows, "hidden rows are counted")?;
        require(self.worklists.analyzed_rows == store.rows.len(), "`make` has seen each row")?;
        require(store.unjoined.as_ref().is_none_or(Vec::is_empty), "`join` has seen each merge")?;
        let entries = if self.is_inert() { ids.min(1) } else { ids };
        require(self.data.len() == entries || self.has_deferred_analysis(), "each id has data")?;
        let Some(log) = &store.log else { return Ok(()) };
        require(log.first_rows.len() == ids, "the log has a first row for each id")?;
        require(
            log.edges.len() + self.class_count() == store.rows.len(),
            "the log has one tree for each class",
        )
    }
}
