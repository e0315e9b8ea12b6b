//! Identifiers that are valid and free in both C and Python, for variables of any name.

use rustc_hash::FxHashSet;

use crate::numbers::Operator;

/// C99 tells local names apart by their first 63 characters. This leaves room for a prefix and a number.
const MAX_LENGTH: usize = 40;

const C_WORDS: &str = "alignas alignof asm auto bool break case char const constexpr continue default do double else \
    enum extern false float for goto if inline int long nullptr register restrict return short signed sizeof static \
    static_assert struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile while";
/// Macros in lower case that compilers or standard headers define.
const C_MACROS: &str = "complex errno i386 imaginary linux math_errhandling stderr stdin stdout unix";
const PYTHON_WORDS: &str = "False None True and as assert async await class def del elif except finally from global \
    import in is lambda nonlocal not or pass raise try with yield";
/// What the code itself uses, besides the operators' own names.
const OWN_NAMES: &str = "numpy out shape";
/// Other names that `<math.h>` or the compiler declares. An argument may hide them, but a function would clash.
const C_FUNCTIONS: &str = "abs double_t drem exp10 finite float_t fpclassify frexp gamma ilogb j0 j1 jn ldexp llrint \
    llround logb lrint lround main modf nan nextafter nexttoward remquo rint scalb scalbln scalbn signgam significand \
    sincos y0 y1 yn";

/// Whether `name` is one of `words`, which spaces separate.
fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Whether a name can stand in the code as it is.
fn is_usable(name: &str) -> bool {
    // The macros of `<math.h>` differ between systems, but all start like `NAN` or `M_PI`.
    let may_be_macro = matches!(name.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', _, ..] | [b'M', b'_', _, ..]);
    name.len() <= MAX_LENGTH
        && name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !may_be_macro
        && Operator::from_name(name).is_none()
        && ![C_WORDS, C_MACROS, PYTHON_WORDS, OWN_NAMES].iter().any(|words| is_among(words, name))
}

/// Whether a function can have this name. C also declares each function with `f` and `l` appended, as in `sinf`.
pub(super) fn can_name_function(name: &str) -> bool {
    let is_in_libm = |name: &str| is_among(C_FUNCTIONS, name) || Operator::from_name(name).is_some();
    is_usable(name) && !is_in_libm(name) && !name.strip_suffix(['f', 'l']).is_some_and(is_in_libm)
}

/// Hands out identifiers, each of them once.
pub(super) struct Names {
    taken: FxHashSet<String>,
    next_temporary: usize,
}

impl Names {
    /// Also gives an identifier for each of `variables`, which are distinct. A usable name stays as it is, and any
    /// other is rebuilt from its letters and digits: `x.dot` becomes `v_x_dot`, with a number if that is taken.
    pub fn new(variables: &[&str]) -> (Self, Vec<String>) {
        let mut taken: FxHashSet<String> =
            variables.iter().filter(|name| is_usable(name)).map(|&name| name.into()).collect();
        let mut suffixes = 2_usize..;
        let identifiers = variables.iter().map(|&name| {
            if is_usable(name) {
                return name.into();
            }
            let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
            let stem: String =
                words.flat_map(|word| "_".chars().chain(word.chars())).take(MAX_LENGTH).collect();
            let mut identifier = format!("v{stem}");
            while !taken.insert(identifier.clone()) {
                identifier = format!("v{stem}_{}", suffixes.next().unwrap_or_default());
            }
            identifier
        });
        let identifiers = identifiers.collect();
        (Self { taken, next_temporary: 0 }, identifiers)
    }

    /// The next of `t0`, `t1`, ... that no variable has.
    pub fn temporary(&mut self) -> String {
        loop {
            let name = format!("t{}", self.next_temporary);
            self.next_temporary += 1;
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }
}

/// A name in quotes, for a comment. It has nothing that ends a comment or a line, forms a trigraph, or declares an
/// encoding to Python.
pub(super) fn quoted(name: &str) -> String {
    let spell = |c: char| match c.is_ascii_alphanumeric() || " _.,'+-^()[]{}".contains(c) {
        true => c.to_string(),
        false => format!("<U+{:04X}>", u32::from(c)),
    };
    format!("\"{}\"", name.chars().map(spell).collect::<String>())
}
