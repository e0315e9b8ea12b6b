//! The value of one node, with the conditions under which it has one.

use std::collections::BTreeSet;

use super::atom_table::{Application, Approach, AtomTable, Kind, Value};
use super::polynomial::{AtomId, Product};
use super::signs::zero;
use crate::numbers::Operator::{self, *};
use crate::numbers::{Range, Rational};
use crate::theory::Math;

/// The most earlier applications whose arguments are compared with a new one's, when they are not written alike.
const MAX_COMPARISONS: usize = 64;

/// Whether an operator has no value where an argument has none. `if` skips a branch, and in floating point a
/// condition has a value even where its operands have none.
pub(super) fn is_strict(op: &Math) -> bool {
    !op.as_operator().is_some_and(|operator| operator == If || operator.is_condition())
}

/// The value of an operator that has one exactly where its arguments do and `divisor` is not zero.
struct Quotient {
    product: Product,
    divisor: Product,
}

impl AtomTable<'_> {
    /// The conditions that are not known to hold, in tidy atoms.
    pub(super) fn open_conditions(
        &mut self,
        conditions: impl IntoIterator<Item = AtomId>,
    ) -> Option<BTreeSet<AtomId>> {
        let (mut open, mut waiting) = (BTreeSet::new(), Vec::from_iter(conditions));
        while let Some(atom) = waiting.pop() {
            self.work.spend(1)?;
            match (&self[atom].replacement, &self[atom].kind) {
                _ if self[atom].range.is_nonzero() => {}
                (Some(product), _) if !product.is_zero() => waiting.extend(product.monomial.atoms()),
                (None, Kind::Magnitude(inner)) => waiting.push(*inner),
                _ => {
                    open.insert(atom);
                }
            }
        }
        Some(open)
    }

    /// What a term comes to if it has a value nowhere.
    fn no_value(&mut self) -> Value {
        Value { product: Product::number(0), conditions: [self.atom(Kind::Zero, zero())].into() }
    }

    /// A value, rewritten with what has been learnt since it was read. All terms that have a value nowhere come out
    /// alike.
    pub(super) fn refreshed(&mut self, value: &Value) -> Option<Value> {
        let conditions = self.open_conditions(value.conditions.iter().copied())?;
        if conditions.iter().any(|&atom| self[atom].range == zero()) {
            return Some(self.no_value());
        }
        Some(Value {
            product: self.tidy(value.product.clone()).unwrap_or_else(|| value.product.clone()),
            conditions,
        })
    }

    /// The value of any operator but `+`, `-` and `neg`. `ranges` are those of the arguments, and `has_value` says
    /// that the node is known to have a value at every point.
    pub(super) fn apply(
        &mut self,
        op: &Math,
        arguments: &[Value],
        ranges: [Range; 3],
        has_value: bool,
    ) -> Option<Value> {
        let has_conditions = arguments.iter().any(|argument| !argument.conditions.is_empty());
        if !is_strict(op) {
            return self.choose(op, arguments, has_conditions);
        }
        let mut conditions: BTreeSet<AtomId> =
            arguments.iter().flat_map(|it| &it.conditions).copied().collect();
        let products: Vec<Product> = arguments.iter().map(|argument| argument.product.clone()).collect();
        let is_pole = match (op.as_operator(), &products[..]) {
            (Some(Div), [_, divisor]) => divisor.is_zero(),
            (Some(Pow), [base, exponent]) => {
                base.is_zero() && exponent.as_number().is_some_and(Rational::is_negative)
            }
            _ => false,
        };
        if is_pole {
            return Some(self.no_value());
        }
        let is_total = !has_conditions
            && (has_value || op.as_operator().is_none_or(|it| Range::is_in_domain(it, ranges)));
        if let Some(Quotient { product, divisor }) = self.as_quotient(op, &products, is_total) {
            conditions.extend(divisor.monomial.atoms());
            return Some(Value { product, conditions });
        }
        // Any other operator has an atom for its domain. Its value comes from a law, or else is an unknown.
        let number = self.application(op, arguments);
        let operator = op.as_operator();
        let is_in_domain = operator.is_none_or(|operator| is_in_domain(operator, &products, ranges));
        let domain = self.atom(Kind::Domain(number), Range::ALL.without_zero_if(is_in_domain));
        conditions.insert(domain);
        let product = self.applications[number].product.clone().or_else(|| match operator? {
            Sin | Cos if self.approach == Approach::RepeatedFactors => None,
            Tgamma => self.gamma(number, &arguments[0]),
            operator => self.nested(|table| table.by_law(operator, &products, is_total)),
        });
        let range = operator.map_or(Range::ALL, |operator| Range::image(operator, ranges));
        let product =
            product.and_then(|product| self.tidy(product)).unwrap_or_else(|| self.opaque(number, range));
        self.applications[number].product = Some(product.clone());
        Some(Value { product, conditions })
    }

    /// The value of a number, a product, a quotient, a whole power or a tangent.
    fn as_quotient(&mut self, op: &Math, arguments: &[Product], is_total: bool) -> Option<Quotient> {
        let one = Product::number(1);
        let (product, divisor) = match (op.as_operator(), arguments) {
            (None, _) => (Product::number(op.as_number()?.clone()), one),
            (Some(Mul), [a, b]) => (a.times(b)?, one),
            (Some(Div), [a, b]) => (a.over(b)?, b.clone()),
            (Some(Pow), [a, b]) => {
                let exponent = b.as_number().filter(|exponent| exponent.is_integer())?;
                (a.pow(exponent)?, if exponent.is_negative() { a.clone() } else { one })
            }
            (Some(Tan), [a]) => {
                let cosine = self.circular(Cos, a, is_total)?;
                if cosine.is_zero() {
                    let divisor = Product::power(self.atom(Kind::Zero, zero()), 1);
                    return Some(Quotient { product: cosine, divisor });
                }
                (self.circular(Sin, a, is_total)?.over(&cosine)?, cosine)
            }
            // Left to the laws, or else an unknown function.
            _ => return None,
        };
        Some(Quotient { product: self.tidy(product)?, divisor })
    }

    /// The value of an application as an unknown in `range`.
    fn opaque(&mut self, application: usize, range: Range) -> Product {
        let product = Product::power(self.atom(Kind::Opaque(application), range), 1);
        self.tidy(product.clone()).unwrap_or(product)
    }

    /// The number of the application of `op` to these arguments. An earlier one is reused if its arguments have
    /// values at the same points as these, and the same values.
    pub(super) fn application(&mut self, op: &Math, arguments: &[Value]) -> usize {
        let key = (op.clone(), arguments.to_vec());
        if let Some(&number) = self.application_numbers.get(&key) {
            return number;
        }
        let earlier: Vec<usize> =
            self.applications_of.get(op).into_iter().flatten().take(MAX_COMPARISONS).copied().collect();
        let known = earlier.into_iter().find(|&number| {
            let own = self.applications[number].arguments.clone();
            own.len() == arguments.len() && own.iter().zip(arguments).all(|(a, b)| self.are_same(a, b))
        });
        let number = known.unwrap_or(self.applications.len());
        if known.is_none() {
            self.applications.push(Application { op: op.clone(), arguments: Vec::new(), product: None });
            self.applications_of.entry(op.clone()).or_default().push(number);
        }
        // The latest spelling has the atoms whose signs still matter.
        self.applications[number].arguments.clone_from(&key.1);
        self.application_numbers.insert(key, number);
        number
    }

    /// Whether two values are shown to have the same conditions and equal products.
    fn are_same(&mut self, a: &Value, b: &Value) -> bool {
        let [own, other] = [a, b].map(|value| self.open_conditions(value.conditions.iter().copied()));
        own.is_some() && own == other && self.are_equal(&a.product, &b.product)
    }

    /// Whether a value is true or false at every point, if that is known.
    pub(super) fn truth(&mut self, value: &Value) -> Option<bool> {
        let truth = if value.product == self.constant(True) {
            true
        } else if value.product == self.constant(False) {
            false
        } else {
            return None;
        };
        value.conditions.is_empty().then_some(truth)
    }

    /// The value of a condition or an `if`. Unless that is known, it is an atom.
    fn choose(&mut self, op: &Math, arguments: &[Value], has_conditions: bool) -> Option<Value> {
        let total = |product| Value { product, conditions: BTreeSet::new() };
        let (mut operator, mut arguments) = (op.as_operator()?, arguments.to_vec());
        let truths: Vec<Option<bool>> = arguments.iter().map(|argument| self.truth(argument)).collect();
        let truth = match (operator, &truths[..]) {
            (If, [Some(holds), ..]) => return Some(arguments.swap_remove(if *holds { 1 } else { 2 })),
            (And | Or | Not, _) => return Some(self.connect(operator, &arguments)),
            _ if has_conditions => None,
            (True | False, _) => Some(operator == True),
            _ if operator.is_comparison() => {
                let gap = self.add(&arguments[0].product, &arguments[1].product.negated())?;
                let (range, mut pattern) = (self.range_of(&gap), self.sign_pattern(&gap)?);
                let truth = [(operator, true), (operator.negated_comparison()?, false)]
                    .into_iter()
                    .find(|&(holding, _)| range.is_within(Range::of_difference(holding)));
                // The comparison is restated as one of the gap's sign with 0, so that its spellings share an atom.
                if pattern.coefficient.is_negative() {
                    pattern = pattern.negated();
                    operator = mirrored(operator);
                }
                self.mark_total(pattern.monomial.atoms());
                arguments = vec![total(pattern), total(Product::number(0))];
                truth.map(|(_, truth)| truth)
            }
            // An unknown function of its arguments.
            _ => None,
        };
        if let Some(truth) = truth {
            return Some(total(self.constant(if truth { True } else { False })));
        }
        let number = self.application(&operator.into(), &arguments);
        let domain = self.atom(Kind::Domain(number), Range::ALL.without_zero_if(!has_conditions));
        Some(Value { product: self.opaque(number, Range::ALL), conditions: [domain].into() })
    }

    /// The value of a connective. One operand may settle it, but the conditions of the other stay.
    fn connect(&mut self, connective: Operator, operands: &[Value]) -> Value {
        if connective != Not
            && let Some(neutral) = operands.iter().position(|it| self.truth(it) == Some(connective == And))
        {
            return operands[1 - neutral].clone();
        }
        let (yes, no) = (self.constant(True), self.constant(False));
        let has = |truth: &Product| operands.iter().any(|operand| operand.product == *truth);
        let product = match (connective, has(&yes), has(&no)) {
            (Or, true, _) | (Not, _, true) => yes,
            (And, _, true) | (Not, true, _) => no,
            _ => {
                let number = self.application(&connective.into(), operands);
                self.opaque(number, Range::ALL)
            }
        };
        Value { product, conditions: operands.iter().flat_map(|it| &it.conditions).copied().collect() }
    }
}

/// Whether an operator surely has a value at these arguments. The poles of `tgamma` are all at integers.
fn is_in_domain(operator: Operator, arguments: &[Product], ranges: [Range; 3]) -> bool {
    let is_fraction = |argument: &Product| argument.as_number().is_some_and(|number| !number.is_integer());
    Range::is_in_domain(operator, ranges) || (operator == Tgamma && is_fraction(&arguments[0]))
}

/// The comparison that holds between the negations of two operands.
fn mirrored(comparison: Operator) -> Operator {
    match comparison {
        Less => Greater,
        Greater => Less,
        LessEqual => GreaterEqual,
        GreaterEqual => LessEqual,
        symmetric => symmetric,
    }
}
