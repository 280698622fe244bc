//! A site's *load*, which is the sum of the multipliers of the rows that hold it, and subsets of the sites.

use std::ops::Range;

use super::instance::Instance;
use crate::{SiteId, SiteSet};

/// For each site in a span of numbers, the sum of the multipliers of the rows that hold it.
#[derive(Clone)]
pub(crate) struct Loads {
    first: u32,
    loads: Vec<i64>,
}

impl Loads {
    /// Adds up rows with their multipliers, in time that grows with their runs and not with their sites.
    pub fn new<'a>(rows: impl Iterator<Item = (&'a [Range<u32>], i64)> + Clone) -> Self {
        let spans = rows.clone().filter_map(|(row, _)| Some(row.first()?.start..row.last()?.end));
        let span = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        let mut loads = vec![0; span.len() + 1];
        for (row, multiplier) in rows.filter(|row| row.1 != 0) {
            for run in row {
                loads[(run.start - span.start) as usize] += multiplier;
                loads[(run.end - span.start) as usize] -= multiplier;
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

    pub fn span(&self) -> Range<u32> {
        self.first..self.first + self.loads.len() as u32
    }

    #[inline]
    pub fn of(&self, site: SiteId) -> i64 {
        self.at(site.0)
    }

    /// Is [`of`](Self::of) by number. With columns in place of rows, it gives how much each target is covered.
    #[inline]
    pub fn at(&self, number: u32) -> i64 {
        self.loads.get(number.wrapping_sub(self.first) as usize).copied().unwrap_or(0)
    }

    /// Returns each site in the span with its load.
    pub fn iter(&self) -> impl Iterator<Item = (SiteId, i64)> + '_ {
        self.span().map(SiteId).zip(self.loads.iter().copied())
    }

    /// Adds the loads of `other`, whose span may differ.
    pub fn add(&mut self, other: &Self) {
        let spans = [self.span(), other.span()].into_iter().filter(|span| !span.is_empty());
        let span = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default();
        if span != self.span() {
            *self = Self { first: span.start, loads: span.map(|number| self.at(number)).collect() };
        }
        let own = self.loads.iter_mut().skip(other.first.saturating_sub(self.first) as usize);
        own.zip(&other.loads).for_each(|(load, more)| *load = load.saturating_add(*more));
    }

    /// Takes out one of the rows that were added.
    pub fn subtract(&mut self, row: &SiteSet, multiplier: i64) {
        for run in row.runs() {
            let indices = (run.start - self.first) as usize..(run.end - self.first) as usize;
            self.loads[indices].iter_mut().for_each(|load| *load -= multiplier);
        }
    }

    /// Returns a site's load for its cost.
    #[inline]
    pub fn per_cost(&self, instance: &Instance, site: SiteId) -> f32 {
        instance.per_cost(site, self.of(site) as f32)
    }

    /// Returns the site with the most load for its cost among those of `sites` that `is_allowed` lets through.
    pub fn best(
        &self,
        instance: &Instance,
        sites: &SiteSet,
        is_allowed: impl Fn(SiteId) -> bool,
    ) -> Option<SiteId> {
        let (mut best, mut most) = (None, f32::NEG_INFINITY);
        for run in sites.runs() {
            for site in run.clone().map(SiteId) {
                let score = self.per_cost(instance, site);
                if score > most && is_allowed(site) {
                    (best, most) = (Some(site), score);
                }
            }
        }
        best
    }
}

/// Returns the `count` sites with the highest scores, the best first. No score may be negative, and of two
/// that are equal the lower number wins.
pub(crate) fn greatest(scores: impl Iterator<Item = (f32, SiteId)>, count: usize) -> Vec<SiteId> {
    // The bits of a float that is not negative order as the float does.
    let mut ranked: Vec<u64> =
        scores.map(|(score, site)| u64::from(!score.to_bits()) << 32 | u64::from(site.0)).collect();
    if ranked.len() > count {
        ranked.select_nth_unstable(count);
        ranked.truncate(count);
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|key| SiteId(key as u32)).collect()
}

/// Some sites, numbered afresh from 0 as the columns of a matrix.
pub(crate) struct ColumnSubset {
    pub sites: Vec<SiteId>,
    /// For each number from the first site to just past the last, how many of the sites come before it.
    ranks: Vec<u32>,
}

impl ColumnSubset {
    pub fn new(mut sites: Vec<SiteId>) -> Self {
        sites.sort_unstable();
        sites.dedup();
        let mut ranks = vec![0];
        for (rank, &site) in sites.iter().enumerate() {
            ranks.resize((site.0 - sites[0].0) as usize + 1, rank as u32);
            ranks.push(rank as u32 + 1);
        }
        Self { sites, ranks }
    }

    /// Returns how many of the sites come before `site`, which for one of them is its column.
    #[inline]
    pub fn rank(&self, site: SiteId) -> u32 {
        let index = site.0.saturating_sub(self.sites.first().map_or(0, |first| first.0)) as usize;
        self.ranks[index.min(self.ranks.len() - 1)]
    }

    /// Returns the columns of those sites that are in `row`.
    pub fn columns<'a>(&'a self, row: &'a SiteSet) -> impl Iterator<Item = u32> + 'a {
        row.runs().iter().flat_map(|run| self.rank(SiteId(run.start))..self.rank(SiteId(run.end)))
    }
}
