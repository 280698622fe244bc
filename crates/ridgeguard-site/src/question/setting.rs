//! A question with the ground read, as the solver's problem.

use ridgeguard_grid::{CellSet, Goal, Problem, Site};
use ridgeguard_text::{counted, decimal, some_of};

use super::{Mast, Question, micrometres};
use crate::error::Remarks;
use crate::ground::{Grid, Ground};
use crate::{Error, Layer};

/// The most cells that a siting holds at once.
pub(crate) const MOST_CELLS: usize = 25_000_000;
/// A share is read to this many parts.
const SHARE_PARTS: u64 = 1_000_000_000_000;

/// Everything that a plan is made for or checked against.
#[derive(Debug)]
pub(crate) struct Setting {
    pub question: Question,
    pub ground: Ground,
    pub problem: Problem,
    /// The list's entry for each of the problem's sites.
    pub masts: Vec<Mast>,
    /// How many of the solver's units of cost make one of the user's, if anything has a cost.
    pub cost_scale: Option<f64>,
    pub remarks: Remarks,
}

impl Setting {
    /// Reads the ground, which must hold `towers` too. `clutter` replaces the question's file.
    pub fn new(
        question: Question,
        grid: Grid,
        clutter: Option<&Layer>,
        towers: &[Mast],
        remarks: Remarks,
    ) -> Result<Self, Error> {
        let setting = Self::read(question, grid, clutter, towers, remarks)?;
        if setting.problem.targets.is_empty() {
            return Err(Error::file(setting.ground.grid.name(), "every cell to be seen is a void"));
        }
        Ok(setting)
    }

    /// Is [`new`](Self::new) where nothing need be seen.
    pub fn read(
        question: Question,
        grid: Grid,
        clutter: Option<&Layer>,
        towers: &[Mast],
        mut remarks: Remarks,
    ) -> Result<Self, Error> {
        let (window, optics) = (question.window(&grid, towers), question.sight);
        let clutter = question.clutter(clutter)?;
        let ground = Ground::read(grid, window, MOST_CELLS, clutter.as_ref(), optics.k_factor, &mut remarks)?;
        ground.grid.check_curvature(window, optics.k_factor, optics.max_distance, &mut remarks);
        let mut setting = Self::on(question, ground, remarks)?;
        let has_free_cells = !setting.problem.free_cells.is_empty();
        setting.price_sites(cost_scale(&setting.masts, setting.question.cost, has_free_cells)?);
        Ok(setting)
    }

    /// Puts the question on ground that has been read. Every site costs 1 until it is [priced](Self::price_sites).
    pub fn on(question: Question, ground: Ground, mut remarks: Remarks) -> Result<Self, Error> {
        let (window, optics) = (ground.window, question.sight);
        let mut problem = Problem::new(&ground.surface, optics.sight(&mut remarks));
        if let Some(targets) = &question.targets {
            problem.targets = targets.within(window).intersection(&ground.land);
        }
        problem.goal = match (question.share.map(share_goal), question.budget) {
            (Some([part, whole]), _) => Goal::Share { part, whole },
            (_, Some(budget)) => Goal::Budget(budget),
            _ => Goal::All,
        };
        (problem.redundancy, problem.skips_unseeable) = (question.redundancy(), question.skip_unseeable);
        let mut setting = Self { question, ground, problem, masts: Vec::new(), cost_scale: None, remarks };
        setting.place_sites()?;
        Ok(setting)
    }

    /// Returns the cells on which a new tower may stand, whether they are free or listed.
    fn allowed_cells(&self) -> CellSet {
        let Self { question, ground, problem, .. } = self;
        let mut cells =
            question.max_slope.map_or_else(|| ground.land.clone(), |grade| ground.no_steeper_than(grade));
        if let Some(distance) = question.within {
            cells = cells.intersection(&ground.surface.spacing().within(
                &problem.targets,
                micrometres(distance),
                ground.window.width,
            ));
        }
        if let Some(allowed) = &question.allowed {
            cells = cells.intersection(&allowed.within(ground.window));
        }
        question
            .forbidden
            .iter()
            .fold(cells, |cells, forbidden| cells.difference(&forbidden.within(ground.window)))
    }

    fn place_sites(&mut self) -> Result<(), Error> {
        let (allowed, surface) = (self.allowed_cells(), &self.ground.surface);
        let (mut without_ground, mut ruled_out) = (Vec::new(), Vec::new());
        for mast in self.question.existing.iter().chain(&self.question.sites) {
            match mast.observer(&self.ground, self.problem.sight, &mut self.remarks)? {
                None => without_ground.push(mast.label()),
                Some(observer) if !mast.existing && !allowed.contains(surface.number(observer.cell)) => {
                    ruled_out.push(mast.label())
                }
                Some(observer) => {
                    let mut site = Site::new(observer);
                    site.is_existing = mast.existing;
                    self.problem.sites.push(site);
                    self.masts.push(mast.clone());
                }
            }
        }
        for (labels, why) in
            [(without_ground, "on a void or far out of range"), (ruled_out, "where no tower is allowed")]
        {
            if !labels.is_empty() {
                self.remarks.warn(format!(
                    "left out {} {why}: {}",
                    counted(labels.len(), "listed site"),
                    some_of(labels.into_iter())
                ));
            }
        }
        self.problem.free_cells = if self.question.has_free_cells() { allowed } else { CellSet::default() };
        if self.problem.redundancy > 1 {
            // Two towers on one cell would be no redundancy.
            let taken: CellSet =
                self.problem.sites.iter().map(|site| surface.number(site.observer.cell)).collect();
            self.problem.free_cells = self.problem.free_cells.difference(&taken);
        }
        Ok(())
    }

    /// Turns the costs into whole numbers by a [`cost_scale`].
    pub fn price_sites(&mut self, scale: Option<f64>) {
        let (usual, Some(scale)) = (self.question.cost, scale) else { return };
        let whole = |cost: Option<f64>| (cost.unwrap_or(0.0) * scale).round() as u64;
        self.problem.free_cost = whole(usual);
        for (site, mast) in self.problem.sites.iter_mut().zip(&self.masts) {
            site.cost = whole(mast.cost.or(usual));
        }
        self.cost_scale = Some(scale);
    }

    /// Returns how many places there are for a new tower.
    pub fn site_count(&self) -> usize {
        self.problem.free_cells.len() + self.problem.sites.iter().filter(|site| !site.is_existing).count()
    }
}

/// Returns how many of the largest decimal unit in which all costs are whole make 1, if anything has a cost.
pub(crate) fn cost_scale(
    masts: &[Mast],
    usual: Option<f64>,
    has_free_cells: bool,
) -> Result<Option<f64>, Error> {
    let new = || masts.iter().filter(|mast| !mast.existing);
    let costs: Vec<f64> = new().filter_map(|mast| mast.cost).chain(usual).collect();
    if costs.is_empty() {
        return Ok(None);
    }
    let unpriced = new().find(|mast| mast.cost.is_none()).map(|mast| format!("the site at {}", mast.label()));
    let unpriced = unpriced.or(has_free_cells.then(|| "a free cell".into()));
    if let (Some(what), None) = (unpriced, usual) {
        return Err(Error::Request(format!(
            "some sites have a cost, but {what} has none; give one with --cost, or drop all with --site-column cost=none"
        )));
    }
    let fits = |&scale: &f64| {
        costs.iter().all(|&cost| {
            let whole = (cost * scale).round();
            whole / scale == cost && (0.0..=Problem::HIGHEST_COST as f64).contains(&whole)
        })
    };
    (0..=12).map(|places| 10f64.powi(places)).find(fits).map(Some).ok_or_else(|| {
        let highest = decimal(costs.iter().copied().fold(0.0, f64::max));
        Error::Request(format!(
            "costs up to {highest} have more than 12 digits from the first to the last; round them"
        ))
    })
}

/// Returns a share as its numerator and its denominator.
pub(crate) fn share_goal(share: f64) -> [u64; 2] {
    [(share * SHARE_PARTS as f64).round() as u64, SHARE_PARTS]
}
