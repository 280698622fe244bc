//! Towers that see their targets and also form one network.
//!
//! A plan is first made without regard to links. Every linked plan is such a plan too, so its bounds hold.

use std::time::Instant;

use ridgeguard_cover::{Control, Limited, Limits};
use ridgeguard_grid::{CellSet, Error, Goal, Observer, Plan, Problem, Sight, Site, Status, Surface, Survey};

use super::chain::Failure;
use super::field::{Field, Place};
use super::moves::Draft;
use super::network::{edges, stopped};
use super::steiner::Joiner;
use super::watch::{Watch, site_on};
use super::web::Web;
use super::{Area, Edge};

/// The share of a time limit that goes to the plan without links.
const SHARE_FOR_SIGHT: f64 = 0.7;
/// Without a time limit, the search ends after this work in cells swept, or so many steps for each tower.
const EFFORT: u64 = 2_000_000_000;
const STEPS_PER_TOWER: usize = 200;

/// What the network of a plan must keep to.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Linking {
    /// The longest hop, in micrometres.
    pub max_hop: Option<u64>,
    /// A mast that must be part of it. It is no tower: it sees nothing, and is not counted.
    pub hub: Option<Observer>,
}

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
    /// The towers see across `surface`, which is this area's but for the earth's shape.
    ///
    /// # Errors
    /// If the problem or the hub is not valid, the surfaces differ, or a budget does not even suffice for the
    /// relays that were found between what stands.
    pub fn site(
        &self,
        surface: &Surface,
        problem: &Problem,
        linking: &Linking,
        limits: &impl Limited,
    ) -> Result<LinkedPlan, Error> {
        if surface.width() != self.surface.width() || surface.ground() != self.surface.ground() {
            return Err(Error::Goal("sight and radio must share their ground"));
        }
        let (start, control, limits) = (Instant::now(), &Control::new(limits), limits.limits());
        let solve = |problem: &Problem| {
            let mut limits = limits;
            limits.time_limit =
                limits.time_limit.map(|all| all.saturating_sub(start.elapsed()).mul_f64(SHARE_FOR_SIGHT));
            ridgeguard_grid::site(surface, problem, &limits)
        };
        let (sites, hub) = linking.masts(problem);
        hub.iter().try_for_each(|hub| hub.validate(surface))?;
        let unlinked = solve(problem)?;
        let task =
            Task { field: &Field::new(self, &sites, hub.as_slice()), surface, problem, limits, control };

        // Where sites fall into groups that cannot be joined, each group that holds all that stands is tried.
        let mut groups = vec![task.field.places()];
        let mut known = Some(unlinked.clone());
        while let Some(group) = groups.pop() {
            let (narrowed, listed) = task.narrowed(&group, &unlinked);
            let plan = known.take().map_or_else(|| solve(&narrowed), Ok)?;
            if plan.status == Status::Infeasible {
                continue;
            }
            let place = |tower: &ridgeguard_grid::Tower| {
                tower.index.map_or(surface.number(tower.site.observer.cell), |index| listed[index])
            };
            match control.timed("links", || task.link(plan.survey.towers.iter().map(place).collect()))? {
                Ok(web) => return task.assemble(&web, unlinked),
                Err(enclosed) => {
                    let mut halves = [group.intersection(&enclosed), group.difference(&enclosed)];
                    halves.sort_by_key(CellSet::len);
                    let holds_all = |half: &CellSet| {
                        task.field.existing().chain(task.field.nodes()).all(|it| half.contains(it))
                    };
                    groups.extend(halves.into_iter().filter(holds_all));
                }
            }
        }
        let mut plan = task.surveyed(&task.field.existing().collect::<Vec<_>>(), unlinked)?;
        (plan.status, plan.lower_bound, plan.cost_bound) = (Status::Infeasible, plan.count(), 0);
        Ok(LinkedPlan { plan, edges: Vec::new() })
    }
}

impl Linking {
    /// Returns the sites of `problem` and the hub as masts whose range is the longest hop.
    fn masts(&self, problem: &Problem) -> (Problem, Option<Observer>) {
        let for_radio = |sight: &mut Sight| {
            *sight = Sight::new(sight.observer_height, 0);
            sight.max_distance = self.max_hop;
        };
        let (mut sites, mut hub) = (problem.clone(), self.hub);
        let observers = sites.sites.iter_mut().map(|site| &mut site.observer).chain(&mut hub);
        observers.map(|observer| &mut observer.sight).chain([&mut sites.sight]).for_each(for_radio);
        (sites, hub)
    }
}

/// One problem of linked towers.
struct Task<'a> {
    field: &'a Field<'a>,
    surface: &'a Surface,
    problem: &'a Problem,
    limits: Limits<'a>,
    control: &'a Control<'a>,
}

impl Task<'_> {
    /// Returns the problem with only the sites of `group`, and the place of each of its listed sites.
    fn narrowed(&self, group: &CellSet, unlinked: &Plan) -> (Problem, Vec<Place>) {
        let (cells, listed) = self.field.split(group);
        let listed: Vec<Place> = listed.iter().filter(|&place| self.field.listed(place).is_some()).collect();
        let mut problem = self.problem.clone();
        problem.free_cells = cells;
        problem.sites = listed.iter().map(|&place| site_on(self.field, self.problem, place)).collect();
        if std::mem::take(&mut problem.skips_unseeable) {
            problem.targets = problem.targets.difference(&unlinked.unseeable);
        }
        (problem, listed)
    }

    /// Makes a network of `towers`, or returns places that hold some of them and cannot be joined to the rest.
    /// Under a budget the last towers, which add least, give way to relays.
    fn link(&self, mut towers: Vec<Place>) -> Result<Result<Web, CellSet>, Error> {
        let (field, control) = (self.field, self.control);
        // Like a first plan, a first network is completed even if the time is up or the search was cancelled.
        let mut patience = Limits::default();
        patience.cancel = self.limits.cancel.filter(|flag| !flag.load(std::sync::atomic::Ordering::Relaxed));
        let patient = &Control::new(&patience);
        let mut joiner = Joiner::new(field, patient);
        let budget = if let Goal::Budget(budget) = self.problem.goal { Some(budget) } else { None };
        control.report("linking the towers", 0, None);
        loop {
            let mut draft = Draft {
                joiner: Joiner::new(field, control),
                web: Web::of(field, towers.iter().copied().chain(field.nodes())),
                watch: Watch::new(field, self.surface, self.problem, &towers),
                is_one_to_a_cell: self.problem.redundancy > 1,
            };
            let before = draft.web.weight(field);
            match draft.join(&mut joiner) {
                Ok(()) => {}
                Err(Failure::Enclosed(places)) => return Ok(Err(places)),
                Err(Failure::Stopped) => return Err(stopped(patient)),
            }
            self.improve(&mut draft, before, budget);
            let Some(budget) = budget else { return Ok(Ok(draft.web)) };
            let new = draft.web.weight(field).1;
            if new <= budget {
                (new..budget).all(|_| control.check().is_ok() && draft.extend());
                return Ok(Ok(draft.web));
            }
            if before.1 == 0 {
                return Err(Error::Goal(
                    "the budget is less than the relays that were found to join what stands",
                ));
            }
            towers.truncate(towers.len() - (before.1 * (new - budget) / new / 2).max(1));
        }
    }

    /// Searches until the links take no more than the weight `before` them, or the effort is spent.
    fn improve(&self, draft: &mut Draft, before: (u64, usize), budget: Option<usize>) {
        let (field, control) = (self.field, self.control);
        // Under a budget there are several drafts, which share the effort.
        let share = if budget.is_some() { 8 } else { 1 };
        let is_timed = self.limits.time_limit.is_some() && budget.is_none();
        let (most_work, steps) = match is_timed {
            true => (u64::MAX, 100 * STEPS_PER_TOWER),
            false => (field.work() + EFFORT / share, STEPS_PER_TOWER / share as usize),
        };
        for _ in 0..steps * draft.web.weight(field).1 {
            if draft.web.weight(field) <= before || field.work() > most_work || control.check().is_err() {
                break;
            }
            draft.step();
        }
    }

    /// Returns `plan` with these towers in place of its own.
    fn surveyed(&self, places: &[Place], mut plan: Plan) -> Result<Plan, Error> {
        let sites: Vec<Site> = places.iter().map(|&place| site_on(self.field, self.problem, place)).collect();
        plan.survey = Survey::new(self.surface, &sites, &self.problem.targets, self.problem.redundancy)?;
        for tower in &mut plan.survey.towers {
            tower.index = tower.index.and_then(|index| self.field.listed(places[index]));
        }
        plan.cost = places.iter().map(|&place| self.field.toll(place).cost).sum();
        Ok(plan)
    }

    /// Checks the towers of `web`, and gives them the bounds of the plan without links, as far as those hold.
    fn assemble(&self, web: &Web, unlinked: Plan) -> Result<LinkedPlan, Error> {
        let (field, problem) = (self.field, self.problem);
        let (cost, seen) = (unlinked.cost, unlinked.survey.seen.len());
        let towers: Vec<Place> = web.places().filter(|place| !field.nodes().contains(place)).collect();
        let mut plan = self.surveyed(&towers, unlinked)?;

        // The bound on the count speaks only of plans that cost no more, or under a budget that see no less.
        let dearest = problem.sites.iter().filter(|site| !site.is_existing).map(|site| site.cost);
        let dearest =
            dearest.chain((!problem.free_cells.is_empty()).then_some(problem.free_cost)).max().unwrap_or(0);
        let existing = field.existing().count();
        match plan.most_seen {
            Some(_) if plan.survey.seen.len() < seen => plan.lower_bound = existing,
            None if plan.cost > cost && dearest > field.least_cost() => {
                plan.lower_bound = existing + plan.cost_bound.div_ceil(dearest) as usize;
            }
            _ => {}
        }
        let is_best =
            plan.most_seen.map_or(plan.cost == plan.cost_bound, |most| most == plan.survey.seen.len());
        plan.status =
            if is_best && plan.count() == plan.lower_bound { Status::Optimal } else { Status::Feasible };
        let out_of_time = plan.stopped;
        plan.stopped = self.control.reason().or(out_of_time).filter(|_| plan.status == Status::Feasible);
        let stats = self.control.stats();
        plan.stats.seconds = stats.seconds;
        plan.stats.phases.extend(stats.phases);

        let place = |tower: &ridgeguard_grid::Tower| {
            tower.index.map_or(self.surface.number(tower.site.observer.cell), |index| field.site(index))
        };
        let places: Vec<Place> = plan.survey.towers.iter().map(place).chain(field.nodes()).collect();
        let edges = edges(field, &places, web.spanning_hops(field))?;
        if edges.len() + 1 < places.len() || plan.lower_bound > plan.count() || !self.meets_goal(&plan) {
            return Err(ridgeguard_cover::Error::Internal("the linked plan fails its check".into()).into());
        }
        Ok(LinkedPlan { plan, edges })
    }

    fn meets_goal(&self, plan: &Plan) -> bool {
        let skipped = if self.problem.skips_unseeable { plan.unseeable.len() } else { 0 };
        let (seen, counted) =
            (plan.survey.seen.len() as u128, (self.problem.targets.len() - skipped) as u128);
        match self.problem.goal {
            Goal::Budget(budget) => plan.count() - self.field.existing().count() <= budget,
            Goal::Share { part, whole } => seen * u128::from(whole) >= counted * u128::from(part),
            _ => seen >= counted,
        }
    }
}
