//! Compares the extractors with extraction-gym's results, and the JSON reader with egraph-serialize's.
//!
//!     cargo bench --bench extraction [-- FOLDER]
//!
//! The folder holds graphs and a `costs.tsv` with the columns file, tree, greedy and ILP cost. A folder
//! `workloads` beside it adds a large graph.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use eqsat::export::read_text;
use eqsat::extract::{FlatGraph, IlpOptions, Optimality};
use eqsat::run::EveryRule;
use eqsat::{EGraph, Extractor, Interrupt, Limits, RuleSet, Runner, Symbol, TreeSize};

/// What `work` gives, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The longest that the exact search takes to return, when it is interrupted at several moments.
fn interrupt_delay(graph: &FlatGraph<Symbol>) -> f64 {
    let delay = |milliseconds| {
        let interrupt = Interrupt::new();
        let options = IlpOptions::default().with_time_limit(None).with_interrupt(interrupt.clone());
        std::thread::scope(|scope| {
            let search = scope.spawn(|| graph.extract_ilp(&options));
            std::thread::sleep(Duration::from_millis(milliseconds));
            interrupt.raise();
            timed(|| search.join()).1
        })
    };
    [10, 200, 400, 700, 1100, 1600].map(delay).into_iter().fold(0.0, f64::max)
}

/// Times the extractors on a million nodes, against the tree extractor that needs no flat copy.
fn large_graph(workloads: &Path) -> eqsat::Result<()> {
    let mut egraph = EGraph::<Symbol>::default();
    let terms = read_text(workloads.join("calculus.terms"))?;
    let terms = terms.lines().filter(|line| line.starts_with('('));
    let roots = terms.map(|term| egraph.add_expr(term)).collect::<Result<Vec<_>, _>>()?;
    let rules = RuleSet::parse(&read_text(workloads.join("calculus.rules"))?)?;
    Runner::new()
        .with_limits(Limits::NONE.with_iterations(11))
        .with_scheduler(EveryRule)
        .run(&mut egraph, &rules)?;

    let (_, tree_seconds) = timed(|| Extractor::new(&egraph, TreeSize));
    let graph = FlatGraph::new(&egraph, &roots, |_| Ok(1.0))?;
    let (_, seconds) = timed(|| graph.extract_dag());
    let (nodes, ratio, delay) = (graph.node_count(), seconds / tree_seconds, interrupt_delay(&graph));
    println!(
        "On {nodes} nodes the heuristic takes {seconds:.2} s, {ratio:.0} times as long as tree extraction."
    );
    println!("  an interrupt takes up to {delay:.3} s");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let folder = PathBuf::from(folder.as_deref().unwrap_or("../shared/extraction"));
    let table = read_text(folder.join("costs.tsv"))?;

    println!("Costs are ratios to the reference's; lower is better.");
    println!(
        "{:36} {:>6} {:>6} {:>9} {:>7} {:>6} {:>7}  optimality",
        "graph", "nodes", "tree", "heuristic", "seconds", "ILP", "seconds"
    );
    let (mut our_reading, mut their_reading) = (0.0, 0.0);
    for line in table.lines().skip(1) {
        let [name, best_tree, greedy_dag, ilp_dag] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("costs.tsv: expected four columns in `{line}`").into());
        };
        let json = read_text(folder.join(name))?;
        let (theirs, seconds) = timed(|| serde_json::from_str::<egraph_serialize::EGraph>(&json));
        their_reading += seconds;
        let (graph, seconds) = timed(|| FlatGraph::<Symbol>::from_json(&json));
        our_reading += seconds;
        let graph = graph?;
        assert_eq!(graph.node_count(), theirs?.nodes.len());

        let (heuristic, heuristic_seconds) = timed(|| graph.extract_dag());
        let (exact, exact_seconds) = timed(|| graph.extract_ilp(&IlpOptions::default()));
        let exact = exact?;
        println!(
            "{name:36.36} {:6} {:6.3} {:9.3} {heuristic_seconds:7.3} {:6.3} {exact_seconds:7.3}  {}",
            graph.node_count(),
            graph.extract_tree()?.tree_cost() / best_tree.parse::<f64>()?,
            heuristic?.dag_cost() / greedy_dag.parse::<f64>()?,
            exact.dag_cost() / ilp_dag.parse::<f64>()?,
            exact.optimality(),
        );
        if exact.optimality() != Optimality::Proved {
            println!("  an interrupt takes up to {:.3} s", interrupt_delay(&graph));
        }
    }
    println!("Reading takes {:.2} times as long as with egraph-serialize.", our_reading / their_reading);
    let workloads = folder.with_file_name("workloads");
    if workloads.exists() {
        large_graph(&workloads)?;
    }
    Ok(())
}
