//! The constant, linear and quadratic solvers, over one index or a grid of them.

use super::formula::{Column, Form, Formula};
use super::mean;

/// The sum of one polynomial in each index, of the lowest degree that fits.
pub fn fit(column: &Column<'_>) -> Option<Formula> {
    // Over a full grid, the least-squares fit for one index depends only on the mean at each of its values.
    let mut means: Vec<Vec<f64>> = column.counts.iter().map(|&count| vec![0.0; count]).collect();
    for (place, value) in column.values.iter().enumerate() {
        for (means, index) in means.iter_mut().zip(column.indices(place)) {
            means[index] += value * means.len() as f64 / column.values.len() as f64;
        }
    }
    let average = mean(column.values.iter().copied());
    (0..=2).find_map(|degree| {
        let mut numbers = vec![average];
        for means in &means {
            let [constant, linear, square] = deviation(means, average, degree);
            numbers[0] += constant;
            numbers.extend([linear, square]);
        }
        let formula = Formula { form: Form::Polynomial, numbers };
        column.room(&formula).map(|room| column.shorten(formula, room))
    })
}

/// The coefficients of the least-squares polynomial for how values differ from their average.
fn deviation(values: &[f64], average: f64, degree: usize) -> [f64; 3] {
    // With u as the distance from the middle, 1, u and u² - spread are orthogonal, so each is fitted alone.
    let count = values.len() as f64;
    let (middle, spread) = ((count - 1.0) / 2.0, (count * count - 1.0) / 12.0);
    let project = |power: usize, basis: &dyn Fn(f64) -> f64| {
        let samples =
            values.iter().enumerate().map(|(index, value)| (basis(index as f64 - middle), value - average));
        let (along, norm) =
            samples.fold((0.0, 0.0), |(along, norm), (b, value)| (along + b * value, norm + b * b));
        if power <= degree && power < values.len() { along / norm } else { 0.0 }
    };
    let (slope, curve) = (project(1, &|u| u), project(2, &|u| u * u - spread));
    [curve * (middle * middle - spread) - slope * middle, slope - 2.0 * curve * middle, curve]
}
