//! Rows and cuts modulo 2, on the sites that have a share of the fractional plan. Those sites are the *columns* here.

use rayon::prelude::*;
use ridgeguard_cover::Lists;
use ridgeguard_cover::blocks::{BlockMatrix, Lanes, WIDTH, similarity_key};

use super::cuts::Term;
use crate::siting::loads::ColumnSubset;
use crate::siting::tuning;

/// What [separation](super::separation) needs to know of its terms.
pub(super) struct Parities<'a> {
    pub terms: Vec<Term<'a>>,
    shares: &'a [f32],
    /// What each term has beyond its need.
    pub slacks: Vec<f32>,
    /// The rising columns that count an odd number of times in each term, and the reverse.
    pub odd_columns: Lists<u32>,
    terms_of: BlockMatrix,
    /// For an even and for an odd need: the excess of each term by itself, or infinity if its need is not of that kind.
    pub excesses: [Vec<Lanes>; 2],
    pub relatives: Vec<Relatives>,
    pub work: u64,
}

/// The terms whose odd columns are like those of one term.
#[derive(Default)]
pub(super) struct Relatives {
    /// Those that have much in common with it.
    pub partners: Vec<usize>,
    /// Those that have nearly all in common with it, and the term itself.
    pub twins: Vec<usize>,
}

impl<'a> Parities<'a> {
    /// Takes those `terms` that the `shares` of these `sites` leave little slack.
    pub fn new(terms: Vec<Term<'a>>, sites: &ColumnSubset, shares: &'a [f32]) -> Self {
        let runs: usize = terms.iter().flat_map(|term| term.layers).map(|layer| layer.runs().len()).sum();
        let reduce = |term: Term<'a>| {
            let columns: Vec<u32> = term.layers.iter().flat_map(|layer| sites.columns(layer)).collect();
            let slack = total(shares, &columns) - term.need as f32;
            (slack < tuning::TERM_SLACK).then(|| (odd_ones(columns), slack, term))
        };
        let mut reduced: Vec<(Vec<u32>, f32, Term)> = terms.into_par_iter().filter_map(reduce).collect();
        reduced.sort_by_cached_key(|(columns, ..)| similarity_key(columns));

        let (mut terms, mut slacks, mut odd_columns) = (Vec::new(), Vec::new(), Lists::default());
        let mut excesses = [(); 2].map(|()| vec![[f32::INFINITY; WIDTH]; reduced.len().div_ceil(WIDTH)]);
        for (columns, slack, term) in reduced {
            excesses[term.need as usize % 2].as_flattened_mut()[terms.len()] =
                slack + total(shares, &columns);
            odd_columns.push(columns);
            slacks.push(slack);
            terms.push(term);
        }
        let terms_of = BlockMatrix::from_columns(odd_columns.iter(), shares.len());
        let work = 8 * runs as u64 + 30 * odd_columns.items.len() as u64;
        let mut parities =
            Self { terms, shares, slacks, odd_columns, terms_of, excesses, relatives: Vec::new(), work };
        parities.find_relatives();
        parities
    }

    /// Returns the sum of the shares of some columns.
    pub fn share_of(&self, columns: &[u32]) -> f32 {
        total(self.shares, columns)
    }

    fn find_relatives(&mut self) {
        let odd_shares: Vec<f32> = self.odd_columns.iter().map(|columns| self.share_of(columns)).collect();
        let relatives_of = |overlaps: &mut Overlaps, term: usize| {
            let mut relatives = Relatives::default();
            let work = 2 * overlaps.measure(self, &self.odd_columns[term]);
            let all = overlaps.blocks.iter().flat_map(|&block| (block * WIDTH..).zip(overlaps.values[block]));
            for (other, overlap) in all.filter(|&(_, overlap)| overlap > 0.0) {
                if odd_shares[term] + odd_shares[other] - 2.0 * overlap < tuning::TWIN_DIFFERENCE {
                    relatives.twins.push(other);
                } else if overlap > tuning::PARTNER_OVERLAP * odd_shares[term].min(odd_shares[other]) {
                    relatives.partners.push(other);
                }
            }
            (relatives, work)
        };
        let (relatives, works): (_, Vec<u64>) =
            (0..self.terms.len()).into_par_iter().map_init(|| Overlaps::new(self), relatives_of).unzip();
        self.relatives = relatives;
        self.work += works.iter().sum::<u64>();
    }
}

fn total(shares: &[f32], columns: &[u32]) -> f32 {
    columns.iter().map(|&column| shares[column as usize]).sum()
}

/// Returns the columns that are listed an odd number of times, in rising order.
pub(super) fn odd_ones(mut columns: Vec<u32>) -> Vec<u32> {
    columns.sort();
    columns.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

/// For each term, the share that its odd columns have in common with some other columns.
pub(super) struct Overlaps {
    pub values: Vec<Lanes>,
    /// The blocks of those values outside which all are 0.
    pub blocks: Vec<usize>,
    is_listed: Vec<bool>,
}

impl Overlaps {
    pub fn new(parities: &Parities) -> Self {
        let blocks = parities.terms.len().div_ceil(WIDTH);
        Self { values: vec![[0.0; WIDTH]; blocks], blocks: Vec::new(), is_listed: vec![false; blocks] }
    }

    /// Works them out for these `columns`, and returns the work done.
    pub fn measure(&mut self, parities: &Parities, columns: &[u32]) -> u64 {
        self.blocks.drain(..).for_each(|block| self.values[block] = [0.0; WIDTH]);
        let columns = columns.iter().map(|&column| (column as usize, parities.shares[column as usize]));
        parities.terms_of.add_rows(columns.clone(), &mut self.values);
        let mut work = self.is_listed.len();
        for blocks in columns.map(|(column, _)| parities.terms_of.blocks_of(column)) {
            work += 10 + 3 * blocks.len();
            blocks.for_each(|block| self.is_listed[block] = true);
        }
        self.blocks.extend((0..).zip(&self.is_listed).filter(|it| *it.1).map(|it| it.0));
        self.is_listed.fill(false);
        (work + 10 * self.blocks.len()) as u64
    }
}
