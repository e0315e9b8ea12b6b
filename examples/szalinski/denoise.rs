//! Makes numbers that differ only by noise equal, so that copies of one part fall into one e-class.

use std::collections::HashMap;

use eqsat::{Result, Term, TermBuilder};

use crate::language::{Cad, Number};
use crate::solve::round;

/// Moves each number of a flat model by at most `slack`. A number is compared only with those on the same axis
/// of the same kind of transform.
pub fn denoise(model: &Term<Cad>, slack: f64) -> Result<Term<Cad>> {
    let mut columns: HashMap<(&Cad, usize), Vec<f64>> = HashMap::new();
    for (op, children) in model.nodes().filter(|(op, _)| op.is_transform()) {
        for (axis, &coordinate) in model.children(children[0]).iter().enumerate() {
            if let Cad::Number(number) = model.op(coordinate) {
                columns.entry((op, axis)).or_default().push(number.value());
            }
        }
    }
    let columns: HashMap<_, _> = columns
        .into_iter()
        .map(|(key, values)| (key, replacements(values, key.0.neutral(), slack)))
        .collect();

    let mut clean = TermBuilder::new();
    let root = model.try_fold(|op, children: &[usize]| {
        let mut children = children.to_vec();
        if op.is_transform() {
            let mut coordinates = clean.children(children[0]).to_vec();
            for (axis, coordinate) in coordinates.iter_mut().enumerate() {
                if let Cad::Number(number) = clean.op(*coordinate)
                    && let Some(&replacement) = columns[&(op, axis)].get(number)
                {
                    *coordinate = clean.push(Cad::Number(replacement), &[])?;
                }
            }
            children[0] = clean.push(Cad::Vector, &coordinates)?;
        }
        clean.push(op.clone(), &children)
    })?;
    Ok(clean.build(root))
}

/// Values close to `neutral` become that, and each cluster of others becomes its shortest decimal. A value with
/// no neighbour stays as it is: rounding it would only add noise for the solvers.
fn replacements(mut values: Vec<f64>, neutral: Option<f64>, slack: f64) -> HashMap<Number, Number> {
    let mut table = HashMap::new();
    let mut replace = |from: f64, to: f64| table.extend(Number::new(from).zip(Number::new(to)));
    if let Some(neutral) = neutral {
        values
            .extract_if(.., |value| (*value - neutral).abs() <= slack)
            .for_each(|value| replace(value, neutral));
    }
    values.sort_by(f64::total_cmp);
    values.dedup();
    let mut rest = &values[..];
    while let Some(&low) = rest.first() {
        let (cluster, later) = rest.split_at(rest.partition_point(|&value| value - low <= 2.0 * slack));
        if let [_, .., high] = *cluster {
            let middle = low.midpoint(high);
            let is_near_all = |value: &f64| (high - slack..=low + slack).contains(value);
            let shortest = (0..12).map(|digits| round(middle, digits)).find(is_near_all).unwrap_or(middle);
            cluster.iter().for_each(|&value| replace(value, shortest));
        }
        rest = later;
    }
    table
}
