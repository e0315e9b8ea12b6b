//! Rounding contexts, and the symbols that carry them through the simplifier.
//!
//! `(! :precision binary32 e)` becomes an uninterpreted function of `e`, one for each context. Rules then work inside
//! it and around it, but never move an operation across it, nor equate two contexts. A value that is bound in one
//! context and used in another is wrapped likewise. The function stands for the whole context, inherited properties
//! too, so it means the same wherever it ends up.

use rustc_hash::FxHashMap;

use super::Obstacle;
use super::datum::{Data, Datum};
use crate::math::Math;

/// Far more than there are properties that affect rounding. Each context holds its own copy of them.
const MAX_PROPERTIES: usize = 32;

/// Parts a function's name from its context. No atom can hold it.
const SEPARATOR: char = '\u{1}';

/// A number in [`Contexts`].
pub(super) type Context = usize;

/// The context of the body, which has only the core's own properties.
pub(super) const OUTERMOST: Context = 0;

/// Names and values, as written.
type Properties<'a> = Vec<(&'a str, &'a str)>;

pub(super) struct Contexts<'a> {
    /// What each context sets on top of the core's properties.
    properties: Vec<Properties<'a>>,
    numbers: FxHashMap<Properties<'a>, Context>,
}

/// Refuses a precision in which rounding is the point of the computation, and not an error in it.
pub(super) fn check_precision(data: &Data<'_>, name: &str, value: Datum) -> Result<(), Obstacle> {
    if name == ":precision" && data.atom(value) == Some("integer") {
        return Err(Obstacle::Unsupported("it computes in integer precision".into()));
    }
    Ok(())
}

impl<'a> Contexts<'a> {
    pub fn new() -> Self {
        Self { properties: vec![Vec::new()], numbers: FxHashMap::from_iter([(Vec::new(), OUTERMOST)]) }
    }

    /// The context inside an annotation that stands in `outer`.
    pub fn enter(
        &mut self,
        data: &Data<'a>,
        outer: Context,
        annotation: &[(&'a str, Datum)],
    ) -> Result<Context, Obstacle> {
        let mut properties = self.properties[outer].clone();
        for &(name, value) in annotation {
            check_precision(data, name, value)?;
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

/// The symbol for a function whose meaning depends on its context: `!` itself, `cast`, or another core.
pub(super) fn in_context(name: &str, context: Context) -> Math {
    Math::Symbol(format!("{name}{SEPARATOR}{context}").as_str().into())
}

/// The name and context that [`in_context`] was given.
pub(super) fn name_and_context(op: &Math) -> Option<(&str, Context)> {
    let Math::Symbol(symbol) = op else { return None };
    let (name, context) = symbol.as_str().split_once(SEPARATOR)?;
    Some((name, context.parse().ok()?))
}

/// The context that a node puts its one child in, if it is an annotation.
pub(super) fn annotated_context(op: &Math) -> Option<Context> {
    name_and_context(op).filter(|&(name, _)| name == "!").map(|(_, context)| context)
}
