//! The direct algebra, through the simplifier.

mod conditions;
mod forms;
mod inverses;
mod planted;
