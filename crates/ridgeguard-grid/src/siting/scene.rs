//! A problem as the solvers see it: numbered sites, each with a cost and a view, and targets that need them.
//!
//! A free cell's number as a site is its number as a cell. The listed sites come after the last cell, so a
//! [`CellSet`] can hold any set of sites.

use rayon::prelude::*;

use super::shortfall::Shortfall;
use super::{Goal, Problem, Site};
use crate::cells::Window;
use crate::{Cell, CellSet, Observer, Surface};
use ridgeguard_cover::{Control, Weight};

/// The price of a unit of cost, which is more than the towers of any patch.
const PRICE_OF_COST: u64 = 256;

/// The number of a site.
pub(crate) type SiteNumber = u32;

pub(crate) struct Scene<'a> {
    pub surface: &'a Surface,
    pub problem: &'a Problem,
    /// The sites on which a new tower may stand, but for free cells that are out of range of every target.
    pub sites: CellSet,
    /// The targets that need new towers, and how many each needs.
    pub open: CellSet,
    pub needs: Shortfall,
    /// The targets that each listed site sees.
    listed_views: Vec<CellSet>,
    target_window: Window,
    site_window: Window,
    /// Whether the costs of the sites differ, and matter.
    has_costs: bool,
    /// The highest [cost](Self::cost) of any site.
    pub highest_cost: u64,
}

impl<'a> Scene<'a> {
    /// Prepares a valid problem.
    pub fn new(surface: &'a Surface, problem: &'a Problem) -> Self {
        surface.sheets();
        let target_window = Window::around(&problem.targets, surface.width());
        let view =
            |site: &Site| surface.view_within(&site.observer, &target_window).intersection(&problem.targets);
        let listed_views: Vec<CellSet> = problem.sites.par_iter().map(view).collect();
        let mut needs = Shortfall::new(&problem.targets, problem.redundancy);
        let mut sites = match problem.sight.max_distance {
            Some(range) if !problem.free_cells.difference(&problem.targets).is_empty() => problem
                .free_cells
                .intersection(&surface.spacing().within(&problem.targets, range, surface.width())),
            _ => problem.free_cells.clone(),
        };
        let site_window = Window::around(&sites, surface.width());
        let mut costs = Vec::new();
        for (index, site) in problem.sites.iter().enumerate() {
            if site.is_existing {
                needs.serve(&listed_views[index]);
            } else {
                sites.push((surface.ground().len() + index) as SiteNumber);
                costs.push(site.cost);
            }
        }
        costs.extend((!problem.free_cells.is_empty()).then_some(problem.free_cost));
        let has_costs =
            costs.iter().any(|&cost| cost != costs[0]) && !matches!(problem.goal, Goal::Budget(_));
        let highest_cost = if has_costs { costs.into_iter().fold(1, u64::max) } else { 1 };
        Self {
            surface,
            problem,
            sites,
            open: needs.gaps(),
            needs,
            listed_views,
            target_window,
            site_window,
            has_costs,
            highest_cost,
        }
    }

    /// Stops asking for these targets.
    pub fn give_up(&mut self, targets: &CellSet) {
        self.needs.forget(targets);
        self.open = self.open.difference(targets);
    }

    /// Returns the index of a site among the listed ones, unless it is a free cell.
    #[inline]
    pub fn listed(&self, site: SiteNumber) -> Option<usize> {
        (site as usize).checked_sub(self.surface.ground().len())
    }

    pub fn site(&self, site: SiteNumber) -> Site {
        match self.listed(site) {
            Some(index) => self.problem.sites[index],
            None => Site {
                cost: self.problem.free_cost,
                ..Site::new(Observer::new(self.surface.cell(site), self.problem.sight))
            },
        }
    }

    pub fn cell(&self, site: SiteNumber) -> Cell {
        self.site(site).observer.cell
    }

    pub fn existing_towers(&self) -> usize {
        self.problem.sites.iter().filter(|site| site.is_existing).count()
    }

    pub fn has_costs(&self) -> bool {
        self.has_costs
    }

    /// Returns the cost that the solvers minimise: 1 for every site, if that comes to the same.
    #[inline]
    pub fn cost(&self, site: SiteNumber) -> u64 {
        match self.listed(site) {
            _ if !self.has_costs => 1,
            Some(index) => self.problem.sites[index].cost,
            None => self.problem.free_cost,
        }
    }

    /// Returns what a [cost](Self::cost) of 1 stands for.
    pub fn unit_of_cost(&self) -> u64 {
        self.sites.iter().next().filter(|_| !self.has_costs).map_or(1, |site| self.site(site).cost)
    }

    /// Returns the cost for a local search. It is above 0, and makes fewer towers better at equal cost.
    pub fn price(&self, site: SiteNumber) -> u64 {
        if self.has_costs { self.cost(site) * PRICE_OF_COST + 1 } else { 1 }
    }

    /// Returns the highest [price](Self::price) of a patch that costs at most `cost`.
    pub fn price_limit(&self, cost: u64) -> u64 {
        if self.has_costs { (cost + 1) * PRICE_OF_COST - 1 } else { cost }
    }

    pub fn cost_of(&self, sites: &[SiteNumber]) -> u64 {
        sites.iter().map(|&site| self.cost(site)).sum()
    }

    /// Returns `gain` for each unit of a site's cost, where a site that costs nothing counts as half a unit.
    #[inline]
    pub fn worth(&self, site: SiteNumber, gain: f32) -> f32 {
        if self.has_costs { gain / (self.cost(site) as f32).max(0.5) } else { gain }
    }

    /// Returns what a plan is judged by: its cost if costs matter, and then its size.
    pub fn weight(&self, sites: &[SiteNumber]) -> Weight {
        Weight { cost: if self.has_costs { self.cost_of(sites) } else { 0 }, count: sites.len() as u64 }
    }

    /// Returns the least weight of a plan that has a tower, and a [cost](Self::cost) of at least `cost`.
    pub fn bound_from_cost(&self, cost: u64) -> Weight {
        Weight { cost: if self.has_costs { cost } else { 0 }, count: cost.div_ceil(self.highest_cost).max(1) }
    }

    /// Returns a bound on full covers that takes no work: what one target needs.
    pub fn plain_bound(&self) -> Weight {
        Weight { cost: 0, count: self.open.iter().next().map_or(0, |target| self.needs.of(target).into()) }
    }

    /// Tells the caller's listener the bound, and the size of the best plan.
    pub fn report(&self, control: &Control, phase: &'static str, bound: Weight, best: usize) {
        control.report(
            phase,
            self.existing_towers() + bound.count as usize,
            Some(self.existing_towers() + best),
        );
    }

    /// Tells the caller's listener of a phase that comes before any plan.
    pub fn report_phase(&self, control: &Control, phase: &'static str) {
        control.report(phase, self.existing_towers(), None);
    }

    /// Returns the open targets that a site sees.
    pub fn view(&self, site: SiteNumber) -> CellSet {
        let mut view = match self.listed(site) {
            Some(index) => self.listed_views[index].intersection(&self.open),
            None => self
                .surface
                .view_within(&self.site(site).observer, &self.target_window)
                .intersection(&self.open),
        };
        view.shrink_to_fit();
        view
    }

    pub fn views(&self, sites: &[SiteNumber]) -> Vec<CellSet> {
        sites.par_iter().map(|&site| self.view(site)).collect()
    }

    /// Returns the sites that see a target. Sight is symmetric, so for the free cells that is the target's
    /// own viewshed, with the two heights swapped.
    pub fn row(&self, target: u32) -> CellSet {
        let eye = Observer::new(self.surface.cell(target), self.problem.sight.reversed());
        let mut row = self.surface.view_within(&eye, &self.site_window).intersection(&self.sites);
        for (index, (site, view)) in self.problem.sites.iter().zip(&self.listed_views).enumerate() {
            if !site.is_existing && view.span().contains(&target) && view.contains(target) {
                row.push((self.surface.ground().len() + index) as SiteNumber);
            }
        }
        row.shrink_to_fit();
        row
    }

    /// Returns about how much work a view takes, in the units of [`Effort`](super::effort::Effort).
    pub fn work_of_view(&self) -> u64 {
        if self.problem.free_cells.is_empty() { 1000 } else { self.work_in(&self.target_window) }
    }

    /// Returns about how much work a row takes.
    pub fn work_of_row(&self) -> u64 {
        self.work_in(&self.site_window) + 10 * self.problem.sites.len() as u64
    }

    fn work_in(&self, window: &Window) -> u64 {
        2000 + 3 * self.cells_in_range(window) as u64
    }

    /// Returns a number of targets that no site sees more of.
    pub fn most_in_range(&self) -> usize {
        self.listed_views.iter().map(CellSet::len).fold(self.cells_in_range(&self.target_window), usize::max)
    }

    /// Returns how many cells of a window a square around the range of a free cell can hold.
    fn cells_in_range(&self, window: &Window) -> usize {
        let [columns, rows] = self.surface.spacing().steps_within(self.problem.sight.max_distance);
        window.rows.len().min(2 * rows + 1) * window.columns.len().min(2 * columns + 1)
    }
}
