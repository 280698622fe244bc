//! Planning problems: finitely many sites, with masts, ranges, costs and redundancy.
//!
//! Where many guards each see many stretches, their regions would not fit in memory. So a region is
//! at first traced only near its guard. A place that a guard sees from afar may then be taken for a
//! gap, and get a witness. That witness's row holds the guard, which gives the mistake away, and from
//! then on the guard's region is traced in full.

mod hopeless;
mod sight;
mod slide;

use std::cmp::Reverse;

use rayon::prelude::*;
use ridgeguard_cover::gallop;
use rustc_hash::{FxHashMap, FxHashSet};

use self::sight::{NEAR_STRETCHES, Sight};
use super::candidates::{Candidates, Slide};
use super::columns::{Matrix, Overlay};
use super::place::{SiteId, SiteSet};
use super::rows::Rows;
use super::witnesses;
use crate::cover::Weight;
use crate::geometry::{Direction, Position, Region, Span, meets, seen_by_at_least, uncovered};
use crate::scene::{Mast, Scene};
use crate::{Control, Error};

/// How many stretches on one side are traced at first for all guards together. Each gets an equal
/// part, and no fewer than [`NEAR_STRETCHES`].
const SHARED_STRETCHES: usize = 1 << 20;

pub(super) struct OnSites<'a> {
    sight: Sight<'a>,
    /// The regions of the latest guards, whole or in part.
    regions: FxHashMap<SiteId, Region>,
    /// The sites whose regions are needed whole.
    needed_whole: FxHashSet<SiteId>,
}

impl<'a> OnSites<'a> {
    pub fn new(scene: &'a Scene, sites: &'a [Mast]) -> Self {
        Self {
            sight: Sight::new(scene, sites),
            regions: FxHashMap::default(),
            needed_whole: FxHashSet::default(),
        }
    }

    /// Tells whether a site that lies in all the rows of another is always as good: there are neither
    /// costs nor redundancy.
    fn is_plain(&self) -> bool {
        let problem = self.sight.scene.problem;
        problem.redundancy == 1 && !problem.has_costs()
    }

    /// Makes sure that `sites` have regions: whole ones where those are needed, and otherwise any, or
    /// new ones of `most` stretches on each side.
    fn trace(&mut self, sites: &[SiteId], most: usize, control: &Control) -> Result<(), Error> {
        let is_due = |site: &&SiteId| match self.regions.get(site) {
            Some(region) => !region.is_whole && self.needed_whole.contains(site),
            None => true,
        };
        let trace = |&site: &SiteId| {
            control.check()?;
            let most = if self.needed_whole.contains(&site) { usize::MAX } else { most };
            Ok((site, self.sight.view(site, most)))
        };
        let traced: Vec<_> = sites.par_iter().filter(is_due).map(trace).collect::<Result<_, Error>>()?;
        self.regions.extend(traced);
        Ok(())
    }

    /// Takes note that `guards` see a witness that was taken for unseen. As many of them as the witness
    /// has `demand` for will be traced whole.
    fn look_farther(&mut self, guards: impl Iterator<Item = SiteId>, demand: u32) {
        let is_partial = |site: &SiteId| self.regions.get(site).is_some_and(|region| !region.is_whole);
        self.needed_whole.extend(guards.filter(is_partial).take(demand as usize));
    }

    /// Takes the cheapest of `seers` until `witness` has enough, and tells whether it has. They are
    /// marked in `taken` and appended to `new`.
    fn serve(
        &mut self,
        witness: &Position,
        seers: &SiteSet,
        taken: &mut [bool],
        new: &mut Vec<SiteId>,
    ) -> bool {
        let demand = self.sight.demand(witness);
        let serving: Vec<SiteId> = seers.iter().filter(|site| taken[site.index()]).collect();
        self.look_farther(serving.iter().copied(), demand);
        // Witnesses come from left to right, so a site further right serves more of those to come.
        let merit = |&site: &SiteId| (Reverse(self.sight.mast(site).cost), site);
        for _ in serving.len()..demand as usize {
            let Some(site) = seers.iter().filter(|site| !taken[site.index()]).max_by_key(merit) else {
                return false;
            };
            taken[site.index()] = true;
            new.push(site);
        }
        true
    }

    /// Returns what the existing towers and the known regions of `guards` leave of `gaps`.
    fn remaining(&self, gaps: &[Span], guards: &[SiteId]) -> Vec<Span> {
        let regions = guards.iter().map(|site| &self.regions[site].spans).chain(&self.sight.standing);
        let spans = regions.flatten().filter(|span| meets(gaps, span));
        uncovered(gaps, &seen_by_at_least(self.sight.scene.problem.redundancy, spans))
    }
}

impl Candidates for OnSites<'_> {
    type Place = SiteId;

    const COMPLETES_CHEAPLY: bool = false;

    fn mark_count(&self) -> usize {
        self.sight.sites.len()
    }

    fn row(&self, witness: &Position, most: usize, out: &mut Vec<Span<SiteId>>) -> Option<u32> {
        let demand = self.sight.demand(witness);
        if demand > 0 {
            let seers = self.sight.seers(witness, most);
            if !seers.are_all {
                return None;
            }
            out.extend(seers.sites.spans());
        }
        Some(demand)
    }

    fn can_serve(&self, rows: &Rows<SiteId>) -> bool {
        let size = |span: &Span<SiteId>| span.last.0 - span.first.0 + 1;
        rows.spans.iter().zip(&rows.demands).all(|(row, &demand)| row.iter().map(size).sum::<u32>() >= demand)
    }

    fn matrix(
        &self,
        overlay: &Overlay<SiteId>,
        former: &[SiteId],
        control: &Control,
    ) -> Result<Matrix<SiteId>, Error> {
        if self.is_plain() {
            let middle = |first: &SiteId, last: &SiteId| (SiteId(first.0.midpoint(last.0)), last.0 - first.0);
            overlay.maximal_places(former, middle, control)
        } else {
            overlay.cheapest_sites(
                self.sight.sites,
                self.sight.scene.problem.redundancy as usize,
                former,
                control,
            )
        }
    }

    fn seen(&mut self, guards: &[SiteId], control: &Control) -> Result<Vec<Span>, Error> {
        self.trace(guards, NEAR_STRETCHES.max(SHARED_STRETCHES / guards.len().max(1)), control)?;
        self.regions.retain(|site, _| guards.binary_search(site).is_ok());
        let spans = self.regions.values().map(|region| &region.spans).chain(&self.sight.standing).flatten();
        Ok(seen_by_at_least(self.sight.scene.problem.redundancy, spans))
    }

    fn learn(&mut self, rows: &Rows<SiteId>, guards: &[SiteId]) {
        let guards_in = |span: &'_ Span<SiteId>| {
            let rest = &guards[guards.partition_point(|&guard| guard < span.first)..];
            &rest[..gallop(rest, |&guard| guard <= span.last)]
        };
        for (row, &demand) in rows.spans.iter().zip(&rows.demands) {
            self.look_farther(row.iter().flat_map(guards_in).copied(), demand);
        }
    }

    fn slide(&mut self, guards: &[SiteId], gaps: &[Span], control: &Control) -> Result<Slide<SiteId>, Error> {
        let (mut guards, mut gaps, mut witnesses) = (guards.to_vec(), gaps.to_vec(), Vec::new());
        if self.is_plain() {
            for direction in [Direction::Right, Direction::Left] {
                witnesses.extend(slide::pull(&self.sight, &mut guards, &gaps, direction, control)?);
                gaps = uncovered(&self.sight.scene.required, &self.seen(&guards, control)?);
            }
        }
        Ok(if gaps.is_empty() { Slide::Covers(guards) } else { Slide::Stuck(witnesses) })
    }

    /// Serves a few witnesses from each gap with cheap sites near them, until no gap is left.
    fn complete(
        &mut self,
        guards: &[SiteId],
        gaps: &[Span],
        control: &Control,
    ) -> Result<Vec<SiteId>, Vec<Span>> {
        let mut gaps = gaps.to_vec();
        let mut taken = vec![false; self.sight.sites.len()];
        guards.iter().for_each(|site| taken[site.index()] = true);
        // The guards that may still matter to a gap.
        let mut active = guards.to_vec();
        while !gaps.is_empty() {
            let witnesses = witnesses::in_gaps(&gaps);
            let rows: Vec<SiteSet> =
                witnesses.par_iter().map(|witness| self.sight.near_seers(witness)).collect();
            let mut unservable = Vec::new();
            for (witness, seers) in witnesses.into_iter().zip(rows) {
                if !self.serve(&witness, &seers, &mut taken, &mut active) {
                    unservable.push(Span::point(witness));
                }
            }
            self.trace(&active, 2 * NEAR_STRETCHES, &Control::unlimited()).expect("nothing stops it");
            gaps = self.remaining(&gaps, &active);
            if !unservable.is_empty() {
                return Err(hopeless::parts_of(&self.sight, gaps, control).unwrap_or(unservable));
            }
            let may_matter =
                |region: &Region| !region.is_whole || region.spans.iter().any(|span| meets(&gaps, span));
            active.retain(|site| may_matter(&self.regions[site]));
        }
        Ok((0..taken.len() as u32).map(SiteId).filter(|site| taken[site.index()]).collect())
    }

    fn weight(&self, guards: &[SiteId]) -> Weight {
        guards.iter().map(|&site| Weight { cost: self.sight.mast(site).cost, count: 1 }).sum()
    }

    fn mast(&self, site: SiteId) -> Mast {
        self.sight.mast(site).clone()
    }
}
