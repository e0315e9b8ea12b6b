//! Takes the regular parts out of a list that has no closed form as a whole.

use super::Solver;
use super::order::Order;

const MAX_PARTS: usize = 32;

/// Each part costs a search of the whole list, which a run's time limit cannot interrupt. A long list gets only
/// as many searches as visit this many points.
const MAX_SEARCHED_POINTS: usize = 1 << 17;

impl Solver {
    /// Divides the places into parts that have tables, each in the order of its table, and then the rest. It is
    /// greedy: each part is the one that saves the most atoms among the points that are left.
    pub fn regular_parts(&self) -> Vec<Vec<usize>> {
        let (mut parts, mut rest) = (Vec::new(), self.places());
        let most_parts = (MAX_SEARCHED_POINTS / rest.len()).clamp(1, MAX_PARTS);
        while parts.len() < most_parts
            && !rest.is_empty()
            && let Some(part) = self.select(&rest).best_part()
        {
            parts.push(part.iter().map(|&place| rest[place]).collect());
            part.iter().for_each(|&place| rest[place] = usize::MAX);
            rest.retain(|&place| place != usize::MAX);
        }
        parts.extend((!rest.is_empty()).then_some(rest));
        parts
    }

    fn best_part(&self) -> Option<Vec<usize>> {
        let mut candidates = vec![self.places(), self.largest_lattice(), self.largest_circle()];
        candidates.extend((0..3).filter_map(|axis| self.layers(axis).into_iter().max_by_key(Vec::len)));
        let mut best: Option<(usize, Vec<usize>)> = None;
        for (tried, candidate) in candidates.iter().enumerate() {
            let (spelled_out, to_beat) =
                (3 * candidate.len(), best.as_ref().map_or(0, |(saving, _)| *saving));
            let is_tried = tried > 0 && candidate.len() == self.points.len();
            if spelled_out > to_beat
                && !is_tried
                && let Some(Order { places, size }) = self.select(candidate).best_order()
                && spelled_out > to_beat + size
            {
                best = Some((spelled_out - size, places.iter().map(|&place| candidate[place]).collect()));
            }
        }
        best.map(|(_, part)| part)
    }
}
