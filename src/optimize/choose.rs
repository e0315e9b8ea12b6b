//! Puts several forms of a program into one e-graph, where the sharing-aware extractor takes the best parts of each.

use eqsat_engine::extract::FlatBuilder;
use eqsat_engine::{Result, Symbol};
use rustc_hash::FxHashSet;

use super::context::Context;
use super::dag::{Dag, Edge};
use super::domain::identities;
use super::fingerprint::ByValue;

/// The extractor's work for each node. It starts from the cheapest form, and its first few sweeps gain the most.
const EXTRACTION_WORK: usize = 30;

/// One way to compute a class, up to sign.
struct Member<'a> {
    class: Edge,
    source: Source<'a>,
    /// Edges to classes.
    arguments: Vec<Edge>,
}

/// Where a [`Member`] comes from.
#[derive(Clone, Copy)]
enum Source<'a> {
    Node {
        form: &'a Dag,
        node: usize,
    },
    /// It is its one argument, at no cost. This lets an output choose among classes.
    Alias,
}

/// A program made of the nodes of `forms`, which all have the same outputs.
pub(super) fn choose(context: &Context<'_>, forms: &[&Dag]) -> Result<Dag> {
    let (members, roots) = classify(context, forms);
    // The extractor needs only the shape of the graph, and each node's cost.
    let (mut builder, unnamed) = (FlatBuilder::new(), Symbol::new(""));
    let class_number = |edge: &Edge| edge.node() as u32;
    for member in &members {
        let cost = match member.source {
            Source::Node { form, node } => context.prices.of(form, node),
            Source::Alias => 0.0,
        };
        builder.push(
            class_number(&member.class),
            &unnamed,
            member.arguments.iter().map(class_number),
            cost,
        )?;
    }
    let graph = builder.finish_with_names(Vec::new(), roots.iter().map(class_number).collect());
    let extraction = graph.extract_dag_within(EXTRACTION_WORK, &|| context.is_stopped())?;

    let (mut dag, mut images) = (Dag::new(), vec![Edge::ZERO; graph.class_count()]);
    for member in extraction.chosen_nodes().iter().map(|&node| &members[node as usize]) {
        let arguments: Vec<Edge> = member.arguments.iter().map(|edge| edge.image(&images)).collect();
        let image = match member.source {
            Source::Node { form, node } => dag.push(form.op(node), &arguments),
            Source::Alias => arguments[0],
        };
        images[member.class.node()] = image.negated_if(member.class.is_negated());
    }
    dag.roots = roots.iter().map(|root| root.image(&images)).collect();
    Ok(dag)
}

/// The distinct nodes of all forms in the order of their classes, and the classes of the outputs.
fn classify<'a>(context: &Context<'_>, forms: &[&'a Dag]) -> (Vec<Member<'a>>, Vec<Edge>) {
    let (mut classes, mut class_count) = (ByValue::new(context.fingerprinter), 0);
    let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
    let mut output_classes = vec![Vec::new(); forms[0].roots.len()];
    for &form in forms {
        let (identities, uses) = (identities(context, form), form.uses());
        let mut images = vec![Edge::ZERO; form.len()];
        for (node, op, arguments) in form.nodes().filter(|&(node, ..)| uses[node] > 0) {
            let class = classes.get_or_insert(identities[node], Edge::to(class_count));
            class_count = class_count.max(class.node() + 1);
            images[node] = class;
            let arguments: Vec<Edge> = arguments.iter().map(|edge| edge.image(&images)).collect();
            let mut operands: Vec<usize> = arguments.iter().map(|edge| edge.node()).collect();
            operands.sort_unstable();
            if seen.insert((class.node(), op, operands)) {
                members.push(Member { class, source: Source::Node { form, node }, arguments });
            }
        }
        for (choices, root) in output_classes.iter_mut().zip(&form.roots) {
            let class = root.image(&images);
            if !choices.contains(&class) {
                choices.push(class);
            }
        }
    }
    // The forms of an output may fall into several classes, which are equal only where that output has a value. So the
    // output may choose among them, but they stay apart for their other users.
    let mut roots = Vec::new();
    for choices in output_classes {
        if let [only] = choices[..] {
            roots.push(only);
            continue;
        }
        let class = Edge::to(class_count);
        class_count += 1;
        members.extend(choices.into_iter().map(|choice| Member {
            class,
            source: Source::Alias,
            arguments: vec![choice],
        }));
        roots.push(class);
    }
    members.sort_by_key(|member| member.class.node());
    (members, roots)
}
