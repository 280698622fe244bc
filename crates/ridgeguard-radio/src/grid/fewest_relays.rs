//! The search for the fewest relays that join all nodes.
//!
//! Two nodes get an exact [`chain`]. More get a [Steiner tree](super::steiner), which a [`tabu`] search improves too,
//! and a bound from [`Rings`].
//!
//! The neighbours of one place take far longer to find by a signal than by a viewshed. On a large DEM the search for a signal
//! therefore keeps to a shortlist: the summits, and the highest places that each combination of nodes reaches. Its bound is
//! still over all places.

use std::collections::BTreeMap;

use ridgeguard_cover::Weight;
use ridgeguard_grid::{CellSet, Error};

use super::bound::Rings;
use super::chain::{self, Failure};
use super::dijkstra::thin_out;
use super::link_graph::{LinkGraph, Place};
use super::most_nodes;
use super::network::{Network, NetworkGoal, add_all, stopped};
use super::partial_network::{PartialNetwork, overlay};
use super::search::Search;
use super::steiner::SteinerHeuristic;
use super::tabu;
use super::tuning::{
    FIRST_ATTEMPTS, FIRST_ROUND, FIRST_SUMMITS, GROWTH_OF_SHORTLIST, JUNCTIONS_PER_COMBINATION, MOST_SUMMITS,
    QUICK_VIEW, ROUNDS, SAVING_BY_TABU_SEARCH, SUMMITS,
};

impl Search<'_> {
    /// Finds the network. `direct` holds the nodes, and the hops between them.
    pub fn run(self, graph: &mut LinkGraph, mut direct: PartialNetwork) -> Result<Network, Error> {
        let needs_shortlist = graph.area.predictor.is_some()
            && graph.work_of_view() > QUICK_VIEW
            && graph.free_cells.len() > GROWTH_OF_SHORTLIST * SUMMITS;
        if graph.nodes().len() == 2 && *self.goal == NetworkGoal::default() && !needs_shortlist {
            return self.chain(graph);
        }
        add_all(graph, &mut direct, graph.existing(), self.control)?;
        let mut rings = Rings::new(graph, direct.components(graph.nodes(), &[]));
        if needs_shortlist || self.goal.most_relays.is_some() {
            self.control.timed("bound", || rings.begin(self.control));
        }
        let mut summits = if needs_shortlist { SUMMITS } else { usize::MAX };
        loop {
            let (is_whole, mut short) = (summits >= graph.free_cells.len(), graph.copy());
            if !is_whole {
                short.free_cells = shortlist(graph, &rings, summits);
            }
            let searched = if is_whole { &*graph } else { &short };
            let found = self.among(searched, direct.clone(), &mut rings, is_whole)?;
            graph.add_work(short.work());
            if let Some(network) = found {
                return Ok(network);
            }
            summits *= GROWTH_OF_SHORTLIST;
        }
    }

    fn chain(self, graph: &mut LinkGraph) -> Result<Network, Error> {
        let found = match chain::best(graph, self.has_time_limit, self.control) {
            Ok(found) => found,
            Err(Failure::Enclosed(places)) => return Ok(Network::broken(graph, &places)),
            Err(Failure::Stopped) => return Err(stopped(self.control)),
        };
        let bound = Weight { cost: found.bound.cost, count: found.bound.new as u64 };
        let mut network = Network::new(graph, chain::hops(&found.chain), bound, 0)?;
        network.margin_bound = Some(f64::from(found.margin_bound) / 1e3);
        Ok(network)
    }

    /// Searches the places of `graph`. Unless it `is_whole`, returns nothing if they cannot join the nodes.
    fn among(
        self,
        graph: &LinkGraph,
        direct: PartialNetwork,
        rings: &mut Rings,
        is_whole: bool,
    ) -> Result<Option<Network>, Error> {
        let (Self { goal, control, .. }, nodes, mut partial) =
            (self, Vec::from_iter(graph.nodes()), direct.clone());
        let mut steiner = SteinerHeuristic::new(graph, control);
        steiner.survives_loss = goal.survives_loss;
        let joined = control.timed("first_network", || steiner.join(&mut partial, &nodes));
        let (bound, fewest) = match (joined, goal.most_relays) {
            (Ok(()), _) => self.improve(&mut steiner, &mut partial, rings),
            (Err(_), Some(most)) => {
                return most_nodes::search(self, &mut steiner, [direct, partial], rings, most).map(Some);
            }
            (Err(Failure::Enclosed(places)), None) => {
                return Ok(is_whole.then(|| Network::broken(graph, &places)));
            }
            (Err(Failure::Stopped), None) => return Network::incomplete(graph, partial, control).map(Some),
        };
        if let Some(most) = goal.most_relays.filter(|&most| partial.objective(graph).1 > most) {
            return most_nodes::search(self, &mut steiner, [direct, partial], rings, most).map(Some);
        }
        let mut network = Network::new(graph, self.hops(&mut steiner, partial, &nodes), bound, fewest)?;
        network.joined_bound = goal.most_relays.map(|_| nodes.len());
        Ok(Some(network))
    }

    /// Raises the bound and improves the network in turns. Returns the bounds of [`Network::new`].
    fn improve(
        self,
        steiner: &mut SteinerHeuristic,
        partial: &mut PartialNetwork,
        rings: &mut Rings,
    ) -> (Weight, usize) {
        let (graph, control, nodes) = (steiner.graph, self.control, Vec::from_iter(steiner.graph.nodes()));
        steiner.prune(partial, &nodes);
        let (mut bound, mut fewest, mut gaps) = (Weight::default(), 0, Vec::new());
        let is_done = |partial: &PartialNetwork, bound: Weight, fewest: usize| {
            let is_out_of_reach = self.goal.most_relays.is_some_and(|most| fewest > most);
            partial.objective(graph) == (bound.cost, bound.count as usize)
                || is_out_of_reach
                || control.check().is_err()
        };
        // With a budget, most of the time is kept for the search that may follow.
        for round in
            self.rounds().take(if self.goal.most_relays.is_some() { ROUNDS as usize / 2 } else { usize::MAX })
        {
            gaps.push(partial.objective(graph).1.saturating_sub(fewest));
            // The last round is as long as all others, and seldom closes a gap of one that two rounds have left.
            if is_done(partial, bound, fewest) || !self.has_time_limit && gaps.ends_with(&[1; 3]) {
                break;
            }
            control.timed("bound", || {
                rings.grow_by(FIRST_ROUND * round, control);
                // A solve that is stopped or fails leaves the old bounds true.
                if let Ok(found) = rings.cover(1 + u32::from(self.goal.survives_loss)).bounds(control) {
                    (bound, fewest) = (bound.max(found.0), fewest.max(found.1));
                }
            });
            // Where the tabu search can be used, it finds most of what there is to find.
            let mut effort = FIRST_ROUND * round;
            if !self.goal.survives_loss && graph.costs().all(|cost| cost == graph.least_cost()) {
                effort /= SAVING_BY_TABU_SEARCH;
                if !is_done(partial, bound, fewest) {
                    control.report("searching", fewest, Some(partial.objective(graph).1));
                    let summits = (FIRST_SUMMITS * (round as f64).sqrt()).min(MOST_SUMMITS) as usize;
                    let listed = thin_out(graph, &Vec::from_iter(graph.site(0)..graph.node(0)), summits);
                    let places = shortlist(graph, rings, summits).union(&listed.into_iter().collect());
                    control.timed("search", || tabu::improve(steiner, partial, &places, fewest, effort));
                }
            }
            let most_work = graph.work() + effort;
            control.timed("search", || {
                for _ in 0..FIRST_ATTEMPTS * round {
                    if is_done(partial, bound, fewest) || graph.work() > most_work {
                        break;
                    }
                    control.report("searching", fewest, Some(partial.objective(graph).1));
                    *partial = steiner.rebuild(partial, &nodes).unwrap_or_else(|| partial.clone());
                }
            });
        }
        (bound, fewest)
    }
}

/// Returns about so many `summits` of the free cells, and the highest cells that lie in each combination of the first rings.
fn shortlist(graph: &LinkGraph, rings: &Rings, summits: usize) -> CellSet {
    let mut combinations: BTreeMap<Vec<u32>, Vec<Place>> = BTreeMap::new();
    overlay(&rings.rings, |run, rings| {
        let cells = combinations.entry(rings.iter().copied().collect()).or_default();
        cells.extend(run.filter(|&place| place < graph.site(0)));
    });
    let mut combinations: Vec<_> = combinations.into_iter().collect();
    // Each node needs a way out, and after that the places that join the most count.
    combinations.sort_by_key(|(rings, _)| (rings.len() > 1, std::cmp::Reverse(rings.len())));
    let junctions =
        combinations.iter().flat_map(|(_, cells)| thin_out(graph, cells, JUNCTIONS_PER_COMBINATION));
    graph.area.surface.summits(&graph.free_cells, summits).0.union(&junctions.take(summits).collect())
}
