//! What prices on the rows prove, added up in integers.
//!
//! Give each row a price between 0 and its weight, and call the sum of the prices of a column's rows its
//! *load*. A choice holds at most the weight less all prices, plus the loads of its columns. Now charge each
//! column its cost at some rate, and call what is left of its load its *margin*. A choice within the limit is
//! charged at most the limit at that rate. So it holds at most the unpriced weight, plus that allowance, plus
//! the positive margins. This is a Lagrangian bound, and it holds whatever the prices are.

use super::Limit;
use super::core::Core;
use super::relaxation::{Relaxation, float};

/// A bound on the choices within a limit. All amounts are in units of price.
pub(super) struct Pricing {
    /// No choice holds more.
    pub bound: i128,
    /// The bound falls by a column's positive margin if it is left out, and by its negative one if it is taken.
    pub margins: Vec<i128>,
    /// So much load for so much cost.
    rate: (u64, u64),
    unpriced: u64,
    /// The load and the cost of each column, the most load for the cost first.
    offers: Vec<(u64, u64)>,
}

impl Pricing {
    /// Finds the best rate. `toll` is charged for each column, if their number is limited.
    pub fn new(unpriced: u64, loads: &[u64], costs: &[u64], limit: Limit, toll: u64) -> Self {
        let toll = if limit.count.is_some() { toll } else { 0 };
        let offer = |(load, &cost): (&u64, &u64)| (load.saturating_sub(toll), cost);
        let mut offers: Vec<_> = loads.iter().zip(costs).map(offer).filter(|&(load, _)| load > 0).collect();
        offers.sort_unstable_by(|a, b| times(b.0, a.1).cmp(&times(a.0, b.1)));
        // The best rate is that of the first offer that the limit does not pay for.
        let mut spent = 0;
        let is_too_much = |&(_, cost): &(u64, u64)| {
            spent += cost;
            spent > limit.cost
        };
        let rate = offers.iter().copied().find(is_too_much).unwrap_or((0, 1));
        let mut pricing = Self { bound: 0, margins: Vec::new(), rate, unpriced, offers };
        let margin =
            |(&load, &cost): (&u64, &u64)| i128::from(load) - i128::from(toll) - pricing.charge(cost);
        pricing.margins = loads.iter().zip(costs).map(margin).collect();
        let allowance = pricing.charge(limit.cost) + times(toll, limit.count.unwrap_or(0));
        let profit: i128 = pricing.margins.iter().map(|&margin| margin.max(0)).sum();
        Self { bound: i128::from(unpriced) + allowance + profit, ..pricing }
    }

    /// Returns `cost` at the rate, rounded down.
    pub fn charge(&self, cost: u64) -> i128 {
        match self.rate {
            (load, 1) => times(load, cost),
            (load, per_cost) => times(load, cost) / i128::from(per_cost),
        }
    }

    /// Returns what the prices of `relaxation` prove of `core`, and those prices as integers.
    pub fn of(core: &Core, relaxation: &Relaxation, limit: Limit) -> (Self, Vec<u64>) {
        let price = |(share, &weight): (&f64, &u64)| ((share * float(weight)) as u64).min(weight);
        let prices: Vec<u64> = relaxation.prices.iter().zip(&core.weights).map(price).collect();
        let unpriced = core.total() - prices.iter().sum::<u64>();
        let loads = core.matrix.totals(prices.iter().copied());
        (Self::new(unpriced, &loads, &core.costs, limit, (relaxation.toll as u64).min(core.total())), prices)
    }

    /// Tells whether a choice with `column` may hold the `needed` weight.
    pub fn allows(&self, column: usize, needed: i128) -> bool {
        self.bound + self.margins[column].min(0) >= needed
    }

    /// Tells whether no choice without `column` holds the `needed` weight.
    pub fn demands(&self, column: usize, needed: i128) -> bool {
        self.bound - self.margins[column].max(0) < needed
    }

    /// Returns the least that columns cost which hold the `needed` weight, or `None` if none do.
    /// There must have been no toll.
    pub fn least_cost(&self, needed: u64) -> Option<u64> {
        let (mut lacking, mut spent) = (needed.saturating_sub(self.unpriced), 0);
        for &(load, cost) in &self.offers {
            if load >= lacking {
                return Some(spent + (times(cost, lacking) as u128).div_ceil(load.into()) as u64);
            }
            (lacking, spent) = (lacking - load, spent + cost);
        }
        (lacking == 0).then_some(spent)
    }
}

fn times(a: u64, b: u64) -> i128 {
    i128::from(a) * i128::from(b)
}
