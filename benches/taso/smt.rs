//! The axioms and equations as an SMT-LIB script.

use std::collections::BTreeSet;

use eqsat::term::PatternOp;
use eqsat::{Language, RuleSet, Term};

use crate::taso::equations::Equation;
use crate::taso::language::Tensor;

/// Collects the declarations of what it writes. Everything has one uninterpreted sort, as in the e-graph.
#[derive(Default)]
struct Writer {
    declarations: BTreeSet<String>,
}

impl Writer {
    fn term<L: Language>(&mut self, term: &Term<L>, is_bound: impl Fn(&L) -> bool) -> String {
        term.fold(|op, children: &[String]| {
            let name = format!("|_{op}|");
            if !is_bound(op) {
                self.declarations
                    .insert(format!("(declare-fun {name} ({}) T)", vec!["T"; children.len()].join(" ")));
            }
            if children.is_empty() { name } else { format!("({name} {})", children.join(" ")) }
        })
    }
}

/// A script that asserts the axioms once, and then answers `unsat` for each equation that follows from them.
pub fn script(axioms: &RuleSet<Tensor>, equations: &[Equation], timeout_ms: u32) -> String {
    let mut writer = Writer::default();
    let (mut commands, mut asserted) = (Vec::new(), BTreeSet::new());
    for rule in axioms.rules() {
        let Some(right) = rule.right() else { continue };
        let [left, right] = [rule.left(), right]
            .map(|side| writer.term(side.term(), |op| matches!(op, PatternOp::Variable(_))));
        // An equation serves both directions of a rule.
        if asserted.insert(BTreeSet::from([left.clone(), right.clone()])) {
            let bound: Vec<String> = rule.variables().iter().map(|name| format!("(|_{name}| T)")).collect();
            commands.push(format!("(assert (forall ({}) (= {left} {right})))", bound.join(" ")));
        }
    }
    for equation in equations {
        let [left, right] = equation.each_ref().map(|side| writer.term(side, |_| false));
        commands.push(format!("(push) (assert (not (= {left} {right}))) (check-sat) (pop)"));
    }
    let header = format!("(set-option :timeout {timeout_ms}) (declare-sort T 0)");
    [vec![header], Vec::from_iter(writer.declarations), commands].concat().join("\n")
}
