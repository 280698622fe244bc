//! Prices for rows of weight 1 that are too many to list: one price for each cell of neighbouring rows.

use std::ops::Range;

/// How many units of price make one row's weight.
pub(super) const SCALE: u64 = 1 << 20;

struct Cell {
    start: u32,
    /// The price of each of its rows, and that of all rows before it.
    price: u32,
    priced_before: u64,
}

pub(super) struct Tariff {
    /// The last one is empty, and starts at the end of the rows.
    cells: Vec<Cell>,
    /// The cell that holds each row whose number is a multiple of two to the power of `shift`.
    index: Vec<u32>,
    shift: u32,
}

impl Tariff {
    /// Prices the cells between the increasing `cuts`, which start at 0, each at a `share` of its weight.
    pub fn new(cuts: &[u32], share: impl Fn(usize) -> f64) -> Self {
        let (mut cells, mut priced_before) = (Vec::with_capacity(cuts.len()), 0);
        for (cell, ends) in cuts.windows(2).enumerate() {
            let price = ((share(cell) * SCALE as f64).round() as u64).min(SCALE);
            cells.push(Cell { start: ends[0], price: price as u32, priced_before });
            priced_before += price * u64::from(ends[1] - ends[0]);
        }
        let rows = cuts[cuts.len() - 1];
        cells.push(Cell { start: rows, price: 0, priced_before });
        let shift = (rows / cells.len() as u32).max(1).ilog2();
        let mut cell = 0;
        let cell_of = |step: u64| {
            cell += cuts[cell + 1..].iter().take_while(|&&cut| u64::from(cut) <= step << shift).count();
            cell as u32
        };
        Self { index: (0..u64::from(rows >> shift) + 2).map(cell_of).collect(), cells, shift }
    }

    /// Returns the price of the rows before `row`.
    #[inline]
    fn before(&self, row: u32) -> u64 {
        let step = (row >> self.shift) as usize;
        let near = &self.cells[self.index[step] as usize..=self.index[step + 1] as usize];
        let cell = &near[near[1..].partition_point(|cell| cell.start <= row)];
        cell.priced_before + u64::from(cell.price) * u64::from(row - cell.start)
    }

    /// Returns the price of the rows in `runs`.
    pub fn load(&self, runs: &[Range<u32>]) -> u64 {
        runs.iter().map(|run| self.before(run.end) - self.before(run.start)).sum()
    }

    /// Returns the weight of all rows less their price.
    pub fn unpriced(&self) -> u64 {
        let end = &self.cells[self.cells.len() - 1];
        u64::from(end.start) * SCALE - end.priced_before
    }

    /// Returns the price of each cell between other `cuts`, as a share of its weight.
    pub fn averages(&self, cuts: &[u32]) -> Vec<f64> {
        let average = |ends: &[u32]| {
            (self.before(ends[1]) - self.before(ends[0])) as f64
                / (u64::from(ends[1] - ends[0]) * SCALE) as f64
        };
        cuts.windows(2).map(average).collect()
    }
}
