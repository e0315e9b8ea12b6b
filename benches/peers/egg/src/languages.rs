//! An enum language for each family of workloads.
//!
//! egg is at its fastest with children stored inline. An enum is as large as its widest operator,
//! so the families stay apart, and no workload pays for the wide operators of another.

use egg::{Id, Symbol, define_language};

define_language! {
    /// For `calculus`, `sum` and `polynomial`.
    pub enum Arithmetic {
        "+" = Add([Id; 2]),
        "-" = Subtract([Id; 2]),
        "*" = Multiply([Id; 2]),
        "/" = Divide([Id; 2]),
        "pow" = Power([Id; 2]),
        "d" = Derivative([Id; 2]),
        "i" = Integral([Id; 2]),
        "neg" = Negate(Id),
        "square" = Square(Id),
        "sqrt" = SquareRoot(Id),
        "ln" = Logarithm(Id),
        "sin" = Sine(Id),
        "cos" = Cosine(Id),
        Leaf(Symbol),
    }
}

define_language! {
    /// For `boolean` and `joins`.
    pub enum Logic {
        "and" = And([Id; 2]),
        "or" = Or([Id; 2]),
        "xor" = Xor([Id; 2]),
        "not" = Not(Id),
        "min" = Minimum([Id; 2]),
        "max" = Maximum([Id; 2]),
        "median" = Median([Id; 3]),
        Leaf(Symbol),
    }
}

define_language! {
    /// For `braid`.
    pub enum Word {
        "a" = A(Id),
        "b" = B(Id),
        "c" = C(Id),
        "d" = D(Id),
        Leaf(Symbol),
    }
}

define_language! {
    /// For `deep`.
    pub enum Instruction {
        "add" = Add([Id; 2]),
        "mul" = Multiply([Id; 2]),
        "neg" = Negate(Id),
        "fma" = MultiplyAdd([Id; 3]),
        "fms" = MultiplySubtract([Id; 3]),
        Leaf(Symbol),
    }
}

define_language! {
    /// For `wide`.
    pub enum Datapath {
        "sum5" = Sum([Id; 5]),
        "mux4" = Multiplex([Id; 6]),
        "dot4" = Dot([Id; 8]),
        "not" = Not(Id),
        Leaf(Symbol),
    }
}

define_language! {
    /// For `taso`.
    pub enum Tensor {
        "ewadd" = ElementwiseAdd([Id; 2]),
        "ewmul" = ElementwiseMultiply([Id; 2]),
        "smul" = Scale([Id; 2]),
        "matmul" = MatrixMultiply([Id; 2]),
        "transpose" = Transpose(Id),
        "relu" = Rectify(Id),
        "concat" = Concatenate([Id; 3]),
        "split_0" = FirstPart([Id; 2]),
        "split_1" = SecondPart([Id; 2]),
        "enlarge" = Enlarge([Id; 3]),
        "conv2d" = Convolve([Id; 6]),
        "poolavg" = AveragePool([Id; 6]),
        "poolmax" = MaximumPool([Id; 6]),
        "Cpool" = PoolKernel([Id; 2]),
        "Iconv" = IdentityKernel([Id; 2]),
        Leaf(Symbol),
    }
}
