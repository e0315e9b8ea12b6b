//! Finds the forms that lose their value in doubles because a part of them grows exponentially.
//!
//! `(1 - exp(-2*t))/2` equals `sinh(t)/exp(t)`, but for a large `t` the second is `inf/inf`. That follows from how fast
//! each part grows, whatever the constants are, so terms are not evaluated at points. Each variable goes in some
//! direction, to infinity, to zero or to an ordinary number, and a [`Trend`] says where each subterm then goes.
//!
//! The method is asymptotic analysis by leading terms, as an abstract interpretation. In the example, as `t` grows,
//! `exp(-2*t)` tends to 0 and the first form to 1/2. Both parts of the second are infinite, so its value is *lost*.
//!
//! This only chooses among equal forms. A wrong judgement here cannot make a result wrong over the reals.

mod trend;

use eqsat_engine::Term;
use rustc_hash::FxHashMap;

use crate::numbers::Operator::*;
use crate::numbers::Range;
use crate::theory::Math;
use trend::Trend;

/// A set of directions, with a bit for each.
type DirectionSet = u64;
const DIRECTIONS: usize = DirectionSet::BITS as usize;
/// In this many directions all variables are positive, as times and rates are. In the others each has either sign.
const POSITIVE_DIRECTIONS: usize = DIRECTIONS / 2;
/// The orders from which a variable's is drawn: it grows, stays ordinary, or vanishes.
const ORDERS: [f32; 8] = [1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, -1.0];

/// A value's trend in each direction.
pub(crate) type Trends = [Trend; DIRECTIONS];

/// The directions in which the variables of some terms go.
pub(crate) struct Directions {
    /// An unknown function counts as a variable.
    variables: FxHashMap<Math, Variable>,
}

#[derive(Clone, Copy)]
struct Variable {
    /// The seed from which its trends are drawn.
    seed: u64,
    range: Range,
}

impl Directions {
    /// `ranges` bound some of the variables, which then go no further.
    pub(crate) fn new(terms: &[Term<Math>], ranges: &[(Math, Range)]) -> Self {
        let mut variables = FxHashMap::default();
        for (op, _) in terms.iter().flat_map(Term::nodes).filter(|(op, _)| matches!(op, Math::Symbol(_))) {
            let seed = variables.len() as u64;
            variables.entry(op.clone()).or_insert(Variable { seed, range: Range::ALL });
        }
        for (variable, range) in ranges {
            variables.entry(variable.clone()).and_modify(|known| known.range = *range);
        }
        Self { variables }
    }

    /// Whether `form` loses its value in a direction in which `original` does not.
    pub(crate) fn is_spoiled(&self, original: &Term<Math>, form: &Term<Math>) -> bool {
        if !has_exponential(form) || form == original {
            return false;
        }
        let lost = self.lost_by(form);
        lost != 0 && lost & !self.lost_by(original) != 0
    }

    /// Watches each direction in which one of the terms keeps its value.
    pub(crate) fn watch<'t>(&self, terms: impl IntoIterator<Item = &'t Term<Math>>) -> Watch<'_> {
        Watch {
            directions: self,
            watched: terms.into_iter().fold(0, |kept, term| kept | !self.lost_by(term)),
        }
    }

    /// The directions in which a term loses its value; none if there is no memory to tell.
    fn lost_by(&self, term: &Term<Math>) -> DirectionSet {
        let mut trends: Vec<Trends> = Vec::new();
        if trends.try_reserve_exact(term.node_count()).is_err() {
            return 0;
        }
        for (op, children) in term.nodes() {
            trends.push(self.trends(op, children.iter().map(|&child| &trends[child])));
        }
        lost_in(&trends[term.root()])
    }

    fn trends<'t>(&self, op: &Math, children: impl Iterator<Item = &'t Trends>) -> Trends {
        let children: Vec<&Trends> = children.collect();
        if let Some(operator) = op.as_operator() {
            return std::array::from_fn(|direction| {
                let operand =
                    |place| children.get(place).map_or(Trend::constant(0.0), |all: &&Trends| all[direction]);
                Trend::of_operator(operator, std::array::from_fn(operand))
            });
        }
        if let Some(number) = op.as_number() {
            return [Trend::constant(number.to_f64()); DIRECTIONS];
        }
        // A variable, or an unknown function, which is lost where one of its arguments is.
        let Variable { seed, range } =
            self.variables.get(op).copied().unwrap_or(Variable { seed: 0, range: Range::ALL });
        let mut random = fastrand::Rng::with_seed(seed);
        std::array::from_fn(|direction| {
            let own = trend_of_variable(&mut random, direction, range);
            children.iter().map(|all| all[direction]).find(|argument| argument.is_lost()).unwrap_or(own)
        })
    }
}

/// The directions in which a search must not lose a value.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    directions: &'a Directions,
    watched: DirectionSet,
}

impl Watch<'_> {
    /// The trends of a node whose children have these.
    pub(crate) fn trends<'t>(self, op: &Math, children: impl Iterator<Item = &'t Trends>) -> Trends {
        self.directions.trends(op, children)
    }

    /// Whether a value is lost in a direction that is watched.
    pub(crate) fn is_lost(self, trends: &Trends) -> bool {
        lost_in(trends) & self.watched != 0
    }

    pub(crate) fn is_term_lost(self, term: &Term<Math>) -> bool {
        self.directions.lost_by(term) & self.watched != 0
    }
}

fn lost_in(trends: &Trends) -> DirectionSet {
    trends.iter().rev().fold(0, |set, trend| set << 1 | DirectionSet::from(trend.is_lost()))
}

/// Whether a term has a function that grows faster than any power.
fn has_exponential(term: &Term<Math>) -> bool {
    term.nodes().any(|(op, children)| match (op.as_operator(), children) {
        (Some(Pow), &[_, exponent]) => term.op(exponent).as_number().is_none(),
        (operator, _) => operator.is_some_and(|operator| operator.is_exponential() || operator == Tgamma),
    })
}

/// Draws where a variable goes in one direction. If its range rules that out, it stays at a value within the range.
fn trend_of_variable(random: &mut fastrand::Rng, direction: usize, range: Range) -> Trend {
    let (order, fraction) = (ORDERS[usize::from(random.u8(..ORDERS.len() as u8))], random.f64());
    let sign = if random.bool() && direction >= POSITIVE_DIRECTIONS { -1.0 } else { 1.0 };
    // From 1/4 to 4, so that either of two variables of one order may be the larger by a good factor.
    let size = libm::exp2(4.0 * fraction - 2.0);
    let reach = match order {
        1.0 => f64::MAX,
        0.0 => size,
        _ => f64::MIN_POSITIVE,
    };
    if let Some(sign) = [sign, -sign].into_iter().find(|sign| range.contains(sign * reach)) {
        return Trend::new(sign * size, order);
    }
    Trend::constant(match (range.low(), range.high()) {
        (low, f64::INFINITY) => low + size,
        (f64::NEG_INFINITY, high) => high - size,
        (low, high) => low * (1.0 - fraction) + high * fraction,
    })
}
