//! Checks a saved plan, or the user's own towers.

use std::collections::BTreeMap;

use ridgeguard::Status;
use ridgeguard_grid::{Cell, CellSet, Site, Survey, Tower};
use ridgeguard_io::Purpose;
use ridgeguard_text::{counted, percent};

use crate::account::Overview;
use crate::error::Remarks;
use crate::files::{Saved, SavedGuard};
use crate::ground::Grid;
use crate::question::{Mast, Question, Radio, Reader, Setting, share_goal};
use crate::radio::linked::{self, Links};
use crate::tiles::Region;
use crate::{Error, Guard, Model, SiteRequest, Siting, Towers};

/// Works out what `towers` see of `model`, by the fast viewshed and by plain sight lines, and lists the
/// rules that they break. A saved plan brings its question along, and `request` amends that.
///
/// That no better plan exists is checked only [with a certificate](Towers::with_certificate).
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
    let masts = match saved {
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
    let saved = saved.filter(|_| is_unchanged);
    let bounds = saved.and_then(Saved::bounds);
    let is_infeasible = bounds.as_ref().is_some_and(|bounds| bounds.status == Status::Infeasible);
    let rules = Rules { is_strict: is_unchanged, finds_unseeable: question.skip_unseeable || is_infeasible };
    let clutter = request.grid.surface.clutter.as_ref();
    let mut siting = match Region::for_check(&question, &grid, clutter, &masts)? {
        Some(region) => region.survey(masts, None, rules, remarks, &mut faults)?.0,
        None => {
            let setting = Setting::new(question, grid, clutter, &masts, remarks)?;
            in_one_piece(setting, masts, rules, &mut faults)?
        }
    };
    (siting.is_claimed, siting.bounds) = (bounds.is_some(), bounds);
    faults.extend(shortfall(&siting));
    faults.extend(saved.into_iter().flat_map(|saved| saved.false_claims(&siting)));
    if let Some(certificate) = &towers.certificate {
        faults.extend(siting.hear(certificate, &saved.map(Saved::claim).unwrap_or_default())?);
    }
    siting.faults = Some(faults);
    Ok(siting)
}

/// How closely towers are checked.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// Each must see just as its site does.
    pub is_strict: bool,
    /// The cells that too few of all sites see are looked for among those that too few towers see.
    pub finds_unseeable: bool,
}

impl Rules {
    /// Works out what `towers` see of the targets of `setting`.
    pub fn overview(self, setting: Setting, towers: &[Site]) -> Result<Overview, Error> {
        let (surface, problem) = (&setting.ground.surface, &setting.problem);
        let survey = Survey::new(surface, towers, &problem.targets, problem.redundancy)?;
        let mut unseeable = CellSet::default();
        if self.finds_unseeable && survey.seen != problem.targets {
            let mut gaps = problem.clone();
            gaps.targets = problem.targets.difference(&survey.seen);
            unseeable = ridgeguard_grid::unseeable(surface, &gaps)?;
        }
        Ok(Overview { setting, survey, unseeable })
    }
}

fn in_one_piece(
    mut setting: Setting,
    masts: Vec<Mast>,
    rules: Rules,
    faults: &mut Vec<String>,
) -> Result<Siting, Error> {
    let masts = with_standing(masts, &setting.masts);
    let (masts, sites) = stand(&mut setting, masts, faults)?;
    faults.extend(misplaced(&setting, &masts, &sites, rules.is_strict));
    let mut overview = rules.overview(setting, &sites)?;
    let Overview { setting, survey, .. } = &mut overview;
    let Links { links, hub } = match setting.question.radio.clone() {
        Some(radio) => linked::check(setting, &radio, survey, faults)?,
        None => Links::default(),
    };
    let guard = |tower: &Tower| {
        let mast = &masts[tower.index.unwrap_or_default()];
        Guard::new(setting, tower, mast, mast.cost.or(setting.question.cost))
    };
    let guards = survey.towers.iter().map(guard).collect();
    Ok(Siting { links, hub, ..Siting::of(guards, overview) })
}

/// Adds the existing towers among `listed` that `masts` lack.
pub(crate) fn with_standing<'a>(
    mut masts: Vec<Mast>,
    listed: impl IntoIterator<Item = &'a Mast>,
) -> Vec<Mast> {
    let mut present: BTreeMap<Cell, usize> = BTreeMap::new();
    masts.iter().filter(|mast| mast.existing).for_each(|mast| *present.entry(mast.cell()).or_default() += 1);
    for standing in listed.into_iter().filter(|site| site.existing) {
        match present.get_mut(&standing.cell()) {
            Some(count @ 1..) => *count -= 1,
            _ => masts.push(standing.clone()),
        }
    }
    masts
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
            && if is_free {
                sight != problem.sight
            } else {
                listed.iter().any(|site| site.observer.cell == cell)
            }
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
pub(crate) fn shortfall(siting: &Siting) -> Option<String> {
    let (question, seen) = (&siting.account.question, siting.seen_cells());
    let counted_cells =
        siting.required_cells() - if question.skip_unseeable { siting.unseeable_cells() } else { 0 };
    match (question.budget, question.share.map(share_goal)) {
        (Some(budget), _) => {
            let new = siting.guards.iter().filter(|guard| !guard.existing).count();
            (new > budget)
                .then(|| format!("{} are more than the budget of {budget}", counted(new, "new tower")))
        }
        (_, Some([part, whole])) => ((seen as u128) * u128::from(whole)
            < counted_cells as u128 * u128::from(part))
        .then(|| format!("less than {} of the cells is seen", percent(part as f64, whole as f64))),
        _ => (seen < counted_cells).then(|| {
            let how = match question.redundancy() {
                1 => "unseen".into(),
                redundancy => format!("seen by fewer than {redundancy} towers"),
            };
            format!("{} {how}", counted(counted_cells - seen, "cell"))
        }),
    }
}
