//! Keeps the memory of a destroyed graph for the next one. Herbie makes thousands of small graphs, and the system would
//! otherwise take their pages back and give them out again each time.

use std::sync::{Mutex, PoisonError};

use crate::folding::EGraph;

/// A larger graph is freed.
const MAX_BYTES: usize = 8 << 20;

/// Not one for each thread, since a finalizer may destroy graphs on a thread that makes none.
static SPARE: Mutex<Option<EGraph>> = Mutex::new(None);

pub fn keep(egraph: EGraph) {
    if egraph.memory_bytes() <= MAX_BYTES {
        let _earlier = SPARE.lock().unwrap_or_else(PoisonError::into_inner).replace(egraph);
    }
}

/// The same graph, in the memory that was kept, if there is any.
pub fn in_kept_memory(mut egraph: EGraph) -> EGraph {
    let spare = SPARE.lock().unwrap_or_else(PoisonError::into_inner).take();
    spare.into_iter().for_each(|spare| egraph.reuse_memory(spare));
    egraph
}
