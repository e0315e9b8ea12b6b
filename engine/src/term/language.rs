//! The operators that terms are made of.

use std::fmt::{Debug, Display};
use std::hash::Hash;

/// The text of one operator or leaf.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Atom<'a> {
    /// The text, without bars or escapes.
    pub text: &'a str,
    /// Whether it stood between bars, which make a symbol of anything: `|1|` is not a number.
    pub quoted: bool,
}

impl<'a> Atom<'a> {
    /// An atom as it would be written without bars.
    pub fn bare(text: &'a str) -> Self {
        Self { text, quoted: false }
    }

    /// Whether a pattern takes this for a variable, such as `?a`.
    pub fn is_variable(self) -> bool {
        !self.quoted && self.text.len() > 1 && self.text.starts_with('?')
    }
}

/// An operator or literal, without its children. [`define_language!`](crate::define_language) derives this.
///
/// `Display` gives the bare text; printers add bars where that would not parse back as the same value.
/// One operator with two numbers of children counts as two operators, unless it is variadic.
pub trait Language: Clone + Eq + Hash + Debug + Display + Send + Sync + 'static {
    /// Reads an operator that has `arity` children, or says why there is none.
    fn parse(atom: Atom<'_>, arity: usize) -> Result<Self, String>;

    /// Whether this operator may have `arity` children.
    fn accepts(&self, _arity: usize) -> bool {
        true
    }

    /// This operator as it is with `arity` children, if it may have so many. A language that reads one name as different
    /// values by the number of its children defines this, so that such an operator can be [variadic](super::Signature).
    fn with_arity(&self, arity: usize) -> Option<Self> {
        self.accepts(arity).then(|| self.clone())
    }

    /// Whether printers leave the bars off although [`parse`](Self::parse) would read the text as something else.
    /// That suits an operator from another reader, as in [`Parser::term_with`](super::Parser::term_with).
    fn prints_bare(&self) -> bool {
        false
    }
}

/// A value that a variant of a [`define_language!`](crate::define_language) enum can carry.
pub trait Literal: Sized + Display {
    /// Reads the value, if the atom spells one.
    fn from_atom(atom: Atom<'_>) -> Option<Self>;
}

macro_rules! literals_from_str {
    ($($type:ty),*) => {$(
        impl Literal for $type {
            fn from_atom(atom: Atom<'_>) -> Option<Self> {
                if atom.quoted { None } else { atom.text.parse().ok() }
            }
        }
    )*};
}
literals_from_str!(bool, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

/// Defines an enum of operators, with its parsing and printing.
///
/// A variant has either a fixed text or a [`Literal`]. `/ n` gives its number of children, `/ _` allows any
/// number, and without either it is a leaf. Parsing takes the first variant that fits.
///
/// ```
/// use eqsat_engine::{Symbol, Term, define_language};
///
/// define_language! {
///     /// Sums of integers, variables and calls.
///     pub enum Arith {
///         Add = "+" / 2,
///         List = "list" / _,
///         Pi = "PI",
///         Number(i64),
///         Call(Symbol) / _,
///     }
/// }
///
/// let term: Term<Arith> = "(+ 1 (f PI |2|))".parse()?;
/// assert_eq!(term.op(term.root()), &Arith::Add);
/// assert_eq!(term.to_string(), "(+ 1 (f PI |2|))");
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
#[macro_export]
macro_rules! define_language {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident {
            $($(#[$variant_attribute:meta])* $variant:ident $(($type:ty))? $(= $text:literal)? $(/ $arity:tt)?),*
            $(,)?
        }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        $visibility enum $name {
            $($(#[$variant_attribute])* $(#[doc = concat!("`", $text, "`")])? $variant $(($type))?),*
        }

        impl $crate::Language for $name {
            fn parse(atom: $crate::Atom<'_>, arity: usize) -> ::std::result::Result<Self, ::std::string::String> {
                $(
                    if $crate::define_language!(@accepts arity $($arity)?) {
                        if let Some(op) = $crate::define_language!(@read atom $variant $(($type))? $($text)?) {
                            return Ok(op);
                        }
                    }
                )*
                let children = if arity == 1 { "child" } else { "children" };
                Err(format!("the language has no `{}` with {arity} {children}", $crate::term::excerpt(atom.text)))
            }

            fn accepts(&self, _arity: usize) -> bool {
                match self {
                    $(Self::$variant { .. } => $crate::define_language!(@accepts _arity $($arity)?)),*
                }
            }
        }

        impl ::std::fmt::Display for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                match self {
                    $($crate::define_language!(@bind value $variant $(($type))?) =>
                        $crate::define_language!(@write f value $($text)?)),*
                }
            }
        }
    };
    (@accepts $found:ident) => { $found == 0 };
    (@accepts $found:ident _) => { true };
    (@accepts $found:ident $arity:literal) => { $found == $arity };
    (@read $atom:ident $variant:ident ($type:ty)) => {
        <$type as $crate::Literal>::from_atom($atom).map(Self::$variant)
    };
    (@read $atom:ident $variant:ident $text:literal) => {
        ($atom == $crate::Atom::bare($text)).then_some(Self::$variant)
    };
    (@bind $value:ident $variant:ident ($type:ty)) => { Self::$variant($value) };
    (@bind $value:ident $variant:ident) => { Self::$variant };
    (@write $f:ident $value:ident) => { ::std::fmt::Display::fmt($value, $f) };
    (@write $f:ident $value:ident $text:literal) => { $f.write_str($text) };
}
