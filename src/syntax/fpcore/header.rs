//! The parts of a core around its body: name, arguments and properties.

use eqsat_engine::term::excerpt;
use rustc_hash::FxHashSet;

use super::Obstacle;
use super::datum::{Data, Datum};
use super::number::is_numeral;
use super::rounding::Rounding;

/// The names that a body can use, which hide FPCore's own.
pub(crate) struct Names<'a> {
    pub arguments: FxHashSet<&'a str>,
    /// The names of all the cores of the text.
    pub cores: &'a FxHashSet<&'a str>,
}

pub(crate) struct Header<'a> {
    pub names: Names<'a>,
    pub rounding: Rounding,
    /// The value of `:pre`. FPCore does not say which of several counts, so then none does.
    pub precondition: Option<Datum>,
    pub body: Datum,
}

impl<'a> Header<'a> {
    pub fn read(data: &Data<'a>, cores: &'a FxHashSet<&'a str>) -> Result<Self, Obstacle> {
        let elements = data.list(0).unwrap_or_default();
        let is_named = elements.get(1).is_some_and(|&name| data.atom(name).is_some());
        let position = 1 + usize::from(is_named);
        let Some(declarations) = elements.get(position).and_then(|&list| data.list(list)) else {
            return Err(data.malformed(0, "a core needs a list of arguments, as in (FPCore (x) (+ x 1))"));
        };
        let (properties, rest) = data.properties(&elements[position + 1..]);
        let body = match *rest {
            [body] if !data.text(body).starts_with(':') => body,
            [] | [_] => return Err(data.malformed(0, "this core has no body after its properties")),
            [_, extra, ..] => {
                let curly =
                    properties.iter().find(|&&(_, value)| data.text(value).starts_with(['“', '„', '”']));
                return Err(match curly {
                    Some(&(_, value)) => {
                        data.malformed(value, "a string needs straight quotes (\"), not curly ones")
                    }
                    None => data.malformed(extra, "a core ends with its one body, but more text follows"),
                });
            }
        };

        let mut arguments = FxHashSet::default();
        for declaration in declarations {
            let name = argument_name(data, declaration)?;
            if !arguments.insert(name) {
                let message = format!("the argument `{}` is declared twice", excerpt(name));
                return Err(data.malformed(declaration, message));
            }
        }
        let mut rounding = Rounding::default();
        properties.iter().try_for_each(|&(name, value)| rounding.set(data, name, value))?;
        let mut preconditions =
            properties.iter().filter(|(name, _)| *name == ":pre").map(|&(_, value)| value);
        Ok(Self {
            names: Names { arguments, cores },
            rounding,
            precondition: preconditions.next().filter(|_| preconditions.count() == 0),
            body,
        })
    }
}

/// The name in `x`, `(! :precision binary32 x)` or `(# x)`.
fn argument_name<'a>(data: &Data<'a>, declaration: Datum) -> Result<&'a str, Obstacle> {
    let elements = data.list(declaration).unwrap_or_else(|| vec![declaration]);
    let name_and_dimensions = match &elements[..] {
        [mark, rest @ ..] if data.atom(*mark) == Some("!") => data.properties(rest).1,
        [mark, rest @ ..] if data.atom(*mark) == Some("#") => rest,
        all => all,
    };
    match name_and_dimensions {
        [name] => variable_name(data, *name),
        [] => Err(data.malformed(declaration, "this argument has no name")),
        _ => Err(Obstacle::Unsupported("it has a tensor argument".into())),
    }
}

/// The name that an argument or a binding introduces.
pub(crate) fn variable_name<'a>(data: &Data<'a>, datum: Datum) -> Result<&'a str, Obstacle> {
    match data.atom(datum) {
        Some(name) if !is_numeral(name) => Ok(name),
        _ => Err(data.malformed(datum, format!("`{}` cannot name a variable", excerpt(data.text(datum))))),
    }
}
