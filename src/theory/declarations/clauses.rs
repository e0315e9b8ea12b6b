//! The guards and `where` clauses of rules, under a theory.
//!
//! This is where a guard is divided between the two compilers. Over the reals, one that is all about ranges goes whole
//! to [`guard`](crate::theory::guard). Any other becomes an [`Expr`], in which each such part is an [`Expr::Proved`].

use std::sync::Arc;

use eqsat_engine::dialect::{Computation, Dialect, Preamble, Role, Where};
use eqsat_engine::term::{Lexer, Parser, PatternOp};
use eqsat_engine::{Atom, Error, ErrorKind, Pattern, Result, Rewrite, Symbol};

use super::classes::InGraph;
use super::compile::Compiler;
use super::computed::WhereClauses;
use super::declaration::Declaration;
use super::expression::{Expr, Scope};
use super::frame::Frame;
use super::lists::{Function, Spread};
use super::syntax::Syntax;
use super::types::Type;
use crate::theory::guard::RangeTest;
use crate::theory::{ContainsMath, Math, Numbers, Theory, add_guard};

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
        let rules = Rewrite::read_file(text, &mut Reader { theory: self, refuses_declarations: false })?;
        Ok(rules.into_iter().map(|rule| self.with_requirements(rule)).collect())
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
        let rule = Rewrite::from_texts(&self.preamble, name, left, right, read)?;
        let texts = [Some(left), right, guard].into_iter().flatten();
        let rule = texts.filter_map(|text| self.numbers.warning_for(text)).fold(rule, Rewrite::with_warning);
        let Some(guard) = guard else { return Ok(self.with_requirements(rule)) };
        let mut reader = Reader { theory: self, refuses_declarations: true };
        // Parsing it as a pattern first refuses anything but exactly one expression.
        let guarded =
            Pattern::<Symbol>::parse(guard).and_then(|_| reader.add_guard(rule, Lexer::new(guard), &[]));
        Ok(self.with_requirements(
            guarded.map_err(|error| error.context(format_args!("guard of rule `{name}`")))?,
        ))
    }
}

impl<'a, A: ContainsMath> Dialect<'a, Math, A> for Reader<'_> {
    fn read(&self, atom: Atom<'_>, arity: usize) -> Result<Math, String> {
        self.theory.numbers.read(atom, arity)
    }

    fn preamble(&self, _: &str) -> Result<Preamble<Math>> {
        Ok(self.theory.preamble.clone())
    }

    fn local_variables<'g>(&self, guard: &'g Pattern<Symbol>) -> Vec<&'g Symbol> {
        let bound_by_filter = |node: (&PatternOp<Symbol>, &[usize])| match node {
            (PatternOp::Op(name), &[first, _, _]) if name.as_str() == "filter" => {
                match guard.term().op(first) {
                    PatternOp::Variable(variable) => Some(variable),
                    PatternOp::Op(_) => None,
                }
            }
            _ => None,
        };
        guard.term().nodes().filter_map(bound_by_filter).collect()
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
        let variables = rule.all_variables().clone();
        let mut compiler = Compiler::new(self.theory, &variables);
        let expressions = compiler.computed_values(clauses)?;
        let syntax = compiler.read_clause(&guard);
        let mut rule =
            warn(rule, syntax.as_ref().ok().and_then(|syntax| self.theory.redefined_in_guard(syntax)));
        if self.theory.numbers == Numbers::Real {
            match &syntax {
                Ok(syntax) if compiler.is_about_ranges(syntax) => {
                    compiler.check_names(syntax, &rule)?;
                    rule.note_needed_constants(compiler.numbers_asked_for(syntax));
                    return add_guard(rule, &pattern_at(&guard)?);
                }
                // It may still be a pattern, whose size has other limits. If not, the error is the pattern's.
                Err(_) if variables.are_plain() => return add_guard(rule, &pattern_at(&guard)?),
                _ => {}
            }
        }
        compiler.is_guard = true;
        // Only what the guard itself reads counts here, and `add_computed` warns of the `where` clauses.
        compiler.reads.computed = false;
        compiler.warning = None;
        let syntax = syntax?;
        let test = compiler.guard(&syntax, false, &rule)?;
        let is_no_class =
            |name: &str| variables.slot(name).is_none_or(|slot| variables.role(slot) != Role::Class);
        let needs_frame =
            !variables.are_plain() && syntax.find(&|part| part.variable().is_some_and(is_no_class)).is_some();
        let mut needed = Vec::new();
        test.needs_to_be_true(&mut needed);
        rule.note_needed_constants(needed);
        let Compiler { reads, warning, .. } = compiler;
        let expressions = if reads.computed { expressions } else { Vec::new() };
        let clauses = WhereClauses { theory: Arc::clone(self.theory), variables, expressions, reads };
        Ok(with_guard(warn(rule, warning), test, clauses, needs_frame))
    }

    fn add_computed(
        &mut self,
        mut rule: Rewrite<Math, A>,
        clauses: &[Where<'a>],
    ) -> Result<Rewrite<Math, A>> {
        let variables = rule.all_variables().clone();
        let mut compiler = Compiler::new(self.theory, &variables);
        let expressions = compiler.computed_values(clauses)?;
        let Compiler { reads, warning, .. } = compiler;
        let mut needed = Vec::new();
        expressions.iter().for_each(|expression| expression.needs_for_a_value(&mut needed));
        rule.note_needed_constants(needed);
        let compiled =
            Arc::new(WhereClauses { theory: Arc::clone(self.theory), variables, expressions, reads });
        let (for_matches, for_proofs) = (Arc::clone(&compiled), Arc::clone(&compiled));
        let computation = Computation::new(
            move |egraph, found, values| for_matches.compute(egraph, found, values),
            move |leaves| for_proofs.replay(leaves),
        );
        let rule = warn(rule, warning).with_computation(computation, &compiled.reads.constants);
        if !compiled.variables.are_plain() {
            return Ok(rule.when(move |egraph, found| {
                Ok(Frame::with_match(egraph, found, &compiled.variables, |frame| {
                    compiled.evaluate(frame).is_some()
                }))
            }));
        }
        Ok(rule.when_batch(move |egraph, matches, verdicts| {
            compiled.theory.have_values(&compiled.expressions, egraph, matches, verdicts);
            Ok(())
        }))
    }
}

/// Gives a rule the condition that a test is true. `clauses` are the `where` clauses, if the test reads any of them.
/// A test of single classes needs no frame, even in a rule with runs, and is much faster without.
fn with_guard<A: ContainsMath>(
    rule: Rewrite<Math, A>,
    test: Expr,
    clauses: WhereClauses,
    needs_frame: bool,
) -> Rewrite<Math, A> {
    if needs_frame {
        return rule.when(move |egraph, found| {
            Ok(Frame::with_match(egraph, found, &clauses.variables, |frame| {
                let Some(computed) = clauses.evaluate(frame) else { return false };
                Scope { computed: &computed.values, ..clauses.theory.scope(frame) }.truth(&test) == Some(true)
            }))
        });
    }
    let WhereClauses { theory, expressions, variables, .. } = clauses;
    if expressions.is_empty() && variables.are_plain() {
        return rule.when_batch(move |egraph, matches, verdicts| {
            theory.judge(&test, egraph, matches, verdicts);
            Ok(())
        });
    }
    rule.when(move |egraph, found| {
        let classes = &InGraph { egraph, ids: found.values() };
        let Some(computed) = &theory.compute(&expressions, classes) else { return Ok(false) };
        Ok(Scope { computed, ..theory.scope(classes) }.truth(&test) == Some(true))
    })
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
    /// Over the reals, whether a guard is one that ranges decide: it has no fact or structural test, and each of its
    /// variables is a class, or stands for one member of a run.
    fn is_about_ranges(&self, guard: &Syntax<'_>) -> bool {
        if guard.arguments.iter().any(|part| part.find(&|part| part.is_repeated).is_some()) {
            return false;
        }
        if guard.is_call && matches!(&*guard.name, "and" | "or" | "not" | "where-defined") {
            return guard.arguments.iter().all(|part| self.is_about_ranges(part));
        }
        let is_declared = |part: &Syntax<'_>| match part.variable() {
            Some(_) => {
                let role = self.position(part).map(|slot| self.variables.role(slot));
                part.is_repeated || !matches!(role, Some(Role::Class | Role::Run))
            }
            None => part.is_call && self.theory.fact_number(&part.name).is_some(),
        };
        !(guard.is_call && STRUCTURAL_TESTS.contains(&&*guard.name)) && guard.find(&is_declared).is_none()
    }

    /// The variables that a guard about ranges wants to be numbers.
    fn numbers_asked_for(&self, guard: &Syntax<'_>) -> Vec<usize> {
        match (&*guard.name, &guard.arguments[..]) {
            ("and", parts) => parts.iter().flat_map(|part| self.numbers_asked_for(part)).collect(),
            ("number", [only]) => self.position(only).into_iter().collect(),
            _ => Vec::new(),
        }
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
            self.use_variables(guard);
            let pattern = pattern_at(&guard.start)?;
            let test = if is_negated {
                RangeTest::refuting(&pattern, self.variables.names())
            } else {
                RangeTest::proving(&pattern, self.variables.names())
            };
            let test = test.map_err(|error| guard.error(error.message()))?;
            return Ok(Expr::Proved { test: Box::new(test), truth: !is_negated });
        }
        Ok(match (&*guard.name, &guard.arguments[..]) {
            (name @ ("and" | "or"), parts) if parts.iter().any(|part| part.is_repeated) => {
                let operands = self.operands(parts, |this, part| this.guard(part, is_negated, rule))?;
                Expr::Spread(Box::new(Spread { function: Function::Connective(name == "or"), operands }))
            }
            (_, parts) if parts.iter().any(|part| part.is_repeated) => self.compile(guard, Type::TRUTH)?,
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
