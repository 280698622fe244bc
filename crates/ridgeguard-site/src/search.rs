//! Finds towers for a request, on ground in one piece or tile by tile.

use std::time::Instant;

use ridgeguard::Options;
use ridgeguard_grid::certificate::{Block, Witness};
use ridgeguard_grid::{Method, Tower};
use ridgeguard_text::counted;

use crate::account::Overview;
use crate::error::Remarks;
use crate::question::{Mast, Question, Setting};
use crate::radio::linked::{self, Links};
use crate::siting::status;
use crate::tiles::{self, Region};
use crate::{Bounds, Error, Guard, Model, SiteRequest, Siting};

/// Finds the fewest towers that see what `request` asks for on `model`, with a bound over all allowed sites.
///
/// Of `options`, the limits of time and memory, cancellation and progress apply, and `evidence` asks for a certificate.
pub fn site(model: &Model, request: &SiteRequest, options: &Options) -> Result<Siting, Error> {
    let (start, mut question, mut remarks) = (Instant::now(), Question::default(), Remarks::default());
    let grid = question.grid(model, request)?;
    question.amend(request, &grid, &mut remarks)?;
    if let Some(goal) = question.partial_goal().filter(|_| options.evidence) {
        return Err(ridgeguard::Error::Conflict("certificate", goal).into());
    }
    let time_left = || {
        let mut options = options.clone();
        options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
        options
    };
    let (mut siting, proof) = match Region::for_search(&question, &grid, request)? {
        Some(region) => tiles::search(&region, &request.tiles, remarks, &time_left())?,
        None => {
            let mut setting =
                Setting::new(question, grid, request.grid.surface.clutter.as_ref(), &[], remarks)?;
            setting.problem.method = request.method.unwrap_or(Method::Search);
            setting.problem.certifies = options.evidence;
            in_one_piece(setting, &time_left())?
        }
    };
    siting.warnings.extend(advice(&siting, request));
    if let Some(blocks) = proof {
        siting.certify(blocks)?;
    }
    Ok(siting)
}

/// Returns the siting, and if it is asked for the proof of its bound, with witnesses on the whole grid.
fn in_one_piece(mut setting: Setting, options: &Options) -> Result<(Siting, Option<Vec<Block>>), Error> {
    let (mut plan, Links { links, hub }) = match setting.question.radio.clone() {
        Some(radio) => linked::site(&mut setting, &radio, options)?,
        None => {
            (ridgeguard_grid::site(&setting.ground.surface, &setting.problem, options)?, Links::default())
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
    let (guards, window) = (plan.survey.towers.iter().map(guard).collect(), setting.ground.window);
    for witness in plan.proof.iter_mut().flatten().flat_map(|block| &mut block.witnesses) {
        if let Witness::Cell([row, column]) = *witness {
            *witness = Witness::Cell([window.row + row, window.column + column]);
        }
    }
    let siting = Siting::of(guards, Overview { setting, survey: plan.survey, unseeable: plan.unseeable });
    Ok((Siting { links, hub, bounds: Some(bounds), stats: plan.stats, ..siting }, plan.proof))
}

/// Returns what the user may want to do differently.
fn advice(siting: &Siting, request: &SiteRequest) -> Vec<String> {
    let (question, unseeable) = (&siting.account.question, counted(siting.unseeable_cells(), "cell"));
    let by_too_few = if question.redundancy() > 1 { "too few sites" } else { "no site" };
    let is_on_ground = request.common.observer_height.is_none()
        && siting.guards.iter().any(|guard| !guard.existing && guard.height == 0.0);
    let ignores_costs = question.budget.is_some() && question.sites.iter().any(|mast| mast.cost.is_some());
    let advice = [
        siting.is_cut_off().then(|| "to join the towers, try a longer --max-hop, taller masts or more sites".into()),
        (!siting.is_valid() && !siting.is_cut_off()).then(|| {
            format!("{unseeable} can be seen by {by_too_few}: --skip-unseeable sees all the rest, and --plot shows where they are")
        }),
        (siting.is_valid() && siting.unseeable_cells() > 0).then(|| {
            format!("{unseeable} can be seen by {by_too_few}{}", if question.skip_unseeable { ", and were left out" } else { "" })
        }),
        is_on_ground.then(|| "the towers have no height, and see from the ground: give one with --observer-height".into()),
        ignores_costs.then(|| "--budget counts towers, so the costs of the sites were only added up".into()),
    ];
    advice.into_iter().flatten().collect()
}
