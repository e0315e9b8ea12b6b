//! The two sides of each edge of the log that is no congruence.

use rustc_hash::FxHashMap;

use super::forest::Forest;
use crate::egraph::Instance;
use crate::egraph::log::{NO_ROW, Reason, ReasonTable};
use crate::term::PatternOp;
use crate::{Language, NodeId, Pattern, Symbol};

/// What an [`Instance`] needs of a rule, whatever its language.
pub(super) trait Rules {
    /// The instance of a rule, given the edge's two rows and its premises.
    fn describe(&self, rule: u32, forest: &Forest<'_>, ends: [NodeId; 2], premises: &[NodeId]) -> Instance;
}

/// `None` for a congruence.
pub(super) fn of_edge(forest: &Forest<'_>, rules: &dyn Rules, number: usize) -> Option<Instance> {
    let (edge, premises) = (forest.log.edges[number], forest.log.premises_of(number));
    Some(match edge.reason {
        Reason::Congruence => return None,
        Reason::Rule(rule) => rules.describe(rule, forest, [edge.left, edge.right], premises),
        Reason::Recorded(step) => forest.log.recorded[step as usize].instance.clone(),
        Reason::Fold => of_fold(forest, number),
        Reason::Assertion(_) => {
            let mut instance = Instance::default();
            instance.roots = [edge.left, edge.right].map(|row| instance.add_variable(row));
            instance.is_pinned = true;
            instance
        }
    })
}

fn of_fold(forest: &Forest<'_>, number: usize) -> Instance {
    let (edge, mut instance) = (forest.log.edges[number], Instance::default());
    let leaves = forest.log.premises_of(number);
    // A variadic row may have had its children in another order by the time that it folded.
    let by_class: Option<FxHashMap<NodeId, NodeId>> = forest.laws(edge.left).map(|_| {
        let known = leaves.iter().filter(|&&leaf| leaf != NO_ROW);
        known.map(|&leaf| (forest.history.root_before(leaf, number), leaf)).collect()
    });
    let mut arguments = Vec::new();
    for (position, child) in forest.original_children(edge.left).enumerate() {
        // A constant that came from outside the graph has no leaf in its class to rewrite to.
        let leaf = match &by_class {
            Some(by_class) => by_class.get(&forest.history.root_before(child, number)).copied(),
            None => leaves
                .get(position)
                .copied()
                .filter(|&leaf| leaf != NO_ROW && forest.were_equal_before(child, leaf, number)),
        };
        arguments.push(match leaf {
            Some(leaf) => instance.add_operator(leaf, forest.op(leaf), &[]),
            None => instance.add_variable(child),
        });
    }
    instance.roots = [
        instance.add_operator(edge.left, forest.op(edge.left), &arguments),
        instance.add_operator(edge.right, forest.op(edge.right), &[]),
    ];
    instance
}

/// Adds one side of a rule, whose operators stood for `rows`, and returns its top part.
fn add_side<'p, L: Language>(
    instance: &mut Instance,
    forest: &Forest<'_>,
    pattern: &'p Pattern<L>,
    rows: &[NodeId],
    variables: &mut Vec<(&'p Symbol, usize)>,
) -> usize {
    let (mut parts, mut rows, mut children) = (Vec::<usize>::new(), rows.iter().copied(), Vec::new());
    for (op, nodes) in pattern.term().nodes() {
        parts.push(match op {
            PatternOp::Variable(name) => match variables.iter().find(|(known, _)| *known == name) {
                Some(&(_, part)) => part,
                None => {
                    variables.push((name, instance.parts.len()));
                    instance.add_variable(NO_ROW)
                }
            },
            PatternOp::Op(_) => {
                let row = rows.next().expect("the log has a premise for each operator of a rule");
                children.clear();
                children.extend(nodes.iter().map(|&node| parts[node]));
                for (&child, original) in children.iter().zip(forest.original_children(row)) {
                    let own: &mut NodeId = &mut instance.parts[child].row;
                    *own = if *own == NO_ROW { original } else { *own };
                }
                instance.add_operator(row, forest.op(row), &children)
            }
        });
    }
    parts[pattern.term().root()]
}

impl<L: Language> Rules for ReasonTable<L> {
    fn describe(&self, rule: u32, forest: &Forest<'_>, ends: [NodeId; 2], premises: &[NodeId]) -> Instance {
        let equation = self.equation(rule);
        let right = equation.right.as_ref().expect("a rule that is applied in batches has a right side");
        let right_rows = &premises[premises.len() - right.operators().count()..];
        let (mut instance, mut variables) = (Instance::default(), Vec::new());
        let left = add_side(&mut instance, forest, &equation.left[0].1, premises, &mut variables);
        let right = add_side(&mut instance, forest, right, right_rows, &mut variables);
        instance.roots = [left, right];
        // A variable that is a whole side must stand for the row that the edge ends at.
        (instance.parts[left].row, instance.parts[right].row) = (ends[0], ends[1]);
        instance
    }
}
