//! Compiles the declarations of rule files to a [`Theory`].

use eqsat_engine::term::{Lexer, excerpt};
use eqsat_engine::{Error, ErrorKind, Result, Symbol};
use rustc_hash::FxHashSet;

use super::Fact;
use super::compile::Compiler;
use super::declaration::{Declaration, WrittenLine, declarations};
use super::declared::Join;
use super::expression::Expr;
use super::make::{FactLine, Line, Meaning};
use super::syntax::Syntax;
use super::types::Type;
use crate::theory::{Math, Numbers, Theory, Value};

/// The most facts of a theory. Each join looks at every fact, and each class may keep them all.
const MAX_FACTS: usize = 64;

struct CompiledLine {
    line: Line,
    /// The type of its value.
    kind: Type,
    warning: Option<String>,
}

/// Gives an error the name of its file, if that has one.
fn in_file(name: Option<&str>, error: Error) -> Error {
    match name {
        Some(name) => error.in_source(name),
        None => error,
    }
}

impl Theory {
    /// Whether a rule file has any declaration.
    pub(crate) fn is_declared_in(text: &str) -> Result<bool> {
        Ok(Declaration::read(&mut Lexer::new(text))?.is_some() || !declarations(text)?.is_empty())
    }

    /// Compiles the declarations of some texts, each with its name. Their order matters only among the folds of
    /// one operator.
    pub(crate) fn of_files<'a>(files: impl IntoIterator<Item = (Option<&'a str>, &'a str)>) -> Result<Self> {
        let mut all = Vec::new();
        for (file, text) in files {
            let declared = declarations(text).map_err(|error| in_file(file, error))?;
            all.extend(declared.into_iter().map(|declaration| (file, declaration)));
        }

        // The numbers come first, then the joins, then the lines, since each kind needs those before it.
        let mut theory = Self::default();
        for (file, declaration) in &all {
            if let Declaration::Numbers(numbers, word) = declaration {
                theory.declare_numbers(*numbers, word).map_err(|error| in_file(*file, error))?;
            }
        }
        let mut lines = Vec::new();
        for (file, declaration) in &all {
            match declaration {
                Declaration::Numbers(..) => {}
                Declaration::Prune => theory.prunes_constants = true,
                Declaration::Join { fact, join } => {
                    theory.declare_fact(fact, *join).map_err(|error| in_file(*file, error))?;
                }
                Declaration::Line(line) => lines.push((*file, line)),
            }
        }
        theory.mark_signed_facts(lines.iter().map(|&(_, line)| line));
        let mut seen = FxHashSet::default();
        for &(file, line) in &lines {
            theory.declare_line(line, &mut seen).map_err(|error| in_file(file, error))?;
        }

        // Warnings come last, since only now is it known whether some fold gives a truth value.
        for &(file, line) in &lines {
            if let Some(warning) = theory.warning_for(line) {
                theory.warnings.push(in_file(file, warning));
            }
        }
        Ok(theory)
    }

    /// Starts the theory anew in this domain, so it must come before every other kind of declaration.
    fn declare_numbers(&mut self, numbers: Numbers, word: &Syntax<'_>) -> Result<()> {
        if self.declares_numbers && numbers != self.numbers {
            let earlier = self.numbers;
            return Err(
                word.error(format!("`numbers {numbers}` disagrees with the earlier `numbers {earlier}`"))
            );
        }
        *self = Self { declares_numbers: true, ..Self::over(numbers) };
        Ok(())
    }

    /// Adds a line, unless its text is among those `seen`, as it is when two files share it.
    fn declare_line(&mut self, line: &WrittenLine<'_>, seen: &mut FxHashSet<String>) -> Result<()> {
        let WrittenLine { fact, pattern, value } = line;
        let keyword = fact.as_ref().map_or("fold".into(), |fact| format!("fact {fact}"));
        let text = format!("{keyword} {pattern} = {value}");
        if !seen.insert(text.clone()) {
            return Ok(());
        }
        match fact {
            Some(fact) => self.add_fact_line(fact, pattern, value)?,
            None => self.add_fold(pattern, value).map_err(|error| error.context("fold"))?,
        }
        self.lines.push(text);
        Ok(())
    }

    fn declare_fact(&mut self, fact: &Syntax<'_>, join: Join) -> Result<()> {
        match self.fact_number(&fact.name).map(|number| self.facts[number].join) {
            Some(earlier) if earlier == join => {}
            Some(earlier) => {
                return Err(fact.error(format!(
                    "fact {} was declared `by {}` earlier",
                    fact.brief(),
                    earlier.name()
                )));
            }
            None if self.facts.len() == MAX_FACTS => {
                let error =
                    Error::new(ErrorKind::Limit, format!("a theory may have {MAX_FACTS} facts at most"));
                return Err(error.at(fact.start.locate(fact.start.offset())));
            }
            None => {
                self.facts.push(Fact { name: Symbol::new(&fact.name), join, is_signed: false });
                self.lines.push(format!("fact {fact} by {}", join.name()));
            }
        }
        Ok(())
    }

    fn add_fact_line(&mut self, name: &Syntax<'_>, pattern: &Syntax<'_>, value: &Syntax<'_>) -> Result<()> {
        let fact = self.fact_number(&name.name).ok_or_else(|| {
            name.error(format!(
                "fact {} has no join; declare one, as in `fact {} by max`",
                name.brief(),
                excerpt(&name.name)
            ))
        })?;
        let in_fact = |error: Error| error.context(format!("fact {}", name.brief()));
        let CompiledLine { line, .. } = self.compile_line(Some(fact), pattern, value).map_err(in_fact)?;
        let lines = match pattern.variable() {
            Some(_) => &mut self.of_every_leaf,
            None => &mut self.meaning_mut(pattern).map_err(in_fact)?.facts,
        };
        lines.push(FactLine { fact, line });
        Ok(())
    }

    fn add_fold(&mut self, pattern: &Syntax<'_>, value: &Syntax<'_>) -> Result<()> {
        if pattern.variable().is_some() || self.operator(pattern)?.as_number().is_some() {
            return Err(pattern.error(format!(
                "expected an operator, as in (+ ?a ?b), or a name, not {}",
                pattern.brief()
            )));
        }
        let CompiledLine { line, kind, .. } = self.compile_line(None, pattern, value)?;
        if kind == Type::NUMBER && self.numbers == Numbers::None {
            return Err(value.error("`numbers none` has no numbers to fold to"));
        }
        self.has_truths |= kind == Type::TRUTH;
        // The first line such as `fold yes = true` names the leaf that stands for that truth in terms.
        if let Expr::Literal(Value::Truth(truth)) = line.value
            && pattern.arguments.is_empty()
            && self.numbers != Numbers::Real
            && self.truths[usize::from(truth)] == self.numbers.truths()[usize::from(truth)]
        {
            self.truths[usize::from(truth)] = self.operator(pattern)?;
        }
        self.note_fold(&self.operator(pattern)?, pattern, value);
        self.meaning_mut(pattern)?.folds.push(line);
        Ok(())
    }

    /// The warning for a line that has been declared.
    fn warning_for(&self, line: &WrittenLine<'_>) -> Option<Error> {
        let WrittenLine { fact, pattern, value } = line;
        let number = fact.as_ref().and_then(|fact| self.fact_number(&fact.name));
        let message = self.compile_line(number, pattern, value).ok()?.warning?;
        let context = fact.as_ref().map_or("fold".into(), |fact| format!("fact {}", fact.brief()));
        Some(value.error(message).context(context))
    }

    /// The operator or leaf at the top of a pattern.
    fn operator(&self, syntax: &Syntax<'_>) -> Result<Math> {
        if syntax.is_call && syntax.atom().is_variable() {
            return Err(
                syntax.error(format!("the variable {} cannot stand for an operator", excerpt(&syntax.name)))
            );
        }
        self.numbers.read(syntax.atom(), syntax.arguments.len()).map_err(|message| syntax.error(message))
    }

    /// The lines about a pattern's operator and arity, which start empty.
    fn meaning_mut(&mut self, pattern: &Syntax<'_>) -> Result<&mut Meaning> {
        let (op, arity) = (self.operator(pattern)?, pattern.arguments.len());
        let meanings = self.meanings.entry(op).or_default();
        let position = meanings.iter().position(|meaning| meaning.arity == arity).unwrap_or(meanings.len());
        if position == meanings.len() {
            meanings.push(Meaning { arity, folds: Vec::new(), facts: Vec::new() });
        }
        Ok(&mut meanings[position])
    }

    /// Compiles a line of a fact, or without one a fold. Each operand is the variable at its position. One that is
    /// repeated, or is a leaf, becomes a condition.
    fn compile_line(
        &self,
        fact: Option<usize>,
        pattern: &Syntax<'_>,
        value: &Syntax<'_>,
    ) -> Result<CompiledLine> {
        let operands =
            if pattern.variable().is_some() { std::slice::from_ref(pattern) } else { &pattern.arguments };
        let (mut variables, mut conditions) = (Vec::<Symbol>::new(), Vec::new());
        for (position, operand) in operands.iter().enumerate() {
            if !operand.arguments.is_empty() {
                return Err(
                    operand.error("an operand here is a variable or a leaf; a nested pattern needs a rule")
                );
            }
            if let Some(name) = operand.variable() {
                if let Some(earlier) = variables.iter().position(|earlier| earlier.as_str() == name) {
                    conditions.push(Expr::AreSame(earlier, position));
                }
            } else {
                let leaf = self.operator(operand)?;
                conditions.push(Expr::IsLeaf { variable: position, leaf, text: Symbol::new(&operand.name) });
            }
            // A leaf holds its position under the empty name, which no variable has.
            variables.push(Symbol::new(operand.variable().unwrap_or_default()));
        }
        let mut compiler = Compiler::new(self, &variables);
        let fact = fact.map(|fact| &self.facts[fact]);
        compiler.keeps_signs = fact.is_some_and(|fact| fact.is_signed);
        let (value, kind) =
            compiler.typed(value, fact.map_or(Type::CONSTANT, |fact| fact.join.value_type()))?;
        // A constant alone decides whether an operand is some number. Every other condition needs the class.
        let asks_for_a_number = |condition: &Expr| {
            matches!(condition, Expr::IsLeaf { leaf: Math::Number(_), .. }) && self.numbers != Numbers::None
        };
        let reads_classes = compiler.reads.classes || !conditions.iter().all(asks_for_a_number);
        Ok(CompiledLine { line: Line { conditions, value, reads_classes }, kind, warning: compiler.warning })
    }
}
