//! Pricing and separation: chooses the rows, the cuts and the sites that the restricted master works on.

use std::sync::Arc;

use rayon::prelude::*;

use super::cuts::Term;
use super::separation;
use super::{Column, RestrictedMaster};
use crate::siting::instance::Instance;
use crate::siting::loads::{ColumnSubset, Loads};
use crate::siting::set_cover::witnesses::{Witness, Witnesses};
use crate::siting::spread::spread;
use crate::siting::tuning;
use crate::{CellSet, SiteId};

impl RestrictedMaster {
    /// Drops the cuts that are of no use, and adds some that the fractional plan violates. They are made of its rows, of
    /// the other `witnesses` and of earlier cuts.
    pub(super) fn separate_cuts(&mut self, instance: &Instance, witnesses: &Witnesses) {
        let support: Vec<&Column> =
            self.support.iter().filter(|column| column.share > tuning::LEAST_SHARE).collect();
        let sites = ColumnSubset::new(support.iter().map(|column| column.site).collect());
        let shares: Vec<f32> = support.iter().map(|column| column.share).collect();
        let held: CellSet = self.rows.iter().map(|witness| witness.cell).collect();
        let others = witnesses.iter().filter(|it| instance.open.contains(it.cell) && !held.contains(it.cell));
        let rows = self.rows.iter().chain(others);
        let rows = rows.map(|witness| Term::of(witness, instance.demand.of(witness.cell))).collect();
        self.work += separation::separate(&mut self.cuts, rows, &sites, &shares, self.round);

        // The rows of a cut are held too, as new sites are found through the rows.
        let in_cuts: CellSet = self.cuts.iter().flat_map(|cut| cut.origin.cells()).collect();
        let new = in_cuts.difference(&held);
        let new = new.iter().filter_map(|cell| witnesses.get(cell));
        self.rows.extend(new.map(|witness| Witness { multiplier: 0.0, ..witness.clone() }));
        self.row_used.extend(in_cuts.iter().map(|cell| (cell, self.round)));
    }

    /// Drops the rows that the fractional plan serves with room to spare, and adds some that it leaves short.
    pub(super) fn separate_rows(&mut self, instance: &Instance, witnesses: &Witnesses) {
        const ONE: f32 = (1 << 20) as f32;
        let shared = || self.support.iter().filter(|column| column.share > 0.0);
        let missing: Vec<SiteId> =
            shared().map(|column| column.site).filter(|site| !self.coverages.contains_key(site)).collect();
        self.work += missing.len() as u64 * instance.hints.work_of_column;
        self.coverages.extend(missing.iter().copied().zip(instance.coverages(&missing)));
        let served = Loads::new(
            shared().map(|column| (self.coverages[&column.site].runs(), (column.share * ONE) as i64)),
        );
        self.work += shared().map(|column| 3 * self.coverages[&column.site].runs().len() as u64).sum::<u64>();
        if self.coverages.len() > 2 * self.support.len() + 1000 {
            self.coverages
                .retain(|site, _| self.support.binary_search_by_key(site, |column| column.site).is_ok());
        }
        let violation = |cell: u32| instance.demand.of(cell) as f32 - served.at(cell) as f32 / ONE;
        self.rows.retain(|witness| {
            let used = self.row_used.entry(witness.cell).or_insert(self.round);
            if witness.multiplier > 0.0 || violation(witness.cell) > -tuning::ROW_SLACK {
                *used = self.round;
            }
            *used + tuning::IDLE_ROUNDS > self.round
        });
        self.row_used.retain(|_, used| *used + tuning::IDLE_ROUNDS > self.round);

        let mut short = Vec::new();
        self.worst_violation = 0.0;
        let held: CellSet = self.rows.iter().map(|witness| witness.cell).collect();
        for cell in instance.open.difference(&held).iter() {
            let violation = violation(cell);
            self.worst_violation = self.worst_violation.max(violation);
            if violation > tuning::LEAST_ROW_VIOLATION {
                let score = if self.support.is_empty() {
                    instance.surface.ground()[cell as usize]
                } else {
                    -(violation * ONE) as i32
                };
                short.push((score, cell));
            }
        }
        self.work += 4 * instance.open.span().len() as u64 + 20 * short.len() as u64;
        let cells = spread(instance.surface, short, 50 + tuning::ROWS_PER_TOWER * self.towers);
        self.work += cells.iter().filter(|&&cell| witnesses.get(cell).is_none()).count() as u64
            * instance.hints.work_of_row;
        self.rows.par_extend(cells.into_par_iter().map(|cell| {
            let row = witnesses
                .get(cell)
                .map_or_else(|| Arc::new(instance.row(cell)), |known| Arc::clone(&known.row));
            Witness { cell, row, multiplier: 0.0 }
        }));
        self.rows.sort_unstable_by_key(|witness| witness.cell);
    }

    /// Returns the sites of the fractional plan, and for each row the most loaded of the others.
    pub(super) fn price_sites(&mut self, instance: &Instance) -> ColumnSubset {
        let is_in_support =
            |site: SiteId| self.support.binary_search_by_key(&site, |column| column.site).is_ok();
        let mut sites: Vec<SiteId> = self.support.iter().map(|column| column.site).collect();
        let support = ColumnSubset::new(sites.clone());
        let nearly = (self.scale as f64 * tuning::NEARLY_TIGHT) as f32;
        let tempting = self
            .loads
            .iter()
            .map(|(site, _)| site)
            .filter(|&site| self.loads.per_cost(instance, site) >= nearly && !is_in_support(site));
        let tempting = ColumnSubset::new(tempting.collect());
        for Witness { cell, row, .. } in &self.rows {
            let score = |&site: &SiteId| self.loads.per_cost(instance, site).to_bits();
            sites.extend(
                tempting.columns(row).map(|column| tempting.sites[column as usize]).max_by_key(score),
            );
            self.work += 10 * row.runs().len() as u64;
            if !self.row_used.contains_key(cell) || instance.demand.of(*cell) > 1 {
                let mut best: Vec<SiteId> = Vec::new();
                for _ in 0..instance.demand.of(*cell) {
                    best.extend(self.loads.best(instance, row, |site| !best.contains(&site)));
                    self.work += row.len() as u64;
                }
                sites.extend(best);
            } else if support.columns(row).next().is_none() {
                sites.extend(self.loads.best(instance, row, |_| true));
            }
        }
        ColumnSubset::new(sites)
    }
}
