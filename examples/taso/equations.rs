//! Files of equations.

use eqsat::term::Parser;
use eqsat::{Result, Term};

use super::language::Tensor;

/// Two graphs that are claimed to compute the same tensor.
pub type Equation = [Term<Tensor>; 2];

/// Reads terms, each two of which are an equation.
pub fn parse_equations(text: &str) -> Result<Vec<Equation>> {
    let mut parser = Parser::new(text);
    let mut equations = Vec::new();
    while equations.is_empty() || !parser.lexer.at_end() {
        let offset = parser.lexer.offset();
        let left = parser.term()?;
        if parser.lexer.at_end() {
            return Err(parser.lexer.error(offset, "this equation has no right side; terms come in pairs"));
        }
        equations.push([left, parser.term()?]);
    }
    Ok(equations)
}
