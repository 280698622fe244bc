//! Chooses the rows, the cuts and the sites that the linear program works on.

use std::sync::Arc;

use rayon::prelude::*;

use super::cuts::{self, Term};
use super::{PATIENCE, Part, Relaxation};
use crate::CellSet;
use crate::siting::cover::witnesses::{Witness, Witnesses};
use crate::siting::loads::{Loads, Shortlist};
use crate::siting::scene::{Scene, SiteNumber};
use crate::siting::spread::spread;

/// A row without weight is of use until it has this much more than it needs.
const ROOM: f32 = 0.05;
/// The rows that a round adds for each tower of the first plan.
const ROWS_PER_TOWER: usize = 3;
/// A site whose load is at least this share of its cost may join the program.
const NEARLY_TIGHT: f64 = 0.98;
/// Cuts are sought without the sites that have less of a share.
const LEAST_SHARE: f32 = 0.002;

impl Relaxation {
    /// Drops the cuts that are of no use, and adds some that the fractional plan violates.
    pub(super) fn renew_cuts(&mut self, scene: &Scene) {
        let parts: Vec<&Part> = self.parts.iter().filter(|part| part.share > LEAST_SHARE).collect();
        let sites = Shortlist::new(parts.iter().map(|part| part.site).collect());
        let shares: Vec<f32> = parts.iter().map(|part| part.share).collect();
        let rows = self.rows.iter().map(|witness| Term::of(witness, scene.needs.of(witness.cell))).collect();
        self.work += cuts::renew(&mut self.cuts, rows, &sites, &shares, self.round);
        // The rows of a cut stay, as new sites are found through the rows.
        self.row_used
            .extend(self.cuts.iter().flat_map(|cut| cut.origin.cells()).map(|cell| (cell, self.round)));
    }

    /// Drops the rows that the fractional plan serves with room to spare, and adds some that it leaves short.
    pub(super) fn renew_rows(&mut self, scene: &Scene, witnesses: &Witnesses) {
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
    pub(super) fn shortlist(&mut self, scene: &Scene) -> Shortlist {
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
}
