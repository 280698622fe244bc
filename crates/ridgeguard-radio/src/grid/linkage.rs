//! The hops between the sites of a problem, for a search that keeps its towers in one network as it goes.

use rayon::prelude::*;
use ridgeguard_grid::{CellSet, Error, Linkage, Observer, Problem, Sight, SiteId, SiteSet, Viewsheds};

use super::Area;
use super::link_graph::{LinkGraph, Place};
use super::network::{Edge, edges};
use super::tuning::{WORK_OF_PLACE, WORK_OF_VIEWSHED};

/// The requirements on the network of a plan.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Linking {
    /// The longest hop, in micrometres.
    pub max_hop: Option<u64>,
    /// A tower that must be part of it. It sees no target, and is not counted in the plan.
    pub hub: Option<Observer>,
    /// The most hops from the hub to any tower. It needs a hub.
    pub max_hops: Option<u32>,
}

impl Linking {
    /// Returns a tower as it is for radio: without an aim, and with the longest hop for its range.
    pub fn antenna(&self, tower: Observer) -> Observer {
        let mut sight = Sight::new(tower.sight.observer_height, 0);
        (sight.max_distance, sight.antenna) = (self.max_hop, tower.sight.antenna);
        Observer::new(tower.cell, sight)
    }
}

/// Tells a search which of its sites are linked.
pub(super) struct SiteLinks<'a> {
    area: &'a Area<'a>,
    model: &'a Viewsheds<'a>,
    linking: &'a Linking,
    /// For each height of tower on a free cell: a problem with that antenna and no sites, and the types of that height.
    heights: Vec<(Problem, Vec<usize>)>,
}

impl<'a> SiteLinks<'a> {
    pub fn new(
        area: &'a Area<'a>,
        model: &'a Viewsheds<'a>,
        problem: &Problem,
        linking: &'a Linking,
    ) -> Self {
        let (mut heights, blank): (Vec<(Problem, Vec<usize>)>, _) =
            (Vec::new(), Problem::new(area.surface, Sight::default()));
        for (index, kind) in problem.free_types().into_iter().enumerate() {
            let sight = linking.antenna(Observer::new(area.surface.cell(0), kind.sight)).sight;
            match heights.iter_mut().find(|(problem, _)| problem.sight == sight) {
                Some((_, types)) => types.push(index),
                None => {
                    let mut problem = blank.clone();
                    problem.sight = sight;
                    heights.push((problem, vec![index]));
                }
            }
        }
        Self { area, model, linking, heights }
    }

    fn antenna(&self, site: SiteId) -> Observer {
        let hub = self.linking.hub.filter(|_| site == SiteId::HUB);
        self.linking.antenna(hub.unwrap_or_else(|| self.model.site(site).observer))
    }
}

impl Linkage for SiteLinks<'_> {
    fn has_hub(&self) -> bool {
        self.linking.hub.is_some()
    }

    fn most_hops(&self) -> Option<u32> {
        self.linking.max_hops
    }

    fn are_linked(&self, from: SiteId, to: SiteId) -> bool {
        let [from, to] = [from, to].map(|site| self.antenna(site));
        self.area.are_in_range(&from, &to) && self.area.holds(&from, &to, 0)
    }

    fn reach(&self, sources: &[SiteId], wanted: &SiteSet) -> SiteSet {
        let (cells, listed) = self.model.split(wanted);
        let antennas: Vec<Observer> = sources.iter().map(|&site| self.antenna(site)).collect();
        let is_reached = |&site: &SiteId| sources.iter().any(|&source| self.are_linked(source, site));
        let listed: Vec<SiteId> =
            listed.iter().collect::<Vec<_>>().into_par_iter().filter(is_reached).collect();
        let mut runs: Vec<_> = listed.into_iter().map(|site| site.0..site.0 + 1).collect();
        for (problem, types) in &self.heights {
            let of_types = || types.iter().filter_map(|&kind| Some((kind, cells.get(kind)?)));
            let wanted = of_types().fold(CellSet::default(), |all, (_, cells)| all.union(cells));
            let graph = LinkGraph::new(self.area, problem, &antennas);
            let reached = graph.reach(&graph.nodes().collect::<Vec<_>>(), &wanted);
            for (kind, cells) in of_types() {
                runs.extend_from_slice(self.model.free_sites(kind, &reached.intersection(cells)).runs());
            }
        }
        SiteSet::from_runs(runs)
    }

    /// Takes all sites within the longest hop.
    fn rough_reach(&self, sources: &SiteSet, wanted: &SiteSet) -> SiteSet {
        let Some(range) = self.linking.max_hop else { return wanted.clone() };
        let surface = self.area.surface;
        let cell_of = |site: SiteId| surface.number(self.antenna(site).cell);
        let (cells, listed) = self.model.split(sources);
        let from =
            cells.iter().fold(listed.iter().map(cell_of).collect::<CellSet>(), |all, it| all.union(it));
        let near = surface.spacing().within(&from, range, surface.width());
        let (cells, listed) = self.model.split(wanted);
        let mut runs: Vec<_> = listed
            .iter()
            .filter(|&site| near.contains(cell_of(site)))
            .map(|site| site.0..site.0 + 1)
            .collect();
        for (kind, cells) in cells.iter().enumerate() {
            runs.extend_from_slice(self.model.free_sites(kind, &near.intersection(cells)).runs());
        }
        SiteSet::from_runs(runs)
    }

    fn work_of_reach(&self) -> u64 {
        let of_height = |(problem, _): &(Problem, _)| LinkGraph::new(self.area, problem, &[]).work_of_view();
        let listed = WORK_OF_PLACE * self.model.problem().sites.len() as u64;
        let free = self.heights.iter().filter(|_| !self.model.problem().free_cells.is_empty()).map(of_height);
        WORK_OF_VIEWSHED + listed + free.sum::<u64>()
    }
}

impl Area<'_> {
    /// Is [`span`](Self::span), but joins each tower to the last one by as few hops as it can. Of those, each takes the hop
    /// with the greatest margin. Towers that cannot be joined to the last one get no hop.
    ///
    /// # Errors
    /// If a tower is not valid.
    pub fn span_from_last(&self, towers: &[Observer]) -> Result<Vec<Edge>, Error> {
        towers.iter().try_for_each(|tower| tower.validate(self.surface))?;
        let sites = Problem::new(self.surface, Sight::default());
        let graph = LinkGraph::new(self, &sites, towers);
        let (places, mut hops): (Vec<Place>, _) = (graph.nodes().collect(), Vec::new());
        let mut waiting = places.clone();
        let mut layer: Vec<Place> = waiting.pop().into_iter().collect();
        while !layer.is_empty() {
            let best_hop = |&place: &Place| {
                let linked = layer.iter().copied().filter(|&other| graph.are_linked(other, place));
                Some([
                    linked
                        .max_by(|&a, &b| graph.margin_of(a, place).total_cmp(&graph.margin_of(b, place)))?,
                    place,
                ])
            };
            let found: Vec<[Place; 2]> = waiting.par_iter().filter_map(best_hop).collect();
            layer = found.iter().map(|hop| hop[1]).collect();
            waiting.retain(|place| !layer.contains(place));
            hops.extend(found);
        }
        edges(&graph, &places, hops)
    }
}
