//! Speed-up against rewrites applied, as SVG.

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 420.0;
const LEFT: f64 = 80.0;
const RIGHT: f64 = WIDTH - 40.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = HEIGHT - 52.0;
const COLOURS: [&str; 2] = ["#0072b2", "#d55e00"];

/// The runs of one suite, each as its rewrites and speed-up after every iteration.
pub struct Series {
    /// The suite's name.
    pub name: &'static str,
    /// The points of each run, all positive.
    pub runs: Vec<Vec<(f64, f64)>>,
}

/// A logarithmic axis from one whole power of its base to another.
struct Axis {
    base: f64,
    exponents: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    /// The axis that covers 1 and all `values`.
    fn covering(values: impl Iterator<Item = f64>, base: f64, pixels: [f64; 2]) -> Self {
        let widen = |[low, high]: [f64; 2], value: f64| [low.min(value.log(base)), high.max(value.log(base))];
        let [low, high] = values.fold([0.0, 1.0], widen);
        Self { base, exponents: [low.floor(), high.ceil()], pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let ([low, high], [start, end]) = (self.exponents, self.pixels);
        start + (value.log(self.base) - low) / (high - low) * (end - start)
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        (self.exponents[0] as i32..=self.exponents[1] as i32).map(|exponent| self.base.powi(exponent))
    }
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}">{content}</text>"#)
}

fn dot(x: f64, y: f64, colour: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{colour}"/>"#)
}

/// Draws a line for each run, with a dot at its end.
pub fn plot(suites: &[Series]) -> String {
    let points = || suites.iter().flat_map(|suite| &suite.runs).flatten();
    let across = Axis::covering(points().map(|point| point.0), 10.0, [LEFT, RIGHT]);
    let up = Axis::covering(points().map(|point| point.1), 2.0, [BOTTOM, TOP]);
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" font-family="sans-serif" font-size="13">"#
        ),
        format!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#),
        text(LEFT, 24.0, "start", "One rebuild an iteration against one a merge"),
        text((LEFT + RIGHT) / 2.0, HEIGHT - 12.0, "middle", "rewrites applied so far"),
        format!(
            r#"<g transform="rotate(-90)">{}</g>"#,
            text(-(TOP + BOTTOM) / 2.0, 20.0, "middle", "speed-up of congruence so far")
        ),
    ];
    for tick in across.ticks() {
        let x = across.place(tick);
        parts.push(format!(r#"<path d="M{x:.0} {TOP}V{BOTTOM}" stroke="gainsboro"/>"#));
        parts.push(text(x, BOTTOM + 18.0, "middle", &tick.to_string()));
    }
    for tick in up.ticks() {
        let (y, stroke) = (up.place(tick), if tick == 1.0 { "black" } else { "gainsboro" });
        parts.push(format!(r#"<path d="M{LEFT} {y:.0}H{RIGHT}" stroke="{stroke}"/>"#));
        parts.push(text(LEFT - 8.0, y + 4.0, "end", &format!("{tick}×")));
    }
    for (position, (suite, colour)) in suites.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let x = RIGHT - 90.0 * (suites.len() - position) as f64;
        parts.extend([dot(x, 20.0, colour), text(x + 10.0, 24.0, "start", suite.name)]);
        for run in &suite.runs {
            let placed: Vec<(f64, f64)> = run.iter().map(|&(x, y)| (across.place(x), up.place(y))).collect();
            let path: Vec<String> = placed.iter().map(|(x, y)| format!("{x:.0},{y:.0}")).collect();
            parts.push(format!(
                r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-opacity="0.35"/>"#,
                path.join(" ")
            ));
            parts.extend(placed.last().map(|&(x, y)| dot(x, y, colour)));
        }
    }
    parts.join("\n") + "\n</svg>\n"
}
