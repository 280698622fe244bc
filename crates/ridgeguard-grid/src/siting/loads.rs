//! The weight of witnesses that each site sees, and short lists of the sites that see most.

use std::ops::Range;

use super::scene::{Scene, SiteNumber};
use crate::CellSet;

/// For each site in a span of numbers, the total weight of the rows that hold it.
#[derive(Clone)]
pub(crate) struct Loads {
    first: SiteNumber,
    loads: Vec<i64>,
}

impl Loads {
    /// Adds up weighted rows, in time that grows with their runs and not with their sites.
    pub fn new<'a>(rows: impl Iterator<Item = (&'a CellSet, i64)> + Clone) -> Self {
        let spans = rows.clone().map(|(row, _)| row.span()).filter(|span| !span.is_empty());
        let span = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        let mut loads = vec![0; span.len() + 1];
        for (row, weight) in rows.filter(|row| row.1 != 0) {
            for run in row.runs() {
                loads[(run.start - span.start) as usize] += weight;
                loads[(run.end - span.start) as usize] -= weight;
            }
        }
        let mut sum = 0;
        for load in &mut loads {
            sum += *load;
            *load = sum;
        }
        loads.pop();
        Self { first: span.start, loads }
    }

    pub fn span(&self) -> Range<SiteNumber> {
        self.first..self.first + self.loads.len() as u32
    }

    #[inline]
    pub fn of(&self, site: SiteNumber) -> i64 {
        self.loads.get(site.wrapping_sub(self.first) as usize).copied().unwrap_or(0)
    }

    /// Returns each site in the span with its load.
    pub fn iter(&self) -> impl Iterator<Item = (SiteNumber, i64)> + '_ {
        self.span().zip(self.loads.iter().copied())
    }

    /// Takes out one of the rows that were added.
    pub fn subtract(&mut self, row: &CellSet, weight: i64) {
        for run in row.runs() {
            let indices = (run.start - self.first) as usize..(run.end - self.first) as usize;
            self.loads[indices].iter_mut().for_each(|load| *load -= weight);
        }
    }

    /// Returns a site's load for its cost.
    #[inline]
    pub fn worth(&self, scene: &Scene, site: SiteNumber) -> f32 {
        scene.worth(site, self.of(site) as f32)
    }

    /// Returns the site of the greatest worth among those of `sites` that `is_allowed` lets through.
    pub fn best(
        &self,
        scene: &Scene,
        sites: &CellSet,
        is_allowed: impl Fn(SiteNumber) -> bool,
    ) -> Option<SiteNumber> {
        let (mut best, mut most) = (None, f32::NEG_INFINITY);
        for run in sites.runs() {
            for site in run.clone() {
                let worth = self.worth(scene, site);
                if worth > most && is_allowed(site) {
                    (best, most) = (Some(site), worth);
                }
            }
        }
        best
    }
}

/// Returns the `count` numbers of the greatest worth, the best first. No worth may be negative, and of two
/// that are equal the lower number wins.
pub(crate) fn greatest(worths: impl Iterator<Item = (f32, u32)>, count: usize) -> Vec<u32> {
    // The bits of a float that is not negative order as the float does.
    let mut ranked: Vec<u64> =
        worths.map(|(worth, number)| u64::from(!worth.to_bits()) << 32 | u64::from(number)).collect();
    if ranked.len() > count {
        ranked.select_nth_unstable(count);
        ranked.truncate(count);
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|key| key as u32).collect()
}

/// Some sites, numbered afresh from 0 as the columns of a matrix.
pub(crate) struct Shortlist {
    pub sites: Vec<SiteNumber>,
    /// For each number from the first site to just past the last, how many of the sites come before it.
    ranks: Vec<u32>,
}

impl Shortlist {
    pub fn new(mut sites: Vec<SiteNumber>) -> Self {
        sites.sort_unstable();
        sites.dedup();
        let mut ranks = vec![0];
        for (rank, &site) in sites.iter().enumerate() {
            ranks.resize((site - sites[0]) as usize + 1, rank as u32);
            ranks.push(rank as u32 + 1);
        }
        Self { sites, ranks }
    }

    /// Returns how many of the sites come before `site`, which for one of them is its column.
    #[inline]
    pub fn rank(&self, site: SiteNumber) -> u32 {
        let index = site.saturating_sub(self.sites.first().copied().unwrap_or(0)) as usize;
        self.ranks[index.min(self.ranks.len() - 1)]
    }

    /// Returns the columns of those sites that are in `row`.
    pub fn columns<'a>(&'a self, row: &'a CellSet) -> impl Iterator<Item = u32> + 'a {
        row.runs().iter().flat_map(|run| self.rank(run.start)..self.rank(run.end))
    }
}
