//! Branch and bound, on rows that are listed.
//!
//! At each node the relaxation is improved, and its prices take or drop every column that they can. Then the
//! [sweep](super::sweep) tries to settle the node, and if that takes too long, it is split on a column. The
//! search starts again from the root with more and more work, and each time the root has a better choice to
//! beat and a longer sweep.

use std::rc::Rc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::core::Core;
use super::pricing::Pricing;
use super::record::Record;
use super::relaxation::{ITERATIONS, Relaxation};
use super::{Aim, Choice, Limit, MaxCoverage, PriceBound, Question, draft, sweep};
use crate::{Control, RunMatrix};

/// The first search from the root may take this many steps, and each later one so many times more.
const FIRST_WORK: u64 = 20_000_000;
const GROWTH: u64 = 4;
/// A node improves its relaxation this many times at the most, and the root this many.
const NODE_PASSES: usize = 8;
const ROOT_PASSES: usize = 40;
/// A node is split once its relaxation can lower the bound by no more than this share of the gap.
const CONVERGED: f64 = 0.5;
const ROOT_CONVERGED: f64 = 0.1;
/// Every so many nodes, the relaxation is rounded to a choice.
const NODES_PER_DIVE: u64 = 16;

/// How long a search may go on. The counts give the same answer on any machine.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Effort {
    /// The most steps, each of which reads or writes about one number.
    pub work: Option<u64>,
    /// The most nodes, beside the root, in one search from the root.
    pub nodes: Option<u64>,
}

/// Finds the best choice of the columns of `matrix`, whose rows have these `weights`, and proves it so.
/// If `effort` or `control` ends the search first, it returns the best so far, with true bounds.
///
/// # Panics
/// Unless there is a weight for each row, and together they are at most [`MaxCoverage::MAX_WEIGHT`].
pub fn settle(
    matrix: RunMatrix,
    weights: &[u64],
    question: &Question,
    effort: Effort,
    control: &Control,
) -> Choice {
    assert_eq!(weights.len(), matrix.row_count());
    let total = weights.iter().copied().fold(0, u64::saturating_add);
    assert!(total <= MaxCoverage::MAX_WEIGHT);
    // Light rows too need finely graded prices.
    let scale = MaxCoverage::MAX_WEIGHT / total.max(1);
    let columns = 0..matrix.columns().len() as u32;
    let costs = columns.clone().map(|column| question.cost(column)).collect();
    let core =
        Core::new(matrix, weights.iter().map(|weight| weight * scale).collect(), costs, columns.collect());
    let record = Record::new(question, core.total() / scale, scale, control);
    let mut tree = Tree { record, effort, nodes: 0, rng: ChaCha8Rng::seed_from_u64(0) };

    let start = core.find(&tree.record.columns);
    draft::complete(&core, &start, 0.0, &mut tree.record);
    let mut root = Node { relaxation: Relaxation::new(&core, &core.find(&tree.record.columns)), core };
    let evidence = tree.first_prices(&mut root);
    let mut is_fewest = false;
    if tree.search(root.clone()) {
        tree.record.close();
        tree.record.seeks_fewest = question.has_costs();
        is_fewest = question.has_costs() && tree.search(root);
    }
    control.count("nodes", tree.nodes as f64);
    Choice { evidence, ..tree.record.into_choice(is_fewest) }
}

#[derive(Clone)]
struct Node {
    core: Core,
    relaxation: Relaxation,
}

impl Node {
    fn restricted(&self, take: &[u32], keep: &[u32]) -> Self {
        let (core, relaxation) = self.relaxation.restricted(&self.core, take, keep);
        Self { core, relaxation }
    }

    /// Returns the column whose share is the least decided, for its size.
    fn branching_column(&self) -> u32 {
        let sizes = self.core.matrix.totals(self.core.weights.iter().copied());
        let doubt = |&column: &u32| {
            let share = self.relaxation.shares[column as usize];
            let doubt = share * (1.0 - share) + 1e-6 * share + 1e-9;
            (doubt * (sizes[column as usize] as f64).sqrt()).to_bits()
        };
        self.core.columns().max_by_key(doubt).expect("a node without columns is settled")
    }
}

struct Tree<'a> {
    record: Record<'a>,
    effort: Effort,
    nodes: u64,
    rng: ChaCha8Rng,
}

impl Tree<'_> {
    /// Returns the bound of the first prices under a budget, while they are on the problem's own rows.
    fn first_prices(&mut self, root: &mut Node) -> Option<PriceBound> {
        let is_budget = matches!(self.record.question.aim, Aim::Most(_));
        let limit =
            self.record.limit().filter(|_| is_budget && !self.record.is_closed() && !self.is_spent())?;
        root.relaxation.improve(&root.core, limit);
        self.record.work += ITERATIONS * root.core.size();
        let (pricing, prices) = Pricing::of(&root.core, &root.relaxation, limit);
        self.record.prove(&pricing, 0);
        let scale = self.record.scale;
        Some(PriceBound { prices, scale, bound: u64::try_from(pricing.bound / i128::from(scale)).ok()? })
    }

    fn is_spent(&self) -> bool {
        self.effort.work.is_some_and(|most| self.record.work >= most) || self.record.control.check().is_err()
    }

    /// Tells whether it has shown that no choice within the record's limit is better than the best.
    fn search(&mut self, mut root: Node) -> bool {
        let mut work = FIRST_WORK;
        while !self.record.is_closed() {
            if self.is_spent() {
                return false;
            }
            let left = self.effort.work.map_or(u64::MAX, |most| most - self.record.work);
            if self.settles(&mut root, Some((work / 4).min(left))) {
                break;
            }
            let first_node = self.nodes;
            if self.branch(root.clone(), self.record.work.saturating_add(work)) {
                break;
            }
            if self.effort.nodes.is_some_and(|most| self.nodes - first_node >= most) {
                return false;
            }
            work = work.saturating_mul(GROWTH);
        }
        true
    }

    /// Searches below `root`, depth first, until the work reaches `end`. Tells whether all of it is settled.
    fn branch(&mut self, root: Node, end: u64) -> bool {
        let last_node = self.effort.nodes.map_or(u64::MAX, |most| self.nodes + most);
        let children = |parent: Node| {
            let (column, parent) = (parent.branching_column(), Rc::new(parent));
            [false, true].map(|is_taken| (Rc::clone(&parent), column, is_taken))
        };
        let mut open = Vec::from(children(root));
        while let Some((parent, column, is_taken)) = open.pop() {
            if self.record.work >= end || self.nodes >= last_node || self.is_spent() {
                return false;
            }
            self.nodes += 1;
            let others: Vec<u32> = parent.core.columns().filter(|&other| other != column).collect();
            let mut node = parent.restricted(is_taken.then_some(column).as_slice(), &others);
            if !self.settles(&mut node, None) {
                open.extend(children(node));
            }
        }
        true
    }

    /// Works on a node, which may shrink, and tells whether it has no choice left that beats the best.
    /// The root comes with the work that its sweep may do.
    fn settles(&mut self, node: &mut Node, root_work: Option<u64>) -> bool {
        let (passes, converged) =
            if root_work.is_some() { (ROOT_PASSES, ROOT_CONVERGED) } else { (NODE_PASSES, CONVERGED) };
        let mut may_dive = root_work.is_some() || self.nodes.is_multiple_of(NODES_PER_DIVE);
        let first_work = self.record.work;
        for pass in 1.. {
            let Some(limit) = self.open_limit(node) else { return true };
            let fractional = node.relaxation.improve(&node.core, limit);
            self.record.work += (ITERATIONS + 30) * node.core.size() + 2000;
            let (pricing, prices) = Pricing::of(&node.core, &node.relaxation, limit);
            if root_work.is_some() {
                self.record.prove(&pricing, node.core.paid.cost);
                self.record.steer(node.core.paid.cost + limit.cost, fractional, node.relaxation.rate);
            }
            let (bound, needed) = (pricing.bound as f64, self.record.needed() as f64);
            if pricing.bound < self.record.needed().into() {
                return true;
            }
            if self.is_spent() {
                return false;
            }
            let is_last = pass >= passes || bound - fractional <= converged * (bound - needed);
            if is_last && std::mem::take(&mut may_dive) {
                draft::dive(&node.core, &node.relaxation, &mut self.record, &mut self.rng);
            } else if !self.shrinks(node, &pricing) && is_last {
                let work = root_work.unwrap_or((self.record.work - first_work) / 2);
                return sweep::settles(&node.core, limit, &pricing, &prices, work, &mut self.record);
            }
        }
        unreachable!("the passes end")
    }

    /// Drops the columns that are of no use. Returns what a better choice may still spend, unless the node is
    /// settled because that is nothing or pays for everything.
    fn open_limit(&mut self, node: &mut Node) -> Option<Limit> {
        loop {
            let limit = self.record.limit()?.less(node.core.paid)?;
            let useful = node.core.useful_columns(limit);
            if useful.len() < node.core.originals.len() {
                *node = node.restricted(&[], &useful);
            }
            let all: Vec<u32> = node.core.columns().collect();
            if limit.less(node.core.price(&all)).is_none() {
                return Some(limit);
            }
            if !self.record.offer(&node.core, &all, node.core.total()) {
                return None;
            }
        }
    }

    /// Takes the columns that `pricing` demands, and drops those that it rules out. Tells whether there were any.
    fn shrinks(&self, node: &mut Node, pricing: &Pricing) -> bool {
        let needed = self.record.needed().into();
        let allowed = node.core.columns().filter(|&column| pricing.allows(column as usize, needed));
        let (take, keep): (Vec<u32>, Vec<u32>) =
            allowed.partition(|&column| pricing.demands(column as usize, needed));
        let shrinks = keep.len() < node.core.originals.len();
        if shrinks {
            *node = node.restricted(&take, &keep);
        }
        shrinks
    }
}
