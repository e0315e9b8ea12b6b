//! The options that ask the optimizer for code.

/// A language to write a program in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// C99, on doubles.
    C,
    /// Python, on NumPy's arrays.
    Python,
}

/// How the optimizer writes its result as a function.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Emit {
    /// The language. Without one, no code is written.
    pub target: Option<Target>,
    /// The variables that it takes, in order. If there are none here, it takes the input's, sorted by name.
    pub arguments: Vec<String>,
    /// The function's name, if the caller chose one.
    pub(crate) function: Option<String>,
}
