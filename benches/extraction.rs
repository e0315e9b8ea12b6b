//! Compares the extractors with extraction-gym's results, and the JSON reader with egraph-serialize's.
//!
//!     cargo bench --bench extraction [-- FOLDER]
//!
//! The folder holds graphs and a `costs.tsv` with the columns file, tree, greedy and ILP cost.

use std::error::Error;
use std::path::PathBuf;
use std::time::Instant;

use eqsat::Symbol;
use eqsat::extract::{FlatGraph, IlpOptions};

/// What `work` gives, and the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let folder = PathBuf::from(folder.as_deref().unwrap_or("../shared/extraction"));
    let table = eqsat::export::read_text(folder.join("costs.tsv"))?;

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
        let json = eqsat::export::read_text(folder.join(name))?;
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
    }
    println!("Reading takes {:.2} times as long as with egraph-serialize.", our_reading / their_reading);
    Ok(())
}
