//! The declared facts of one class, and their joins.

use std::sync::OnceLock;

use eqsat_engine::Symbol;
use eqsat_engine::term::excerpt;

use super::Small;
use super::types::Type;
use crate::theory::{Facts, Theory, Value};

/// The number of facts that a class keeps without a second allocation.
const INLINE: usize = 2;
/// A fact may change without end, as `n(x) = n(x) + 1` does in a class that contains itself. Each class may change
/// this often. Past that, all the classes of a graph share [`MAX_LATE_WORK`].
const FREE_CHANGES: u16 = 1024;
/// The work that a graph may spend on changes beyond the free ones. Each costs 1 and the machine words of the new
/// value, since its time grows with those.
const MAX_LATE_WORK: u64 = 1 << 17;
/// A guess at the bytes of a set, most of which are small or shared.
const USUAL_SET_BYTES: usize = 64;

/// How two values of a fact combine. Each is a semilattice, so the order of merges does not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Join {
    Min,
    Max,
    And,
    Or,
    Union,
    Intersection,
    Gcd,
    Lcm,
    /// Two different values are a fault.
    Equal,
}

impl Join {
    /// In the order of the variants, which [`name`](Self::name) relies on.
    pub const NAMES: [(&str, Self); 9] = [
        ("min", Self::Min),
        ("max", Self::Max),
        ("and", Self::And),
        ("or", Self::Or),
        ("union", Self::Union),
        ("intersection", Self::Intersection),
        ("gcd", Self::Gcd),
        ("lcm", Self::Lcm),
        ("equal", Self::Equal),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn value_type(self) -> Type {
        match self {
            Self::Min | Self::Max | Self::Gcd | Self::Lcm => Type::NUMBER,
            Self::Equal => Type::ANY,
            Self::And | Self::Or => Type::TRUTH,
            Self::Union | Self::Intersection => Type::SET,
        }
    }

    /// Whether this can join a value. A variable's constant shows its type only when it is read.
    #[inline]
    pub fn accepts(self, value: &Value) -> bool {
        match value {
            _ if self == Self::Equal => true,
            Value::Number(number) if matches!(self, Self::Gcd | Self::Lcm) => number.is_integer(),
            Value::Number(_) => self.value_type() == Type::NUMBER,
            Value::Truth(_) => self.value_type() == Type::TRUTH,
            Value::Set(_) => self.value_type() == Type::SET,
            Value::Symbol(_) | Value::List(_) => false,
        }
    }

    /// Whether `other` tells something that `known` does not.
    #[inline]
    pub fn learns(self, known: &Value, other: &Value) -> bool {
        match self {
            Self::Min | Self::And => other < known,
            Self::Max | Self::Or => other > known,
            Self::Union => other.is_subset(known) == Some(false),
            Self::Intersection => known.is_subset(other) == Some(false),
            Self::Gcd | Self::Lcm => self.apply(known, other).is_some_and(|joined| joined != *known),
            Self::Equal => other != known,
        }
    }

    /// The join, given that it [learns](Self::learns) something. `None` if that is too large, or there is none.
    #[inline]
    pub fn apply(self, known: &Value, other: &Value) -> Option<Value> {
        match self {
            Self::Union => known.union(other),
            Self::Intersection => known.intersection(other),
            Self::Gcd => known.as_number()?.gcd(other.as_number()?).map(Value::Number),
            Self::Lcm => known.as_number()?.lcm(other.as_number()?).map(Value::Number),
            Self::Equal => None,
            Self::Min | Self::Max | Self::And | Self::Or => Some(other.clone()),
        }
    }
}

/// The value of each fact, by its number in the theory.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Declared {
    first: [Option<Value>; INLINE],
    rest: Vec<Option<Value>>,
    /// How often a known value has changed, up to [`FREE_CHANGES`].
    pub changes: u16,
}

impl Declared {
    #[inline]
    pub fn get(&self, fact: usize) -> Option<&Value> {
        self.first.get(fact).or_else(|| self.rest.get(fact - INLINE))?.as_ref()
    }

    /// About how many bytes these point to.
    #[inline]
    pub fn heap_bytes(&self) -> usize {
        let sets =
            self.first.iter().filter(|value| matches!(value, Some(Value::Set(_) | Value::List(_)))).count();
        sets * USUAL_SET_BYTES + self.rest.len() * (size_of::<Option<Value>>() + USUAL_SET_BYTES)
    }

    #[inline]
    pub fn set(&mut self, fact: usize, value: Value) {
        if let Some(place) = self.first.get_mut(fact) {
            *place = Some(value);
        } else {
            self.rest.resize(self.rest.len().max(fact + 1 - INLINE), None);
            self.rest[fact - INLINE] = Some(value);
        }
    }
}

/// [`Declared`] for the usual case: only the first few facts are known, and each is a truth or a 32-bit integer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FewDeclared {
    /// Each is a number, or one of the three codes that take the least values of an `i32`.
    values: [i32; Self::COUNT],
    /// As [`Declared::changes`].
    pub changes: u16,
}

impl FewDeclared {
    const COUNT: usize = 3;
    const UNKNOWN: i32 = i32::MIN;
    const FALSE: i32 = i32::MIN + 1;
    const TRUE: i32 = i32::MIN + 2;
    pub const NONE: Self = Self { values: [Self::UNKNOWN; Self::COUNT], changes: 0 };

    #[inline]
    pub fn get(&self, fact: usize) -> Option<Value> {
        match *self.values.get(fact)? {
            Self::UNKNOWN => None,
            value @ (Self::FALSE | Self::TRUE) => Some(Value::Truth(value == Self::TRUE)),
            value => Some(Value::Number(i64::from(value).into())),
        }
    }

    #[inline(always)]
    pub fn small(&self, fact: usize) -> Small {
        match self.values.get(fact) {
            Some(&value) if value > Self::TRUE => Small(value.into()),
            None | Some(&Self::UNKNOWN) => Small::NONE,
            Some(_) => Small::OTHER,
        }
    }

    /// Says whether the value fits here, and if so stores it.
    pub fn try_set(&mut self, fact: usize, value: &Value) -> bool {
        let code = match *value {
            Value::Truth(false) => Some(Self::FALSE),
            Value::Truth(true) => Some(Self::TRUE),
            _ => Self::code(Small::of_value(value)),
        };
        let (Some(place), Some(code)) = (self.values.get_mut(fact), code) else { return false };
        *place = code;
        true
    }

    /// Says whether the value fits here and the fact is a number, and if so joins the value into it.
    #[inline(always)]
    pub(super) fn try_join(&mut self, fact: usize, join: Join, value: Small) -> bool {
        let (Some(place), Some(code)) = (self.values.get_mut(fact), Self::code(value)) else { return false };
        *place = match join {
            Join::Min if *place != Self::UNKNOWN => code.min(*place),
            // `UNKNOWN` is less than every number, so the greater of the two replaces it under either join.
            Join::Min | Join::Max => code.max(*place),
            _ => return false,
        };
        true
    }

    /// A number as it is stored here, if it fits. The marks of [`Small`] do not.
    #[inline(always)]
    fn code(value: Small) -> Option<i32> {
        i32::try_from(value.0).ok().filter(|&code| code > Self::TRUE)
    }
}

/// Compares the values alone.
impl PartialEq for FewDeclared {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl From<FewDeclared> for Declared {
    fn from(few: FewDeclared) -> Self {
        let mut declared = Self { changes: few.changes, ..Self::default() };
        for fact in 0..FewDeclared::COUNT {
            if let Some(value) = few.get(fact) {
                declared.set(fact, value);
            }
        }
        declared
    }
}

/// Keeps the facts of one graph from changing for ever, and notes those that cannot be kept.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patience {
    /// How much of [`MAX_LATE_WORK`] is spent.
    late_work: u64,
    /// Why some fact was first left short of its value.
    pub exhausted: OnceLock<String>,
    /// The first two different values that a class had for a fact `by equal`.
    pub mismatch: OnceLock<String>,
}

/// About how large a value is: the machine words of a number, or the members of a set.
fn words(value: &Value) -> u64 {
    value.as_number().map_or(0, |number| number.bits() / 64)
        + value.as_set().map_or(0, |set| set.len() as u64)
}

impl Theory {
    /// Adds what `other` knows, and says whether anything changed.
    pub(crate) fn join(&self, facts: &mut Facts, other: &Facts, patience: &mut Patience) -> bool {
        let mut changed = false;
        for (number, fact) in self.facts.iter().enumerate() {
            let Some(offered) = other.declared(number) else { continue };
            let joined = match facts.declared(number) {
                None => offered.into_owned(),
                Some(known) if !fact.join.learns(&known, &offered) => continue,
                Some(known) if fact.join == Join::Equal => {
                    patience.report_mismatch(&fact.name, [&known, &offered]);
                    continue;
                }
                Some(known) => {
                    let joined = fact.join.apply(&known, &offered);
                    let Some(joined) = patience.admit(&fact.name, joined, facts.declared_changes()) else {
                        continue;
                    };
                    joined
                }
            };
            facts.declare(number, joined);
            changed = true;
        }
        changed
    }
}

impl Patience {
    /// Counts a change of a fact, and passes on its new value `joined`. Gives `None` and records why if the facts have
    /// changed too often, or if `joined` is `None`, which stands for too large a set.
    fn admit(&mut self, name: &Symbol, joined: Option<Value>, changes: &mut u16) -> Option<Value> {
        if *changes == FREE_CHANGES && self.late_work >= MAX_LATE_WORK {
            self.give_up(|| format!("fact `{name}` does not settle"));
            return None;
        }
        match &joined {
            Some(joined) if *changes == FREE_CHANGES => self.late_work += 1 + words(joined),
            Some(_) => *changes += 1,
            None => self.report_overflow(name),
        }
        joined
    }

    #[cold]
    pub(super) fn report_overflow(&self, name: &Symbol) {
        self.give_up(|| format!("fact `{name}` has more than {} members", Value::MAX_MEMBERS));
    }

    #[cold]
    pub(super) fn give_up(&self, why: impl FnOnce() -> String) {
        self.exhausted.get_or_init(why);
    }

    #[cold]
    pub(super) fn report_mismatch(&self, name: &Symbol, mut values: [&Value; 2]) {
        values.sort();
        let [a, b] = values.map(Value::to_string);
        self.mismatch.get_or_init(|| {
            format!("fact `{name}` is both {} and {} for one class", excerpt(&a), excerpt(&b))
        });
    }
}
