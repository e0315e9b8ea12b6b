//! The results as Markdown.

use crate::job::Engine::{Egg, Egglog, Eqsat};
use crate::job::{Case, Engine, Job};
use crate::results::Results;
use crate::rows::{Figure, Goal, Metric, Row};

const NOT_MEASURED: &str = "–";

/// A line for each case: its size, each engine's time and memory, and eqsat's speed-ups.
pub fn engines(rows: &[Row], results: &Results) -> String {
    let mut cases: Vec<Case> = Vec::new();
    for case in rows.iter().flat_map(|row| &row.jobs).filter_map(|job| job.case()) {
        if !cases.contains(&case) {
            cases.push(case);
        }
    }
    let heading = "| workload | iterations | e-nodes | e-classes | eqsat | egg | egglog \
                   | speed-up over egg | speed-up over egglog |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|";
    table(heading, cases.into_iter().filter_map(|case| engines_line(case, results)))
}

/// A line for each figure that was measured, beside its goal.
pub fn goals(rows: &[Row], results: &Results) -> String {
    let lines =
        rows.iter().flat_map(|row| row.figures.iter().filter_map(|figure| goal_line(row, figure, results)));
    table("| row | figure | measured | goal | met |\n|---|---|--:|--:|---|", lines)
}

fn table(heading: &str, lines: impl Iterator<Item = Vec<String>>) -> String {
    let body: String = lines.map(|cells| format!("| {} |\n", cells.join(" | "))).collect();
    if body.is_empty() { body } else { format!("{heading}\n{body}\n") }
}

fn engines_line(case: Case, results: &Results) -> Option<Vec<String>> {
    let size = Engine::ALL.into_iter().find_map(|engine| results.size(case.on(engine)))?;
    let iterations = case.iterations.map_or("saturates".to_owned(), |iterations| iterations.to_string());
    let costs = Engine::ALL.map(|engine| {
        let job = case.on(engine);
        let (seconds, mib) = (results.median(job, Metric::Time)?, results.median(job, Metric::PeakMemory)?);
        Some(format!("{}, {} MiB", duration(seconds), grouped(mib.round() as usize)))
    });
    let speedups = [Egg, Egglog].map(|peer| {
        results
            .ratio(case.on(peer), case.on(Eqsat), Metric::Time)
            .map(|ratio| format!("{}×", three_digits(ratio)))
    });
    let mut cells =
        vec![format!("`{}`", case.workload), iterations, grouped(size.nodes), grouped(size.classes)];
    cells.extend(
        costs.into_iter().chain(speedups).map(|cell| cell.unwrap_or_else(|| NOT_MEASURED.to_owned())),
    );
    Some(cells)
}

fn goal_line(row: &Row, figure: &Figure, results: &Results) -> Option<Vec<String>> {
    let shown = |job: Job| results.median(job, figure.metric).map(|value| quantity(value, figure.metric));
    let (value, measured) = match figure.over {
        Some(over) => {
            let ratio = results.ratio(figure.of, over, figure.metric)?;
            (ratio, format!("{} / {} = {}", shown(figure.of)?, shown(over)?, three_digits(ratio)))
        }
        None => (results.median(figure.of, figure.metric)?, shown(figure.of)?),
    };
    let verdict = |met: bool| if met { "yes" } else { "no" };
    let (goal, met) = match figure.goal {
        Some(Goal::AtLeast(bound)) => (format!("≥ {}", three_digits(bound)), verdict(value >= bound)),
        Some(Goal::AtMost(bound)) => (format!("≤ {}", three_digits(bound)), verdict(value <= bound)),
        None => (String::new(), ""),
    };
    Some(vec![format!("`{}`", row.name), figure.label.clone(), measured, goal, met.to_owned()])
}

fn quantity(value: f64, metric: Metric) -> String {
    match metric {
        Metric::Time | Metric::WallTime | Metric::TimePerNode => duration(value),
        Metric::PeakMemory => format!("{} MiB", grouped(value.round() as usize)),
    }
}

/// A time in the largest unit of which it is at least one.
pub fn duration(seconds: f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e3, "ms"), (1e6, "µs")]
        .into_iter()
        .find(|(scale, _)| seconds * scale >= 0.9995)
        .unwrap_or((1e9, "ns"));
    format!("{} {unit}", three_digits(seconds * scale))
}

/// A count with commas between its thousands.
pub fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// A number rounded to three significant digits, or to a whole number if it has more.
fn three_digits(value: f64) -> String {
    let scale = 10_f64.powf((2.0 - value.log10().floor()).clamp(0.0, 6.0));
    ((value * scale).round() / scale).to_string()
}
