//! Writes a graph in the egraph-serialize format.

use std::path::Path;

use serde_json::Value;

use super::write_atomically;
use crate::extract::FlatGraph;
use crate::memory::check_room;
use crate::term::spell;
use crate::{Language, Result};

/// The value of the key `eqsat`, which marks the JSON files that this library wrote.
pub(super) const FORMAT_VERSION: u32 = 1;
/// An upper estimate for the three spellings of a class's name.
const BYTES_PER_CLASS: usize = 256;

impl<L: Language> FlatGraph<L> {
    /// The graph as egraph-serialize JSON, one node a line. A forbidden node is written as subsumed.
    pub fn to_json(&self) -> Result<String> {
        check_room(self.class_count(), BYTES_PER_CLASS)?;
        let names: Vec<String> = (0..self.class_count()).map(|class| self.name_of(class)).collect();
        let node_id = |class: usize, rank: usize| Value::from(format!("{}.{rank}", names[class]));
        let class_ids: Vec<String> = names.iter().map(|name| Value::from(&**name).to_string()).collect();
        // The format has children name nodes, though they mean classes. Any node of the class will do.
        let child_ids: Vec<String> = (0..names.len()).map(|class| node_id(class, 0).to_string()).collect();

        let mut json = format!("{{\n  \"eqsat\": {FORMAT_VERSION},\n  \"nodes\": {{");
        for (class, class_id) in class_ids.iter().enumerate() {
            for (rank, node) in self.nodes_of(class).enumerate() {
                let children: Vec<&str> = self.child_classes(node).map(|child| &*child_ids[child]).collect();
                let op = Value::from(spell(self.operator_of(node), children.len()));
                let cost = match self.node_costs()[node] {
                    f64::INFINITY => "\"subsumed\": true".to_owned(),
                    cost => format!("\"cost\": {}", Value::from(cost)),
                };
                let line = format!(
                    "{}\n    {}: {{\"op\": {op}, \"children\": [{}], \"eclass\": {class_id}, {cost}}}",
                    if node == 0 { "" } else { "," },
                    node_id(class, rank),
                    children.join(", "),
                );
                json.try_reserve(line.len())?;
                json += &line;
            }
        }
        let roots: Vec<&str> = self.roots().iter().map(|&root| &*class_ids[root as usize]).collect();
        let end = format!("\n  }},\n  \"root_eclasses\": [{}]\n}}\n", roots.join(", "));
        json.try_reserve_exact(end.len())?;
        Ok(json + &end)
    }

    /// Writes [`to_json`](Self::to_json) to a file, [atomically](write_atomically).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path, self.to_json()?.as_bytes())
    }
}
