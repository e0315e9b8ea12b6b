//! Reads a graph in the egraph-serialize format.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::path::Path;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::json_text::JsonText;
use super::read_text;
use super::write_json::FORMAT_VERSION;
use crate::extract::{FlatBuilder, FlatGraph};
use crate::memory::check_room;
use crate::term::{Atom, Lexer, Token, excerpt};
use crate::{Language, Result};

/// The memory that reading needs for each byte of a file with short ids.
const BYTES_FOR_EACH_BYTE: usize = 6;

/// Values stay raw until they are checked, because a raw value knows its place. Other keys are ignored.
#[derive(Deserialize)]
#[serde(expecting = "an object with the key `nodes`")]
struct FileGraph<'a> {
    /// Present in our own files, whose operators are spelled as in expressions.
    #[serde(borrow, default)]
    eqsat: Option<&'a RawValue>,
    #[serde(borrow, deserialize_with = "entries_in_order")]
    nodes: Vec<(&'a RawValue, FileNode<'a>)>,
    #[serde(borrow, default)]
    root_eclasses: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a node, with the keys `op`, `children` and `eclass`")]
struct FileNode<'a> {
    #[serde(borrow)]
    op: &'a RawValue,
    #[serde(borrow, default)]
    children: Vec<&'a RawValue>,
    #[serde(borrow)]
    eclass: &'a RawValue,
    #[serde(default = "unit_cost")]
    cost: f64,
    #[serde(default)]
    subsumed: bool,
}

fn unit_cost() -> f64 {
    1.0
}

/// Keeps every entry, where a map would silently drop one of two with the same key.
fn entries_in_order<'a, D: Deserializer<'a>>(
    source: D,
) -> Result<Vec<(&'a RawValue, FileNode<'a>)>, D::Error> {
    struct Entries;
    impl<'a> Visitor<'a> for Entries {
        type Value = Vec<(&'a RawValue, FileNode<'a>)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object from node ids to nodes")
        }

        fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    source.deserialize_map(Entries)
}

impl<L: Language> FlatGraph<L> {
    /// Reads egraph-serialize JSON, as it stands: equal nodes in different classes stay apart, each
    /// node keeps its own cost, and a subsumed node is forbidden.
    pub fn from_json(json: &str) -> Result<Self> {
        Self::from_json_with(json, L::parse)
    }

    /// As [`from_json`](Self::from_json), with `read_atom` in place of [`Language::parse`].
    pub fn from_json_with(
        json: &str,
        read_atom: impl Fn(Atom<'_>, usize) -> Result<L, String>,
    ) -> Result<Self> {
        check_room(json.len(), BYTES_FOR_EACH_BYTE)?;
        let text = JsonText::new(json);
        let file: FileGraph = text.parse()?;
        if let Some(version) =
            file.eqsat.filter(|version| version.get().parse() != Ok(f64::from(FORMAT_VERSION)))
        {
            let found = excerpt(version.get());
            let message =
                format!("the file has format {found}, but this version of eqsat reads {FORMAT_VERSION}");
            return Err(text.error(version, message));
        }
        let numbering = Numbering::new(&text, &file)?;

        let mut builder = FlatBuilder::new();
        let mut children = Vec::new();
        let mut by_class: Vec<usize> = (0..file.nodes.len()).collect();
        by_class.sort_by_key(|&node| numbering.node_classes[node]);
        for position in by_class {
            let (id, node) = &file.nodes[position];
            let fault =
                |value, problem: &str| text.error(value, format!("node {} {problem}", excerpt(id.get())));
            for &child in &node.children {
                let class = numbering.class_of_child(&text.string(child, "a child")?);
                children.push(class.map_err(|problem| fault(child, &problem))?);
            }
            let op = read_operator(
                &text.string(node.op, "an operator")?,
                children.len(),
                file.eqsat.is_some(),
                &read_atom,
            )
            .map_err(|reason| fault(node.op, &format!("has an operator that cannot be read: {reason}")))?;
            let cost = if node.subsumed { f64::INFINITY } else { node.cost };
            builder.push(numbering.node_classes[position], &op, children.drain(..), cost)?;
        }

        let root = |&root| {
            let name = text.string(root, "a root class")?;
            let missing = || text.error(root, format!("no node is in the root class \"{}\"", excerpt(&name)));
            numbering.classes.get(&name).copied().ok_or_else(missing)
        };
        let roots = file.root_eclasses.iter().map(root).collect::<Result<_>>()?;
        Ok(builder.finish_with_names(numbering.class_names, roots))
    }

    /// Reads a file with [`from_json`](Self::from_json).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::from_json(&read_text(path)?).map_err(|error| error.in_source(path.display().to_string()))
    }
}

/// Numbers for the classes of a file, in the order in which they first appear.
#[derive(Default)]
struct Numbering<'a> {
    classes: HashMap<Cow<'a, str>, u32>,
    class_names: Vec<String>,
    classes_by_node_id: HashMap<Cow<'a, str>, u32>,
    /// In the file's order of nodes.
    node_classes: Vec<u32>,
}

impl<'a> Numbering<'a> {
    fn new(text: &JsonText, file: &FileGraph<'a>) -> Result<Self> {
        let mut this = Self::default();
        for (id, node) in &file.nodes {
            let class =
                *this.classes.entry(text.string(node.eclass, "a class id")?).or_insert_with_key(|name| {
                    this.class_names.push(name.to_string());
                    this.class_names.len() as u32 - 1
                });
            this.node_classes.push(class);
            if this.classes_by_node_id.insert(text.string(id, "a node id")?, class).is_some() {
                return Err(text.error(id, format!("two nodes have the id {}", excerpt(id.get()))));
            }
        }
        Ok(this)
    }

    fn class_of_child(&self, id: &str) -> Result<u32, String> {
        self.classes_by_node_id.get(id).copied().ok_or_else(|| {
            let hint = if self.classes.contains_key(id) { "; children name nodes, not classes" } else { "" };
            format!("has the child \"{}\", but no node has that id{hint}", excerpt(id))
        })
    }
}

/// Other programs write an operator's bare text, which is a symbol if it is nothing else.
fn read_operator<L: Language>(
    text: &str,
    arity: usize,
    is_spelled: bool,
    read_atom: impl Fn(Atom<'_>, usize) -> Result<L, String>,
) -> Result<L, String> {
    let symbol = |text: &str| read_atom(Atom { text, quoted: true }, arity);
    if is_spelled && text.starts_with('|') {
        let mut lexer = Lexer::new(text);
        return match lexer.next_token() {
            Ok(Token::Quoted(name)) if lexer.at_end() => symbol(&name),
            _ => Err("its bars do not enclose it".to_owned()),
        };
    }
    read_atom(Atom::bare(text), arity)
        .or_else(|reason| if is_spelled { Err(reason) } else { symbol(text).map_err(|_| reason) })
}
