//! Branch and bound that asks whether any cover is within a given cost, and can be run a little at a time.
//!
//! Where columns are places, each has many near twins, so forbidding one changes nothing. This branches on
//! a set of columns instead: those that lie in both of two rows, as Ryan and Foster do. Either a cover has
//! none of them, or it has one, and then they are a new row. A node is closed by multipliers on its rows. Those
//! come from the [linear program](crate::linear), and what they prove is worked out in integers.

use std::sync::Arc;

use rayon::prelude::*;
use ridgeguard_check::Step;
use rustc_hash::FxHashMap;

use crate::linear::{LinearCover, Point, weights_step};
use crate::{Lists, SetCover};

/// Nodes that are worked on at once. It is fixed, so that the tree is the same on any number of threads.
const BATCH: usize = 4;
/// The iterations in a round of the linear program. A node starts from its parent's point, so one restart does.
const ITERATIONS: usize = 100;
/// The least multiplier of a row to branch on, in typical costs. Splitting on a lesser row hardly moves the bound.
const LEAST_MULTIPLIER: f32 = 0.05;
/// The most rounds on a node, each with more columns. After that, splitting it raises the bound sooner.
const ROUNDS: usize = 4;
/// Shares that cost this much less than the limit, in typical costs, show that a node must be split.
const SPLIT_TOLERANCE: f64 = 0.02;
/// A column whose cost exceeds its load by less than this, in typical costs, may join the program. It is
/// above 0, as the multipliers are approximate.
const NEARLY_TIGHT: f64 = 0.03;

/// What is known of the question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// Nothing yet.
    Open,
    /// No cover is within the cost.
    None,
    /// These columns are such a cover.
    Cover(Vec<u32>),
}

/// The part of the tree that is still to be searched.
pub struct Tree {
    matrix: Matrix,
    stack: Vec<Node>,
    work: u64,
    /// What became of each node, if that is kept.
    records: Option<Vec<ProofNode>>,
}

#[derive(Clone, Default)]
struct ProofNode {
    steps: Vec<Step>,
    children: Vec<usize>,
}

struct Matrix {
    rows_of: Lists<u32>,
    demands: Vec<u32>,
    costs: Vec<u64>,
    limit: u64,
    /// The cost that the linear program calls 1, and a cost of 1 in the integer multipliers.
    typical_cost: f64,
    scale: i64,
}

#[derive(Clone)]
struct Node {
    /// Its place among the records.
    number: usize,
    /// The columns that are left, in increasing order, and the share of each.
    columns: Vec<u32>,
    shares: Vec<f32>,
    /// The rows that branching has added, as increasing columns.
    added: Vec<Arc<[u32]>>,
    /// The multipliers of the problem's rows, and then of the added ones.
    multipliers: Vec<f32>,
}

enum Outcome {
    Closed,
    Cover(Vec<u32>),
    Split(Step, Box<[Node; 2]>),
}

impl Tree {
    /// Asks whether `problem` has a cover that costs at most `limit`; without costs, one of so many columns.
    ///
    /// `start` should be near the optimum of the linear program, with costs in units of `typical_cost`.
    pub fn new(problem: &SetCover, limit: u64, start: Point, typical_cost: f64) -> Self {
        let columns: Vec<u32> = (0..problem.column_count() as u32).collect();
        let has_costs = columns.iter().any(|&column| problem.cost(column) > 0);
        let costs: Vec<u64> =
            columns.iter().map(|&column| if has_costs { problem.cost(column) } else { 1 }).collect();
        let mut rows = Lists::default();
        problem.rows().for_each(|row| rows.push(row.iter().copied()));
        let scale = ((1 << 30) / costs.iter().copied().fold(1, u64::max) as i64).max(1);
        let demands = (0..rows.len()).map(|row| problem.demand(row)).collect();
        let matrix =
            Matrix { rows_of: rows.transposed(columns.len()), demands, costs, limit, typical_cost, scale };
        let root =
            Node { number: 0, columns, shares: start.shares, added: Vec::new(), multipliers: start.weights };
        Self { matrix, stack: vec![root], work: 0, records: None }
    }

    /// Makes a new tree keep its proof.
    #[must_use]
    pub fn recorded(self) -> Self {
        Self { records: Some(vec![ProofNode::default()]), ..self }
    }

    /// Returns the proof of a [recorded](Self::recorded) tree whose answer was [`Answer::None`]. `site` gives the
    /// checker's number for a column.
    pub fn into_steps(self, site: impl Fn(u32) -> u32) -> Vec<Step> {
        let (mut records, mut steps, mut pending) = (self.records.unwrap_or_default(), Vec::new(), vec![0]);
        while let Some(record) = pending.pop().and_then(|node| records.get_mut(node)) {
            steps.extend(record.steps.drain(..).map(|step| match step {
                Step::SplitOnSite(column) => Step::SplitOnSite(site(column)),
                other => other,
            }));
            pending.extend(record.children.iter().rev());
        }
        steps
    }

    /// Returns about how many entries of the matrix have been read.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Searches a few more nodes.
    pub fn advance(&mut self) -> Answer {
        let batch = self.stack.split_off(self.stack.len().saturating_sub(BATCH));
        let visit = |node| {
            let mut visit = NodeSolver::new(&self.matrix, node);
            let outcome = visit.step();
            (visit.node.number, visit.whole_multipliers, outcome, visit.work)
        };
        let mut cover = None;
        for (number, multipliers, outcome, work) in batch.into_par_iter().map(visit).collect::<Vec<_>>() {
            self.work += work;
            let (last_step, mut children) = match outcome {
                Outcome::Closed => (Step::Close, Vec::new()),
                Outcome::Split(step, children) => (step, Vec::from(*children)),
                Outcome::Cover(columns) => {
                    cover = Some(columns);
                    continue;
                }
            };
            if let Some(records) = &mut self.records {
                records[number].steps =
                    vec![weights_step(self.matrix.scale as u64, multipliers.into_iter()), last_step];
                for child in &mut children {
                    child.number = records.len();
                    records[number].children.push(child.number);
                    records.push(ProofNode::default());
                }
            }
            self.stack.extend(children);
        }
        cover.map_or(if self.stack.is_empty() { Answer::None } else { Answer::Open }, Answer::Cover)
    }
}

/// The work on one node. Here a column is known by its index among the node's.
struct NodeSolver<'a> {
    matrix: &'a Matrix,
    node: Node,
    /// The rows of each column, the added ones included.
    rows_of: Lists<u32>,
    demands: Vec<f32>,
    /// The multipliers as they were last priced.
    whole_multipliers: Vec<i64>,
    work: u64,
}

impl<'a> NodeSolver<'a> {
    fn new(matrix: &'a Matrix, node: Node) -> Self {
        let mut cursors: Vec<&[u32]> = node.added.iter().map(|row| &row[..]).collect();
        let mut rows_of = Lists::default();
        for &column in &node.columns {
            rows_of.items.extend_from_slice(&matrix.rows_of[column as usize]);
            for (added, ahead) in cursors.iter_mut().enumerate() {
                *ahead = &ahead[ahead.iter().take_while(|&&other| other < column).count()..];
                rows_of.items.extend(
                    (ahead.first() == Some(&column)).then_some((matrix.demands.len() + added) as u32),
                );
            }
            rows_of.close();
        }
        let demands = matrix
            .demands
            .iter()
            .map(|&demand| demand as f32)
            .chain(node.added.iter().map(|_| 1.0))
            .collect();
        let work = (rows_of.items.len() + 3 * node.columns.len() * node.added.len()) as u64;
        Self { matrix, node, rows_of, demands, whole_multipliers: Vec::new(), work }
    }

    fn step(&mut self) -> Outcome {
        let limit = i128::from(self.matrix.limit) * i128::from(self.matrix.scale);
        let (mut proved, mut reduced_costs) = self.price();
        let mut in_program = vec![false; self.node.columns.len()];
        for round in 0..ROUNDS {
            if !self.add_columns(&mut in_program, &reduced_costs) {
                return Outcome::Closed;
            }
            let fractional_cost = self.improve(&in_program);
            (proved, reduced_costs) = self.price();
            if proved > limit {
                return Outcome::Closed;
            }
            // More columns would only lower the cost of the shares.
            if round > 0
                && fractional_cost < self.matrix.limit as f64 - SPLIT_TOLERANCE * self.matrix.typical_cost
            {
                break;
            }
        }
        if let Some(cover) = self.rounded_cover() {
            return Outcome::Cover(cover);
        }
        // A cover costs at least what is proved, plus what each of its columns costs beyond its load.
        let is_kept: Vec<bool> =
            reduced_costs.iter().map(|&excess| proved + i128::from(excess) <= limit).collect();
        match self.branching_set(&is_kept) {
            Some((step, set)) => Outcome::Split(step, Box::new(self.split(&is_kept, &set))),
            None => Outcome::Closed,
        }
    }

    /// Rounds the multipliers to integers. Returns what they prove, and each column's cost less its load.
    fn price(&mut self) -> (i128, Vec<i64>) {
        let Matrix { costs, scale, typical_cost, .. } = self.matrix;
        let unit = typical_cost * *scale as f64;
        let multipliers: Vec<i64> = self
            .node
            .multipliers
            .iter()
            .map(|&multiplier| (f64::from(multiplier).min(1e3) * unit) as i64)
            .collect();
        let excess = |(&column, rows): (&u32, &[u32])| {
            costs[column as usize] as i64 * scale
                - rows.iter().map(|&row| multipliers[row as usize]).sum::<i64>()
        };
        let reduced_costs: Vec<i64> = self.node.columns.iter().zip(self.rows_of.iter()).map(excess).collect();
        let needed: i128 = multipliers
            .iter()
            .zip(&self.demands)
            .map(|(&multiplier, &demand)| i128::from(multiplier) * demand as i128)
            .sum();
        self.work += self.rows_of.items.len() as u64 / 2;
        self.whole_multipliers = multipliers;
        (needed + reduced_costs.iter().map(|&excess| i128::from(excess.min(0))).sum::<i128>(), reduced_costs)
    }

    /// Adds to the program the columns with a share, and for each row its best other one. Returns false if
    /// some row has too few columns at all.
    fn add_columns(&mut self, in_program: &mut [bool], reduced_costs: &[i64]) -> bool {
        let mut best: Vec<Option<(i64, usize)>> = vec![None; self.demands.len()];
        let (mut lengths, mut served) = (vec![0.0; self.demands.len()], vec![0.0; self.demands.len()]);
        for (column, rows) in self.rows_of.iter().enumerate() {
            in_program[column] |= self.node.shares[column] > 0.0;
            for &row in rows {
                lengths[row as usize] += 1.0;
                served[row as usize] += self.node.shares[column];
                if !in_program[column]
                    && best[row as usize].is_none_or(|(least, _)| reduced_costs[column] < least)
                {
                    best[row as usize] = Some((reduced_costs[column], column));
                }
            }
        }
        self.work += 2 * self.rows_of.items.len() as u64;
        let near = (NEARLY_TIGHT * self.matrix.typical_cost * self.matrix.scale as f64) as i64;
        for (row, (excess, column)) in
            best.into_iter().enumerate().filter_map(|(row, best)| Some((row, best?)))
        {
            in_program[column] |= excess < near || served[row] < 0.95 * self.demands[row];
        }
        lengths.iter().zip(&self.demands).all(|(length, demand)| length >= demand)
    }

    /// Runs the linear program on some columns, and returns what the shares cost.
    fn improve(&mut self, in_program: &[bool]) -> f64 {
        let Matrix { costs, typical_cost, .. } = self.matrix;
        let chosen: Vec<usize> = (0..in_program.len()).filter(|&column| in_program[column]).collect();
        let mut columns = Lists::default();
        chosen.iter().for_each(|&column| columns.push(self.rows_of[column].iter().copied()));
        let costs: Vec<f32> = chosen
            .iter()
            .map(|&column| (costs[self.node.columns[column] as usize] as f64 / typical_cost) as f32)
            .collect();
        let shares = chosen.iter().map(|&column| self.node.shares[column]).collect();
        let mut point = Point { shares, weights: std::mem::take(&mut self.node.multipliers) };
        let rows = &columns.transposed(self.demands.len());
        self.work +=
            LinearCover { rows, demands: &self.demands, costs: &costs }.work_on(&mut point, ITERATIONS);
        chosen.iter().zip(&point.shares).for_each(|(&column, &share)| self.node.shares[column] = share);
        self.node.multipliers = point.weights;
        typical_cost
            * point.shares.iter().zip(costs).map(|(share, cost)| f64::from(share * cost)).sum::<f64>()
    }

    /// Returns the columns with over half a share, if they are a cover within the limit.
    fn rounded_cover(&self) -> Option<Vec<u32>> {
        let chosen = || (0..self.node.columns.len()).filter(|&column| self.node.shares[column] > 0.5);
        let mut lacking = self.demands.clone();
        chosen().flat_map(|column| &self.rows_of[column]).for_each(|&row| lacking[row as usize] -= 1.0);
        let columns: Vec<u32> = chosen().map(|column| self.node.columns[column]).collect();
        let cost: u64 = columns.iter().map(|&column| self.matrix.costs[column as usize]).sum();
        (cost <= self.matrix.limit && lacking.iter().all(|&lack| lack <= 0.0)).then_some(columns)
    }

    /// Returns the columns to branch on: those in two rows with large multipliers, if they have about half a share between
    /// them, or else the one whose own share is nearest to a half. There is none if no column is left.
    fn branching_set(&mut self, is_kept: &[bool]) -> Option<(Step, Vec<usize>)> {
        let (multipliers, shares) = (&self.node.multipliers, &self.node.shares);
        let kept =
            || (0..is_kept.len()).filter(|&column| is_kept[column] && !self.rows_of[column].is_empty());
        let mut shared: FxHashMap<(u32, u32), f32> = FxHashMap::default();
        for column in kept().filter(|&column| shares[column] > 0.0) {
            let heavy: Vec<u32> = self.rows_of[column]
                .iter()
                .copied()
                .filter(|&row| multipliers[row as usize] > LEAST_MULTIPLIER)
                .collect();
            for (index, &first) in heavy.iter().enumerate() {
                heavy[..index]
                    .iter()
                    .for_each(|&second| *shared.entry((first, second)).or_default() += shares[column]);
            }
        }
        let balance = |share: f32| 2.0 * share.min(1.0 - share);
        let score = |(rows, share): ((u32, u32), f32)| {
            (
                (balance(share) * (multipliers[rows.0 as usize] * multipliers[rows.1 as usize]).sqrt())
                    .to_bits(),
                rows,
            )
        };
        let pair = shared.into_iter().filter(|&(_, share)| balance(share) > 0.1).map(score).max();
        if let Some((_, (first, second))) = pair {
            let is_in = |column: usize, row: u32| self.rows_of[column].binary_search(&row).is_ok();
            self.work += 20 * is_kept.len() as u64;
            let set = kept().filter(|&column| is_in(column, first) && is_in(column, second));
            return Some((Step::SplitOnRows([first, second]), set.collect()));
        }
        let column = kept().min_by_key(|&column| (shares[column] - 0.5).abs().to_bits())?;
        Some((Step::SplitOnSite(self.node.columns[column]), vec![column]))
    }

    /// Returns the node without the columns of `set`, and the node that must have one of them.
    fn split(&self, is_kept: &[bool], set: &[usize]) -> [Node; 2] {
        let keeping = |is_kept: &dyn Fn(usize) -> bool| {
            let kept = (0..self.node.columns.len()).filter(|&column| is_kept(column));
            let (columns, shares) =
                kept.map(|column| (self.node.columns[column], self.node.shares[column])).unzip();
            Node {
                number: 0,
                columns,
                shares,
                added: self.node.added.clone(),
                multipliers: self.node.multipliers.clone(),
            }
        };
        let without = keeping(&|column| is_kept[column] && set.binary_search(&column).is_err());
        let mut with = keeping(&|column| is_kept[column]);
        with.added.push(set.iter().map(|&column| self.node.columns[column]).collect());
        with.multipliers.push(0.0);
        [without, with]
    }
}
