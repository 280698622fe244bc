//! The lower bound: the linear relaxation over all targets and all sites, with both made on demand.
//!
//! Take any weights `u ≥ 0` on some targets, and let a site's *load* be the weight that it sees. A plan
//! sees each target as often as it needs, so its loads add up to at least `Σ need × u`. Hence it costs at
//! least `Σ need × u − Σ max(0, load − cost)`, where the second sum is over all sites. Floats only suggest
//! the weights; they are rounded to integers, and the bound is worked out from those.
//!
//! [`cuts`] are further rows, which close about a third of the gap that is left to the plan.
//!
//! In a tile, the weights of the cells around it are *frozen*. Their loads leave each site less of its cost.

mod cuts;
mod renewal;
mod separation;

use std::sync::Arc;

use rayon::prelude::*;
use ridgeguard_check::Step;
use ridgeguard_cover::Lists;
use ridgeguard_cover::linear::{LinearCover, PARTS, Point, best_shrink};
use ridgeguard_cover::prove::weights_step;
use rustc_hash::FxHashMap;

use self::cuts::{Cut, Origin};
use super::witnesses::{Witness, Witnesses};
use crate::CellSet;
use crate::siting::draft::Draft;
use crate::siting::loads::{Loads, Shortlist};
use crate::siting::scene::{Scene, SiteNumber};

/// The iterations of the linear program in a round.
const ITERATIONS: usize = 200;
/// The rounds for which a row or a site stays in the program after it was last of use. Without that, the
/// same ones would leave and come back for ever.
const PATIENCE: u32 = 10;
/// With cuts, it is settled after so many rounds, or once the last few have raised the bound by less than this share.
const MOST_CUT_ROUNDS: usize = 60;
const LAST_FEW: usize = 6;
const LEAST_GAIN: f64 = 0.0005;
/// A site with more than this share is suggested to the search.
const NOTABLE_SHARE: f32 = 0.02;

/// A site of the fractional plan.
#[derive(Clone)]
struct Part {
    site: SiteNumber,
    share: f32,
    /// The last round in which it had a share, or was new.
    used: u32,
}

#[derive(Clone)]
pub(crate) struct Relaxation {
    /// The rows of the linear program, in the order of their cells, with `u` in units of a typical cost.
    rows: Vec<Witness>,
    cuts: Vec<Cut>,
    /// The bound after each round with cuts, if it makes any.
    cut_bounds: Option<Vec<f64>>,
    parts: Vec<Part>,
    views: FxHashMap<SiteNumber, CellSet>,
    /// The cost that the linear program calls 1.
    typical_cost: f64,
    /// A cost of 1 in the integer weights.
    scale: i64,
    /// The frozen rows with their integer weights, and their loads.
    frozen: Vec<(CellSet, i64)>,
    frozen_loads: Loads,
    /// The loads under the latest weights, and the frozen ones.
    loads: Loads,
    /// What the latest weights prove, times the scale.
    proved: i128,
    /// The best bound so far, as a fraction.
    pub bound: f64,
    /// The same, rounded up.
    pub whole_bound: u64,
    /// The rows and cuts with the weights that prove it, for a scale of [`PARTS`] times the usual.
    best: Vec<(Origin, i64)>,
    /// What the fractional plan costs, and how much the worst target lacks.
    fractional_cost: f64,
    worst_lack: f32,
    pub work: u64,
    towers: usize,
    round: u32,
    /// For each row but the newest, by its cell, the last round in which it was of use.
    row_used: FxHashMap<u32, u32>,
}

impl Relaxation {
    /// `draft` only gives the size and the cost of a plan, and `witnesses` the sites to try first.
    pub fn new(scene: &Scene, draft: &Draft, witnesses: &Witnesses) -> Self {
        let (cost, towers) = (scene.cost_of(&draft.sites()), draft.len());
        Self {
            rows: Vec::new(),
            cuts: Vec::new(),
            cut_bounds: None,
            parts: Vec::new(),
            views: FxHashMap::default(),
            typical_cost: (cost as f64 / towers.max(1) as f64).max(1.0),
            scale: ((1 << 30) / scene.highest_cost as i64).max(1),
            loads: Loads::new(witnesses.iter().map(|it| (&*it.row, (1 << 16) / it.row.len() as i64))),
            frozen: Vec::new(),
            frozen_loads: Loads::new([].into_iter()),
            proved: 0,
            bound: 0.0,
            whole_bound: 0,
            best: Vec::new(),
            fractional_cost: 0.0,
            worst_lack: 1.0,
            work: 0,
            towers,
            round: 0,
            row_used: FxHashMap::default(),
        }
    }

    /// Starts from these weights, by rising cell and in the scene's costs. Those of cells that are not open are frozen.
    pub fn resume(&mut self, scene: &Scene, weights: &[(u32, f64)]) {
        let witness = |&(cell, weight): &(u32, f64)| Witness {
            weight: (weight / self.typical_cost) as f32,
            ..Witness::new(scene, cell)
        };
        let (rows, frozen): (Vec<_>, Vec<_>) =
            weights.par_iter().map(witness).partition(|witness| scene.open.contains(witness.cell));
        let whole = |witness: Witness| {
            let weight = self.whole_weight(scene, witness.weight);
            (Arc::unwrap_or_clone(witness.row), weight)
        };
        self.frozen = frozen.into_iter().map(whole).collect();
        self.frozen_loads = Loads::new(self.frozen.iter().map(|(row, weight)| (row, *weight)));
        self.rows = rows;
        if !self.rows.is_empty() {
            self.prove(scene);
        }
    }

    /// Returns a copy that goes on with cuts. Its weights no longer suit an exact solve on the plain rows.
    pub fn with_cuts(&self) -> Self {
        Self { cut_bounds: Some(Vec::new()), ..self.clone() }
    }

    /// Returns what the frozen loads leave of a site's cost, in the integer weights.
    fn capacity(&self, scene: &Scene, site: SiteNumber) -> i64 {
        (scene.cost(site) as i64 * self.scale - self.frozen_loads.of(site)).max(0)
    }

    /// Returns the same in the scene's costs.
    fn cost_left(&self, scene: &Scene, site: SiteNumber) -> f64 {
        self.capacity(scene, site) as f64 / self.scale as f64
    }

    /// Returns the weights of targets that have proved most, in the scene's costs.
    pub fn best_in_costs(&self) -> impl Iterator<Item = (u32, f64)> {
        self.best.iter().filter_map(|(origin, weight)| match origin {
            Origin::Target(cell) => Some((*cell, *weight as f64 / (self.scale as f64 * PARTS as f64))),
            Origin::Half(_) => None,
        })
    }

    /// Returns the rows, in the order of their cells, with their weights.
    pub fn rows(&self) -> &[Witness] {
        &self.rows
    }

    /// Returns the cost that the linear program calls 1.
    pub fn typical_cost(&self) -> f64 {
        self.typical_cost
    }

    /// Returns by what share the fractional plan, made whole, costs more than the bound.
    fn gap(&self) -> f64 {
        (self.fractional_cost * (1.0 + f64::from(self.worst_lack) / 8.0) - self.bound)
            / self.bound.max(self.typical_cost)
    }

    /// Tells whether the weights are near enough to the optimum to guide a search.
    pub fn is_near(&self) -> bool {
        self.round > 1 && self.gap() < 0.1
    }

    /// Tells whether the fractional plan is near enough to the optimum for cuts to be found in it.
    pub fn is_ripe(&self) -> bool {
        self.is_settled() || self.round > 1 && self.gap() < 0.03
    }

    /// Tells whether more rounds would hardly raise the bound.
    pub fn is_settled(&self) -> bool {
        let Some(bounds) = &self.cut_bounds else {
            return self.round >= 100 || self.round > 1 && self.worst_lack < 0.03 && self.gap() < 0.001;
        };
        let gain = bounds.iter().rev().nth(LAST_FEW).map_or(f64::INFINITY, |earlier| self.bound - earlier);
        bounds.len() >= MOST_CUT_ROUNDS || gain <= LEAST_GAIN * self.bound && self.gap() < 0.005
    }

    /// Returns the latest shares and weights, on other lists of sites and witnesses.
    pub fn point(&self, sites: &Shortlist, witnesses: &[Witness]) -> Point {
        let share = |site: &SiteNumber| {
            self.parts.binary_search_by_key(site, |part| part.site).map_or(0.0, |at| self.parts[at].share)
        };
        let weight = |witness: &Witness| {
            self.rows
                .binary_search_by_key(&witness.cell, |row| row.cell)
                .map_or(0.0, |at| self.rows[at].weight)
        };
        Point {
            shares: sites.sites.iter().map(share).collect(),
            weights: witnesses.iter().map(weight).collect(),
        }
    }

    /// Returns the sites that a plan of at most this cost could hold.
    ///
    /// A plan costs at least what the weights prove, plus what each of its sites costs beyond its load.
    pub fn sites_within<'a>(&'a self, scene: &'a Scene, cost: u64) -> impl Iterator<Item = SiteNumber> + 'a {
        let room = i128::from(cost) * i128::from(self.scale) - self.proved;
        scene.sites.iter().filter(move |&site| {
            i128::from(scene.cost(site) as i64 * self.scale - self.loads.of(site)) <= room
        })
    }

    /// Returns the latest weights as a step on the rows of `witnesses`, which must hold all that have weight. That
    /// step rules out the sites that are not [within](Self::sites_within) a cost.
    pub fn latest_weights(&self, scene: &Scene, witnesses: &[Witness]) -> Step {
        let weight = |witness: &Witness| {
            let row = self.rows.binary_search_by_key(&witness.cell, |row| row.cell);
            row.map_or(0, |at| self.whole_weight(scene, self.rows[at].weight))
        };
        weights_step(self.scale as u64, witnesses.iter().map(weight))
    }

    /// Returns some cells, and the steps on their rows that prove [`whole_bound`](Self::whole_bound).
    pub fn best_weights(&self) -> (Vec<u32>, Vec<Step>) {
        let (cells, mut steps) = cuts::steps(&self.best, self.scale as u64 * PARTS);
        steps.push(Step::Close);
        (cells, steps)
    }

    fn whole_weight(&self, scene: &Scene, weight: f32) -> i64 {
        let unit = self.typical_cost * self.scale as f64;
        ((f64::from(weight) * unit) as i64).min(scene.highest_cost as i64 * self.scale)
    }

    /// Renews the rows and the columns, improves the weights, and works out what they prove.
    pub fn round(&mut self, scene: &Scene, witnesses: &Witnesses) {
        self.round += 1;
        if self.cut_bounds.as_ref().is_some_and(|bounds| bounds.len() % 2 == 0) {
            self.renew_cuts(scene);
        }
        self.renew_rows(scene, witnesses);
        let shortlist = self.shortlist(scene);
        let mut matrix = Lists::default();
        self.rows.iter().for_each(|witness| matrix.push(shortlist.columns(&witness.row)));
        self.cuts
            .iter()
            .for_each(|cut| matrix.push(cut.layers.iter().flat_map(|sites| shortlist.columns(sites))));
        let needs = self.rows.iter().map(|witness| scene.needs.of(witness.cell));
        let demands: Vec<f32> =
            needs.chain(self.cuts.iter().map(|cut| cut.need)).map(|need| need as f32).collect();
        let costs: Vec<f32> = shortlist
            .sites
            .iter()
            .map(|&site| (self.cost_left(scene, site) / self.typical_cost) as f32)
            .collect();
        let weights = self.weights_mut().map(|weight| *weight).collect();
        let mut point = Point { shares: vec![0.0; costs.len()], weights };
        self.parts.iter().for_each(|part| point.shares[shortlist.rank(part.site) as usize] = part.share);

        LinearCover { rows: &matrix, demands: &demands, costs: &costs }.improve(&mut point, ITERATIONS);
        self.work += (ITERATIONS * (matrix.items.len() + 10 * (demands.len() + costs.len()))) as u64;

        self.weights_mut().zip(point.weights).for_each(|(old, new)| *old = new);
        let mut used = vec![self.round; costs.len()];
        self.parts.iter().for_each(|part| used[shortlist.rank(part.site) as usize] = part.used);
        let parts = shortlist.sites.iter().zip(point.shares).zip(used).map(|((&site, share), used)| Part {
            site,
            share,
            used: if share > 0.0 { self.round } else { used },
        });
        self.parts = parts.filter(|part| part.used + PATIENCE > self.round).collect();
        self.fractional_cost =
            self.parts.iter().map(|part| f64::from(part.share) * self.cost_left(scene, part.site)).sum();
        self.prove(scene);
        self.cut_bounds.iter_mut().for_each(|bounds| bounds.push(self.bound));
    }

    /// Returns the weights of the rows, and then of the cuts.
    fn weights_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.rows
            .iter_mut()
            .map(|witness| &mut witness.weight)
            .chain(self.cuts.iter_mut().map(|cut| &mut cut.weight))
    }

    /// Rounds the weights to integers, and raises the bound to what they prove.
    fn prove(&mut self, scene: &Scene) {
        let rows: Vec<_> = self.rows.iter().map(|row| (row, self.whole_weight(scene, row.weight))).collect();
        let cuts: Vec<_> = self.cuts.iter().map(|cut| (cut, self.whole_weight(scene, cut.weight))).collect();
        let sets = (rows.iter().map(|&(witness, weight)| (&*witness.row, weight)))
            .chain(cuts.iter().flat_map(|&(cut, weight)| cut.layers.iter().map(move |sites| (sites, weight))))
            .chain(self.frozen.iter().map(|(row, weight)| (row, *weight)));
        self.loads = Loads::new(sets);
        self.work += 6 * self.loads.span().len() as u64;
        let needs = (rows.iter().map(|&(witness, weight)| (scene.needs.of(witness.cell), weight)))
            .chain(cuts.iter().map(|&(cut, weight)| (cut.need, weight)));
        let needed: i128 = needs.map(|(need, weight)| i128::from(need) * i128::from(weight)).sum();
        let own =
            |(site, load): (SiteNumber, i64)| (load - self.frozen_loads.of(site), self.capacity(scene, site));
        let overloaded: Vec<(i64, i64)> =
            self.loads.iter().map(own).filter(|(load, cost)| load > cost).collect();
        self.proved = needed - overloaded.iter().map(|&(load, cost)| i128::from(load - cost)).sum::<i128>();
        let ((shrink, best), unit) =
            (best_shrink(needed, &overloaded), u128::from(PARTS) * self.scale as u128);
        let (bound, whole_bound) = (best as f64 / unit as f64, best.div_ceil(unit) as u64);
        if (whole_bound, bound) > (self.whole_bound, self.bound) {
            (self.whole_bound, self.bound) = (whole_bound, bound);
            let weighted = (rows.iter().map(|&(witness, weight)| (Origin::Target(witness.cell), weight)))
                .chain(cuts.iter().map(|&(cut, weight)| (cut.origin.clone(), weight)));
            let shrunk = weighted.map(|(origin, weight)| (origin, weight * shrink as i64));
            self.best = shrunk.filter(|&(_, weight)| weight > 0).collect();
        }
    }

    /// Returns what a search can learn from it.
    pub fn guide(&self) -> Guide {
        let mut duals = self.rows.clone();
        for cut in &self.cuts {
            let cells = cut.origin.cells();
            for at in
                cells.iter().filter_map(|cell| self.rows.binary_search_by_key(cell, |row| row.cell).ok())
            {
                duals[at].weight += cut.weight * cut.need as f32 / cells.len() as f32;
            }
        }
        let sites =
            self.parts.iter().filter(|part| part.share > NOTABLE_SHARE).map(|part| part.site).collect();
        Guide { duals, sites }
    }
}

/// What a bound suggests to a search.
pub(crate) struct Guide {
    /// Its rows, in the order of their cells, each with its weight and its part of the weights of its cuts.
    pub duals: Vec<Witness>,
    /// The sites that have a share of the fractional plan.
    pub sites: Vec<SiteNumber>,
}
