//! The language, folding, guards, assumptions, the built-in rules, and declarations.

mod assumptions;
mod declarations;
mod folding;
mod guards;
mod language;
mod pipeline;
mod rules;
