//! On random expressions, the evaluators agree with the reference and with one another.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use eqsat_engine::dialect::{Role, Variables};
use eqsat_engine::term::Lexer;
use eqsat_engine::{EGraph, Id, RuleSet, Runner, Symbol};

use super::reference::{Class, NUMERALS, Tree};
use crate::numbers::Random;
use crate::theory::declarations::compile::Compiler;
use crate::theory::declarations::expression::Expr;
use crate::theory::declarations::syntax::Syntax;
use crate::theory::declarations::types::Type;
use crate::theory::declarations::{InGraph, Small};
use crate::theory::{Math, MathAnalysis, Theory, Value};

const DEPTH: usize = 3;
/// A numeral is its own `low`, `(above N)` has a `low` and no constant, and a symbol has neither.
const DECLARATIONS: &str = "numbers integer\nfact low by max\nfact low ?a = ?a\nfact low (above ?a) = ?a";

/// A graph under [`DECLARATIONS`], and what the reference knows of each of its classes.
struct World {
    theory: Arc<Theory>,
    egraph: EGraph<Math, MathAnalysis>,
    classes: Vec<(Id, Class)>,
}

impl World {
    fn new() -> Self {
        let theory = Arc::new(Theory::parse(DECLARATIONS).unwrap());
        let mut egraph = EGraph::new(MathAnalysis::default().with_theory(Arc::clone(&theory)));
        let mut classes = vec![(egraph.add_expr("x").unwrap(), Class { constant: None, low: None })];
        for numeral in NUMERALS {
            let number = || Some(numeral.parse().unwrap());
            let above = egraph.add_expr(&format!("(above {numeral})")).unwrap();
            classes.push((above, Class { constant: None, low: number() }));
            classes.push((egraph.add_expr(numeral).unwrap(), Class { constant: number(), low: number() }));
        }
        Self { theory, egraph, classes }
    }

    fn compile(&self, tree: &Tree, wanted: Type) -> Expr {
        let text = tree.to_string();
        let syntax = Syntax::read(&mut Lexer::new(&text)).unwrap();
        let mut variables = Variables::default();
        ["?a", "?b"].into_iter().for_each(|name| variables.push(Symbol::new(name), Role::Class));
        Compiler::new(&self.theory, &variables).compile(&syntax, wanted).unwrap()
    }

    /// Classes for `?a` and `?b`.
    fn random_match(&self, random: &mut Random) -> ([Id; 2], [&Class; 2]) {
        let pair = [(); 2].map(|()| &self.classes[random.below(self.classes.len())]);
        (pair.map(|(id, _)| *id), pair.map(|(_, class)| class))
    }

    fn value(&self, expr: &Expr, ids: &[Id]) -> Option<String> {
        self.theory.scope(&InGraph { egraph: &self.egraph, ids }).value(expr).map(|value| value.to_string())
    }
}

#[test]
fn numbers_agree_with_the_reference_on_every_path() {
    let (world, mut random) = (World::new(), Random::new(1));
    let (mut quick, mut general, mut valueless) = (0, 0, 0);
    for _ in 0..400 {
        let tree = Tree::random_number(&mut random, DEPTH);
        let expr = world.compile(&tree, Type::NUMBER);
        let slow = world.compile(&tree.without_quick_paths(), Type::NUMBER);
        for _ in 0..8 {
            let (ids, classes) = world.random_match(&mut random);
            let expected = tree.number(classes).map(|number| number.to_string());
            assert_eq!(world.value(&expr, &ids), expected, "{tree} at {ids:?}");
            assert_eq!(world.value(&slow, &ids), expected, "{tree} at {ids:?}, with no quick path");
            match world.theory.scope(&InGraph { egraph: &world.egraph, ids: &ids }).small(&expr) {
                Small::OTHER => general += 1,
                Small::NONE => {
                    assert_eq!(None, expected, "{tree} at {ids:?}");
                    valueless += 1;
                }
                Small(integer) => {
                    assert_eq!(Some(integer.to_string()), expected, "{tree} at {ids:?}");
                    quick += 1;
                }
            }
        }
    }
    assert!(quick > 100 && general > 100 && valueless > 100, "{quick}, {general}, {valueless}");
}

#[test]
fn truths_agree_with_the_reference_on_every_path() {
    let (world, mut random) = (World::new(), Random::new(2));
    let mut outcomes = Vec::new();
    for _ in 0..300 {
        let tree = Tree::random_test(&mut random, DEPTH);
        let expr = world.compile(&tree, Type::TRUTH);
        let slow = world.compile(&tree.without_quick_paths(), Type::TRUTH);
        for _ in 0..8 {
            let (ids, classes) = world.random_match(&mut random);
            let truth = tree.truth(classes);
            let expected = truth.map(|truth| truth.to_string());
            assert_eq!(world.value(&expr, &ids), expected, "{tree} at {ids:?}");
            assert_eq!(world.value(&slow, &ids), expected, "{tree} at {ids:?}, with no quick path");
            outcomes.push(truth);
        }
    }
    for outcome in [None, Some(false), Some(true)] {
        assert!(outcomes.iter().filter(|&&seen| seen == outcome).count() > 100, "{outcome:?} is rare");
    }
}

#[test]
fn a_batch_gets_the_verdicts_of_its_matches_alone() {
    let (mut world, mut random) = (World::new(), Random::new(3));
    let mut cases = Vec::new();
    for _ in 0..150 {
        let test = Tree::random_test(&mut random, 2);
        let clause = Tree::random_number(&mut random, 2);
        let text = format!("if {test}, where {clause}");
        cases.push((text, world.compile(&test, Type::TRUTH), [world.compile(&clause, Type::LEAF)]));
    }
    let pair = Math::Symbol(Symbol::verbatim("pair"));
    for _ in 0..80 {
        let (ids, _) = world.random_match(&mut random);
        world.egraph.add(&pair, &ids).unwrap();
    }
    let pairs = world.egraph.all_nodes().filter(|node| *node.op == pair).count();

    // Only a run makes batches, so the comparison is the condition of a rule. It passes no match.
    let compared = Arc::new(AtomicUsize::new(0));
    let (theory, counter) = (Arc::clone(&world.theory), Arc::clone(&compared));
    let rule = world.theory.rule::<MathAnalysis>("probe", "(pair ?a ?b)", Some("x"), None).unwrap();
    let rule = rule.when_batch(move |egraph, matches, verdicts| {
        for (text, test, clauses) in &cases {
            let (mut passes, mut has_values) = (verdicts.to_vec(), verdicts.to_vec());
            theory.judge(test, egraph, matches, &mut passes);
            theory.have_values(clauses, egraph, matches, &mut has_values);
            for (position, ids) in matches.values().enumerate() {
                let classes = InGraph { egraph, ids };
                let scope = theory.scope(&classes);
                let is_true = scope.value(test).as_deref() == Some(&Value::Truth(true));
                assert_eq!(passes[position], is_true, "{text} at {ids:?}");
                assert_eq!(has_values[position], scope.value(&clauses[0]).is_some(), "{text} at {ids:?}");
            }
        }
        counter.fetch_add(verdicts.len(), Ordering::Relaxed);
        Ok(())
    });
    Runner::new().run(&mut world.egraph, &RuleSet::new(vec![rule]).unwrap()).unwrap();
    assert!(pairs > 64);
    assert_eq!(compared.load(Ordering::Relaxed), pairs);
}
