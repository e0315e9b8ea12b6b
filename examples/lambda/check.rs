//! What a program must be, beyond parsing.

use eqsat::term::excerpt;
use eqsat::{Error, ErrorKind, Result, Term};

use super::language::Lambda;

/// Each class lists its free names, so this bounds the memory of a class.
const MAX_NAMES: usize = 1000;

/// Checks that names stand where binders and `var` need them, and nowhere else.
pub fn check(program: &Term<Lambda>) -> Result<()> {
    let is_name = |node: usize| matches!(program.op(node), Lambda::Name(_));
    let refuse = |message: String| Err(Error::new(ErrorKind::Syntax, message));
    let check_expression = |node: usize| {
        if !is_name(node) {
            return Ok(());
        }
        let name = program.op(node).to_string();
        refuse(format!("the name `{0}` stands for a value; write (var {0})", excerpt(&name)))
    };
    for (op, mut children) in program.nodes() {
        if matches!(op, Lambda::Var | Lambda::Lam | Lambda::Let | Lambda::Fix) {
            if !is_name(children[0]) {
                return refuse(format!("`{op}` needs a name first, not `{}`", program.op(children[0])));
            }
            children = &children[1..];
        }
        children.iter().copied().try_for_each(check_expression)?;
    }
    if (0..program.node_count()).filter(|&node| is_name(node)).count() > MAX_NAMES {
        return Err(Error::new(ErrorKind::Limit, format!("a program may have {MAX_NAMES} names at most")));
    }
    check_expression(program.root())
}
