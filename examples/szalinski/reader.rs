//! Reads a model or a program, and checks that each operator has the arguments that it needs.
//!
//! A vector is a list with no operator, such as `(2 0 0)`, which is why this works on the library's tokens
//! and not on its terms.

use eqsat::term::{Bracket, Lexer, Token, excerpt};
use eqsat::{Atom, Language, Result, Symbol, Term, TermBuilder};

use crate::language::Cad;

/// How deep a model may nest, where a chain of one boolean operator is one level. This bounds the stack of
/// everything that walks a model.
pub const MAX_DEPTH: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Type {
    Number,
    Vector,
    Solid,
    Vectors,
    Solids,
    VectorLists,
    SolidLists,
    /// An index with its count.
    Loop,
    TransformName,
    CommutativeName,
    DiffName,
}

impl Type {
    fn list(self) -> Option<Self> {
        match self {
            Self::Vector => Some(Self::Vectors),
            Self::Solid => Some(Self::Solids),
            Self::Vectors => Some(Self::VectorLists),
            Self::Solids => Some(Self::SolidLists),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
struct Value {
    node: usize,
    ty: Type,
    depth: usize,
}

/// An open bracket. `op` is `None` for `Float`, which only wraps a number.
struct Frame {
    op: Option<Cad>,
    bracket: Bracket,
    offset: usize,
    arguments: Vec<Value>,
    outer_scope: usize,
}

struct Reader<'a> {
    lexer: Lexer<'a>,
    builder: TermBuilder<Cad>,
    frames: Vec<Frame>,
    scope: Vec<&'a str>,
}

/// Reads a text that holds one solid.
pub fn read(text: &str) -> Result<Term<Cad>> {
    let (lexer, builder) = (Lexer::new(text), TermBuilder::new());
    let mut reader = Reader { lexer, builder, frames: Vec::new(), scope: Vec::new() };
    let start = reader.lexer.offset();
    loop {
        let Some(value) = reader.step()? else { continue };
        let lexer = &reader.lexer;
        match reader.frames.last_mut() {
            Some(frame) => frame.arguments.push(value),
            None if value.ty != Type::Solid => return Err(lexer.error(start, "a model must be a solid")),
            None if lexer.at_end() => return Ok(reader.builder.build(value.node)),
            None => return Err(lexer.error(lexer.offset(), "expected one solid, but more text follows it")),
        }
    }
}

/// What a word means apart from any scope. Every word that is no operator or number is an index.
fn meaning(word: &str) -> Cad {
    let word = match word {
        "Unit" => "Cube",
        "Trans" => "Translate",
        "Difference" => "Diff",
        "Intersection" => "Inter",
        other => other,
    };
    let ops = (0..=3).filter_map(|arity| Cad::parse(Atom::bare(word), arity).ok());
    let is_hidden = |op: &Cad| matches!(op, Cad::Index(_) | Cad::Loops | Cad::Sort | Cad::Unsort);
    ops.into_iter().find(|op| !is_hidden(op)).unwrap_or_else(|| Cad::Index(Symbol::new(word)))
}

/// What an operator takes, or `None` if it takes nothing.
fn usage(op: &Cad) -> Option<&'static str> {
    Some(match op {
        Cad::Translate | Cad::Rotate | Cad::Scale => "a vector or three numbers, and then a solid",
        Cad::Union | Cad::Inter | Cad::Diff => "one solid or more",
        Cad::Hull => "one solid",
        Cad::Vector => "three numbers",
        Cad::Add | Cad::Subtract | Cad::Multiply | Cad::Divide => "two numbers",
        Cad::Sin | Cad::Cos => "one number",
        Cad::List => "one item or more: all vectors, all solids, or all lists of either",
        Cad::Repeat => "a count, and then a vector or a solid",
        Cad::Tabulate => "loops such as `(i 5)`, and then a vector or a solid",
        Cad::Map2 => "a transform, vectors and solids, or a boolean operator and two lists of solids",
        Cad::Concat => "one list of lists",
        Cad::Fold => "`Union` or `Inter`, and then a list of solids",
        _ => return None,
    })
}

fn result_type(op: &Cad, arguments: &[Type]) -> Option<Type> {
    use Type::*;
    let all = |items: &[Type], ty: Type| !items.is_empty() && items.iter().all(|&item| item == ty);
    match (op, arguments) {
        (_, [Vector, Solid] | [Number, Number, Number, Solid]) if op.is_transform() => Some(Solid),
        (Cad::Union | Cad::Inter | Cad::Diff, solids) if all(solids, Solid) => Some(Solid),
        (Cad::Hull, [Solid]) | (Cad::Fold, [CommutativeName, Solids]) => Some(Solid),
        (Cad::Vector, [Number, Number, Number]) => Some(Vector),
        (Cad::Add | Cad::Subtract | Cad::Multiply | Cad::Divide, [Number, Number]) => Some(Number),
        (Cad::Sin | Cad::Cos, [Number]) => Some(Number),
        (Cad::List, &[first, ..]) if all(arguments, first) => first.list(),
        (Cad::Repeat, [Number, item @ (Vector | Solid)]) => item.list(),
        (Cad::Tabulate, [loops @ .., item @ (Vector | Solid)]) if all(loops, Loop) => item.list(),
        (Cad::Map2, [TransformName, Vectors, Solids] | [CommutativeName | DiffName, Solids, Solids]) => {
            Some(Solids)
        }
        (Cad::Concat, [VectorLists]) => Some(Vectors),
        (Cad::Concat, [SolidLists]) => Some(Solids),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    /// Reads on, and returns the value that this completes, if any.
    fn step(&mut self) -> Result<Option<Value>> {
        let offset = self.lexer.offset();
        match self.lexer.next_token()? {
            Token::Open(bracket) => self.open(bracket, offset),
            Token::Close(bracket) => match self.frames.pop() {
                Some(frame) if frame.bracket == bracket => self.close(frame).map(Some),
                Some(_) => Err(self.lexer.error(offset, "this bracket has another shape than it closes")),
                None => Err(self.lexer.error(offset, "this bracket closes nothing")),
            },
            Token::Bare(word) => self.leaf(word, offset).map(Some),
            Token::End => Err(match self.frames.last() {
                Some(frame) => self.lexer.error(frame.offset, "this bracket is never closed"),
                None => self.lexer.error(offset, "expected a solid, but the text ends"),
            }),
            Token::Quoted(_) | Token::String(_) => {
                Err(self.lexer.error(offset, "a model has no quoted text"))
            }
        }
    }

    fn leaf(&mut self, word: &str, offset: usize) -> Result<Value> {
        let op = meaning(word);
        let ty = match &op {
            Cad::Index(_) if !self.scope.contains(&word) => {
                let message = format!("`{}` is no operator, finite number or loop index", excerpt(word));
                return Err(self.lexer.error(offset, message));
            }
            Cad::Index(_) | Cad::Number(_) => Type::Number,
            Cad::Diff => Type::DiffName,
            op if op.is_transform() => Type::TransformName,
            op if op.is_commutative() => Type::CommutativeName,
            op => match usage(op) {
                Some(usage) => return Err(self.lexer.error(offset, format!("`{op}` takes {usage}"))),
                None => Type::Solid,
            },
        };
        Ok(Value { node: self.builder.push(op, &[])?, ty, depth: 0 })
    }

    fn open(&mut self, bracket: Bracket, offset: usize) -> Result<Option<Value>> {
        let mut ahead = self.lexer.clone();
        let mut op = Some(Cad::Vector);
        if let Token::Bare(word) = ahead.next_token()? {
            let in_tabulate = self.frames.last().is_some_and(|frame| frame.op == Some(Cad::Tabulate));
            match meaning(word) {
                _ if word == "Float" => (op, self.lexer) = (None, ahead),
                Cad::Index(name) if in_tabulate => {
                    if let Token::Bare(count) = ahead.next_token()?
                        && ahead.take(&Token::Close(bracket))
                    {
                        let count = self.leaf(count, offset)?.node;
                        self.check_count(count, offset)?;
                        let children = [self.builder.push(Cad::Index(name), &[])?, count];
                        self.scope.push(word);
                        self.lexer = ahead;
                        let node = self.builder.push(Cad::Loops, &children)?;
                        return Ok(Some(Value { node, ty: Type::Loop, depth: 0 }));
                    }
                }
                head if usage(&head).is_some() => (op, self.lexer) = (Some(head), ahead),
                Cad::Index(_) | Cad::Number(_) => {}
                _ => {
                    return Err(self.lexer.error(offset, format!("`{word}` takes no arguments or brackets")));
                }
            }
        }
        self.frames.push(Frame { op, bracket, offset, arguments: Vec::new(), outer_scope: self.scope.len() });
        Ok(None)
    }

    fn check_count(&self, node: usize, offset: usize) -> Result<()> {
        match self.builder.op(node) {
            Cad::Number(count) if count.value() >= 1.0 && count.value().fract() == 0.0 => Ok(()),
            _ => Err(self.lexer.error(offset, "a count must be a whole number from 1 up")),
        }
    }

    fn close(&mut self, frame: Frame) -> Result<Value> {
        let Frame { op, offset, arguments, outer_scope, .. } = frame;
        self.scope.truncate(outer_scope);
        let Some(op) = op else {
            return match arguments[..] {
                [number] if number.ty == Type::Number => Ok(number),
                _ => Err(self.lexer.error(offset, "`Float` takes one number")),
            };
        };
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty).collect();
        let Some(ty) = result_type(&op, &types) else {
            return Err(self.lexer.error(offset, format!("`{op}` takes {}", usage(&op).unwrap_or_default())));
        };

        let depths = arguments.iter().enumerate().map(|(place, argument)| {
            let may_chain = op.is_commutative() || op == Cad::Diff && place == 0;
            argument.depth + usize::from(!may_chain || *self.builder.op(argument.node) != op)
        });
        let depth = depths.max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return Err(self.lexer.error(offset, format!("this nests more than {MAX_DEPTH} levels deep")));
        }

        let nodes: Vec<usize> = arguments.iter().map(|argument| argument.node).collect();
        let children = match (&op, &nodes[..]) {
            (_, &[x, y, z, solid]) if op.is_transform() => {
                vec![self.builder.push(Cad::Vector, &[x, y, z])?, solid]
            }
            (Cad::Repeat, &[count, _]) => self.check_count(count, offset).map(|()| nodes.clone())?,
            (Cad::Tabulate, [loops @ .., body]) => {
                let pairs: Vec<usize> =
                    loops.iter().flat_map(|&one| self.builder.children(one)).copied().collect();
                vec![self.builder.push(Cad::Loops, &pairs)?, *body]
            }
            _ => nodes,
        };
        Ok(Value { node: self.builder.push(op, &children)?, ty, depth })
    }
}
