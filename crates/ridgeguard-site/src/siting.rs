//! Towers on a model, with what they see: the result of a search or of a check.

use std::sync::{Arc, OnceLock};

use ridgeguard::certificate::Certificate;
use ridgeguard::{Stats, Status, StopReason};
use ridgeguard_grid::Tower;
use ridgeguard_plot::map::State;
use ridgeguard_report::Proved;
use serde::Serialize;

use crate::account::{Account, Overview};
use crate::question::{Mast, Setting};
use crate::radio::{Link, Station};
use crate::tiles::Region;
use crate::{Error, Model};

/// What a search found out about the best plan, or what a saved plan claims of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bounds {
    /// How good the plan is.
    pub status: Status,
    /// No plan has fewer towers. With costs, none that costs no more; under a budget, none that sees as much.
    pub lower_bound: usize,
    /// No plan that meets the goal costs less, if sites have costs.
    pub cost_lower_bound: Option<f64>,
    /// Under a budget, no plan sees more cells.
    pub seen_cells_bound: Option<usize>,
    /// Why the search ended early, if it did.
    pub stopped: Option<StopReason>,
}

/// A tower as every file has it. Lengths are in metres.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Guard {
    /// The name of its site.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Its row, from 0 at the top of the model.
    pub row: usize,
    /// Its column, from 0 at the left.
    pub column: usize,
    /// The map coordinates of the cell's centre.
    pub x: f64,
    /// The second of those.
    pub y: f64,
    /// Its latitude, if the model has a coordinate system.
    pub lat: Option<f64>,
    /// Its longitude, likewise.
    pub lon: Option<f64>,
    /// The ground above sea level.
    pub ground: f64,
    /// The mast above the ground.
    pub height: f64,
    /// The mast's top above sea level.
    pub top: f64,
    /// How far it sees, if there is a limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<f64>,
    /// The height of its targets, if it has its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_height: Option<f64>,
    /// How near it sees, if there is a limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_range: Option<f64>,
    /// The bearings between which it looks, clockwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bearing: Option<[f64; 2]>,
    /// The lowest and the highest angle at which it looks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pitch: Option<[f64; 2]>,
    /// What it costs, if it is new and sites have costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// Whether it stands already.
    pub existing: bool,
    /// How many of the cells to be seen it sees.
    pub sees: usize,
    /// How many of those no other tower sees.
    pub sees_alone: usize,
    /// How many are seen by it and the towers before it.
    pub seen_so_far: usize,
}

/// Towers on a model, and what they see.
#[derive(Debug)]
#[non_exhaustive]
pub struct Siting {
    /// The existing towers and then the new ones, each the one that adds most to those before it. In a plan that
    /// was made or checked in tiles, the new ones go row by row.
    pub guards: Vec<Guard>,
    /// If the towers must be linked, the hops of a tree that joins them. A tower's id is its number from 1.
    pub links: Vec<Link>,
    /// The hub of that network, if it has one.
    pub hub: Option<Station>,
    /// What is known of the best plan. For a checked plan, that is only what its file claims.
    pub bounds: Option<Bounds>,
    /// For a checked plan, the rules that it breaks. One that falls short of the goal has a fault for that.
    pub faults: Option<Vec<String>>,
    /// Doubts, and things that were left out or changed.
    pub warnings: Vec<String>,
    /// Times and sizes of the search.
    pub stats: Stats,
    /// Why the bounds hold, if [`Options::evidence`](ridgeguard::Options::evidence) asked for that.
    pub certificate: Option<Certificate>,
    /// What that certificate proves, or the one that came with checked towers.
    pub proved: Option<Proved>,
    /// Whether the bounds are only what a saved plan says.
    pub is_claimed: bool,
    pub(crate) account: Account,
    /// After work in tiles this is made only when it is needed, from the region and the mast of each guard.
    pub(crate) overview: OnceLock<Overview>,
    pub(crate) tiled: Option<(Arc<Region>, Vec<Mast>)>,
}

pub(crate) fn status(status: ridgeguard_grid::Status) -> Status {
    match status {
        ridgeguard_grid::Status::Optimal => Status::Optimal,
        ridgeguard_grid::Status::Infeasible => Status::Infeasible,
        _ => Status::Feasible,
    }
}

impl Guard {
    pub(crate) fn new(setting: &Setting, tower: &Tower, mast: &Mast, cost: Option<f64>) -> Self {
        let (ground, observer) = (&setting.ground, tower.site.observer);
        let foot = ground.surface.ground_at(observer.cell).unwrap_or(0);
        let metres = |millimetres: i32| f64::from(millimetres) / 1e3;
        let ([x, y], position) = (ground.grid.centre(mast.cell()), ground.grid.position(mast.cell()));
        // Nine places are a tenth of a millimetre on the ground.
        let short = |coordinate: f64| (coordinate * 1e9).round() / 1e9;
        Self {
            name: mast.name.clone(),
            row: mast.row,
            column: mast.column,
            x: short(x),
            y: short(y),
            lat: position.map(|it| short(it.lat)),
            lon: position.map(|it| short(it.lon)),
            ground: metres(foot),
            height: metres(observer.sight.observer_height),
            top: metres(foot + observer.sight.observer_height),
            range: mast.range.or(setting.question.sight.max_distance),
            target_height: mast.target_height,
            least_range: mast.least_range,
            bearing: mast.bearing,
            pitch: mast.pitch,
            cost: cost.filter(|_| !mast.existing),
            existing: mast.existing,
            sees: tower.sees,
            sees_alone: tower.sees_alone,
            seen_so_far: tower.seen_so_far,
        }
    }
}

impl Siting {
    /// Starts a siting that has nothing but its guards.
    pub(crate) fn new(guards: Vec<Guard>, account: Account, warnings: Vec<String>) -> Self {
        Self {
            guards,
            links: Vec::new(),
            hub: None,
            bounds: None,
            faults: None,
            warnings,
            stats: Stats::default(),
            certificate: None,
            proved: None,
            is_claimed: false,
            account,
            overview: OnceLock::new(),
            tiled: None,
        }
    }

    /// Is [`new`](Self::new) for ground that was read in one piece.
    pub(crate) fn of(guards: Vec<Guard>, overview: Overview) -> Self {
        let siting = Self::new(guards, overview.account(), overview.setting.remarks.warnings.clone());
        Self { overview: overview.into(), ..siting }
    }

    /// Returns the ground in one piece, unless it is too large for that.
    pub(crate) fn overview(&self) -> Result<&Overview, Error> {
        if let Some(overview) = self.overview.get() {
            return Ok(overview);
        }
        let (region, masts) = self.tiled.as_ref().expect("a siting has an overview, or was made in tiles");
        let overview = region.overview(masts, &self.account.tally.unseeable)?;
        Ok(self.overview.get_or_init(|| overview))
    }

    /// Tells whether the goal is met: a search found a plan, or a check found no fault.
    pub fn is_valid(&self) -> bool {
        match &self.faults {
            Some(faults) => faults.is_empty(),
            None => self.bounds.as_ref().is_some_and(|bounds| bounds.status != Status::Infeasible),
        }
    }

    /// Returns the model.
    pub fn model(&self) -> &Model {
        &self.account.grid.model
    }

    /// Returns how many cells were asked for, those that no site sees included.
    pub fn required_cells(&self) -> usize {
        self.account.tally.required
    }

    /// Returns how many of those enough towers see.
    pub fn seen_cells(&self) -> usize {
        self.required_cells() - self.account.tally.unseen.len()
    }

    /// Returns how many of them too few of all sites see. A check looks for those only if they are skipped.
    pub fn unseeable_cells(&self) -> usize {
        self.account.tally.unseeable.len()
    }

    /// Returns what the new towers cost, if sites have costs.
    pub fn cost(&self) -> Option<f64> {
        let costs: Vec<f64> = self.guards.iter().filter_map(|guard| guard.cost).collect();
        let scale = self.account.cost_scale.or((!costs.is_empty()).then_some(1e6))?;
        Some(costs.iter().fold(0.0, |sum, cost| sum + (cost * scale).round()) / scale)
    }

    /// Returns the grid of [`counts`](Self::counts) and [`states`](Self::states): the whole model, or of a
    /// very large one the part that was read.
    pub fn frame(&self) -> ridgeguard_io::Frame {
        self.account.grid.frame.window(self.account.window)
    }

    /// Returns how many towers see each cell, whether it was asked for or not, row by row.
    ///
    /// # Errors
    /// If the grid is too large to be held in one piece.
    pub fn counts(&self) -> Result<Vec<u16>, Error> {
        let Overview { setting, survey, .. } = self.overview()?;
        Ok(crate::viewshed::counts(setting.ground.cells(), survey.towers.iter().map(|tower| &tower.viewshed)))
    }

    /// Returns what became of each cell, row by row.
    ///
    /// # Errors
    /// If the grid is too large to be held in one piece.
    pub fn states(&self) -> Result<Vec<State>, Error> {
        let Overview { setting, survey, unseeable } = self.overview()?;
        let mut states = vec![State::Void; setting.ground.cells()];
        let layers = [
            (&setting.ground.land, State::NotAsked),
            (&setting.problem.targets, State::Unseen),
            (&survey.seen, State::Seen),
            (&survey.seen_too_little, State::TooFew),
            (unseeable, State::Unseeable),
        ];
        for (cells, state) in layers {
            cells.ranges().for_each(|run| states[run].fill(state));
        }
        Ok(states)
    }

    /// Tells whether a search found that the targets can be seen, but by no towers that can be linked.
    pub(crate) fn is_cut_off(&self) -> bool {
        let is_infeasible = self.bounds.as_ref().is_some_and(|bounds| bounds.status == Status::Infeasible);
        let question = &self.account.question;
        let can_be_seen = self.unseeable_cells() == 0 || question.skip_unseeable || question.budget.is_some();
        is_infeasible && can_be_seen && question.radio.is_some()
    }
}
