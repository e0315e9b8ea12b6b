//! DOT output, checked through Graphviz where that is installed.

use std::io::Write;
use std::process::{Command, Stdio};

use eqsat_engine::export::DotOptions;
use eqsat_engine::{EGraph, ErrorKind, Symbol};

use crate::support::{grown, unit_costs};

/// The SVG that Graphviz makes of `dot` without a warning, or `None` where it is not installed.
fn render(dot: &str) -> Option<String> {
    let mut command = Command::new("dot");
    command.arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let Ok(mut graphviz) = command.spawn() else {
        crate::common::skip("Graphviz is not installed");
        return None;
    };
    graphviz.stdin.take().unwrap().write_all(dot.as_bytes()).unwrap();
    let output = graphviz.wait_with_output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Some(String::from_utf8(output.stdout).unwrap())
}

fn count_nodes(dot: &str) -> usize {
    dot.lines().filter(|line| line.starts_with("    n")).count()
}

/// The picture in the manual is `dot -Tsvg` of the file that this test compares with.
#[test]
fn the_manual_shows_what_the_library_draws() {
    let rules = "shift: (* ?a 2) => (<< ?a 1)
                 regroup: (/ (* ?a ?b) ?c) => (* ?a (/ ?b ?c))
                 cancel: (/ 2 2) => 1
                 one: (* ?a 1) => ?a";
    let (egraph, root) = grown("(/ (* a 2) 2)", rules);
    let flat = unit_costs(&egraph, &[root]);
    let best = flat.extract_tree().unwrap();
    let dot = flat.to_dot(&DotOptions::default().with_marked(&best)).unwrap();
    assert_eq!((dot.matches("subgraph cluster").count(), count_nodes(&dot)), (4, 8));
    assert!(dot.contains("[label=\"a\", fillcolor") && !dot.contains("Showing"));
    assert_eq!(dot, include_str!("../../../docs/images/egraph.dot"));
    render(&dot);
}

#[test]
fn a_large_graph_is_cut_down_to_the_marked_term_and_its_surroundings() {
    let rules = "swap: (+ ?a ?b) => (+ ?b ?a)\nregroup: (+ ?a (+ ?b ?c)) => (+ (+ ?a ?b) ?c)";
    let (egraph, root) = grown("(+ a (+ b (+ c (+ d e))))", rules);
    let flat = unit_costs(&egraph, &[root]);
    let best = flat.extract_dag().unwrap();
    let draw = |max_nodes: Option<usize>| {
        flat.to_dot(&DotOptions::default().with_max_nodes(max_nodes).with_marked(&best)).unwrap()
    };
    for most in [0, 1, 9, 25] {
        let dot = draw(Some(most));
        assert!(dot.contains(&format!("Showing {most} of 185 nodes, nearest the roots")));
        assert_eq!((count_nodes(&dot), dot.matches("#ffd98a").count()), (most, most.min(9)));
        render(&dot);
    }
    assert_eq!(count_nodes(&draw(None)), 185);

    let (small, root) = grown("x", "");
    let mismatch =
        unit_costs(&small, &[root]).to_dot(&DotOptions::default().with_max_nodes(None).with_marked(&best));
    assert_eq!(mismatch.unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn any_symbol_stays_text() {
    let long = "w".repeat(100_000);
    let names_and_svg = [
        ("\"]; x [label=\"y", "&quot;]; x [label=&quot;y"),
        ("<b>bold</b>", "&lt;b&gt;bold&lt;/b&gt;"),
        ("\\N\\", "\\N\\"),
        ("&lt;", "&amp;lt;"),
        ("{a|b}", "{a|b}"),
        ("a\nb\0", "a\\nb\\u{0}"),
        ("λ", "λ"),
        (&long, &format!("{}...", &long[..60])),
    ];
    let mut egraph = EGraph::<Symbol>::default();
    let roots = names_and_svg.map(|(name, _)| egraph.add(&name.into(), &[]).unwrap());
    let dot = unit_costs(&egraph, &roots).to_dot(&DotOptions::default()).unwrap();
    assert_eq!(count_nodes(&dot), roots.len());
    let Some(svg) = render(&dot) else { return };
    assert_eq!(svg.matches("class=\"node\"").count(), roots.len());
    for (_, text) in names_and_svg {
        assert!(svg.contains(&format!(">{text}</text>")), "{text} is not in {svg}");
    }
}
