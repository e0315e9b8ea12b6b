//! Compiles the declarations of rule files to a [`Theory`].

use eqsat_engine::term::{Lexer, excerpt};
use eqsat_engine::{Error, ErrorKind, Result, Symbol};
use rustc_hash::FxHashSet;

use super::Fact;
use super::compile::Compiler;
use super::cost::Double;
use super::declaration::{Declaration, Keyword, WrittenLine, declarations};
use super::declared::Join;
use super::expression::Expr;
use super::line::{FactLine, Line, Meaning, Subject};
use super::syntax::Syntax;
use super::types::Type;
use crate::theory::{Math, Numbers, Theory, Value};

/// The most facts of a theory. Each join looks at every fact, and each class may keep them all.
const MAX_FACTS: usize = 64;

struct CompiledLine<V> {
    subject: Subject,
    line: Line<V>,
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

        // The numbers come first, then the joins and operators, then the lines, since each kind needs those before it.
        let mut theory = Self::default();
        for (file, declaration) in &all {
            if let Declaration::Numbers(numbers, word) = declaration {
                theory.declare_numbers(*numbers, word).map_err(|error| in_file(*file, error))?;
            }
        }
        let mut lines = Vec::new();
        for (file, declaration) in &all {
            match declaration {
                Declaration::Numbers(..) | Declaration::Require(_) => {}
                Declaration::Preamble(start) => {
                    let numbers = theory.numbers;
                    let read = theory.preamble.read_line(
                        &mut start.clone(),
                        &|atom, arity| numbers.read(atom, arity),
                        *file,
                    );
                    read.map_err(|error| in_file(*file, error))?;
                }
                Declaration::Prune => theory.prunes_constants = true,
                Declaration::Join { fact, join } => {
                    theory.declare_fact(fact, *join).map_err(|error| in_file(*file, error))?;
                }
                Declaration::Line(line) => lines.push((*file, line)),
            }
        }
        theory.of_variadic = theory.signature().lines().map(|_| Meaning::default()).collect();
        theory.lines.extend(theory.preamble.signature.lines());
        theory.quotes_members = all.iter().any(|(_, declaration)| declaration.is_about_languages());
        for (file, declaration) in &all {
            if let Declaration::Require(fact) = declaration {
                theory.declare_required(fact).map_err(|error| in_file(*file, error))?;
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
        let WrittenLine { keyword, pattern, value } = line;
        let text = match keyword {
            Keyword::Fact(name) => format!("fact {name} {pattern} = {value}"),
            Keyword::Fold | Keyword::Cost => format!("{} {pattern} = {value}", keyword.context()),
        };
        if !seen.insert(text.clone()) {
            return Ok(());
        }
        let in_line = |error: Error| error.context(keyword.context());
        match keyword {
            Keyword::Fact(name) => {
                let fact = self.declared_fact(name)?;
                let CompiledLine { subject, line, .. } =
                    self.compile_value(Some(fact), pattern, value).map_err(in_line)?;
                self.meaning_mut(subject).facts.push(FactLine { fact, line });
            }
            Keyword::Fold => self.add_fold(pattern, value).map_err(in_line)?,
            Keyword::Cost => {
                let CompiledLine { subject, line, .. } =
                    self.compile_cost(pattern, value).map_err(in_line)?;
                self.meaning_mut(subject).costs.push(line);
                self.has_costs = true;
            }
        }
        self.lines.push(text);
        Ok(())
    }

    fn declare_required(&mut self, name: &Syntax<'_>) -> Result<()> {
        let fact = self.declared_fact(name)?;
        if !self.required.contains(&fact) {
            self.required.push(fact);
            self.lines.push(format!("require {name}"));
        }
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

    fn declared_fact(&self, name: &Syntax<'_>) -> Result<usize> {
        self.fact_number(&name.name).ok_or_else(|| {
            name.error(format!(
                "fact {} has no join; declare one, as in `fact {} by max`",
                name.brief(),
                excerpt(&name.name)
            ))
        })
    }

    fn add_fold(&mut self, pattern: &Syntax<'_>, value: &Syntax<'_>) -> Result<()> {
        let op = (!pattern.atom().is_variable()).then(|| self.operator(pattern)).transpose()?;
        if pattern.variable().is_some() || op.as_ref().is_some_and(|op| op.as_number().is_some()) {
            return Err(pattern.error(format!(
                "expected an operator, as in (+ ?a ?b), or a name, not {}",
                pattern.brief()
            )));
        }
        let CompiledLine { subject, line, kind, .. } = self.compile_value(None, pattern, value)?;
        if kind == Type::NUMBER && self.numbers == Numbers::None {
            return Err(value.error("`numbers none` has no numbers to fold to"));
        }
        self.has_truths |= kind == Type::TRUTH;
        // The first line such as `fold yes = true` names the leaf that stands for that truth in terms.
        if let (Expr::Literal(Value::Truth(truth)), Subject::Fixed(leaf, 0)) = (&line.value, &subject)
            && self.numbers != Numbers::Real
            && self.truths[usize::from(*truth)] == self.numbers.truths()[usize::from(*truth)]
        {
            self.truths[usize::from(*truth)] = leaf.clone();
        }
        op.iter().for_each(|op| self.note_fold(op, pattern, value));
        self.meaning_mut(subject).folds.push(line);
        Ok(())
    }

    /// The warning for a line that has been declared.
    fn warning_for(&self, line: &WrittenLine<'_>) -> Option<Error> {
        let WrittenLine { keyword, pattern, value } = line;
        let message = match keyword {
            Keyword::Fold => self.compile_value(None, pattern, value).ok()?.warning,
            Keyword::Fact(name) => {
                self.compile_value(self.fact_number(&name.name), pattern, value).ok()?.warning
            }
            Keyword::Cost => self.compile_cost(pattern, value).ok()?.warning,
        };
        Some(value.error(message?).context(keyword.context()))
    }

    /// Compiles a line of a fact, or without one a fold.
    fn compile_value(
        &self,
        fact: Option<usize>,
        pattern: &Syntax<'_>,
        value: &Syntax<'_>,
    ) -> Result<CompiledLine<Expr>> {
        let fact = fact.map(|fact| &self.facts[fact]);
        self.compile_line(pattern, value, false, |compiler, value| {
            compiler.keeps_signs = fact.is_some_and(|fact| fact.is_signed);
            compiler.allows_fractions = fact.is_some();
            compiler.sees_names = fact.is_some_and(|fact| fact.join == Join::Equal);
            match fact.map_or(Type::CONSTANT, |fact| fact.join.value_type()) {
                Type::SET => Ok((compiler.set(value)?, Type::SET)),
                wanted => compiler.typed(value, wanted),
            }
        })
    }

    fn compile_cost(&self, pattern: &Syntax<'_>, value: &Syntax<'_>) -> Result<CompiledLine<Double>> {
        self.compile_line(pattern, value, true, |compiler, value| {
            (compiler.keeps_signs, compiler.allows_fractions) = (true, true);
            Ok((compiler.double(value)?, Type::NUMBER))
        })
    }

    fn compile_line<V>(
        &self,
        pattern: &Syntax<'_>,
        value: &Syntax<'_>,
        has_self: bool,
        compile: impl FnOnce(&mut Compiler<'_>, &Syntax<'_>) -> Result<(V, Type)>,
    ) -> Result<CompiledLine<V>> {
        let mut value = value.clone();
        let (subject, pattern, variables) = self.compile_pattern(pattern, &mut value, has_self)?;
        let mut compiler = Compiler::new(self, &variables);
        let (value, kind) = compile(&mut compiler, &value)?;
        // A constant alone decides whether an operand is some number. Every other condition needs the class.
        let asks_for_a_number = |(_, condition): &(usize, Expr)| {
            matches!(condition, Expr::IsLeaf { leaf: Math::Number(_), .. }) && self.numbers != Numbers::None
        };
        let reads_classes = compiler.reads.classes || !pattern.conditions.iter().all(asks_for_a_number);
        Ok(CompiledLine {
            subject,
            line: Line { pattern, value, reads_classes },
            kind,
            warning: compiler.warning,
        })
    }
}
