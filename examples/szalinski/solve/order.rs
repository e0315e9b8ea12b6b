//! Finds the order in which a list has a closed form.

use super::Solver;
use super::table::Table;

/// Places of a list, in an order that has a table of `size` atoms.
pub struct Order {
    pub places: Vec<usize>,
    pub size: usize,
}

impl Solver {
    /// The order of the whole list with the smallest table found. The order that it has wins a tie.
    pub fn best_order(&self) -> Option<Order> {
        let mut proposals = vec![self.places()];
        proposals.extend(self.axis_orders());
        proposals.extend(Some(self.largest_lattice()).filter(|lattice| lattice.len() == self.points.len()));
        proposals.extend(self.ring_orders());
        let backwards: Vec<Vec<usize>> =
            proposals.iter().map(|places| places.iter().rev().copied().collect()).collect();
        proposals.extend(backwards);

        let distinct =
            proposals.iter().enumerate().filter(|&(tried, places)| !proposals[..tried].contains(places));
        let orders = distinct.filter_map(|(_, places)| {
            let size = self.select(places).shallowest_tables().iter().map(Table::size).min()?;
            Some(Order { places: places.clone(), size })
        });
        orders.min_by_key(|order| order.size)
    }

    /// The lexicographic order that starts with each axis.
    fn axis_orders(&self) -> [Vec<usize>; 3] {
        let mut ranks = vec![[0; 3]; self.points.len()];
        for axis in [0, 1, 2] {
            for (rank, layer) in self.layers(axis).iter().enumerate() {
                layer.iter().for_each(|&place| ranks[place][axis] = rank);
            }
        }
        [[0, 1, 2], [1, 2, 0], [2, 0, 1]].map(|axes| {
            let mut places = self.places();
            places.sort_by_key(|&place| axes.map(|axis| ranks[place][axis]));
            places
        })
    }
}
