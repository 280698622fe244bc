//! Which site covers which target: all that the search knows of a problem.

use std::ops::Range;

use ridgeguard_check::PriceList;

use crate::{Cell, CellSet, Error, Surface};

/// A site: one kind of tower in one place. Its number has a meaning only to its [`CoverageModel`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SiteId(pub u32);

impl SiteId {
    /// Stands for the hub of a [`Linkage`].
    pub const HUB: Self = Self(u32::MAX);
}

/// A set of sites, stored as runs of consecutive numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SiteSet(pub(crate) CellSet);

impl SiteSet {
    /// Returns the sites whose numbers are in these runs, which may overlap and come in any order.
    pub fn from_runs(runs: impl IntoIterator<Item = Range<u32>>) -> Self {
        Self(CellSet::from_runs(runs))
    }

    /// Returns the runs of consecutive numbers, in increasing order.
    pub fn runs(&self) -> &[Range<u32>] {
        self.0.runs()
    }

    /// Returns the sites in increasing order.
    pub fn iter(&self) -> impl Iterator<Item = SiteId> + '_ {
        self.0.iter().map(SiteId)
    }

    /// Returns how many sites there are, in time that grows with the number of runs.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Tells whether there is no site.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Tells whether `site` is in the set.
    pub fn contains(&self, site: SiteId) -> bool {
        self.0.span().contains(&site.0) && self.0.contains(site.0)
    }
}

impl FromIterator<SiteId> for SiteSet {
    fn from_iter<I: IntoIterator<Item = SiteId>>(sites: I) -> Self {
        Self(sites.into_iter().map(|site| site.0).collect())
    }
}

/// A matrix of sites against targets, which is asked for one row or one column at a time and never held whole.
///
/// Targets are cells of a surface. Any number of sites may share a cell, and a plan may use several of those unless they
/// have one [place](Self::place). Columns and rows must also be right for the cells that a plan
/// [must cover](crate::Requirement::must_cover). The search is quickest if sites that cover much the same targets have consecutive numbers, and its memory grows with the
/// span of the numbers. [`Viewsheds`](crate::Viewsheds) is the model for line of sight.
pub trait CoverageModel: Sync {
    /// Returns the ground. It only guides the search, which moves nearby towers together, takes low targets to be hard
    /// to cover, and tries high sites first.
    fn surface(&self) -> &Surface;

    /// Returns the cells to be covered.
    fn targets(&self) -> &CellSet;

    /// Returns the sites on which a new tower may stand. Those that cover no target may be left out.
    fn sites(&self) -> &SiteSet;

    /// Returns the cell of the surface on which a site stands.
    fn cell(&self, site: SiteId) -> Cell;

    /// Returns the targets that a site covers. Cells that are not targets are ignored.
    fn column(&self, site: SiteId) -> CellSet;

    /// Returns the sites whose [`column`](Self::column) holds the target with this cell number. The bounds are true
    /// only if the two agree exactly. Numbers that are not among the [`sites`](Self::sites) are ignored.
    fn row(&self, target: u32) -> SiteSet;

    /// Returns the [`row`](Self::row), perhaps with a few sites too many if that is [much quicker](Hints::rough_work). It
    /// serves for samples, whose bound can only get weaker by it.
    fn rough_row(&self, target: u32) -> SiteSet {
        self.row(target)
    }

    /// Likewise returns the [`column`](Self::column). It only chooses the sites that are worth counting.
    fn rough_column(&self, site: SiteId) -> CellSet {
        self.column(site)
    }

    /// Returns the towers that stand already. They are not among the [`sites`](Self::sites), and cost nothing.
    fn existing(&self) -> Vec<SiteId> {
        Vec::new()
    }

    /// Tells whether a new tower may stand on `site`, even if that covers no target.
    fn can_build(&self, site: SiteId) -> bool {
        self.sites().contains(site)
    }

    /// Returns what a tower on `site` costs, up to [`Problem::HIGHEST_COST`](crate::Problem::HIGHEST_COST).
    fn cost(&self, _site: SiteId) -> u64 {
        1
    }

    /// Returns the costs of all sites, and perhaps further ones.
    fn prices(&self) -> PriceList {
        PriceList::new(self.sites().iter().map(|site| self.cost(site)))
    }

    /// Returns a number that a site shares with just those that a plan cannot have beside it. Those must be
    /// [on its cell](Self::sites_on).
    fn place(&self, site: SiteId) -> u32 {
        site.0
    }

    /// Returns the sites on a cell. Without them, the search for a budget tries no small moves.
    fn sites_on(&self, _cell: Cell) -> Vec<SiteId> {
        Vec::new()
    }

    /// Returns what helps the search to plan its work.
    fn hints(&self) -> Hints {
        Hints::default()
    }
}

/// What a [`CoverageModel`] knows of itself. The default suits a matrix that is stored.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hints {
    /// About how many nanoseconds a column takes to make. It must not be measured, or plans would differ between runs.
    pub work_of_column: u64,
    /// The same for a row.
    pub work_of_row: u64,
    /// The same for a rough column and a [rough row](CoverageModel::rough_row), if the model has those.
    pub rough_work: Option<[u64; 2]>,
    /// No site covers more targets. Bounds rely on this.
    pub longest_column: Option<usize>,
    /// Sites to try for a share or a budget even if there is time for only a sample.
    pub favourites: Vec<SiteId>,
    /// Whether some sites share a [place](CoverageModel::place). Bounds and plans rely on this.
    pub has_shared_places: bool,
}

impl Hints {
    /// Returns the work for the row of a sample.
    pub(crate) fn work_of_sample(&self) -> u64 {
        self.rough_work.map_or(self.work_of_row, |[_, row]| row.clamp(1, self.work_of_row))
    }
}

/// The rule that all towers of a plan form one network. It knows towers by their sites, existing ones too.
pub trait Linkage: Sync {
    /// Tells whether the network must have the tower [`SiteId::HUB`], which covers nothing and costs nothing.
    fn has_hub(&self) -> bool;

    /// Returns the most hops from the hub to any tower, if that is limited.
    fn most_hops(&self) -> Option<u32>;

    /// Tells whether two towers are one hop apart, in either order.
    fn are_linked(&self, from: SiteId, to: SiteId) -> bool;

    /// Returns those of the `wanted` sites that are linked to one of `sources`.
    fn reach(&self, sources: &[SiteId], wanted: &SiteSet) -> SiteSet;

    /// Returns the [`reach`](Self::reach) of very many sources, with any other `wanted` sites if that is much quicker. It
    /// serves for bounds, which can only get weaker by them.
    fn rough_reach(&self, _sources: &SiteSet, wanted: &SiteSet) -> SiteSet {
        wanted.clone()
    }

    /// Returns about how many nanoseconds the reach of one source takes. It must not be measured, or bounds would differ
    /// between runs.
    fn work_of_reach(&self) -> u64 {
        1_000_000
    }
}

/// Brings the rows of a model from elsewhere, such as other machines or an earlier run.
pub trait RowSource: Sync {
    /// Returns how many samples to take, given what the search proposes. An earlier run's rows serve only its number.
    fn samples(&self, proposed: usize) -> usize;

    /// Returns how many rows it makes at a time, where each thread of this process would make one.
    fn threads(&self) -> usize;

    /// Returns the [row](CoverageModel::row) of each target. Those that follow each other are mostly near each other.
    /// It may return only the first rows, once the search has been stopped.
    ///
    /// # Errors
    /// If it cannot. The search then fails.
    fn rows(&self, targets: &[u32]) -> Result<Vec<SiteSet>, Error>;
}
