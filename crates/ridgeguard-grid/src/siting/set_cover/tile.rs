//! The search and the bound for one tile of a larger problem. Neither ends by meeting the other.

use std::sync::Arc;

use ridgeguard_cover::Control;

use super::bound::{CutList, LpSolution, RestrictedMaster};
use super::first_plan::FirstPlan;
use super::lns::LargeNeighbourhoodSearch;
use super::witnesses::{Witness, Witnesses};
use crate::siting::instance::Instance;
use crate::siting::tuning;
use crate::{SiteId, SiteSet};

/// The weights on and around a tile, in the problem's costs, and what may be done with them.
pub(crate) struct Known<'a> {
    /// By rising cell.
    pub weights: &'a [(u32, f32)],
    pub cuts: &'a [CutList<Option<u32>>],
    pub makes_cuts: bool,
    pub redundancy: u32,
}

/// Weights for the open targets of an instance, as in [`Known`].
pub(crate) struct Duals {
    pub weights: Vec<(u32, f32)>,
    pub cuts: CutList<Option<u32>>,
    pub lp_solution: LpSolution,
    pub work: u64,
}

/// Improves those `known` weights that lie on open targets of `instance`, while the others are frozen. `first` is a plan
/// for about the same ground, whose sites are numbered alike.
pub(crate) fn raise_multipliers(
    instance: &Instance,
    first: &FirstPlan,
    known: Known,
    effort: u64,
    control: &Control,
) -> Duals {
    let mut master = RestrictedMaster::new(instance, &first.solution, &first.witnesses);
    let unit = instance.unit_of_cost() as f64;
    known.cuts.iter().for_each(|list| master.take_cuts(instance, list, unit.max(1.0), known.redundancy));
    let in_costs = |&(cell, weight): &(u32, f32)| (cell, f64::from(weight) / unit.max(1.0));
    master.resume(instance, &known.weights.iter().map(in_costs).collect::<Vec<_>>());
    // The rows of the plan lack the sites that its fixed towers hold. With one tower for a target there are none.
    let none = Witnesses::default();
    let witnesses = if known.redundancy == 1 { &first.witnesses } else { &none };
    let goes_on = |master: &RestrictedMaster, effort: u64| {
        !instance.open.is_empty()
            && !master.has_converged()
            && master.work < effort
            && control.check().is_ok()
    };
    while goes_on(&master, effort) && !(known.makes_cuts && master.is_ready_for_cuts()) {
        master.round(instance, witnesses);
    }
    if known.makes_cuts {
        master = master.with_cuts();
        let share = tuning::SHARE_FOR_NEW_CUTS;
        let is_early =
            || control.limits().time_limit.is_none_or(|all| control.elapsed() < all.mul_f64(share));
        while goes_on(&master, (effort as f64 * share) as u64) && is_early() {
            master.round(instance, witnesses);
        }
        while goes_on(&master, effort) {
            master.round_without_new_cuts(instance, witnesses);
        }
    }
    // Rounding down keeps the loads within the costs.
    let weight = |multiplier: f64| ((multiplier * unit) as f32).next_down().max(0.0);
    Duals {
        weights: master.best_in_costs().map(|(cell, multiplier)| (cell, weight(multiplier))).collect(),
        cuts: master.best_cuts(weight),
        lp_solution: master.lp_solution(),
        work: master.work,
    }
}

/// Searches from the plan of `first` until the effort is spent.
pub(crate) fn improve_plan(
    instance: &Instance,
    first: FirstPlan,
    lp_solution: LpSolution,
    effort: u64,
    seed: u64,
    control: &Control,
) -> Vec<SiteId> {
    let on_own_sites = |witness: Witness| Witness {
        row: Arc::new(SiteSet(witness.row.0.intersection(&instance.sites.0))),
        ..witness
    };
    let rows = lp_solution.duals.into_iter().filter(|witness| instance.open.contains(witness.cell));
    let lp_solution = LpSolution { duals: rows.map(on_own_sites).collect(), sites: lp_solution.sites };
    let mut lns = LargeNeighbourhoodSearch::new(instance, first.solution, first.witnesses, seed, control);
    while lns.solution.len() > 0 && lns.work < effort && control.check().is_ok() {
        lns.learn(&lp_solution.duals);
        lns.pass(&lp_solution, |_| ());
    }
    lns.solution.sites()
}
