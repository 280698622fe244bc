//! Looks for cuts that a fractional plan violates.
//!
//! The *excess* of some terms is what they have beyond their needs, plus the shares that count an odd number of times in
//! their sum. If their needs add up to an odd number, their cut is violated by half of what the excess is under 1. The
//! search starts from a few terms that overlap, and replaces each in turn by the one that leaves the least excess.
//!
//! Two terms that are nearly the same cancel out. Any third then leaves an excess of about 1, which gives no cut but is
//! hard to improve on. So such *twins* are never chosen together.

use std::collections::BTreeSet;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use ridgeguard_cover::blocks::{Lanes, WIDTH};

use super::cuts::{Cut, Origin, Term};
use super::parities::{Overlaps, Parities, odd_ones};
use crate::siting::loads::ColumnSubset;
use crate::siting::tuning;

/// The searches that one thread makes in a row, with one stream of random numbers.
const BATCH: usize = 64;
/// A smaller fall in the excess may be a rounding error.
const LEAST_PROGRESS: f32 = 1e-4;

/// Drops the `cuts` that have long had no multiplier, and adds some that the `shares` of these `sites` violate. They are
/// made of `rows` and of the other cuts. Returns the work done.
pub(super) fn separate(
    cuts: &mut Vec<Cut>,
    rows: Vec<Term>,
    sites: &ColumnSubset,
    shares: &[f32],
    round: u32,
) -> u64 {
    cuts.iter_mut().filter(|cut| cut.multiplier > 0.0).for_each(|cut| cut.used = round);
    cuts.retain(|cut| cut.used + tuning::IDLE_CUT_ROUNDS > round);
    let small = cuts.iter().filter(|cut| {
        cut.need <= tuning::MOST_NEED_OF_TERM && cut.origin.cells().len() <= tuning::MOST_TARGETS_IN_TERM
    });
    let parities = Parities::new(rows.into_iter().chain(small.map(Cut::as_term)).collect(), sites, shares);
    let (sums, work) = violated_sums(&parities, round);

    let cut_of =
        |sum: &Sum| Cut::new(&sum.terms.iter().map(|&term| &parities.terms[term]).collect::<Vec<_>>(), round);
    let new: Vec<Cut> = sums.par_iter().map(cut_of).collect();
    let runs: usize = new.iter().flat_map(|cut| &cut.layers).map(|layer| layer.runs().len()).sum();
    let work = parities.work + work + 100 * runs as u64;
    let mut known: BTreeSet<Origin> = cuts.iter().map(|cut| cut.origin.clone()).collect();
    cuts.extend(new.into_iter().filter(|cut| known.insert(cut.origin.clone())));
    work
}

/// Some terms whose cut is violated.
struct Sum {
    terms: Vec<usize>,
    /// By what share of its need.
    violation: f32,
}

/// Searches from every term. Returns the most violated sums that have few terms in common, and the work done.
fn violated_sums(parities: &Parities, round: u32) -> (Vec<Sum>, u64) {
    let count = parities.terms.len();
    let search_batch = |first: usize| {
        let mut search = Search::new(parities, u64::from(round) << 32 | first as u64);
        let sums = (first..count.min(first + BATCH)).filter_map(|term| search.start_from(term)).collect();
        (sums, search.work)
    };
    let (sums, works): (Vec<Vec<Sum>>, Vec<u64>) =
        (0..count).into_par_iter().step_by(BATCH).map(search_batch).unzip();
    let mut sums: Vec<Sum> = sums.into_iter().flatten().collect();
    sums.sort_by(|a, b| b.violation.total_cmp(&a.violation));

    // Cuts on much the same terms do much the same.
    let mut uses = vec![0; count];
    sums.retain(|Sum { terms, .. }| {
        let is_fresh = 2 * terms.iter().map(|&term| uses[term]).sum::<usize>() < terms.len();
        terms.iter().for_each(|&term| uses[term] += usize::from(is_fresh));
        is_fresh
    });
    (sums, works.iter().sum())
}

/// A local search for a sum of little excess.
struct Search<'a> {
    parities: &'a Parities<'a>,
    random: ChaCha8Rng,
    /// The terms of the sum, the oldest first, and the rising columns that are odd in it.
    chosen: Vec<usize>,
    odd_columns: Vec<u32>,
    overlaps: Overlaps,
    work: u64,
}

impl<'a> Search<'a> {
    fn new(parities: &'a Parities, seed: u64) -> Self {
        let (random, overlaps) = (ChaCha8Rng::seed_from_u64(seed), Overlaps::new(parities));
        Self { parities, random, chosen: Vec::new(), odd_columns: Vec::new(), overlaps, work: 0 }
    }

    /// Returns the sum in which a search from this term ends, if its cut is violated.
    fn start_from(&mut self, first: usize) -> Option<Sum> {
        let relatives = &self.parities.relatives;
        (self.chosen, self.odd_columns) = (vec![first], self.parities.odd_columns[first].to_vec());
        for _ in 2..self.random.random_range(tuning::TERMS) {
            let &next =
                relatives[*self.chosen.choose(&mut self.random)?].partners.choose(&mut self.random)?;
            if !relatives[next].twins.iter().any(|twin| self.chosen.contains(twin)) {
                self.chosen.push(next);
                self.flip(next);
            }
        }
        // It ends once each term has been taken out, and none better was found.
        let (mut least, mut tried) = (f32::INFINITY, 0);
        loop {
            let (excess, term) = self.best_addition()?;
            self.chosen.push(term);
            tried = if excess < least - LEAST_PROGRESS { 1 } else { tried + 1 };
            least = least.min(excess);
            if tried == self.chosen.len() {
                break;
            }
            self.flip(term);
            let oldest = self.chosen.remove(0);
            self.flip(oldest);
        }
        let violation = (1.0 - least) / (self.need() + 1) as f32;
        self.chosen.sort_unstable();
        let is_cut = violation > tuning::LEAST_CUT_VIOLATION && tuning::TERMS.contains(&self.chosen.len());
        is_cut.then(|| Sum { terms: self.chosen.clone(), violation })
    }

    fn need(&self) -> u32 {
        self.chosen.iter().map(|&term| self.parities.terms[term].need).sum()
    }

    /// Returns the least excess that an overlapping term leaves if it makes the need odd, and that term.
    fn best_addition(&mut self) -> Option<(f32, usize)> {
        let Parities { slacks, excesses, relatives, .. } = self.parities;
        let excesses = &excesses[1 - self.need() as usize % 2];
        self.work += self.overlaps.measure(self.parities, &self.odd_columns);
        let Overlaps { values, blocks, .. } = &mut self.overlaps;
        for &twin in self.chosen.iter().flat_map(|&term| &relatives[term].twins) {
            values.as_flattened_mut()[twin] = 0.0;
        }
        // A term that adds 1 to the excess gives no cut.
        let (mut least, mut best) = (1.0, None);
        for &block in blocks.iter() {
            let rises: Lanes = std::array::from_fn(|lane| excesses[block][lane] - 2.0 * values[block][lane]);
            // Most blocks have no better term, which this finds without a branch for each.
            if rises.iter().fold(false, |has_better, &rise| has_better | (rise < least)) {
                for lane in (0..WIDTH).filter(|&lane| values[block][lane] > 0.0) {
                    if rises[lane] < least {
                        (least, best) = (rises[lane], Some(block * WIDTH + lane));
                    }
                }
            }
        }
        let slack: f32 = self.chosen.iter().map(|&term| slacks[term]).sum();
        Some((slack + self.parities.share_of(&self.odd_columns) + least, best?))
    }

    /// Changes the columns of a term between odd and even.
    fn flip(&mut self, term: usize) {
        let both = [&self.odd_columns, &self.parities.odd_columns[term]].concat();
        self.work += 15 * both.len() as u64;
        self.odd_columns = odd_ones(both);
    }
}
