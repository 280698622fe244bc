//! A bound on full covers whose towers must form one network.
//!
//! Such a plan has a tower in each of some [`rings`]. Those are given to the plain search as further targets, so that its
//! bound counts the relays too, and a tower that both covers and relays counts once.

mod rings;

use ridgeguard_check::PriceList;
use ridgeguard_cover::Control;

use super::instance::Instance;
use super::{SearchOptions, plain, tuning};
use crate::{
    Cell, CellSet, CoverageModel, Error, Hints, Linkage, Requirement, SiteId, SiteSet, Spacing, Surface,
};

/// What is known of the linked plans that cover every target.
#[doc(hidden)]
pub struct LinkedCovers<'a> {
    /// Their model, with the sites that can only relay.
    pub model: &'a dyn CoverageModel,
    /// Their hops.
    pub linkage: &'a dyn Linkage,
    /// How many towers must cover a target.
    pub redundancy: u32,
    /// The targets that are left out.
    pub skipped: &'a CellSet,
    /// The new towers that all must have.
    pub pinned: &'a SiteSet,
    /// The new towers of a cover that need not be linked.
    pub unlinked: &'a SiteSet,
}

impl LinkedCovers<'_> {
    /// Returns a cost that none is below, and a number of towers that none of that cost is, with the existing ones. Both
    /// are 0 if the links are not found to ask for more than the unlinked plan has.
    ///
    /// # Errors
    /// If the search fails.
    pub fn bound(&self, control: &Control) -> Result<(u64, usize), Error> {
        control.timed("link_bound", || self.solve_with_rings(control))
    }

    fn solve_with_rings(&self, control: &Control) -> Result<(u64, usize), Error> {
        let Self { model, linkage, pinned, unlinked, .. } = *self;
        let standing = model.existing().into_iter().chain(linkage.has_hub().then_some(SiteId::HUB));
        let towers: Vec<SiteId> = standing.clone().chain(unlinked.iter()).collect();
        let (count, clusters) = (towers.len(), rings::clusters(linkage, towers, control).len());
        if clusters < 2 || control.check().is_err() {
            return Ok((0, 0));
        }
        control.report("bounding the relays", 0, None);
        let requirement = Requirement { redundancy: self.redundancy, ..Requirement::default() };
        let mut instance = Instance::unpriced(model, &requirement, pinned);
        instance.give_up(self.skipped);
        // The rings get half of the time, and the search on them the rest.
        let share = tuning::TIME_FOR_LINKED_BOUND;
        let mut limits = [share / 2.0, share].map(|share| control.part_of_limits(share));
        limits.iter_mut().for_each(|limits| limits.progress = None);
        let effort = tuning::effort_for_rings(count, clusters, limits[0].time_limit);
        let [for_rings, for_both] = limits.each_ref().map(Control::new);
        let rings =
            rings::rings(&instance, linkage, standing.chain(pinned.iter()).collect(), effort, &for_rings);
        if for_both.check().is_err()
            || rings.iter().all(|ring| unlinked.iter().any(|site| ring.contains(site)))
        {
            return Ok((0, 0));
        }

        let with_rings = WithRings::new(self, rings)?;
        let options = SearchOptions { pinned: pinned.clone(), ..SearchOptions::default() };
        let (relaxed, _) = plain::solve(&with_rings, &requirement, &options, None, &for_both)?;
        Ok((relaxed.cost_bound, relaxed.lower_bound.saturating_sub(with_rings.stand_ins.len())))
    }
}

/// A model with a further target for each ring, on rows that are added below its surface.
struct WithRings<'a> {
    model: &'a dyn CoverageModel,
    surface: Surface,
    targets: CellSet,
    rings: Vec<SiteSet>,
    /// The cell of the first ring.
    first_cell: u32,
    /// A ring needs only one tower. So these towers exist, and cover each ring for the rest of the redundancy.
    stand_ins: Vec<SiteId>,
}

impl<'a> WithRings<'a> {
    fn new(covers: &LinkedCovers<'a>, rings: Vec<SiteSet>) -> Result<Self, Error> {
        let (model, old) = (covers.model, covers.model.surface());
        let rows = old.height() + rings.len().div_ceil(old.width());
        let mut ground = old.ground().to_vec();
        ground.resize(rows * old.width(), old.highest());
        let surface = Surface::new(old.width(), ground, Spacing::uniform(rows, old.spacing().typical())?)?;
        let (first_cell, mut targets) =
            (old.ground().len() as u32, model.targets().difference(covers.skipped));
        targets.push_run(first_cell..first_cell + rings.len() as u32);
        let stand_ins = (1..covers.redundancy).map(|number| SiteId(SiteId::HUB.0 - number)).collect();
        Ok(Self { model, surface, targets, rings, first_cell, stand_ins })
    }
}

impl CoverageModel for WithRings<'_> {
    fn surface(&self) -> &Surface {
        &self.surface
    }

    fn targets(&self) -> &CellSet {
        &self.targets
    }

    fn sites(&self) -> &SiteSet {
        self.model.sites()
    }

    fn cell(&self, site: SiteId) -> Cell {
        if self.stand_ins.contains(&site) { Cell::new(0, 0) } else { self.model.cell(site) }
    }

    fn column(&self, site: SiteId) -> CellSet {
        let is_stand_in = self.stand_ins.contains(&site);
        let mut column = if is_stand_in { CellSet::default() } else { self.model.column(site) };
        for (cell, ring) in (self.first_cell..).zip(&self.rings) {
            if is_stand_in || ring.contains(site) {
                column.push(cell);
            }
        }
        column
    }

    fn row(&self, target: u32) -> SiteSet {
        let ring = target.checked_sub(self.first_cell);
        ring.map_or_else(|| self.model.row(target), |ring| self.rings[ring as usize].clone())
    }

    fn existing(&self) -> Vec<SiteId> {
        [self.model.existing(), self.stand_ins.clone()].concat()
    }

    fn cost(&self, site: SiteId) -> u64 {
        self.model.cost(site)
    }

    fn prices(&self) -> PriceList {
        self.model.prices()
    }

    fn hints(&self) -> Hints {
        let hints = self.model.hints();
        Hints { longest_column: hints.longest_column.map(|targets| targets + self.rings.len()), ..hints }
    }
}
