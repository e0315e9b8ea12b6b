//! Writes terms as s-expressions that parse back as themselves.

use std::fmt;

use rustc_hash::FxHashSet;

use super::flat::Nodes;
use super::lexer::ends_atom;
use super::{Atom, Language, Term};
use crate::memory::check_room;
use crate::{Error, ErrorKind, Result};

/// The longest text that [`Term::to_text`] writes.
pub const MAX_PRINTED_BYTES: usize = 1 << 28;
/// Upper estimates for a node: its spelling and its length, and in the shared form also its name and its text.
const BYTES_TO_PRINT_A_NODE: usize = 96;
const BYTES_TO_PRINT_A_SHARED_NODE: usize = 288;

/// The text of an operator with `arity` children, between bars if it would otherwise read as something else.
pub fn spell<L: Language>(op: &L, arity: usize) -> String {
    let text = op.to_string();
    let is_one_atom = !text.is_empty() && !text.starts_with(['|', '"', '?']) && !text.contains(ends_atom);
    if is_one_atom && (op.prints_bare() || L::parse(Atom::bare(&text), arity).as_ref() == Ok(op)) {
        return text;
    }
    let mut quoted = String::from('|');
    for character in text.chars() {
        match character {
            '|' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\0' => quoted.push_str("\\0"),
            _ => quoted.push(character),
        }
    }
    quoted + "|"
}

impl<L: Language> Term<L> {
    /// The term as a tree. Fails if that is longer than [`MAX_PRINTED_BYTES`].
    pub fn to_text(&self) -> Result<String> {
        self.to_text_with(spell, false)
    }

    /// The tree or the shared form, with `spell` for the text of each operator.
    pub fn to_text_with(&self, spell: impl Fn(&L, usize) -> String, is_shared: bool) -> Result<String> {
        if is_shared {
            check_room(self.node_count(), BYTES_TO_PRINT_A_SHARED_NODE)?;
            return Ok(self.shared_text(&self.spellings(spell)));
        }
        check_room(self.node_count(), BYTES_TO_PRINT_A_NODE)?;
        let spellings = self.spellings(spell);
        let mut unmeasured = spellings.iter();
        let length = self.fold(|_, children: &[usize]| {
            let brackets = if children.is_empty() { 0 } else { 2 + children.len() };
            let own = unmeasured.next().map_or(0, String::len) + brackets;
            children.iter().fold(own, |length, &child| length.saturating_add(child))
        });
        if length > MAX_PRINTED_BYTES {
            let message = format!(
                "as a tree this term is longer than {} MiB; ask for its shared form",
                MAX_PRINTED_BYTES >> 20
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let mut text = String::new();
        text.try_reserve_exact(length)?;
        check_room(self.node_count(), BYTES_TO_PRINT_A_NODE)?;
        write_tree(&self.0, self.root(), &spellings, &[], &mut text);
        Ok(text)
    }

    /// The term with each repeated subterm, leaves apart, written once under `let` or `let*`.
    pub fn to_shared_text(&self) -> String {
        self.shared_text(&self.spellings(spell))
    }

    fn shared_text(&self, spellings: &[String]) -> String {
        let mut uses = vec![0_usize; self.node_count()];
        self.nodes().flat_map(|(_, children)| children).for_each(|&child| uses[child] += 1);
        let shared: Vec<usize> = (0..self.node_count())
            .filter(|&node| uses[node] > 1 && !self.children(node).is_empty())
            .collect();

        let taken: FxHashSet<&str> = spellings.iter().map(String::as_str).collect();
        let fresh = (0_usize..).map(|number| format!("t{number}")).filter(|name| !taken.contains(&**name));
        let mut names = vec![None; self.node_count()];
        let mut text = String::new();
        for (&node, name) in shared.iter().zip(fresh) {
            let opening = if shared.len() == 1 { "(let ((" } else { "(let* ((" };
            text.extend([if text.is_empty() { opening } else { " (" }, &name, " "]);
            write_tree(&self.0, node, spellings, &names, &mut text);
            text.push(')');
            names[node] = Some(name);
        }
        let (before_body, after_body) = if shared.is_empty() { ("", "") } else { (") ", ")") };
        text.push_str(before_body);
        write_tree(&self.0, self.root(), spellings, &names, &mut text);
        text + after_body
    }

    /// As [`to_shared_text`](Self::to_shared_text), but memory that the system refuses is an error.
    pub fn try_to_shared_text(&self) -> Result<String> {
        self.to_text_with(spell, true)
    }

    fn spellings(&self, spell: impl Fn(&L, usize) -> String) -> Vec<String> {
        self.nodes().map(|(op, children)| spell(op, children.len())).collect()
    }
}

/// Writes the tree under `root`, with its name in place of each node that has one.
pub(crate) fn write_tree<L>(
    nodes: &Nodes<L>,
    root: usize,
    spellings: &[String],
    names: &[Option<String>],
    text: &mut String,
) {
    let mut open_lists = Vec::new();
    let mut next = Some(root);
    loop {
        match next.map(|node| (node, names.get(node))) {
            Some((_, Some(Some(name)))) => text.push_str(name),
            Some((node, _)) if nodes.children(node).is_empty() => text.push_str(&spellings[node]),
            Some((node, _)) => {
                text.extend(["(", &spellings[node]]);
                open_lists.push(nodes.children(node).iter());
            }
            None => drop(open_lists.pop()),
        }
        let Some(children) = open_lists.last_mut() else { return };
        next = children.next().copied();
        text.push(if next.is_some() { ' ' } else { ')' });
    }
}

/// Writes the tree, or the shared form where the tree is too long.
impl<L: Language> fmt::Display for Term<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_text().unwrap_or_else(|_| self.to_shared_text()))
    }
}
