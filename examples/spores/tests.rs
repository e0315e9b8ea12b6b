//! Plans against their inputs on random matrices.

use eqsat::{Symbol, Term};
use fastrand::Rng;

use crate::linear::estimate::total_work;
use crate::linear::language::{Linear, unfuse};
use crate::linear::matrices::{Matrices, Shape};
use crate::numeric::evaluate::{Values, compare, evaluate};
use crate::numeric::matrix::Matrix;
use crate::optimize::Optimizer;
use crate::{NODE_LIMIT, map_expressions};

fn assert_equal(input: &Term<Linear>, plan: &Term<Linear>, matrices: &Matrices) {
    let comparison = compare([input, plan], matrices, 1).unwrap();
    assert!(comparison.agrees(), "{input} became {plan}: {comparison:?}");
}

#[test]
fn each_sample_gets_a_cheaper_plan_with_the_same_value() {
    let optimizer = Optimizer::new(NODE_LIMIT).unwrap();
    let plans = map_expressions(include_str!("inputs/rewrites.spores"), |input, matrices| {
        let plan = optimizer.optimize(&input, matrices)?;
        assert!(
            total_work(&plan, matrices)? < 0.999 * total_work(&input, matrices)?,
            "{input} became {plan}"
        );
        assert_equal(&input, &plan, matrices);
        assert_equal(&input, &unfuse(&plan)?, matrices);
        Ok(plan)
    });
    let plans = plans.unwrap();
    assert!(plans.len() >= 20);
    for fused in [Linear::Dot, Linear::Masked, Linear::SquaredLoss, Linear::Chain] {
        assert!(plans.iter().any(|plan| *plan.op(plan.root()) == fused), "no plan is a `{fused}`");
    }
}

#[test]
fn the_large_samples_need_no_large_intermediate() {
    let optimizer = Optimizer::new(NODE_LIMIT).unwrap();
    let plans = map_expressions(include_str!("inputs/large.spores"), |input, matrices| {
        let plan = optimizer.optimize(&input, matrices)?;
        // With fused operators opened, so that a product which one of them streams counts too.
        let opened = unfuse(&plan)?;
        for ((op, _), shape) in opened.nodes().zip(matrices.shapes(&opened)?) {
            assert!(*op != Linear::Product || shape.0.min(shape.1) <= 20, "{plan} has a {shape} product");
        }
        assert!(20.0 * total_work(&plan, matrices)? < total_work(&input, matrices)?, "{input} became {plan}");
        Ok(plan.to_string())
    });
    assert_eq!(plans.unwrap()[1..], ["(@ (colsums A) (rowsums B))", "(- (@ U (@ (t V) V)) (@ X V))"]);
}

/// Sides repeat, so that indices can be confused, and may be 1, so that they can be absent.
const SIDES: [usize; 4] = [1, 5, 5, 7];

fn random_expression(rng: &mut Rng, Shape(rows, columns): Shape, depth: u32) -> String {
    if depth == 0 {
        return match rng.u8(..6) {
            0 => format!("(fill {rows} {columns} {})", rng.i8(-1..3)),
            kind => format!("{}{rows}x{columns}", if kind < 3 { "S" } else { "D" }),
        };
    }
    let (side, other_side) = (SIDES[rng.usize(..4)], SIDES[rng.usize(..4)]);
    let (choice, entrywise) = (rng.u8(..9), ["+", "-", "*"][rng.usize(..3)]);
    let mut part = |rows, columns| {
        let depth = rng.u32(depth / 2..depth);
        random_expression(rng, Shape(rows, columns), depth)
    };
    match choice {
        0 => format!("(t {})", part(columns, rows)),
        1 => format!("(pow {} 2)", part(rows, columns)),
        2 | 3 if rows == 1 && columns == 1 => format!("(sum {})", part(side, other_side)),
        2 | 3 if columns == 1 => format!("(rowsums {})", part(rows, side)),
        2 | 3 if rows == 1 => format!("(colsums {})", part(side, columns)),
        2..6 => format!("(@ {} {})", part(rows, side), part(side, columns)),
        6 => format!("({entrywise} {} {})", part(rows, 1), part(1, columns)),
        _ => format!("({entrywise} {} {})", part(rows, columns), part(rows, columns)),
    }
}

#[test]
fn random_expressions_keep_their_values() {
    let mut rng = Rng::with_seed(4);
    let mut text = String::new();
    for shape in SIDES.iter().flat_map(|&rows| SIDES.map(|columns| Shape(rows, columns))) {
        let Shape(rows, columns) = shape;
        text += &format!("(matrix D{shape} {rows} {columns}) (matrix S{shape} {rows} {columns} 0.4)\n");
    }
    for _ in 0..120 {
        let shape = Shape(SIDES[rng.usize(..4)], SIDES[rng.usize(..4)]);
        text += &(random_expression(&mut rng, shape, 3) + "\n");
    }
    let optimizer = Optimizer::new(1500).unwrap();
    let changed = map_expressions(&text, |input, matrices| {
        let plan = optimizer.optimize(&input, matrices)?;
        assert_equal(&input, &plan, matrices);
        Ok(plan != input)
    });
    assert!(changed.unwrap().iter().filter(|&&changed| changed).count() > 60);
}

#[test]
fn the_kernels_give_values_worked_by_hand() {
    let sparse = Matrix::sparse(Shape(2, 2), vec![vec![(0, 1.0), (1, 2.0)], vec![(1, 3.0)]]);
    let dense = Matrix::dense(Shape(2, 2), |row, values| values.copy_from_slice(&sparse.row(row)));
    for (expression, expected) in [
        ("(@ M M)", &[1.0, 8.0, 0.0, 9.0][..]),
        ("(- M (t M))", &[0.0, 2.0, -2.0, 0.0]),
        ("(* M (colsums M))", &[1.0, 10.0, 0.0, 15.0]),
        ("(+ (pow M 3) (rowsums M))", &[4.0, 11.0, 3.0, 30.0]),
        ("(sum (- M))", &[-6.0]),
        ("(dot M (t M))", &[10.0]),
        ("(masked M M M)", &[5.0, 12.0, 0.0, 27.0]),
        ("(sqloss M M M)", &[104.0]),
        ("(mmchain M (rowsums M))", &[9.0, 45.0]),
    ] {
        for matrix in [&sparse, &dense] {
            let values = Values::from([(Symbol::new("M"), matrix.clone())]);
            let text = format!("(matrix M 2 2) {expression}");
            let result = map_expressions(&text, |term, matrices| evaluate(&term, matrices, &values))
                .unwrap()
                .remove(0);
            let entries: Vec<f64> =
                (0..result.shape.0).flat_map(|row| result.row(row).into_owned()).collect();
            assert_eq!(entries, expected, "{expression}");
        }
    }
}

#[test]
fn the_comparison_notices_a_missing_transpose() {
    let agreed = map_expressions("(matrix M 3 3) (t M)", |term, matrices| {
        Ok(compare([&term, &"M".parse()?], matrices, 1)?.agrees())
    });
    assert_eq!(agreed.unwrap(), [false]);
}

#[test]
fn bad_input_is_refused_with_its_place() {
    let optimizer = Optimizer::new(100).unwrap();
    for (line, message) in [
        ("(@ A A)", "`@` cannot take operands of the shapes 2x3, 2x3"),
        ("(+ A B)", "`B` is not declared; write (matrix B ROWS COLUMNS)"),
        ("(pow A 1/2)", "an exponent is a whole number from 1 to 8"),
        ("(matrix B 0 3)", "a side is a whole number from 1 to 1000000000, not `0`"),
        ("(matrix B 2 3 1.5)", "a density is above 0 and at most 1, not 1.5"),
        ("(t (matrix A 2 3))", "a declaration cannot be part of an expression"),
    ] {
        let text = format!("(matrix A 2 3)\n{line}");
        let error =
            map_expressions(&text, |input, matrices| optimizer.optimize(&input, matrices)).unwrap_err();
        assert_eq!(error.to_string(), format!("2:1: {message}"));
    }
}
