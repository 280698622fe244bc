//! Good choices: by rounding the relaxation, by the greedy rule, and by swaps.

use std::cmp::Reverse;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::Aim;
use super::core::Core;
use super::record::Record;
use super::relaxation::{ITERATIONS, Relaxation};
use super::swaps::Overlay;

/// A column with this share counts as taken.
const WHOLE: f64 = 0.97;
/// Each step of a dive takes one column for so many that the fractions add up to.
const FRACTIONS_PER_PICK: f64 = 6.0;
/// A dive picks by shares that are each raised by a random part of themselves, up to this.
const NOISE: f64 = 0.4;
/// How often a choice is made again because the referee found it too light.
const ATTEMPTS: usize = 4;

/// Rounds the relaxation a few columns at a time, and solves it again for the rest. Offers the result.
pub(super) fn dive(core: &Core, relaxation: &Relaxation, record: &mut Record, rng: &mut ChaCha8Rng) {
    let Some(limit) = record.hopeful_limit() else { return };
    let (mut rest, mut point) = (core.clone(), relaxation.clone());
    while let Some(mut left) = limit.less(rest.paid) {
        let share = |column: &u32| point.shares[*column as usize];
        let (mut picks, fractional): (Vec<u32>, Vec<u32>) =
            rest.columns().filter(|it| share(it) > 0.0).partition(|it| share(it) >= WHOLE);
        // Columns that are far apart in the order rarely compete, so one is picked from each group.
        let groups = (fractional.iter().map(share).sum::<f64>() / FRACTIONS_PER_PICK) as usize + 1;
        for group in fractional.chunks(fractional.len().div_ceil(groups).max(1)) {
            let noisy =
                |column: &u32| ((share(column) * (1.0 + NOISE * rng.random::<f64>())).to_bits(), *column);
            picks.extend(group.iter().map(noisy).max().map(|(_, column)| column));
        }
        picks.retain(|&pick| left.less(rest.price(&[pick])).inspect(|&after| left = after).is_some());
        picks.sort_unstable();
        let is_open =
            |column: &u32| picks.binary_search(column).is_err() && rest.costs[*column as usize] <= left.cost;
        let keep: Vec<u32> = rest.columns().filter(is_open).collect();
        (rest, point) = point.restricted(&rest, &picks, &keep);
        if picks.is_empty() || keep.is_empty() || record.control.check().is_err() {
            break;
        }
        point.improve(&rest, left);
        record.work += ITERATIONS * rest.size();
    }
    complete(core, &core.find(&rest.taken), relaxation.rate, record);
}

/// Makes a choice of `columns` that meets the aim, improves it by swaps, and offers it.
/// `rate` is what a unit of cost is worth in weight.
pub(super) fn complete(core: &Core, columns: &[u32], rate: f64, record: &mut Record) {
    let mut draft = Draft::new(core, rate);
    columns.iter().for_each(|&column| draft.add(column));
    match record.question.aim {
        Aim::Most(budget) => {
            draft.fill(budget.saturating_sub(core.taken.len()), u64::MAX);
            while record.control.check().is_ok() && draft.swap(0) {}
            record.offer(core, &draft.columns, draft.held);
        }
        Aim::AtLeast(_) => {
            for _ in 0..ATTEMPTS {
                let enough = record.likely_enough();
                draft.fill(usize::MAX, enough);
                while draft.shed(enough) || record.control.check().is_ok() && draft.swap(enough) {}
                if record.offer(core, &draft.columns, draft.held) || record.likely_enough() <= enough {
                    break;
                }
            }
        }
    }
    record.work += draft.work;
}

/// A choice that is being worked on.
struct Draft<'a> {
    core: &'a Core,
    rate: f64,
    /// The weight of the rows before each row.
    weights_before: Vec<u64>,
    columns: Vec<u32>,
    /// How many of them hold each row.
    depths: Vec<u32>,
    held: u64,
    work: u64,
}

impl<'a> Draft<'a> {
    fn new(core: &'a Core, rate: f64) -> Self {
        let mut weights_before = vec![0; core.weights.len() + 1];
        for (row, weight) in core.weights.iter().enumerate() {
            weights_before[row + 1] = weights_before[row] + weight;
        }
        let depths = vec![0; core.weights.len()];
        Self { core, rate, weights_before, columns: Vec::new(), depths, held: core.held, work: 0 }
    }

    fn add(&mut self, column: u32) {
        self.count(column, true);
        self.columns.push(column);
    }

    /// Counts a column in or out of the depths and of the weight held.
    fn count(&mut self, column: u32, is_in: bool) {
        let mut changed = 0;
        for run in self.core.runs(column) {
            let rows = run.start as usize..run.end as usize;
            for (depth, weight) in self.depths[rows.clone()].iter_mut().zip(&self.core.weights[rows]) {
                changed += weight * u64::from(*depth == u32::from(!is_in));
                *depth = if is_in { *depth + 1 } else { *depth - 1 };
            }
            self.work += run.len() as u64 / 2 + 2;
        }
        self.held = if is_in { self.held + changed } else { self.held - changed };
    }

    /// Adds columns greedily, until there are `most`, or they hold `enough`, or none adds anything.
    fn fill(&mut self, most: usize, enough: u64) {
        let mut batch = 16;
        while self.columns.len() < most && self.held < enough {
            let open = |(&weight, &depth): (&u64, &u32)| if depth == 0 { weight } else { 0 };
            let weights = self.core.weights.iter().zip(&self.depths).map(open).collect();
            let room = batch.min(most - self.columns.len());
            let more = self.core.matrix.greedy(weights, None, Some(&self.core.costs), room, || Ok(()));
            let more = more.expect("nothing stops it");
            self.work += 30 * self.core.size();
            if more.is_empty() {
                return;
            }
            for column in more {
                if self.held < enough {
                    self.add(column);
                }
            }
            batch *= 16;
        }
    }

    fn overlay(&self) -> Overlay<'_, impl Fn(u32) -> u64 + Sync> {
        Overlay::new(self.core.matrix.columns(), |row| self.weights_before[row as usize], &self.columns)
    }

    /// Returns the places of the chosen columns, those that lose the least for their cost first.
    fn weakest_first(&self, losses: &[u64]) -> Vec<usize> {
        let mut places: Vec<usize> = (0..losses.len()).collect();
        let cost = |place: usize| (self.core.costs[self.columns[place] as usize] as f64).max(0.5);
        places.sort_by_cached_key(|&place| (losses[place] as f64 / cost(place)).to_bits());
        places
    }

    /// Drops columns while the rest hold `enough`. Tells whether any went.
    fn shed(&mut self, enough: u64) -> bool {
        let losses = self.overlay().losses;
        let mut stays = vec![true; losses.len()];
        for place in self.weakest_first(&losses) {
            // A loss only grows as other columns go.
            if self.held >= enough + losses[place] {
                self.count(self.columns[place], false);
                stays[place] = self.held < enough;
                if stays[place] {
                    self.count(self.columns[place], true);
                }
            }
        }
        let mut stays = stays.into_iter();
        self.columns.retain(|_| stays.next() == Some(true));
        self.columns.len() < losses.len()
    }

    /// Makes one pass of swaps that cost no more and leave `enough` held. Tells whether there was any.
    fn swap(&mut self, enough: u64) -> bool {
        let (costs, rate) = (&self.core.costs, self.rate);
        let merit = |held: u64, old: u32, new: u32, gain: i64| {
            let saving = costs[old as usize].checked_sub(costs[new as usize])?;
            let is_allowed = held.saturating_add_signed(gain) >= enough.min(held);
            Some(gain.saturating_add((rate * saving as f64) as i64)).filter(|&merit| merit > 0 && is_allowed)
        };
        let overlay = self.overlay();
        let candidates: Vec<u32> = self.core.columns().collect();
        let mut prospects = overlay
            .prospects(&candidates, |place, new, gain| merit(self.held, self.columns[place], new, gain));
        let near = prospects
            .replacements
            .iter()
            .enumerate()
            .filter_map(|(place, it)| Some((it.as_ref().copied()?, place)));
        let mut swaps: Vec<((i64, u32), usize)> = near.collect();
        // The weakest columns may also move to wherever the most is gained.
        prospects.gains.sort_unstable_by_key(|&gain| Reverse(gain));
        for (place, &(gain, new)) in self.weakest_first(&overlay.losses).into_iter().zip(&prospects.gains) {
            let gain = gain as i64 - overlay.losses[place] as i64;
            swaps.extend(merit(self.held, self.columns[place], new, gain).map(|merit| ((merit, new), place)));
        }
        drop(overlay);
        self.work += 15 * self.core.size();

        // Each swap was weighed alone, so it is weighed again after those before it.
        swaps.sort_unstable_by_key(|&swap| Reverse(swap));
        let mut is_improved = false;
        for ((_, new), place) in swaps {
            let (old, before) = (self.columns[place], self.held);
            self.count(new, true);
            let is_new = self.held > before || !self.columns.contains(&new);
            self.count(old, false);
            if is_new && merit(before, old, new, self.held as i64 - before as i64).is_some() {
                (self.columns[place], is_improved) = (new, true);
            } else {
                self.count(old, true);
                self.count(new, false);
            }
        }
        is_improved
    }
}
