//! A first-order method for the linear relaxation of set cover.
//!
//! It seeks shares `x` from 0 to 1 of the columns that meet every row's demand at the least cost, and Lagrange
//! multipliers `u ≥ 0` on the rows that prove it. The method is restarted Halpern PDHG, with the diagonal step sizes of
//! Pock and Chambolle. An iteration reads the matrix twice, and a changed problem can start from the last answer. The
//! answer is approximate: a caller who wants a bound works it out from the multipliers, in integers.

use ridgeguard_check::Step;

use crate::Lists;
use crate::blocks::{BlockMatrix, Lanes, WIDTH, similarity_key};
use crate::pdhg::{self, Variable};

/// Iterations between two restarts. The anchor holds the point back less and less, so a restart renews it.
const PERIOD: u16 = 100;

/// Multipliers are shrunk in steps of one in this many.
pub const PARTS: u64 = 4096;

/// A point on the way to the optimum.
#[derive(Clone, Debug, Default)]
pub struct Point {
    /// How much of each column is taken.
    pub shares: Vec<f32>,
    /// The Lagrange multiplier of each row.
    pub weights: Vec<f32>,
}

/// The linear program. It converges best if a typical cost is about 1.
pub struct LinearCover<'a> {
    /// The columns of each row.
    pub rows: &'a Lists<u32>,
    /// What each row needs.
    pub demands: &'a [f32],
    /// What each column costs.
    pub costs: &'a [f32],
}

impl LinearCover<'_> {
    /// Moves `point` toward the optimum by so many iterations.
    pub fn improve(&self, point: &mut Point, iterations: usize) {
        self.work_on(point, iterations);
    }

    /// Is [`improve`](Self::improve), and returns the work that it took.
    #[doc(hidden)]
    pub fn work_on(&self, point: &mut Point, iterations: usize) -> u64 {
        let columns = self.rows.transposed(self.costs.len());
        let mut order: Vec<usize> = (0..columns.len()).collect();
        order.sort_by_cached_key(|&column| similarity_key(&columns[column]));
        let in_order = || order.iter().copied();
        let step_size = |list: &[u32]| 1.0 / list.len().max(1) as f32;
        let mut program = Program {
            matrix: BlockMatrix::from_columns(in_order().map(|column| &columns[column]), self.rows.len()),
            demands: self.demands,
            costs: in_order().map(|column| self.costs[column]).collect(),
            column_steps: in_order().map(|column| step_size(&columns[column])).collect(),
            row_steps: self.rows.iter().map(step_size).collect(),
            by_column: vec![[0.0; WIDTH]; order.len().div_ceil(WIDTH)],
            by_row: vec![0.0; self.rows.len()],
        };
        let mut shares: Vec<f32> = in_order().map(|column| point.shares[column]).collect();
        for _ in 0..iterations.div_ceil(PERIOD.into()) {
            pdhg::run(&mut program, &mut shares, &mut point.weights, PERIOD);
        }
        in_order().zip(shares).for_each(|(column, share)| point.shares[column] = share);
        let of_iteration = 3 * program.matrix.block_count() + 12 * self.rows.len() + 2 * order.len();
        (iterations * of_iteration + 10 * self.rows.items.len()) as u64
    }
}

/// The linear program with its columns in an order that fills the blocks of its matrix.
struct Program<'a> {
    matrix: BlockMatrix,
    demands: &'a [f32],
    costs: Vec<f32>,
    column_steps: Vec<f32>,
    row_steps: Vec<f32>,
    /// Room for the two sides of a product.
    by_column: Vec<Lanes>,
    by_row: Vec<f32>,
}

impl pdhg::Program<f32> for Program<'_> {
    fn primal_step(&mut self, shares: &[f32], multipliers: &[f32], next: &mut [f32]) {
        self.by_column.fill([0.0; WIDTH]);
        let rows = multipliers.iter().copied().enumerate().filter(|&(_, multiplier)| multiplier != 0.0);
        self.matrix.add_rows(rows, &mut self.by_column);
        let profits = self.by_column.as_flattened().iter().zip(&self.costs).map(|(load, cost)| load - cost);
        for (((next, share), step), profit) in
            next.iter_mut().zip(shares).zip(&self.column_steps).zip(profits)
        {
            *next = (share + step * profit).clamp(0.0, 1.0);
        }
    }

    fn dual_step<'v>(&mut self, shares: &[f32], dual: impl DoubleEndedIterator<Item = Variable<'v, f32>>) {
        self.by_column.as_flattened_mut()[..shares.len()].copy_from_slice(shares);
        self.matrix.multiply(&self.by_column, &mut self.by_row);
        let violations = self.demands.iter().zip(&self.by_row).map(|(demand, served)| demand - served);
        for ((variable, step), violation) in dual.zip(&self.row_steps).zip(violations) {
            variable.step(|multiplier| (multiplier + step * violation).max(0.0));
        }
    }
}

/// Whole multipliers times `shrink / PARTS` are multipliers too, and prove more while many columns are overloaded.
/// Returns the best `shrink`, and what is then proved, times [`PARTS`].
///
/// `needed` is the sum of the rows' multipliers times their demands. `overloaded` has the load and the cost of each
/// column whose load is the greater.
pub fn best_shrink(needed: i128, overloaded: &[(i64, i64)]) -> (u64, u128) {
    let proved = |shrink: u64| {
        let excess = |&(load, cost): &(i64, i64)| {
            (i128::from(load) * i128::from(shrink) - i128::from(cost) * i128::from(PARTS)).max(0)
        };
        needed * i128::from(shrink) - overloaded.iter().map(excess).sum::<i128>()
    };
    // What is proved is concave in the factor, so its peak is where it first stops rising.
    let (mut low, mut high) = (0, PARTS);
    while low < high {
        let middle = (low + high) / 2;
        if proved(middle + 1) > proved(middle) { low = middle + 1 } else { high = middle }
    }
    (low, proved(low).max(0) as u128)
}

/// Makes the step that gives each row its multiplier from this list. None may be negative.
pub fn weights_step(scale: u64, weights: impl Iterator<Item = i64>) -> Step {
    let weights = (0..).zip(weights).filter(|&(_, weight)| weight > 0);
    Step::Weights { scale, weights: weights.map(|(row, weight)| (row, weight as u64)).collect() }
}
