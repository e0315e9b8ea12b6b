//! Runs a program, which gives a flat model. This shares no code with the rules or the solvers, so it can
//! judge them.

use eqsat::{Error, ErrorKind, Result, Symbol, Term, TermBuilder};

use crate::language::{Cad, operands};

/// The most solids, vectors and lists that a program may make.
const MAX_PARTS: usize = 1_000_000;
/// How many steps of arithmetic count as one part.
const STEPS_IN_A_PART: usize = 40;

struct Unroller<'a> {
    program: &'a Term<Cad>,
    model: TermBuilder<Cad>,
    /// The value of each index in scope, innermost last.
    indices: Vec<(&'a Symbol, f64)>,
    steps: usize,
}

/// The model that a program denotes: primitives, transforms by literal vectors, and boolean operators. No
/// `Union` or `Inter` has another as an operand, and a `Diff` has two operands, of which the first is no `Diff`.
pub fn unroll(program: &Term<Cad>) -> Result<Term<Cad>> {
    let mut unroller = Unroller { program, model: TermBuilder::new(), indices: Vec::new(), steps: 0 };
    let root = unroller.item(program.root())?;
    Ok(unroller.model.build(root))
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

impl Unroller<'_> {
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        if self.steps <= MAX_PARTS * STEPS_IN_A_PART {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Limit, format!("the model unrolls to more than {MAX_PARTS} parts")))
    }

    /// The node of the model for a solid or a vector.
    fn item(&mut self, node: usize) -> Result<usize> {
        self.spend(STEPS_IN_A_PART)?;
        let program = self.program;
        match (program.op(node), program.children(node)) {
            (Cad::Vector, coordinates) => {
                let literals = coordinates.iter().map(|&coordinate| self.literal(coordinate));
                let literals = literals.collect::<Result<Vec<_>>>()?;
                self.model.push(Cad::Vector, &literals)
            }
            (Cad::Fold, &[op, list]) => {
                let solids = self.list(list)?;
                self.apply(program.op(op), &solids)
            }
            (Cad::Diff, _) => {
                let (mut base, mut solids) = (node, Vec::new());
                while let (Cad::Diff, [first, cuts @ ..]) = (program.op(base), program.children(base)) {
                    solids.extend(cuts.iter().rev());
                    base = *first;
                }
                solids.push(base);
                solids.reverse();
                let solids = self.items(&solids)?;
                self.apply(&Cad::Diff, &solids)
            }
            (op, _) => {
                let arguments = self.items(&operands(program, node))?;
                self.apply(op, &arguments)
            }
        }
    }

    fn items(&mut self, nodes: &[usize]) -> Result<Vec<usize>> {
        nodes.iter().map(|&node| self.item(node)).collect()
    }

    fn apply(&mut self, op: &Cad, arguments: &[usize]) -> Result<usize> {
        match (op, arguments) {
            (Cad::Union | Cad::Inter | Cad::Diff, &[only]) => Ok(only),
            (Cad::Union | Cad::Inter, _) => {
                let spliced = arguments.iter().flat_map(|solid| match self.model.op(*solid) == op {
                    true => self.model.children(*solid),
                    false => std::slice::from_ref(solid),
                });
                let spliced: Vec<usize> = spliced.copied().collect();
                self.model.push(op.clone(), &spliced)
            }
            (Cad::Diff, &[first, ref later_cuts @ ..]) => {
                let (base, cuts) = match (self.model.op(first), self.model.children(first)) {
                    (Cad::Diff, &[base, cut]) => (base, [&[cut], later_cuts].concat()),
                    _ => (first, later_cuts.to_vec()),
                };
                let cut = self.apply(&Cad::Union, &cuts)?;
                self.model.push(Cad::Diff, &[base, cut])
            }
            _ => self.model.push(op.clone(), arguments),
        }
    }

    fn list(&mut self, node: usize) -> Result<Vec<usize>> {
        self.spend(STEPS_IN_A_PART)?;
        let program = self.program;
        match (program.op(node), program.children(node)) {
            (Cad::List, items) => self.items(items),
            (Cad::Repeat, &[count, item]) => {
                (0..self.number(count)? as usize).map(|_| self.item(item)).collect()
            }
            (Cad::Tabulate, &[loops, body]) => self.tabulate(program.children(loops), body),
            (Cad::Concat, &[lists]) => {
                let lists = program.children(lists).iter().map(|&list| self.list(list));
                Ok(lists.collect::<Result<Vec<_>>>()?.concat())
            }
            (Cad::Map2, &[op, left, right]) => {
                let (op, left, right) = (program.op(op), self.list(left)?, self.list(right)?);
                if left.len() != right.len() {
                    let (left, right) = (left.len(), right.len());
                    return Err(invalid(format!("`Map2 {op}` has lists of {left} and {right} items")));
                }
                self.spend(left.len() * STEPS_IN_A_PART)?;
                left.into_iter().zip(right).map(|(a, b)| self.apply(op, &[a, b])).collect()
            }
            (op, _) => Err(invalid(format!("`{op}` is not a list"))),
        }
    }

    /// `loops` alternates between an index and its count.
    fn tabulate(&mut self, loops: &[usize], body: usize) -> Result<Vec<usize>> {
        let (program, outer) = (self.program, self.indices.len());
        let mut counts = Vec::new();
        for pair in loops.chunks_exact(2) {
            if let Cad::Index(name) = program.op(pair[0]) {
                counts.push(self.number(pair[1])?);
                self.indices.push((name, 0.0));
            }
        }
        let mut items = Vec::new();
        loop {
            self.spend(counts.len())?;
            items.push(self.item(body)?);
            let own = &mut self.indices[outer..];
            let Some(turning) = (0..own.len()).rfind(|&place| own[place].1 + 1.0 < counts[place]) else {
                break;
            };
            own[turning].1 += 1.0;
            own[turning + 1..].iter_mut().for_each(|(_, value)| *value = 0.0);
        }
        self.indices.truncate(outer);
        Ok(items)
    }

    fn literal(&mut self, node: usize) -> Result<usize> {
        let value = self.number(node)?;
        let literal = Cad::number(value).ok_or_else(|| {
            invalid(format!("a coordinate with `{}` at its top comes to {value}", self.program.op(node)))
        })?;
        self.model.push(literal, &[])
    }

    fn number(&mut self, node: usize) -> Result<f64> {
        self.spend(1)?;
        let program = self.program;
        Ok(match (program.op(node), program.children(node)) {
            (Cad::Number(number), _) => number.value(),
            (Cad::Index(name), _) => {
                self.spend(self.indices.len())?;
                let binding = self.indices.iter().rfind(|(bound, _)| *bound == name);
                binding.ok_or_else(|| invalid(format!("no loop has the index `{name}`")))?.1
            }
            (Cad::Add, &[a, b]) => self.number(a)? + self.number(b)?,
            (Cad::Subtract, &[a, b]) => self.number(a)? - self.number(b)?,
            (Cad::Multiply, &[a, b]) => self.number(a)? * self.number(b)?,
            (Cad::Divide, &[a, b]) => self.number(a)? / self.number(b)?,
            (Cad::Sin, &[degrees]) => sine(self.number(degrees)?),
            (Cad::Cos, &[degrees]) => sine(self.number(degrees)? + 90.0),
            (op, _) => return Err(invalid(format!("`{op}` is not a number"))),
        })
    }
}

/// Exactly 0 at each half turn, which going through radians is not.
fn sine(degrees: f64) -> f64 {
    if degrees % 180.0 == 0.0 { 0.0 } else { degrees.to_radians().sin() }
}
