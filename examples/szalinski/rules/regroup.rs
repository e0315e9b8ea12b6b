//! Rules that find the groups among the operands of a `Fold`, which a flat model does not mark.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use eqsat::{Id, Result};

use super::graph::{
    add_combined, add_fold, add_rearranged, add_transform, items, kind, oldest, operator, peel, pick, points,
};
use super::{Rule, once};
use crate::language::{Cad, TRANSFORMS};
use crate::solve::Solver;

pub fn rules() -> Result<Vec<Rule>> {
    Ok(vec![group_alike()?, repeat_cluster()?, gather()?])
}

/// The places of each key that recurs, and then as one group those of the keys that do not.
fn group_by<Key: Hash + Eq>(keys: impl Iterator<Item = Key>) -> Vec<Vec<usize>> {
    let mut places: HashMap<Key, Vec<usize>> = HashMap::new();
    keys.enumerate().for_each(|(place, key)| places.entry(key).or_default().push(place));
    let mut groups: Vec<Vec<usize>> = places.into_values().collect();
    groups.sort();
    let loners: Vec<usize> = groups.extract_if(.., |group| group.len() == 1).flatten().collect();
    groups.extend((!loners.is_empty()).then_some(loners));
    groups
}

/// Groups operands that are one solid in several places, poses or sizes, or are at least of one kind.
fn group_alike() -> Result<Rule> {
    once("group-alike", "(Fold ?combine ?list)", &[], |egraph, found| {
        let list = found.get("?list")?;
        let solids = items(egraph, list);
        let peeled = |kinds: &'static [Cad]| solids.iter().map(|&solid| peel(egraph, solid, kinds));
        let groupings = [
            group_by(peeled(&[Cad::Translate])),
            group_by(peeled(&[Cad::Rotate])),
            group_by(peeled(&[Cad::Translate, Cad::Rotate])),
            group_by(peeled(&TRANSFORMS)),
            group_by(solids.iter().map(|&solid| kind(egraph, solid))),
        ];
        for groups in groupings.iter().filter(|groups| groups.len() > 1) {
            let rearranged = add_rearranged(egraph, &solids, groups)?;
            egraph.union(list, rearranged)?;
        }
        Ok(None)
    })
}

/// Operands that are evenly spaced copies of one cluster, however irregular, become a list of those copies.
fn repeat_cluster() -> Result<Rule> {
    let left = "(Fold ?combine ?list) and ?list = (Map2 ?op ?vectors ?insides)";
    once("repeat-cluster", left, &["?op"], |egraph, found| {
        let (combine, op) = (operator(egraph, found.get("?combine")?)?, operator(egraph, found.get("?op")?)?);
        // The axes along which an outer transform just adds to the vector of an inner one.
        let axes = match op {
            Cad::Translate => [true; 3],
            Cad::Rotate => [false, false, true],
            _ => return Ok(None),
        };
        let (solids, insides) = (items(egraph, found.get("?list")?), items(egraph, found.get("?insides")?));
        let Some(points) = points(egraph, &items(egraph, found.get("?vectors")?)) else { return Ok(None) };
        let Some(period) = Solver::new(&points, egraph.analysis.slack).period(&insides, axes) else {
            return Ok(None);
        };
        let cluster = add_combined(egraph, &combine, &pick(&solids, &period.cluster))?;
        let copies = period.offsets.iter().map(|&offset| add_transform(egraph, &op, offset, cluster));
        let copies = copies.collect::<Result<Option<Vec<_>>>>()?;
        copies.map(|copies| add_fold(egraph, &combine, &copies)).transpose()
    })
}

/// The copy of a union that needed no transform has dissolved into the union around it. Its siblings show
/// which operands belong together.
fn gather() -> Result<Rule> {
    once("gather", "(Fold ?combine ?list)", &[], |egraph, found| {
        let (op, solids) = (operator(egraph, found.get("?combine")?)?, items(egraph, found.get("?list")?));
        let mut loose: HashSet<Id> = solids.iter().copied().collect();
        let mut gathered = Vec::new();
        for core in solids.iter().map(|&solid| peel(egraph, solid, &TRANSFORMS)) {
            let Some(node) = oldest(egraph, core, |other| *other == op) else { continue };
            let members = || node.children.iter().map(|&member| egraph.find(member));
            if members().all(|member| loose.contains(&member)) {
                members().for_each(|member| _ = loose.remove(&member));
                gathered.push(core);
            }
        }
        if gathered.is_empty() {
            return Ok(None);
        }
        gathered.extend(solids.iter().filter(|solid| loose.contains(solid)));
        add_fold(egraph, &op, &gathered).map(Some)
    })
}
