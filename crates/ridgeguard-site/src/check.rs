//! Checks a saved plan, or the user's own towers.

use ridgeguard::{Stats, Status};
use ridgeguard_grid::{Cell, CellSet, Goal, Site, Survey, Tower};
use ridgeguard_io::Purpose;
use ridgeguard_text::{counted, percent};

use crate::error::Remarks;
use crate::files::{Saved, SavedGuard};
use crate::ground::Grid;
use crate::question::{Mast, Question, Radio, Reader, Setting};
use crate::radio::linked::{self, Links};
use crate::{Error, Guard, Model, SiteRequest, Siting, Towers};

/// Works out what `towers` see of `model`, by the fast viewshed and by plain sight lines, and lists the
/// rules that they break. A saved plan brings its question along, and `request` amends that.
///
/// It does not check that no better plan exists.
pub fn verify(model: &Model, towers: &Towers, request: &SiteRequest) -> Result<Siting, Error> {
    let (mut remarks, mut faults) = (Remarks::default(), Vec::new());
    let saved = towers.saved();
    let asked = saved.and_then(|saved| saved.problem.clone());
    let mut question = asked.clone().unwrap_or_default();
    let grid = question.grid(model, request)?;
    let is_same_grid = saved.is_none_or(|saved| saved.is_for(&grid.frame));
    if !is_same_grid {
        leave_the_old_grid(&mut question, request, &towers.name(), &mut remarks)?;
    }
    question.amend(request, &grid, &mut remarks)?;
    let mut masts = match saved {
        Some(saved) => saved_masts(saved, &grid, is_same_grid, &mut faults)
            .map_err(|cause| Error::file(towers.name(), cause))?,
        None => {
            let mut reader = Reader {
                grid: &grid,
                reading: &request.reading,
                lists: &request.common.lists,
                remarks: &mut remarks,
            };
            reader.located(towers.list(), Purpose::Sites, true)?.into_iter().map(Mast::listed).collect()
        }
    };
    let is_unchanged = is_same_grid && asked.as_ref() == Some(&question);
    let mut setting = Setting::new(question, grid, request.grid.surface.clutter.as_ref(), &masts, remarks)?;
    for standing in setting.masts.iter().filter(|site| site.existing) {
        if !masts.iter().any(|mast| mast.existing && mast.cell() == standing.cell()) {
            masts.push(standing.clone());
        }
    }

    let (masts, sites) = stand(&mut setting, masts, &mut faults)?;
    faults.extend(misplaced(&setting, &masts, &sites, is_unchanged));
    let (surface, problem) = (&setting.ground.surface, &setting.problem);
    let survey = Survey::new(surface, &sites, &problem.targets, problem.redundancy)?;
    let bounds = saved.filter(|_| is_unchanged).and_then(Saved::bounds);
    let mut unseeable = CellSet::default();
    if problem.skips_unseeable || bounds.as_ref().is_some_and(|bounds| bounds.status == Status::Infeasible) {
        let mut gaps = problem.clone();
        gaps.targets = problem.targets.difference(&survey.seen);
        unseeable = ridgeguard_grid::unseeable(surface, &gaps)?;
    }
    let Links { links, hub } = match setting.question.radio.clone() {
        Some(radio) => linked::check(&mut setting, &radio, &survey, &mut faults)?,
        None => Links::default(),
    };
    let guard = |tower: &Tower| {
        let mast = &masts[tower.index.unwrap_or_default()];
        Guard::new(&setting, tower, mast, mast.cost.or(setting.question.cost))
    };
    let (guards, warnings) = (survey.towers.iter().map(guard).collect(), setting.remarks.warnings.clone());
    let mut siting = Siting {
        guards,
        links,
        hub,
        bounds,
        faults: None,
        warnings,
        stats: Stats::default(),
        setting,
        survey,
        unseeable,
    };
    faults.extend(shortfall(&siting));
    faults.extend(saved.filter(|_| is_unchanged).into_iter().flat_map(|saved| saved.false_claims(&siting)));
    siting.faults = Some(faults);
    Ok(siting)
}

/// Drops what a saved question says in cells of another grid. Its targets must be given again.
pub(crate) fn leave_the_old_grid(
    question: &mut Question,
    request: &SiteRequest,
    name: &str,
    remarks: &mut Remarks,
) -> Result<(), Error> {
    let has_new_targets =
        request.grid.area.is_some() || request.grid.route.is_some() || request.common.targets.is_some();
    if question.targets.is_some() && !has_new_targets {
        return Err(Error::file(
            name,
            "it was made on another grid, so say again what must be seen, with --area, --route or --targets",
        ));
    }
    if question.radio.as_ref().is_some_and(|radio| radio.hub.is_some()) && request.grid.hops.hub.is_none() {
        return Err(Error::file(
            name,
            "it was made on another grid, so say again where the hub is, with --hub",
        ));
    }
    remarks.warn_about(
        name,
        ["it was made on another grid, so its towers go by their positions, and may stand anywhere"],
    );
    *question = Question {
        allowed: None,
        forbidden: None,
        within: None,
        max_slope: None,
        sites: Vec::new(),
        existing: Vec::new(),
        radio: question.radio.clone().map(|radio| Radio { hub: None, ..radio }),
        ..question.clone()
    };
    Ok(())
}

pub(crate) fn saved_masts(
    saved: &Saved,
    grid: &Grid,
    is_same_grid: bool,
    faults: &mut Vec<String>,
) -> Result<Vec<Mast>, String> {
    let mut mast = |(number, guard): (usize, &SavedGuard)| {
        let by_position = guard.position(grid).map_err(|cause| format!("guard {number}: {cause}"))?;
        let by_cell = guard
            .row
            .zip(guard.column)
            .filter(|_| is_same_grid)
            .map(|(row, column)| [column as f64 + 0.5, row as f64 + 0.5]);
        let place = by_cell.or(by_position).ok_or(format!("guard {number} has no position"))?;
        let cell =
            grid.cell_at(place).ok_or_else(|| format!("guard {number} is outside {}", grid.extent()))?;
        if by_position.is_some_and(|position| grid.cell_at(position) != Some(cell)) {
            faults.push(format!("the coordinates of guard {number} are not those of its row and column"));
        }
        let mut mast = Mast { row: cell.row, column: cell.column, ..guard.mast.clone() };
        // What a tower has from the question follows the question when a flag amends that.
        if let Some(Question { sight, sites, existing, .. }) = &saved.problem {
            let listed = sites
                .iter()
                .chain(existing)
                .find(|site| Some(site.row) == guard.row && Some(site.column) == guard.column);
            let own = listed.cloned().unwrap_or_default();
            if own.height.or(own.top).is_none()
                && mast.height == Some((sight.observer_height * 1e3).round() / 1e3)
            {
                (mast.height, mast.top) = (None, None);
            }
            mast.range = mast.range.filter(|_| own.range.is_some() || mast.range != sight.max_distance);
        }
        Ok(mast)
    };
    (1..).zip(&saved.guards).map(&mut mast).collect()
}

/// Returns the masts that stand on the ground, and each as a site. One on a void is a fault.
pub(crate) fn stand(
    setting: &mut Setting,
    masts: Vec<Mast>,
    faults: &mut Vec<String>,
) -> Result<(Vec<Mast>, Vec<Site>), Error> {
    let mut standing = (Vec::new(), Vec::new());
    for mast in masts {
        match mast.observer(&setting.ground, setting.problem.sight, &mut setting.remarks)? {
            None => faults.push(format!("the tower at {} stands on a void", mast.label())),
            Some(observer) => {
                let mut site = Site::new(observer);
                site.is_existing = mast.existing;
                standing.extend([(mast, site)]);
            }
        }
    }
    Ok(standing)
}

/// Lists the towers that have no site of their own. If `is_strict`, each must also see just as its site does.
pub(crate) fn misplaced(setting: &Setting, masts: &[Mast], towers: &[Site], is_strict: bool) -> Vec<String> {
    let (problem, mut faults) = (&setting.problem, Vec::new());
    let mut listed: Vec<&Site> = problem.sites.iter().collect();
    let mut taken: Vec<Cell> = Vec::new();
    for (mast, tower) in masts.iter().zip(towers) {
        let (cell, sight) = (tower.observer.cell, tower.observer.sight);
        let fits = |site: &&Site| {
            site.observer.cell == cell
                && site.is_existing == tower.is_existing
                && (!is_strict || site.observer.sight == sight)
        };
        let is_free = problem.free_cells.contains(setting.ground.surface.number(cell));
        let fault = if let Some(index) = listed.iter().position(fits) {
            listed.swap_remove(index);
            None
        } else if tower.is_existing {
            is_strict.then_some("is not among the existing towers")
        } else if is_strict
            && (is_free && sight != problem.sight || listed.iter().any(|site| site.observer.cell == cell))
        {
            Some("has another height or other limits than its site")
        } else if !is_free {
            Some("is not on an allowed site")
        } else {
            taken.push(cell);
            (problem.redundancy > 1 && taken[..taken.len() - 1].contains(&cell))
                .then_some("shares its cell with another")
        };
        faults.extend(fault.map(|fault| format!("the tower at {} {fault}", mast.label())));
    }
    faults
}

/// Says how the towers miss the goal, if they do.
fn shortfall(siting: &Siting) -> Option<String> {
    let (problem, seen) = (&siting.setting.problem, siting.seen_cells());
    let counted_cells =
        siting.required_cells() - if problem.skips_unseeable { siting.unseeable_cells() } else { 0 };
    match problem.goal {
        Goal::Budget(budget) => {
            let new = siting.guards.iter().filter(|guard| !guard.existing).count();
            (new > budget)
                .then(|| format!("{} are more than the budget of {budget}", counted(new, "new tower")))
        }
        Goal::Share { part, whole } => ((seen as u128) * u128::from(whole)
            < counted_cells as u128 * u128::from(part))
        .then(|| format!("less than {} of the cells is seen", percent(part as f64, whole as f64))),
        _ => (seen < counted_cells).then(|| {
            let how = if problem.redundancy > 1 {
                format!("seen by fewer than {} towers", problem.redundancy)
            } else {
                "unseen".into()
            };
            format!("{} {how}", counted(counted_cells - seen, "cell"))
        }),
    }
}
