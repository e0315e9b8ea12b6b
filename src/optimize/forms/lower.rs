//! Turns a system back into operations, with products that share their pairs of factors, powers and reciprocals.

use rustc_hash::FxHashMap;

use super::monomial::{Factor, Monomial};
use super::system::System;
use crate::numbers::Rational;
use crate::optimize::dag::{Dag, Edge};
use crate::optimize::pairs::extract_pairs;

/// One factor of a product.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Item {
    Number(Rational),
    /// With a negative exponent, a power of the base's reciprocal.
    Power(u32, i32),
    /// The product of two other items, which several products have in common.
    Pair([Edge; 2]),
}

pub(super) fn lower(system: &System) -> Dag {
    // Monomials that differ only in sign are one product.
    let unsigned = |monomial: &Monomial| monomial.clone().negated_if(monomial.coefficient.is_negative());
    let (mut numbers, mut products) = (FxHashMap::default(), Vec::new());
    let mut number_of = |monomial| {
        *numbers.entry(unsigned(monomial)).or_insert_with(|| {
            products.push(monomial);
            products.len() - 1
        })
    };
    let occurrences: Vec<usize> = system.used_monomials().map(&mut number_of).collect();
    let mut lowering = Lowering::new(system, &products);
    // The monomials come up again in the order of `used_monomials`.
    let mut occurrences = occurrences.into_iter();
    let mut edges = |lowering: &mut Lowering, monomials: &[Monomial]| -> Vec<Edge> {
        let numbered = monomials.iter().zip(&mut occurrences);
        numbered
            .map(|(m, product)| lowering.product(product).negated_if(m.coefficient.is_negative()))
            .collect()
    };
    for (number, base) in system.used_bases() {
        let parts = edges(&mut lowering, &base.parts);
        lowering.bases[number] = match &base.op {
            Some(op) => lowering.dag.push(op, &parts),
            None => parts.into_iter().fold(Edge::ZERO, |sum, term| lowering.dag.add(sum, term)),
        };
    }
    lowering.dag.roots = edges(&mut lowering, &system.roots);
    lowering.dag
}

struct Lowering {
    dag: Dag,
    /// The value in `dag` of each base so far.
    bases: Vec<Edge>,
    /// The edges in `lists` and in pairs are numbers in this list, and not nodes of `dag`.
    items: Vec<Item>,
    /// For each product, the items above the line and then those below it.
    lists: Vec<Vec<Edge>>,
    /// For each base, the exponents that are needed of it.
    exponents: Vec<Vec<i32>>,
    powers: FxHashMap<(u32, i32), Edge>,
}

impl Lowering {
    fn new(system: &System, products: &[&Monomial]) -> Self {
        let mut divisions = vec![0_usize; system.bases.len()];
        let factors = products.iter().flat_map(|product| &product.factors);
        factors.filter(|factor| factor.exponent < 0).for_each(|factor| divisions[factor.base as usize] += 1);
        let (mut numbers, mut items, mut lists) = (FxHashMap::default(), Vec::new(), Vec::new());
        let mut exponents = vec![Vec::new(); system.bases.len()];
        let mut number_of = |item: Item| {
            *numbers.entry(item).or_insert_with_key(|item| {
                if let &Item::Power(base, exponent) = item {
                    exponents[base as usize].push(exponent);
                }
                items.push(item.clone());
                Edge::to(items.len() - 1)
            })
        };
        for product in products {
            let (mut above, mut below, scale) = (Vec::new(), Vec::new(), product.coefficient.abs());
            if !scale.is_one() {
                above.push(number_of(Item::Number(scale)));
            }
            for &Factor { base, exponent } in &product.factors {
                // A reciprocal pays once two products divide by its base.
                if exponent < 0 && divisions[base as usize] == 1 {
                    below.push(number_of(Item::Power(base, -exponent)));
                } else {
                    above.push(number_of(Item::Power(base, exponent)));
                }
            }
            lists.extend([above, below]);
        }
        lists.iter_mut().for_each(|list| list.sort_unstable());
        exponents.iter_mut().for_each(|exponents| exponents.sort_unstable_by_key(|exponent| exponent.abs()));
        items.extend(extract_pairs(&mut lists, items.len()).into_iter().map(Item::Pair));
        let bases = vec![Edge::ZERO; system.bases.len()];
        Self { dag: Dag::new(), bases, items, lists, exponents, powers: FxHashMap::default() }
    }

    /// Computes the product of this number.
    fn product(&mut self, product: usize) -> Edge {
        let [above, below] = [2 * product, 2 * product + 1].map(|list| {
            self.lists[list].clone().into_iter().fold(Edge::ONE, |product, item| {
                let factor = self.item(item);
                self.dag.mul(product, factor)
            })
        });
        self.dag.div(above, below)
    }

    /// Computes an item. Pairs nest no deeper than a product has factors, which bounds the recursion.
    fn item(&mut self, item: Edge) -> Edge {
        match self.items[item.node()].clone() {
            Item::Number(number) => self.dag.number(&number),
            Item::Power(base, exponent) => {
                // The lower powers come first, so that the higher can be built from them.
                for needed in std::mem::take(&mut self.exponents[base as usize]) {
                    self.power(base, needed);
                }
                self.power(base, exponent)
            }
            Item::Pair(pair) => {
                let [a, b] = pair.map(|item| self.item(item));
                self.dag.mul(a, b)
            }
        }
    }

    /// A product of two known powers if there are such, and otherwise of two halves, so recursion is logarithmic.
    fn power(&mut self, base: u32, exponent: i32) -> Edge {
        /// How far below the exponent a known power is looked for.
        const MAX_STEP: i32 = 16;
        if let Some(&known) = self.powers.get(&(base, exponent)) {
            return known;
        }
        let power = if exponent.abs() == 1 {
            self.dag.power(self.bases[base as usize], exponent.into())
        } else {
            let is_known = |part: i32| self.powers.contains_key(&(base, part));
            let mut steps = (1..exponent.abs().min(MAX_STEP)).map(|step| step * exponent.signum());
            let halving = if exponent % 2 == 0 { exponent / 2 } else { exponent.signum() };
            let step = steps.find(|&step| is_known(step) && is_known(exponent - step)).unwrap_or(halving);
            let (a, b) = (self.power(base, exponent - step), self.power(base, step));
            self.dag.mul(a, b)
        };
        self.powers.insert((base, exponent), power);
        power
    }
}
