//! Rounding contexts, and the symbols that carry them through the simplifier.
//!
//! `(! :precision binary32 e)` becomes an uninterpreted function of `e`, one for each context. Rules then work inside
//! it and around it, but never move an operation across it, nor equate two contexts. A value that is bound in one
//! context and used in another is wrapped likewise. The function stands for the whole context, inherited properties
//! too, so it means the same wherever it ends up.

use eqsat_engine::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Obstacle;
use super::datum::{Data, Datum};
use super::rounding::Rounding;
use crate::theory::Math;

/// Far more than there are properties that affect rounding. Each context holds its own copy of them.
const MAX_PROPERTIES: usize = 32;

/// Stands between a function's name and its context. No atom can contain it.
const SEPARATOR: char = '\u{1}';

/// An index into [`Contexts`].
pub(crate) type Context = usize;

/// The context of the body, which has only the core's own properties.
pub(crate) const OUTERMOST: Context = 0;

/// Names and values, as written.
type Properties<'a> = Vec<(&'a str, &'a str)>;

pub(crate) struct Contexts<'a> {
    /// What each context sets on top of the core's properties.
    properties: Vec<Properties<'a>>,
    roundings: Vec<Rounding>,
    numbers: FxHashMap<Properties<'a>, Context>,
}

impl<'a> Contexts<'a> {
    /// `rounding` is what the core's own properties ask for.
    pub fn new(rounding: Rounding) -> Self {
        let numbers = FxHashMap::from_iter([(Vec::new(), OUTERMOST)]);
        Self { properties: vec![Vec::new()], roundings: vec![rounding], numbers }
    }

    pub fn rounding(&self, context: Context) -> &Rounding {
        &self.roundings[context]
    }

    /// Whether some context does not round to the nearest even.
    pub fn has_directed_rounding(&self) -> bool {
        self.roundings.iter().any(|rounding| rounding.is_directed)
    }

    /// The context inside an annotation that stands in `outer`.
    pub fn enter(
        &mut self,
        data: &Data<'a>,
        outer: Context,
        annotation: &[(&'a str, Datum)],
    ) -> Result<Context, Obstacle> {
        let (mut properties, mut rounding) = (self.properties[outer].clone(), self.roundings[outer].clone());
        for &(name, value) in annotation {
            rounding.set(data, name, value)?;
            properties.retain(|&(known, _)| known != name);
            properties.push((name, data.text(value)));
            if properties.len() > MAX_PROPERTIES {
                return Err(Obstacle::Unsupported(format!(
                    "a rounding context has over {MAX_PROPERTIES} properties"
                )));
            }
        }
        Ok(*self.numbers.entry(properties).or_insert_with_key(|properties| {
            self.properties.push(properties.clone());
            self.roundings.push(rounding);
            self.properties.len() - 1
        }))
    }

    /// Whether an annotation can lead from one context to another. It can change a property, but not unset one.
    pub fn can_reach(&self, from: Context, to: Context) -> bool {
        let is_set = |name| self.properties[to].iter().any(|&(known, _)| known == name);
        self.properties[from].iter().all(|&(name, _)| is_set(name))
    }

    /// The start of the annotation that leads from one context to another, unless they agree.
    pub fn annotation(&self, from: Context, to: Context) -> Option<String> {
        let changed = self.properties[to].iter().filter(|property| !self.properties[from].contains(property));
        let text: String = changed.flat_map(|(name, value)| [" ", name, " ", value]).collect();
        (!text.is_empty()).then(|| format!("(!{text}"))
    }
}

/// The symbol for a function whose meaning depends on its context: `!` itself, `cast`, another core, or an
/// [opaque](super::opaque) operation.
pub(crate) fn in_context(name: &str, context: Context) -> Math {
    Math::Symbol(format!("{name}{SEPARATOR}{context}").as_str().into())
}

/// The name and context that [`in_context`] was given.
pub(crate) fn name_and_context(op: &Math) -> Option<(&str, Context)> {
    let Math::Symbol(symbol) = op else { return None };
    let (name, context) = symbol.as_str().split_once(SEPARATOR)?;
    Some((name, context.parse().ok()?))
}

/// The context that a node puts its one child in, if it is an annotation.
pub(crate) fn annotated_context(op: &Math) -> Option<Context> {
    name_and_context(op).filter(|&(name, _)| name == "!").map(|(_, context)| context)
}

/// A node of a term, and the context that it is computed in. One subterm in two contexts is two values.
pub(crate) type Value = (usize, Context);

/// The value of a node that stands in `context`. An annotation is the same value wherever it stands.
pub(crate) fn value_of(term: &Term<Math>, node: usize, context: Context) -> Value {
    (node, annotated_context(term.op(node)).unwrap_or(context))
}

/// All the values of a body, each after those that it is computed from.
pub(crate) fn values_of(term: &Term<Math>) -> Vec<Value> {
    let mut values = vec![value_of(term, term.root(), OUTERMOST)];
    let (mut seen, mut next) = (FxHashSet::default(), 0);
    while let Some(&(node, context)) = values.get(next) {
        let operands = term.children(node).iter().map(|&child| value_of(term, child, context));
        values.extend(operands.filter(|&value| seen.insert(value)));
        next += 1;
    }
    values.sort_unstable();
    values
}
