//! Each integer and bit-vector primitive against SMT-LIB's definition of it, in unbounded integers.

use eqsat::math::{Math, Rational, Theory};
use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

const SAMPLES: usize = 600;

/// Folds `(f A B)`, where `f` is declared as the expression.
fn folder(numbers: &str, expression: &str) -> impl Fn(&BigInt, &BigInt) -> Option<BigInt> + use<> {
    let theory = Theory::parse(&format!("numbers {numbers} fold (f ?a ?b) = {expression}")).unwrap();
    move |a, b| {
        let [a, b] = [a, b].map(|n| Math::from(Rational::from_big(n.clone(), 1.into()).unwrap()));
        let folded = theory.fold(&Math::Symbol("f".into()), &[Some(&a), Some(&b)])?;
        Some(folded.as_number().unwrap().to_big().0)
    }
}

/// A number of up to `bits` bits, and often one next to a power of two or to the width.
fn natural(rng: &mut Rng, bits: u32) -> BigInt {
    let near = match rng.u8(..5) {
        0 => BigInt::zero(),
        1 => BigInt::from(1) << rng.u32(bits - 1..=bits),
        2 => BigInt::from(1) << rng.u32(..=bits),
        3 => rng.u32(..=bits).into(),
        _ => (BigInt::from(rng.u128(..)) << 128 | BigInt::from(rng.u128(..))) >> rng.u32(..256),
    };
    (near + rng.i8(-2..=2)).mod_floor(&(BigInt::from(1) << bits))
}

pub(super) fn integer_reference(name: &str, a: &BigInt, b: &BigInt) -> Option<BigInt> {
    let euclid = || (!b.is_zero()).then(|| a.div_floor(&b.abs()) * b.signum());
    let truncated = || (!b.is_zero()).then(|| a.abs().div_floor(&b.abs()) * a.signum() * b.signum());
    Some(match name {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "div" => euclid()?,
        "mod" => a - b * euclid()?,
        "quot" => truncated()?,
        "rem" => a - b * truncated()?,
        "min" => (a + b - (a - b).abs()) / 2,
        "max" => (a + b + (a - b).abs()) / 2,
        "abs" => a * a.signum(),
        "neg" => -a,
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        "=" | "==" => (a == b).into(),
        "!=" | "distinct" => (a != b).into(),
        "even" => (a % 2_u8).is_zero().into(),
        "odd" => (!(a % 2_u8).is_zero()).into(),
        _ => unreachable!("{name}"),
    })
}

/// The standard's own definitions, by cases on the operands' top bits.
pub(super) fn bit_vector_reference(name: &str, s: &BigInt, t: &BigInt, width: u32) -> BigInt {
    let modulus = BigInt::from(1) << width;
    let call = |name, s: &BigInt, t: &BigInt| bit_vector_reference(name, s, t, width);
    let (neg, not) = (|s: &BigInt| call("bvneg", s, s), |s: &BigInt| &modulus - 1 - s);
    let [top_s, top_t] = [s, t].map(|value| value.bit(u64::from(width) - 1));
    let magnitudes =
        |name| call(name, &if top_s { neg(s) } else { s.clone() }, &if top_t { neg(t) } else { t.clone() });
    let power = BigInt::from(1) << t.to_u32().map_or(width, |distance| distance.min(width));
    let value = match name {
        "bvadd" => s + t,
        "bvneg" => &modulus - s,
        "bvsub" => s + neg(t),
        "bvmul" => s * t,
        "bvnot" => not(s),
        "bvand" => s & t,
        "bvor" => s | t,
        "bvxor" => (s & not(t)) | (not(s) & t),
        "bvnand" => not(&(s & t)),
        "bvnor" => not(&(s | t)),
        "bvxnor" => (s & t) | (not(s) & not(t)),
        "bvcomp" => (s == t).into(),
        "bvudiv" if t.is_zero() => not(t),
        "bvudiv" => s / t,
        "bvurem" if t.is_zero() => s.clone(),
        "bvurem" => s % t,
        "bvsdiv" if top_s == top_t => magnitudes("bvudiv"),
        "bvsdiv" => neg(&magnitudes("bvudiv")),
        "bvsrem" if top_s => neg(&magnitudes("bvurem")),
        "bvsrem" => magnitudes("bvurem"),
        "bvsmod" => match (magnitudes("bvurem"), top_s, top_t) {
            (u, ..) if u.is_zero() => u,
            (u, false, false) => u,
            (u, true, false) => neg(&u) + t,
            (u, false, true) => u + t,
            (u, true, true) => neg(&u),
        },
        "bvshl" => s * power,
        "bvlshr" => s / power,
        "bvashr" if top_s => not(&call("bvlshr", &not(s), t)),
        "bvashr" => call("bvlshr", s, t),
        "bvult" => (s < t).into(),
        "bvule" => (s <= t).into(),
        "bvslt" => ((top_s && !top_t) || (top_s == top_t && s < t)).into(),
        "bvsle" => ((top_s && !top_t) || (top_s == top_t && s <= t)).into(),
        "bvugt" => call("bvult", t, s),
        "bvuge" => call("bvule", t, s),
        "bvsgt" => call("bvslt", t, s),
        "bvsge" => call("bvsle", t, s),
        _ => unreachable!("{name}"),
    };
    value.mod_floor(&modulus)
}

/// Each name with an expression that gives its outcome as a number.
fn expressions(binary: &str, unary: &str, comparisons: &str, properties: &str) -> Vec<(String, String)> {
    let forms = ["(@ ?a ?b)", "(@ ?a)", "(if (@ ?a ?b) 1 0)", "(if (@ ?a) 1 0)"];
    let groups = [binary, unary, comparisons, properties].into_iter().zip(forms);
    groups
        .flat_map(|(names, form)| {
            names.split_whitespace().map(move |name| (name.into(), form.replace('@', name)))
        })
        .collect()
}

#[test]
fn integer_primitives_are_smt_libs() {
    let mut rng = Rng::with_seed(1);
    for (name, expression) in
        expressions("+ - * div mod quot rem min max", "abs neg", "< <= > >= = == != distinct", "even odd")
    {
        let fold = folder("integer", &expression);
        for bits in [1, 8, 63, 64, 128, 200] {
            for _ in 0..SAMPLES / 2 {
                let [a, b] = [(); 2].map(|()| natural(&mut rng, bits) * if rng.bool() { 1 } else { -1 });
                assert_eq!(fold(&a, &b), integer_reference(&name, &a, &b), "({name} {a} {b})");
            }
        }
    }
}

#[test]
fn nested_arithmetic_is_exact_at_the_ends_of_a_machine_word() {
    let (sum, less) =
        (folder("integer", "(- (+ ?a ?b) (min ?b 1))"), folder("integer", "(if (< (* ?a ?b) ?a) 1 0)"));
    let edges =
        [i64::MIN, i64::MIN + 1, i64::MIN + 2, i64::MIN / 2, -2, -1, 0, 1, 2, i64::MAX].map(BigInt::from);
    for (a, b) in edges.iter().flat_map(|a| edges.iter().map(move |b| (a, b))) {
        assert_eq!(sum(a, b), Some(a + b - b.clone().min(1.into())), "{a} {b}");
        assert_eq!(less(a, b), Some((a * b < *a).into()), "{a} {b}");
    }
}

#[test]
fn bit_vector_primitives_are_smt_libs() {
    let binary = "bvadd bvsub bvmul bvand bvor bvxor bvnand bvnor bvxnor bvcomp bvudiv bvurem bvsdiv bvsrem bvsmod \
                  bvshl bvlshr bvashr";
    let mut rng = Rng::with_seed(2);
    for (name, expression) in
        expressions(binary, "bvneg bvnot", "bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge", "")
    {
        for width in [1, 8, 64, 128] {
            let fold = folder(&format!("bits {width}"), &expression);
            for _ in 0..SAMPLES {
                let [s, t] = [(); 2].map(|()| natural(&mut rng, width));
                let wanted = bit_vector_reference(&name, &s, &t, width);
                assert_eq!(fold(&s, &t), Some(wanted), "({name} {s} {t}) in {width} bits");
            }
        }
    }
}

#[test]
fn integers_and_bit_vectors_convert() {
    let at = |numbers, expression, a: i64, b: i64| folder(numbers, expression)(&a.into(), &b.into());
    assert_eq!(at("bits 8", "(if (< (sbv_to_int ?a) 0) (abs (sbv_to_int ?a)) 0)", 253, 0), Some(3.into()));
    assert_eq!(at("bits 8", "(div (ubv_to_int (- ?a ?b)) 2)", 0, 2), Some(127.into()));
    assert_eq!(at("bits 8", "(+ ?a ?b)", 200, 100), Some(44.into()));
    assert_eq!(at("bits 8", "(if (< (+ ?a ?b) 256) 1 0)", 200, 50), Some(1.into()));
    assert_eq!(at("bits 8", "(if (= ?a -1) 0x10 0)", 255, 0), Some(16.into()));
    let mut rng = Rng::with_seed(4);
    for width in [1, 8, 64, 128] {
        let (numbers, modulus) = (format!("bits {width}"), BigInt::from(1) << width);
        let is_negative = folder(&numbers, "(if (< (sbv_to_int ?a) 0) 1 0)");
        let half = folder(&numbers, "(div (sbv_to_int ?a) (+ 1 1))");
        let half_difference = folder(&numbers, "(div (ubv_to_int (- ?a ?b)) (+ 1 1))");
        for _ in 0..SAMPLES {
            let [a, b] = [(); 2].map(|()| natural(&mut rng, width));
            let signed = if a.bit(u64::from(width) - 1) { &a - &modulus } else { a.clone() };
            assert_eq!(is_negative(&a, &b), Some(signed.is_negative().into()), "{a} in {width} bits");
            assert_eq!(half(&a, &b), Some((signed >> 1_u8).mod_floor(&modulus)), "{a} in {width} bits");
            assert_eq!(
                half_difference(&a, &b),
                Some((&a - &b).mod_floor(&modulus) >> 1),
                "{a} {b} in {width} bits"
            );
        }
    }
    let power = folder("integer", "(pow ?a ?b)");
    for _ in 0..SAMPLES {
        let (base, exponent) = (natural(&mut rng, 70) - natural(&mut rng, 70), rng.u8(..20));
        let product = (0..exponent).fold(BigInt::from(1), |product, _| product * &base);
        assert_eq!(power(&base, &exponent.into()), Some(product), "(pow {base} {exponent})");
    }
    assert_eq!(at("integer", "(pow ?a ?b)", 2, -1), None);
    assert_eq!(at("integer", "(pow ?a ?b)", 2, 1 << 40), None);
}
