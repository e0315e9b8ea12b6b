//! Rule text that parses, but is unlikely to mean what its writer meant.

use crate::term::{Lexer, Token, excerpt};
use crate::{Language, Pattern};

/// The warnings for the tokens from `lexer` up to the byte `end`, each with the byte that it is about.
/// Dots are warned of only if they `may_be_idle`, and never after an operator variable.
pub(super) fn in_tokens(mut lexer: Lexer<'_>, end: usize, mut may_be_idle: bool) -> Vec<(usize, String)> {
    let (mut warnings, mut depth, mut is_operator) = (Vec::new(), 0_usize, false);
    while lexer.offset() < end {
        let offset = lexer.offset();
        let Ok(token) = lexer.next_token() else { break };
        may_be_idle &= !(is_operator && matches!(token, Token::Bare(atom) if atom.starts_with('?')));
        let warning = match &token {
            Token::Bare(atom) if atom.ends_with("...") && !may_be_idle => in_repeated(atom),
            Token::Quoted(text) => in_bars(text),
            Token::Bare(atom) if atom.starts_with('?') && atom.len() > 1 => in_variable(atom),
            Token::Bare(atom) if depth > 0 && !is_operator => in_argument(atom),
            Token::End => break,
            _ => None,
        };
        // A variable recurs, and once is enough.
        warnings.extend(
            warning.filter(|new| warnings.iter().all(|(_, old)| old != new)).map(|new| (offset, new)),
        );
        is_operator = matches!(token, Token::Open(_));
        depth = (depth + usize::from(is_operator)).saturating_sub(matches!(token, Token::Close(_)).into());
    }
    warnings
}

/// Two bars that were each meant as an operator quote all that lies between them.
fn in_bars(text: &str) -> Option<String> {
    if text.is_empty() {
        return Some(
            r"`||` is the symbol with an empty name; write |\|\|| for an operator of two bars, or use `or`"
                .into(),
        );
    }
    let is_swallowed = text.trim_end().contains(char::is_whitespace)
        && (text.starts_with(char::is_whitespace) || text.trim_end().ends_with(['(', '[']));
    is_swallowed.then(|| {
        let text = excerpt(text).replace(['\n', '\r'], " ");
        format!(r"two bars quote `{text}` as one symbol; write |\|| for the operator `|`, or use `or`")
    })
}

fn in_repeated(atom: &str) -> Option<String> {
    let name = excerpt(atom.trim_end_matches('.'));
    (!name.is_empty() && !name.starts_with('?'))
        .then(|| format!("`{name}...` is read as one plain symbol; write ?{name}... for a run"))
}

fn in_variable(atom: &str) -> Option<String> {
    let atom = excerpt(atom);
    let name = atom.trim_end_matches(['.', '…']);
    if name.len() > 1 && atom.len() > name.len() + 1 && atom.len() < 60 {
        return Some(format!(
            "`{atom}` matches exactly one argument; write {name}, or for a run of them, three dots under an operator that is declared `variadic`"
        ));
    }
    let (name, _) = atom.split_once([',', ':']).or_else(|| {
        let second = 1 + atom[1..].trim_end_matches('?').find('?')?;
        Some((atom[..second].trim_end_matches(|sign: char| sign.is_ascii_punctuation()), ""))
    })?;
    (name.len() > 1).then(|| {
        format!("all of `{atom}` is the name of one variable; write {name}, with only spaces between arguments and any test after `if`")
    })
}

fn in_argument(atom: &str) -> Option<String> {
    let advice = match atom {
        "..." | "…" => "three dots repeat a pattern only under an operator that is declared `variadic`",
        "_" | "?" => "a variable such as ?a matches any term",
        "=>" | "<=>" => "a bracket before it may be left open",
        _ => return None,
    };
    Some(format!("`{atom}` is read as a plain symbol; {advice}, and |{atom}| is that symbol with no warning"))
}

/// A rule that was commented out in the way of another language is still in force.
pub(super) fn in_name(name: &str) -> Option<String> {
    let rest = name.strip_prefix('#').or(name.strip_prefix("//"))?;
    rest.starts_with(char::is_alphabetic).then(|| "this rule is in force; a comment starts with `;`".into())
}

/// A leaf on the right that has the name of a variable which only the left uses.
pub(super) fn lost_question_mark<L: Language>(left: &Pattern<L>, right: &Pattern<L>) -> Option<String> {
    let has_leaf = |pattern: &Pattern<L>, name: &str| {
        pattern.term().nodes().any(|(op, children)| children.is_empty() && op.to_string() == name)
    };
    let mut dropped = left.variables().filter(|&variable| right.variables().all(|used| used != variable));
    dropped.find_map(|variable| {
        let name =
            variable.as_str().strip_prefix('?').filter(|name| name.starts_with(char::is_alphabetic))?;
        (has_leaf(right, name) && !has_leaf(left, name)).then(|| {
            let name = excerpt(name);
            format!("`{name}` on the right side is a plain symbol; write ?{name} for the variable")
        })
    })
}
