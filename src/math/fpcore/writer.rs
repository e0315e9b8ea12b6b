//! Writes a term as an FPCore body, with each repeated part once under `let`.

use rustc_hash::FxHashMap;

use super::context::{Context, OUTERMOST, annotated_context, name_and_context};
use super::header::Arguments;
use super::number;
use super::reader::Vocabulary;
use crate::Term;
use crate::math::{Math, Operator};

/// The widest line on which a `let` stays with its body.
const LINE_WIDTH: usize = 100;

/// A body, ready to be laid out.
pub(super) struct Written {
    /// Each is `[name value]`, and may use the names before it.
    bindings: Vec<String>,
    body: String,
    /// Counted as the reader counts [`Expression::size`](super::reader::Expression::size).
    pub size: usize,
}

/// A node, and the context that it is computed in. One subterm in two contexts is two values.
type Value = (usize, Context);

struct Writer<'w> {
    term: &'w Term<Math>,
    vocabulary: &'w Vocabulary<'w>,
    names: FxHashMap<Value, String>,
    size: usize,
}

/// Gives `None` if the term needs a constant that an argument of the same name hides.
pub(super) fn write(
    term: &Term<Math>,
    vocabulary: &Vocabulary<'_>,
    arguments: &Arguments<'_>,
) -> Option<Written> {
    let constants =
        term.nodes().filter_map(|(op, children)| op.as_operator().filter(|_| children.is_empty()));
    if constants.map(Operator::name).any(|name| arguments.contains(name)) {
        return None;
    }
    let mut writer = Writer { term, vocabulary, names: FxHashMap::default(), size: 0 };
    let fresh =
        (0_usize..).map(|number| format!("t{number}")).filter(|name| !arguments.contains(name.as_str()));
    let mut bindings = Vec::new();
    for (value, name) in writer.values_to_bind().into_iter().zip(fresh) {
        bindings.push(format!("[{name} {}]", writer.text(value)));
        writer.names.insert(value, name);
    }
    let body = writer.text(writer.value(term.root(), OUTERMOST));
    Some(Written { bindings, body, size: writer.size })
}

impl Writer<'_> {
    /// An annotation is the same value wherever it stands.
    fn value(&self, node: usize, context: Context) -> Value {
        (node, annotated_context(self.term.op(node)).unwrap_or(context))
    }

    /// The values that are used twice, or in a context from which no annotation leads to theirs; children first.
    fn values_to_bind(&self) -> Vec<Value> {
        let root = self.value(self.term.root(), OUTERMOST);
        let mut must_bind = FxHashMap::from_iter([(root, false)]);
        let mut waiting = vec![root];
        while let Some((node, context)) = waiting.pop() {
            for &child in
                self.term.children(node).iter().filter(|&&child| !self.term.children(child).is_empty())
            {
                let value = self.value(child, context);
                must_bind.entry(value).and_modify(|must| *must = true).or_insert_with(|| {
                    waiting.push(value);
                    !self.vocabulary.contexts.can_reach(context, value.1)
                });
            }
        }
        let mut values: Vec<Value> =
            must_bind.into_iter().filter_map(|(value, must)| must.then_some(value)).collect();
        values.sort_unstable();
        values
    }

    /// A value as it is written in the outermost context.
    fn text(&mut self, root: Value) -> String {
        let term = self.term;
        let mut text = String::new();
        // For each open node: its children still to write, their context, and the brackets to close after them.
        let mut open = Vec::new();
        let mut next = Some((root, OUTERMOST));
        loop {
            if let Some((value @ (node, context), outer)) = next {
                if let Some(name) = self.names.get(&value) {
                    push_word(&mut text, name);
                    self.size += 1;
                } else {
                    let annotation = self.vocabulary.contexts.annotation(outer, context);
                    let head = annotated_context(term.op(node)).is_none().then(|| self.head(node));
                    self.size += usize::from(head.is_some());
                    let is_list = head.is_some() && !self.is_atom(node);
                    let brackets = usize::from(annotation.is_some()) + usize::from(is_list);
                    annotation.into_iter().chain(head).for_each(|word| push_word(&mut text, &word));
                    open.push((term.children(node).iter(), context, brackets));
                }
            }
            let Some((children, context, brackets)) = open.last_mut() else { return text };
            next = children.next().map(|&child| (self.value(child, *context), *context));
            if next.is_none() {
                text.push_str(&")".repeat(*brackets));
                open.pop();
            }
        }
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
            Math::Operator(Operator::Neg) => "-".into(),
            _ => name_and_context(op).map_or_else(|| op.to_string(), |(name, _)| name.into()),
        };
        if self.is_atom(node) { name } else { format!("({name}") }
    }
}

fn push_word(text: &mut String, word: &str) {
    text.extend([if text.is_empty() { "" } else { " " }, word]);
}

impl Written {
    /// The text for a body that starts `indent` columns in, or `None` if its core was written on one line.
    pub fn lay_out(self, indent: Option<usize>) -> String {
        let Self { bindings, body, .. } = self;
        let opening = match bindings.len() {
            0 => return body,
            1 => "(let (",
            _ => "(let* (",
        };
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
