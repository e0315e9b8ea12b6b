//! Writes a program as indented text that the reader takes back.

use eqsat::Term;

use crate::language::{Cad, operands};

const LINE_WIDTH: usize = 80;

enum Layout {
    Atom(String),
    /// `leading` items stay on the first line when the group is broken.
    Group {
        items: Vec<Layout>,
        leading: usize,
        width: usize,
    },
}

pub fn print(program: &Term<Cad>) -> String {
    let mut text = String::new();
    lay_out(program, program.root()).write(0, &mut text);
    text
}

/// The size of a program: the words and numbers of its text.
pub fn count_atoms(program: &Term<Cad>) -> usize {
    print(program).split_whitespace().count()
}

fn lay_out(term: &Term<Cad>, node: usize) -> Layout {
    let (op, children) = (term.op(node), operands(term, node));
    let head = Layout::Atom(op.to_string());
    let each = |nodes: &[usize]| nodes.iter().map(|&node| lay_out(term, node)).collect::<Vec<_>>();
    let (leading, rest) = match (op, &children[..]) {
        (_, []) => return head,
        (Cad::Vector, coordinates) => return Layout::group(each(coordinates), 1),
        (Cad::Tabulate, [loops, body @ ..]) => {
            (term.children(*loops).chunks(2).map(|pair| Layout::group(each(pair), 2)).collect(), body)
        }
        (Cad::Fold | Cad::Map2 | Cad::Repeat, [first, rest @ ..]) => (each(&[*first]), rest),
        (_, rest) => (Vec::new(), rest),
    };
    let (mut count, rest) = (1 + leading.len(), each(rest));
    count += usize::from(op.is_transform() && rest[0].width() <= LINE_WIDTH / 2);
    Layout::group([head].into_iter().chain(leading).chain(rest).collect(), count)
}

impl Layout {
    fn group(items: Vec<Self>, leading: usize) -> Self {
        let width = items.iter().map(|item| item.width() + 1).sum::<usize>() + 1;
        Self::Group { items, leading, width }
    }

    fn width(&self) -> usize {
        match self {
            Self::Atom(text) => text.len(),
            Self::Group { width, .. } => *width,
        }
    }

    fn write(&self, indent: usize, text: &mut String) {
        match self {
            Self::Atom(atom) => text.push_str(atom),
            Self::Group { items, leading, width } => {
                // However deep a group is, it may take half a line.
                let fits = *width <= LINE_WIDTH.saturating_sub(indent).max(LINE_WIDTH / 2);
                let inner = indent + if matches!(items[0], Self::Atom(_)) { 2 } else { 1 };
                for (place, item) in items.iter().enumerate() {
                    match place {
                        0 => text.push('('),
                        _ if fits || place < *leading => text.push(' '),
                        _ => text.extend(std::iter::once('\n').chain(std::iter::repeat_n(' ', inner))),
                    }
                    item.write(inner, text);
                }
                text.push(')');
            }
        }
    }
}
