//! Shortens sums by `sin^2 + cos^2 = 1`.

use super::monomial::{Monomial, collect, multiply};
use crate::numbers::Rational;

/// A higher power of a sine or cosine would become too many terms of the other.
const MAX_TRADED_POWER: i32 = 12;

/// The bases of the cosine and the sine of one angle.
pub(super) type Circle = [u32; 2];

/// The sum with each square of `from` replaced by one minus the square of `to`.
pub(super) fn trade_squares(terms: Vec<Monomial>, [from, to]: Circle) -> Option<Vec<Monomial>> {
    if terms.iter().all(|term| term.exponent_of(from) < 2) {
        return Some(terms);
    }
    let minus_square = Monomial::power(to, 2).negated_if(true);
    let complement = [minus_square, Monomial::number(Rational::ONE)];
    let square = Monomial::power(from, 2);
    let mut traded = Vec::with_capacity(2 * terms.len());
    for term in terms {
        match term.exponent_of(from) {
            exponent @ 2..=MAX_TRADED_POWER => {
                let rest = vec![term.times_power(&square, -(exponent / 2))?];
                traded.extend((0..exponent / 2).try_fold(rest, |sum, _| multiply(&sum, &complement))?);
            }
            _ => traded.push(term),
        }
    }
    collect(traded)
}

/// The normal form, which has no square of a cosine. `None` if that has more than `max_terms`.
pub(super) fn normal_form(terms: &[Monomial], circles: &[Circle], max_terms: usize) -> Option<Vec<Monomial>> {
    let trade = |terms, &circle| trade_squares(terms, circle).filter(|terms| terms.len() <= max_terms);
    circles.iter().try_fold(terms.to_vec(), trade)
}

/// A normal form with, angle by angle, squares of the cosine in place of the sine's where that is shorter.
pub(super) fn shortest(mut terms: Vec<Monomial>, circles: &[Circle]) -> Vec<Monomial> {
    for &[cosine, sine] in circles {
        if terms.iter().any(|term| term.exponent_of(sine) >= 2)
            && let Some(traded) = trade_squares(terms.clone(), [sine, cosine])
            && traded.len() < terms.len()
        {
            terms = traded;
        }
    }
    terms
}
