//! Cuts: rows that every plan meets, but a fractional one need not.
//!
//! Three targets take two towers, unless one site sees them all. In general, add up some rows and halve the sum, both
//! what it needs and how often each site counts, and round all up. These are the {0, ½}-cuts of Caprara and Fischetti.
//! Cuts can be added up in their turn.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ridgeguard_check::Step;
use ridgeguard_cover::prove::weights_step;

use super::separation::Finder;
use crate::CellSet;
use crate::siting::cover::witnesses::Witness;
use crate::siting::loads::Shortlist;

/// The rounds for which a cut stays after it last had weight.
const PATIENCE: u32 = 6;
/// A cut of more targets than this goes into no other.
const MOST_TARGETS_IN_TERM: usize = 5;

/// How a row comes about.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// It is that of the target on this cell.
    Target(u32),
    /// It is half the sum of these.
    Half(Arc<[Origin]>),
}

impl Origin {
    /// Returns the cells that go into it, each as often as it does.
    pub fn cells(&self) -> Vec<u32> {
        match self {
            Self::Target(cell) => vec![*cell],
            Self::Half(terms) => terms.iter().flat_map(Self::cells).collect(),
        }
    }
}

/// A row or a cut, as a term of a sum.
pub(super) struct Term<'a> {
    origin: Origin,
    /// The sites that count at least once, at least twice, and so on.
    pub layers: &'a [CellSet],
    pub need: u32,
}

impl<'a> Term<'a> {
    pub fn of(witness: &'a Witness, need: u32) -> Self {
        Self { origin: Origin::Target(witness.cell), layers: std::slice::from_ref(&witness.row), need }
    }
}

#[derive(Clone)]
pub(super) struct Cut {
    pub origin: Origin,
    /// As in a [`Term`].
    pub layers: Vec<CellSet>,
    pub need: u32,
    /// In units of a typical cost.
    pub weight: f32,
    /// The last round in which it had weight, or was new.
    used: u32,
}

impl Cut {
    /// No site counts for more than the whole need.
    fn new(terms: &[&Term], round: u32) -> Self {
        let need = terms.iter().map(|term| term.need).sum::<u32>().div_ceil(2);
        let runs = terms.iter().flat_map(|term| term.layers).flat_map(CellSet::runs);
        let mut ends: Vec<(u32, bool)> = runs.flat_map(|run| [(run.start, true), (run.end, false)]).collect();
        ends.sort();
        let (mut layers, mut starts) = (vec![CellSet::default(); need as usize], Vec::new());
        for (site, opens) in ends {
            if opens {
                starts.push(site);
            } else if let Some(start) = starts.pop().filter(|_| starts.len() % 2 == 0) {
                layers.get_mut(starts.len() / 2).into_iter().for_each(|layer| layer.push_run(start..site));
            }
        }
        layers.iter_mut().for_each(CellSet::shrink_to_fit);
        let origin = Origin::Half(terms.iter().map(|term| term.origin.clone()).collect());
        Self { origin, layers, need, weight: 0.0, used: round }
    }
}

/// Drops the `cuts` that have long had no weight, and adds some that the `shares` of these `sites` violate. They are
/// made of `rows` and of the cuts that have weight. Returns the work done.
pub(super) fn renew(
    cuts: &mut Vec<Cut>,
    rows: Vec<Term>,
    sites: &Shortlist,
    shares: &[f32],
    round: u32,
) -> u64 {
    cuts.iter_mut().filter(|cut| cut.weight > 0.0).for_each(|cut| cut.used = round);
    cuts.retain(|cut| cut.used + PATIENCE > round);
    let mut terms = rows;
    let weighty =
        cuts.iter().filter(|cut| cut.weight > 0.0 && cut.origin.cells().len() <= MOST_TARGETS_IN_TERM);
    terms.extend(weighty.map(|cut| Term { origin: cut.origin.clone(), layers: &cut.layers, need: cut.need }));
    let mut finder = Finder::new(&terms, sites, shares);
    let mut found: Vec<(f32, Vec<usize>)> =
        (0..terms.len()).filter_map(|term| finder.worst_with(term)).collect();
    found.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut known: BTreeSet<Origin> = cuts.iter().map(|cut| cut.origin.clone()).collect();
    let (mut uses, mut new, mut work) = (vec![0; terms.len()], Vec::new(), finder.work);
    for (_, chosen) in found {
        // Cuts on much the same rows do much the same.
        if 2 * chosen.iter().map(|&term| uses[term]).sum::<usize>() < chosen.len() {
            let cut = Cut::new(&chosen.iter().map(|&term| &terms[term]).collect::<Vec<_>>(), round);
            work += cut.layers.iter().map(|layer| 100 * layer.runs().len() as u64).sum::<u64>();
            chosen.iter().for_each(|&term| uses[term] += 1);
            new.extend(known.insert(cut.origin.clone()).then_some(cut));
        }
    }
    cuts.extend(new);
    work
}

/// Returns the cells of some rows and cuts, and the steps of a certificate that make the cuts and give all their weights.
pub(super) fn steps(weighted: &[(Origin, i64)], scale: u64) -> (Vec<u32>, Vec<Step>) {
    let cells: BTreeSet<u32> = weighted.iter().flat_map(|(origin, _)| origin.cells()).collect();
    let mut numbers: BTreeMap<Origin, u32> = cells.iter().copied().map(Origin::Target).zip(0..).collect();
    let (mut steps, mut weights) = (Vec::new(), Vec::new());
    for (origin, weight) in weighted {
        let row = number(origin, &mut numbers, &mut steps) as usize;
        weights.resize(numbers.len(), 0);
        weights[row] += weight;
    }
    steps.push(weights_step(scale, weights.into_iter()));
    (cells.into_iter().collect(), steps)
}

/// Returns the number of a row. If it has none yet, it first adds the steps that make it.
fn number(origin: &Origin, numbers: &mut BTreeMap<Origin, u32>, steps: &mut Vec<Step>) -> u32 {
    if let (Origin::Half(terms), false) = (origin, numbers.contains_key(origin)) {
        let rows = terms.iter().map(|term| number(term, numbers, steps)).collect();
        steps.push(Step::Cut(rows));
        numbers.insert(origin.clone(), numbers.len() as u32);
    }
    numbers[origin]
}
