//! Adding the nodes of variadic operators, and splicing the children of associative ones.
//!
//! The children of a node are classes, so "a child with the same operator" needs a definition. It is a class whose oldest
//! node has that operator, over older classes. Take `(+ s c)`, where the class `s` began as `(+ a b)`. Adding it adds
//! `(+ a b c)`, and the nested row in the same class. The nested row is hidden if `s` has no other node, since it then
//! stands for no other term. If `s` also has `(f x)`, it stays visible, or `(+ (f x) c)` would be lost.
//!
//! A class that only later gains such a node is not spliced. With cycles such as `x = (+ x 0)`, that would never end.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::store::HIDDEN;
use super::{Analysis, EGraph, Id, Instance, Key, NodeId, OpId, Store};
use crate::term::{MAX_CHILDREN, check_arity, too_many_children};
use crate::workers::Workers;
use crate::{Language, Laws, Result, Signature, Term};

/// How the children of an associative node are spliced.
struct Splice {
    /// For each child, the row whose children take its place.
    inner_rows: Vec<Option<NodeId>>,
    /// The canonical children of the flat node.
    children: Vec<Id>,
    /// Whether each class that is spliced has no other node.
    loses_nothing: bool,
}

impl Store {
    /// `None` unless some of these canonical children of an associative family are spliced.
    fn splice(&self, family: usize, children: &[Id]) -> Result<Option<Splice>> {
        let (mut inner_rows, mut loses_nothing) = (Vec::new(), true);
        for &class in children {
            let mut members = self.members(class);
            let inner = members.next().filter(|oldest| {
                let row = &self.rows[oldest.index()];
                self.variadics.family(row.op) == Some(family)
                    && self.children(row).iter().all(|&child| self.find(child) < class)
            });
            loses_nothing &= inner.is_none() || members.next().is_none();
            inner_rows.push(inner);
        }
        if inner_rows.iter().all(Option::is_none) {
            return Ok(None);
        }
        let mut flat = Vec::new();
        for (child, inner) in children.iter().zip(&inner_rows) {
            let operands =
                inner.map_or(std::slice::from_ref(child), |row| self.children(&self.rows[row.index()]));
            if flat.len() + operands.len() > MAX_CHILDREN {
                return Err(too_many_children());
            }
            flat.try_reserve(operands.len())?;
            flat.extend(operands.iter().map(|&operand| self.find(operand)));
        }
        Ok(Some(Splice { inner_rows, children: flat, loses_nothing }))
    }

    /// Logs that a nested row equals a flat one, whose operator is `flat_op` before any repeats are dropped.
    fn log_splice(&mut self, nested: NodeId, splice: &Splice, flat: NodeId, flat_op: OpId) {
        let Some(log) = &mut self.log else { return };
        let (mut instance, mut outer, mut operands) = (Instance::default(), Vec::new(), Vec::new());
        let nested_row = self.rows[nested.index()];
        for (child, inner) in nested_row.children(&self.wide).iter().zip(&splice.inner_rows) {
            let inner = inner.map(|node| (node, &self.rows[node.index()]));
            let first = operands.len();
            for id in inner.map_or(std::slice::from_ref(child), |(_, row)| row.children(&self.wide)) {
                operands.push(instance.add_variable(log.first_rows[id.index()]));
            }
            outer.push(match inner {
                Some((node, row)) => instance.add_operator(node, row.op, &operands[first..]),
                None => operands[first],
            });
        }
        instance.roots = [
            instance.add_operator(nested, nested_row.op, &outer),
            instance.add_operator(flat, flat_op, &operands),
        ];
        log.record(None, instance);
    }

    /// Whether two rows are one node once they are repaired, or `row` is what `other` is spliced to.
    pub fn stands_for(&self, row: NodeId, other: NodeId) -> bool {
        let (form, (op, children)) = (self.canonical_form(row), self.canonical_form(other));
        let spliced = || {
            let family = self.variadics.family(op).filter(|_| self.is_associative(op))?;
            let mut flat = self.splice(family, &children).ok()??.children;
            self.variadics.arrange(op, &mut flat);
            (self.variadics.family(form.0) == Some(family)).then_some(flat)
        };
        (form.0 == op && form.1 == children) || spliced().is_some_and(|flat| flat == form.1)
    }

    fn is_associative(&self, op: OpId) -> bool {
        self.variadics.laws(op).is_some_and(Laws::is_associative)
    }
}

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// The variadic operators.
    pub fn signature(&self) -> &Signature<L> {
        &self.signature
    }

    /// Makes some operators variadic. Fails, and changes nothing, if one of them has other laws here.
    ///
    /// The nodes that the graph has already are brought under the laws, each inner sum of a nested one too. So a graph
    /// that will hold long sums should get its signature first.
    pub fn adopt_signature(&mut self, signature: &Signature<L>) -> Result<()> {
        let known = self.signature.operators().len();
        self.signature.extend(signature)?;
        let added = &self.signature.operators()[known..];
        if added.is_empty() {
            return Ok(());
        }
        self.store.variadics.add_families(added.iter().map(|&(_, laws)| laws));
        self.classify_operators();
        let is_affected = |node: &NodeId| {
            self.store
                .variadics
                .family(self.store.rows[node.index()].op)
                .is_some_and(|family| family >= known)
        };
        let affected: Vec<NodeId> =
            (0..self.store.rows.len() as u32).map(NodeId).filter(is_affected).collect();
        for node in &affected {
            let row = self.store.rows[node.index()];
            self.with_arity(row.op, self.store.children(&row).len())?;
        }
        // Each row is spliced as it would have been when it was added, so the older ones come first.
        for node in affected {
            let (op, children) = self.store.canonical_form(node);
            let key = Key::new(op, &children);
            let kept = self.store.find_row(key.hash(), key).unwrap_or(node);
            let mut repaired = (!self.is_inert()).then_some(&mut self.worklists.to_remake);
            self.store.repair(&[node], &mut repaired, Workers::none());
            self.analyze_changes();
            if self.store.is_visible(kept) {
                self.splice_row(kept)?;
            }
        }
        Ok(())
    }

    /// A term as the graph holds it.
    pub(crate) fn flattened<'t>(&self, term: &'t Term<L>) -> Result<Cow<'t, Term<L>>> {
        if self.signature.is_empty() {
            Ok(Cow::Borrowed(term))
        } else {
            self.signature.flatten(term).map(Cow::Owned)
        }
    }

    /// The forms in which the graph may represent a term: as it would be added, and else as it is written. A term that was
    /// extracted is nested wherever a class gained an associative node too late to be spliced.
    pub(crate) fn possible_forms<'t>(&self, term: &'t Term<L>) -> Result<SmallVec<[Cow<'t, Term<L>>; 2]>> {
        let written = (!self.signature.is_empty()).then_some(Cow::Borrowed(term));
        Ok([self.flattened(term)?].into_iter().chain(written).collect())
    }

    /// The id of an operator over `arity` children. A variadic one may be given as it is with any other number.
    #[inline]
    pub(crate) fn intern(&mut self, op: &L, arity: usize) -> Result<OpId> {
        if self.signature.is_empty() {
            self.operators.intern(op, arity)
        } else {
            self.intern_under_signature(op, arity)
        }
    }

    #[inline(never)]
    fn intern_under_signature(&mut self, op: &L, arity: usize) -> Result<OpId> {
        // An operator that is interned already need not be looked for in the signature.
        let family = match self.operators.lookup(op, arity) {
            Some(id) => {
                self.classify_operators();
                self.store.variadics.family(id)
            }
            None => self.signature.position(op),
        };
        match family {
            Some(family) => self.family_member(family, arity),
            None => self.operators.intern(op, arity),
        }
    }

    /// Finds the family of each operator that was interned since the last call.
    fn classify_operators(&mut self) {
        for (op, _) in &self.operators.entries()[self.store.variadics.classified()..] {
            self.store.variadics.classify(self.signature.position(op));
        }
    }

    fn family_member(&mut self, family: usize, arity: usize) -> Result<OpId> {
        if arity > MAX_CHILDREN {
            return Err(too_many_children());
        }
        let (bare, laws) = &self.signature.operators()[family];
        let least = if laws.is_idempotent() { arity.min(1) } else { arity };
        let lacking =
            (least..=arity).rev().take_while(|&arity| self.store.variadics.member(family, arity).is_none());
        for arity in arity + 1 - lacking.count()..=arity {
            let op = bare.with_arity(arity).unwrap_or_else(|| bare.clone());
            check_arity(&op, arity)?;
            self.store.variadics.set_member(family, arity, self.operators.intern(&op, arity)?);
        }
        self.classify_operators();
        Ok(self.store.variadics.member(family, arity).expect("the loop has interned it"))
    }

    /// The id of a variadic operator for another arity.
    fn with_arity(&mut self, op: OpId, arity: usize) -> Result<OpId> {
        self.store.variadics.family(op).map_or(Ok(op), |family| self.family_member(family, arity))
    }

    /// The row of a variadic node. If that is new and its children are spliced, the flat row is added too.
    #[inline(never)]
    pub(super) fn find_or_add_spliced(&mut self, op: OpId, children: &[Id]) -> Result<NodeId> {
        let mut children = self.store.find_each(children);
        let op = self.store.variadics.arrange(op, &mut children);
        let key = Key::new(op, &children);
        if let Ok(node) = self.store.find_row(key.hash(), key) {
            return Ok(node);
        }
        let Some(splice) = self.splice_of(op, &children)? else {
            return self.find_or_add_unspliced(op, &children);
        };
        // The flat row comes first, so that it is the oldest of a new class, and the one that parents splice in.
        let (flat, flat_op) = self.find_or_add_flat(op, &splice)?;
        self.reserve(1, children.len(), Workers::none())?;
        match self.store.find_row(key.hash(), key) {
            Ok(node) => Ok(node),
            Err(vacancy) => {
                let (nested, _) = self.store.add_row(vacancy, key, Some(self.store.class_of(flat)));
                self.analyze_changes();
                self.store.log_splice(nested, &splice, flat, flat_op);
                if splice.loses_nothing {
                    self.store.hide(nested, HIDDEN);
                }
                Ok(nested)
            }
        }
    }

    /// Does for a row that the graph has what [`find_or_add_spliced`](Self::find_or_add_spliced) does for a new one.
    fn splice_row(&mut self, nested: NodeId) -> Result<()> {
        let row = self.store.rows[nested.index()];
        let Some(splice) = self.splice_of(row.op, self.store.children(&row))? else { return Ok(()) };
        let (flat, flat_op) = self.find_or_add_flat(row.op, &splice)?;
        if self.store.union(row.class, self.store.class_of(flat)) {
            self.store.log_splice(nested, &splice, flat, flat_op);
        }
        if splice.loses_nothing {
            self.store.hide(nested, HIDDEN);
        }
        self.analyze_changes();
        Ok(())
    }

    fn splice_of(&self, op: OpId, children: &[Id]) -> Result<Option<Splice>> {
        match self.store.variadics.family(op) {
            Some(family) if self.store.is_associative(op) && children.len() > 1 => {
                self.store.splice(family, children)
            }
            _ => Ok(None),
        }
    }

    /// The flat row of a splice, and the operator for all the children that it was given.
    fn find_or_add_flat(&mut self, op: OpId, splice: &Splice) -> Result<(NodeId, OpId)> {
        let flat_op = self.with_arity(op, splice.children.len())?;
        Ok((self.find_or_add_unspliced(flat_op, &splice.children)?, flat_op))
    }

    /// As [`add`](Self::add), with no child spliced in. This is for copying a graph, whose nodes are as they should be.
    pub(crate) fn add_unspliced(&mut self, op: &L, children: &[Id]) -> Result<Id> {
        let op = self.intern(op, children.len())?;
        self.find_or_add_unspliced(op, children).map(|node| self.store.class_of(node))
    }

    /// The row of any node, with no child spliced in.
    pub(super) fn find_or_add_unspliced(&mut self, op: OpId, children: &[Id]) -> Result<NodeId> {
        self.reserve(1, children.len(), Workers::none())?;
        let mut children = self.store.find_each(children);
        let op = self.store.variadics.arrange(op, &mut children);
        let key = Key::new(op, &children);
        let vacancy = match self.store.find_row(key.hash(), key) {
            Ok(node) => return Ok(node),
            Err(vacancy) => vacancy,
        };
        let only_child =
            children.first().copied().filter(|_| children.len() == 1 && self.store.is_associative(op));
        let (node, _) = self.store.add_row(vacancy, key, only_child);
        if only_child.is_some() {
            // This passes over the row in the analysis.
            self.store.register_rows(node.index());
            self.worklists.analyzed_rows += 1;
            self.store.note_collapse(node);
        }
        self.analyze_changes();
        Ok(node)
    }

    /// The class that adding a node would give by the laws of an associative operator, if that would be no new one.
    pub(super) fn lookup_spliced(&self, op: &L, children: &[Id]) -> Option<Id> {
        let family = self.signature.position(op)?;
        let laws = self.signature.operators()[family].1;
        let only_child = |children: &[Id]| {
            let (first, rest) = children.split_first()?;
            rest.iter().all(|other| laws.is_idempotent() && other == first).then_some(*first)
        };
        let children = laws.is_associative().then(|| self.store.find_each(children))?;
        only_child(&children).or_else(|| {
            let flat = self.store.splice(family, &children).ok()??.children;
            only_child(&flat).or_else(|| Some(self.store.class_of(self.store.find_in_family(family, flat)?)))
        })
    }
}
