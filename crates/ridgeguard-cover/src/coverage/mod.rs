//! Partial covers: the most weight of rows that some columns can hold, or the fewest columns that hold enough.
//!
//! [`MaxCoverage`] answers the first question for whole weights. Where weights are not whole, a matrix has
//! them rounded up, so that its bounds hold, and a [`Referee`] who knows the true ones judges each choice. Then
//! [`screen`] finds a good choice, a bound and the columns that still matter among very many, and [`settle`]
//! closes the gap among those.
//!
//! Floating point only steers the search. Every bound is added up in integers.

mod core;
mod draft;
mod pricing;
mod record;
mod relaxation;
mod screening;
mod swaps;
mod sweep;
mod tariff;
mod tree;
mod whole;

use std::cmp::Ordering;

pub use self::screening::screen;
pub use self::tree::{Effort, settle};
pub use self::whole::{MaxCoverage, WholeWeights};
use crate::Weight;

/// What is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// The most weight that this many columns hold.
    Most(usize),
    /// The least cost, and at that cost the fewest columns, of a choice that [suffices](Referee::suffices).
    /// Such a choice has at least this weight in the matrix.
    AtLeast(u64),
}

/// Knows the true weight of any columns, which is at most what the matrix says. They come in any order.
pub trait Referee: Sync {
    /// Returns the weight that `columns` hold, rounded down.
    fn weigh(&self, columns: &[u32]) -> u64;

    /// Compares the weights that two choices hold.
    fn compare(&self, first: &[u32], second: &[u32]) -> Ordering;

    /// Tells whether `columns` hold enough for [`Aim::AtLeast`].
    fn suffices(&self, columns: &[u32]) -> bool;
}

/// An aim, with all that a search needs beside the matrix.
#[non_exhaustive]
pub struct Question<'a> {
    /// What is asked.
    pub aim: Aim,
    /// Who judges the choices.
    pub referee: &'a dyn Referee,
    /// A choice to beat. It must keep to the budget, or suffice.
    pub start: Vec<u32>,
    /// The cost of each column for [`Aim::AtLeast`]. Empty if only their number matters.
    pub costs: Vec<u64>,
    /// For [`settle`]: the matrix overstates the weight of any choice by less than this, or not at all if it is 0.
    pub rounding: u64,
}

impl<'a> Question<'a> {
    /// Makes a question without costs, on a matrix whose weights are the true ones.
    pub fn new(aim: Aim, referee: &'a dyn Referee, start: Vec<u32>) -> Self {
        Self { aim, referee, start, costs: Vec::new(), rounding: 0 }
    }

    fn has_costs(&self) -> bool {
        !self.costs.is_empty()
    }

    /// Returns the cost of `column`. Without costs, each costs 1.
    fn cost(&self, column: u32) -> u64 {
        self.costs.get(column as usize).copied().unwrap_or(1)
    }

    fn price(&self, columns: &[u32]) -> Weight {
        columns.iter().map(|&column| Weight { cost: self.cost(column), count: 1 }).sum()
    }
}

/// What a choice may spend.
#[derive(Clone, Copy, Debug)]
struct Limit {
    cost: u64,
    count: Option<u64>,
}

impl Limit {
    /// Returns what is left after paying `price`, unless that is too much.
    fn less(self, price: Weight) -> Option<Self> {
        let count = match self.count {
            Some(count) => Some(count.checked_sub(price.count)?),
            None => None,
        };
        Some(Self { cost: self.cost.checked_sub(price.cost)?, count })
    }
}

/// The chosen columns, and what is proved about the best choice.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The columns, in increasing order.
    pub columns: Vec<u32>,
    /// The weight of the rows that they hold, rounded down.
    pub covered: u64,
    /// Whether it is proved that no choice is better.
    pub is_optimal: bool,
    /// No choice within the budget holds more, but for the fraction that `covered` lacks.
    pub upper_bound: u64,
    /// No choice that suffices, or under a budget holds as much, is lighter.
    pub least: Weight,
    /// What prices alone prove of a budget, if any were needed. The rest of the bound rests on a search.
    pub evidence: Option<PriceBound>,
}

/// An upper bound on coverage that takes only sums to check.
///
/// Let a column's load be the sum of its rows' prices. No choice holds more than the weight of all
/// rows that any column holds, less all prices, plus the largest loads that the budget allows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PriceBound {
    /// The price of each row, which is at most its weight, times `scale`.
    pub prices: Vec<u64>,
    /// How many units of price make one of weight.
    pub scale: u64,
    /// The bound, rounded down to a whole weight.
    pub bound: u64,
}
