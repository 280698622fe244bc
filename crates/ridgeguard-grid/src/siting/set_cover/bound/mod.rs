//! The lower bound: the linear relaxation over all targets and all sites, with both made on demand.
//!
//! Take any Lagrange multipliers `u ≥ 0` on some targets, and let a site's *load* be their sum over the targets that it covers. A plan
//! covers each target as often as it needs, so its loads add up to at least `Σ need × u`. Hence it costs at
//! least `Σ need × u − Σ max(0, load − cost)`, where the second sum is over all sites. Floats only suggest
//! the multipliers; they are rounded to integers, and the bound is worked out from those.
//!
//! [`cuts`] are further rows, which close up to half of the gap that is left to the plan.
//!
//! In a tile, the multipliers of the cells around it are *frozen*. Their loads leave each site less of its cost.

mod cut_list;
mod cuts;
mod parities;
mod pricing;
mod resuming;
mod separation;

use ridgeguard_check::Step;
use ridgeguard_cover::Lists;
use ridgeguard_cover::linear::{LinearCover, PARTS, Point, best_shrink, weights_step};
use rustc_hash::FxHashMap;

pub use self::cut_list::CutList;
use self::cuts::{Cut, Origin};
use super::witnesses::{Witness, Witnesses};
use crate::siting::instance::Instance;
use crate::siting::loads::{ColumnSubset, Loads};
use crate::siting::solution::CurrentSolution;
use crate::siting::tuning;
use crate::{CellSet, SiteId};

/// A site of the fractional plan.
#[derive(Clone)]
struct Column {
    site: SiteId,
    share: f32,
    /// The last round in which it had a share, or was new.
    used: u32,
}

/// The linear program on some rows and some sites.
#[derive(Clone)]
pub(crate) struct RestrictedMaster {
    /// The rows of the linear program, in the order of their cells, with `u` in units of a typical cost.
    rows: Vec<Witness>,
    cuts: Vec<Cut>,
    /// The bound after each round with cuts, if it makes any.
    cut_bounds: Option<Vec<f64>>,
    support: Vec<Column>,
    coverages: FxHashMap<SiteId, CellSet>,
    /// The cost that the linear program calls 1.
    typical_cost: f64,
    /// A cost of 1 in the integer multipliers.
    scale: i64,
    /// The loads of the frozen rows and cuts.
    frozen_loads: Loads,
    /// The loads under the latest multipliers, and the frozen ones.
    loads: Loads,
    /// What the latest multipliers prove, times the scale.
    proved: i128,
    /// The best bound so far, as a fraction.
    pub bound: f64,
    /// The same, rounded up.
    pub whole_bound: u64,
    /// The rows and cuts with the multipliers that prove it, for a scale of [`PARTS`] times the usual.
    best: Vec<(Origin, i64)>,
    /// What the fractional plan costs, and how much the worst target lacks.
    fractional_cost: f64,
    worst_violation: f32,
    pub work: u64,
    towers: usize,
    /// The rounds so far.
    pub round: u32,
    /// For each row but the newest, by its cell, the last round in which it was of use.
    row_used: FxHashMap<u32, u32>,
}

impl RestrictedMaster {
    /// `solution` only gives the size and the cost of a plan, and `witnesses` the sites to try first.
    pub fn new(instance: &Instance, solution: &CurrentSolution, witnesses: &Witnesses) -> Self {
        let (cost, towers) = (instance.cost_of(&solution.sites()), solution.len());
        Self {
            rows: Vec::new(),
            cuts: Vec::new(),
            cut_bounds: None,
            support: Vec::new(),
            coverages: FxHashMap::default(),
            typical_cost: (cost as f64 / towers.max(1) as f64).max(1.0),
            scale: ((1 << 30) / instance.highest_cost as i64).max(1),
            loads: Loads::new(witnesses.iter().map(|it| (it.row.runs(), (1 << 16) / it.row.len() as i64))),
            frozen_loads: Loads::new([].into_iter()),
            proved: 0,
            bound: 0.0,
            whole_bound: 0,
            best: Vec::new(),
            fractional_cost: 0.0,
            worst_violation: 1.0,
            work: 0,
            towers,
            round: 0,
            row_used: FxHashMap::default(),
        }
    }

    /// Makes it go on with cuts. Its multipliers then no longer suit an exact solve on the plain rows.
    pub fn with_cuts(self) -> Self {
        Self { cut_bounds: Some(Vec::new()), ..self }
    }

    /// Returns what the frozen loads leave of a site's cost, in the integer multipliers.
    fn capacity(&self, instance: &Instance, site: SiteId) -> i64 {
        (instance.cost(site) as i64 * self.scale - self.frozen_loads.of(site)).max(0)
    }

    /// Returns the same in the instance's costs.
    fn cost_left(&self, instance: &Instance, site: SiteId) -> f64 {
        self.capacity(instance, site) as f64 / self.scale as f64
    }

    /// Returns the rows, in the order of their cells, with their multipliers.
    pub fn rows(&self) -> &[Witness] {
        &self.rows
    }

    /// Returns the cost that the linear program calls 1.
    pub fn typical_cost(&self) -> f64 {
        self.typical_cost
    }

    /// Returns by what share the fractional plan, made whole, costs more than the bound.
    fn gap(&self) -> f64 {
        (self.fractional_cost * (1.0 + f64::from(self.worst_violation) / 8.0) - self.bound)
            / self.bound.max(self.typical_cost)
    }

    /// Tells whether the multipliers are near enough to the optimum to guide a search.
    pub fn can_guide(&self) -> bool {
        self.round > 1 && self.gap() < tuning::GAP_TO_GUIDE
    }

    /// Tells whether the fractional plan is near enough to the optimum for cuts to be found in it.
    pub fn is_ready_for_cuts(&self) -> bool {
        self.has_converged() || self.round > 1 && self.gap() < tuning::GAP_TO_CUT
    }

    /// Tells whether more rounds would hardly raise the bound.
    pub fn has_converged(&self) -> bool {
        let Some(bounds) = &self.cut_bounds else {
            return self.round >= tuning::MOST_ROUNDS
                || self.round > 1
                    && self.worst_violation < tuning::FINAL_VIOLATION
                    && self.gap() < tuning::FINAL_GAP;
        };
        let window = (bounds.len() / 3).max(1).next_multiple_of(tuning::TAILING_ROUNDS);
        let gain = bounds.iter().rev().nth(window).map_or(f64::INFINITY, |earlier| self.bound - earlier);
        bounds.len() >= tuning::MOST_CUT_ROUNDS
            || gain <= tuning::TAILING_GAIN * self.bound && self.gap() < tuning::FINAL_GAP_WITH_CUTS
    }

    /// Returns the latest shares and multipliers, on other lists of sites and witnesses.
    pub fn point(&self, sites: &ColumnSubset, witnesses: &[Witness]) -> Point {
        let share = |site: &SiteId| {
            self.support
                .binary_search_by_key(site, |column| column.site)
                .map_or(0.0, |at| self.support[at].share)
        };
        let multiplier = |witness: &Witness| {
            self.rows
                .binary_search_by_key(&witness.cell, |row| row.cell)
                .map_or(0.0, |at| self.rows[at].multiplier)
        };
        Point {
            shares: sites.sites.iter().map(share).collect(),
            weights: witnesses.iter().map(multiplier).collect(),
        }
    }

    /// Returns the sites that a plan of at most this cost could hold.
    ///
    /// A plan costs at least what the multipliers prove, plus what each of its sites costs beyond its load.
    pub fn sites_within<'a>(
        &'a self,
        instance: &'a Instance,
        cost: u64,
    ) -> impl Iterator<Item = SiteId> + 'a {
        let room = i128::from(cost) * i128::from(self.scale) - self.proved;
        instance.sites.iter().filter(move |&site| {
            i128::from(instance.cost(site) as i64 * self.scale - self.loads.of(site)) <= room
        })
    }

    /// Returns the latest multipliers as a step on the rows of `witnesses`, which must hold all that have a multiplier. That
    /// step rules out the sites that are not [within](Self::sites_within) a cost.
    pub fn latest_multipliers(&self, instance: &Instance, witnesses: &[Witness]) -> Step {
        let multiplier = |witness: &Witness| {
            let row = self.rows.binary_search_by_key(&witness.cell, |row| row.cell);
            row.map_or(0, |at| self.whole_multiplier(instance, self.rows[at].multiplier))
        };
        weights_step(self.scale as u64, witnesses.iter().map(multiplier))
    }

    /// Returns some cells, and the steps on their rows that prove [`whole_bound`](Self::whole_bound).
    pub fn best_multipliers(&self) -> (Vec<u32>, Vec<Step>) {
        let (cells, mut steps) = cuts::steps(&self.best, self.scale as u64 * PARTS);
        steps.push(Step::Close);
        (cells, steps)
    }

    fn whole_multiplier(&self, instance: &Instance, multiplier: f32) -> i64 {
        let unit = self.typical_cost * self.scale as f64;
        ((f64::from(multiplier) * unit) as i64).min(instance.highest_cost as i64 * self.scale)
    }

    /// Renews the rows and the columns, improves the multipliers, and works out what they prove.
    pub fn round(&mut self, instance: &Instance, witnesses: &Witnesses) {
        if self.cut_bounds.as_ref().is_some_and(|bounds| tuning::adds_cuts(bounds.len())) {
            self.separate_cuts(instance, witnesses);
        }
        self.round_without_new_cuts(instance, witnesses);
    }

    /// Is a [`round`](Self::round) in which the multipliers can catch up with the cuts that there are.
    pub fn round_without_new_cuts(&mut self, instance: &Instance, witnesses: &Witnesses) {
        self.round += 1;
        self.separate_rows(instance, witnesses);
        let subset = self.price_sites(instance);
        let mut matrix = Lists::default();
        self.rows.iter().for_each(|witness| matrix.push(subset.columns(&witness.row)));
        self.cuts
            .iter()
            .for_each(|cut| matrix.push(cut.layers.iter().flat_map(|sites| subset.columns(sites))));
        let needs = self.rows.iter().map(|witness| instance.demand.of(witness.cell));
        let demands: Vec<f32> =
            needs.chain(self.cuts.iter().map(|cut| cut.need)).map(|need| need as f32).collect();
        let costs: Vec<f32> = subset
            .sites
            .iter()
            .map(|&site| (self.cost_left(instance, site) / self.typical_cost) as f32)
            .collect();
        let weights = self.multipliers_mut().map(|multiplier| *multiplier).collect();
        let mut point = Point { shares: vec![0.0; costs.len()], weights };
        self.support.iter().for_each(|column| point.shares[subset.rank(column.site) as usize] = column.share);

        let iterations = if self.cuts.is_empty() { tuning::ITERATIONS } else { tuning::ITERATIONS_WITH_CUTS };
        let program = LinearCover { rows: &matrix, demands: &demands, costs: &costs };
        self.work += program.work_on(&mut point, iterations);
        let layers = self.cuts.iter().flat_map(|cut| &cut.layers);
        self.work += layers.map(|layer| 8 * layer.runs().len() as u64).sum::<u64>();

        self.multipliers_mut().zip(point.weights).for_each(|(old, new)| *old = new);
        let mut used = vec![self.round; costs.len()];
        self.support.iter().for_each(|column| used[subset.rank(column.site) as usize] = column.used);
        let support = subset.sites.iter().zip(point.shares).zip(used).map(|((&site, share), used)| Column {
            site,
            share,
            used: if share > 0.0 { self.round } else { used },
        });
        self.support = support.filter(|column| column.used + tuning::IDLE_ROUNDS > self.round).collect();
        self.fractional_cost = self
            .support
            .iter()
            .map(|column| f64::from(column.share) * self.cost_left(instance, column.site))
            .sum();
        self.prove(instance);
        self.cut_bounds.iter_mut().for_each(|bounds| bounds.push(self.bound));
    }

    /// Returns the multipliers of the rows, and then of the cuts.
    fn multipliers_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.rows
            .iter_mut()
            .map(|witness| &mut witness.multiplier)
            .chain(self.cuts.iter_mut().map(|cut| &mut cut.multiplier))
    }

    /// Rounds the multipliers to integers, and raises the bound to what they prove.
    fn prove(&mut self, instance: &Instance) {
        let rows: Vec<_> =
            self.rows.iter().map(|row| (row, self.whole_multiplier(instance, row.multiplier))).collect();
        let cuts: Vec<_> =
            self.cuts.iter().map(|cut| (cut, self.whole_multiplier(instance, cut.multiplier))).collect();
        let sets = (rows.iter().map(|&(witness, multiplier)| (witness.row.runs(), multiplier))).chain(
            cuts.iter().flat_map(|&(cut, multiplier)| {
                cut.layers.iter().map(move |sites| (sites.runs(), multiplier))
            }),
        );
        self.loads = Loads::new(sets);
        self.loads.add(&self.frozen_loads);
        self.work += 6 * self.loads.span().len() as u64;
        let needs =
            (rows.iter().map(|&(witness, multiplier)| (instance.demand.of(witness.cell), multiplier)))
                .chain(cuts.iter().map(|&(cut, multiplier)| (cut.need, multiplier)));
        let needed: i128 = needs.map(|(need, multiplier)| i128::from(need) * i128::from(multiplier)).sum();
        let own =
            |(site, load): (SiteId, i64)| (load - self.frozen_loads.of(site), self.capacity(instance, site));
        let overloaded: Vec<(i64, i64)> =
            self.loads.iter().map(own).filter(|(load, cost)| load > cost).collect();
        self.proved = needed - overloaded.iter().map(|&(load, cost)| i128::from(load - cost)).sum::<i128>();
        let ((shrink, best), unit) =
            (best_shrink(needed, &overloaded), u128::from(PARTS) * self.scale as u128);
        let (bound, whole_bound) = (best as f64 / unit as f64, best.div_ceil(unit) as u64);
        if (whole_bound, bound) > (self.whole_bound, self.bound) {
            (self.whole_bound, self.bound) = (whole_bound, bound);
            let terms =
                (rows.iter().map(|&(witness, multiplier)| (Origin::Target(witness.cell), multiplier)))
                    .chain(cuts.iter().map(|&(cut, multiplier)| (cut.origin.clone(), multiplier)));
            let shrunk = terms.map(|(origin, multiplier)| (origin, multiplier * shrink as i64));
            self.best = shrunk.filter(|&(_, multiplier)| multiplier > 0).collect();
        }
    }

    /// Returns what a search can learn from it.
    pub fn lp_solution(&self) -> LpSolution {
        let mut duals = self.rows.clone();
        for cut in &self.cuts {
            let cells = cut.origin.cells();
            for at in
                cells.iter().filter_map(|cell| self.rows.binary_search_by_key(cell, |row| row.cell).ok())
            {
                duals[at].multiplier += cut.multiplier * cut.need as f32 / cells.len() as f32;
            }
        }
        let sites = self
            .support
            .iter()
            .filter(|column| column.share > tuning::NOTABLE_SHARE)
            .map(|column| column.site)
            .collect();
        LpSolution { duals, sites }
    }
}

/// What a bound suggests to a search.
pub(crate) struct LpSolution {
    /// Its rows, in the order of their cells, each with its multiplier and its part of the multipliers of its cuts.
    pub duals: Vec<Witness>,
    /// The sites that have a share of the fractional plan.
    pub sites: Vec<SiteId>,
}
