//! Cuts: rows that every plan meets, but a fractional one need not.
//!
//! Three targets take two towers, unless one site covers them all. In general, add up some rows and halve the sum, both
//! what it needs and how often each site counts, and round all up. These are the {0, ½}-cuts of Caprara and Fischetti.
//! Cuts can be added up in their turn.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ridgeguard_check::Step;
use ridgeguard_cover::linear::weights_step;

use crate::SiteSet;
use crate::siting::set_cover::witnesses::Witness;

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
    pub origin: Origin,
    /// The sites that count at least once, at least twice, and so on.
    pub layers: &'a [SiteSet],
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
    pub layers: Vec<SiteSet>,
    pub need: u32,
    /// In units of a typical cost.
    pub multiplier: f32,
    /// The last round in which it had a multiplier, or was new.
    pub used: u32,
}

impl Cut {
    pub fn as_term(&self) -> Term<'_> {
        Term { origin: self.origin.clone(), layers: &self.layers, need: self.need }
    }

    /// No site counts for more than the whole need.
    pub fn new(terms: &[&Term], round: u32) -> Self {
        let need = terms.iter().map(|term| term.need).sum::<u32>().div_ceil(2);
        let runs = terms.iter().flat_map(|term| term.layers).flat_map(SiteSet::runs);
        let mut ends: Vec<(u32, bool)> = runs.flat_map(|run| [(run.start, true), (run.end, false)]).collect();
        ends.sort();
        let (mut layers, mut starts) = (vec![SiteSet::default(); need as usize], Vec::new());
        for (site, opens) in ends {
            if opens {
                starts.push(site);
            } else if let Some(start) = starts.pop().filter(|_| starts.len() % 2 == 0) {
                layers.get_mut(starts.len() / 2).into_iter().for_each(|layer| layer.0.push_run(start..site));
            }
        }
        layers.iter_mut().for_each(|layer| layer.0.shrink_to_fit());
        let origin = Origin::Half(terms.iter().map(|term| term.origin.clone()).collect());
        Self { origin, layers, need, multiplier: 0.0, used: round }
    }
}

/// Some rows and cuts in a list: first the rows of rising cells, and then each cut after its terms.
pub(super) struct Numbering {
    pub cells: Vec<u32>,
    /// The terms of each cut, by their places in the list.
    pub sums: Vec<Vec<u32>>,
    numbers: BTreeMap<Origin, u32>,
}

impl Numbering {
    /// Lists these rows and cuts, and all that they are made of.
    pub fn new<'a>(origins: impl Iterator<Item = &'a Origin> + Clone) -> Self {
        let cells: BTreeSet<u32> = origins.clone().flat_map(Origin::cells).collect();
        let numbers = cells.iter().copied().map(Origin::Target).zip(0..).collect();
        let mut numbering = Self { cells: cells.into_iter().collect(), sums: Vec::new(), numbers };
        origins.for_each(|origin| numbering.add(origin));
        numbering
    }

    /// Returns the place of one of them.
    pub fn of(&self, origin: &Origin) -> u32 {
        self.numbers[origin]
    }

    fn add(&mut self, origin: &Origin) {
        if let (Origin::Half(terms), false) = (origin, self.numbers.contains_key(origin)) {
            terms.iter().for_each(|term| self.add(term));
            self.sums.push(terms.iter().map(|term| self.of(term)).collect());
            self.numbers.insert(origin.clone(), self.numbers.len() as u32);
        }
    }
}

/// Returns the cells of some rows and cuts, and the steps of a certificate that make the cuts and give all their multipliers.
pub(super) fn steps(terms: &[(Origin, i64)], scale: u64) -> (Vec<u32>, Vec<Step>) {
    let numbering = Numbering::new(terms.iter().map(|(origin, _)| origin));
    let mut weights = vec![0; numbering.numbers.len()];
    terms.iter().for_each(|(origin, multiplier)| weights[numbering.of(origin) as usize] += multiplier);
    let cuts = numbering.sums.into_iter().map(Step::Cut);
    (numbering.cells, cuts.chain([weights_step(scale, weights.into_iter())]).collect())
}
