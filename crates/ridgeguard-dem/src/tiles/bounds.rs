//! Turns the least cost that the multipliers of all tiles prove into the bounds of a siting, and into a certificate.

use std::collections::{BTreeMap, BTreeSet};

use ridgeguard::{Status, StopReason};
use ridgeguard_grid::certificate::{Argument, Block, Step, Witness};
use ridgeguard_grid::tile::whole;
use ridgeguard_planning::Bounds;
use ridgeguard_planning::money::Money;

use super::instance::TiledInstance;
use super::multipliers::Multipliers;
use crate::guard::Guard;
use crate::survey::SurveyedGround;

impl TiledInstance {
    /// Returns the bounds of a plan with these `towers`. Without a least cost there is no cover.
    pub fn bounds(&self, towers: &[Guard], least_cost: Option<u64>, stopped: Option<StopReason>) -> Bounds {
        let new: Vec<_> = towers.iter().filter(|tower| !tower.existing).collect();
        let units = |tower: &&Guard| {
            self.cost_unit.zip(tower.cost).map_or(1, |(unit, cost)| unit.units_in(&Money::from_f64(cost)))
        };
        // Where all sites cost the same, the tiles count each tower as 1.
        let (cost, unit) = match self.highest_cost {
            Some(_) => (new.iter().map(units).sum(), 1),
            None => (new.len() as u64, new.first().map_or(0, units)),
        };
        let least = least_cost.unwrap_or(0);
        let fewest = least.div_ceil(self.highest_cost.unwrap_or(1)) as usize;
        let status = match least_cost {
            None => Status::Infeasible,
            Some(_) if (least, fewest) == (cost, new.len()) => Status::Optimal,
            Some(_) => Status::Feasible,
        };
        let least_cost = self.cost_unit.map(|cost_unit| cost_unit.amount(least * unit));
        Bounds::new(
            status,
            towers.len() - new.len() + fewest,
            least_cost,
            stopped.filter(|_| status == Status::Feasible),
        )
    }

    /// Returns the blocks that prove that there is no cover, or else the `least_cost`.
    pub fn proof(&self, surveyed: &SurveyedGround, multipliers: &Multipliers, least_cost: u64) -> Vec<Block> {
        let (ground, problem) = (&surveyed.instance.ground, &surveyed.instance.problem);
        if let Some(number) = surveyed.unseeable.iter().next().filter(|_| !problem.skips_unseeable) {
            let cell = ground.on_grid(ground.surface.cell(number));
            return vec![Block {
                witnesses: vec![Witness::Cell([cell.row, cell.column])],
                argument: Argument::Single,
            }];
        }
        // A certificate counts each site as 1 if all that are allowed cost the same.
        let listed = problem.sites.iter().filter(|site| !site.is_existing).map(|site| site.cost);
        let costs = listed.chain((!problem.free_cells.is_empty()).then_some(problem.free_cost));
        let same =
            costs.clone().min().filter(|&least| self.highest_cost.is_some() && costs.max() == Some(least));
        let (unit, scale) = (same.unwrap_or(1).max(1), self.multiplier_scale());
        let in_cuts = multipliers.cuts().flat_map(|list| list.cells.iter().copied());
        let cells: BTreeSet<[usize; 2]> =
            multipliers.of_cells.keys().map(|cell| [cell.row, cell.column]).chain(in_cuts).collect();
        let rows: BTreeMap<[usize; 2], u32> = cells.iter().copied().zip(0..).collect();
        let of_cells =
            multipliers.of_cells.iter().map(|(cell, &weight)| (rows[&[cell.row, cell.column]], weight));
        let (mut weights, mut steps): (Vec<(u32, f32)>, _) = (of_cells.collect(), Vec::new());
        for list in multipliers.cuts() {
            let mut numbers: Vec<u32> = list.cells.iter().map(|cell| rows[cell]).collect();
            for (terms, weight) in &list.cuts {
                let number = (rows.len() + steps.len()) as u32;
                steps.push(Step::Cut(terms.iter().map(|&term| numbers[term as usize]).collect()));
                numbers.push(number);
                weights.extend((*weight > 0.0).then_some((number, *weight)));
            }
        }
        let weights = weights.into_iter().map(|(row, weight)| (row, whole(weight, scale) as u64)).collect();
        steps.extend([Step::Weights { scale: u64::from(scale) * unit, weights }, Step::Close]);
        let block = Block {
            witnesses: cells.into_iter().map(Witness::Cell).collect(),
            argument: Argument::Tree { bound: least_cost.div_ceil(unit), steps },
        };
        (least_cost > 0).then_some(block).into_iter().collect()
    }
}
