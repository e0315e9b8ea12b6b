//! Translates a workload into egglog's language.
//!
//! There is one sort. Each operator is a constructor, and all leaves share one more, which holds
//! the leaf's number. A row of a constructor's table is then exactly one e-node.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use worker::{Rule, Sexp, Workload};

/// The constructor of all leaves.
pub const LEAF: &str = "Leaf";
/// The ruleset that holds the workload's rules.
pub const REWRITES: &str = "rewrites";
/// The ruleset that lists every class, for rules whose left side is a bare variable.
pub const LIST_CLASSES: &str = "list-classes";

/// A node of the workload's terms.
pub enum Node {
    Leaf(i64),
    /// A constructor, and the positions of its children in [`Program::nodes`].
    Call(String, Vec<usize>),
}

/// A workload in the form that egglog takes.
#[derive(Default)]
pub struct Program {
    /// Declares the constructors and rules.
    pub source: String,
    /// All terms, children first. They are kept out of the source because egglog would compile
    /// each as an action, which is far slower than writing its rows.
    pub nodes: Vec<Node>,
    /// Whether [`LIST_CLASSES`] must run before each iteration.
    pub lists_classes: bool,
    /// The constructor of each operator and arity; not every operator is a legal name in egglog.
    operators: BTreeMap<(String, usize), String>,
    leaves: BTreeMap<String, i64>,
}

impl Program {
    pub fn translate(workload: &Workload) -> Result<Self> {
        let mut program = Self::default();
        for term in &workload.terms {
            program.push_term(term)?;
        }
        let rules = workload.rules.iter().map(|rule| program.rule(rule)).collect::<Result<Vec<_>>>()?;
        program.source = [program.declarations(), rules].concat().join("\n");
        Ok(program)
    }

    /// The name and number of columns of every constructor.
    pub fn constructors(&self) -> impl Iterator<Item = (&str, usize)> {
        self.operators.iter().map(|((_, arity), name)| (name.as_str(), *arity)).chain([(LEAF, 1)])
    }

    fn declarations(&self) -> Vec<String> {
        let mut lines = vec!["(sort Term)".to_owned(), format!("(ruleset {REWRITES})")];
        for (name, arity) in self.constructors() {
            let columns = if name == LEAF { "i64".to_owned() } else { vec!["Term"; arity].join(" ") };
            lines.push(format!("(constructor {name} ({columns}) Term)"));
        }
        if self.lists_classes {
            lines.push(format!("(relation Class (Term)) (ruleset {LIST_CLASSES})"));
            for (name, arity) in self.constructors() {
                let columns: String = (0..arity).map(|column| format!(" ?column{column}")).collect();
                lines.push(format!(
                    "(rule ((= ?class ({name}{columns}))) ((Class ?class)) :ruleset {LIST_CLASSES})"
                ));
            }
        }
        lines
    }

    fn rule(&mut self, rule: &Rule) -> Result<String> {
        let (left, right) = (self.pattern(&rule.left)?, self.pattern(&rule.right)?);
        // egglog wants a name for each rule that would otherwise repeat another.
        let options = format!(":ruleset {REWRITES} :name {:?}", rule.name);
        if left.starts_with('?') {
            // A query ranges over tables only, so a bare variable needs a table of all classes.
            self.lists_classes = true;
            Ok(format!("(rule ((Class {left})) ((union {left} {right})) {options})"))
        } else {
            Ok(format!("(rewrite {left} {right} {options})"))
        }
    }

    fn pattern(&mut self, pattern: &Sexp) -> Result<String> {
        Ok(match split(pattern)? {
            (variable, []) if variable.starts_with('?') => variable.to_owned(),
            (leaf, []) => format!("({LEAF} {})", self.leaf(leaf)),
            (operator, children) => {
                let children =
                    children.iter().map(|child| self.pattern(child)).collect::<Result<Vec<_>>>()?;
                format!("({} {})", self.constructor(operator, children.len()), children.join(" "))
            }
        })
    }

    fn push_term(&mut self, term: &Sexp) -> Result<usize> {
        let node = match split(term)? {
            (leaf, []) => Node::Leaf(self.leaf(leaf)),
            (operator, children) => {
                let children =
                    children.iter().map(|child| self.push_term(child)).collect::<Result<Vec<_>>>()?;
                Node::Call(self.constructor(operator, children.len()), children)
            }
        };
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    fn constructor(&mut self, operator: &str, arity: usize) -> String {
        let next = self.operators.len();
        self.operators
            .entry((operator.to_owned(), arity))
            .or_insert_with(|| format!("Operator{next}"))
            .clone()
    }

    fn leaf(&mut self, name: &str) -> i64 {
        let next = self.leaves.len() as i64;
        *self.leaves.entry(name.to_owned()).or_insert(next)
    }
}

/// The operator and children of an expression.
fn split(expression: &Sexp) -> Result<(&str, &[Sexp])> {
    match expression {
        Sexp::String(atom) => return Ok((atom, &[])),
        Sexp::List(items) => {
            if let [Sexp::String(operator), children @ ..] = items.as_slice() {
                return Ok((operator, children));
            }
        }
        Sexp::Empty => {}
    }
    bail!("`{expression}` does not start with an operator")
}
