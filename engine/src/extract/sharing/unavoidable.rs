//! The classes that every term of a class contains.

use super::bottom_up::Derivation;
use super::marks::Marks;
use super::problem::Problem;
use crate::memory::GROWTH_FACTOR;

/// The most classes remembered for one class, and for all of them together.
const MAX_FOR_A_CLASS: usize = 64;
const MAX_IN_ALL: usize = 2_000_000;
/// The passes allowed for reaching the fixed point, which keeps the search linear.
const MAX_PASSES: usize = 50;

/// The most memory that the lists of this many classes take, with their spare room.
pub(super) fn most_bytes(classes: usize) -> usize {
    classes.saturating_mul(MAX_FOR_A_CLASS).min(MAX_IN_ALL) * GROWTH_FACTOR * size_of::<usize>()
}

/// For each class, some of the classes that lie below it whichever nodes are chosen.
pub(super) struct Unavoidable {
    below: Vec<Vec<usize>>,
}

impl Unavoidable {
    /// Starts from the classes of one term of each class, and strikes out those that another node
    /// does without. What is left at the fixed point holds for every term, by induction on its height.
    pub fn find(problem: &Problem, terms: &Derivation) -> Self {
        let classes = problem.class_count();
        let most = (MAX_IN_ALL / classes.max(1)).clamp(1, MAX_FOR_A_CLASS);
        let mut this = Self { below: vec![Vec::new(); classes] };
        let mut marks = Marks::new(classes);
        for &class in &terms.order {
            let children = &problem.children[terms.choice[class]];
            let nearest_first = children.iter().chain(children.iter().flat_map(|&child| &this.below[child]));
            marks.clear();
            this.below[class] = nearest_first.copied().filter(|&c| marks.insert(c)).take(most).collect();
        }

        let mut stale = vec![true; classes];
        for _ in 0..MAX_PASSES {
            for &class in &terms.order {
                if std::mem::take(&mut stale[class]) && this.narrow(problem, class, &mut marks) {
                    problem.parents[class]
                        .iter()
                        .for_each(|&parent| stale[problem.nodes[parent].class] = true);
                }
            }
            if !stale.contains(&true) {
                return this;
            }
        }
        // Short of the fixed point the sets prove nothing.
        Self { below: vec![Vec::new(); classes] }
    }

    /// Keeps for `class` what all its nodes contain, and says whether that is less than before.
    fn narrow(&mut self, problem: &Problem, class: usize, marks: &mut Marks) -> bool {
        let before = self.below[class].len();
        for node in problem.nodes_of(class) {
            if self.below[class].is_empty() {
                break;
            }
            self.mark_below(&problem.children[node], marks);
            self.below[class].retain(|&other| marks.contains(other));
        }
        self.below[class].len() < before
    }

    /// Sets `marks` to the classes known to lie below any node with these children.
    pub fn mark_below(&self, children: &[usize], marks: &mut Marks) {
        marks.clear();
        for &child in children {
            marks.insert(child);
            for &class in &self.below[child] {
                marks.insert(class);
            }
        }
    }

    /// For each class, whether every solution is known to contain it.
    pub fn required(&self, problem: &Problem) -> Vec<bool> {
        let mut required = vec![false; problem.class_count()];
        let mut stack = problem.roots.clone();
        while let Some(class) = stack.pop() {
            if !std::mem::replace(&mut required[class], true) {
                stack.extend(&self.below[class]);
                let nodes = problem.nodes_of(class);
                if nodes.len() == 1 {
                    stack.extend(&problem.children[nodes.start]);
                }
            }
        }
        required
    }
}
