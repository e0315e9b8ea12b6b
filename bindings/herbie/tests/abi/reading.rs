//! Reading a graph back.

use egg_math::{egraph_get_eclasses, egraph_get_variants, egraph_size};

use crate::handle::{Handle, c, take};

#[test]
fn classes_and_nodes_are_canonical() {
    let (graph, root) = Handle::of("(fma x y λ)");
    assert_eq!(graph.nodes(root), [("fma".to_owned(), vec![0, 1, 2])]);
    graph.run(&[["same", "y", "x"], ["split", "(fma ?a ?b ?c)", "(+ (* ?a ?b) ?c)"]]);
    let mut classes = vec![0; unsafe { egraph_size(graph.0) } as usize];
    unsafe { egraph_get_eclasses(graph.0, classes.as_mut_ptr()) };
    assert_eq!(classes, [0, 2, 3, 4]);
    assert_eq!(graph.nodes(root), [("fma".to_owned(), vec![0, 0, 2]), ("+".to_owned(), vec![4, 2])]);
    assert_eq!((graph.find(1), graph.nodes(1).len(), &*graph.nodes(2)[0].0), (0, 2, "λ"));
}

#[test]
fn a_graph_serializes_class_by_class() {
    let (graph, root) = Handle::of("(+ x 1)");
    assert_eq!(graph.serialize(), "((0 x)(1 1)(2(+ 0 1)))");
    graph.add("neg", &[root]);
    assert_eq!(graph.serialize(), "((0 x)(1 1)(2(+ 0 1))(3(neg 2)))");
}

#[test]
fn variants_have_other_operators_over_the_best_children() {
    let (graph, root) = Handle::of("(+ (id x) (id x))");
    graph.run(&[
        ["id", "(id ?a)", "?a"],
        ["double", "(+ ?a ?a)", "(* 2 ?a)"],
        ["twice", "(+ ?a ?a)", "(twice ?a)"],
    ]);
    let variants =
        |original| take(unsafe { egraph_get_variants(graph.0, root, c(original).as_ptr()) }).unwrap();
    assert_eq!(variants("(+ a b)"), "(* 2 x) (twice x)");
    assert_eq!(variants("(twice a)"), "(+ x x) (* 2 x)");
}
