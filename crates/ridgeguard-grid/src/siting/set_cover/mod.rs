//! Set cover: covers every target at the least cost, and then with the fewest towers.
//!
//! The matrix of sites against targets is too large to hold, and little of it matters. Three parts work on the
//! rows of a few *witnesses* each, and find new ones in the gaps that their own plans leave:
//!
//! - [`bound`] raises a lower bound over all sites;
//! - [`lns`] improves the plan, one [`neighbourhood`] of towers at a time, and restarts from an [`elite_pool`];
//! - [`exact`] closes what gap is left, if the problem is small.
//!
//! For a certificate, [`proof`] keeps the reason for the bound. It does not change the search.
//! [`tile`] runs the first two on one tile of a larger problem.

mod bound;
mod candidates;
mod elite_pool;
mod exact;
mod first_plan;
mod lns;
mod neighbourhood;
mod proof;
mod tile;
mod witnesses;

use ridgeguard_cover::{Control, Error, Weight};

pub use self::bound::CutList;
use self::bound::{LpSolution, RestrictedMaster};
use self::elite_pool::ElitePool;
use self::exact::{BranchAndBound, Core, Finding};
pub(crate) use self::first_plan::FirstPlan;
use self::lns::LargeNeighbourhoodSearch;
pub(super) use self::proof::Proof;
pub(crate) use self::tile::{Duals, Known, improve_plan, raise_multipliers};
use self::witnesses::{Witness, Witnesses};
use super::instance::Instance;
use super::monitor::Monitor;
use super::solution::CurrentSolution;
use super::{SiteId, tuning};

/// Improves the first plan until it is proved best or the effort is spent, and returns it with a bound. Before each
/// pass, `report` is told the bound, the best plan and the work done.
pub(super) fn solve(
    instance: &Instance,
    first: FirstPlan,
    proof: Option<&mut Proof>,
    monitor: &Monitor,
    report: &dyn Fn(Weight, &[SiteId], u64),
) -> Result<(Vec<SiteId>, Weight), Error> {
    let control = monitor.control;
    let FirstPlan { solution, witnesses, .. } = first;
    let bytes_of_pass = tuning::bytes_of_pass(instance.sites.len(), instance.open.len());
    if control.reserve_briefly(bytes_of_pass).is_err() {
        return Ok((solution.sites(), instance.trivial_bound()));
    }
    let master = RestrictedMaster::new(instance, &solution, &witnesses);
    let mut elite_pool = ElitePool::new(solution.sites());
    let mut search = SetCoverSearch {
        instance,
        control,
        best: solution.sites(),
        lns: LargeNeighbourhoodSearch::new(instance, solution, witnesses, 0, control),
        master,
        with_cuts: None,
        bound: instance.trivial_bound(),
        work: 0,
        tree: None,
        is_too_large: false,
        proof,
    };
    search.resume(monitor.swap_multipliers(Vec::new()));
    // A matrix that is stored is small, and with costs the bound seldom meets the plan by itself.
    let is_stored = instance.hints.work_of_column == tuning::WORK_OF_LOOKUP;
    let mut next_exact = if instance.has_costs() || is_stored { 0 } else { tuning::WORK_BEFORE_EXACT };
    while !search.is_closed()
        && !monitor.is_spent(search.work())
        && control.reserve_briefly(bytes_of_pass).is_ok()
    {
        report(search.bound, &search.best, search.work());
        if monitor.is_decided() {
            break;
        }
        control.timed("search", || search.pass())?;
        if search.master.has_converged() && search.work() >= next_exact && !search.is_closed() {
            // A solve that is stopped or fails, as HiGHS can on large costs that nearly tie, leaves the plan and the
            // bound as true as they were. So it is only counted.
            if control.timed("exact", || search.solve_exactly()).is_err() {
                control.count("unfinished_exact_solves", 1.0);
            }
            next_exact = 4 * search.work();
        }
        // Starting afresh pays only if there is the effort to do so several times.
        let has_time = !elite_pool.is_empty() || !monitor.is_spent(4 * search.work());
        if search.lns.idle_passes > tuning::IDLE_PASSES && has_time && !search.is_closed() {
            let lns = &mut search.lns;
            lns.solution = elite_pool.next_start(instance, lns.solution.sites(), &mut lns.random);
            lns.idle_passes = 0;
        }
    }
    monitor.swap_multipliers(search.master.best_in_costs().collect());
    control.count("witnesses", search.lns.witnesses.len() as f64);
    Ok((search.best, search.bound))
}

struct SetCoverSearch<'a, 'p> {
    instance: &'a Instance<'a>,
    control: &'a Control<'a>,
    /// The best plan so far, and the one that is being improved.
    best: Vec<SiteId>,
    lns: LargeNeighbourhoodSearch<'a>,
    /// The program on plain rows, which the exact solves start from, and later the one with cuts.
    master: RestrictedMaster,
    with_cuts: Option<RestrictedMaster>,
    bound: Weight,
    tree: Option<BranchAndBound>,
    /// Whether the core for branch and bound was too large, as all later ones would be.
    is_too_large: bool,
    proof: Option<&'a mut Proof<'p>>,
    /// The work of the bounds and of branch and bound.
    work: u64,
}

impl SetCoverSearch<'_, '_> {
    fn work(&self) -> u64 {
        self.work + self.lns.work
    }

    /// Starts the bound from the `multipliers` of another search, whose cells become witnesses.
    fn resume(&mut self, mut multipliers: Vec<(u32, f64)>) {
        let instance = self.instance;
        multipliers.retain(|&(cell, _)| instance.open.contains(cell));
        if multipliers.is_empty() {
            return;
        }
        self.master.resume(instance, &multipliers);
        self.master.rows().iter().for_each(|row| self.lns.witnesses.insert(row.clone()));
        self.bound = self.bound.max(instance.bound_from_cost(self.master.whole_bound));
        self.proof.iter_mut().for_each(|proof| proof.offer_multipliers(instance, &self.master));
    }

    fn lp_solution(&self) -> LpSolution {
        self.with_cuts.as_ref().unwrap_or(&self.master).lp_solution()
    }

    fn is_closed(&self) -> bool {
        self.instance.objective(&self.best) <= self.bound
    }

    /// Searches every neighbourhood of the plan once, while the bound gets as much work as one thread would.
    fn pass(&mut self) -> Result<(), Error> {
        let Self { instance, control, .. } = *self;
        self.open_tree()?;
        let (tree_effort, effort) =
            (self.tree_effort(), neighbourhood::effort(instance, self.lns.solution.len()));
        let lp_solution = self.lp_solution();
        let raise_bound = |witnesses: &Witnesses| {
            let mut work = 0;
            while work < effort && control.check().is_ok() {
                if self.with_cuts.is_none() && self.master.is_ready_for_cuts() {
                    self.with_cuts = Some(self.master.clone().with_cuts());
                }
                let both = self.with_cuts.iter_mut().chain([&mut self.master]);
                let open = both.filter(|master| !master.has_converged());
                let Some(master) = open.min_by_key(|master| master.round) else { break };
                let before = master.work;
                master.round(instance, witnesses);
                work += master.work - before;
            }
            let (finding, tree_work) =
                self.tree.as_mut().map_or((None, 0), |tree| tree.advance(tree_effort, control));
            (finding, work + tree_work)
        };
        let (finding, work) = self.lns.pass(&lp_solution, raise_bound);
        let lp_solution = self.lp_solution();
        self.lns.learn(if self.master.can_guide() { &lp_solution.duals } else { &[] });
        for master in self.with_cuts.iter().chain([&self.master]) {
            self.bound = self.bound.max(instance.bound_from_cost(master.whole_bound));
            self.proof.iter_mut().for_each(|proof| proof.offer_multipliers(instance, master));
        }
        self.work += work;
        finding.into_iter().for_each(|finding| self.close_tree(finding));
        if instance.objective(&self.lns.solution.sites()) < instance.objective(&self.best) {
            self.best = self.lns.solution.sites();
        }
        Ok(())
    }

    /// Starts branch and bound, if it is not running and the program has converged. Without costs it tries to raise
    /// the bound by one tower, and with them to prove the plan's cost.
    fn open_tree(&mut self) -> Result<(), Error> {
        let (instance, plan) = (self.instance, self.best.clone());
        let cost = instance.cost_of(&plan);
        let proved = if instance.has_costs() { self.bound.cost } else { self.bound.count };
        self.tree = self.tree.take().filter(|tree| (proved..cost).contains(&tree.limit));
        if self.tree.is_none() && self.master.has_converged() && !self.is_too_large && proved < cost {
            let limit = if instance.has_costs() { cost - 1 } else { proved };
            let core = Core::new(instance, &self.master, &self.lns.witnesses, &plan, limit);
            self.is_too_large = core.is_none() && !instance.has_costs();
            self.tree = core
                .map(|core| BranchAndBound::new(instance, &self.master, core, limit, self.proof.is_some()))
                .transpose()?;
        }
        Ok(())
    }

    /// Returns the work for branch and bound in one pass: most of all if the gap is small enough to close.
    fn tree_effort(&self) -> u64 {
        let gap = (self.instance.cost_of(&self.best) as f64 - self.master.bound) / self.master.typical_cost();
        let search = neighbourhood::effort(self.instance, self.lns.solution.len());
        if gap < tuning::CLOSABLE_GAP { 2 * search } else { search / 8 }
    }

    fn close_tree(&mut self, finding: Finding) {
        let (instance, Some(tree)) = (self.instance, self.tree.take()) else { return };
        match finding {
            Finding::Impossible => {
                self.bound = self.bound.max(instance.bound_from_cost(tree.limit + 1));
                if let Some(proof) = &mut self.proof {
                    proof.offer_branching(instance, tree);
                }
            }
            Finding::Found(sites) => {
                let solution = CurrentSolution::of(instance, &sites);
                let gaps = solution.residual.gaps();
                self.work += sites.len() as u64 * instance.hints.work_of_column;
                Witness::in_gaps(instance, &gaps, tuning::NEW_EXACT_ROWS)
                    .into_iter()
                    .for_each(|witness| self.lns.witnesses.insert(witness));
                if gaps.is_empty()
                    && instance.objective(&sites) < instance.objective(&self.lns.solution.sites())
                {
                    self.lns.solution = solution;
                }
            }
        }
    }

    /// Hands the problem to the exact solver, if the bound leaves few enough sites that could do better.
    fn solve_exactly(&mut self) -> Result<(), Error> {
        let (instance, plan) = (self.instance, self.best.clone());
        // With costs, a better plan may cost the same and have fewer towers.
        let limit = instance.cost_of(&plan) - u64::from(!instance.has_costs());
        let Some(mut core) = Core::new(instance, &self.master, &self.lns.witnesses, &plan, limit) else {
            return Ok(());
        };
        let (better, bound) = exact::solve(instance, plan.clone(), &mut core, self.control)?;
        if better != plan {
            (self.lns.solution, self.best) = (CurrentSolution::of(instance, &better), better);
        }
        self.bound = self.bound.max(bound);
        self.proof
            .as_mut()
            .map_or(Ok(()), |proof| proof.catch_up(instance, &self.master, core, bound, self.control))
    }
}
