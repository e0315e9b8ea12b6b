//! A list of rows for each class, where two lists join in constant time.

use std::collections::TryReserveError;

use super::{Id, NodeId};

const NONE: u32 = u32::MAX;

/// Circular linked lists in one array.
#[derive(Clone, Debug, Default)]
pub(super) struct ClassLists {
    /// The last link of each class's list, whose `next` is the first.
    last: Vec<u32>,
    links: Vec<Link>,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    node: NodeId,
    next: u32,
}

impl ClassLists {
    pub fn reserve(&mut self, id_count: usize, links: usize) -> Result<(), TryReserveError> {
        self.last.try_reserve(id_count.saturating_sub(self.last.len()))?;
        self.links.try_reserve(links)
    }

    pub fn memory_bytes(&self) -> usize {
        size_of_val(&self.last[..]) + size_of_val(&self.links[..])
    }

    pub fn push(&mut self, class: Id, node: NodeId) {
        let link = self.links.len() as u32;
        self.links.push(Link { node, next: link });
        self.append_circle(class, link);
    }

    /// Moves the list of `absorbed` to the end of that of `root`.
    pub fn splice(&mut self, root: Id, absorbed: Id) {
        let last = self.last.get_mut(absorbed.index()).map_or(NONE, |last| std::mem::replace(last, NONE));
        if last != NONE {
            self.append_circle(root, last);
        }
    }

    fn append_circle(&mut self, class: Id, last: u32) {
        if self.last.len() <= class.index() {
            self.last.resize(class.index() + 1, NONE);
        }
        let old_last = std::mem::replace(&mut self.last[class.index()], last);
        if old_last != NONE {
            let first = self.links[old_last as usize].next;
            self.links[old_last as usize].next =
                std::mem::replace(&mut self.links[last as usize].next, first);
        }
    }

    pub fn iter(&self, class: Id) -> impl Iterator<Item = NodeId> + use<'_> {
        let last = self.last.get(class.index()).copied().unwrap_or(NONE);
        let after = |link: u32| self.links[link as usize].next;
        let first = (last != NONE).then(|| after(last));
        std::iter::successors(first, move |&link| (link != last).then(|| self.links[link as usize].next))
            .map(|link| self.links[link as usize].node)
    }
}
