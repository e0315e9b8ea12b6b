//! Theories: what a rule file declares besides its rules.
//!
//! One expression language serves `fold`, `fact` and `cost` lines, `where` clauses and guards. It is type-checked and compiled
//! to a tree when a file is read, and a tree-walking interpreter evaluates it. The lines make an e-class analysis:
//! each `fact` line is a transfer function, and each `by` line names the join of a semilattice.
//!
//! ```text
//! numbers integer
//! fact low by max
//! fact low ?a = ?a
//! fact low (abs ?a) = 0
//! fact low (+ ?a ?b) = (+ (low ?a) (low ?b))
//! positive: (sign ?a) => 1 if (> (low ?a) 0)
//! ```
//!
//! Here the leaf 2 has `low` 2 and `(abs x)` has `low` 0, so `(+ (abs x) 2)` has `low` 2, and the rule fires on its
//! sign. The leaf `x` has no constant, hence no `low`. So `(+ x 2)` has none, and the guard has no value and fails.
//!
//! | step | files |
//! |---|---|
//! | read the text | `syntax`, `declaration`, `numbers` |
//! | compile an expression | `compile`, `types`, `primitives`, `bits`, `signed`, `pitfalls` |
//! | compile the lines to a [`Theory`], and the clauses of a rule to its conditions | `build`, `line`, `redefined`, `clauses`, `computed`, `needs`, `require` |
//! | evaluate | `expression`, `lists`, `cost`, `value`, `classes`, `frame`, and the quick paths `small` and `batch` |
//! | analyze a graph | `make`, `open_lines`, `declared`, `graph` |
//!
//! The parts of a guard that ranges decide are left to [`guard`](super::guard).

mod batch;
mod bits;
mod build;
mod classes;
mod clauses;
mod compile;
mod computed;
mod cost;
mod declaration;
mod declared;
mod expression;
mod frame;
mod graph;
mod line;
mod lists;
mod make;
mod needs;
mod numbers;
mod open_lines;
mod pitfalls;
mod primitives;
mod redefined;
mod require;
mod signed;
mod small;
mod syntax;
#[cfg(test)]
mod tests;
mod types;
mod value;

use std::fmt;

use eqsat_engine::dialect::Preamble;
use eqsat_engine::{Atom, Error, Result, Signature, Symbol};
use rustc_hash::FxHashMap;

use super::Math;
use crate::numbers::Operator;
use declared::Join;
use line::Meaning;

pub use bits::Width;
pub use cost::DeclaredCost;
pub use numbers::Numbers;
pub use value::Value;

pub(crate) use classes::InGraph;
pub(crate) use declared::{Declared, FewDeclared, Patience};
pub(crate) use small::Small;

/// The declarations of some rule files, compiled. The default has none.
///
/// It prints as their lines, apart from a `schedule`, which is about the rules and not the graph.
///
/// ```
/// use eqsat::EGraph;
/// use eqsat::math::{MathAnalysis, Theory};
///
/// let theory = Theory::parse(
///     "numbers bits 4
///      fold (+ ?a ?b) = (bvadd ?a ?b)
///      fact high by min
///      fact high (mask ?a) = 3",
/// )?;
/// let mut egraph = EGraph::new(MathAnalysis::default().with_theory(theory.into()));
/// let (sum, masked) = (egraph.add_expr("(+ 0xf 1)")?, egraph.add_expr("(mask x)")?);
/// assert_eq!(egraph.data(sum).constant().unwrap().to_string(), "0");
/// assert_eq!(egraph.fact("high", masked)?.unwrap().to_string(), "3");
/// # Ok::<(), eqsat::Error>(())
/// ```
pub struct Theory {
    numbers: Numbers,
    /// Whether some file has a `numbers` line.
    declares_numbers: bool,
    /// The width of [`Numbers::Bits`]. No primitive of another domain reads it.
    width: Width,
    prunes_constants: bool,
    facts: Vec<Fact>,
    /// The facts that a rule's right side must have.
    required: Vec<usize>,
    preamble: Preamble<Math>,
    /// For each operator that is not variadic, one entry for each arity that some line gives it.
    meanings: FxHashMap<Math, Vec<(usize, Meaning)>>,
    /// For each operator of the signature.
    of_variadic: Vec<Meaning>,
    /// The lines whose operator is a variable.
    defaults: Option<Meaning>,
    has_costs: bool,
    /// Whether `'a` is the name `a` in a set too. In a file from before quoted names, it is the symbol `'a`.
    quotes_members: bool,
    /// The operators of the reals to which a fold gives another meaning.
    redefined: Vec<Operator>,
    /// The lines whose pattern is a bare variable.
    of_every_leaf: Meaning,
    /// The leaves for false and true.
    truths: [Math; 2],
    /// Whether those two leaves are constants. Outside the reals they are plain symbols unless some fold gives a truth.
    has_truths: bool,
    /// The lines after `numbers` and `prune`, in order, each once, in one spelling. Theories are compared by these.
    lines: Vec<String>,
    warnings: Vec<Error>,
}

/// A fact that a `fact NAME by JOIN` line declares.
struct Fact {
    name: Symbol,
    join: Join,
    /// Whether some of its values stem from `sbv_to_int`.
    is_signed: bool,
}

impl Default for Theory {
    fn default() -> Self {
        Self::over(Numbers::Real)
    }
}

impl Theory {
    /// A theory with no lines.
    fn over(numbers: Numbers) -> Self {
        Self {
            numbers,
            declares_numbers: false,
            width: if let Numbers::Bits(width) = numbers { width } else { Width::MAX },
            prunes_constants: false,
            facts: Vec::new(),
            required: Vec::new(),
            preamble: Preamble::default(),
            meanings: FxHashMap::default(),
            of_variadic: Vec::new(),
            defaults: None,
            has_costs: false,
            quotes_members: false,
            redefined: Vec::new(),
            of_every_leaf: Meaning::default(),
            truths: numbers.truths(),
            has_truths: numbers == Numbers::Real,
            lines: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Compiles the declarations of a rule file, and passes over its rules.
    pub fn parse(text: &str) -> Result<Self> {
        Self::of_files([(None, text)])
    }

    /// The number domain.
    pub fn numbers(&self) -> Numbers {
        self.numbers
    }

    /// The variadic operators.
    pub fn signature(&self) -> &Signature<Math> {
        &self.preamble.signature
    }

    /// Whether its files have a `schedule` line.
    pub fn has_schedule(&self) -> bool {
        self.preamble.has_schedule()
    }

    /// Whether it says `prune constants`.
    pub fn prunes_constants(&self) -> bool {
        self.prunes_constants
    }

    /// The names of the facts, in the order of their declarations.
    pub fn fact_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.facts.iter().map(|fact| fact.name.as_str())
    }

    /// The place of a fact among the [`fact_names`](Self::fact_names), by which classes keep its value.
    pub(crate) fn fact_number(&self, name: &str) -> Option<usize> {
        self.fact_names().position(|known| known == name)
    }

    /// What in its lines is unlikely to work as it was meant.
    pub(crate) fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The numbers that its lines mention.
    pub(crate) fn numerals(&self) -> impl Iterator<Item = Math> {
        let words =
            self.lines.iter().flat_map(|line| line.split([' ', '(', ')'])).filter(|word| !word.is_empty());
        words
            .filter_map(|word| self.numbers.read(Atom::bare(word), 0).ok())
            .filter(|leaf| leaf.as_number().is_some())
    }

    /// Whether an analysis with this theory does just what it does with none.
    pub(crate) fn is_plain(&self) -> bool {
        self.numbers == Numbers::Real && self.lines.is_empty()
    }

    /// Whether an analysis with this theory could never learn anything.
    pub(crate) fn is_inert(&self) -> bool {
        self.numbers == Numbers::None && self.lines.len() == self.signature().operators().len()
    }

    /// Whether this is `other` and perhaps some later lines, so that the rules of `other` can run under it.
    pub(crate) fn extends(&self, other: &Self) -> bool {
        self.numbers == other.numbers
            && other.facts.len() <= self.facts.len()
            && self.facts.iter().zip(&other.facts).all(|(a, b)| (&a.name, a.join) == (&b.name, b.join))
            && (self.lines.starts_with(&other.lines)
                || other.lines.iter().all(|line| self.lines.contains(line)))
    }
}

impl fmt::Display for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.declares_numbers {
            writeln!(f, "numbers {}", self.numbers)?;
        }
        if self.prunes_constants {
            writeln!(f, "prune constants")?;
        }
        self.lines.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl fmt::Debug for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Theory").field(&self.to_string()).finish()
    }
}
