//! Greatest common divisors by subresultants, and the factors that they reveal.

use super::modular::Image;
use super::powers::Variable;
use super::sparse::Polynomial;
use crate::numbers::Budget;
use crate::numbers::Rational;

/// Each level of recursion removes a variable. This bounds the stack.
const MAX_DEPTH: usize = 32;

/// The primitive greatest common divisor of two polynomials that are not zero.
///
/// The caller must confirm it by dividing, since it relies on degrees that are only predicted.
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

/// The limits on one computation: its steps, and how deep it has recursed.
#[derive(Clone, Copy)]
struct Gcd<'a> {
    budget: &'a Budget,
    depth: usize,
}

impl Gcd<'_> {
    /// Takes out the numbers and the powers of variables, whose common part is plain, and leaves the rest to `of_sums`.
    fn of_pair(self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.budget.spend(a.steps() + b.steps())?;
        if self.depth >= MAX_DEPTH {
            return None;
        }
        let deeper = Self { depth: self.depth + 1, ..self };
        let (powers_of_a, a) = a.primitive()?.1.without_common_powers();
        let (powers_of_b, b) = b.primitive()?.1.without_common_powers();
        let common = Polynomial::term(powers_of_a.gcd(&powers_of_b), Rational::ONE);
        if a.len() == 1 || b.len() == 1 {
            return Some(common);
        }
        deeper.of_sums(&a, &b)?.times(&common, self.budget)
    }

    /// The greatest common divisor of a list. The shortest go first, since they soonest show that there is no common
    /// factor.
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

    /// The greatest common divisor of two primitive polynomials that no variable divides.
    fn of_sums(self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        if a == b {
            return Some(a.clone());
        }
        let (in_a, in_b) = (a.variables(), b.variables());
        let (image_of_a, image_of_b) = (Image::of(a)?, Image::of(b)?);
        // The variables that the answer is predicted to have, each with its degree.
        let mut degrees = Vec::new();
        for &variable in in_a.iter().filter(|variable| in_b.binary_search(variable).is_ok()) {
            let degree = image_of_a.gcd_degree(&image_of_b, variable, self.budget)?;
            if degree > 0 {
                degrees.push((variable, degree));
            }
        }
        if degrees.is_empty() {
            return Some(Polynomial::constant(1));
        }
        // An input that has just those degrees may itself be the answer.
        for (divisor, variables, multiple) in [(a, &in_a, b), (b, &in_b, a)] {
            if variables.len() == degrees.len()
                && degrees.iter().all(|&(variable, degree)| divisor.degree(variable) == degree)
                && multiple.over(divisor, self.budget).is_some()
            {
                return Some(divisor.clone());
            }
        }
        // If the answer lacks a variable, it divides the coefficient of each power of that variable.
        let is_absent = |variable: &&Variable| degrees.iter().all(|(present, _)| present != *variable);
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

    /// The greatest common divisor of two polynomials with no content in `variable`, given its `degree` in that
    /// variable.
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
        // The subresultant sequence needs exactly this power. What the loop does not use is multiplied in after it.
        let mut unused = a.degree(variable) - degree + 1;
        while a.degree(variable) >= degree {
            let (p, q) = eliminators(&a, b, variable, budget)?;
            a = a.times(&p, budget)?.minus(&b.times(&q, budget)?, budget)?;
            unused -= 1;
        }
        a.times(&b.coefficient(variable, degree).pow(unused, budget)?, budget)
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::*;
    use super::*;
    use crate::numbers::Random;

    fn gcd_of(a: &Polynomial, b: &Polynomial) -> Polynomial {
        gcd(a, b, &ample_budget()).unwrap()
    }

    #[test]
    fn the_divisor_is_primitive() {
        assert_eq!(gcd_of(&univariate(&[-1, 0, 1]), &univariate(&[1, 2, 1])), univariate(&[1, 1]));
        assert_eq!(gcd_of(&univariate(&[6, 0, -6]), &univariate(&[4, -4])), univariate(&[-1, 1]));
        assert_eq!(gcd_of(&univariate(&[2, 0, 2]), &univariate(&[2, 2])), Polynomial::constant(1));
    }

    #[test]
    fn powers_of_variables_are_common_factors() {
        let sum = polynomial(&[(1, [2, 1, 0]), (1, [3, 1, 1])]);
        assert_eq!(gcd_of(&sum, &polynomial(&[(5, [1, 4, 1])])), polynomial(&[(1, [1, 1, 0])]));
    }

    #[test]
    fn a_factor_planted_in_coprime_polynomials_is_found_exactly() {
        let mut random = Random::new(1);
        for _ in 0..40 {
            let [common, a, multiplier] = [(); 3].map(|()| random_sum(&mut random));
            // Whatever divides both `a` and `b` divides 1.
            let b = product(&a, &multiplier).plus(&Polynomial::constant(1), &ample_budget()).unwrap();
            assert_eq!(gcd_of(&product(&a, &common), &product(&b, &common)), primitive_part(&common));
        }
    }

    #[test]
    fn the_divisor_divides_both_and_leaves_them_coprime() {
        let (mut random, budget) = (Random::new(2), ample_budget());
        for _ in 0..40 {
            let [common, a, b] = [(); 3].map(|()| random_sum(&mut random));
            let (a, b) = (product(&a, &common), product(&b, &common));
            let divisor = gcd_of(&a, &b);
            assert_eq!(gcd_of(&b, &a), divisor);
            assert!(divisor.over(&common, &budget).is_some(), "{divisor:?} lacks {common:?}");
            let [a, b] = [a, b].map(|multiple| multiple.over(&divisor, &budget).unwrap());
            assert_eq!(gcd_of(&a, &b), Polynomial::constant(1));
        }
    }

    #[test]
    fn contents_and_repeated_factors_are_found() {
        let budget = ample_budget();
        let (in_x, in_y) = (univariate(&[1, 1]), polynomial(&[(1, [0, 1, 0]), (2, [0, 0, 0])]));
        assert_eq!(find_divisor(&product(&in_x, &in_y), &budget), Some(in_y));
        let square_free = product(&in_x, &univariate(&[2, 1]));
        assert_eq!(find_divisor(&square_free, &budget), None);
        assert_eq!(find_divisor(&product(&square_free, &in_x), &budget), Some(in_x));
    }

    #[test]
    fn a_short_budget_gives_no_answer_and_never_a_wrong_one() {
        let (a, b) = (univariate(&[-1, 0, 1]), univariate(&[1, 2, 1]));
        let answers: Vec<_> = (0..200).map(|steps| gcd(&a, &b, &Budget::new(steps, None))).collect();
        assert!(answers[0].is_none() && answers[199].is_some());
        assert!(answers.iter().flatten().all(|answer| *answer == univariate(&[1, 1])));
    }
}
