//! A good choice and a bound among very many columns, on rows too many to list.
//!
//! The relaxation is solved over a *working set* of columns, on the cells that their runs cut the rows into.
//! Its prices are spread evenly over each cell, which gives every other column a load too, and so a bound
//! on all choices. The columns with the best margins then join the working set. This is column generation.

use std::cmp::Reverse;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::core::Core;
use super::pricing::Pricing;
use super::record::Record;
use super::relaxation::{ITERATIONS, Relaxation};
use super::swaps::Overlay;
use super::tariff::{SCALE, Tariff};
use super::{Aim, Choice, Limit, Question, draft};
use crate::{Control, RunMatrix, gallop};

/// A round adds up to this many columns, and so many more for each in the best choice.
const NEWCOMERS: usize = 100;
const NEWCOMERS_PER_COLUMN: usize = 2;
/// Neighbours are alike, so the newcomers come from this many times as many groups, one from each.
const GROUPS_PER_NEWCOMER: usize = 3;
/// Rounds for which a column without a share stays in the working set.
const PATIENCE: usize = 3;
/// A round improves the relaxation this many times at the most.
const MOST_PASSES: usize = 4;
/// The rounds end when the relaxation can lower the bound by no more than this share of the gap.
const CONVERGED: f64 = 0.15;
/// They also end after this many rounds, or this many steps and so many more for each run of the matrix.
const MOST_ROUNDS: usize = 60;
const WORK: u64 = 3_000_000_000;
const WORK_PER_RUN: u64 = 300;
/// Every so many rounds, and in the last, better choices are looked for.
const ROUNDS_PER_DIVE: usize = 4;

/// Looks for the best choice of the columns of `matrix`, whose rows each weigh 1, and bounds it. Also returns
/// the increasing columns that a better choice may have, for [`settle`](super::settle).
///
/// Neighbouring columns should be alike. The time and the memory do not depend on the number of rows.
pub fn screen(matrix: &RunMatrix, question: &Question, control: &Control) -> (Choice, Vec<u32>) {
    let mut screening = Screening {
        matrix,
        record: Record::new(question, matrix.row_count() as u64, SCALE, control),
        alive: (0..matrix.columns().len() as u32).collect(),
        working: Vec::new(),
        rng: ChaCha8Rng::seed_from_u64(0),
    };
    screening.run();
    (screening.record.into_choice(false), screening.alive)
}

struct Screening<'a> {
    matrix: &'a RunMatrix,
    record: Record<'a>,
    /// The columns that a choice as good as the best may have.
    alive: Vec<u32>,
    /// The working set, each column with the last round in which it came in or had a share.
    working: Vec<(u32, usize)>,
    rng: ChaCha8Rng,
}

impl Screening<'_> {
    fn run(&mut self) {
        let control = self.record.control;
        let most_work = WORK + WORK_PER_RUN * self.matrix.columns().items.len() as u64;
        let (mut core, mut cuts) = control.timed("greedy", || self.start());
        let mut relaxation = Relaxation::new(&core, &core.find(&self.record.columns));
        for round in 1..=MOST_ROUNDS {
            let Some(limit) = self.record.hopeful_limit() else { return };
            if self.record.is_closed() || control.check().is_err() {
                return;
            }
            let fractional = control.timed("relaxation", || self.relax(&core, &mut relaxation, limit));
            let tariff =
                Tariff::new(&cuts, |cell| if core.weights[cell] > 0 { relaxation.prices[cell] } else { 1.0 });
            let pricing = control.timed("prices", || self.price(&tariff, limit));
            let is_spent = round == MOST_ROUNDS || self.record.work > most_work;
            if is_spent || round % ROUNDS_PER_DIVE == 0 || self.has_converged(&pricing, fractional, limit) {
                control.timed("dive", || draft::dive(&core, &relaxation, &mut self.record, &mut self.rng));
                control.timed("swaps", || self.polish(relaxation.rate));
            }
            self.record.steer(limit.cost, fractional, relaxation.rate);
            let is_last = is_spent || self.has_converged(&pricing, fractional, limit);
            for (column, _) in
                self.working.iter_mut().zip(&relaxation.shares).filter(|(_, share)| **share > 0.0)
            {
                column.1 = round;
            }
            self.working.retain(|&(_, last)| round - last < PATIENCE);
            self.admit(self.best_apart(|index| pricing.margins[index]), round);
            self.rule_out(&pricing, limit);
            if is_last {
                return;
            }

            let (next, next_cuts) = control.timed("cells", || self.working_core());
            let share = |column| core.originals.binary_search(column).map_or(0.0, |at| relaxation.shares[at]);
            relaxation =
                relaxation.moved(next.originals.iter().map(share).collect(), tariff.averages(&next_cuts));
            (core, cuts) = (next, next_cuts);
        }
    }

    /// Bounds the problem by the columns' own sizes, and makes a first choice among the largest.
    fn start(&mut self) -> (Core, Vec<u32>) {
        if let Some(limit) = self.record.limit() {
            let pricing = self.price(&Tariff::new(&[0, self.matrix.row_count() as u32], |_| 1.0), limit);
            self.admit(self.best_apart(|index| pricing.margins[index]), 0);
            draft::complete(&self.working_core().0, &[], 0.0, &mut self.record);
            self.rule_out(&pricing, limit);
        }
        self.working_core()
    }

    /// Tells whether more rounds would do little for the bound of a `pricing` that was made for `limit`,
    /// given the `fractional` weight that the relaxation holds.
    fn has_converged(&self, pricing: &Pricing, fractional: f64, limit: Limit) -> bool {
        let excess = pricing.bound - i128::from(self.record.needed());
        let gap = excess + pricing.charge(self.record.price.cost.saturating_sub(limit.cost));
        let is_small = self.alive.len() <= self.working.len() + NEWCOMERS;
        // For a share, the bound is at its best only near the limit at which the relaxation just holds it.
        let beyond_least = pricing.charge(limit.cost.saturating_sub(self.record.least_cost));
        let room =
            pricing.bound as f64 - fractional + if self.is_budget() { 0.0 } else { beyond_least as f64 };
        is_small || excess >= 0 && room <= CONVERGED * gap as f64
    }

    fn is_budget(&self) -> bool {
        matches!(self.record.question.aim, Aim::Most(_))
    }

    /// Improves the relaxation for about as long as it takes to price all columns, and returns its value.
    fn relax(&mut self, core: &Core, relaxation: &mut Relaxation, limit: Limit) -> f64 {
        let work = ITERATIONS * core.size();
        let mut value = 0.0;
        for _ in 0..(self.work_of_pass() / work + 2).min(MOST_PASSES as u64) {
            value = relaxation.improve(core, limit);
            self.record.work += work;
            if self.record.control.check().is_err() {
                break;
            }
        }
        value
    }

    /// Returns the steps in one pass over the columns that are alive.
    fn work_of_pass(&self) -> u64 {
        self.alive.iter().map(|&column| 10 * self.matrix.columns()[column as usize].len() as u64 + 100).sum()
    }

    /// Prices the columns that are alive, and records what that proves.
    fn price(&mut self, tariff: &Tariff, limit: Limit) -> Pricing {
        let load = |&column: &u32| tariff.load(&self.matrix.columns()[column as usize]);
        let loads: Vec<u64> = self.alive.par_iter().with_min_len(1024).map(load).collect();
        let costs: Vec<u64> = self.alive.iter().map(|&column| self.record.question.cost(column)).collect();
        let pricing = Pricing::new(tariff.unpriced(), &loads, &costs, limit, 0);
        self.record.work += self.work_of_pass();
        self.record.prove(&pricing, 0);
        self.record.prove_cost(&pricing, 0);
        pricing
    }

    /// Drops the columns that, by a `pricing` made for `limit`, are in no choice as good as the best.
    fn rule_out(&mut self, pricing: &Pricing, limit: Limit) {
        let question = self.record.question;
        let most_cost = match question.aim {
            Aim::Most(_) => limit.cost,
            // With costs, a choice that costs as much may still have fewer columns.
            Aim::AtLeast(_) => self.record.price.cost.saturating_sub(u64::from(!question.has_costs())),
        };
        let more_allowance = pricing.charge(most_cost.saturating_sub(limit.cost)) + 1;
        let needed = i128::from(self.record.matched()) - more_allowance;
        let mut indices = 0..;
        self.alive.retain(|_| indices.next().is_some_and(|index| pricing.allows(index, needed)));
    }

    /// Returns columns that are alive, lie apart, and have a high `merit`, which is asked by their index.
    fn best_apart(&self, merit: impl Fn(usize) -> i128) -> Vec<u32> {
        let size =
            if let Aim::Most(budget) = self.record.question.aim { budget } else { self.record.columns.len() };
        let wanted = NEWCOMERS + NEWCOMERS_PER_COLUMN * size;
        let is_new =
            |&index: &usize| self.working.binary_search_by_key(&self.alive[index], |it| it.0).is_err();
        let width = self.alive.len() / (GROUPS_PER_NEWCOMER * wanted) + 1;
        let best_from = |first: usize| {
            (first..self.alive.len().min(first + width)).filter(is_new).max_by_key(|&index| merit(index))
        };
        let mut best: Vec<usize> = (0..self.alive.len()).step_by(width).filter_map(best_from).collect();
        best.sort_by_key(|&index| Reverse(merit(index)));
        best.into_iter().take(wanted).map(|index| self.alive[index]).collect()
    }

    /// Adds `columns` and those of the best choice to the working set.
    fn admit(&mut self, columns: Vec<u32>, round: usize) {
        self.working.extend(columns.iter().chain(&self.record.columns).map(|&column| (column, round)));
        self.working.sort_unstable_by_key(|&(column, last)| (column, Reverse(last)));
        self.working.dedup_by_key(|it| it.0);
    }

    /// Improves the best choice by swaps for any columns that are alive.
    fn polish(&mut self, rate: f64) {
        while !self.record.is_closed() && self.record.control.check().is_ok() {
            let (chosen, question) = (self.record.columns.clone(), self.record.question);
            let overlay = Overlay::new(self.matrix.columns(), u64::from, &chosen);
            let is_no_dearer = |place: usize, column| question.cost(column) <= question.cost(chosen[place]);
            let prospects =
                overlay.prospects(&self.alive, |place, new, gain| is_no_dearer(place, new).then_some(gain));
            self.record.work += 2 * self.work_of_pass();
            let mut columns = self.best_apart(|index| prospects.gains[index].0.into());
            columns.extend(
                prospects.replacements.into_iter().flatten().map(|(_, column)| column).chain(chosen.clone()),
            );
            columns.sort_unstable();
            columns.dedup();
            let (core, _) = self.core(columns);
            draft::complete(&core, &core.find(&chosen), rate, &mut self.record);
            if self.record.columns == chosen {
                return;
            }
        }
    }

    fn working_core(&mut self) -> (Core, Vec<u32>) {
        self.core(self.working.iter().map(|it| it.0).collect())
    }

    /// Returns the problem on the increasing `columns`, and the rows at which its cells start and end.
    fn core(&mut self, columns: Vec<u32>) -> (Core, Vec<u32>) {
        let runs_of = |&column: &u32| &self.matrix.columns()[column as usize];
        let mut cuts = vec![0, self.matrix.row_count() as u32];
        cuts.extend(columns.iter().flat_map(runs_of).flat_map(|run| [run.start, run.end]));
        self.record.work += 40 * cuts.len() as u64;
        cuts.par_sort_unstable();
        cuts.dedup();
        let mut matrix = RunMatrix::new(cuts.len() - 1);
        for runs in columns.iter().map(runs_of) {
            let mut cell = 0;
            let mut cell_at = |row: u32| {
                cell += gallop(&cuts[cell..], |&cut| cut < row);
                cell as u32
            };
            matrix.push_column(runs.iter().map(|run| cell_at(run.start)..cell_at(run.end)));
        }
        let weights = cuts.windows(2).map(|ends| u64::from(ends[1] - ends[0]) * SCALE).collect();
        let costs = columns.iter().map(|&column| self.record.question.cost(column)).collect();
        (Core::new(matrix, weights, costs, columns), cuts)
    }
}
