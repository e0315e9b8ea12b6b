//! The plot of time against graph size.

use std::path::Path;

use anyhow::{Result, ensure};
use plotters::prelude::*;

use crate::job::{Engine, Job};
use crate::results::Results;
use crate::rows::Metric;
use crate::tables::{duration, grouped};

/// E-nodes and seconds.
type Point = (f64, f64);

const FONT: &str = "sans-serif";

/// Writes an SVG file with a line for each engine, through every size of `workload` that it ran.
pub fn draw(path: &Path, workload: &str, results: &Results) -> Result<()> {
    let lines = Engine::ALL.map(|engine| (engine, points(workload, engine, results)));
    let all_points: Vec<Point> = lines.iter().flat_map(|(_, points)| points).copied().collect();
    ensure!(!all_points.is_empty(), "nothing was measured on `{workload}`");
    let nodes = padded_range(all_points.iter().map(|point| point.0));
    let seconds = padded_range(all_points.iter().map(|point| point.1));

    let canvas = SVGBackend::new(path, (760, 480)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&canvas)
        .caption(format!("Time against graph size: {workload}, one thread"), (FONT, 22))
        .margin(16)
        .margin_right(32)
        .x_label_area_size(48)
        .y_label_area_size(80)
        .build_cartesian_2d(nodes.log_scale(), seconds.log_scale())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.12))
        .label_style((FONT, 16))
        .x_desc("e-nodes at the end of the run")
        .y_desc("time of the whole run")
        .x_label_formatter(&|nodes| grouped(nodes.round() as usize))
        .y_label_formatter(&|seconds| duration(*seconds))
        .draw()?;
    for (engine, points) in lines.into_iter().filter(|(_, points)| !points.is_empty()) {
        let style = color(engine).filled().stroke_width(2);
        chart
            .draw_series(LineSeries::new(points, style).point_size(3))?
            .label(engine.to_string())
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font((FONT, 17))
        .background_style(WHITE)
        .border_style(BLACK.mix(0.3))
        .draw()?;
    Ok(canvas.present()?)
}

fn points(workload: &str, engine: Engine, results: &Results) -> Vec<Point> {
    // Jobs are ordered by their iterations, so the points run from left to right.
    results
        .jobs()
        .filter(|job| matches!(job, Job::Plain(case, on) if case.workload == workload && *on == engine))
        .filter_map(|job| Some((results.size(job)?.nodes as f64, results.median(job, Metric::Time)?)))
        .collect()
}

fn padded_range(values: impl Iterator<Item = f64> + Clone) -> std::ops::Range<f64> {
    values.clone().fold(f64::INFINITY, f64::min) / 1.5..values.fold(0.0, f64::max) * 1.5
}

/// Colours that stay apart under the common kinds of colour blindness.
fn color(engine: Engine) -> RGBColor {
    match engine {
        Engine::Eqsat => RGBColor(0, 114, 178),
        Engine::Egg => RGBColor(230, 159, 0),
        Engine::Egglog => RGBColor(204, 121, 167),
    }
}
