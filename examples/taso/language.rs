//! The operators of TASO's tensor graphs.

use eqsat::{Symbol, define_language};

define_language! {
    /// Parameters such as strides, padding, activation and axis are children, and come before the tensors.
    pub enum Tensor {
        Add = "ewadd" / 2,
        Multiply = "ewmul" / 2,
        Scale = "smul" / 2,
        Transpose = "transpose" / 1,
        MatrixProduct = "matmul" / 2,
        Convolve = "conv2d" / 6,
        Enlarge = "enlarge" / 3,
        Relu = "relu" / 1,
        AveragePool = "poolavg" / 6,
        MaxPool = "poolmax" / 6,
        Concatenate = "concat" / 3,
        FirstHalf = "split_0" / 2,
        SecondHalf = "split_1" / 2,
        AveragingKernel = "Cpool" / 2,
        IdentityKernel = "Iconv" / 2,
        IdentityMatrix = "Imatmul",
        Ones = "Iewmul",
        Parameter(i64),
        Input(Symbol),
    }
}
