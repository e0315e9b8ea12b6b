//! The order in which phases run: a `schedule` line, or else that of the file.

use std::ops::Range;
use std::sync::Arc;

use super::Rewrite;
use super::rule_syntax::starts_rule;
use crate::term::{Bracket, Lexer, Token, excerpt};
use crate::{Analysis, Error, ErrorKind, Language, Position, Result, Symbol};

/// The most steps of a schedule. Each has its position worked out, which takes a pass over the text.
const MAX_STEPS: usize = 1024;

/// One step of a schedule. Loops are written flat, so that a run can be at any place in them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step<P = PhaseRules> {
    Phase(P),
    /// Goes on from the cheapest terms, in a new graph.
    Restart,
    /// Starts a loop, which ends after a pass that changes nothing, or after this many.
    Loop(Option<usize>),
    /// Ends a pass of the loop that starts at this step.
    End(usize),
}

/// Rules that run together.
#[derive(Clone, Debug)]
pub(crate) struct PhaseRules {
    /// `None` if the rules have no phases at all.
    pub name: Option<Symbol>,
    /// Their positions in the rule set.
    pub rules: Vec<Range<usize>>,
    /// The most iterations that they get each time.
    pub iterations: Option<usize>,
}

/// A `schedule` line.
#[derive(Debug)]
pub(crate) struct Schedule {
    steps: Vec<Step<Symbol>>,
    /// Where each step was written.
    positions: Vec<Position>,
    file: Option<String>,
}

impl PartialEq for Schedule {
    fn eq(&self, other: &Self) -> bool {
        self.steps == other.steps
    }
}

impl Schedule {
    /// Reads what follows the keyword, which is at the byte `keyword`.
    pub(super) fn read(lexer: &mut Lexer<'_>, keyword: usize, file: Option<&str>) -> Result<Self> {
        let mut schedule = Self { steps: Vec::new(), positions: Vec::new(), file: file.map(str::to_owned) };
        let start = lexer.locate(keyword);
        let mut open_loops: Vec<(usize, Bracket)> = Vec::new();
        while !open_loops.is_empty() || continues(lexer, start) {
            let (offset, count) = (lexer.offset(), schedule.steps.len());
            if count == MAX_STEPS {
                let message = format!("a schedule may have {MAX_STEPS} steps at most");
                return Err(Error::new(ErrorKind::Limit, message).at(lexer.locate(offset)));
            }
            let step = match (starts_rule(lexer), lexer.next_token()?, open_loops.last()) {
                (true, _, Some(&(first, _))) | (_, Token::End, Some(&(first, _))) => {
                    return Err(lexer.error(schedule.positions[first].offset, "this bracket is never closed"));
                }
                (_, Token::Bare("restart"), _) => Step::Restart,
                (_, Token::Bare(name), _) => Step::Phase(Symbol::new(name)),
                (_, Token::Quoted(name), _) => Step::Phase(Symbol::new(&name)),
                (_, Token::Open(bracket), _) => {
                    open_loops.push((count, bracket));
                    Step::Loop(read_passes(lexer)?)
                }
                (_, Token::Close(closing), Some(&(first, opening)))
                    if closing == opening && first + 1 < count =>
                {
                    open_loops.pop();
                    Step::End(first)
                }
                _ => return Err(lexer.error(offset, EXPECTED_STEP)),
            };
            schedule.steps.push(step);
            schedule.positions.push(lexer.locate(offset));
        }
        if schedule.steps.iter().all(|step| !matches!(step, Step::Phase(_))) {
            return Err(lexer.error(
                keyword,
                "a schedule needs a phase to run, as in `schedule (repeat 3 expand) lower`",
            ));
        }
        Ok(schedule)
    }

    /// The steps, with the rules of each phase. Rules outside any phase join every one.
    pub(super) fn steps_for<L: Language, A: Analysis<L>>(
        &self,
        rules: &[Rewrite<L, A>],
    ) -> Result<Vec<Step>> {
        let resolve = |(step, &position): (&Step<Symbol>, &Position)| {
            let name = match step {
                Step::Phase(name) => name,
                Step::Restart => return Ok(Step::Restart),
                Step::Loop(passes) => return Ok(Step::Loop(*passes)),
                Step::End(first) => return Ok(Step::End(*first)),
            };
            let mut lines =
                rules.iter().filter_map(|rule| rule.phase.as_ref()).filter(|phase| phase.name == *name);
            if lines.clone().next().is_none() {
                let message = format!(
                    "the schedule names `{}`, but no rule is in such a phase",
                    excerpt(name.as_str())
                );
                let error = Error::new(ErrorKind::Rule, message).at(position);
                return Err(self.file.iter().fold(error, Error::in_source));
            }
            let takes_part =
                |range: &Range<usize>| rules[range.start].phase.as_ref().is_none_or(|own| own.name == *name);
            Ok(Step::Phase(PhaseRules {
                name: Some(name.clone()),
                rules: neighbours(rules).filter(takes_part).collect(),
                iterations: lines.find_map(|phase| phase.iterations),
            }))
        };
        self.steps.iter().zip(&self.positions).map(resolve).collect()
    }
}

const EXPECTED_STEP: &str = "expected the name of a phase, `restart`, `(repeat N ...)` or `(saturate ...)`";

/// Whether the schedule whose keyword is at `start` goes on. No word is reserved, so one on a later line belongs to it
/// only if it is indented further.
fn continues(lexer: &Lexer<'_>, start: Position) -> bool {
    let next = lexer.locate(lexer.offset());
    match lexer.clone().next_token() {
        Ok(Token::End | Token::Bare("phase")) => false,
        Ok(Token::Open(_)) => true,
        _ => !starts_rule(lexer) && (next.line == start.line || next.column > start.column),
    }
}

/// Reads `saturate`, or `repeat` and its number.
fn read_passes(lexer: &mut Lexer<'_>) -> Result<Option<usize>> {
    if lexer.take(&Token::Bare("saturate")) {
        return Ok(None);
    }
    if !lexer.take(&Token::Bare("repeat")) {
        return Err(
            lexer.error(lexer.offset(), "expected `repeat` or `saturate` after a bracket in a schedule")
        );
    }
    let offset = lexer.offset();
    let passes = if let Token::Bare(word) = lexer.next_token()? { word.parse().ok() } else { None };
    let passes = passes.filter(|&passes| passes > 0);
    passes
        .map(Some)
        .ok_or_else(|| lexer.error(offset, "expected a whole number of passes, at least 1, after `repeat`"))
}

/// The stretches of rules that share a `phase` line, or have none.
fn neighbours<L: Language, A: Analysis<L>>(rules: &[Rewrite<L, A>]) -> impl Iterator<Item = Range<usize>> {
    let stretches =
        rules.chunk_by(|a, b| a.phase.as_ref().map(Arc::as_ptr) == b.phase.as_ref().map(Arc::as_ptr));
    stretches.scan(0, |end, stretch| {
        *end += stretch.len();
        Some(*end - stretch.len()..*end)
    })
}

/// The steps where there is no schedule: each phase once, in order. There is at least one. Beside other phases, rules
/// outside any go by the first of them, as in `(commute ...)`.
pub(super) fn default_steps<L: Language, A: Analysis<L>>(rules: &[Rewrite<L, A>]) -> Vec<Step> {
    let phase_of = |range: Range<usize>| {
        let (first, is_alone) = (&rules[range.start], range.len() == rules.len());
        let name = match &first.phase {
            Some(phase) => Some(phase.name.clone()),
            None => (!is_alone).then(|| Symbol::new(&format!("({} ...)", first.name()))),
        };
        PhaseRules {
            name,
            rules: vec![range],
            iterations: first.phase.as_ref().and_then(|phase| phase.iterations),
        }
    };
    let empty = rules.is_empty().then(|| PhaseRules { name: None, rules: Vec::new(), iterations: None });
    neighbours(rules).map(phase_of).chain(empty).map(Step::Phase).collect()
}
