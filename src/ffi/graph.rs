//! A graph's handle, and the analysis inside it. They refer to each other, as the analysis gives the handle to the
//! host's callbacks.

use std::cell::{Cell, RefCell, UnsafeCell};
use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use eqsat_engine::{EGraph, Error, Id, Result, Runner};

use super::callback::{Callback, park_on_unwind};
use super::error::eqsat_status;
use super::handle::handle_type;
use super::operator::eqsat_op_kind;
use crate::theory::{Facts, Math, MathAnalysis};

/// Names a class of one graph and of its copies, for as long as they live. After merges, several ids name one
/// class; the canonical one is the oldest.
pub type eqsat_id = u32;

/// Stands where there is no class or node.
pub const EQSAT_NO_ID: eqsat_id = 0xFFFF_FFFF;

/// An e-graph: a set of terms, divided into classes of equal ones.
pub struct eqsat_egraph {
    /// The thread that has claimed the handle, or 0. Only that thread touches the cells.
    pub(super) claimant: AtomicUsize,
    /// Whether a panic has left the graph in an unknown state.
    pub(super) is_poisoned: AtomicBool,
    pub(super) graph: UnsafeCell<Graph>,
    /// Present while a callback runs and is not itself inside a call on this graph.
    pub(super) loan: Cell<Option<Loan>>,
    /// The last run's scheduler and buffers, for the next.
    pub(super) runner: Cell<Option<Runner>>,
}
handle_type!(eqsat_egraph, 2);

/// What may be done with a graph. Each level includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    /// Read nodes and classes, while some of them have no analysis data yet.
    Inspect,
    Read,
    Write,
    /// Also what needs the graph rebuilt or at rest, such as proofs and copies.
    Rebuild,
    /// Everything. Only a call from outside any callback has this.
    Own,
}

/// The right to use a graph, for the length of a call or a callback.
#[derive(Clone, Copy)]
pub(super) struct Loan {
    /// Made from a `&mut` wherever `access` allows writing.
    pub(super) graph: *mut Graph,
    pub(super) access: Access,
    /// With `Inspect`, the classes that are sure to have data.
    pub(super) analyzed: *const [Id],
}

/// What a host's analysis knows about a class: a number, a pointer, or an index into a table of the host's.
/// A value never changes, so a graph and its copies share it.
pub type eqsat_data = u64;

/// Gives what one node tells about its class, from the data of its children. It is called again when they change.
pub type eqsat_make_fn = Option<
    unsafe extern "C-unwind" fn(
        user: *mut c_void,
        egraph: *mut eqsat_egraph,
        kind: eqsat_op_kind,
        op: *const c_char,
        children: *const eqsat_id,
        child_data: *const eqsat_data,
        arity: usize,
        data: *mut eqsat_data,
    ) -> eqsat_status,
>;

/// Combines two values of one class. If `other` adds anything to `current`, it writes a new value to `joined` and
/// sets `changed`. A class's data must change only finitely often.
pub type eqsat_join_fn = Option<
    unsafe extern "C-unwind" fn(
        user: *mut c_void,
        current: eqsat_data,
        other: eqsat_data,
        joined: *mut eqsat_data,
        changed: *mut bool,
    ) -> eqsat_status,
>;

/// Adds to a class what its data implies. It is called for each class that is new, was merged or has new data,
/// and a second call on an unchanged class must change nothing.
pub type eqsat_modify_fn = Option<
    unsafe extern "C-unwind" fn(
        user: *mut c_void,
        egraph: *mut eqsat_egraph,
        id: eqsat_id,
        data: eqsat_data,
    ) -> eqsat_status,
>;

/// Called once for each value that `make` gave, or `join` gave as changed, when no graph has it any more.
pub type eqsat_release_fn = Option<unsafe extern "C-unwind" fn(user: *mut c_void, data: eqsat_data)>;

pub(super) type Graph = EGraph<Math, Hosted>;

/// A host's analysis. `make` and `join` are present.
pub(super) struct Functions {
    pub(super) make: eqsat_make_fn,
    pub(super) join: eqsat_join_fn,
    pub(super) modify: eqsat_modify_fn,
    pub(super) release: eqsat_release_fn,
}

/// A value of the host's, which is released with the last graph that has it.
pub(super) struct Value {
    pub(super) data: eqsat_data,
    pub(super) host: Callback<Functions>,
}

impl Drop for Value {
    fn drop(&mut self) {
        if let Some(release) = self.host.0.release {
            // SAFETY: the value came from this analysis, and this is its only release.
            park_on_unwind(|| unsafe { release(self.host.1.pointer(), self.data) });
        }
    }
}

/// No larger than the facts alone, so that a graph pays for a host's analysis only if it has one.
#[derive(Clone)]
pub(super) enum ClassData {
    Facts(Facts),
    WithValue(Box<(Facts, Arc<Value>)>),
}

impl ClassData {
    #[inline(always)]
    pub(super) fn facts(&self) -> &Facts {
        match self {
            Self::Facts(facts) => facts,
            Self::WithValue(both) => &both.0,
        }
    }

    #[inline(always)]
    pub(super) fn facts_mut(&mut self) -> &mut Facts {
        match self {
            Self::Facts(facts) => facts,
            Self::WithValue(both) => &mut both.0,
        }
    }

    pub(super) fn value(&self) -> Option<&Arc<Value>> {
        if let Self::WithValue(both) = self { Some(&both.1) } else { None }
    }

    pub(super) fn set_value(&mut self, value: Arc<Value>) {
        match self {
            Self::Facts(facts) => *self = Self::WithValue(Box::new((facts.clone(), value))),
            Self::WithValue(both) => both.1 = value,
        }
    }
}

/// The analysis of every graph behind the ABI: the math one, and the host's if it has one.
#[derive(Clone)]
pub(super) struct Hosted {
    pub(super) math: MathAnalysis,
    pub(super) host: Option<Callback<Functions>>,
    /// The handle that holds this graph.
    pub(super) handle: *mut eqsat_egraph,
    /// The first failure of any callback in the current call. No other callback runs after it.
    pub(super) failure: RefCell<Option<Error>>,
    /// Whether the host's analysis has missed a change. It is then skipped until a call needs its data, so that a
    /// callback which keeps failing does not fail the calls that can do without it.
    pub(super) is_behind: Cell<bool>,
}

impl Hosted {
    pub(super) fn new(math: MathAnalysis, host: Option<Callback<Functions>>) -> Self {
        let (failure, is_behind) = Default::default();
        Self { math, host, handle: ptr::null_mut(), failure, is_behind }
    }

    pub(super) fn check_failure(&self) -> Result<()> {
        self.failure.borrow().clone().map_or(Ok(()), Err)
    }

    /// Records a failure. Returns the first one, which a callback may have got from a nested call and ignored.
    pub(super) fn record_failure(&self, outcome: Result<()>) -> Result<()> {
        if let Err(error) = outcome {
            self.failure.borrow_mut().get_or_insert(error);
        }
        self.check_failure()
    }
}

pub(super) fn check_ids(graph: &Graph, ids: &[eqsat_id]) -> Result<Vec<Id>> {
    ids.iter().map(|&id| graph.id(id)).collect()
}

pub(super) fn raw_ids(graph: &Graph, ids: &[Id]) -> Vec<eqsat_id> {
    ids.iter().map(|&id| graph.find(id).into()).collect()
}
