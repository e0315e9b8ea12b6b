//! A small language with folding, and short ways to get checked proofs.

use eqsat_engine::run::EveryRule;
use eqsat_engine::{
    Analysis, EGraph, Fault, Id, Language, Limits, Proof, RuleSet, Runner, Symbol, Term, define_language,
};

define_language! {
    /// Integer arithmetic among uninterpreted operators.
    pub enum Arith {
        Add = "+" / 2,
        Multiply = "*" / 2,
        Number(i64),
        Other(Symbol) / _,
    }
}

/// Folds sums and products, and a product with 0 whatever the other factor is.
pub fn fold(op: &Arith, arguments: &[Option<&Arith>]) -> Option<Arith> {
    let number = |argument: &Option<&Arith>| match argument {
        Some(Arith::Number(value)) => Some(*value),
        _ => None,
    };
    evaluate(op, &arguments.iter().map(number).collect::<Vec<_>>()).map(Arith::Number)
}

fn evaluate(op: &Arith, arguments: &[Option<i64>]) -> Option<i64> {
    match (op, arguments) {
        (Arith::Number(value), _) => Some(*value),
        (Arith::Add, &[a, b]) => a?.checked_add(b?),
        (Arith::Multiply, [Some(0), _] | [_, Some(0)]) => Some(0),
        (Arith::Multiply, &[a, b]) => a?.checked_mul(b?),
        _ => None,
    }
}

#[derive(Clone, Default)]
pub struct Folding {
    conflict: Option<(i64, i64)>,
}

impl Analysis<Arith> for Folding {
    type Data = Option<i64>;

    fn make(egraph: &EGraph<Arith, Self>, op: &Arith, children: &[Id]) -> Option<i64> {
        evaluate(op, &children.iter().map(|&child| *egraph.data(child)).collect::<Vec<_>>())
    }

    fn join(&mut self, data: &mut Option<i64>, other: &Option<i64>) -> bool {
        self.conflict = self.conflict.or(data.zip(*other).filter(|(a, b)| a != b));
        let learns = data.is_none() && other.is_some();
        *data = data.or(*other);
        learns
    }

    fn constant(&self, data: &Option<i64>) -> Option<Arith> {
        data.map(Arith::Number)
    }

    fn fault(&self) -> Option<Fault> {
        self.conflict.map(|(a, b)| Fault::Unsound(format!("{a} = {b}")))
    }
}

pub type Graph = EGraph<Arith, Folding>;
pub type Rules = RuleSet<Arith, Folding>;

pub fn term(text: &str) -> Term<Arith> {
    text.parse().unwrap()
}

pub fn graph_of(terms: &[&str]) -> Graph {
    let mut egraph = Graph::with_proofs(Folding::default());
    for text in terms {
        egraph.add_expr(text).unwrap();
    }
    egraph
}

pub fn run<L: Language, A: Analysis<L>>(
    egraph: &mut EGraph<L, A>,
    rules: &RuleSet<L, A>,
) -> eqsat_engine::Report {
    let limits = Limits::NONE.with_iterations(12);
    Runner::new().with_scheduler(EveryRule).with_limits(limits).run(egraph, rules).unwrap()
}

/// A proof that has passed the checker and has the right ends.
pub fn checked(egraph: &mut Graph, rules: &Rules, from: &Term<Arith>, to: &Term<Arith>) -> Proof<Arith> {
    let proof = egraph.explain(from, to).unwrap();
    proof.check(rules.rules(), fold).unwrap();
    assert!(proof.from() == *from && proof.to() == *to);
    proof
}

/// Runs the rules on `from` alone.
pub fn prove(rules: &str, from: &str, to: &str) -> Proof<Arith> {
    let (mut egraph, rules) = (graph_of(&[from]), Rules::parse(rules).unwrap());
    run(&mut egraph, &rules);
    checked(&mut egraph, &rules, &term(from), &term(to))
}

pub fn lines(proof: &Proof<Arith>) -> Vec<String> {
    proof.to_text().unwrap().lines().map(str::to_owned).collect()
}
