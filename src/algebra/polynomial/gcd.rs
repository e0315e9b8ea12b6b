//! Greatest common divisors by subresultants, and the factors that they reveal.

use super::modular::Image;
use super::powers::Variable;
use super::sparse::Polynomial;
use crate::numbers::Budget;
use crate::numbers::Rational;

/// Each level of recursion removes a variable. This bounds the stack.
const MAX_DEPTH: usize = 32;

/// The primitive greatest common divisor of two polynomials that are not zero. Confirm it by dividing.
pub(crate) fn gcd(a: &Polynomial, b: &Polynomial, budget: &Budget) -> Option<Polynomial> {
    Gcd { budget, depth: 0 }.of_pair(a, b)
}

/// A proper divisor of a primitive polynomial that no variable divides: its content in some variable, or else the
/// product of its repeated factors.
pub(crate) fn find_divisor(polynomial: &Polynomial, budget: &Budget) -> Option<Polynomial> {
    if polynomial.len() <= 2 {
        return None;
    }
    let (gcd, variables) = (Gcd { budget, depth: 0 }, polynomial.variables());
    for &variable in &variables {
        let content = gcd.content(polynomial, variable)?;
        if content.len() > 1 {
            return Some(content);
        }
    }
    // Now every factor has every variable, so one derivative shows all the repeated ones.
    let (degree, variable) =
        variables.iter().map(|&variable| (polynomial.degree(variable), variable)).min()?;
    if degree < 2 {
        return None;
    }
    gcd.of_pair(polynomial, &polynomial.derivative(variable)?).filter(|divisor| divisor.len() > 1)
}

/// The multipliers `(p, q)` for which `p a - q b` loses the highest power of `variable` in `a`.
pub(crate) fn eliminators(
    a: &Polynomial,
    b: &Polynomial,
    variable: Variable,
    budget: &Budget,
) -> Option<(Polynomial, Polynomial)> {
    let (high, low) = (a.degree(variable), b.degree(variable));
    let shift = Polynomial::power_of(variable, high.checked_sub(low)?)?;
    Some((b.coefficient(variable, low), a.coefficient(variable, high).times(&shift, budget)?))
}

#[derive(Clone, Copy)]
struct Gcd<'a> {
    budget: &'a Budget,
    depth: usize,
}

impl Gcd<'_> {
    fn of_pair(self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.budget.spend(a.steps() + b.steps())?;
        let deeper = (self.depth < MAX_DEPTH).then_some(Self { depth: self.depth + 1, ..self })?;
        let (powers_of_a, a) = a.primitive()?.1.without_common_powers();
        let (powers_of_b, b) = b.primitive()?.1.without_common_powers();
        let common = Polynomial::term(powers_of_a.gcd(&powers_of_b), Rational::ONE);
        if a.len() == 1 || b.len() == 1 {
            return Some(common);
        }
        deeper.of_sums(&a, &b)?.times(&common, self.budget)
    }

    /// The shortest go first, since they soonest show that there is no common factor.
    fn of_all(self, mut polynomials: Vec<Polynomial>) -> Option<Polynomial> {
        polynomials.sort_by_key(Polynomial::len);
        let (first, rest) = polynomials.split_first()?;
        rest.iter().try_fold(first.primitive()?.1, |common, next| {
            if common.as_number().is_some() { Some(common) } else { self.of_pair(&common, next) }
        })
    }

    /// The greatest common divisor of the coefficients of the powers of `variable`.
    fn content(self, polynomial: &Polynomial, variable: Variable) -> Option<Polynomial> {
        self.budget.spend(polynomial.steps())?;
        self.of_all(polynomial.coefficients(variable).into_values().collect())
    }

    /// Both are primitive, and no variable divides either.
    fn of_sums(self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        if a == b {
            return Some(a.clone());
        }
        let (in_a, in_b, images) = (a.variables(), b.variables(), [Image::of(a)?, Image::of(b)?]);
        let mut degrees = Vec::new();
        for &variable in in_a.iter().filter(|variable| in_b.binary_search(variable).is_ok()) {
            let degree = images[0].gcd_degree(&images[1], variable, self.budget)?;
            degrees.extend((degree > 0).then_some((variable, degree)));
        }
        if degrees.is_empty() {
            return Some(Polynomial::constant(1));
        }
        for (divisor, variables, multiple) in [(a, &in_a, b), (b, &in_b, a)] {
            if variables.len() == degrees.len()
                && degrees.iter().all(|&(variable, degree)| divisor.degree(variable) == degree)
                && multiple.over(divisor, self.budget).is_some()
            {
                return Some(divisor.clone());
            }
        }
        let is_absent = |variable: &&Variable| degrees.iter().all(|entry| entry.0 != **variable);
        if let Some(&absent) = in_a.iter().chain(&in_b).find(is_absent) {
            return self
                .of_all([a, b].iter().flat_map(|side| side.coefficients(absent).into_values()).collect());
        }
        // The fewer remainders lie between the inputs and the answer, the less their coefficients swell.
        let remainders =
            |&(variable, degree): &(Variable, u32)| a.degree(variable) + b.degree(variable) - 2 * degree;
        let (variable, degree) = degrees.into_iter().min_by_key(remainders)?;
        let (content_of_a, content_of_b) = (self.content(a, variable)?, self.content(b, variable)?);
        let (a, b) = (a.over(&content_of_a, self.budget)?, b.over(&content_of_b, self.budget)?);
        let common = self.of_primitive_parts(&a, &b, variable, degree)?;
        Some(common.times(&self.of_pair(&content_of_a, &content_of_b)?, self.budget)?.primitive()?.1)
    }

    /// Neither has a content in `variable`, and the answer has this `degree` in it.
    fn of_primitive_parts(
        self,
        a: &Polynomial,
        b: &Polynomial,
        variable: Variable,
        degree: u32,
    ) -> Option<Polynomial> {
        let leading = |polynomial: &Polynomial| polynomial.coefficient(variable, polynomial.degree(variable));
        let multiple = self.subresultant(a, b, variable, degree)?;
        // The answer's leading coefficient divides this one, so scaling to it leaves only a small content to find.
        let bound = self.of_pair(&leading(a), &leading(b))?;
        let scaled = multiple.times(&bound, self.budget)?.over(&leading(&multiple), self.budget)?;
        scaled.over(&self.content(&scaled, variable)?, self.budget)
    }

    /// The first member of the subresultant remainder sequence whose degree is at most `degree`.
    fn subresultant(
        self,
        a: &Polynomial,
        b: &Polynomial,
        variable: Variable,
        degree: u32,
    ) -> Option<Polynomial> {
        let budget = self.budget;
        let (a, b) = if a.degree(variable) >= b.degree(variable) { (a, b) } else { (b, a) };
        let (mut a, mut b) = (a.clone(), b.clone());
        let (mut leading, mut scale) = (Polynomial::constant(1), Polynomial::constant(1));
        while b.degree(variable) > degree {
            let gap = a.degree(variable) - b.degree(variable);
            let known_factor = leading.times(&scale.pow(gap, budget)?, budget)?;
            let remainder = self.pseudo_remainder(a, &b, variable)?.over(&known_factor, budget)?;
            leading = b.coefficient(variable, b.degree(variable));
            if gap > 0 {
                scale = leading.pow(gap, budget)?.over(&scale.pow(gap - 1, budget)?, budget)?;
            }
            (a, b) = (b, remainder);
        }
        Some(if b.is_zero() { a } else { b })
    }

    /// The remainder of `a`, times the power of the leading coefficient of `b` that keeps fractions out.
    fn pseudo_remainder(self, mut a: Polynomial, b: &Polynomial, variable: Variable) -> Option<Polynomial> {
        let (budget, degree) = (self.budget, b.degree(variable));
        let mut unused = a.degree(variable) - degree + 1;
        while a.degree(variable) >= degree {
            let (p, q) = eliminators(&a, b, variable, budget)?;
            a = a.times(&p, budget)?.minus(&b.times(&q, budget)?, budget)?;
            unused -= 1;
        }
        a.times(&b.coefficient(variable, degree).pow(unused, budget)?, budget)
    }
}
