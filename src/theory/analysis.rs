//! The analysis that folds constants and tracks ranges and definedness.

use std::hint::select_unpredictable;
use std::ptr;
use std::sync::Arc;

use eqsat_engine::term::excerpt;
use eqsat_engine::{Analysis, Atom, EGraph, Fault, Id, RuleSet, Signature};
use once_cell::race::OnceBox;

use super::declarations::{InGraph, Patience};
use super::{Facts, Math, Numbers, RuleGroups, Theory};

/// Keeps the [`Facts`] of each class, adds the constant that a class folds to, and reports a merge of two
/// different constants as unsound.
///
/// It assumes nothing by itself: `(/ 1 x)` is not defined everywhere until [`Assumptions`](super::Assumptions)
/// rule out zero. Variables and uninterpreted functions take any real value.
///
/// ```
/// use eqsat::EGraph;
/// use eqsat::math::{Math, MathAnalysis};
///
/// let mut egraph = EGraph::<Math, MathAnalysis>::default();
/// let (sum, bell) = (egraph.add_expr("(+ 0.1 0.2)")?, egraph.add_expr("(/ 1 (+ (* x x) 1))")?);
/// assert_eq!(egraph.data(sum).constant().unwrap().to_string(), "3/10");
/// assert_eq!(egraph.data(bell).range().to_string(), "[0.0, 1.0] without 0");
/// assert!(egraph.data(bell).is_defined());
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MathAnalysis {
    is_on: bool,
    fold: bool,
    /// The first two different constants that were merged.
    conflict: Option<[Math; 2]>,
    /// How many classes had facts that contradicted each other.
    retractions: u32,
    /// `None` where a theory would change nothing.
    theory: Option<Arc<Theory>>,
    pub(crate) patience: Patience,
    /// The functions that the caller's rules define, and that may lack a value.
    partial: Vec<Math>,
}

/// An analysis with a [`MathAnalysis`] inside, which lets it use guards, assumptions and the built-in rules.
///
/// Its `make` calls [`MathAnalysis::facts_of`], and its `join`, `constant` and `fault` call those of the inner
/// analysis. So does its `parse_atom`, if it is to read text in the numbers of a [`Theory`].
pub trait ContainsMath: Analysis<Math> + 'static {
    /// The inner analysis.
    fn math(&self) -> &MathAnalysis;

    /// The inner analysis, if a run may give it the theory of its rules.
    fn math_mut(&mut self) -> Option<&mut MathAnalysis> {
        None
    }

    /// The inner analysis's part of a class's data.
    fn facts(data: &Self::Data) -> &Facts;

    /// Data that holds `facts` and adds nothing else when it is joined.
    fn only_facts(facts: Facts) -> Self::Data;

    /// Built-in rules for this analysis. A `static` cannot be generic, so only an implementation can cache them.
    #[doc(hidden)]
    fn built_in_rules(groups: RuleGroups) -> eqsat_engine::Result<RuleSet<Math, Self>> {
        groups.compile()
    }
}

impl Default for MathAnalysis {
    fn default() -> Self {
        Self::new(true)
    }
}

impl MathAnalysis {
    /// An analysis that folds constants only if `fold`. Literals and ranges are known either way.
    pub fn new(fold: bool) -> Self {
        Self {
            is_on: true,
            fold,
            conflict: None,
            retractions: 0,
            theory: None,
            patience: Patience::default(),
            partial: Vec::new(),
        }
    }

    /// No analysis, in the type of this one. It knows nothing of any class, and costs a graph no time or memory.
    pub fn off() -> Self {
        Self { is_on: false, ..Self::new(false) }
    }

    /// This analysis under a theory's numbers, folds and facts. Give it one before it is in a graph.
    #[must_use]
    pub fn with_theory(self, theory: Arc<Theory>) -> Self {
        let theory = if theory.is_plain() { None } else { Some(theory) };
        Self { theory, ..self }
    }

    /// Its theory, which by default declares nothing.
    pub fn theory(&self) -> &Arc<Theory> {
        static PLAIN: OnceBox<Arc<Theory>> = OnceBox::new();
        self.theory.as_ref().unwrap_or_else(|| PLAIN.get_or_init(Box::default))
    }

    /// The number domain of its theory.
    pub fn numbers(&self) -> Numbers {
        self.theory.as_ref().map_or(Numbers::Real, |theory| theory.numbers())
    }

    /// Whether a fold of its theory gives this operator of the reals another meaning.
    #[inline]
    pub(crate) fn redefines(&self, op: &Math) -> bool {
        self.theory.as_ref().is_some_and(|theory| theory.redefines(op))
    }

    /// Whether it is not [`off`](Self::off).
    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Whether it folds constants.
    pub fn folds(&self) -> bool {
        self.fold
    }

    /// The first two different constants that were merged.
    pub fn conflict(&self) -> Option<&[Math; 2]> {
        self.conflict.as_ref()
    }

    /// Whether the facts can hold at no point. That is no fault in itself, since a host's rules may give the
    /// operators a meaning of their own.
    pub(crate) fn is_contradictory(&self) -> bool {
        self.retractions > 0 || self.conflict.is_some()
    }

    /// What one node tells about its class.
    #[inline]
    pub fn facts_of<A: ContainsMath>(egraph: &EGraph<Math, A>, op: &Math, children: &[Id]) -> Facts {
        if egraph.analysis.math().partial.contains(op) {
            return Self::facts_if_total(egraph, op, children).maybe_undefined();
        }
        Self::facts_if_total(egraph, op, children)
    }

    /// [`facts_of`](Self::facts_of) as data that holds [nothing else](ContainsMath::only_facts). It has a quick path
    /// for the commonest node: one over two classes that tell nothing about its range.
    #[inline(always)]
    pub fn data_of<A: ContainsMath>(egraph: &EGraph<Math, A>, op: &Math, children: &[Id]) -> A::Data {
        #[inline(never)]
        fn in_general<A: ContainsMath>(egraph: &EGraph<Math, A>, op: &Math, children: &[Id]) -> A::Data {
            A::only_facts(MathAnalysis::facts_of(egraph, op, children))
        }
        let math = egraph.analysis.math();
        if math.is_on
            && math.theory.is_none()
            && math.partial.is_empty()
            && let &[a, b] = children
        {
            let (a, b) = (A::facts(egraph.data(a)), A::facts(egraph.data(b)));
            // Each result is a constant that is stored whole. One that is built in parts stalls the copy that follows.
            if !ptr::eq(a, b) && Facts::is_unbounded(op, a, b) {
                let is_defined = a.is_defined() & b.is_defined();
                return A::only_facts(select_unpredictable(is_defined, Facts::ANY_VALUE, Facts::NONE));
            }
        }
        in_general(egraph, op, children)
    }

    /// Stops taking these uninterpreted functions to have a value wherever their arguments have one. This holds for
    /// the nodes that are added from now on.
    pub(crate) fn set_partial(&mut self, functions: Vec<Math>) {
        self.partial = functions;
    }

    /// What a node tells about its class if no uninterpreted function is partial.
    fn facts_if_total<A: ContainsMath>(egraph: &EGraph<Math, A>, op: &Math, children: &[Id]) -> Facts {
        let math = egraph.analysis.math();
        if !math.is_on {
            return Facts::NONE;
        }
        if let Some(theory) = &math.theory {
            return theory.make(op, children.len(), &InGraph { egraph, ids: children }, math.fold);
        }
        let twins = matches!(children, &[a, b] if egraph.are_equal(a, b));
        let children = children.iter().map(|&child| A::facts(egraph.data(child)));
        Facts::of_node(op, children, twins, math.fold)
    }

    /// The leaf that stands in terms for a constant of [`Facts`].
    fn leaf(&self, constant: &Math) -> Math {
        self.theory.as_ref().map_or(constant, |theory| theory.leaf_of_constant(constant)).clone()
    }

    /// The slow path of `join`. Two different constants are recorded as a conflict, and change nothing.
    #[inline(never)]
    fn join_fully(&mut self, facts: &mut Facts, other: &Facts) -> bool {
        if let (Some(a), Some(b)) = (facts.constant(), other.constant())
            && a != b
        {
            let is_ascending = a.as_number() <= b.as_number();
            let leaves = if is_ascending { [a, b] } else { [b, a] }.map(|constant| self.leaf(constant));
            self.conflict.get_or_insert(leaves);
            return false;
        }
        let is_real = self.numbers() == Numbers::Real;
        let mut changed = if is_real { self.join_real(facts, other) } else { facts.adopt_constant(other) };
        let has_new_symbol = facts.adopt_symbol(other);
        // Only the lines of a theory let a parent learn from its child's symbol.
        if let Some(theory) = &self.theory {
            changed |= has_new_symbol;
            changed |= theory.join(facts, other, &mut self.patience);
        }
        changed
    }

    /// Joins the constants, ranges and definedness over the reals.
    fn join_real(&mut self, facts: &mut Facts, other: &Facts) -> bool {
        let changed = facts.absorb(other);
        if facts.is_impossible() {
            self.retractions = self.retractions.saturating_add(1);
            facts.retract(self.retractions);
            return true;
        }
        changed
    }
}

/// Leaves each class that has a constant with only its leaves. Call it between iterations of the built-in rules:
/// such a class is as small as it can be, yet its other nodes match most rules in endless ways.
pub fn prune_constants<A: ContainsMath>(egraph: &mut EGraph<Math, A>) {
    // Until the graph is rebuilt, a class may know its constant and still lack that leaf.
    if egraph.is_rebuilt() {
        egraph.prune(|egraph, node| {
            !node.children.is_empty() && A::facts(egraph.data(node.class)).constant().is_some()
        });
    }
}

impl Analysis<Math> for MathAnalysis {
    type Data = Facts;

    fn is_inert(&self) -> bool {
        !self.is_on || self.theory.as_ref().is_some_and(|theory| theory.is_inert())
    }

    #[inline(always)]
    fn make(egraph: &EGraph<Math, Self>, op: &Math, children: &[Id]) -> Facts {
        Self::data_of(egraph, op, children)
    }

    #[inline(always)]
    fn join(&mut self, facts: &mut Facts, other: &Facts) -> bool {
        !facts.implies(other) && self.join_fully(facts, other)
    }

    #[inline(always)]
    fn constant(&self, facts: &Facts) -> Option<Math> {
        facts.constant().map(|constant| self.leaf(constant))
    }

    #[inline(always)]
    fn heap_bytes(facts: &Facts) -> usize {
        facts.heap_bytes()
    }

    fn parse_atom(&self, atom: Atom<'_>, arity: usize) -> Result<Math, String> {
        self.numbers().read(atom, arity)
    }

    fn signature(&self) -> Signature<Math> {
        self.theory.as_ref().map(|theory| theory.signature().clone()).unwrap_or_default()
    }

    fn fault(&self) -> Option<Fault> {
        let Some(conflict) = &self.conflict else {
            let mismatch = self.patience.mismatch.get().cloned().map(Fault::Mismatch);
            return mismatch.or_else(|| self.patience.exhausted.get().cloned().map(Fault::Unsettled));
        };
        let [a, b] = conflict.each_ref().map(Math::to_string);
        Some(Fault::Unsound(format!("the constants {} and {} were made equal", excerpt(&a), excerpt(&b))))
    }
}

impl ContainsMath for MathAnalysis {
    fn math(&self) -> &MathAnalysis {
        self
    }

    fn math_mut(&mut self) -> Option<&mut MathAnalysis> {
        Some(self)
    }

    #[inline(always)]
    fn facts(data: &Facts) -> &Facts {
        data
    }

    #[inline(always)]
    fn only_facts(facts: Facts) -> Facts {
        facts
    }

    fn built_in_rules(groups: RuleGroups) -> eqsat_engine::Result<RuleSet<Math, Self>> {
        groups.rules()
    }
}
