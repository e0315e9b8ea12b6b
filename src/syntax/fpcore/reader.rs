//! Turns an FPCore expression into a term, with a stack of its own in place of recursion.

use eqsat_engine::term::excerpt;
use eqsat_engine::{Atom, Language, Term, TermBuilder};
use rustc_hash::FxHashMap;

use super::context::{Context, Contexts, OUTERMOST, annotated_context, in_context};
use super::datum::{Data, Datum};
use super::header::{Header, Names, variable_name};
use super::rounding::{Rounding, integer_precision};
use super::{Obstacle, number, opaque};
use crate::numbers::{NumberError, Operator, Rational};
use crate::theory::{Math, variadic};

/// An expression with its bindings substituted.
pub(crate) struct Expression {
    pub term: Term<Math>,
    /// The operations and leaves that were written, with each use of a bound name as one leaf.
    pub size: usize,
}

/// What a writer needs to know of the text that a term was read from.
pub(crate) struct Vocabulary<'a> {
    pub contexts: Contexts<'a>,
    /// How each number was first written.
    pub numerals: FxHashMap<Rational, &'a str>,
}

enum Task<'a> {
    Read(Datum),
    /// Replaces the last `arity` values by a node over them.
    Apply {
        head: Datum,
        arity: usize,
    },
    /// Binds the last values to these names.
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    /// Ends an annotation, and returns to this context.
    Leave(Context),
}

pub(crate) struct Reader<'a, 'd> {
    data: &'d Data<'a>,
    names: &'d Names<'a>,
    /// Whether operations mean what they do over the reals, with no rounding, NaN or negative zero.
    is_real: bool,
    vocabulary: Vocabulary<'a>,
    builder: TermBuilder<Math>,
    tasks: Vec<Task<'a>>,
    values: Vec<usize>,
    /// The values of each bound name with the contexts that they are computed in, innermost last.
    scope: FxHashMap<&'a str, Vec<(usize, Context)>>,
    context: Context,
    size: usize,
    has_branch: bool,
    has_call: bool,
}

impl<'a, 'd> Reader<'a, 'd> {
    /// A reader for the body.
    pub fn over_floats(data: &'d Data<'a>, header: &'d Header<'a>) -> Self {
        Self::new(data, &header.names, header.rounding.clone(), false)
    }

    /// A reader for `:pre`, which does not take the core's precision.
    pub fn over_reals(data: &'d Data<'a>, names: &'d Names<'a>) -> Self {
        Self::new(data, names, Rounding::NONE, true)
    }

    fn new(data: &'d Data<'a>, names: &'d Names<'a>, rounding: Rounding, is_real: bool) -> Self {
        Self {
            data,
            names,
            is_real,
            vocabulary: Vocabulary { contexts: Contexts::new(rounding), numerals: FxHashMap::default() },
            builder: TermBuilder::new(),
            tasks: Vec::new(),
            values: Vec::new(),
            scope: FxHashMap::default(),
            context: OUTERMOST,
            size: 0,
            has_branch: false,
            has_call: false,
        }
    }

    pub fn read(mut self, datum: Datum) -> Result<(Expression, Vocabulary<'a>), Obstacle> {
        self.tasks.push(Task::Read(datum));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Read(datum) => match self.data.list(datum) {
                    Some(elements) => self.read_list(datum, &elements)?,
                    None => self.read_leaf(datum)?,
                },
                Task::Apply { head, arity } => self.apply(head, arity)?,
                Task::Bind(names) => {
                    for (name, node) in names.iter().zip(self.values.drain(self.values.len() - names.len()..))
                    {
                        self.scope.entry(name).or_default().push((node, self.context));
                    }
                }
                Task::Unbind(names) => {
                    for name in names {
                        self.scope.get_mut(name).and_then(Vec::pop);
                    }
                }
                Task::Leave(outer) => {
                    self.push(in_context("!", self.context), 1)?;
                    self.context = outer;
                }
            }
        }
        if self.has_branch && self.has_call {
            // A recursive call that is moved out of its branch never returns.
            return Err(Obstacle::Unsupported("it has both `if` and a call of another function".into()));
        }
        Ok((Expression { term: self.builder.build(self.values[0]), size: self.size }, self.vocabulary))
    }

    fn read_leaf(&mut self, datum: Datum) -> Result<(), Obstacle> {
        self.size += 1;
        let Some(atom) = self.data.atom(datum) else {
            return Err(self.data.malformed(datum, "expected an expression, not quoted text"));
        };
        if let Some(&(node, context)) = self.scope.get(atom).and_then(|values| values.last()) {
            self.values.push(node);
            let op = self.builder.op(node);
            let is_argument = matches!(op, Math::Symbol(_)) && self.builder.children(node).is_empty();
            let depends_on_context = !is_argument && annotated_context(op).is_none();
            let is_from_other_context = context != self.context && depends_on_context;
            return if is_from_other_context { self.push(in_context("!", context), 1) } else { Ok(()) };
        }
        if self.names.arguments.contains(atom) {
            return self.push(Math::Symbol(atom.into()), 0);
        }
        match number::read(atom) {
            Err(NumberError::Malformed) => match self.parse(datum, 0)? {
                Math::Symbol(_) => {
                    let message =
                        format!("`{}` is not an argument, a bound name or a constant", excerpt(atom));
                    Err(self.data.malformed(datum, message))
                }
                constant => self.push(constant, 0),
            },
            number => self.push_number(datum, number),
        }
    }

    fn read_list(&mut self, list: Datum, elements: &[Datum]) -> Result<(), Obstacle> {
        let data = self.data;
        let Some((name, (&head, rest))) =
            elements.first().and_then(|&head| data.atom(head)).zip(elements.split_first())
        else {
            return Err(data.malformed(list, "a list must start with the name of an operation"));
        };
        match name {
            "while" | "while*" | "for" | "for*" => {
                Err(Obstacle::Unsupported(format!("it has a `{name}` loop")))
            }
            "tensor" | "tensor*" | "array" | "dim" | "size" | "ref" => {
                Err(Obstacle::Unsupported(format!("it has the tensor operation `{name}`")))
            }
            // FPBench reads `#` as `! :precision integer`.
            _ if name.starts_with('#') => Err(integer_precision()),
            "let" | "let*" => self.read_let(list, rest, name == "let*"),
            "digits" => self.read_digits(list, rest),
            "!" => {
                let (properties, &[body]) = data.properties(rest) else {
                    return Err(data.malformed(list, "expected properties and then one expression after `!`"));
                };
                let inner = self.vocabulary.contexts.enter(data, self.context, &properties)?;
                self.tasks.extend([Task::Leave(self.context), Task::Read(body)]);
                self.context = inner;
                Ok(())
            }
            _ => {
                self.tasks.push(Task::Apply { head, arity: rest.len() });
                self.tasks.extend(rest.iter().rev().map(|&argument| Task::Read(argument)));
                Ok(())
            }
        }
    }

    fn read_let(&mut self, list: Datum, elements: &[Datum], is_sequential: bool) -> Result<(), Obstacle> {
        let data = self.data;
        let (Some(bindings), &[_, body]) = (elements.first().and_then(|&first| data.list(first)), elements)
        else {
            return Err(data.malformed(list, "expected bindings and one body, as in (let ([y 1]) (+ x y))"));
        };
        let (mut names, mut steps) = (Vec::new(), Vec::new());
        for binding in bindings {
            let Some(&[name, value]) = data.list(binding).as_deref() else {
                return Err(data.malformed(binding, "expected a binding such as [name value]"));
            };
            let name = variable_name(data, name)?;
            names.push(name);
            steps.push(Task::Read(value));
            steps.extend(is_sequential.then(|| Task::Bind(vec![name])));
        }
        steps.extend((!is_sequential).then(|| Task::Bind(names.clone())));
        steps.extend([Task::Read(body), Task::Unbind(names)]);
        self.tasks.extend(steps.into_iter().rev());
        Ok(())
    }

    fn read_digits(&mut self, list: Datum, elements: &[Datum]) -> Result<(), Obstacle> {
        self.size += 1;
        let parts: Result<Vec<Rational>, _> =
            elements.iter().map(|&part| self.data.text(part).parse()).collect();
        match parts.and_then(|parts| number::digits(parts.try_into().map_err(|_| NumberError::Malformed)?)) {
            Err(NumberError::Malformed) => {
                let message =
                    "`digits` takes three integers: a mantissa, an exponent and a base of 2 or more";
                Err(self.data.malformed(list, message))
            }
            number => self.push_number(list, number),
        }
    }

    fn apply(&mut self, head: Datum, arity: usize) -> Result<(), Obstacle> {
        self.size += 1;
        let name = self.data.text(head);
        let is_core = self.names.cores.contains(name);
        let operator =
            if is_core { None } else { self.parse(head, arity)?.as_operator().or(Operator::from_name(name)) };
        let Some(operator) = operator.filter(|operator| operator.is_in_fpcore()) else {
            self.has_call |= name != "cast";
            return self.push(in_context(name, self.context), arity);
        };
        self.has_branch |= operator == Operator::If;
        let arguments = self.values.split_off(self.values.len() - arity);
        // FPCore's variadic conditions hold vacuously, but for the empty `or`.
        if (arity == 0 && matches!(operator, Operator::And | Operator::Or))
            || (arity < 2 && operator.is_comparison())
        {
            return self.push((operator != Operator::Or).into(), 0);
        }
        let node = variadic::push(&mut self.builder, operator, &arguments);
        let mut node = node.map_err(|error| Obstacle::Faulty(head, error))?;
        if !self.is_real && arity > 0 {
            let is_directed = self.vocabulary.contexts.rounding(self.context).is_directed;
            let opaque =
                opaque::push_if_needed(&mut self.builder, operator, &arguments, self.context, is_directed)?;
            node = opaque.unwrap_or(node);
        }
        self.values.push(node);
        Ok(())
    }

    /// Reads an atom as plain expressions do, with their messages for typographic signs and decimal commas.
    fn parse(&self, atom: Datum, arity: usize) -> Result<Math, Obstacle> {
        Math::parse(Atom::bare(self.data.text(atom)), arity)
            .map_err(|message| self.data.malformed(atom, message))
    }

    fn push_number(&mut self, datum: Datum, number: Result<Rational, NumberError>) -> Result<(), Obstacle> {
        let text = self.data.text(datum);
        let number = number.map_err(|error| {
            let message = format!("`{}` {error}", excerpt(text));
            match error {
                NumberError::TooLarge => Obstacle::Unsupported(message),
                _ => self.data.malformed(datum, message),
            }
        })?;
        if number.is_zero() && text.starts_with('-') {
            // No rational is negative zero, so it goes through as a variable that prints as it was written.
            return self.push(if self.is_real { number.into() } else { Math::Symbol(text.into()) }, 0);
        }
        let known = self.vocabulary.numerals.entry(number.clone()).or_insert(text);
        if number::is_racket_only(known) {
            *known = text;
        }
        self.push(number.into(), 0)
    }

    /// Replaces the last `arity` values by a node over them.
    fn push(&mut self, op: Math, arity: usize) -> Result<(), Obstacle> {
        let first = self.values.len() - arity;
        let node = self.builder.push(op, &self.values[first..])?;
        self.values.truncate(first);
        self.values.push(node);
        Ok(())
    }
}
