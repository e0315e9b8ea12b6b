//! The e-graph and the e-class analysis, each of which is defined in terms of the other.

use std::collections::VecDeque;

use super::log::ReasonTable;
use super::worklists::{Fold, Worklists};
use super::{Id, Operators, Store};
use crate::{Atom, Error, Language, Result, Signature};

/// A set of terms over the language `L`, divided into classes of equal ones, with the data of the analysis
/// `A` for each class.
///
/// Adding and merging put off the work of finding what follows from them until [`rebuild`](Self::rebuild).
/// Until then the graph says nothing false, but may miss an equality, list a node twice, or have stale ids as
/// children. A run rebuilds before and after itself.
///
/// Calls that change the graph refuse an id that it never gave out. Calls that only read it panic then, as
/// indexing a slice does; [`id`](Self::id) checks a number from outside.
///
/// ```
/// use eqsat_engine::{EGraph, Symbol};
///
/// let mut egraph = EGraph::<Symbol>::default();
/// let [a, b, fa, fb] = ["a", "b", "(f a)", "(f b)"].map(|text| egraph.add_expr(text).unwrap());
/// egraph.union(a, b)?;
/// egraph.rebuild()?;
/// assert!(egraph.are_equal(fa, fb));
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
#[derive(Clone)]
pub struct EGraph<L: Language, A: Analysis<L> = ()> {
    /// The analysis, which may hold settings and state of its own.
    pub analysis: A,
    /// Other modules change it only through `change_store`, which keeps `data` in step with it.
    pub(super) store: Store,
    pub(crate) operators: Operators<L>,
    /// The variadic operators. The store numbers its families as this does.
    pub(super) signature: Signature<L>,
    pub(crate) reasons: ReasonTable<L>,
    /// The analysis data, by id. Only the entries of canonical ids are current. An inert analysis has a single
    /// entry for all classes.
    pub(super) data: Vec<A::Data>,
    /// What `data` point to, by [`Analysis::heap_bytes`]: now, and when the room for more was last tried.
    pub(super) data_heap_bytes: usize,
    pub(super) tried_heap_bytes: usize,
    /// While the analysis is deferred, what gives data that tells nothing.
    pub(super) deferred: Option<fn() -> A::Data>,
    pub(super) worklists: Worklists,
    /// Constants that wait to join their classes. Oldest first, so that a child has its own before its parent.
    pub(super) folds: VecDeque<Fold<L>>,
}

impl<L: Language, A: Analysis<L> + Default> Default for EGraph<L, A> {
    fn default() -> Self {
        Self::new(A::default())
    }
}

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// An empty graph.
    pub fn new(analysis: A) -> Self {
        let (mut store, signature) =
            (Store::new(!(A::IS_INERT || analysis.is_inert())), analysis.signature());
        store.variadics.add_families(signature.operators().iter().map(|&(_, laws)| laws));
        Self {
            store,
            signature,
            worklists: Worklists { skips_modify: !analysis.has_modify(), ..Worklists::default() },
            analysis,
            operators: Operators::new(),
            reasons: ReasonTable::new(),
            data: Vec::new(),
            deferred: None,
            data_heap_bytes: 0,
            tried_heap_bytes: 0,
            folds: VecDeque::new(),
        }
    }

    /// An empty graph that records why its terms are equal, so that it can give proofs.
    pub fn with_proofs(analysis: A) -> Self {
        let mut egraph = Self::new(analysis);
        egraph.store.log = Some(Box::default());
        egraph
    }
}

/// Something that an analysis found, and that must stop a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// Two classes that cannot be equal were merged. The text says what they are.
    Unsound(String),
    /// As `Unsound`, where no two constants met and so no proof can show how. A run adds the rule that did it to the text.
    Mismatch(String),
    /// The analysis could not do its work.
    Failed(Error),
    /// The analysis gave up short of its fixed point, for this reason. A run stops as at its limit on iterations.
    Unsettled(String),
}

/// A fact kept for each class: the join of what [`make`](Self::make) gives for each of its nodes.
///
/// For [`rebuild`](EGraph::rebuild) to end, a class's data must change only finitely often.
///
/// ```
/// use eqsat_engine::{Analysis, EGraph, Id, define_language};
///
/// define_language! { enum Sum { Add = "+" / 2, Number(i64) } }
///
/// struct Value;
///
/// impl Analysis<Sum> for Value {
///     type Data = Option<i64>;
///
///     fn make(egraph: &EGraph<Sum, Self>, op: &Sum, children: &[Id]) -> Option<i64> {
///         match *op {
///             Sum::Number(n) => Some(n),
///             Sum::Add => egraph.data(children[0]).zip(*egraph.data(children[1])).and_then(|(a, b)| a.checked_add(b)),
///         }
///     }
///
///     fn join(&mut self, data: &mut Option<i64>, other: &Option<i64>) -> bool {
///         let learns = data.is_none() && other.is_some();
///         *data = data.or(*other);
///         learns
///     }
///
///     fn constant(&self, data: &Option<i64>) -> Option<Sum> {
///         data.map(Sum::Number)
///     }
/// }
///
/// let mut egraph = EGraph::new(Value);
/// let sum = egraph.add_term(&"(+ 1 2)".parse()?)?;
/// egraph.rebuild()?;
/// assert_eq!(egraph.lookup(&Sum::Number(3), &[]), Some(egraph.find(sum)));
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
pub trait Analysis<L: Language>: Sized {
    /// What is known about a class.
    type Data;

    /// Whether the data of every class is the same and `modify` does nothing, so that rebuilding can skip both.
    const IS_INERT: bool = false;

    /// As [`IS_INERT`](Self::IS_INERT), for an analysis that is switched off by a value. A graph asks once, when it
    /// is made. If so, it is as fast and as small as one with no analysis: `make` is called for the first node alone,
    /// all classes share that data, and `join`, `modify` and `constant` are never called.
    fn is_inert(&self) -> bool {
        Self::IS_INERT
    }

    /// What one node tells about its class. Called again when the data or the ids of its children change.
    fn make(egraph: &EGraph<L, Self>, op: &L, children: &[Id]) -> Self::Data;

    /// Adds what `other` knows to `data`, and says whether `data` changed.
    fn join(&mut self, data: &mut Self::Data, other: &Self::Data) -> bool;

    /// Adds to a class what its data implies. Rebuilding calls this for each class that is new, was merged or
    /// has new data. A second call on an unchanged class must change nothing.
    fn modify(egraph: &mut EGraph<L, Self>, _class: Id) -> Result<()> {
        // Only an analysis without a `modify` of its own gets here, so no class need be queued for it again.
        egraph.worklists.skips_modify = true;
        Ok(())
    }

    /// Whether [`modify`](Self::modify) may do anything. A graph asks once, when it is made, and if not never calls it.
    fn has_modify(&self) -> bool {
        true
    }

    /// The leaf that a class with this data equals. Rebuilding adds it to the class; unlike a merge in
    /// `modify`, that shows in proofs as the folding of one node.
    fn constant(&self, _data: &Self::Data) -> Option<L> {
        None
    }

    /// About how many bytes some data point to, which then count against a limit on memory.
    fn heap_bytes(_data: &Self::Data) -> usize {
        0
    }

    /// Reads an atom of a text for this graph. An analysis that gives numerals their meaning may read them its own way.
    fn parse_atom(&self, atom: Atom<'_>, arity: usize) -> Result<L, String> {
        L::parse(atom, arity)
    }

    /// The operators that a graph with this analysis has as variadic from the start.
    fn signature(&self) -> Signature<L> {
        Signature::default()
    }

    /// What must stop a run, if anything. A run asks often, so the usual answer should be cheap.
    fn fault(&self) -> Option<Fault> {
        None
    }
}

/// No analysis.
impl<L: Language> Analysis<L> for () {
    type Data = ();
    const IS_INERT: bool = true;

    fn make(_: &EGraph<L, Self>, _: &L, _: &[Id]) {}

    fn join(&mut self, (): &mut (), (): &()) -> bool {
        false
    }
}
