use super::super::polynomial::AtomId;
use super::*;
use crate::numbers::Random;

/// Says that `a x + b y + c z`, for the coefficients `[a, b, c]`, is in a range.
type Row = ([i64; 3], Range);

fn exactly(number: i64) -> Range {
    Range::around(&number.into())
}

fn at_least(number: i64) -> Range {
    Range::NONNEGATIVE.add(exactly(number))
}

fn are_contradictory(rows: &[Row]) -> bool {
    let work = Work::new(usize::MAX, None);
    let mut inequalities = Inequalities::default();
    for (coefficients, range) in rows {
        let terms = coefficients.iter().enumerate().map(|(index, &coefficient)| {
            Product::power(AtomId { is_variable: true, index }, 1)
                .times(&Product::number(coefficient))
                .unwrap()
        });
        inequalities.add_range(&Polynomial::sum(terms).unwrap(), *range, &work).unwrap();
    }
    inequalities.eliminate(&work).unwrap();
    inequalities.are_contradictory
}

fn random_coefficients(random: &mut Random) -> [i64; 3] {
    [(); 3].map(|()| random.below(7) as i64 - 3)
}

#[test]
fn a_cycle_is_contradictory_only_if_one_step_is_strict() {
    let cycle =
        |last| [([1, -1, 0], Range::NONNEGATIVE), ([0, 1, -1], Range::NONNEGATIVE), ([-1, 0, 1], last)];
    assert!(are_contradictory(&cycle(Range::POSITIVE)));
    assert!(!are_contradictory(&cycle(Range::NONNEGATIVE)));
    assert!(!are_contradictory(&cycle(Range::NONZERO)));
}

#[test]
fn the_stronger_of_two_bounds_is_kept() {
    let (weak, strong) = (([1, 0, 0], Range::NONNEGATIVE), ([2, 0, 0], Range::POSITIVE));
    let upper = ([1, 0, 0], Range::NONNEGATIVE.neg());
    assert!(!are_contradictory(&[weak, upper]));
    assert!(are_contradictory(&[weak, strong, upper]));
    assert!(are_contradictory(&[strong, weak, upper]));
}

#[test]
fn bounds_that_hold_at_some_point_are_never_contradictory() {
    let mut random = Random::new(1);
    for _ in 0..100 {
        let point = random_coefficients(&mut random);
        let rows = [(); 5].map(|()| {
            let coefficients = random_coefficients(&mut random);
            let value = coefficients.iter().zip(point).map(|(a, b)| a * b).sum();
            (coefficients, if random.chance(0.3) { exactly(value) } else { at_least(value) })
        });
        assert!(!are_contradictory(&rows), "{rows:?} at {point:?}");
    }
}

#[test]
fn a_sum_of_rows_cannot_be_below_the_sum_of_their_bounds() {
    let mut random = Random::new(2);
    for _ in 0..100 {
        let mut rows = Vec::from([1, 2, 3].map(|low| (random_coefficients(&mut random), at_least(low))));
        let negated_sum = [0, 1, 2].map(|place| -rows.iter().map(|(row, _)| row[place]).sum::<i64>());
        rows.push((negated_sum, at_least(-5)));
        assert!(are_contradictory(&rows), "{rows:?}");
    }
}
