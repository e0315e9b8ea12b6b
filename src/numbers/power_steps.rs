//! Square-and-multiply, for anything that can be multiplied.

/// What is done to the power so far, which starts as 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PowerStep {
    /// It is multiplied by itself.
    Square,
    /// It is multiplied by the base.
    Multiply,
}

/// The steps from 1 to a base to the power of `exponent`. Each bit of the exponent, from the highest, squares, and a
/// bit that is set then multiplies. So 5, which is 101 in binary, takes square, multiply; square; square, multiply.
#[inline]
pub(crate) fn power_steps(exponent: u64) -> impl Iterator<Item = PowerStep> {
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.flat_map(move |bit| {
        let is_set = (exponent >> bit) & 1 == 1;
        [PowerStep::Square, PowerStep::Multiply].into_iter().take(if is_set { 2 } else { 1 })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_reach_the_exponent() {
        for exponent in (0..200).chain([u64::MAX]) {
            let reached = power_steps(exponent).fold(0, |reached, step| match step {
                PowerStep::Square => 2 * reached,
                PowerStep::Multiply => reached + 1,
            });
            assert_eq!(reached, exponent);
        }
    }
}
