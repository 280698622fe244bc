//! The lower bound: the linear relaxation over all targets and all sites, with both made on demand.
//!
//! Take any weights `u ≥ 0` on some targets, and let a site's *load* be the weight that it sees. A plan
//! sees each target as often as it needs, so its loads add up to at least `Σ need × u`. Hence it costs at
//! least `Σ need × u − Σ max(0, load − cost)`, where the second sum is over all sites. Floats only suggest
//! the weights; they are rounded to integers, and the bound is worked out from those.
//!
//! In a tile, the weights of the cells around it are *frozen*. Their loads leave each site less of its cost.

use std::sync::Arc;

use rayon::prelude::*;
use ridgeguard_check::Step;
use rustc_hash::FxHashMap;

use super::witnesses::{Witness, Witnesses};
use crate::CellSet;
use crate::siting::draft::Draft;
use crate::siting::loads::{Loads, Shortlist};
use crate::siting::scene::{Scene, SiteNumber};
use crate::siting::spread::spread;
use ridgeguard_cover::Lists;
use ridgeguard_cover::linear::{LinearCover, PARTS, Point, best_shrink};
use ridgeguard_cover::prove::weights_step;

/// The iterations of the linear program in a round.
const ITERATIONS: usize = 200;
/// The rounds for which a row or a site stays in the program after it was last of use. Without that, the
/// same ones would leave and come back for ever.
const PATIENCE: u32 = 10;
/// A row without weight is of use until it has this much more than it needs.
const ROOM: f32 = 0.05;
/// The rows that a round adds for each tower of the first plan.
const ROWS_PER_TOWER: usize = 3;
/// A site whose load is at least this share of its cost may join the program.
const NEARLY_TIGHT: f64 = 0.98;

/// A site of the fractional plan.
struct Part {
    site: SiteNumber,
    share: f32,
    /// The last round in which it had a share, or was new.
    used: u32,
}

pub(crate) struct Relaxation {
    /// The rows of the linear program, in the order of their cells, with `u` in units of a typical cost.
    rows: Vec<Witness>,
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
    /// The cells and weights that prove it, for a scale of [`PARTS`] times the usual.
    best: Vec<(u32, i64)>,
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
            let weight = self.whole_weight(scene, &witness);
            (Arc::unwrap_or_clone(witness.row), weight)
        };
        self.frozen = frozen.into_iter().map(whole).collect();
        self.frozen_loads = Loads::new(self.frozen.iter().map(|(row, weight)| (row, *weight)));
        self.rows = rows;
        if !self.rows.is_empty() {
            self.prove(scene);
        }
    }

    /// Returns what the frozen loads leave of a site's cost, in the integer weights.
    fn capacity(&self, scene: &Scene, site: SiteNumber) -> i64 {
        (scene.cost(site) as i64 * self.scale - self.frozen_loads.of(site)).max(0)
    }

    /// Returns the same in the scene's costs.
    fn cost_left(&self, scene: &Scene, site: SiteNumber) -> f64 {
        self.capacity(scene, site) as f64 / self.scale as f64
    }

    /// Returns the weights that have proved most, in the scene's costs.
    pub fn best_in_costs(&self) -> impl Iterator<Item = (u32, f64)> {
        self.best.iter().map(|&(cell, weight)| (cell, weight as f64 / (self.scale as f64 * PARTS as f64)))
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

    /// Tells whether more rounds would hardly raise the bound.
    pub fn is_settled(&self) -> bool {
        self.round >= 100 || self.round > 1 && self.worst_lack < 0.03 && self.gap() < 0.001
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
            row.map_or(0, |at| self.whole_weight(scene, &self.rows[at]))
        };
        weights_step(self.scale as u64, witnesses.iter().map(weight))
    }

    /// Returns some cells, and the step on their rows that proves [`whole_bound`](Self::whole_bound).
    pub fn best_weights(&self) -> (Vec<u32>, Step) {
        let (cells, weights): (_, Vec<i64>) = self.best.iter().copied().unzip();
        (cells, weights_step(self.scale as u64 * PARTS, weights.into_iter()))
    }

    fn whole_weight(&self, scene: &Scene, witness: &Witness) -> i64 {
        let unit = self.typical_cost * self.scale as f64;
        ((f64::from(witness.weight) * unit) as i64).min(scene.highest_cost as i64 * self.scale)
    }

    /// Renews the rows and the columns, improves the weights, and works out what they prove.
    pub fn round(&mut self, scene: &Scene, witnesses: &Witnesses) {
        self.round += 1;
        self.renew_rows(scene, witnesses);
        let shortlist = self.shortlist(scene);
        let mut matrix = Lists::default();
        self.rows.iter().for_each(|witness| matrix.push(shortlist.columns(&witness.row)));
        let demands: Vec<f32> = self.rows.iter().map(|witness| scene.needs.of(witness.cell) as f32).collect();
        let costs: Vec<f32> = shortlist
            .sites
            .iter()
            .map(|&site| (self.cost_left(scene, site) / self.typical_cost) as f32)
            .collect();
        let mut point =
            Point { shares: vec![0.0; costs.len()], weights: self.rows.iter().map(|it| it.weight).collect() };
        self.parts.iter().for_each(|part| point.shares[shortlist.rank(part.site) as usize] = part.share);

        LinearCover { rows: &matrix, demands: &demands, costs: &costs }.improve(&mut point, ITERATIONS);
        self.work += (ITERATIONS * (matrix.items.len() + 10 * (demands.len() + costs.len()))) as u64;

        self.rows.iter_mut().zip(point.weights).for_each(|(witness, weight)| witness.weight = weight);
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
    }

    /// Drops the rows that the fractional plan serves with room to spare, and adds some that it leaves short.
    fn renew_rows(&mut self, scene: &Scene, witnesses: &Witnesses) {
        const ONE: f32 = (1 << 20) as f32;
        let shared = || self.parts.iter().filter(|part| part.share > 0.0);
        let missing: Vec<SiteNumber> =
            shared().map(|part| part.site).filter(|site| !self.views.contains_key(site)).collect();
        self.work += missing.len() as u64 * scene.work_of_view();
        self.views.extend(missing.iter().copied().zip(scene.views(&missing)));
        let served = Loads::new(shared().map(|part| (&self.views[&part.site], (part.share * ONE) as i64)));
        self.work += shared().map(|part| 3 * self.views[&part.site].runs().len() as u64).sum::<u64>();
        if self.views.len() > 2 * self.parts.len() + 1000 {
            self.views.retain(|site, _| self.parts.binary_search_by_key(site, |part| part.site).is_ok());
        }
        let lack = |cell: u32| scene.needs.of(cell) as f32 - served.of(cell) as f32 / ONE;
        self.rows.retain(|witness| {
            let used = self.row_used.entry(witness.cell).or_insert(self.round);
            if witness.weight > 0.0 || lack(witness.cell) > -ROOM {
                *used = self.round;
            }
            *used + PATIENCE > self.round
        });
        self.row_used.retain(|_, used| *used + PATIENCE > self.round);

        let mut short = Vec::new();
        self.worst_lack = 0.0;
        let held: CellSet = self.rows.iter().map(|witness| witness.cell).collect();
        for cell in scene.open.difference(&held).iter() {
            let lack = lack(cell);
            self.worst_lack = self.worst_lack.max(lack);
            if lack > 0.002 {
                let score = if self.parts.is_empty() {
                    scene.surface.ground()[cell as usize]
                } else {
                    -(lack * ONE) as i32
                };
                short.push((score, cell));
            }
        }
        self.work += 4 * scene.open.span().len() as u64 + 20 * short.len() as u64;
        let cells = spread(scene.surface, short, 50 + ROWS_PER_TOWER * self.towers);
        self.work +=
            cells.iter().filter(|&&cell| witnesses.get(cell).is_none()).count() as u64 * scene.work_of_row();
        self.rows.par_extend(cells.into_par_iter().map(|cell| {
            let row =
                witnesses.get(cell).map_or_else(|| Arc::new(scene.row(cell)), |known| Arc::clone(&known.row));
            Witness { cell, row, weight: 0.0 }
        }));
        self.rows.sort_unstable_by_key(|witness| witness.cell);
    }

    /// Returns the sites of the fractional plan, and for each row the most loaded of the others.
    fn shortlist(&mut self, scene: &Scene) -> Shortlist {
        let is_part = |site: SiteNumber| self.parts.binary_search_by_key(&site, |part| part.site).is_ok();
        let mut sites: Vec<SiteNumber> = self.parts.iter().map(|part| part.site).collect();
        let parts = Shortlist::new(sites.clone());
        let nearly = (self.scale as f64 * NEARLY_TIGHT) as f32;
        let tempting = self
            .loads
            .iter()
            .map(|(site, _)| site)
            .filter(|&site| self.loads.worth(scene, site) >= nearly && !is_part(site));
        let tempting = Shortlist::new(tempting.collect());
        for Witness { cell, row, .. } in &self.rows {
            let worth = |&site: &SiteNumber| self.loads.worth(scene, site).to_bits();
            sites.extend(
                tempting.columns(row).map(|column| tempting.sites[column as usize]).max_by_key(worth),
            );
            self.work += 10 * row.runs().len() as u64;
            if !self.row_used.contains_key(cell) || scene.needs.of(*cell) > 1 {
                let mut best: Vec<SiteNumber> = Vec::new();
                for _ in 0..scene.needs.of(*cell) {
                    best.extend(self.loads.best(scene, row, |site| !best.contains(&site)));
                    self.work += row.len() as u64;
                }
                sites.extend(best);
            } else if parts.columns(row).next().is_none() {
                sites.extend(self.loads.best(scene, row, |_| true));
            }
        }
        Shortlist::new(sites)
    }

    /// Rounds the weights to integers, and raises the bound to what they prove.
    fn prove(&mut self, scene: &Scene) {
        let weights: Vec<i64> = self.rows.iter().map(|witness| self.whole_weight(scene, witness)).collect();
        let weighted = || self.rows.iter().zip(weights.iter().copied());
        let frozen = self.frozen.iter().map(|(row, weight)| (row, *weight));
        self.loads = Loads::new(weighted().map(|(witness, weight)| (&*witness.row, weight)).chain(frozen));
        self.work += 6 * self.loads.span().len() as u64;
        let needed: i128 =
            weighted().map(|(it, weight)| i128::from(weight) * i128::from(scene.needs.of(it.cell))).sum();
        let priced = self
            .loads
            .iter()
            .map(|(site, load)| (load - self.frozen_loads.of(site), self.capacity(scene, site)));
        let overloaded: Vec<(i64, i64)> = priced.filter(|(load, cost)| load > cost).collect();
        self.proved = needed - overloaded.iter().map(|&(load, cost)| i128::from(load - cost)).sum::<i128>();
        let ((shrink, best), unit) =
            (best_shrink(needed, &overloaded), u128::from(PARTS) * self.scale as u128);
        let (bound, whole_bound) = (best as f64 / unit as f64, best.div_ceil(unit) as u64);
        if (whole_bound, bound) > (self.whole_bound, self.bound) {
            (self.whole_bound, self.bound) = (whole_bound, bound);
            let shrunk = weighted().map(|(witness, weight)| (witness.cell, weight * shrink as i64));
            self.best = shrunk.filter(|&(_, weight)| weight > 0).collect();
        }
    }
}
