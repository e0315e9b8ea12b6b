//! Products of powers of variables, small enough to copy.

/// A variable of a polynomial. In the order of terms, a later variable outranks all earlier ones.
pub(crate) type Variable = u16;

/// The most variables in one term. With a coefficient, a term then fills one cache line.
const WIDTH: usize = 12;
const EXPONENT_BITS: u32 = 16;
const MAX_EXPONENT: u32 = (1 << EXPONENT_BITS) - 1;

/// A monomial with no coefficient, such as `x^2 y`.
///
/// Each entry packs a variable into its high bits and a positive exponent into its low bits. Entries descend, and
/// unused ones are zero, so the derived order is the lexicographic order of monomials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Powers([u32; WIDTH]);

impl Powers {
    pub(crate) const ONE: Self = Self([0; WIDTH]);

    pub(crate) fn of(variable: Variable, exponent: u32) -> Option<Self> {
        (exponent <= MAX_EXPONENT).then(|| Self::from_sorted([(variable, exponent)].into_iter()))
    }

    /// The entries must descend and fit. Those with the exponent zero are left out.
    fn from_sorted(entries: impl Iterator<Item = (Variable, u32)>) -> Self {
        let mut powers = Self::ONE;
        for (slot, (variable, exponent)) in
            powers.0.iter_mut().zip(entries.filter(|&(_, exponent)| exponent > 0))
        {
            *slot = u32::from(variable) << EXPONENT_BITS | exponent;
        }
        powers
    }

    /// Each variable with its exponent, the latest variable first.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Variable, u32)> + '_ {
        let entries = self.0.iter().take_while(|&&entry| entry != 0);
        entries.map(|&entry| ((entry >> EXPONENT_BITS) as Variable, entry & MAX_EXPONENT))
    }

    pub(crate) fn is_one(&self) -> bool {
        self.0[0] == 0
    }

    pub(crate) fn degree(&self, variable: Variable) -> u32 {
        self.iter().find(|&(own, _)| own == variable).map_or(0, |(_, exponent)| exponent)
    }

    /// The powers of the variables that pass `test`.
    pub(crate) fn only(&self, test: impl Fn(Variable) -> bool) -> Self {
        Self::from_sorted(self.iter().filter(|&(variable, _)| test(variable)))
    }

    /// The product, unless it has too many variables or too high an exponent.
    pub(crate) fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::ONE;
        // Merges the two descending lists.
        let (mut left, mut right) = (0, 0);
        for length in 0.. {
            let (a, b) = (self.0.get(left).copied().unwrap_or(0), other.0.get(right).copied().unwrap_or(0));
            if a == 0 && b == 0 {
                break;
            }
            let is_same_variable = a != 0 && b != 0 && a >> EXPONENT_BITS == b >> EXPONENT_BITS;
            *product.0.get_mut(length)? = if is_same_variable {
                if (a & MAX_EXPONENT) + (b & MAX_EXPONENT) > MAX_EXPONENT {
                    return None;
                }
                left += 1;
                right += 1;
                a + (b & MAX_EXPONENT)
            } else if a > b {
                left += 1;
                a
            } else {
                right += 1;
                b
            };
        }
        Some(product)
    }

    /// The quotient, if `divisor` divides this.
    pub(crate) fn over(&self, divisor: &Self) -> Option<Self> {
        let lowered = |(variable, exponent)| (variable, exponent - divisor.degree(variable));
        let divides = divisor.iter().all(|(variable, exponent)| exponent <= self.degree(variable));
        divides.then(|| Self::from_sorted(self.iter().map(lowered)))
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        Self::from_sorted(
            self.iter().map(|(variable, exponent)| (variable, exponent.min(other.degree(variable)))),
        )
    }
}
