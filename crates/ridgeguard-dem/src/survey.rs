//! What some towers see of the ground, and what a siting keeps of that however large the ground is.

use std::time::Instant;

use ridgeguard_grid::{Cell, CellSet, Method, Site, Survey, Tower};
use ridgeguard_io::Window;
use ridgeguard_planning::money::CostUnit;
use ridgeguard_planning::objective::Objective;
use ridgeguard_planning::saved::Checksum;
use ridgeguard_planning::{Error, ListAccount};
use ridgeguard_terrain::dem::{CellRuns, Grid, Instance, NamedTarget, Question, TowerSpec, WeightUnit};

use crate::guard::Guard;
use crate::raster::square_metres;

/// Towers whose viewsheds have been worked out, in one piece or tile by tile.
pub(crate) struct Surveyed {
    pub guards: Vec<Guard>,
    pub outline: Outline,
    pub warnings: Vec<String>,
}

/// All that the summary and the lists of a siting need.
#[derive(Debug)]
pub(crate) struct Outline {
    pub question: Question,
    pub objective: Objective,
    pub grid: Grid,
    /// The part of the grid that matters.
    pub window: Window,
    pub lists: Vec<ListAccount>,
    pub method: Method,
    /// The unit of the solver's costs, if anything has a cost.
    pub cost_unit: Option<CostUnit>,
    pub cell_counts: CellCounts,
    /// The weights, if the question has any, and their unit.
    pub weights: Option<(Tally, WeightUnit)>,
    /// The cells that must be seen, but are by too few towers.
    pub missed: CellRuns,
    /// Those of them that need not be, since too few of all sites see them and such cells are skipped.
    pub excused: CellRuns,
    pub bearing_step: Option<u32>,
    /// Whether the sites are a shortlist of the allowed cells.
    pub is_shortlisted: bool,
    /// How many metres at the foot of a tower the margins of hops leave out.
    pub margin_foot: u32,
}

/// How much there is to see, how much is seen, and how much too few of all sites see: in cells, or in units of weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tally {
    pub required: u64,
    pub seen: u64,
    pub unseeable: u64,
}

impl Outline {
    /// Tells whether every cell of the window was read. Tiles that are far from any target are not.
    pub fn is_read_in_full(&self) -> bool {
        self.cell_counts.cells == self.window.width * self.window.height
    }

    /// Returns the places that must be seen and then the named targets, each with whether it must be seen and whether it
    /// is. Those without ground are left out.
    pub fn places(&self) -> impl Iterator<Item = (&NamedTarget, bool, bool)> {
        let required =
            self.question.must_see.iter().map(|place| (place, true, !self.missed.contains(place.cell())));
        let named = self
            .question
            .places
            .iter()
            .map(|place| (place, false, !self.cell_counts.unseen.contains(place.cell())));
        required.chain(named).filter(|(place, ..)| !self.cell_counts.groundless.contains(place.cell()))
    }

    /// Returns the checksum of the window, if all of it was read.
    pub fn checksum(&self) -> Option<Checksum> {
        self.is_read_in_full().then_some(self.cell_counts.checksum)
    }
}

/// How many cells there are of each kind.
#[derive(Debug, Default)]
pub(crate) struct CellCounts {
    /// Those that were read, those of them without a height, and the checksum of all.
    pub cells: usize,
    pub nodata_cells: usize,
    pub checksum: Checksum,
    /// The new towers that could be built: one for each place, type and bearing.
    pub sites: usize,
    pub required: usize,
    /// How many of those the plain lines of sight had no time for.
    pub unchecked: usize,
    /// The square metres of the required cells, and of those that are seen.
    pub areas: [f64; 2],
    /// Those of the required cells that too few towers see, and that too few sites see.
    pub unseen: CellRuns,
    pub unseeable: CellRuns,
    /// The cells of named places that have no height.
    pub groundless: CellRuns,
}

/// The counts of cores that share no cell.
impl std::iter::Sum for CellCounts {
    fn sum<I: Iterator<Item = Self>>(cores: I) -> Self {
        let mut sum = Self::default();
        for Self {
            cells,
            nodata_cells,
            checksum,
            sites,
            required,
            unchecked,
            areas,
            unseen,
            unseeable,
            groundless,
        } in cores
        {
            sum.cells += cells;
            sum.nodata_cells += nodata_cells;
            sum.checksum = [sum.checksum, checksum].into_iter().sum();
            sum.sites += sites;
            sum.required += required;
            sum.unchecked += unchecked;
            sum.areas = [0, 1].map(|index| sum.areas[index] + areas[index]);
            sum.unseen.extend(unseen);
            sum.unseeable.extend(unseeable);
            sum.groundless.extend(groundless);
        }
        Self {
            unseen: sum.unseen.join(CellRuns::default()),
            unseeable: sum.unseeable.join(CellRuns::default()),
            groundless: sum.groundless.join(CellRuns::default()),
            ..sum
        }
    }
}

/// How closely towers are checked.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rules {
    /// Each must see just as its site does.
    pub is_strict: bool,
    /// The cells that too few of all sites see are looked for among those that too few towers see.
    pub finds_unseeable: bool,
    /// They stay in the order in which they are given.
    pub keeps_order: bool,
    /// The plain lines of sight end at this time.
    pub deadline: Option<Instant>,
}

impl Rules {
    /// Tells whether the time for the plain lines of sight is over.
    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// Some ground in one piece, and what towers see of it. Maps and rasters need that of the whole window.
#[derive(Debug)]
pub(crate) struct SurveyedGround {
    pub instance: Instance,
    pub survey: Survey,
    pub unseeable: CellSet,
    /// The cells that must be seen but are skipped, since too few of all sites see them.
    pub excused: CellSet,
}

impl SurveyedGround {
    /// Works out what `towers` see of the targets of `instance`.
    pub fn new(instance: Instance, towers: &[Site], rules: Rules) -> Result<Self, Error> {
        let (surface, problem) = (&instance.ground.surface, &instance.problem);
        let survey = Survey::of(
            surface,
            towers.iter().copied().zip((0..).map(Some)).collect(),
            problem,
            rules.keeps_order,
            &|| rules.is_late(),
        )?;
        let mut unseeable = CellSet::default();
        if rules.finds_unseeable && survey.seen != problem.targets {
            let mut gaps = problem.clone();
            gaps.targets = problem.targets.difference(&survey.seen);
            unseeable = ridgeguard_grid::unseeable(surface, &gaps)?;
        }
        Self::of(instance, survey, unseeable)
    }

    /// Takes what some towers see, and the targets that too few of all sites see.
    pub fn of(instance: Instance, survey: Survey, unseeable: CellSet) -> Result<Self, Error> {
        let mut excused = CellSet::default();
        if instance.problem.skips_unseeable && !survey.missed.is_empty() {
            let mut missed = instance.problem.clone();
            (missed.targets, missed.redundancy) = (survey.missed.clone(), missed.must_see_times);
            excused = ridgeguard_grid::unseeable(&instance.ground.surface, &missed)?;
        }
        Ok(Self { instance, survey, unseeable, excused })
    }

    /// Describes its towers, which were surveyed as the list `towers`.
    pub fn guards(&self, towers: &[TowerSpec]) -> Vec<Guard> {
        let (instance, problem) = (&self.instance, &self.instance.problem);
        let total = problem.weigh(&problem.targets);
        let guard =
            |tower: &Tower| Guard::new(instance, tower, &towers[tower.index.unwrap_or_default()], total);
        self.survey.towers.iter().map(guard).collect()
    }

    /// Counts what lies in a `part` of the window, which must hold all targets.
    pub fn cell_counts(&self, part: Window) -> CellCounts {
        let Instance { ground, problem, .. } = &self.instance;
        let (cells, listed) = (ground.cells_in(part), problem.sites.iter().filter(|site| !site.is_existing));
        let listed = listed.filter(|site| cells.contains(ground.surface.number(site.observer.cell)));
        let (question, mut groundless) = (&self.instance.question, CellRuns::default());
        let is_here = |cell: &Cell| {
            part.overlap(Window { column: cell.column, row: cell.row, width: 1, height: 1 }).is_some()
        };
        let named = question.places.iter().chain(&question.must_see).map(NamedTarget::cell).filter(is_here);
        named.filter(|&cell| ground.on_land(cell).is_none()).for_each(|cell| groundless.push_cell(cell));
        CellCounts {
            groundless: groundless.join(CellRuns::default()),
            areas: [&problem.targets, &self.survey.seen].map(|cells| square_metres(ground, cells)),
            cells: cells.len(),
            nodata_cells: cells.difference(&ground.land).len(),
            checksum: if part == ground.window { self.instance.checksum() } else { ground.checksum(part) },
            sites: problem.free_cells.intersection(&cells).len() * problem.free_types().len()
                + listed.count(),
            required: problem.targets.len(),
            unchecked: self.survey.unchecked,
            unseen: CellRuns::of(&problem.targets.difference(&self.survey.seen), ground.window),
            unseeable: CellRuns::of(&self.unseeable, ground.window),
        }
    }

    pub fn outline(&self) -> Outline {
        let Instance { question, objective, ground, problem, cost_unit, notes, .. } = &self.instance;
        Outline {
            question: question.clone(),
            objective: objective.clone(),
            grid: ground.grid.clone(),
            window: ground.window,
            lists: notes.lists.clone(),
            method: problem.method,
            cost_unit: *cost_unit,
            cell_counts: self.cell_counts(ground.window),
            weights: self.instance.weight_unit.map(|unit| {
                let [required, seen, unseeable] =
                    [&problem.targets, &self.survey.seen, &self.unseeable].map(|it| problem.weigh(it));
                (Tally { required, seen, unseeable }, unit)
            }),
            missed: CellRuns::of(&self.survey.missed, ground.window),
            excused: CellRuns::of(&self.excused, ground.window),
            bearing_step: self.instance.bearing_step,
            is_shortlisted: self.instance.is_shortlisted,
            margin_foot: self.instance.margin_foot,
        }
    }
}
