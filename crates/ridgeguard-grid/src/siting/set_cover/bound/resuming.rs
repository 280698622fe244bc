//! Starts the restricted master from the multipliers of an earlier one, and hands on its own.

use rayon::prelude::*;
use ridgeguard_cover::linear::PARTS;

use super::cuts::{Cut, Origin};
use super::{CutList, RestrictedMaster};
use crate::SiteSet;
use crate::siting::instance::Instance;
use crate::siting::loads::Loads;
use crate::siting::set_cover::witnesses::Witness;

impl RestrictedMaster {
    /// Starts from these multipliers, by rising cell and in the instance's costs. Those of cells that are not open are frozen.
    pub fn resume(&mut self, instance: &Instance, weights: &[(u32, f64)]) {
        let witness = |&(cell, multiplier): &(u32, f64)| Witness {
            multiplier: (multiplier / self.typical_cost) as f32,
            ..Witness::new(instance, cell)
        };
        let (rows, frozen): (Vec<_>, Vec<_>) =
            weights.par_iter().map(witness).partition(|witness| instance.open.contains(witness.cell));
        let frozen = frozen.iter().map(|it| (it.row.runs(), self.whole_multiplier(instance, it.multiplier)));
        self.frozen_loads.add(&Loads::new(frozen));
        self.rows = rows;
        if !self.rows.is_empty() || !self.cuts.is_empty() {
            self.prove(instance);
        }
    }

    /// Takes in the cuts of a valid `list`, before it is [resumed](Self::resume). A weight of `unit` is a cost of 1. They
    /// are frozen unless all their cells are open, and no target needs more than `redundancy` towers.
    pub fn take_cuts(
        &mut self,
        instance: &Instance,
        list: &CutList<Option<u32>>,
        unit: f64,
        redundancy: u32,
    ) {
        let is_own = list.cells.iter().all(|cell| cell.is_some_and(|cell| instance.open.contains(cell)));
        let row_of = |cell: Option<u32>| match cell {
            Some(cell) if is_own => (instance.row(cell), instance.demand.of(cell)),
            _ => (cell.map_or_else(SiteSet::default, |cell| instance.row(cell)), redundancy),
        };
        let typical_weight = unit * self.typical_cost;
        let multiplier = |weight: f32| (f64::from(weight) / typical_weight) as f32;
        if is_own {
            list.rebuild(&row_of, |cut, weight| {
                self.cuts.push(Cut { multiplier: multiplier(weight), ..cut.clone() })
            });
        } else {
            let mut loads = self.frozen_loads.clone();
            list.add_loads(&mut loads, &row_of, |weight| self.whole_multiplier(instance, multiplier(weight)));
            self.frozen_loads = loads;
        }
    }

    /// Returns the multipliers of targets that have proved most, in the instance's costs.
    pub fn best_in_costs(&self) -> impl Iterator<Item = (u32, f64)> {
        self.best.iter().filter_map(|(origin, multiplier)| match origin {
            Origin::Target(cell) => Some((*cell, self.in_costs(*multiplier))),
            Origin::Half(_) => None,
        })
    }

    /// Returns the cuts that go with those. `weight` is given the multiplier of each in the instance's costs.
    pub fn best_cuts(&self, weight: impl Fn(f64) -> f32) -> CutList<Option<u32>> {
        let cuts = self.best.iter().filter(|(origin, _)| matches!(origin, Origin::Half(_)));
        CutList::of(&cuts.map(|(origin, it)| (origin, weight(self.in_costs(*it)))).collect::<Vec<_>>())
    }

    fn in_costs(&self, best_multiplier: i64) -> f64 {
        best_multiplier as f64 / (self.scale as f64 * PARTS as f64)
    }
}
