//! Reads the declarations of rule files, and compiles them to a [`Theory`].

use eqsat_engine::dialect::{skim_file, take_keyword};
use eqsat_engine::term::{Lexer, Token, excerpt};
use eqsat_engine::{Error, ErrorKind, Result, Symbol};
use rustc_hash::FxHashSet;

use super::Fact;
use super::compile::Compiler;
use super::declared::Join;
use super::expression::Expr;
use super::make::{FactLine, Line, Meaning};
use super::syntax::Syntax;
use super::types::Type;
use crate::theory::{Math, Numbers, Theory, Value, Width};

const KEYWORDS: [&str; 4] = ["numbers", "prune", "fold", "fact"];
/// Each join looks at every fact, and each class may keep them all.
const MAX_FACTS: usize = 64;

pub(super) enum Declaration<'a> {
    Numbers(Numbers, Syntax<'a>),
    Prune,
    Join {
        fact: Syntax<'a>,
        join: Join,
    },
    /// A `fact` line, or without a fact a `fold` line.
    Line {
        fact: Option<Syntax<'a>>,
        pattern: Syntax<'a>,
        value: Syntax<'a>,
    },
}

struct CompiledLine {
    line: Line,
    kind: Type,
    warning: Option<String>,
}

impl<'a> Declaration<'a> {
    /// Reads the declaration at the cursor, if there is one.
    pub fn read(lexer: &mut Lexer<'a>) -> Result<Option<Self>> {
        let Some(keyword) = KEYWORDS.into_iter().find(|keyword| take_keyword(lexer, keyword)) else {
            return Ok(None);
        };
        Ok(Some(match keyword {
            "numbers" => {
                let word = read_word(lexer, "expected real, integer, bits N or none after `numbers`")?;
                Self::Numbers(read_numbers(&word, lexer)?, word)
            }
            "prune" if lexer.take(&Token::Bare("constants")) => Self::Prune,
            "prune" => return Err(lexer.error(lexer.offset(), "expected `constants` after `prune`")),
            "fold" => Self::read_line(None, lexer).map_err(|error| error.context("fold"))?,
            _ => {
                let fact = read_word(lexer, "expected a name after `fact`, as in `fact low by max`")?;
                let context = format!("fact {}", fact.brief());
                Self::read_fact(fact, lexer).map_err(|error| error.context(context))?
            }
        }))
    }

    fn read_fact(fact: Syntax<'a>, lexer: &mut Lexer<'a>) -> Result<Self> {
        // A leaf may be named `by`.
        let mut ahead = lexer.clone();
        if !ahead.take(&Token::Bare("by")) || ahead.clone().take(&Token::Bare("=")) {
            return Self::read_line(Some(fact), lexer);
        }
        *lexer = ahead;
        match Join::NAMES.iter().find(|(name, _)| lexer.take(&Token::Bare(name))) {
            Some(&(_, join)) => Ok(Self::Join { fact, join }),
            None => {
                Err(lexer.error(lexer.offset(), "expected a join: min, max, and, or, union or intersection"))
            }
        }
    }

    fn read_line(fact: Option<Syntax<'a>>, lexer: &mut Lexer<'a>) -> Result<Self> {
        let pattern = Syntax::read(lexer)?;
        if !lexer.take(&Token::Bare("=")) {
            return Err(lexer.error(lexer.offset(), "expected `=`, between spaces, after the pattern"));
        }
        Ok(Self::Line { fact, pattern, value: Syntax::read(lexer)? })
    }
}

fn read_word<'a>(lexer: &mut Lexer<'a>, expectation: &str) -> Result<Syntax<'a>> {
    let offset = lexer.offset();
    let word = Syntax::read(lexer).ok().filter(|word| !word.is_call && word.variable().is_none());
    word.ok_or_else(|| lexer.error(offset, expectation))
}

fn read_numbers(word: &Syntax<'_>, lexer: &mut Lexer<'_>) -> Result<Numbers> {
    const WIDTHS: &str = "expected a number of bits from 1 to 128";
    match &*word.name {
        "real" => Ok(Numbers::Real),
        "integer" => Ok(Numbers::Integer),
        "none" => Ok(Numbers::None),
        "bits" => {
            let count = read_word(lexer, WIDTHS)?;
            count.name.parse().ok().and_then(Width::new).map(Numbers::Bits).ok_or_else(|| count.error(WIDTHS))
        }
        _ => {
            Err(word
                .error(format!("{} is no number domain; choose real, integer, bits N or none", word.brief())))
        }
    }
}

fn declarations(text: &str) -> Result<Vec<Declaration<'_>>> {
    let mut declarations = Vec::new();
    if KEYWORDS.iter().any(|keyword| text.contains(keyword)) {
        skim_file(text, |lexer| {
            Ok(Declaration::read(lexer)?.map(|found| declarations.push(found)).is_some())
        })?;
    }
    Ok(declarations)
}

impl Theory {
    /// Whether a rule file has any declaration.
    pub(crate) fn is_declared_in(text: &str) -> Result<bool> {
        Ok(Declaration::read(&mut Lexer::new(text))?.is_some() || !declarations(text)?.is_empty())
    }

    /// Compiles the declarations of some texts, each with its name. Their order matters only among the folds of
    /// one operator.
    pub(crate) fn of_files<'a>(files: impl IntoIterator<Item = (Option<&'a str>, &'a str)>) -> Result<Self> {
        let place = |source: Option<&str>, error: Error| source.into_iter().fold(error, Error::in_source);
        let mut all = Vec::new();
        for (source, text) in files {
            let declared = declarations(text).map_err(|error| place(source, error))?;
            all.extend(declared.into_iter().map(|declaration| (source, declaration)));
        }
        // Each kind of line needs those before it.
        all.sort_by_key(|(_, declaration)| match declaration {
            Declaration::Numbers(..) => 0,
            Declaration::Prune | Declaration::Join { .. } => 1,
            Declaration::Line { .. } => 2,
        });
        let (mut theory, mut seen) = (Self::default(), FxHashSet::default());
        let (settings, lines) = all.split_at(
            all.partition_point(|(_, declaration)| !matches!(declaration, Declaration::Line { .. })),
        );
        for (source, declaration) in settings {
            theory.declare(declaration, &mut seen).map_err(|error| place(*source, error))?;
        }
        theory.mark_signed_facts(lines.iter().map(|(_, line)| line));
        for (source, line) in lines {
            theory.declare(line, &mut seen).map_err(|error| place(*source, error))?;
        }
        // Only now is it known whether some fold gives a truth value.
        let warning = |(source, line): &(_, _)| Some(place(*source, theory.warning_for(line)?));
        theory.warnings = lines.iter().filter_map(warning).collect();
        Ok(theory)
    }

    fn declare(&mut self, declaration: &Declaration<'_>, seen: &mut FxHashSet<String>) -> Result<()> {
        match declaration {
            Declaration::Numbers(numbers, word) if self.declares_numbers && *numbers != self.numbers => {
                let earlier = self.numbers;
                return Err(
                    word.error(format!("`numbers {numbers}` disagrees with the earlier `numbers {earlier}`"))
                );
            }
            Declaration::Numbers(numbers, _) => {
                *self = Self { declares_numbers: true, ..Self::over(*numbers) }
            }
            Declaration::Prune => self.prunes_constants = true,
            Declaration::Join { fact, join } => self.declare_fact(fact, *join)?,
            Declaration::Line { fact, pattern, value } => {
                let keyword = fact.as_ref().map_or("fold".into(), |fact| format!("fact {fact}"));
                let text = format!("{keyword} {pattern} = {value}");
                if seen.insert(text.clone()) {
                    match fact {
                        Some(fact) => self.add_fact_line(fact, pattern, value),
                        None => self.add_fold(pattern, value).map_err(|error| error.context("fold")),
                    }?;
                    self.lines.push(text);
                }
            }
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
    fn warning_for(&self, line: &Declaration<'_>) -> Option<Error> {
        let Declaration::Line { fact, pattern, value } = line else { return None };
        let number = fact.as_ref().and_then(|fact| self.fact_number(&fact.name));
        let message = self.compile_line(number, pattern, value).ok()?.warning?;
        Some(
            value
                .error(message)
                .context(fact.as_ref().map_or("fold".into(), |fact| format!("fact {}", fact.brief()))),
        )
    }

    fn operator(&self, syntax: &Syntax<'_>) -> Result<Math> {
        if syntax.is_call && syntax.atom().is_variable() {
            return Err(
                syntax.error(format!("the variable {} cannot stand for an operator", excerpt(&syntax.name)))
            );
        }
        self.numbers.read(syntax.atom(), syntax.arguments.len()).map_err(|message| syntax.error(message))
    }

    fn meaning_mut(&mut self, pattern: &Syntax<'_>) -> Result<&mut Meaning> {
        let (op, arity) = (self.operator(pattern)?, pattern.arguments.len());
        let meanings = self.meanings.entry(op).or_default();
        let position = meanings.iter().position(|meaning| meaning.arity == arity).unwrap_or_else(|| {
            meanings.push(Meaning { arity, folds: Vec::new(), facts: Vec::new() });
            meanings.len() - 1
        });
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
            match operand.variable().map(|name| variables.iter().position(|earlier| earlier.as_str() == name))
            {
                Some(Some(earlier)) => conditions.push(Expr::AreSame(earlier, position)),
                Some(None) => {}
                None => conditions.push(Expr::IsLeaf(
                    position,
                    self.operator(operand)?,
                    Symbol::new(&operand.name),
                )),
            }
            variables.push(Symbol::new(operand.variable().unwrap_or_default()));
        }
        let mut compiler = Compiler::new(self, &variables);
        let fact = fact.map(|fact| &self.facts[fact]);
        compiler.keeps_signs = fact.is_some_and(|fact| fact.is_signed);
        let (value, kind) =
            compiler.typed(value, fact.map_or(Type::CONSTANT, |fact| fact.join.value_type()))?;
        let asks_for_a_number = |condition: &Expr| {
            matches!(condition, Expr::IsLeaf(_, Math::Number(_), _)) && self.numbers != Numbers::None
        };
        let reads_classes = compiler.reads.classes || !conditions.iter().all(asks_for_a_number);
        Ok(CompiledLine { line: Line { conditions, value, reads_classes }, kind, warning: compiler.warning })
    }
}
