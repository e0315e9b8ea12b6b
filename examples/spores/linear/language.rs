//! The operators of linear algebra.

use eqsat::math::Rational;
use eqsat::{Result, Symbol, Term, TermBuilder, define_language};

define_language! {
    /// A vector has one row or column and a number has one of each. Entrywise operators stretch such a side.
    pub enum Linear {
        Declare = "matrix" / _,
        Add = "+" / 2,
        Subtract = "-" / 2,
        Negate = "-" / 1,
        Multiply = "*" / 2,
        Power = "pow" / 2,
        Product = "@" / 2,
        Transpose = "t" / 1,
        Sum = "sum" / 1,
        RowSums = "rowsums" / 1,
        ColumnSums = "colsums" / 1,
        /// Stretches its third child to the given numbers of rows and columns.
        Fill = "fill" / 3,
        Dot = "dot" / 2,
        Masked = "masked" / 3,
        SquaredLoss = "sqloss" / 3,
        Chain = "mmchain" / 2,
        Number(Rational),
        Matrix(Symbol),
    }
}

impl Linear {
    /// What a fused operator computes, with the numbers of its children between bars.
    fn definition(&self) -> Option<&'static str> {
        match self {
            Self::Dot => Some("(sum (* |0| |1|))"),
            Self::Masked => Some("(* |0| (@ |1| (t |2|)))"),
            Self::SquaredLoss => Some("(sum (pow (- |0| (@ |1| (t |2|))) 2))"),
            Self::Chain => Some("(@ (t |0|) (@ |0| |1|))"),
            _ => None,
        }
    }

    /// The value of a number that is whole and positive.
    pub fn to_count(&self) -> Option<usize> {
        let Self::Number(number) = self else { return None };
        number.to_i64().and_then(|count| usize::try_from(count).ok()).filter(|&count| count > 0)
    }
}

/// `term` with each fused operator replaced by its definition.
pub fn unfuse(term: &Term<Linear>) -> Result<Term<Linear>> {
    let mut builder = TermBuilder::new();
    let root = term.try_fold(|op, operands: &[usize]| {
        let Some(definition) = op.definition() else { return builder.push(op.clone(), operands) };
        Term::<Linear>::parse(definition)?.try_fold(|op, children| match op.to_string().parse::<usize>() {
            Ok(position) if matches!(op, Linear::Matrix(_)) => Ok(operands[position]),
            _ => builder.push(op.clone(), children),
        })
    })?;
    Ok(builder.build(root))
}
