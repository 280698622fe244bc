//! The best choice so far, what is proved about it, and the work done.

use super::core::Core;
use super::pricing::Pricing;
use super::{Aim, Choice, Limit, Question};
use crate::{Control, Weight};

/// The hopeful limit falls by at most this share of itself at a time.
const LONGEST_STEP: f64 = 0.25;

/// What every part of a search shares. Weights that pass in and out are in units of price.
pub(super) struct Record<'a> {
    pub question: &'a Question<'a>,
    pub control: &'a Control<'a>,
    /// How many units of price make one of weight.
    pub scale: u64,
    /// The best choice, in increasing order, with its price and its true weight rounded down.
    pub columns: Vec<u32>,
    pub price: Weight,
    weight: u64,
    /// No choice within the budget holds more.
    upper_bound: u64,
    /// No choice that does as well as the best costs less.
    pub least_cost: u64,
    /// About what the relaxation must spend to hold enough.
    hope: u64,
    /// Whether the least cost is known, and the fewest columns at that cost are sought.
    pub seeks_fewest: bool,
    /// By how much the matrix overstated the latest choice that was refused.
    overstatement: u64,
    /// The steps done so far. A step is about one number read or written.
    pub work: u64,
}

impl<'a> Record<'a> {
    pub fn new(question: &'a Question, total: u64, scale: u64, control: &'a Control) -> Self {
        let mut columns = question.start.clone();
        columns.sort_unstable();
        Self {
            question,
            control,
            scale,
            price: question.price(&columns),
            weight: question.referee.weigh(&columns),
            columns,
            upper_bound: total,
            least_cost: 0,
            hope: u64::MAX,
            seeks_fewest: false,
            overstatement: 0,
            work: 0,
        }
    }

    /// Returns the weight that a better choice has in the matrix, at the least.
    pub fn needed(&self) -> u64 {
        self.scale
            * match self.question.aim {
                Aim::Most(_) => self.weight + 1,
                Aim::AtLeast(weight) => weight,
            }
    }

    /// Returns the weight that a choice as good as the best has in the matrix, at the least.
    pub fn matched(&self) -> u64 {
        if let Aim::Most(_) = self.question.aim { self.scale * self.weight } else { self.needed() }
    }

    /// Returns the weight in the matrix at which a choice is likely to be enough in truth.
    pub fn likely_enough(&self) -> u64 {
        self.needed() + self.overstatement
    }

    /// Returns what a better choice may spend, unless there can be none.
    pub fn limit(&self) -> Option<Limit> {
        let Weight { cost, count } = self.price;
        Some(match self.question.aim {
            Aim::Most(budget) => Limit { cost: budget as u64, count: None },
            Aim::AtLeast(_) if self.seeks_fewest => Limit { cost, count: Some(count.checked_sub(1)?) },
            Aim::AtLeast(_) => Limit { cost: cost.checked_sub(1)?, count: None },
        })
    }

    /// Returns the limit at which the relaxation likely holds just what is needed. Better choices are most
    /// likely found there, and bounds most likely raised.
    pub fn hopeful_limit(&self) -> Option<Limit> {
        let limit = self.limit()?;
        Some(match self.question.aim {
            Aim::AtLeast(_) if !self.seeks_fewest => {
                Limit { cost: limit.cost.min(self.least_cost.max(self.hope)), ..limit }
            }
            _ => limit,
        })
    }

    /// Moves the [`hopeful_limit`](Self::hopeful_limit) by a step of Newton's method, given that at `cost` the
    /// relaxation holds the weight `fractional`, and that a unit of cost is worth `rate` there.
    pub fn steer(&mut self, cost: u64, fractional: f64, rate: f64) {
        let (cost, lacking) = (cost as f64, self.needed() as f64 - fractional);
        self.hope = (cost + (lacking / rate.max(1e-9)).max(-LONGEST_STEP * cost)).ceil() as u64;
    }

    /// Keeps `columns` of `core`, with the taken ones, if the referee finds them better than the best.
    /// `held` is their weight in the matrix. Tells whether they were kept.
    pub fn offer(&mut self, core: &Core, columns: &[u32], held: u64) -> bool {
        let (price, referee) = (core.paid + core.price(columns), self.question.referee);
        let is_cheap_enough = match self.question.aim {
            Aim::Most(budget) => price.count <= budget as u64,
            Aim::AtLeast(_) => price < self.price,
        };
        if !is_cheap_enough || held < self.needed() {
            return false;
        }
        let mut columns = core.choice(columns);
        columns.sort_unstable();
        self.work += self.work_to_judge();
        let is_better = match self.question.aim {
            Aim::Most(_) => columns != self.columns && referee.compare(&columns, &self.columns).is_gt(),
            Aim::AtLeast(_) => referee.suffices(&columns),
        };
        if is_better {
            (self.weight, self.price) = (referee.weigh(&columns), price);
            self.columns = columns;
            self.report();
        } else if let Aim::AtLeast(_) = self.question.aim {
            self.overstatement = held - self.scale * referee.weigh(&columns);
        }
        is_better
    }

    /// Returns about how many steps the referee takes over a choice.
    pub fn work_to_judge(&self) -> u64 {
        5000 * (self.price.count + 1)
    }

    /// Takes the bounds of a `pricing` that speaks of every better choice, beyond columns that cost `paid`.
    /// It must have been made for the [`limit`](Self::limit).
    pub fn prove(&mut self, pricing: &Pricing, paid: u64) {
        if let Aim::Most(_) = self.question.aim {
            let bound = u64::try_from(pricing.bound / i128::from(self.scale)).unwrap_or(u64::MAX);
            self.upper_bound = self.upper_bound.min(bound.max(self.needed() / self.scale - 1));
        } else if !self.seeks_fewest {
            self.prove_cost(pricing, paid);
        }
    }

    /// Takes the bound on cost of a `pricing` that speaks of every cheaper choice that does as well as the best.
    pub fn prove_cost(&mut self, pricing: &Pricing, paid: u64) {
        let least = pricing.least_cost(self.matched()).map_or(u64::MAX, |rest| paid + rest);
        self.least_cost = self.least_cost.max(least.min(self.price.cost));
        self.report();
    }

    /// Notes that there is no better choice within the [`limit`](Self::limit).
    pub fn close(&mut self) {
        match self.question.aim {
            Aim::Most(_) => self.upper_bound = self.upper_bound.min(self.weight),
            Aim::AtLeast(_) => self.least_cost = self.price.cost,
        }
    }

    /// Tells whether the bounds leave no better choice within the [`limit`](Self::limit).
    pub fn is_closed(&self) -> bool {
        match self.question.aim {
            Aim::Most(_) => self.upper_bound * self.scale < self.needed(),
            Aim::AtLeast(_) => self.least_cost == self.price.cost && !self.seeks_fewest,
        }
    }

    fn report(&self) {
        let least = if self.question.has_costs() { 0 } else { self.least_cost as usize };
        self.control.report("choosing", least, Some(self.columns.len()));
    }

    /// Returns the answer. `is_fewest` tells whether no choice at the same cost has fewer columns.
    pub fn into_choice(self, is_fewest: bool) -> Choice {
        let dearest = self.question.costs.iter().copied().max().unwrap_or(1).max(1);
        let count = if is_fewest { self.price.count } else { self.least_cost.div_ceil(dearest) };
        let has_costs = self.question.has_costs();
        Choice {
            is_optimal: if has_costs { is_fewest } else { self.is_closed() },
            least: Weight { cost: if has_costs { self.least_cost } else { 0 }, count },
            covered: self.weight,
            upper_bound: self.upper_bound,
            columns: self.columns,
            evidence: None,
        }
    }
}
