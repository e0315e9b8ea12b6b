//! Who may use a graph now: one thread, and during a callback only as far as that callback is allowed.
//!
//! A call from outside claims the handle and borrows the graph from it. While a callback runs, the engine holds
//! that borrow, so it lends the callback a reborrow; calls from the callback use only that loan.

use std::cell::{Cell, UnsafeCell};
use std::fmt::Display;
use std::ptr;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use eqsat_engine::{Id, Result};

use super::callback::call_host;
use super::error::{EQSAT_ERROR_BUSY, EQSAT_ERROR_INTERNAL, Outcome, eqsat_error, eqsat_status};
use super::graph::{Access, Graph, Loan, eqsat_egraph};
use super::handle::{borrow, free, into_handle};

fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| ptr::from_ref(mark).addr())
}

fn busy(message: &str) -> eqsat_error {
    eqsat_error::new(EQSAT_ERROR_BUSY, message)
}

fn refusal(held: Option<Access>) -> eqsat_error {
    busy(match held {
        None => "this callback may not use its graph",
        Some(Access::Inspect) => {
            "`make` may only look at nodes, and at the facts and data of its node's children"
        }
        Some(Access::Read) => "a condition or a cost function may only read its graph and extract from it",
        Some(Access::Write) => "an applier or `modify` may only read its graph, extract, add and merge",
        Some(Access::Rebuild | Access::Own) => "a hook may not run or free its graph",
    })
}

/// Puts a graph behind a handle, which its callbacks will be given.
pub(super) fn new_handle(graph: Graph) -> *mut eqsat_egraph {
    let handle = into_handle(eqsat_egraph {
        claimant: AtomicUsize::new(0),
        is_poisoned: AtomicBool::new(false),
        graph: UnsafeCell::new(graph),
        loan: Cell::new(None),
        runner: Cell::new(None),
    });
    // SAFETY: the handle is new, so nothing else refers to its graph.
    unsafe {
        if let Ok(new) = borrow(handle) {
            (*new.graph.get()).analysis.handle = handle;
        }
    }
    handle
}

pub(super) unsafe fn free_handle(egraph: *mut eqsat_egraph) -> Outcome {
    if !egraph.is_null() {
        let claim = borrow(egraph)?.claimant.compare_exchange(0, this_thread(), Acquire, Relaxed);
        claim.map_err(|_| busy("the graph is in use"))?;
        free(egraph);
    }
    Ok(())
}

/// One call's use of a graph. Ending it, by a panic too, gives back the claim or the loan.
struct Visit<'a> {
    handle: &'a eqsat_egraph,
    loan: Loan,
    is_finished: bool,
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        if !self.is_finished {
            self.handle.is_poisoned.store(true, Relaxed);
        }
        if self.loan.access == Access::Own {
            self.handle.loan.set(None);
            self.handle.claimant.store(0, Release);
        } else {
            self.handle.loan.set(Some(self.loan));
        }
    }
}

unsafe fn visit<T>(
    egraph: *mut eqsat_egraph,
    need: Access,
    body: impl FnOnce(Loan) -> Outcome<T>,
) -> Outcome<T> {
    let (handle, thread) = (borrow(egraph)?, this_thread());
    let loan = match handle.claimant.compare_exchange(0, thread, Acquire, Relaxed) {
        Ok(_) => Loan { graph: handle.graph.get(), access: Access::Own, analyzed: &[] },
        Err(claimant) if claimant == thread => handle.loan.take().ok_or_else(|| refusal(None))?,
        Err(_) => return Err(busy("another thread is using this graph")),
    };
    let mut visit = Visit { handle, loan, is_finished: false };
    let mut outcome = if handle.is_poisoned.load(Relaxed) {
        Err(eqsat_error::new(EQSAT_ERROR_INTERNAL, "this graph met a bug in eqsat, and can only be freed"))
    } else if loan.access < need {
        Err(refusal(Some(loan.access)))
    } else {
        body(loan)
    };
    // A callback's failure is kept until the outermost call ends, and replaces any error that it led to.
    let failure = &(*loan.graph).analysis.failure;
    if let Some(failure) = if loan.access == Access::Own { failure.take() } else { failure.borrow().clone() }
    {
        outcome = Err(failure.into());
    }
    visit.is_finished = true;
    outcome
}

/// Changes a graph. `need` is at least `Write`. A call that needs `Rebuild` finds the facts up to date.
pub(super) unsafe fn write<T>(
    egraph: *mut eqsat_egraph,
    need: Access,
    body: impl FnOnce(&mut Graph) -> Result<T>,
) -> Outcome<T> {
    visit(egraph, need.max(Access::Write), |loan| {
        let graph = &mut *loan.graph;
        if need == Access::Rebuild && graph.has_deferred_analysis() {
            graph.rebuild()?;
        }
        Ok(body(graph)?)
    })
}

/// How a call brings a graph up to date before reading it, where it has the right to.
pub(super) type Refresh = fn(&mut Graph) -> Result<()>;

/// The [`Refresh`] of a call that reads no facts, and so need not wait for those that a run has deferred.
pub(super) fn rebuild_nodes(graph: &mut Graph) -> Result<()> {
    if graph.is_rebuilt() { Ok(()) } else { graph.rebuild() }
}

unsafe fn refreshed<'a>(loan: Loan, refresh: Refresh) -> Result<&'a Graph> {
    if loan.access >= Access::Rebuild {
        refresh(&mut *loan.graph)?;
    }
    Ok(&*loan.graph)
}

pub(super) unsafe fn read<T>(
    egraph: *mut eqsat_egraph,
    need: Access,
    refresh: Refresh,
    body: impl FnOnce(&Graph) -> Result<T>,
) -> Outcome<T> {
    visit(egraph, need, |loan| Ok(body(refreshed(loan, refresh)?)?))
}

/// Reads the analysis data of one class.
pub(super) unsafe fn read_class<T>(
    egraph: *mut eqsat_egraph,
    id: u32,
    refresh: Refresh,
    body: impl FnOnce(&Graph, Id) -> Result<T>,
) -> Outcome<T> {
    visit(egraph, Access::Inspect, |loan| {
        let graph = refreshed(loan, refresh)?;
        let id = graph.id(id)?;
        if loan.access == Access::Inspect && !(*loan.analyzed).iter().any(|&child| graph.are_equal(child, id))
        {
            return Err(refusal(Some(loan.access)));
        }
        Ok(body(graph, id)?)
    })
}

/// Calls the host with the graph's handle, through which its calls get `loan`.
fn lend(loan: Loan, role: &dyn Display, call: impl FnOnce(*mut eqsat_egraph) -> eqsat_status) -> Result<()> {
    // SAFETY: the loan is of a live reference. A graph gets here only inside a visit of its own handle, which
    // this thread has claimed, and which cannot be freed until then.
    let (pointer, handle) = unsafe {
        let analysis = &(*loan.graph).analysis;
        analysis.check_failure()?;
        (analysis.handle, borrow(analysis.handle)?)
    };
    let outer = handle.loan.replace(Some(loan));
    let outcome = call_host(role, || call(pointer));
    handle.loan.set(outer);
    if handle.is_poisoned.load(Relaxed) {
        std::panic::resume_unwind(Box::new("a call from a callback failed"));
    }
    // SAFETY: the host's use of the loan has ended.
    unsafe { &*loan.graph }.analysis.record_failure(outcome)
}

/// Lets `make` look at a graph, and at the data of `children`.
pub(super) fn lend_to_inspect(
    graph: &Graph,
    children: &[Id],
    role: &dyn Display,
    call: impl FnOnce(*mut eqsat_egraph) -> eqsat_status,
) -> Result<()> {
    lend(
        Loan { graph: ptr::from_ref(graph).cast_mut(), access: Access::Inspect, analyzed: children },
        role,
        call,
    )
}

pub(super) fn lend_to_read(
    graph: &Graph,
    role: &dyn Display,
    call: impl FnOnce(*mut eqsat_egraph) -> eqsat_status,
) -> Result<()> {
    lend(Loan { graph: ptr::from_ref(graph).cast_mut(), access: Access::Read, analyzed: &[] }, role, call)
}

/// `access` is `Write` or `Rebuild`.
pub(super) fn lend_to_write(
    graph: &mut Graph,
    access: Access,
    role: &dyn Display,
    call: impl FnOnce(*mut eqsat_egraph) -> eqsat_status,
) -> Result<()> {
    lend(Loan { graph, access, analyzed: &[] }, role, call)
}

#[cfg(test)]
mod tests {
    use super::super::egraph::{eqsat_egraph_add_expr, eqsat_egraph_free, eqsat_egraph_new};
    use super::super::error::EQSAT_OK;
    use super::super::error_handle::eqsat_error_free;
    use super::super::guard::guard;
    use super::*;

    #[test]
    fn a_panic_is_an_error_and_poisons_only_its_graph() {
        let (mut broken, mut sound, mut error) = (ptr::null_mut(), ptr::null_mut(), ptr::null_mut());
        // SAFETY: each pointer is NULL or comes from the library, and is freed once.
        unsafe {
            let add = |egraph| eqsat_egraph_add_expr(egraph, c"x".as_ptr(), ptr::null_mut(), ptr::null_mut());
            assert_eq!(eqsat_egraph_new(ptr::null(), &mut broken, ptr::null_mut()), EQSAT_OK);
            assert_eq!(eqsat_egraph_new(ptr::null(), &mut sound, ptr::null_mut()), EQSAT_OK);

            let status = guard(&mut error, || write(broken, Access::Write, |_| panic!("row {}", 7)));
            assert_eq!(status, EQSAT_ERROR_INTERNAL);
            assert_eq!(borrow(error).unwrap().message.to_str(), Ok("a bug in eqsat: row 7"));
            assert_eq!((add(broken), add(sound)), (EQSAT_ERROR_INTERNAL, EQSAT_OK));

            let in_callback = |graph: &mut Graph| {
                lend_to_write(graph, Access::Write, &"a callback", |egraph| {
                    guard(ptr::null_mut(), || write(egraph, Access::Write, |_| panic!("nested")));
                    EQSAT_OK
                })
            };
            assert_eq!(
                guard(ptr::null_mut(), || write(sound, Access::Write, in_callback)),
                EQSAT_ERROR_INTERNAL
            );

            assert_eq!((eqsat_egraph_free(broken), eqsat_egraph_free(sound)), (EQSAT_OK, EQSAT_OK));
            eqsat_error_free(error);
        }
    }
}
