//! Puts the least cost that the weights of all tiles prove into the terms of a siting and of a certificate.

use ridgeguard::{Status, StopReason};
use ridgeguard_grid::certificate::{Argument, Block, Step, Witness};
use ridgeguard_grid::tile::whole;

use super::Region;
use super::state::Weights;
use crate::{Bounds, Error, Siting};

/// Returns the bounds of a plan that was made in tiles. Without a least cost there is no cover.
pub(super) fn of(
    siting: &Siting,
    region: &Region,
    least_cost: Option<u64>,
    stopped: Option<StopReason>,
) -> Result<Bounds, Error> {
    let new: Vec<_> = siting.guards.iter().filter(|guard| !guard.existing).collect();
    let (least, scale) = (least_cost.unwrap_or(0), region.cost_scale.unwrap_or(1.0));
    let costs = new.iter().map(|guard| (guard.cost.unwrap_or(1.0) * scale).round() as u64);
    let cost = if region.highest_cost.is_some() { costs.clone().sum() } else { new.len() as u64 };
    if least > cost {
        return Err(ridgeguard::Error::Internal("the bound is above the plan".into()).into());
    }
    let fewest = least.div_ceil(region.highest_cost.unwrap_or(1)) as usize;
    let unit = if region.highest_cost.is_some() { 1 } else { costs.min().unwrap_or(0) };
    let status = match least_cost {
        None => Status::Infeasible,
        Some(_) if (least, fewest) == (cost, new.len()) => Status::Optimal,
        Some(_) => Status::Feasible,
    };
    Ok(Bounds {
        status,
        lower_bound: siting.guards.len() - new.len() + fewest,
        cost_lower_bound: region.cost_scale.map(|scale| (least * unit) as f64 / scale),
        seen_cells_bound: None,
        stopped: stopped.filter(|_| status == Status::Feasible),
    })
}

/// Returns the blocks that prove that there is no cover, or else the `least_cost`.
pub(super) fn proof(
    siting: &Siting,
    region: &Region,
    weights: &Weights,
    least_cost: u64,
) -> Result<Vec<Block>, Error> {
    let overview = siting.overview()?;
    let (ground, problem) = (&overview.setting.ground, &overview.setting.problem);
    if let Some(number) = overview.unseeable.iter().next().filter(|_| !problem.skips_unseeable) {
        let cell = ground.on_grid(ground.surface.cell(number));
        return Ok(vec![Block {
            witnesses: vec![Witness::Cell([cell.row, cell.column])],
            argument: Argument::Single,
        }]);
    }
    // A certificate counts each site as 1 if all that are allowed cost the same.
    let listed = problem.sites.iter().filter(|site| !site.is_existing).map(|site| site.cost);
    let costs = listed.chain((!problem.free_cells.is_empty()).then_some(problem.free_cost));
    let same =
        costs.clone().min().filter(|&least| region.highest_cost.is_some() && costs.max() == Some(least));
    let (unit, scale) = (same.unwrap_or(1).max(1), region.weight_scale());
    let whole_weights = (0..).zip(weights.values().map(|&weight| whole(weight, scale) as u64)).collect();
    let steps = vec![Step::Weights { scale: u64::from(scale) * unit, weights: whole_weights }, Step::Close];
    let block = Block {
        witnesses: weights.keys().map(|cell| Witness::Cell([cell.row, cell.column])).collect(),
        argument: Argument::Tree { bound: least_cost.div_ceil(unit), steps },
    };
    Ok((least_cost > 0).then_some(block).into_iter().collect())
}
