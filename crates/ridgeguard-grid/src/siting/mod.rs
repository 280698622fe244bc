//! Chooses sites for any [`CoverageModel`], and bounds how few could do.
//!
//! There are two searches. The [`plain`] one takes full covers, and shares and budgets where the columns of all sites
//! can be made. The one for a [`budget`] takes everything else, and mends a full cover that breaks a rule which the
//! plain one does not know.

mod aim;
mod budget;
mod greedy;
pub(crate) mod instance;
mod linked_bound;
pub(crate) mod loads;
mod max_coverage;
mod model;
mod monitor;
mod plain;
pub(crate) mod set_cover;
pub(crate) mod solution;
mod spread;
pub(crate) mod tuning;

use std::sync::Mutex;

use ridgeguard_check::{Block, Grid};
use ridgeguard_cover::{Control, Limited, Stats, Status, StopReason};

use self::budget::{Known, Search};
use self::instance::Instance;
pub use self::linked_bound::LinkedCovers;
pub use self::model::{CoverageModel, Hints, Linkage, RowSource, SiteId, SiteSet};
use self::set_cover::FirstPlan;
use crate::{CellSet, Error, Extras, Goal, Method, Problem, Requirement};

/// Where a search starts, what it must keep, and who watches it.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct SearchOptions<'a> {
    /// New towers that every plan must have. Unlike existing ones they are paid for, and count toward a budget. The
    /// bounds then hold over the plans that have them.
    pub pinned: SiteSet,
    /// A plan to start from. If it meets the goal together with the pinned towers, the answer is no worse. Otherwise
    /// it is only a hint.
    pub start: SiteSet,
    /// Is told, from any thread, of the new towers of the best plan so far, whenever progress is reported on it. That
    /// plan always meets the goal.
    pub on_plan: Option<&'a (dyn Fn(&SiteSet) + Sync)>,
    /// The rule that the towers form one network. The bounds on a full cover take account of it, and others do if the
    /// problem is small.
    pub linkage: Option<&'a dyn Linkage>,
    /// Brings the many rows that a share or a budget needs.
    pub rows: Option<&'a dyn RowSource>,
    /// Ends the search for a full cover once it is known whether this many towers will do, existing ones included.
    pub at_most: Option<usize>,
    /// The share of its usual effort that a search on plain targets may spend, if not all. A time limit overrides it.
    pub effort: Option<f64>,
    /// Lagrange multipliers by rising cell, from a search on a similar problem. The bound of a full cover starts from
    /// them, and leaves its own in their place.
    #[doc(hidden)]
    pub multipliers: Option<&'a Mutex<Vec<(u32, f64)>>>,
}

/// The sites that [`choose_sites`] chose, and what is proved about all plans that have the pinned towers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Selection {
    /// How good it is known to be.
    pub status: Status,
    /// The new towers, pinned ones included.
    pub sites: SiteSet,
    /// How many targets they and the existing towers cover often enough.
    pub covered: usize,
    /// No plan has fewer towers, existing ones included. With costs, none that costs no more; under a
    /// budget, none that covers as much.
    pub lower_bound: usize,
    /// What the new towers cost.
    pub cost: u64,
    /// No plan that meets the goal costs less. Under a budget it is 0.
    pub cost_bound: u64,
    /// Under a budget, or if a share was not reached, no plan covers more weight.
    pub most_covered: Option<u64>,
    /// The least chance that the bounds are true. It is 1 if they are proved, and less if they come from samples.
    pub confidence: f64,
    /// If the plan misses cells that must be covered, what it would take to cover them.
    pub must_cover: Option<MustCover>,
    /// The best plans for other budgets, if those were [asked for](Extras::curve_points).
    pub curve: Vec<CurvePoint<SiteSet>>,
    /// New towers, each with its [runners-up](Extras::runners_up) and the weight that the plan would have with each.
    pub runners_up: Vec<(SiteId, Vec<(u64, SiteId)>)>,
    /// The targets that too few of all sites cover. Where targets are sampled, they are looked for only if they are skipped.
    pub uncoverable: CellSet,
    /// Why the search ended early, if it did.
    pub stopped: Option<StopReason>,
    /// Times and sizes.
    pub stats: Stats,
}

impl Selection {
    fn empty() -> Self {
        Self {
            status: Status::Infeasible,
            sites: SiteSet::default(),
            covered: 0,
            lower_bound: 0,
            cost: 0,
            cost_bound: 0,
            most_covered: None,
            confidence: 1.0,
            must_cover: None,
            curve: Vec::new(),
            runners_up: Vec::new(),
            uncoverable: CellSet::default(),
            stopped: None,
            stats: Stats::default(),
        }
    }
}

/// What it takes to cover the cells that must be covered, whatever the budget. The figures count pinned towers.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MustCover {
    /// Those that too few of all sites cover. The figures are for the others.
    pub uncoverable: CellSet,
    /// What the cheapest plan that was found costs, if costs matter.
    pub cost: Option<u64>,
    /// No plan costs less.
    pub cost_bound: u64,
    /// The new towers of the smallest plan that was found, if their number is what falls short.
    pub count: Option<usize>,
    /// No plan has fewer new towers.
    pub count_bound: usize,
}

/// The best plan that was found for one budget.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CurvePoint<Towers> {
    /// The most that the new towers may cost, or where costs play no part the most that there may be.
    pub budget: u64,
    /// The new towers.
    pub towers: Towers,
    /// What they cost.
    pub cost: u64,
    /// The weight that they and the existing towers cover.
    pub weight: u64,
    /// No plan within the budget covers more.
    pub most_weight: u64,
    /// The least chance that this one bound is true.
    pub confidence: f64,
}

/// Chooses sites of `model` that meet `requirement`, with bounds that hold over all of its sites. It searches and stops
/// as [`site`](crate::site) does, which is this for line of sight.
///
/// # Errors
/// If the requirement makes no sense, a cost is too high, a pinned or starting tower is not on a site, or more towers
/// are pinned than a budget allows.
pub fn choose_sites(
    model: &dyn CoverageModel,
    requirement: &Requirement,
    options: &SearchOptions,
    limits: &impl Limited,
) -> Result<Selection, Error> {
    let (selection, _) = solve(model, requirement, options, None, &Control::new(limits))?;
    if Instance::new(model, requirement, &selection.sites).open.len() + selection.covered
        != model.targets().len()
    {
        return Err(Error::internal("the plan does not cover what the search counted"));
    }
    Ok(selection)
}

/// Is [`choose_sites`] without its last check. Given the `checker`'s copy of the problem, it also returns a proof. That of
/// a share or a budget knows the sites by their ids.
pub(crate) fn solve(
    model: &dyn CoverageModel,
    requirement: &Requirement,
    options: &SearchOptions,
    checker: Option<Grid>,
    control: &Control,
) -> Result<(Selection, Option<Vec<Block>>), Error> {
    validate(model, requirement, options)?;
    let search = Search { model, requirement, options, control };
    let (mut selection, proof) = match requirement.goal {
        Goal::All => full_cover(search, checker)?,
        _ if checker.is_none() && is_plain(search) => {
            match plain::solve(model, requirement, options, None, control)? {
                // A budget needs no full cover to start from, and a part of one may be enough for a share.
                (Selection { status: Status::Incomplete, sites, .. }, _) => {
                    let start =
                        if requirement.goal.limits().is_some() { options.start.clone() } else { sites };
                    return Search { options: &SearchOptions { start, ..options.clone() }, ..search }
                        .solve(Known::default(), false);
                }
                found => found,
            }
        }
        _ => {
            let look = || FirstPlan::new(&mut Instance::new(model, requirement, &options.pinned), control);
            let first = requirement.skips_uncoverable.then(|| control.timed("uncoverable", look));
            let uncoverable = first.filter(|first| !first.is_partial).map(|first| first.uncoverable);
            return search.solve(Known { uncoverable, ..Known::default() }, checker.is_some());
        }
    };
    if requirement.extras.runners_up > 0 && matches!(selection.status, Status::Optimal | Status::Feasible) {
        // What a runner-up loses is weighed, even where the goal counts cells.
        let requirement = &Requirement { goal: Goal::Share { part: 1, whole: 1 }, ..requirement.clone() };
        let search =
            if search.requirement.goal == Goal::All { Search { requirement, ..search } } else { search };
        selection.runners_up = search.runners_up(&chosen(&selection, options));
    }
    selection.stats = control.stats();
    Ok((selection, proof))
}

/// Returns the towers of a selection that were not pinned.
fn chosen(selection: &Selection, options: &SearchOptions) -> Vec<SiteId> {
    selection.sites.iter().filter(|&site| !options.pinned.contains(site)).collect()
}

/// Tells whether the plain search can take a share or a budget, and prove a bound for it.
fn is_plain(Search { model, requirement, options, control }: Search) -> bool {
    let Requirement { goal, redundancy, weights, must_cover, sampling, extras, method, .. } = requirement;
    let (hints, targets) = (model.hints(), model.targets().len());
    // Under a time limit the columns must leave time for the search, unless they are no work to speak of.
    let by_time = control
        .limits()
        .time_limit
        .map_or(u64::MAX, |limit| (limit.as_secs_f64() * tuning::SECOND as f64) as u64)
        .max(tuning::SECOND);
    let by_columns = model.sites().len() as u64 * hints.work_of_column
        <= tuning::effort(targets, hints.work_of_column).min(by_time);
    let by_rows = 3 * targets as u64 * hints.work_of_row <= tuning::POOL_WORK.min(by_time);
    let fits = control
        .memory_left()
        .is_none_or(|left| tuning::BYTES_PER_PLAIN_SITE * model.sites().len() as u64 <= left);
    matches!(goal, Goal::Share { .. } | Goal::Budget(_))
        && (*redundancy == 1 && weights.is_none() && must_cover.is_empty() && !hints.has_shared_places)
        && (sampling.samples.is_none()
            && extras.curve_points == 0
            && options.linkage.is_none()
            && options.rows.is_none())
        && ((by_columns || by_rows) && fits || *method == Method::Greedy)
        && model.surface().ground().len() <= tuning::MOST_PLAIN_CELLS
}

/// Covers all targets by the plain search, whose bounds hold whatever further rules there are. Then mends the plan if it
/// breaks one of those, and traces the curve.
fn full_cover(search: Search, checker: Option<Grid>) -> Result<(Selection, Option<Vec<Block>>), Error> {
    let Search { model, requirement, options, control } = search;
    let has_rules =
        model.hints().has_shared_places || !requirement.must_cover.is_empty() || options.linkage.is_some();
    let is_alone = !has_rules && requirement.extras.curve_points == 0;
    let (mut selection, proof) = if is_alone {
        plain::solve(model, requirement, options, checker, control)?
    } else {
        // Plans that break a rule are not shown.
        let options = SearchOptions { on_plan: None, ..options.clone() };
        let limits = control.part_of_limits(tuning::TIME_FOR_PLAIN);
        let found = plain::solve(model, requirement, &options, checker, &Control::new(&limits))?;
        control.absorb(&found.0.stats);
        found
    };

    let sites = chosen(&selection, options);
    let places: CellSet = sites.iter().map(|&site| model.place(site)).collect();
    let is_broken = || places.len() < sites.len() || search.shortfalls(&sites) != [0, 0];
    if has_rules && matches!(selection.status, Status::Optimal | Status::Feasible) && is_broken() {
        let mut least = (selection.cost_bound, selection.lower_bound);
        // A certificate knows nothing of links, and must prove the whole bound.
        if let Some(linkage) = options.linkage.filter(|_| proof.is_none()) {
            let (skipped, unlinked) = (&selection.uncoverable, &selection.sites);
            let (redundancy, pinned) = (requirement.redundancy, &options.pinned);
            let covers = LinkedCovers { model, linkage, redundancy, skipped, pinned, unlinked };
            least = least.max(covers.bound(control)?);
        }
        let pinned: u64 = options.pinned.iter().map(|site| model.cost(site)).sum();
        let fewest = least.1 - model.existing().len() - options.pinned.len();
        let known =
            Known { uncoverable: Some(selection.uncoverable), least: [least.0 - pinned, fewest as u64] };
        let options = &SearchOptions { start: selection.sites, ..options.clone() };
        let requirement = &Requirement { extras: Extras::default(), ..requirement.clone() };
        selection = Search { requirement, options, ..search }.solve(known, false)?.0;
    }

    if requirement.extras.curve_points > 0 && matches!(selection.status, Status::Optimal | Status::Feasible) {
        let is_free = model.prices().dearest() == 0;
        let goal = if is_free {
            Goal::Budget(selection.sites.len())
        } else {
            Goal::MaxCost { cost: selection.cost, towers: None }
        };
        let requirement = &Requirement {
            goal,
            extras: Extras { runners_up: 0, ..requirement.extras },
            ..requirement.clone()
        };
        let options = &SearchOptions { start: selection.sites.clone(), on_plan: None, ..options.clone() };
        selection.curve = Search { requirement, options, ..search }.solve(Known::default(), false)?.0.curve;
    }
    Ok((selection, proof))
}

fn validate(
    model: &dyn CoverageModel,
    requirement: &Requirement,
    options: &SearchOptions,
) -> Result<(), Error> {
    requirement.validate(model.surface(), model.targets())?;
    let are_sites = |sites: &SiteSet| sites.iter().all(|site| model.can_build(site));
    Error::first_of([
        (model.prices().dearest() > Problem::HIGHEST_COST, "a cost may be at most 10^12 of its unit"),
        (!are_sites(&options.pinned), "a pinned tower must stand on a site for a new tower"),
        (!are_sites(&options.start), "each tower of a starting plan must stand on a site for a new tower"),
    ])?;
    let [most_cost, most_towers] = requirement.goal.limits().unwrap_or([u64::MAX; 2]);
    let cost: u64 = options.pinned.iter().map(|site| model.cost(site)).sum();
    let places: CellSet = options.pinned.iter().map(|site| model.place(site)).collect();
    Error::first_of([
        (
            options.pinned.len() as u64 > most_towers || cost > most_cost,
            "more towers are pinned than the budget allows",
        ),
        (places.len() < options.pinned.len(), "two pinned towers share a place"),
    ])
}
