//! Shows that a rebuild after one merge costs what the merge touched, and not what the graph holds.

use std::time::{Duration, Instant};

use eqsat::{EGraph, Result, Symbol};

/// The merges that are timed. As many come before them, during which the graph builds its lists of parents.
const MERGES: u32 = 500;

/// The time to merge two leaves and repair their parents and grandparents, beside `bystanders` other nodes.
pub fn time_of_one_merge(bystanders: usize) -> Result<Duration> {
    let mut egraph = EGraph::<Symbol>::default();
    let (start, successor) = (egraph.add_expr("zero")?, Symbol::new("next"));
    (0..bystanders).try_fold(start, |class, _| egraph.add(&successor, &[class]))?;
    let mut elapsed = Duration::ZERO;
    for pair in 0..2 * MERGES {
        let mut tower = |name: &str| -> Result<_> {
            Ok((
                egraph.add_expr(&format!("{name}{pair}"))?,
                egraph.add_expr(&format!("(g (f {name}{pair}))"))?,
            ))
        };
        let ((a, top_a), (b, top_b)) = (tower("a")?, tower("b")?);
        let start = Instant::now();
        egraph.union(a, b)?;
        egraph.rebuild()?;
        elapsed += if pair < MERGES { Duration::ZERO } else { start.elapsed() };
        assert!(egraph.are_equal(top_a, top_b));
    }
    Ok(elapsed / MERGES)
}
