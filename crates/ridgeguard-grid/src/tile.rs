//! One tile of a full cover that is too large to be held whole.
//!
//! A tile has a *core*. The cells within range of that are *near*, and its surface holds those within range of these.
//! So the towers of the core can be moved while all others stand still, and the Lagrange multipliers
//! (here called *weights*) on the cells of the core can be changed while all others are frozen. So can those on cuts that
//! are made of the cells of the core. Whatever comes of that, [`Tile::worth`] adds up to a true bound.

use rayon::prelude::*;
use ridgeguard_cover::{Control, Limited};
use serde::{Deserialize, Serialize};

use crate::siting::instance::Instance;
use crate::siting::loads::Loads;
pub use crate::siting::set_cover::CutList;
use crate::siting::set_cover::{Duals, FirstPlan, Known, improve_plan, raise_multipliers};
use crate::siting::solution::CurrentSolution;
use crate::siting::tuning::{BYTES_OF_CUTS, BYTES_PER_CELL, SHARES_FOR_BOUND, tile_effort};
use crate::{CellSet, Error, Observer, Problem, Site, SiteId, SiteSet, Surface, Viewsheds};

/// A new tower of the plan.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    /// Where it stands, and how it sees.
    pub observer: Observer,
    /// Its index in [`Problem::sites`], if it is there.
    pub index: Option<usize>,
}

/// A part of a problem, with the part of a plan and of a bound that lies on it.
#[derive(Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tile {
    /// The ground.
    pub surface: Surface,
    /// All targets and existing towers on the surface, and the sites that are near.
    pub problem: Problem,
    /// The cells of the core.
    pub core: CellSet,
    /// The cells that are near, with those of the core.
    pub near: CellSet,
    /// The new towers on the surface.
    pub towers: Vec<Choice>,
    /// Weights on some cells, by rising number, in units of cost.
    pub weights: Vec<(u32, f32)>,
    /// Every list of cuts that has a cell on the surface. Its other cells are `None`.
    #[serde(default)]
    pub cuts: Vec<CutList<Option<u32>>>,
    /// Whether to make cuts. Each list must then lie wholly inside the core or outside it. Otherwise the weights stay as
    /// they are if there are any cuts.
    #[serde(default)]
    pub makes_cuts: bool,
}

/// What work on a tile changes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// The towers that come, all of which are near.
    pub towers: Vec<Choice>,
    /// If the towers of the core go, the weights that replace those of the core.
    pub weights: Option<Vec<(u32, f32)>>,
    /// The cuts that replace those which lie wholly in the core, if any do.
    #[serde(default)]
    pub cuts: Option<CutList<Option<u32>>>,
    /// Whether a target of the core was found that too few of all sites see.
    pub has_unseeable: bool,
    /// Whether a limit ended the work before every target of the core was served.
    #[serde(default)]
    pub is_partial: bool,
}

impl Tile {
    /// Makes a tile without towers or weights.
    pub fn new(surface: Surface, problem: Problem, core: CellSet, near: CellSet) -> Self {
        Self {
            surface,
            problem,
            core,
            near,
            towers: Vec::new(),
            weights: Vec::new(),
            cuts: Vec::new(),
            makes_cuts: false,
        }
    }

    /// Adds towers, quickly, until every target of the core is served that can be, or soon after a limit is met.
    ///
    /// # Errors
    /// If the problem is not [valid](Problem::validate), or the memory limit does not allow it.
    pub fn cover(&self, limits: &impl Limited) -> Result<Change, Error> {
        let control = &Control::new(limits);
        control.require_memory(BYTES_PER_CELL * self.surface.ground().len())?;
        Error::first_of([(
            self.problem.is_extended(),
            "tiles take no tower types, costs by cell, weights or cells that must be seen",
        )])?;
        let problem = self.beside(self.towers.iter(), &self.core);
        let model = Viewsheds::new(&self.surface, &problem)?;
        let mut instance = instance_of(&model);
        let first = FirstPlan::new(&mut instance, control);
        Ok(Change {
            is_partial: first.is_partial,
            towers: choices(&model, &first.solution.sites()),
            weights: None,
            cuts: None,
            has_unseeable: !first.uncoverable.is_empty(),
        })
    }

    /// Looks for better towers than those of the core, and for better weights there, with a fixed effort or until a
    /// limit is met. The towers must serve every near target.
    ///
    /// # Errors
    /// If the problem is not [valid](Problem::validate).
    pub fn improve(&self, seed: u64, limits: &impl Limited) -> Result<Change, Error> {
        let control = &Control::new(limits);
        let is_in_core = |tower: &&Choice| self.core.contains(self.surface.number(tower.observer.cell));
        let (freed, fixed): (Vec<&Choice>, Vec<&Choice>) = self.towers.iter().partition(is_in_core);
        let problem = self.beside(fixed.into_iter(), &self.near);
        let model = Viewsheds::new(&self.surface, &problem)?;
        let mut instance = instance_of(&model);
        // A plan is made afresh for the sake of its witnesses.
        let mut first = FirstPlan::new(&mut instance, control);
        if first.is_partial {
            return Ok(Change::default());
        }
        let site = |tower: &Choice| {
            tower.index.map_or_else(|| model.free_site(tower.observer.cell), |it| model.listed_site(it))
        };
        let start: SiteSet =
            freed.into_iter().filter_map(site).filter(|&site| instance.sites.contains(site)).collect();
        let start = CurrentSolution::of(&instance, &start.iter().collect::<Vec<_>>());
        if start.residual.gaps().is_empty()
            && instance.objective(&start.sites()) <= instance.objective(&first.solution.sites())
        {
            first.solution = start;
        }

        let effort = tile_effort(self.core.intersection(&self.problem.targets).len(), first.solution.len());
        let (change, duals) = self.raise_weights(&first, effort, control)?;
        let effort = effort.saturating_sub(duals.work);
        let sites = improve_plan(&instance, first, duals.lp_solution, effort, seed, control);
        Ok(Change { towers: choices(&model, &sites), ..change })
    }

    /// Looks for better weights in the core with a part of the `effort`. Returns them, and what guides the search for towers.
    fn raise_weights(
        &self,
        first: &FirstPlan,
        effort: u64,
        control: &Control,
    ) -> Result<(Change, Duals), Error> {
        let has_room = control.memory_left().is_none_or(|left| left > BYTES_OF_CUTS * self.core.len() as u64);
        let makes_cuts = self.makes_cuts && has_room;
        let cuts = if makes_cuts { self.cuts_within(&self.problem.targets)? } else { Vec::new() };
        let weighted = self.weighted(&self.problem.targets, &cuts);
        let asked = self.beside([].into_iter(), &self.core.union(&weighted));
        let asked = Viewsheds::new(&self.surface, &asked)?;
        let mut whole = instance_of(&asked);
        whole.give_up(&weighted.difference(&self.core).union(&first.uncoverable));
        let weights = Vec::from_iter(self.weights.iter().copied().filter(|it| weighted.contains(it.0)));

        let share = SHARES_FOR_BOUND[usize::from(makes_cuts)];
        let limits = control.part_of_limits(share);
        let known = Known { weights: &weights, cuts: &cuts, makes_cuts, redundancy: self.problem.redundancy };
        let duals =
            raise_multipliers(&whole, first, known, (effort as f64 * share) as u64, &Control::new(&limits));
        // Weights that were found without regard to the cuts would overload the sites.
        let weights = match makes_cuts || self.cuts.is_empty() {
            true => duals.weights.clone(),
            false => weights.into_iter().filter(|it| self.core.contains(it.0)).collect(),
        };
        let cuts = makes_cuts.then(|| duals.cuts.clone());
        Ok((Change { weights: Some(weights), cuts, ..Change::default() }, duals))
    }

    /// Returns the lists of cuts, with `None` for each cell that is not among `cells`.
    fn cuts_within(&self, cells: &CellSet) -> Result<Vec<CutList<Option<u32>>>, Error> {
        Error::first_of([(!self.cuts.iter().all(CutList::is_valid), "a list of cuts is damaged")])?;
        Ok(self
            .cuts
            .iter()
            .map(|list| list.map_cells(|cell| cell.filter(|&it| cells.contains(it))))
            .collect())
    }

    /// Returns those of `cells` that have a weight, or are in one of these `cuts`.
    fn weighted(&self, cells: &CellSet, cuts: &[CutList<Option<u32>>]) -> CellSet {
        let all = self.weights.iter().map(|it| it.0).chain(cuts.iter().flat_map(CutList::known_cells));
        cells.intersection(&all.collect())
    }

    /// Returns the core's share of the bound that the weights prove, times `scale`: what its targets and cuts need times their
    /// weights, less the loads of its sites beyond their costs. Each weight is first made [`whole`]. The sum over cores
    /// that part the ground among them is a cost that no full cover is below.
    ///
    /// # Errors
    /// If the problem is not [valid](Problem::validate).
    pub fn worth(&self, scale: u32) -> Result<i128, Error> {
        // No other target is seen from a site of the core.
        let targets = self.near.intersection(&self.problem.targets);
        let cuts = self.cuts_within(&targets)?;
        let problem = self.beside([].into_iter(), &self.weighted(&targets, &cuts));
        let model = Viewsheds::new(&self.surface, &problem)?;
        let instance = instance_of(&model);
        let weights = self.weights.par_iter().filter(|(cell, _)| problem.targets.contains(*cell));
        let rows: Vec<_> =
            weights.map(|&(cell, weight)| (cell, instance.row(cell), whole(weight, scale))).collect();
        // A target that too few sites see may be skipped, so it is not counted on.
        let is_served = |cell: u32, row: &SiteSet| row.len() >= instance.demand.of(cell) as usize;
        let own = rows.iter().filter(|(cell, row, _)| self.core.contains(*cell) && is_served(*cell, row));
        let mut needed: i128 =
            own.map(|&(cell, _, weight)| i128::from(weight) * i128::from(instance.demand.of(cell))).sum();
        let mut loads = Loads::new(rows.iter().map(|(_, row, weight)| (row.runs(), *weight)));
        for list in &cuts {
            // What the targets of another core need may not be known here. Taking the most can only add to the loads.
            let is_own = list.cells.iter().all(|cell| cell.is_some_and(|cell| self.core.contains(cell)));
            let row_of = |cell: Option<u32>| {
                let row = cell.map_or_else(SiteSet::default, |cell| instance.row(cell));
                let own_need = |cell| if is_served(cell, &row) { instance.demand.of(cell) } else { 0 };
                let need = cell.filter(|_| is_own).map_or(problem.redundancy, own_need);
                (row, need)
            };
            let needed_by_cuts = list.add_loads(&mut loads, &row_of, |weight| whole(weight, scale));
            needed += if is_own { needed_by_cuts } else { 0 };
        }
        let excess = |(site, load): (SiteId, i64)| {
            let Site { observer, cost, .. } = model.site(site);
            let excess = i128::from(load) - i128::from(cost) * i128::from(scale);
            (excess > 0 && self.core.contains(self.surface.number(observer.cell))).then_some(excess)
        };
        Ok(needed - loads.iter().filter(|&(_, load)| load > 0).filter_map(excess).sum::<i128>())
    }

    /// Returns the problem for the targets among `cells`, in which the `fixed` towers exist.
    fn beside<'a>(&self, fixed: impl Iterator<Item = &'a Choice>, cells: &CellSet) -> Problem {
        let (mut problem, mut taken) = (self.problem.clone(), Vec::new());
        problem.targets = problem.targets.intersection(cells);
        for tower in fixed {
            match tower.index.and_then(|index| problem.sites.get_mut(index)) {
                Some(site) => site.is_existing = true,
                None => {
                    taken.push(self.surface.number(tower.observer.cell));
                    problem.sites.push(Site { is_existing: true, ..Site::new(tower.observer) });
                }
            }
        }
        problem.free_cells = problem.free_cells.difference(&taken.into_iter().collect());
        problem
    }
}

/// Returns a weight times `scale`, rounded down, from 0 to a limit that keeps loads from overflowing.
pub fn whole(weight: f32, scale: u32) -> i64 {
    ((f64::from(weight) * f64::from(scale)) as i64).clamp(0, 1 << 40)
}

fn instance_of<'a>(model: &'a Viewsheds) -> Instance<'a> {
    Instance::new(model, &model.problem.requirement(), &SiteSet::default())
}

fn choices(model: &Viewsheds, sites: &[SiteId]) -> Vec<Choice> {
    sites
        .iter()
        .map(|&site| Choice { observer: model.site(site).observer, index: model.index(site) })
        .collect()
}
