//! The guards and `where` clauses of rules, under a theory.
//!
//! This is where a guard is divided between the two compilers. Over the reals, one that is all about ranges goes whole
//! to [`guard`](crate::theory::guard). Any other becomes an [`Expr`], in which each such part is an [`Expr::Proved`].

use std::sync::Arc;

use eqsat_engine::dialect::{Computation, Dialect, Where};
use eqsat_engine::term::{Lexer, Parser};
use eqsat_engine::{Atom, Error, ErrorKind, Pattern, Result, Rewrite, Symbol};

use super::classes::{Classes, InGraph};
use super::compile::{Compiler, Reads};
use super::declaration::Declaration;
use super::expression::{Expr, Scope};
use super::syntax::Syntax;
use super::types::Type;
use crate::theory::guard::RangeTest;
use crate::theory::{ContainsMath, Math, Numbers, Theory, Value, add_guard};

/// The tests that ranges know nothing of.
const STRUCTURAL_TESTS: [&str; 9] = ["symbol", "distinct", "member", "subset", "=", "xor", "=>", "if", "ite"];

/// Reads rules under a theory.
struct Reader<'t> {
    theory: &'t Arc<Theory>,
    /// Whether a declaration in the text is an error. If not, the theory has it already, and it is passed over.
    refuses_declarations: bool,
}

impl Theory {
    /// Reads the rules of one of the files that this theory was compiled from.
    pub(crate) fn read_rules<A: ContainsMath>(self: &Arc<Self>, text: &str) -> Result<Vec<Rewrite<Math, A>>> {
        Rewrite::read_file(text, &mut Reader { theory: self, refuses_declarations: false })
    }

    /// Reads a rule file that has no declarations.
    pub(crate) fn read_plain_rules<A: ContainsMath>(text: &str) -> Result<Vec<Rewrite<Math, A>>> {
        Rewrite::read_file(text, &mut Reader { theory: &Arc::default(), refuses_declarations: true })
    }

    /// A rule from the texts of its parts, read under this theory. Without a right side it merges nothing until it
    /// gets an [applier](Rewrite::with_applier).
    pub fn rule<A: ContainsMath>(
        self: &Arc<Self>,
        name: &str,
        left: &str,
        right: Option<&str>,
        guard: Option<&str>,
    ) -> Result<Rewrite<Math, A>> {
        let read = &|atom: Atom<'_>, arity| self.numbers.read(atom, arity);
        let rule = match right {
            Some(right) => Rewrite::new_with(name, left, right, read)?,
            None => Rewrite::from_left_text(name, left, read)?.with_applier(|_, _| Ok(None)),
        };
        let texts = [Some(left), right, guard].into_iter().flatten();
        let rule = texts.filter_map(|text| self.numbers.warning_for(text)).fold(rule, Rewrite::with_warning);
        let Some(guard) = guard else { return Ok(rule) };
        let mut reader = Reader { theory: self, refuses_declarations: true };
        // Parsing it as a pattern first refuses anything but exactly one expression.
        let guarded =
            Pattern::<Symbol>::parse(guard).and_then(|_| reader.add_guard(rule, Lexer::new(guard), &[]));
        guarded.map_err(|error| error.context(format_args!("guard of rule `{name}`")))
    }
}

impl<'a, A: ContainsMath> Dialect<'a, Math, A> for Reader<'_> {
    fn read(&self, atom: Atom<'_>, arity: usize) -> Result<Math, String> {
        self.theory.numbers.read(atom, arity)
    }

    fn declare(&mut self, lexer: &mut Lexer<'a>) -> Result<bool> {
        let offset = lexer.offset();
        let is_declaration = Declaration::read(lexer)?.is_some();
        if is_declaration && self.refuses_declarations {
            let message = "a declaration needs `math::Rules`, which keeps a theory beside its rules";
            return Err(Error::new(ErrorKind::Rule, message).at(lexer.locate(offset)));
        }
        Ok(is_declaration)
    }

    fn add_guard(
        &mut self,
        mut rule: Rewrite<Math, A>,
        guard: Lexer<'a>,
        clauses: &[Where<'a>],
    ) -> Result<Rewrite<Math, A>> {
        let as_pattern =
            Parser { lexer: guard.clone() }.pattern_with(|atom, arity| self.theory.numbers.read(atom, arity));
        if let Ok(pattern) = as_pattern {
            rule.note_guard_constants(pattern.operators().filter(|op| op.is_constant()).cloned());
        }
        let syntax = Syntax::read(&mut guard.clone());
        let rule = warn(rule, syntax.as_ref().ok().and_then(|syntax| self.theory.redefined_in_guard(syntax)));
        let mut compiler = Compiler::new(self.theory, rule.variables());
        let computed = compiler.computed_values(clauses)?;
        if self.theory.numbers == Numbers::Real {
            match &syntax {
                Ok(syntax) if compiler.is_about_ranges(syntax) => {
                    compiler.check_names(syntax, &rule)?;
                    return add_guard(rule, &pattern_at(&guard)?);
                }
                Ok(_) => {}
                // It may still be a pattern, whose size has other limits. If not, the error is the pattern's.
                Err(_) => return add_guard(rule, &pattern_at(&guard)?),
            }
        }
        compiler.is_guard = true;
        // Only what the guard itself reads counts here, and `add_computed` warns of the `where` clauses.
        compiler.reads.computed = false;
        compiler.warning = None;
        let test = compiler.guard(&syntax?, false, &rule)?;
        let Compiler { reads, warning, .. } = compiler;
        let (rule, theory) = (warn(rule, warning), Arc::clone(self.theory));
        if !reads.computed {
            return Ok(rule.when_batch(move |egraph, matches, verdicts| {
                theory.judge(&test, egraph, matches, verdicts);
                Ok(())
            }));
        }
        Ok(rule.when(move |egraph, found| {
            let classes = &InGraph { egraph, ids: found.values() };
            let Some(computed) = &theory.compute(&computed, classes) else { return Ok(false) };
            Ok(Scope { computed, ..theory.scope(classes) }.truth(&test) == Some(true))
        }))
    }

    fn add_computed(&mut self, rule: Rewrite<Math, A>, clauses: &[Where<'a>]) -> Result<Rewrite<Math, A>> {
        let mut compiler = Compiler::new(self.theory, rule.variables());
        let expressions = compiler.computed_values(clauses)?;
        let Compiler { reads, warning, .. } = compiler;
        let constants = reads.constants.clone();
        let compiled = Arc::new(WhereClauses { theory: Arc::clone(self.theory), expressions, reads });
        let (for_matches, for_proofs) = (Arc::clone(&compiled), Arc::clone(&compiled));
        let computation = Computation::new(
            move |egraph, found| for_matches.leaves(&InGraph { egraph, ids: found.values() }),
            move |leaves| match for_proofs.replay(leaves) {
                Replay::Gives(leaves) => Some(Some(leaves)),
                Replay::NoValue => Some(None),
                Replay::CannotTell => None,
            },
        );
        let rule = warn(rule, warning).with_computation(computation, &constants);
        Ok(rule.when_batch(move |egraph, matches, verdicts| {
            compiled.theory.have_values(&compiled.expressions, egraph, matches, verdicts);
            Ok(())
        }))
    }
}

/// The `where` clauses of one rule, compiled.
struct WhereClauses {
    theory: Arc<Theory>,
    expressions: Vec<Expr>,
    reads: Reads,
}

/// What `where` clauses give for a step of a proof, which has terms and no graph.
enum Replay {
    /// A leaf for each clause.
    Gives(Vec<Math>),
    /// Some clause has no value, so the rule cannot have fired.
    NoValue,
    /// The clauses read what only the graph knew.
    CannotTell,
}

impl WhereClauses {
    #[inline]
    fn leaves<C: Classes + ?Sized>(&self, classes: &C) -> Option<Vec<Math>> {
        self.theory.leaves(&self.expressions, classes)
    }

    /// Evaluates the clauses, given those of the rule's variables that are leaves in the step.
    fn replay(&self, leaves: &[Option<&Math>]) -> Replay {
        if self.reads.classes {
            return Replay::CannotTell;
        }
        let facts = self.theory.facts_of_leaves(leaves);
        let has_all_constants = self.reads.constants.iter().all(|&read| facts[read].constant().is_some());
        match self.leaves(&facts[..]) {
            Some(leaves) => Replay::Gives(leaves),
            None if has_all_constants => Replay::NoValue,
            None => Replay::CannotTell,
        }
    }
}

impl Theory {
    /// The value of each `where` clause, if all have one.
    #[inline]
    fn compute<C: Classes + ?Sized>(&self, expressions: &[Expr], classes: &C) -> Option<Vec<Value>> {
        let mut computed = Vec::new();
        for expression in expressions {
            let scope = Scope { computed: &computed, ..self.scope(classes) };
            let value = match scope.value(expression)?.into_owned() {
                // A later clause sees the number that the term gets.
                Value::Number(number) => Value::Number(self.numbers.admit(&number)?),
                value => value,
            };
            computed.push(value);
        }
        Some(computed)
    }

    /// The leaf for each `where` clause, if all have one.
    #[inline]
    pub(super) fn leaves<C: Classes + ?Sized>(&self, expressions: &[Expr], classes: &C) -> Option<Vec<Math>> {
        if let [only] = expressions {
            return Some(vec![self.leaf(&*self.scope(classes).value(only)?)?]);
        }
        self.compute(expressions, classes)?.iter().map(|value| self.leaf(value)).collect()
    }
}

fn warn<A: ContainsMath>(rule: Rewrite<Math, A>, message: Option<String>) -> Rewrite<Math, A> {
    match message {
        Some(message) => rule.with_warning(Error::new(ErrorKind::Rule, message)),
        None => rule,
    }
}

fn pattern_at(start: &Lexer<'_>) -> Result<Pattern<Math>> {
    Parser { lexer: start.clone() }.pattern()
}

impl Compiler<'_> {
    /// Compiles `where` clauses, and binds the variable of each for the later ones and the guard.
    fn computed_values(&mut self, clauses: &[Where<'_>]) -> Result<Vec<Expr>> {
        let mut expressions = Vec::new();
        for Where { variable, value } in clauses {
            let (expression, kind) = self.typed(&Syntax::read(&mut value.clone())?, Type::LEAF)?;
            self.computed.push((variable.clone(), kind));
            expressions.push(expression);
        }
        Ok(expressions)
    }

    /// Over the reals, whether a guard is one that ranges decide: it has no fact, computed variable or structural test.
    fn is_about_ranges(&self, guard: &Syntax<'_>) -> bool {
        if guard.is_call && matches!(&*guard.name, "and" | "or" | "not" | "where-defined") {
            return guard.arguments.iter().all(|part| self.is_about_ranges(part));
        }
        let is_declared = |part: &Syntax<'_>| match part.variable() {
            Some(name) => self.computed.iter().any(|(computed, _)| computed.as_str() == name),
            None => part.is_call && self.theory.fact_number(&part.name).is_some(),
        };
        !(guard.is_call && STRUCTURAL_TESTS.contains(&&*guard.name)) && guard.find(&is_declared).is_none()
    }

    /// A guard about ranges may have an uninterpreted function in it. Where facts are declared, one that the
    /// rule does not match is taken for a misspelt fact.
    fn check_names<A: ContainsMath>(&self, guard: &Syntax<'_>, rule: &Rewrite<Math, A>) -> Result<()> {
        let is_unknown = |part: &Syntax<'_>| {
            let is_matched = |op: &Math| {
                rule.left_patterns().iter().any(|(_, pattern)| pattern.operators().any(|other| other == op))
            };
            matches!(part.arguments[..], [ref only] if only.variable().is_some())
                && !RangeTest::UNARY_NAMES.contains(&&*part.name)
                && self
                    .theory
                    .numbers
                    .read(part.atom(), 1)
                    .is_ok_and(|op| op.as_operator().is_none() && !is_matched(&op))
        };
        match guard.find(&is_unknown) {
            Some(call) if !self.theory.facts.is_empty() => Err(self.unknown(call)),
            _ => Ok(()),
        }
    }

    /// Over the reals, each part that ranges can decide is left to them. They can only prove, so `is_negated` says
    /// whether it is the part or its opposite that needs proving.
    fn guard<A: ContainsMath>(
        &mut self,
        guard: &Syntax<'_>,
        is_negated: bool,
        rule: &Rewrite<Math, A>,
    ) -> Result<Expr> {
        if self.theory.numbers != Numbers::Real {
            return self.compile(guard, Type::TRUTH);
        }
        if self.is_about_ranges(guard) {
            self.check_names(guard, rule)?;
            let pattern = pattern_at(&guard.start)?;
            let test = if is_negated {
                RangeTest::refuting(&pattern, self.variables)
            } else {
                RangeTest::proving(&pattern, self.variables)
            };
            let test = test.map_err(|error| guard.error(error.message()))?;
            return Ok(Expr::Proved { test: Box::new(test), truth: !is_negated });
        }
        Ok(match (&*guard.name, &guard.arguments[..]) {
            ("not", [part]) => Expr::Not(Box::new(self.guard(part, !is_negated, rule)?)),
            ("and" | "or", parts @ [_, ..]) => {
                let parts = parts.iter().map(|part| self.guard(part, is_negated, rule));
                let parts = parts.collect::<Result<_>>()?;
                if guard.name == "or" { Expr::Or(parts) } else { Expr::And(parts) }
            }
            _ => self.compile(guard, Type::TRUTH)?,
        })
    }
}
