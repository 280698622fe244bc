//! A tabu search for a network with one relay fewer, on a shortlist of places whose hops are all known.
//!
//! It holds that many relays, and moves one at a time to the place that leaves the fewest components. A step takes
//! microseconds, where one of [ruin and recreate](super::steiner) takes viewsheds.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use ridgeguard_grid::CellSet;

use super::link_graph::{LinkGraph, Place};
use super::partial_network::PartialNetwork;
use super::steiner::SteinerHeuristic;
use super::tuning::{CHANCE_OF_SECOND_BEST, CHANCE_OF_WORSE_MOVE, STEPS_PER_CHECK, TENURES};

/// Takes one relay after another out of `network`, down to the `fewest`, while a search of this `effort` on the `shortlist`
/// can join the nodes without it. All relays must cost the same.
pub(super) fn improve(
    steiner: &mut SteinerHeuristic,
    network: &mut PartialNetwork,
    shortlist: &CellSet,
    fewest: usize,
    effort: u64,
) {
    let (graph, nodes) = (steiner.graph, Vec::from_iter(steiner.graph.nodes()));
    let subgraph =
        Subgraph::new(graph, &shortlist.union(&network.places().chain(graph.existing()).collect()));
    while network.objective(graph).1 > fewest {
        let mut relays: Vec<Place> = network.places().filter(|&place| graph.is_new(place)).collect();
        relays.swap_remove(steiner.random.random_range(0..relays.len()));
        let mut search = TabuSearch::new(graph, &subgraph, &relays);
        let Some(towers) = search.run(graph, effort, &mut steiner.random) else { return };
        *network = PartialNetwork::of(graph, towers);
        steiner.prune(network, &nodes);
    }
}

/// The link graph on some places. Here a place is known by its index among them.
struct Subgraph {
    /// In rising order.
    places: Vec<Place>,
    /// The rising neighbours of each.
    neighbours: Vec<Vec<u32>>,
}

impl Subgraph {
    /// Finds the hops between `places`. Some are missing if the work is stopped.
    fn new(graph: &LinkGraph, places: &CellSet) -> Self {
        let all: Vec<Place> = places.iter().collect();
        let earlier = |&place: &Place| {
            let reached = graph.reach(&[place], &places.intersection(&CellSet::from_runs(Some(0..place))));
            reached.iter().map(|other| all.partition_point(|&it| it < other) as u32).collect()
        };
        let mut neighbours: Vec<Vec<u32>> = all.par_iter().map(earlier).collect();
        for index in 0..all.len() {
            for other in neighbours[index].clone() {
                neighbours[other as usize].push(index as u32);
            }
        }
        Self { places: all, neighbours }
    }

    fn index(&self, place: Place) -> Option<u32> {
        self.places.binary_search(&place).ok().map(|index| index as u32)
    }
}

/// The state of a search.
struct TabuSearch<'a> {
    subgraph: &'a Subgraph,
    /// The nodes and the existing towers, and then the relays.
    towers: Vec<u32>,
    /// How many of those are nodes, and how many cannot move.
    nodes: usize,
    fixed: usize,
    /// For each tower, those that it is linked to, by their positions in `towers`.
    hops: Vec<Vec<usize>>,
    /// For each place, the step from which it may take a relay; never, while it has a tower.
    free_from: Vec<u64>,
    /// For each place, the components that it is linked to, and the last of those.
    touched: Vec<(u32, u32)>,
    step: u64,
}

impl<'a> TabuSearch<'a> {
    /// Starts from these `relays`. All towers must be in the subgraph.
    fn new(graph: &LinkGraph, subgraph: &'a Subgraph, relays: &[Place]) -> Self {
        let mut search = Self {
            subgraph,
            towers: Vec::new(),
            nodes: graph.nodes().len(),
            fixed: graph.nodes().len() + graph.existing().len(),
            hops: Vec::new(),
            free_from: vec![0; subgraph.places.len()],
            touched: vec![(0, 0); subgraph.places.len()],
            step: 0,
        };
        let towers = graph.nodes().chain(graph.existing()).chain(relays.iter().copied());
        towers.filter_map(|place| subgraph.index(place)).for_each(|tower| search.add(tower));
        search
    }

    /// Searches for about this much `work`, and returns all towers once the nodes are joined.
    fn run(&mut self, graph: &LinkGraph, work: u64, random: &mut ChaCha8Rng) -> Option<Vec<Place>> {
        let most_work = graph.work() + work;
        while self.towers.len() > self.fixed && graph.work() < most_work && !graph.is_stopped() {
            for _ in 0..STEPS_PER_CHECK {
                if self.step(graph, random) {
                    return Some(self.towers.iter().map(|&it| self.subgraph.places[it as usize]).collect());
                }
            }
        }
        None
    }

    /// Moves a random relay to the best other place, and seldom to one that is worse than its own. Tells whether the nodes are then joined.
    fn step(&mut self, graph: &LinkGraph, random: &mut ChaCha8Rng) -> bool {
        self.step += 1;
        let old = self.remove(random.random_range(self.fixed..self.towers.len()));
        let components = self.components();
        let mut work = self.touched.len() + 20 * self.towers.len();
        self.touched.fill((0, 0));
        for (component, number) in components.iter().zip(1..) {
            for neighbours in component.iter().map(|&at| &self.subgraph.neighbours[self.towers[at] as usize])
            {
                work += neighbours.len();
                for &place in neighbours {
                    let (count, last) = &mut self.touched[place as usize];
                    *count += u32::from(std::mem::replace(last, number) != number);
                }
            }
        }
        graph.add_work(work as u64);

        let free = || (0..self.touched.len()).filter(|&place| self.free_from[place] <= self.step);
        let most = free().map(|place| self.touched[place].0).max().unwrap_or(0);
        let most = if most > 1 && random.random_bool(CHANCE_OF_SECOND_BEST) { most - 1 } else { most };
        let best: Vec<usize> = free().filter(|&place| self.touched[place].0 == most).collect();
        let is_worse = most < self.touched[old as usize].0 && !random.random_bool(CHANCE_OF_WORSE_MOVE);
        // A place with many hops tends to be of more use to the next steps.
        let drawn = [best.choose(random), best.choose(random)].into_iter().flatten().copied();
        let new = drawn.max_by_key(|&place| self.subgraph.neighbours[place].len());
        let new = new.filter(|_| !is_worse).map_or(old, |place| place as u32);
        self.free_from[old as usize] = self.step + random.random_range(TENURES);
        self.add(new);
        self.touched[new as usize].0 as usize == components.len()
    }

    /// Returns the components that hold a node or a relay, by the positions of their towers.
    fn components(&self) -> Vec<Vec<usize>> {
        let (mut is_seen, mut components) = (vec![false; self.towers.len()], Vec::new());
        for first in (0..self.nodes).chain(self.fixed..self.towers.len()) {
            if !std::mem::replace(&mut is_seen[first], true) {
                let (mut component, mut next) = (vec![first], 0);
                while let Some(&at) = component.get(next) {
                    component.extend(
                        self.hops[at].iter().filter(|&&it| !std::mem::replace(&mut is_seen[it], true)),
                    );
                    next += 1;
                }
                components.push(component);
            }
        }
        components
    }

    fn add(&mut self, place: u32) {
        let neighbours = &self.subgraph.neighbours[place as usize];
        let linked: Vec<usize> =
            (0..self.towers.len()).filter(|&at| neighbours.binary_search(&self.towers[at]).is_ok()).collect();
        linked.iter().for_each(|&at| self.hops[at].push(self.towers.len()));
        self.hops.push(linked);
        self.towers.push(place);
        self.free_from[place as usize] = u64::MAX;
    }

    /// Takes out the tower at this position, and returns its place.
    fn remove(&mut self, position: usize) -> u32 {
        self.hops.remove(position);
        for hops in &mut self.hops {
            hops.retain(|&at| at != position);
            hops.iter_mut().filter(|at| **at > position).for_each(|at| *at -= 1);
        }
        self.towers.remove(position)
    }
}

#[cfg(test)]
mod tests {
    use ridgeguard_cover::Control;
    use ridgeguard_grid::{Cell, Observer, Problem, Sight, Spacing, Surface};

    use super::*;
    use crate::grid::Area;

    #[test]
    fn a_ring_of_relays_gives_way_to_one_in_the_middle() {
        let surface = Surface::new(9, vec![0; 81], Spacing::uniform(9, [100.0; 2]).unwrap()).unwrap();
        let mut sight = Sight::new(5000, 0);
        sight.max_distance = Some(570_000_000);
        let corners = [(0, 0), (0, 8), (8, 0), (8, 8)].map(|it| Observer::new(Cell::new(it.0, it.1), sight));
        let (area, problem) = (Area::new(&surface, None), Problem::new(&surface, sight));
        let (graph, control) = (LinkGraph::new(&area, &problem, &corners), Control::unlimited());
        let sides = [(0, 4), (4, 0), (8, 4)].map(|(row, column)| surface.number(Cell::new(row, column)));
        let mut network = PartialNetwork::of(&graph, graph.nodes().chain(sides));
        improve(&mut SteinerHeuristic::new(&graph, &control), &mut network, &graph.places(), 0, 1_000_000);
        let middle = surface.number(Cell::new(4, 4));
        assert_eq!(
            Vec::from_iter(network.places()),
            Vec::from_iter([middle].into_iter().chain(graph.nodes()))
        );
    }
}
