//! Checks towers, and adds up a bound, one tile at a time.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use ridgeguard_grid::{Cell, Method, Site};
use ridgeguard_io::Window;

use super::layout::holds;
use super::state::{Weights, inside, weights_in};
use super::{Region, crew};
use crate::account::{Account, Overview, Tally};
use crate::check::{Rules, misplaced, with_standing};
use crate::error::Remarks;
use crate::question::Mast;
use crate::{Error, Guard, Siting};

/// So many warnings about single tiles are passed on.
const MOST_WARNINGS: usize = 5;

/// What was found in one core. Masts go by their numbers among all.
#[derive(Default)]
struct Findings {
    /// Those that stand in the core.
    guards: Vec<(usize, Guard)>,
    /// For each that is near: how many targets of the core it sees, sees alone, and completes.
    counts: Vec<(usize, [usize; 3])>,
    tally: Tally,
    faults: Vec<String>,
    warnings: Vec<String>,
    worth: i128,
}

impl Region {
    /// Works out what `masts` and the existing towers see, and adds the rules that they break to `faults`. Also returns
    /// the cost that `weights` prove, rounded up, in the solver's units.
    pub fn survey(
        self: &Arc<Self>,
        masts: Vec<Mast>,
        weights: Option<&Weights>,
        rules: Rules,
        mut remarks: Remarks,
        faults: &mut Vec<String>,
    ) -> Result<(Siting, u64), Error> {
        let mut masts = with_standing(masts, self.question.existing.iter().chain(&self.question.sites));
        masts.sort_by_key(|mast| (!mast.existing, mast.cell()));
        let mut by_cell: BTreeMap<Cell, Vec<usize>> = BTreeMap::new();
        masts
            .iter()
            .enumerate()
            .for_each(|(number, mast)| by_cell.entry(mast.cell()).or_default().push(number));
        let mut cores = self.layout.rest_of_pass(0);
        cores.retain(|&core| {
            self.may_have_targets(self.layout.near(core)) || inside(&by_cell, core).next().is_some()
        });
        cores.sort_by_key(|core| (core.row, core.column));
        let found: Vec<OnceLock<Findings>> = cores.iter().map(|_| OnceLock::new()).collect();
        crew::share(cores.len(), usize::MAX, |index| {
            let near = inside(&by_cell, self.layout.near(cores[index])).flat_map(|(_, numbers)| numbers);
            let mut near: Vec<(usize, &Mast)> = near.map(|&number| (number, &masts[number])).collect();
            near.sort_by_key(|&(number, _)| number);
            let findings = self.inspect(cores[index], &near, weights, rules)?;
            found[index].get_or_init(|| findings);
            Ok(())
        })?;
        let mut found: Vec<Findings> = found.into_iter().filter_map(OnceLock::into_inner).collect();

        faults.extend(found.iter_mut().flat_map(|findings| findings.faults.drain(..)));
        let tally: Tally = found.iter_mut().map(|findings| std::mem::take(&mut findings.tally)).sum();
        self.remark(&tally, cores.iter().copied().zip(&found), &mut remarks)?;
        let worth: i128 = found.iter().map(|findings| findings.worth).sum();
        let bound = (worth.max(0) as u128).div_ceil(self.weight_scale().into()) as u64;
        let (numbers, guards): (Vec<usize>, Vec<Guard>) = add_up(found).into_iter().unzip();
        let account = Account {
            question: self.question.clone(),
            grid: self.grid.clone(),
            window: self.layout.whole,
            lists: remarks.lists,
            method: Method::Search,
            cost_scale: self.cost_scale,
            tally,
        };
        let masts = numbers.into_iter().map(|number| std::mem::take(&mut masts[number])).collect();
        Ok((
            Siting {
                tiled: Some((Arc::clone(self), masts)),
                ..Siting::new(guards, account, remarks.warnings)
            },
            bound,
        ))
    }

    /// Returns the whole weight that stands for a cost of 1.
    pub(super) fn weight_scale(&self) -> u32 {
        ((1 << 30) / self.highest_cost.unwrap_or(1)).max(1) as u32
    }

    /// Checks the targets and the masts of `core`. The masts that are `near` it come in the order of their numbers.
    fn inspect(
        &self,
        core: Window,
        near: &[(usize, &Mast)],
        weights: Option<&Weights>,
        rules: Rules,
    ) -> Result<Findings, Error> {
        let (mut setting, mut findings) = (self.read(core)?, Findings::default());
        let mut standing = Vec::new();
        for &(number, mast) in near {
            match mast.observer(&setting.ground, setting.problem.sight, &mut setting.remarks)? {
                Some(observer) => {
                    let mut site = Site::new(observer);
                    site.is_existing = mast.existing;
                    standing.push((number, mast, site));
                }
                None if holds(core, mast.cell()) && !mast.existing => {
                    findings.faults.push(format!("the tower at {} stands on a void", mast.label()));
                }
                None => {}
            }
        }
        let own = standing.iter().filter(|(_, mast, _)| holds(core, mast.cell()));
        let (masts, sites): (Vec<Mast>, Vec<Site>) = own.map(|&(_, mast, site)| (mast.clone(), site)).unzip();
        findings.faults.extend(misplaced(&setting, &masts, &sites, rules.is_strict));

        let cells = setting.ground.cells_in(core);
        let in_core = setting.problem.targets.intersection(&cells);
        let all_targets = std::mem::replace(&mut setting.problem.targets, in_core);
        let mut overview = rules.overview(setting, &standing.iter().map(|it| it.2).collect::<Vec<_>>())?;
        overview.survey.towers.sort_by_key(|tower| tower.index);
        findings.tally = overview.tally(&cells);
        let Overview { mut setting, survey, .. } = overview;
        let (mut watchers, enough) = (vec![0u8; setting.ground.cells()], setting.problem.redundancy);
        for (tower, &(number, mast, _)) in survey.towers.iter().zip(&standing) {
            let mut completed = 0;
            for cell in tower.viewshed.intersection(&setting.problem.targets).iter() {
                watchers[cell as usize] = watchers[cell as usize].saturating_add(1);
                completed += usize::from(u32::from(watchers[cell as usize]) == enough);
            }
            findings.counts.push((number, [tower.sees, tower.sees_alone, completed]));
            if holds(core, mast.cell()) {
                findings
                    .guards
                    .push((number, Guard::new(&setting, tower, mast, mast.cost.or(self.question.cost))));
            }
        }
        findings.warnings = std::mem::take(&mut setting.remarks.warnings);
        if let Some(weights) = weights {
            let window = setting.ground.window;
            setting.problem.targets = all_targets;
            let mut tile = self.tile(core, setting);
            tile.weights = weights_in(weights, window);
            findings.worth = tile.worth(self.weight_scale())?;
        }
        Ok(findings)
    }

    /// Adds the warnings about the whole region, and those about the first few tiles.
    fn remark<'a>(
        &self,
        tally: &Tally,
        tiles: impl Iterator<Item = (Window, &'a Findings)>,
        remarks: &mut Remarks,
    ) -> Result<(), Error> {
        let (whole, optics) = (self.layout.whole, self.question.sight);
        self.grid.check_scale(whole, remarks);
        self.grid.model.warnings().iter().for_each(|warning| remarks.warn(warning.clone()));
        self.grid.check_voids(tally.voids, tally.cells, remarks)?;
        self.grid.check_curvature(whole, optics.k_factor, optics.max_distance, remarks);
        optics.sight(remarks);
        if tally.required == 0 {
            return Err(Error::file(self.grid.name(), "every cell to be seen is a void"));
        }
        let mut known = remarks.warnings.clone();
        let general = known.len();
        for (core, findings) in tiles {
            let Window { row, column, .. } = self.layout.window(core);
            for warning in &findings.warnings {
                if !known.contains(warning) {
                    known.push(warning.clone());
                    if known.len() <= general + MOST_WARNINGS {
                        remarks.warn(format!(
                            "in the tile that starts at row {row}, column {column}: {warning}"
                        ));
                    }
                }
            }
        }
        if known.len() > general + MOST_WARNINGS {
            remarks.warn(format!(
                "other tiles have {} more such warnings",
                known.len() - general - MOST_WARNINGS
            ));
        }
        Ok(())
    }
}

/// Returns the guards by their numbers, each with what it sees in all cores.
fn add_up(mut found: Vec<Findings>) -> BTreeMap<usize, Guard> {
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
