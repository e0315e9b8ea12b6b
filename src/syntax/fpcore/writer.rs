//! Writes a term as an FPCore body, with its repeated parts under `let`.

use eqsat_engine::Term;
use rustc_hash::FxHashMap;

use super::bindings::{self, Bindings, Operand};
use super::context::{Context, OUTERMOST, annotated_context, name_and_context};
use super::header::Names;
use super::number;
use super::opaque::name_in_fpcore;
use super::reader::Vocabulary;
use crate::theory::Math;

/// The widest line on which a `let` stays with its body.
const LINE_WIDTH: usize = 100;

/// A body, ready to be laid out.
pub(crate) struct Written {
    /// Each is `[name value]`, and may use the names before it.
    bindings: Vec<String>,
    body: String,
}

struct Writer<'w> {
    term: &'w Term<Math>,
    vocabulary: &'w Vocabulary<'w>,
    bindings: &'w Bindings,
    /// The name of each computation that is bound.
    names: FxHashMap<usize, String>,
    /// Counted as the reader counts [`Expression::size`](super::reader::Expression::size).
    size: usize,
}

/// What is left to write. A context is the one that the text stands in.
enum Task {
    Operand(Operand, Context),
    Binding(usize, Context),
    /// A computation itself, even if it has a name.
    Computation(usize, Context),
    Close(char),
}

/// Gives `None` if the body would be larger than `max_size`, needs an operation that FPCore lacks, or would use a hidden
/// name, as `PI` is in a core that has an argument `PI`.
pub(crate) fn write(
    term: &Term<Math>,
    vocabulary: &Vocabulary<'_>,
    names: &Names<'_>,
    max_size: usize,
) -> Option<Written> {
    let is_unavailable = |(op, children): (&Math, &[usize])| {
        let hiding = if children.is_empty() { &names.arguments } else { names.cores };
        op.as_operator()
            .is_some_and(|operator| !operator.is_in_fpcore() || hiding.contains(name_in_fpcore(operator)))
    };
    if term.nodes().any(is_unavailable) {
        return None;
    }
    let bindings = &bindings::place(term, &vocabulary.contexts, max_size)?;
    let fresh = (0_usize..)
        .map(|number| format!("t{number}"))
        .filter(|name| !names.arguments.contains(name.as_str()));
    let names = bindings.bound.iter().copied().zip(fresh).collect();
    let mut writer = Writer { term, vocabulary, bindings, names, size: 0 };
    let outermost =
        bindings.blocks[0].bound.iter().map(|&bound| writer.text(Task::Binding(bound, OUTERMOST))).collect();
    let body = writer.text(Task::Computation(0, OUTERMOST));
    (writer.size <= max_size).then_some(Written { bindings: outermost, body })
}

/// The start of a `let` with this many bindings, each of which may use those before it.
fn opening(bindings: usize) -> &'static str {
    if bindings == 1 { "(let (" } else { "(let* (" }
}

impl Writer<'_> {
    fn text(&mut self, first: Task) -> String {
        let Bindings { blocks, computations, .. } = self.bindings;
        let (mut text, mut tasks) = (String::new(), vec![first]);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Operand(operand @ Operand { block: Some(block), .. }, outer)
                    if !blocks[block].bound.is_empty() =>
                {
                    let bound = &blocks[block].bound;
                    push_word(&mut text, opening(bound.len()));
                    let body = Task::Operand(Operand { block: None, ..operand }, outer);
                    tasks.extend([Task::Close(')'), body, Task::Close(')')]);
                    tasks.extend(bound.iter().rev().map(|&computation| Task::Binding(computation, outer)));
                }
                Task::Operand(Operand { computation, .. }, outer) => match self.names.get(&computation) {
                    Some(name) => {
                        push_word(&mut text, name);
                        self.size += 1;
                    }
                    None => tasks.push(Task::Computation(computation, outer)),
                },
                Task::Binding(computation, outer) => {
                    push_word(&mut text, &format!("[{}", self.names[&computation]));
                    tasks.extend([Task::Close(']'), Task::Computation(computation, outer)]);
                }
                Task::Computation(computation, outer) => {
                    let (node, context) = computations[computation].value;
                    if let Some(annotation) = self.vocabulary.contexts.annotation(outer, context) {
                        push_word(&mut text, &annotation);
                        tasks.push(Task::Close(')'));
                    }
                    if annotated_context(self.term.op(node)).is_none() {
                        push_word(&mut text, &self.head(node));
                        self.size += 1;
                        tasks.extend((!self.is_atom(node)).then_some(Task::Close(')')));
                    }
                    let operands = computations[computation].operands.iter().rev();
                    tasks.extend(operands.map(|&operand| Task::Operand(operand, context)));
                }
                Task::Close(bracket) => text.push(bracket),
            }
        }
        text
    }

    /// A call keeps its brackets even without arguments.
    fn is_atom(&self, node: usize) -> bool {
        self.term.children(node).is_empty() && name_and_context(self.term.op(node)).is_none()
    }

    /// The text of a leaf, or the start of a list.
    fn head(&self, node: usize) -> String {
        let op = self.term.op(node);
        let name = match op {
            Math::Number(number) => self
                .vocabulary
                .numerals
                .get(number)
                .map_or_else(|| number::to_text(number), |&text| text.into()),
            Math::Operator(operator) => name_in_fpcore(*operator).into(),
            _ => name_and_context(op).map_or_else(|| op.to_string(), |(name, _)| name.into()),
        };
        if self.is_atom(node) { name } else { format!("({name}") }
    }
}

fn push_word(text: &mut String, word: &str) {
    text.extend([if text.is_empty() || text.ends_with('(') { "" } else { " " }, word]);
}

impl Written {
    /// The text for a body that starts `indent` columns in, or `None` if its core was written on one line.
    pub fn lay_out(self, indent: Option<usize>) -> String {
        let Self { bindings, body } = self;
        if bindings.is_empty() {
            return body;
        }
        let opening = opening(bindings.len());
        let one_line = format!("{opening}{}) {body})", bindings.join(" "));
        let Some(indent) =
            indent.filter(|&indent| indent < LINE_WIDTH && indent + one_line.len() > LINE_WIDTH)
        else {
            return one_line;
        };
        let new_line = |further: usize| format!("\n{}", " ".repeat(indent + further));
        format!("{opening}{}){}{body})", bindings.join(&new_line(opening.len())), new_line(2))
    }
}
