//! Checks towers, and adds up a bound, one tile at a time.

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::time::Instant;

use ridgeguard::StopReason;
use ridgeguard_grid::{Cell, Method, Site};
use ridgeguard_io::Window;
use ridgeguard_planning::Error;
use ridgeguard_planning::notes::Notes;
use ridgeguard_terrain::dem::towers::with_existing;
use ridgeguard_terrain::dem::{Instance, TowerSpec};

use super::executor::{self, Executor};
use super::instance::TiledInstance;
use super::layout::{area, holds, inside};
use super::multipliers::Multipliers;
use super::sight_check;
use crate::guard::Guard;
use crate::survey::{CellCounts, Outline, Rules, Surveyed, SurveyedGround};

/// So many warnings about single tiles are passed on.
const MOST_WARNINGS: usize = 5;
/// With a cluster, at most so many tiles are under way for each thread here. More would only wait for it, and take memory.
const TILES_PER_THREAD: usize = 4;

/// What was found in one core. Towers go by their numbers among all.
#[derive(Default)]
struct CoreFindings {
    /// Those that stand in the core.
    guards: Vec<(usize, Guard)>,
    /// For each that is near: how many targets of the core it sees, sees alone, and completes.
    counts: Vec<(usize, [usize; 3])>,
    cell_counts: CellCounts,
    faults: Vec<String>,
    warnings: Vec<String>,
    /// The core's part of the Lagrangian bound.
    dual_value: i128,
}

/// What was found in all cores.
pub(crate) struct TiledSurvey {
    pub surveyed: Surveyed,
    /// How each of the surveyed towers stands.
    pub towers: Vec<TowerSpec>,
    /// The rules that they break.
    pub faults: Vec<String>,
    /// The cost that the multipliers prove, rounded up, in the solver's units.
    pub least_cost: u64,
}

impl TiledInstance {
    /// Works out what `towers` and the existing towers see, and what `multipliers` prove. The plain lines of sight
    /// go to the cluster of an `executor`, if there is one.
    pub fn survey(
        &self,
        towers: Vec<TowerSpec>,
        multipliers: Option<&Multipliers>,
        rules: Rules,
        executor: Option<Executor>,
        mut notes: Notes,
    ) -> Result<TiledSurvey, Error> {
        let mut towers = with_existing(towers, self.question.existing.iter().chain(&self.question.sites));
        if !rules.keeps_order {
            towers.sort_by_key(|tower| (!tower.existing, tower.cell()));
        }
        let mut by_cell: BTreeMap<Cell, Vec<usize>> = BTreeMap::new();
        towers
            .iter()
            .enumerate()
            .for_each(|(number, tower)| by_cell.entry(tower.cell()).or_default().push(number));
        let mut cores = self.layout.rest_of_pass(0);
        cores.retain(|&core| {
            self.may_have_targets(self.layout.near(core)) || inside(&by_cell, core).next().is_some()
        });
        cores.sort_by_key(|core| (core.row, core.column));
        let found: Vec<OnceLock<CoreFindings>> = cores.iter().map(|_| OnceLock::new()).collect();
        let inspect = |index: usize| {
            let near = inside(&by_cell, self.layout.near(cores[index])).flat_map(|(_, numbers)| numbers);
            let mut near: Vec<(usize, &TowerSpec)> = near.map(|&number| (number, &towers[number])).collect();
            near.sort_by_key(|&(number, _)| number);
            let findings = self.inspect(cores[index], &near, multipliers, rules, executor)?;
            found[index].get_or_init(|| findings);
            Ok(())
        };
        match executor.and_then(|it| Some((it, it.size(area(self.layout.largest_window())).ok()?))) {
            Some((executor, size)) => {
                let threads = rayon::current_num_threads();
                executor.share(cores.len(), size.clamp(threads, TILES_PER_THREAD * threads), inspect)
            }
            None => executor::share(cores.len(), usize::MAX, inspect),
        }?;
        let mut found: Vec<CoreFindings> = found.into_iter().filter_map(OnceLock::into_inner).collect();

        let faults = found.iter_mut().flat_map(|findings| findings.faults.drain(..)).collect();
        let cell_counts: CellCounts =
            found.iter_mut().map(|findings| std::mem::take(&mut findings.cell_counts)).sum();
        self.warn(&cell_counts, cores.iter().copied().zip(&found), &mut notes)?;
        let dual_value: i128 = found.iter().map(|findings| findings.dual_value).sum();
        let least_cost = (dual_value.max(0) as u128).div_ceil(self.multiplier_scale().into()) as u64;
        let (numbers, guards): (Vec<usize>, Vec<Guard>) = add_up(found).into_iter().unzip();
        let outline = Outline {
            question: self.question.clone(),
            objective: self.question.objective()?,
            grid: self.grid.clone(),
            window: self.layout.whole,
            lists: notes.lists,
            method: Method::Search,
            cost_unit: self.cost_unit,
            cell_counts,
            weights: None,
            missed: Default::default(),
            excused: Default::default(),
            bearing_step: None,
            is_shortlisted: false,
            margin_foot: ridgeguard_radio::FOOT,
        };
        let towers = numbers.into_iter().map(|number| std::mem::take(&mut towers[number])).collect();
        Ok(TiledSurvey {
            surveyed: Surveyed { guards, outline, warnings: notes.warnings },
            towers,
            faults,
            least_cost,
        })
    }

    /// Returns the whole multiplier that stands for a cost of 1.
    pub(super) fn multiplier_scale(&self) -> u32 {
        ((1 << 30) / self.highest_cost.unwrap_or(1)).max(1) as u32
    }

    /// Checks the targets and the towers of `core`. The towers that are `near` it come in the order of their numbers.
    fn inspect<'a>(
        &self,
        core: Window,
        near: &[(usize, &'a TowerSpec)],
        multipliers: Option<&Multipliers>,
        rules: Rules,
        executor: Option<Executor>,
    ) -> Result<CoreFindings, Error> {
        let (mut instance, mut findings) = (self.read(core)?, CoreFindings::default());
        let stand = |&(number, tower): &(usize, &'a TowerSpec)| Ok((number, tower, instance.stand(tower)?));
        let mut standing = near.iter().map(stand).collect::<Result<Vec<_>, Error>>()?;
        // An existing tower on NoData has been left out with a warning, and is no fault of the plan.
        standing.retain(|(_, tower, site)| site.is_some() || !tower.existing);
        let own = standing.iter().filter(|(_, tower, _)| holds(core, tower.cell()));
        findings.faults = instance.misplaced(own.map(|&(_, tower, site)| (tower, site)), rules.is_strict);
        standing.retain(|(.., site)| site.is_some());

        let in_core = instance.problem.targets.intersection(&instance.ground.cells_in(core));
        let all_targets = std::mem::replace(&mut instance.problem.targets, in_core);
        let sites: Vec<_> = standing.iter().filter_map(|(.., site)| *site).collect();
        let ground = look(instance, &sites, Rules { keeps_order: true, ..rules }, executor)?;
        findings.cell_counts = ground.cell_counts(core);
        let (SurveyedGround { mut instance, survey, .. }, mut seen_before) = (ground, 0);
        for (surveyed, &(number, tower, _)) in survey.towers.iter().zip(&standing) {
            let completed = surveyed.seen_so_far - std::mem::replace(&mut seen_before, surveyed.seen_so_far);
            findings.counts.push((number, [surveyed.sees, surveyed.sees_alone, completed]));
            if holds(core, tower.cell()) {
                findings.guards.push((number, Guard::new(&instance, surveyed, tower, 1)));
            }
        }
        findings.warnings = std::mem::take(&mut instance.notes.warnings);
        if let Some(multipliers) = multipliers {
            let window = instance.ground.window;
            instance.problem.targets = all_targets;
            let mut tile = self.tile(core, instance);
            multipliers.lend_to(&mut tile, window);
            findings.dual_value = tile.worth(self.multiplier_scale())?;
        }
        Ok(findings)
    }

    /// Adds the warnings about the whole window, and those about the first few tiles.
    fn warn<'a>(
        &self,
        cell_counts: &CellCounts,
        tiles: impl Iterator<Item = (Window, &'a CoreFindings)>,
        notes: &mut Notes,
    ) -> Result<(), Error> {
        let (whole, sight_spec) = (self.layout.whole, self.question.sight);
        self.grid.check_scale(whole, notes);
        self.grid.dem.warnings().iter().for_each(|warning| notes.warn(warning.clone()));
        self.grid.check_nodata(cell_counts.nodata_cells, cell_counts.cells, notes)?;
        self.grid.check_curvature(whole, sight_spec.k_factor, sight_spec.max_distance, notes);
        sight_spec.sight(notes);
        if cell_counts.required == 0 {
            return Err(Error::file(self.grid.name(), "every cell to be seen is NoData"));
        }
        let mut known = notes.warnings.clone();
        let general = known.len();
        for (core, findings) in tiles {
            let Window { row, column, .. } = self.layout.window(core);
            for warning in &findings.warnings {
                if !known.contains(warning) {
                    known.push(warning.clone());
                    if known.len() <= general + MOST_WARNINGS {
                        notes.warn(format!(
                            "in the tile that starts at row {row}, column {column}: {warning}"
                        ));
                    }
                }
            }
        }
        if known.len() > general + MOST_WARNINGS {
            notes.warn(format!(
                "other tiles have {} more such warnings",
                known.len() - general - MOST_WARNINGS
            ));
        }
        Ok(())
    }
}

/// Is [`SurveyedGround::new`], but leaves the plain lines of sight to the cluster of an `executor` if that confirms them.
fn look(
    instance: Instance,
    towers: &[Site],
    rules: Rules,
    executor: Option<Executor>,
) -> Result<SurveyedGround, Error> {
    let Some(Executor { cluster: Some(cluster), control, .. }) = executor.filter(|_| !rules.is_late()) else {
        return SurveyedGround::new(instance, towers, rules);
    };
    let mut ground =
        SurveyedGround::new(instance, towers, Rules { deadline: Some(Instant::now()), ..rules })?;
    // A limit that has ended the search leaves the workers half of the time that the check may take.
    let patience = rules.deadline.map(|end| end - end.saturating_duration_since(Instant::now()) / 2);
    let is_stopped = || {
        patience.is_some_and(|end| Instant::now() > end)
            || control.check().is_err() && control.reason() == Some(StopReason::Cancelled)
    };
    if !sight_check::confirms(cluster, &ground, &is_stopped) {
        return SurveyedGround::new(ground.instance, towers, rules);
    }
    ground.survey.unchecked = 0;
    Ok(ground)
}

/// Returns the guards by their numbers, each with what it sees in all cores.
fn add_up(mut found: Vec<CoreFindings>) -> BTreeMap<usize, Guard> {
    let fresh =
        |(number, guard): (usize, Guard)| (number, Guard { sees: 0, sees_alone: 0, seen_so_far: 0, ..guard });
    let mut guards: BTreeMap<usize, Guard> =
        found.iter_mut().flat_map(|it| it.guards.drain(..)).map(fresh).collect();
    for (number, [sees, alone, completed]) in found.into_iter().flat_map(|findings| findings.counts) {
        if let Some(guard) = guards.get_mut(&number) {
            guard.sees += sees;
            guard.sees_alone += alone;
            guard.seen_so_far += completed;
        }
    }
    let mut so_far = 0;
    for guard in guards.values_mut() {
        so_far += guard.seen_so_far;
        guard.seen_so_far = so_far;
    }
    guards
}
