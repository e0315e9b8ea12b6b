//! Exact numbers, against the big-rational library and at their limits.

use std::cmp::Ordering;
use std::collections::HashSet;

use eqsat::math::{NumberError, Rational};
use num_rational::BigRational;
use num_traits::Zero;

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

fn reference(value: &Rational) -> BigRational {
    let (numerator, denominator) = value.to_big();
    BigRational::new(numerator, denominator)
}

/// Small values, and values on both sides of the step from inline to big.
fn edge_values() -> Vec<Rational> {
    let parts = [
        "1",
        "2",
        "3",
        "6",
        "4294967296",
        "9223372036854775807",
        "9223372036854775808",
        "18446744073709551617",
    ];
    let fractions = parts.iter().flat_map(|n| parts.iter().map(move |d| number(&format!("{n}/{d}"))));
    fractions.flat_map(|value| [-&value, value]).chain([Rational::ZERO]).collect()
}

#[test]
fn arithmetic_agrees_with_big_rationals() {
    // Comparing with a freshly read number also checks that each value has one representation.
    let expect = |value: BigRational| Some(number(&value.to_string()));
    let values = edge_values();
    for a in &values {
        let x = reference(a);
        assert_eq!(
            [a.floor(), a.ceil(), a.round(), a.trunc()].map(Some),
            [x.floor(), x.ceil(), x.round(), x.trunc()].map(expect)
        );
        for b in &values {
            let y = reference(b);
            assert_eq!(a.checked_add(b), expect(&x + &y));
            assert_eq!(a.checked_sub(b), expect(&x - &y));
            assert_eq!(a.checked_mul(b), expect(&x * &y));
            assert_eq!(a.checked_div(b), if y.is_zero() { None } else { expect(&x / &y) });
            assert_eq!(a.cmp(b), x.cmp(&y));
        }
    }
}

#[test]
fn text_is_read_exactly() {
    for (text, value) in [
        ("+3", "3"),
        ("-2/4", "-1/2"),
        ("0.1", "1/10"),
        ("-.5", "-1/2"),
        ("5.", "5"),
        ("1e-3", "1/1000"),
        ("12.50E+1", "125"),
        ("0e999999999999999999999", "0"),
        ("-9223372036854775808", "-9223372036854775808"),
    ] {
        assert_eq!(number(text).to_string(), value);
    }
}

#[test]
fn bad_text_is_refused_with_its_reason() {
    for text in
        ["", "-", ".", "1/", "/2", "1/-2", "1.5/2", "1e", "e5", "1e1.5", "--1", "1_000", "0x10", "1.2.3"]
    {
        assert_eq!(text.parse::<Rational>(), Err(NumberError::Malformed), "{text}");
    }
    assert_eq!("1/0".parse::<Rational>(), Err(NumberError::ZeroDenominator));
    for text in ["1e999999999", "1e-999999999", "1e99999999999999999999", "1e10000", &"7".repeat(1_000_000)] {
        assert_eq!(text.parse::<Rational>(), Err(NumberError::TooLarge));
    }
}

#[test]
fn powers_and_roots_are_exact_or_absent() {
    for (base, exponent, power) in [
        ("-2/3", "-3", Some("-27/8")),
        ("8/27", "-2/3", Some("9/4")),
        ("1e60", "1/3", Some("1e20")),
        ("-2", "63", Some("-9223372036854775808")),
        ("-1", "1e30", Some("1")),
        ("0", "1/2", Some("0")),
        ("0", "0", Some("1")),
        ("0", "-1", None),
        ("-8", "1/3", None),
        ("2", "1/2", None),
        ("2", "1/4000000000", None),
        ("7", "13841287201", None),
        ("2", "32768", None),
    ] {
        assert_eq!(number(base).checked_pow(&number(exponent)), power.map(number), "{base}^{exponent}");
    }
    assert_eq!(number("-27e30").root(3), Some(number("-3e10")));
    assert_eq!(number("2").checked_powi(32767).map(|power| power.bits()), Some(Rational::MAX_BITS));
}

#[test]
fn long_continued_fractions_hash_and_compare_on_a_small_stack() {
    let (above, below) =
        (0..40_000).fold((Rational::ONE, Rational::ONE), |(a, b), _| (a.checked_add(&b).unwrap(), a));
    let [golden, again] = [(); 2].map(|()| above.checked_div(&below).unwrap());
    let work = move || (golden.cmp(&again), HashSet::from([golden, again]).len());
    let outcome = std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
    assert_eq!(outcome, (Ordering::Equal, 1));
}

#[test]
fn halves_round_to_even_on_request() {
    let rounded = ["5/2", "7/2", "-5/2", "-1/2", "8/3"].map(|text| number(text).round_ties_even());
    assert_eq!(rounded, [2, 4, -2, 0, 3].map(Rational::from));
}
