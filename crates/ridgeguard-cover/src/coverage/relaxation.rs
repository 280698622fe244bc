//! The linear relaxation of maximum coverage, by a first-order method.
//!
//! Columns are bought in shares from 0 to 1, within a limit. A row's price rises while the shares that hold
//! it add up to less than 1, and a column's share rises while its load is worth its cost. This is the
//! primal-dual hybrid gradient method with the diagonal steps of Pock and Chambolle and with Halpern's
//! anchor. An iteration costs a step for each run and each row, however long the runs are.
//!
//! Nothing here is trusted: a [bound](super::pricing) is worked out from the prices in integers.

use super::Limit;
use super::core::{Core, GONE};

/// The iterations in one call of [`Relaxation::improve`].
pub(super) const ITERATIONS: u64 = 64;
/// At first prices move this many times faster than the textbook has it, and shares this many times slower.
const FIRST_PACE: f64 = 4.0;
const PACES: [f64; 2] = [0.25, 256.0];
/// The most steps of Newton's method that fit the shares to the limit.
const FITTING_STEPS: usize = 40;

/// A point on the way to the optimum.
#[derive(Clone)]
pub(super) struct Relaxation {
    /// How much of each column is taken.
    pub shares: Vec<f64>,
    /// The price of each row, as a share of its weight.
    pub prices: Vec<f64>,
    /// What a unit of cost is worth in weight.
    pub rate: f64,
    /// What a place in the choice is worth in weight, where the number of columns is limited too.
    pub toll: f64,
    pace: f64,
}

impl Relaxation {
    /// Starts from a choice of columns.
    pub fn new(core: &Core, choice: &[u32]) -> Self {
        let mut shares = vec![0.0; core.originals.len()];
        choice.iter().for_each(|&column| shares[column as usize] = 1.0);
        let price = |depth| [1.0, 0.5, 0.0][(depth as usize).min(2)];
        let prices = core.matrix.depths_of(choice.iter().copied()).into_iter().map(price).collect();
        Self { shares, prices, rate: 0.0, toll: 0.0, pace: FIRST_PACE }
    }

    /// Returns the point with other shares and prices.
    pub fn moved(&self, shares: Vec<f64>, prices: Vec<f64>) -> Self {
        Self { shares, prices, ..*self }
    }

    /// Is [`Core::restricted`], and carries this point over.
    pub fn restricted(&self, core: &Core, take: &[u32], keep: &[u32]) -> (Core, Self) {
        let (smaller, new_rows) = core.restricted(take, keep);
        let mut prices = vec![0.0; smaller.weights.len()];
        for (row, new) in new_rows.into_iter().enumerate().filter(|&(_, new)| new != GONE) {
            let part = float(core.weights[row]) / float(smaller.weights[new as usize]);
            prices[new as usize] += part * self.prices[row];
        }
        (smaller, self.moved(keep.iter().map(|&column| self.shares[column as usize]).collect(), prices))
    }

    /// Moves toward the optimum within `limit`. Returns the weight that the shares hold, with the taken columns.
    pub fn improve(&mut self, core: &Core, limit: Limit) -> f64 {
        let program = Program::new(core, limit, self.pace);
        let (anchor, mut current) = (self.clone(), self.clone());
        let mut reflected = self.shares.clone();
        // The total price before each row, and by how much the shares that hold a row exceed those of the last.
        let mut priced_before = vec![0.0; program.weights.len() + 1];
        let mut changes = priced_before.clone();
        for (row, weight) in program.weights.iter().enumerate() {
            priced_before[row + 1] = priced_before[row] + weight * self.prices[row];
        }
        for iteration in 0..ITERATIONS {
            let pull = 1.0 / (iteration + 2) as f64;
            let halpern = |anchor: f64, new: f64, old: f64| pull * anchor + (1.0 - pull) * (2.0 * new - old);
            for (column, runs) in core.matrix.columns().iter().enumerate() {
                let in_runs = runs
                    .iter()
                    .map(|run| priced_before[run.end as usize] - priced_before[run.start as usize]);
                let profit = in_runs.sum::<f64>() - current.toll;
                self.shares[column] = current.shares[column] + program.share_steps[column] * profit;
            }
            self.rate = program.fit(&mut self.shares, self.rate);
            for (column, share) in current.shares.iter_mut().enumerate() {
                reflected[column] = 2.0 * self.shares[column] - *share;
                *share = halpern(anchor.shares[column], self.shares[column], *share);
            }
            spread(core, &reflected, &mut changes);
            let (mut depth, mut priced) = (0.0, 0.0);
            let rows = program.weights.len();
            let (new, old, first) =
                (&mut self.prices[..rows], &mut current.prices[..rows], &anchor.prices[..rows]);
            let (steps, changes, sums) =
                (&program.price_steps[..rows], &mut changes[..rows], &mut priced_before[1..=rows]);
            for row in 0..rows {
                depth += std::mem::take(&mut changes[row]);
                new[row] = (old[row] + steps[row] * (1.0 - depth)).clamp(0.0, 1.0);
                old[row] = halpern(first[row], new[row], old[row]);
                priced += program.weights[row] * old[row];
                sums[row] = priced;
            }
            if let Some(count) = limit.count {
                let excess = reflected.iter().sum::<f64>() - count as f64;
                self.toll = (current.toll + program.toll_step * excess).max(0.0);
                current.toll = halpern(anchor.toll, self.toll, current.toll);
            }
        }
        self.pace = program.balanced_pace(&anchor, self);

        spread(core, &self.shares, &mut changes);
        let (mut depth, mut held) = (0.0, float(core.held));
        for (change, weight) in changes.iter().zip(&program.weights) {
            depth += change;
            held += weight * f64::min(depth, 1.0);
        }
        held
    }
}

/// Adds each share to `changes` where a run of its column starts, and takes it away where one ends.
fn spread(core: &Core, shares: &[f64], changes: &mut [f64]) {
    for (runs, share) in core.matrix.columns().iter().zip(shares).filter(|(_, share)| **share != 0.0) {
        for run in runs {
            changes[run.start as usize] += share;
            changes[run.end as usize] -= share;
        }
    }
}

/// The problem in floats, with the length of each variable's step.
struct Program {
    weights: Vec<f64>,
    costs: Vec<f64>,
    most_cost: f64,
    share_steps: Vec<f64>,
    price_steps: Vec<f64>,
    toll_step: f64,
}

impl Program {
    fn new(core: &Core, limit: Limit, pace: f64) -> Self {
        let sizes: Vec<f64> =
            core.matrix.totals(core.weights.iter().copied()).into_iter().map(float).collect();
        let columns = sizes.len().max(1) as f64;
        // A limit on the number of columns is one more row, as heavy as the average column.
        let toll_weight = if limit.count.is_some() { sizes.iter().sum::<f64>() / columns } else { 0.0 };
        Self {
            weights: core.weights.iter().copied().map(float).collect(),
            costs: core.costs.iter().copied().map(float).collect(),
            most_cost: limit.cost as f64,
            share_steps: sizes.iter().map(|size| 1.0 / (pace * (size + toll_weight).max(1.0))).collect(),
            price_steps: core
                .matrix
                .depths()
                .into_iter()
                .map(|depth| pace / f64::from(depth.max(1)))
                .collect(),
            toll_step: pace * toll_weight / columns,
        }
    }

    /// Lowers the shares by the least rate at which they fit the limit, and keeps them from 0 to 1.
    /// Returns that rate, which is sought by Newton's method from `rate`.
    fn fit(&self, shares: &mut [f64], mut rate: f64) -> f64 {
        let columns = || self.share_steps.iter().zip(&self.costs);
        let (mut cheap, mut dear) = (0.0, f64::INFINITY);
        for _ in 0..FITTING_STEPS {
            let (mut excess, mut slope) = (-self.most_cost, 0.0);
            for (share, (step, cost)) in shares.iter().zip(columns()) {
                let lowered = share - rate * step * cost;
                excess += cost * lowered.clamp(0.0, 1.0);
                slope += if 0.0 < lowered && lowered < 1.0 { step * cost * cost } else { 0.0 };
            }
            if excess.abs() <= 1e-11 * self.most_cost || excess <= 0.0 && rate == 0.0 {
                break;
            }
            (cheap, dear) = if excess > 0.0 { (rate, dear) } else { (cheap, rate) };
            rate = match rate + excess / slope {
                newton if cheap < newton && newton < dear => newton,
                _ if dear < f64::INFINITY && cheap > 0.0 => cheap.midpoint(dear),
                _ if dear < f64::INFINITY && slope > 0.0 => 0.0,
                _ if dear < f64::INFINITY => dear / 2.0,
                _ => 4.0 * rate + 1.0,
            };
        }
        for (share, (step, cost)) in shares.iter_mut().zip(columns()) {
            *share = (*share - rate * step * cost).clamp(0.0, 1.0);
        }
        rate
    }

    /// Returns a pace nearer to the one at which shares and prices would have moved equally far.
    fn balanced_pace(&self, from: &Relaxation, to: &Relaxation) -> f64 {
        let share = |(column, step): (usize, &f64)| (to.shares[column] - from.shares[column]).powi(2) / step;
        let price = |(row, step): (usize, &f64)| {
            self.weights[row] * (to.prices[row] - from.prices[row]).powi(2) / step
        };
        let shares: f64 = self.share_steps.iter().enumerate().map(share).sum();
        let prices: f64 = self.price_steps.iter().enumerate().map(price).sum();
        let factor = if shares > 0.0 && prices > 0.0 { (prices / shares).sqrt().sqrt() } else { 1.0 };
        (from.pace * factor.clamp(0.5, 2.0)).clamp(PACES[0], PACES[1])
    }
}

/// Converts a weight exactly. Going through a signed integer takes one instruction instead of several.
pub(super) fn float(weight: u64) -> f64 {
    weight as i64 as f64
}
