use super::*;
use crate::numbers::Random;

const X: AtomId = AtomId { is_variable: true, index: 0 };
const Y: AtomId = AtomId { is_variable: true, index: 1 };

/// `coefficient * x^of_x * y^of_y`.
fn term(coefficient: i64, of_x: i64, of_y: i64) -> Product {
    let monomial = Product::power(X, of_x).times(&Product::power(Y, of_y)).unwrap();
    monomial.times(&Product::number(coefficient)).unwrap()
}

fn small(random: &mut Random) -> i64 {
    random.below(5) as i64 - 2
}

fn random_polynomial(random: &mut Random) -> Polynomial {
    let length = random.below(5);
    Polynomial::sum((0..length).map(|_| term(small(random), small(random), small(random)))).unwrap()
}

/// The value at `x = 7`, `y = -11`.
fn value(polynomial: &Polynomial) -> Rational {
    let mut sum = Rational::ZERO;
    for Product { mut coefficient, monomial } in polynomial.terms() {
        for (atom, exponent) in monomial.powers() {
            let base = Rational::from(if *atom == X { 7 } else { -11 });
            coefficient = coefficient.checked_mul(&base.checked_pow(exponent).unwrap()).unwrap();
        }
        sum = sum.checked_add(&coefficient).unwrap();
    }
    sum
}

#[test]
fn arithmetic_agrees_with_evaluation_and_has_one_spelling() {
    let (mut random, work) = (Random::new(1), Work::new(usize::MAX, None));
    for _ in 0..200 {
        let [a, b] = [(); 2].map(|()| random_polynomial(&mut random));
        let product = a.times(&b, &work).unwrap();
        assert_eq!(value(&product), value(&a).checked_mul(&value(&b)).unwrap());
        assert_eq!(product, b.times(&a, &work).unwrap());

        let mut sum = a.clone();
        sum.add_multiple(&Product::number(1), &b, &work).unwrap();
        assert_eq!(value(&sum), value(&a).checked_add(&value(&b)).unwrap());
        sum.add_multiple(&Product::number(-1), &b, &work).unwrap();
        assert_eq!(sum, a);
    }
}

#[test]
fn monomials_are_ordered_by_their_exponents_from_the_highest_atom_down() {
    let exponents = || (-2..=2).flat_map(|of_y| (-2..=2).map(move |of_x| (of_y, of_x)));
    let monomial = |(of_y, of_x)| term(1, of_x, of_y).monomial;
    for a in exponents() {
        for b in exponents() {
            assert_eq!(monomial(a).cmp(&monomial(b)), a.cmp(&b), "{a:?} and {b:?}");
        }
    }
    let algebraic_number = AtomId { is_variable: false, index: 2 };
    assert!(Monomial::power(algebraic_number, 9.into()) < Monomial::power(X, Rational::HALF));
}

#[test]
fn exponents_add_up_and_cancel() {
    let root = Product::power(X, Rational::HALF);
    assert_eq!(root.times(&root), Some(term(1, 1, 0)));
    assert_eq!(term(6, 1, 2).over(&term(3, 1, 2)), Some(Product::number(2)));
    assert_eq!(term(0, 1, 2), Product::number(0));
    assert_eq!(root.over(&Product::number(0)), None);
}

#[test]
fn a_term_without_an_atom_counts_as_its_zeroth_power() {
    let sum = Polynomial::sum([term(1, 3, 2), term(5, 1, 0)]).unwrap();
    assert_eq!(sum.spans(), Spans::from([(X, [1.into(), 3.into()]), (Y, [0.into(), 2.into()])]));
    assert_eq!(sum.content(|_| true), term(1, 1, 0).monomial);
    assert_eq!(sum.content(|atom| atom == Y), Monomial::default());
}

#[test]
fn groups_add_up_to_the_whole() {
    let (mut random, work) = (Random::new(2), Work::new(usize::MAX, None));
    for _ in 0..100 {
        let whole = random_polynomial(&mut random);
        let mut sum = Polynomial::default();
        for (outer, inner) in whole.grouped(|atom| atom == X) {
            assert!(outer.atoms().all(|atom| atom == X) && inner.atoms().all(|atom| atom == Y));
            sum.add_multiple(&outer.into(), &inner, &work).unwrap();
        }
        assert_eq!(sum, whole);
    }
}

#[test]
fn multiplying_gives_up_when_the_work_runs_out() {
    let sum = Polynomial::sum([term(1, 1, 0), term(1, 0, 1)]).unwrap();
    let work = Work::new(3, None);
    assert_eq!(sum.times(&sum, &work), None);
    assert!(work.is_spent() && work.has_run_short());
}
