//! Towers that see their targets and also form one network.
//!
//! A plain cover or share is first planned without regard to links. Every linked plan is such a plan too, so its bounds
//! hold, and those of a cover are raised by what the links ask for. Any other question goes to the search for a budget,
//! which keeps the towers [linked](super::linkage) as it goes.

use std::time::Duration;

use ridgeguard_cover::{Control, Limited, Limits};
use ridgeguard_grid::{
    CellSet, Error, Extras, Goal, LinkedCovers, Observer, Plan, Problem, SearchOptions, SiteSet, Status,
    Surface, Survey, Tower, Viewsheds,
};

use super::chain::Failure;
use super::coverage::Coverage;
use super::link_graph::{LinkGraph, Place};
use super::linkage::{Linking, SiteLinks};
use super::local_search::CurrentPlan;
use super::network::{add_all, edges, internal};
use super::partial_network::PartialNetwork;
use super::steiner::SteinerHeuristic;
use super::tuning::{
    GRACE, LINKING_EFFORT, MOST_PLAIN_TARGETS, SHARE_FOR_SIGHT, STEPS_PER_TOWER, TIMED_STEPS_PER_TOWER,
};
use super::{Area, Edge};

/// A plan whose towers form one network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinkedPlan {
    /// The towers, among which are those that only pass traffic on. If it is infeasible although all targets
    /// can be seen, then no towers that see them can be joined.
    pub plan: Plan,
    /// The hops of a tree that joins them. The towers are numbered as in the plan, and then the hub.
    pub edges: Vec<Edge>,
}

impl Area<'_> {
    /// Is [`ridgeguard_grid::site`] for towers that must also be joined by clear hops between their tops.
    ///
    /// The towers see across `surface`, which may differ from this area's only in the curvature of the earth.
    ///
    /// # Errors
    /// If the problem or the hub is not valid, or the surfaces differ.
    pub fn site(
        &self,
        surface: &Surface,
        problem: &Problem,
        linking: &Linking,
        limits: &impl Limited,
    ) -> Result<LinkedPlan, Error> {
        let is_plain_share = matches!(problem.goal, Goal::Share { .. })
            && problem.redundancy == 1
            && problem.targets.len() <= MOST_PLAIN_TARGETS
            && problem.sampling.samples.is_none()
            && !problem.certifies;
        let has_extras = problem.is_extended()
            || self.predictor.is_some()
            || problem.propagation.is_some()
            || problem.extras.curve_points > 0
            || linking.max_hops.is_some();
        if has_extras || problem.goal != Goal::All && !is_plain_share {
            return self.plan(
                &Viewsheds::with_relays(surface, problem)?,
                linking,
                &SearchOptions::default(),
                limits,
            );
        }
        let mut problem = problem.clone();
        problem.extras = Extras::default();
        self.check_linking(surface, linking)?;
        self.site_and_link(surface, &problem, linking, limits)
    }

    /// Is [`site`](Self::site) by the search for a budget, which takes `options`. The `model` should be made
    /// [with relays](Viewsheds::with_relays).
    ///
    /// # Errors
    /// Those of [`site`](Self::site) and of [`Viewsheds::plan`].
    pub fn plan(
        &self,
        model: &Viewsheds,
        linking: &Linking,
        options: &SearchOptions,
        limits: &impl Limited,
    ) -> Result<LinkedPlan, Error> {
        self.check_linking(ridgeguard_grid::CoverageModel::surface(model), linking)?;
        let (links, mut options) = (SiteLinks::new(self, model, model.problem(), linking), options.clone());
        options.linkage = Some(&links);
        let plan = model.plan(&options, limits)?;
        let towers = plan.survey.towers.iter().map(|tower| tower.site.observer).chain(linking.hub);
        let towers: Vec<Observer> = towers.map(|tower| linking.antenna(tower)).collect();
        let edges =
            if linking.max_hops.is_some() { self.span_from_last(&towers)? } else { self.span(&towers)? };
        if edges.len() + 1 < towers.len() && matches!(plan.status, Status::Optimal | Status::Feasible) {
            return Err(internal("the linked plan fails its check"));
        }
        Ok(LinkedPlan { plan, edges })
    }

    fn check_linking(&self, surface: &Surface, linking: &Linking) -> Result<(), Error> {
        if surface.width() != self.surface.width() || surface.ground() != self.surface.ground() {
            return Err(Error::Goal("sight and radio must share their ground"));
        }
        if linking.max_hops.is_some() && linking.hub.is_none() {
            return Err(Error::Goal("a limit on the hops needs a hub"));
        }
        linking.hub.iter().try_for_each(|hub| hub.validate(surface))
    }

    /// Plans a cover or a share without links, and then joins its towers.
    fn site_and_link(
        &self,
        surface: &Surface,
        problem: &Problem,
        linking: &Linking,
        limits: &impl Limited,
    ) -> Result<LinkedPlan, Error> {
        let (control, limits) = (&Control::new(limits), limits.limits());
        let solve = |problem: &Problem| {
            ridgeguard_grid::site(surface, problem, &control.part_of_limits(SHARE_FOR_SIGHT))
        };
        let (sites, hub) = linking.towers(problem);
        let mut unlinked = solve(problem)?;
        let has_higher_bounds = self.bound_links(surface, problem, linking, &mut unlinked, control)?;
        let instance = Instance {
            graph: &LinkGraph::new(self, &sites, hub.as_slice()),
            surface,
            problem,
            limits,
            control,
            cost_of_bound: if has_higher_bounds { unlinked.cost_bound } else { unlinked.cost },
        };

        // If the sites fall into unconnected groups, each group with the hub and all existing towers is
        // tried.
        let mut groups = vec![instance.graph.places()];
        let mut known = Some(unlinked.clone());
        while let Some(group) = groups.pop() {
            let (narrowed, listed) = instance.narrowed(&group, &unlinked);
            let plan = known.take().map_or_else(|| solve(&narrowed), Ok)?;
            match plan.status {
                Status::Infeasible => continue,
                Status::Incomplete => return Ok(instance.unjoined(unlinked)),
                _ => {}
            }
            let place = |tower: &Tower| {
                tower.index.map_or(surface.number(tower.site.observer.cell), |index| listed[index])
            };
            let towers = plan.survey.towers.iter().map(place).collect();
            let least = (unlinked.cost_bound, unlinked.lower_bound - instance.graph.existing().len());
            match control.timed("links", || instance.link(towers, least)) {
                Ok(network) => return instance.assemble(&network, unlinked),
                Err(Failure::Stopped) => return Ok(instance.unjoined(unlinked)),
                Err(Failure::Enclosed(enclosed)) => {
                    let mut halves = [group.intersection(&enclosed), group.difference(&enclosed)];
                    halves.sort_by_key(CellSet::len);
                    let holds_all = |half: &CellSet| {
                        instance.graph.existing().chain(instance.graph.nodes()).all(|it| half.contains(it))
                    };
                    groups.extend(halves.into_iter().filter(holds_all));
                }
            }
        }
        let mut plan = instance.surveyed(&instance.graph.existing().collect::<Vec<_>>(), unlinked)?;
        (plan.status, plan.lower_bound, plan.cost_bound) = (Status::Infeasible, plan.count(), 0);
        Ok(LinkedPlan { plan, edges: Vec::new() })
    }

    /// Raises the bounds of a full cover without links by what the links ask for, and tells whether that is anything.
    fn bound_links(
        &self,
        surface: &Surface,
        problem: &Problem,
        linking: &Linking,
        plan: &mut Plan,
        control: &Control,
    ) -> Result<bool, Error> {
        // A certificate knows nothing of links, and must prove the whole bound.
        let is_cover = problem.goal == Goal::All && matches!(plan.status, Status::Optimal | Status::Feasible);
        if !is_cover || problem.certifies || control.check().is_err() {
            return Ok(false);
        }
        let model = &Viewsheds::with_relays(surface, problem)?;
        let site = |tower: &Tower| {
            tower.index.map_or_else(|| model.free_site(tower.site.observer.cell), |it| model.listed_site(it))
        };
        let new = plan.survey.towers.iter().filter(|tower| !tower.site.is_existing);
        let covers = LinkedCovers {
            model,
            linkage: &SiteLinks::new(self, model, problem, linking),
            redundancy: problem.redundancy,
            skipped: &plan.unseeable,
            pinned: &SiteSet::default(),
            unlinked: &new.filter_map(site).collect(),
        };
        let (old, new) = ((plan.cost_bound, plan.lower_bound), covers.bound(control)?);
        (plan.cost_bound, plan.lower_bound) = new.max(old);
        Ok(new > old)
    }
}

impl Linking {
    /// Returns the sites of `problem` and the hub as towers whose range is the longest hop.
    fn towers(&self, problem: &Problem) -> (Problem, Option<Observer>) {
        let mut sites = problem.clone();
        sites.sites.iter_mut().for_each(|site| site.observer = self.antenna(site.observer));
        sites.sight = self.antenna(Observer::new(ridgeguard_grid::Cell::new(0, 0), sites.sight)).sight;
        (sites, self.hub.map(|hub| self.antenna(hub)))
    }
}

/// One problem of linked towers.
struct Instance<'a> {
    graph: &'a LinkGraph<'a>,
    surface: &'a Surface,
    problem: &'a Problem,
    limits: Limits<'a>,
    control: &'a Control<'a>,
    /// The bound on the count holds only for plans that cost no more than this.
    cost_of_bound: u64,
}

impl Instance<'_> {
    /// Returns the problem with only the sites of `group`, and the place of each of its listed sites.
    fn narrowed(&self, group: &CellSet, unlinked: &Plan) -> (Problem, Vec<Place>) {
        let (cells, listed) = self.graph.split(group);
        let listed: Vec<Place> = listed.iter().filter(|&place| self.graph.listed(place).is_some()).collect();
        let mut problem = self.problem.clone();
        problem.free_cells = cells;
        problem.sites = listed.iter().map(|&place| self.graph.site_on(self.problem, place)).collect();
        if std::mem::take(&mut problem.skips_unseeable) {
            problem.targets = problem.targets.difference(&unlinked.unseeable);
        }
        (problem, listed)
    }

    /// Returns a plan without links as the best there is, since the search was stopped before it had a network.
    fn unjoined(&self, mut plan: Plan) -> LinkedPlan {
        let reason = self.control.check().err().and(self.control.reason());
        (plan.status, plan.stopped) = (Status::Incomplete, reason.or(plan.stopped));
        LinkedPlan { plan, edges: Vec::new() }
    }

    /// Makes a network of `towers`. None has less than the `least` cost and number of new towers.
    fn link(&self, towers: Vec<Place>, least: (u64, usize)) -> Result<PartialNetwork, Failure> {
        let (graph, control) = (self.graph, self.control);
        // Like a first plan, a first network gets a moment more once the search is stopped.
        let mut lenient = Limits::default();
        let left = self.limits.time_limit.map(|limit| limit.saturating_sub(control.elapsed()));
        lenient.time_limit =
            control.check().map_or(Some(Duration::ZERO), |()| left).map(|left| left.saturating_add(GRACE));
        lenient.cancel = self.limits.cancel.filter(|_| control.reason().is_none());
        let lenient = &Control::new(&lenient);
        let mut steiner = SteinerHeuristic::new(graph, lenient);
        control.report("linking the towers", 0, None);
        let mut network = PartialNetwork::default();
        add_all(graph, &mut network, towers.iter().copied().chain(graph.nodes()), lenient)
            .map_err(|_| Failure::Stopped)?;
        let mut current = CurrentPlan {
            steiner: SteinerHeuristic::new(graph, control),
            network,
            coverage: Coverage::new(graph, self.surface, self.problem, &towers),
            is_one_to_a_cell: self.problem.redundancy > 1,
        };
        let enough = current.network.objective(graph).max(least);
        current.join(&mut steiner)?;
        self.improve(&mut current, enough);
        Ok(current.network)
    }

    /// Searches until the plan is cheap `enough`, as it is at the bound or at its cost without links, or
    /// until the effort is spent.
    fn improve(&self, current: &mut CurrentPlan, enough: (u64, usize)) {
        let (graph, control) = (self.graph, self.control);
        let (most_work, steps) = match self.limits.time_limit {
            Some(_) => (u64::MAX, TIMED_STEPS_PER_TOWER),
            None => (graph.work() + LINKING_EFFORT, STEPS_PER_TOWER),
        };
        for _ in 0..steps * current.network.objective(graph).1 {
            if current.network.objective(graph) <= enough
                || graph.work() > most_work
                || control.check().is_err()
            {
                break;
            }
            current.step();
        }
    }

    /// Returns `plan` with these towers in place of its own.
    fn surveyed(&self, places: &[Place], mut plan: Plan) -> Result<Plan, Error> {
        let tower = |&place: &Place| (self.graph.site_on(self.problem, place), self.graph.listed(place));
        let towers = places.iter().map(tower).collect();
        plan.survey = Survey::within_limits(self.surface, towers, self.problem, self.control)?;
        plan.cost = self.graph.total(places.iter().copied()).cost;
        Ok(plan)
    }

    /// Checks the towers of `network`, and keeps those bounds of the plan without links that still hold.
    fn assemble(&self, network: &PartialNetwork, unlinked: Plan) -> Result<LinkedPlan, Error> {
        let graph = self.graph;
        let towers: Vec<Place> = network.places().filter(|place| !graph.nodes().contains(place)).collect();
        let mut plan = self.surveyed(&towers, unlinked)?;

        let dearest = graph.costs().max().unwrap_or(0);
        if plan.cost > self.cost_of_bound && dearest > graph.least_cost() {
            plan.lower_bound = graph.existing().count() + plan.cost_bound.div_ceil(dearest) as usize;
        }
        let is_best = plan.cost == plan.cost_bound && plan.confidence == 1.0;
        plan.status =
            if is_best && plan.count() == plan.lower_bound { Status::Optimal } else { Status::Feasible };
        let out_of_time = plan.stopped;
        plan.stopped = self.control.reason().or(out_of_time).filter(|_| plan.status == Status::Feasible);
        let stats = self.control.stats();
        plan.stats.seconds = stats.seconds;
        plan.stats.phases.extend(stats.phases);

        let place = |tower: &Tower| {
            tower.index.map_or(self.surface.number(tower.site.observer.cell), |index| graph.site(index))
        };
        let places: Vec<Place> = plan.survey.towers.iter().map(place).chain(graph.nodes()).collect();
        let edges = edges(graph, &places, network.spanning_hops(graph))?;
        if edges.len() + 1 < places.len() || plan.lower_bound > plan.count() || !self.meets_goal(&plan) {
            return Err(internal("the linked plan fails its check"));
        }
        Ok(LinkedPlan { plan, edges })
    }

    fn meets_goal(&self, plan: &Plan) -> bool {
        let skipped = if self.problem.skips_unseeable { plan.unseeable.len() } else { 0 };
        plan.survey.seen.len() as u64
            >= self.problem.goal.required((self.problem.targets.len() - skipped) as u64)
    }
}
