//! Towers on a model, with what they see: the result of a search or of a check.

use ridgeguard::{Options, Stats, Status, StopReason};
use ridgeguard_grid::{CellSet, Goal, Method, Survey, Tower};
use ridgeguard_plot::map::State;
use ridgeguard_text::counted;
use serde::Serialize;

use crate::error::Remarks;
use crate::question::{Mast, Question, Setting};
use crate::radio::linked::{self, Links};
use crate::radio::{Link, Station};
use crate::{Error, Model, SiteRequest};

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
    /// The existing towers and then the new ones, each the one that adds most to those before it.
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
    pub(crate) setting: Setting,
    pub(crate) survey: Survey,
    pub(crate) unseeable: CellSet,
}

/// Finds the fewest towers that see what `request` asks for on `model`, with a bound over all allowed sites.
///
/// Of `options`, the limits of time and memory, cancellation and progress apply.
pub fn site(model: &Model, request: &SiteRequest, options: &Options) -> Result<Siting, Error> {
    let (start, mut question, mut remarks) =
        (std::time::Instant::now(), Question::default(), Remarks::default());
    let grid = question.grid(model, request)?;
    question.amend(request, &grid, &mut remarks)?;
    let mut setting = Setting::new(question, grid, request.grid.surface.clutter.as_ref(), &[], remarks)?;
    setting.problem.method = request.method.unwrap_or(Method::Search);
    let mut options = options.clone();
    options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
    let (plan, Links { links, hub }) = match setting.question.radio.clone() {
        Some(radio) => linked::site(&mut setting, &radio, &options)?,
        None => {
            (ridgeguard_grid::site(&setting.ground.surface, &setting.problem, &options)?, Links::default())
        }
    };

    let bounds = Bounds {
        status: status(plan.status),
        lower_bound: plan.lower_bound,
        cost_lower_bound: setting
            .cost_scale
            .filter(|_| plan.most_seen.is_none())
            .map(|scale| plan.cost_bound as f64 / scale),
        seen_cells_bound: plan.most_seen,
        stopped: plan.stopped,
    };
    let guard = |tower: &Tower| {
        let free = Mast::on(setting.ground.on_grid(tower.site.observer.cell));
        let cost = setting.cost_scale.map(|scale| tower.site.cost as f64 / scale);
        Guard::new(&setting, tower, tower.index.map_or(&free, |index| &setting.masts[index]), cost)
    };
    let guards = plan.survey.towers.iter().map(guard).collect();
    let warnings = setting.remarks.warnings.clone();
    let mut siting = Siting {
        guards,
        links,
        hub,
        bounds: Some(bounds),
        faults: None,
        warnings,
        stats: plan.stats,
        setting,
        survey: plan.survey,
        unseeable: plan.unseeable,
    };
    siting.warnings.extend(siting.advice(request));
    Ok(siting)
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
    /// Tells whether the goal is met: a search found a plan, or a check found no fault.
    pub fn is_valid(&self) -> bool {
        match &self.faults {
            Some(faults) => faults.is_empty(),
            None => self.bounds.as_ref().is_some_and(|bounds| bounds.status != Status::Infeasible),
        }
    }

    /// Returns the model.
    pub fn model(&self) -> &Model {
        &self.setting.ground.grid.model
    }

    /// Returns how many cells were asked for, those that no site sees included.
    pub fn required_cells(&self) -> usize {
        self.setting.problem.targets.len()
    }

    /// Returns how many of those enough towers see.
    pub fn seen_cells(&self) -> usize {
        self.survey.seen.len()
    }

    /// Returns how many of them too few of all sites see. A check looks for those only if they are skipped.
    pub fn unseeable_cells(&self) -> usize {
        self.unseeable.len()
    }

    /// Returns what the new towers cost, if sites have costs.
    pub fn cost(&self) -> Option<f64> {
        let costs: Vec<f64> = self.guards.iter().filter_map(|guard| guard.cost).collect();
        let scale = self.setting.cost_scale.or((!costs.is_empty()).then_some(1e6))?;
        Some(costs.iter().fold(0.0, |sum, cost| sum + (cost * scale).round()) / scale)
    }

    /// Returns the grid of [`counts`](Self::counts) and [`states`](Self::states): the whole model, or of a
    /// very large one the part that was read.
    pub fn frame(&self) -> ridgeguard_io::Frame {
        self.setting.ground.frame()
    }

    /// Returns how many towers see each cell, whether it was asked for or not, row by row.
    pub fn counts(&self) -> Vec<u16> {
        crate::viewshed::counts(
            self.setting.ground.cells(),
            self.survey.towers.iter().map(|tower| &tower.viewshed),
        )
    }

    /// Returns what became of each cell, row by row.
    pub fn states(&self) -> Vec<State> {
        let (ground, survey) = (&self.setting.ground, &self.survey);
        let mut states = vec![State::Void; ground.cells()];
        let layers = [
            (&ground.land, State::NotAsked),
            (&self.setting.problem.targets, State::Unseen),
            (&survey.seen, State::Seen),
            (&survey.seen_too_little, State::TooFew),
            (&self.unseeable, State::Unseeable),
        ];
        for (cells, state) in layers {
            cells.ranges().for_each(|run| states[run].fill(state));
        }
        states
    }

    /// Tells whether a search found that the targets can be seen, but by no towers that can be linked.
    pub(crate) fn is_cut_off(&self) -> bool {
        let is_infeasible = self.bounds.as_ref().is_some_and(|bounds| bounds.status == Status::Infeasible);
        let problem = &self.setting.problem;
        let can_be_seen =
            self.unseeable.is_empty() || problem.skips_unseeable || matches!(problem.goal, Goal::Budget(_));
        is_infeasible && can_be_seen && self.setting.question.radio.is_some()
    }

    /// Returns what the user may want to do differently.
    fn advice(&self, request: &SiteRequest) -> Vec<String> {
        let (Setting { problem, question, .. }, unseeable) =
            (&self.setting, counted(self.unseeable.len(), "cell"));
        let by_too_few = if problem.redundancy > 1 { "too few sites" } else { "no site" };
        let is_on_ground = request.common.observer_height.is_none()
            && self.guards.iter().any(|guard| !guard.existing && guard.height == 0.0);
        let ignores_costs = matches!(problem.goal, Goal::Budget(_))
            && self.setting.masts.iter().any(|mast| mast.cost.is_some());
        let advice = [
            self.is_cut_off().then(|| "to join the towers, try a longer --max-hop, taller masts or more sites".into()),
            (!self.is_valid() && !self.is_cut_off()).then(|| {
                format!("{unseeable} can be seen by {by_too_few}: --skip-unseeable sees all the rest, and --plot shows where they are")
            }),
            (self.is_valid() && !self.unseeable.is_empty()).then(|| {
                format!("{unseeable} can be seen by {by_too_few}{}", if question.skip_unseeable { ", and were left out" } else { "" })
            }),
            is_on_ground.then(|| "the towers have no height, and see from the ground: give one with --observer-height".into()),
            ignores_costs.then(|| "--budget counts towers, so the costs of the sites were only added up".into()),
        ];
        advice.into_iter().flatten().collect()
    }
}
