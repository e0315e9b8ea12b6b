//! Writes a program as OpenSCAD.
//!
//! OpenSCAD has no lists of solids. A `Fold` becomes a loop, and a list becomes the code for its item at the
//! place that the loop has reached.

use eqsat::{Error, ErrorKind, Result, Term};

use crate::language::{Cad, operands};

/// A statement that makes one solid.
enum Statement {
    Line(String),
    /// A prefix such as `translate(...)`, and the solids that it works on.
    Block(String, Vec<Statement>),
    /// The last solid, unless the condition of an earlier one holds.
    Choice(Vec<(String, Statement)>),
}

/// Takes a flat model or a result of decompiling, in which a list of lists is always spelled out.
pub fn write(program: &Term<Cad>) -> Result<String> {
    let mut text = String::from("$fn = 48;\n");
    Translator(program).solid(program.root())?.write(0, &mut text);
    Ok(text)
}

struct Translator<'a>(&'a Term<Cad>);

impl Translator<'_> {
    fn unexpected(&self, node: usize) -> Error {
        Error::new(ErrorKind::InvalidArgument, format!("`{}` has no OpenSCAD form here", self.0.op(node)))
    }

    fn solid(&self, node: usize) -> Result<Statement> {
        let line = |text: &str| Ok(Statement::Line(text.into()));
        match (self.0.op(node), self.0.children(node)) {
            (Cad::Cube, _) => line("cube(1);"),
            (Cad::Sphere, _) => line("sphere(r = 1);"),
            (Cad::Cylinder, _) => line("cylinder(r = 1, h = 1);"),
            (Cad::Hexagon, _) => line("cylinder(r = 1, h = 1, $fn = 6);"),
            (Cad::Pentagon, _) => line("cylinder(r = 1, h = 1, $fn = 5);"),
            // An operator with no children would be skipped, not taken as empty.
            (Cad::Empty, _) => line("cube(0);"),
            (Cad::Fold, &[op, list]) => self.fold(self.0.op(op), list),
            (op, &[vector, solid]) if op.is_transform() => {
                Ok(Statement::Block(call(op, &self.value(vector)?), vec![self.solid(solid)?]))
            }
            (op @ (Cad::Union | Cad::Inter | Cad::Diff | Cad::Hull), _) => {
                let solids = operands(self.0, node).into_iter().map(|solid| self.solid(solid));
                Ok(Statement::Block(call(op, ""), solids.collect::<Result<_>>()?))
            }
            _ => Err(self.unexpected(node)),
        }
    }

    fn fold(&self, op: &Cad, list: usize) -> Result<Statement> {
        let (ranges, body) = match (self.0.op(list), self.0.children(list)) {
            (Cad::Tabulate, &[loops, body]) => (self.ranges(loops)?, self.solid(body)?),
            _ => (format!("n = [0 : {}]", self.length(list)? - 1), self.item(list)?),
        };
        let keyword = if *op == Cad::Inter { "intersection_for" } else { "for" };
        Ok(Statement::Block(format!("{keyword} ({ranges})"), vec![body]))
    }

    /// The solid at place `n` of a list.
    fn item(&self, list: usize) -> Result<Statement> {
        let bind = |bindings: &str, solid| Statement::Block(format!("let ({bindings})"), vec![solid]);
        Ok(match (self.0.op(list), self.0.children(list)) {
            (Cad::Repeat, &[_, solid]) => self.solid(solid)?,
            (Cad::List, solids) => {
                let cases = solids
                    .iter()
                    .enumerate()
                    .map(|(n, &solid)| Ok((format!("n == {n}"), self.solid(solid)?)));
                Statement::Choice(cases.collect::<Result<_>>()?)
            }
            (Cad::Tabulate, &[loops, body]) => {
                let mut stride = self.length(list)?;
                let indices = self.loops(loops)?.into_iter().map(|(index, count)| {
                    stride /= count;
                    format!("{index} = floor(n / {stride}) % {count}")
                });
                bind(&indices.collect::<Vec<_>>().join(", "), self.solid(body)?)
            }
            (Cad::Concat, &[parts]) => {
                let (mut cases, mut end) = (Vec::new(), 0);
                for &part in self.0.children(parts) {
                    let shifted = bind(&format!("n = n - {end}"), self.item(part)?);
                    end += self.length(part)?;
                    cases.push((format!("n < {end}"), shifted));
                }
                Statement::Choice(cases)
            }
            (Cad::Map2, &[op, left, right]) => match self.0.op(op) {
                op if op.is_transform() => {
                    Statement::Block(call(op, &format!("{}[n]", self.value(left)?)), vec![self.item(right)?])
                }
                op => Statement::Block(call(op, ""), vec![self.item(left)?, self.item(right)?]),
            },
            _ => return Err(self.unexpected(list)),
        })
    }

    /// A number, a vector, or a list of vectors.
    fn value(&self, node: usize) -> Result<String> {
        let each = |nodes: &[usize]| nodes.iter().map(|&node| self.value(node)).collect::<Result<Vec<_>>>();
        Ok(match (self.0.op(node), self.0.children(node)) {
            (op @ (Cad::Number(_) | Cad::Index(_)), _) => op.to_string(),
            (op @ (Cad::Add | Cad::Subtract), &[a, b]) => {
                format!("{} {op} {}", self.value(a)?, self.factor(b)?)
            }
            (op @ (Cad::Multiply | Cad::Divide), &[a, b]) => {
                let b = if *op == Cad::Divide { format!("({})", self.value(b)?) } else { self.factor(b)? };
                format!("{} {op} {b}", self.factor(a)?)
            }
            (op @ (Cad::Sin | Cad::Cos), &[angle]) => format!("{op}({})", self.value(angle)?),
            (Cad::Vector | Cad::List, items) => format!("[{}]", each(items)?.join(", ")),
            (Cad::Concat, &[parts]) => format!("concat({})", each(self.0.children(parts))?.join(", ")),
            (Cad::Repeat, &[count, item]) => {
                format!("[for (n = [1 : {}]) {}]", self.count(count)?, self.value(item)?)
            }
            (Cad::Tabulate, &[loops, body]) => {
                format!("[for ({}) {}]", self.ranges(loops)?, self.value(body)?)
            }
            _ => return Err(self.unexpected(node)),
        })
    }

    /// A number, in brackets if it is a sum.
    fn factor(&self, node: usize) -> Result<String> {
        let text = self.value(node)?;
        Ok(if matches!(self.0.op(node), Cad::Add | Cad::Subtract) { format!("({text})") } else { text })
    }

    fn ranges(&self, loops: usize) -> Result<String> {
        let ranges =
            self.loops(loops)?.into_iter().map(|(index, count)| format!("{index} = [0 : {}]", count - 1));
        Ok(ranges.collect::<Vec<_>>().join(", "))
    }

    fn loops(&self, loops: usize) -> Result<Vec<(&Cad, usize)>> {
        self.0.children(loops).chunks(2).map(|pair| Ok((self.0.op(pair[0]), self.count(pair[1])?))).collect()
    }

    fn count(&self, node: usize) -> Result<usize> {
        if let Cad::Number(count) = self.0.op(node) {
            Ok(count.value() as usize)
        } else {
            Err(self.unexpected(node))
        }
    }

    fn length(&self, list: usize) -> Result<usize> {
        match (self.0.op(list), self.0.children(list)) {
            (Cad::List, items) => Ok(items.len()),
            (Cad::Repeat, &[count, _]) => self.count(count),
            (Cad::Tabulate, &[loops, _]) => Ok(self.loops(loops)?.iter().map(|(_, count)| count).product()),
            (Cad::Concat, &[parts]) => self.0.children(parts).iter().map(|&part| self.length(part)).sum(),
            (Cad::Map2, &[_, left, _]) => self.length(left),
            _ => Err(self.unexpected(list)),
        }
    }
}

fn call(op: &Cad, argument: &str) -> String {
    match op {
        Cad::Inter => "intersection()".into(),
        Cad::Diff => "difference()".into(),
        _ => format!("{}({argument})", op.to_string().to_lowercase()),
    }
}

impl Statement {
    fn write(&self, depth: usize, text: &mut String) {
        match self {
            Self::Line(line) => write_block(line, &[], depth, text),
            Self::Block(prefix, solids) => write_block(prefix, solids, depth, text),
            // Every `if` has its `else`, so a choice inside another needs no braces.
            Self::Choice(cases) => {
                for (place, (condition, solid)) in cases.iter().enumerate() {
                    let prefix = match (place == 0, place + 1 == cases.len()) {
                        (true, true) => return solid.write(depth, text),
                        (true, false) => format!("if ({condition})"),
                        (false, false) => format!("else if ({condition})"),
                        (false, true) => "else".into(),
                    };
                    write_block(&prefix, std::slice::from_ref(solid), depth, text);
                }
            }
        }
    }
}

fn write_block(prefix: &str, solids: &[Statement], depth: usize, text: &mut String) {
    let new_line = format!("\n{}", "  ".repeat(depth));
    text.extend([&new_line, prefix]);
    match solids {
        [] => {}
        [Statement::Line(line)] => text.extend([" ", line]),
        [solid] => solid.write(depth + 1, text),
        _ => {
            text.push_str(" {");
            solids.iter().for_each(|solid| solid.write(depth + 1, text));
            text.extend([&new_line, "}"]);
        }
    }
}
