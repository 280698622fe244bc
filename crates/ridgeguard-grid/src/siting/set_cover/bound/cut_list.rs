//! Cuts with their weights, in the form in which tiles hand them on and a checkpoint keeps them.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::cuts::{Cut, Numbering, Origin, Term};
use crate::SiteSet;
use crate::siting::loads::Loads;
use crate::siting::tuning;

/// How many terms a cut of a list may have, and the most targets in it. They keep a damaged list from taking for ever or
/// overflowing. Saved checkpoints rely on them, so they may be widened but never narrowed.
const TERMS: RangeInclusive<usize> = 3..=4;
const MOST_TARGETS: usize = 240;

const _: () = assert!(
    *TERMS.start() <= *tuning::TERMS.start()
        && *tuning::TERMS.end() <= *TERMS.end()
        && *tuning::TERMS.end() * tuning::MOST_TARGETS_IN_TERM <= MOST_TARGETS,
    "the search would make cuts that a checkpoint cannot hold"
);

/// Rows that every plan meets, each half the sum of some others, as in a certificate. `C` stands for a cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CutList<C> {
    /// The targets whose rows they start from.
    pub cells: Vec<C>,
    /// Each cut as its terms and its weight, in units of cost. The cells are numbered from 0, and then the cuts.
    pub cuts: Vec<(Vec<u32>, f32)>,
}

impl<C> CutList<C> {
    /// Returns the same list with other names for the cells.
    pub fn map_cells<D>(&self, name: impl FnMut(&C) -> D) -> CutList<D> {
        CutList { cells: self.cells.iter().map(name).collect(), cuts: self.cuts.clone() }
    }

    /// Tells whether each cut is made of a few earlier rows, and has a weight that is not negative.
    pub fn is_valid(&self) -> bool {
        let mut targets = vec![1; self.cells.len()];
        self.cuts.iter().all(|(terms, weight)| {
            let sum: Option<usize> = terms.iter().map(|&term| targets.get(term as usize)).sum();
            targets.extend(sum);
            TERMS.contains(&terms.len()) && sum.is_some_and(|sum| sum <= MOST_TARGETS) && *weight >= 0.0
        })
    }
}

impl CutList<Option<u32>> {
    /// Lists some cuts with their weights.
    pub(super) fn of(cuts: &[(&Origin, f32)]) -> Self {
        let numbering = Numbering::new(cuts.iter().map(|cut| cut.0));
        let mut weights = vec![0.0; numbering.sums.len()];
        for &(origin, weight) in cuts {
            weights[numbering.of(origin) as usize - numbering.cells.len()] = weight;
        }
        let Numbering { cells, sums, .. } = numbering;
        Self { cells: cells.into_iter().map(Some).collect(), cuts: sums.into_iter().zip(weights).collect() }
    }

    /// Returns the cells that are there.
    pub(crate) fn known_cells(&self) -> impl Iterator<Item = u32> {
        self.cells.iter().flatten().copied()
    }

    /// Makes the cuts of a valid list, and hands those that have a weight to `take`. `row_of` gives a cell's row and need.
    pub(super) fn rebuild(
        &self,
        row_of: &(dyn Fn(Option<u32>) -> (SiteSet, u32) + Sync),
        mut take: impl FnMut(&Cut, f32),
    ) {
        // A row is dropped once no later cut needs it, as all together would take far more memory.
        let mut last_uses = vec![0; self.cells.len() + self.cuts.len()];
        for (number, (terms, _)) in self.cuts.iter().enumerate() {
            terms.iter().for_each(|&term| last_uses[term as usize] = number);
        }
        let of_cell = |&cell: &Option<u32>| {
            let ((row, need), origin) = (row_of(cell), Origin::Target(cell.unwrap_or(u32::MAX)));
            Cut { origin, layers: vec![row], need, multiplier: 0.0, used: 0 }
        };
        let mut rows: Vec<Cut> = self.cells.par_iter().map(of_cell).collect();
        for (number, (terms, weight)) in self.cuts.iter().enumerate() {
            let parts: Vec<Term> = terms.iter().map(|&term| rows[term as usize].as_term()).collect();
            let cut = Cut::new(&parts.iter().collect::<Vec<_>>(), 0);
            if *weight > 0.0 {
                take(&cut, *weight);
            }
            rows.push(cut);
            let used = terms.iter().map(|&term| term as usize).chain([rows.len() - 1]);
            used.filter(|&row| last_uses[row] <= number).for_each(|row| rows[row].layers = Vec::new());
        }
    }

    /// Adds to `loads` what the cuts of a valid list put on the sites, and returns the sum of their needs times their
    /// weights. `whole` makes an integer of a weight, up to 2^40.
    pub(crate) fn add_loads(
        &self,
        loads: &mut Loads,
        row_of: &(dyn Fn(Option<u32>) -> (SiteSet, u32) + Sync),
        whole: impl Fn(f32) -> i64,
    ) -> i128 {
        let (mut needed, mut batch) = (0, Vec::new());
        let mut add = |batch: &mut Vec<(SiteSet, i64)>| {
            loads.add(&Loads::new(batch.iter().map(|(layer, weight)| (layer.runs(), *weight))));
            batch.clear();
        };
        self.rebuild(row_of, |cut, weight| {
            needed += i128::from(cut.need) * i128::from(whole(weight));
            batch.extend(cut.layers.iter().map(|layer| (layer.clone(), whole(weight))));
            if batch.len() >= tuning::BATCH {
                add(&mut batch);
            }
        });
        add(&mut batch);
        needed
    }
}
