//! Maximum coverage and the knapsack.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ridgeguard_cover::coverage::{Aim, Effort, Question, WholeWeights, screen, settle};
use ridgeguard_cover::{Control, MaxCoverage, PriceBound, RunMatrix, knapsack};

/// Whether each column holds each row, and the rows' weights.
struct Case {
    columns: Vec<Vec<bool>>,
    weights: Vec<u64>,
}

impl Case {
    fn random(rng: &mut ChaCha8Rng, columns: usize, heaviest: u64) -> Self {
        let columns = (0..columns).map(|_| (0..40).map(|_| rng.random_bool(0.25)).collect()).collect();
        Self { columns, weights: (0..40).map(|_| rng.random_range(0..=heaviest)).collect() }
    }

    fn problem(&self, budget: usize) -> MaxCoverage {
        MaxCoverage::new(self.matrix(), self.weights.clone(), budget)
    }

    fn matrix(&self) -> RunMatrix {
        let mut matrix = RunMatrix::new(self.weights.len());
        for column in &self.columns {
            matrix.push_column((0..).zip(column).filter(|(_, holds)| **holds).map(|(row, _)| row..row + 1));
        }
        matrix
    }

    fn sum(&self, values: &[u64], columns: &[u32]) -> u64 {
        let is_held = |&row: &usize| columns.iter().any(|&column| self.columns[column as usize][row]);
        (0..values.len()).filter(is_held).map(|row| values[row]).sum()
    }

    /// Returns the most that `chosen` hold with up to `budget` later columns.
    fn best(&self, chosen: &[u32], budget: usize) -> u64 {
        let later = chosen.last().map_or(0, |last| last + 1)..self.columns.len() as u32;
        let with = |column| self.best(&[chosen, &[column]].concat(), budget - 1);
        later.filter(|_| budget > 0).map(with).fold(self.sum(&self.weights, chosen), u64::max)
    }

    fn recompute(&self, PriceBound { prices, scale, .. }: &PriceBound, budget: usize) -> u64 {
        assert!(prices.iter().zip(&self.weights).all(|(&price, weight)| price <= weight * scale));
        let all: Vec<u32> = (0..self.columns.len() as u32).collect();
        let mut loads: Vec<u64> = all.iter().map(|&column| self.sum(prices, &[column])).collect();
        loads.sort_unstable();
        let unpriced = self.sum(&self.weights, &all) * scale - prices.iter().sum::<u64>();
        (unpriced + loads.iter().rev().take(budget).sum::<u64>()) / scale
    }
}

#[test]
fn maximum_coverage_agrees_with_exhaustive_search() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    let mut priced = 0;
    for round in 0..150 {
        let case = Case::random(&mut rng, [0, 2, 12, 45, 45][round % 5], [1, 9, 1_000_000][round % 3]);
        let (budget, context) = (round % 4, format!("round {round}"));
        let (choice, best) =
            (case.problem(budget).solve(&Control::unlimited()).unwrap(), case.best(&[], budget));
        assert_eq!((choice.covered, choice.upper_bound), (best, best), "{context}");
        assert!(
            choice.columns.len() <= budget && case.sum(&case.weights, &choice.columns) == best,
            "{context}"
        );
        if let Some(evidence) = &choice.evidence {
            assert!(
                case.recompute(evidence, budget) == evidence.bound && evidence.bound >= best,
                "{context}"
            );
            priced += 1;
        }

        let hasty = case.problem(budget).with_node_limit(0).solve(&Control::unlimited()).unwrap();
        assert!(hasty.covered <= best && best <= hasty.upper_bound, "{context}");
    }
    assert!(priced > 50, "only {priced} cases needed prices");
}

#[test]
fn the_cheapest_sufficient_choice_agrees_with_exhaustive_search() {
    const COLUMNS: u32 = 13;
    let (mut rng, control) = (ChaCha8Rng::seed_from_u64(8), Control::unlimited());
    for round in 0..120 {
        let mut case = Case::random(&mut rng, COLUMNS as usize, 1000);
        if round % 2 == 0 {
            case.weights.fill(1);
        }
        let (matrix, all): (_, Vec<u32>) = (case.matrix(), (0..COLUMNS).collect());
        let enough = case.sum(&case.weights, &all) * rng.random_range(50..=100) / 100;
        let referee = WholeWeights::new(&matrix, &case.weights, enough);
        let mut question = Question::new(Aim::AtLeast(enough), &referee, all.clone());
        let dearest = [0, 4, 1_000_000_000][round % 3];
        question.costs = all.iter().filter(|_| dearest > 0).map(|_| rng.random_range(0..=dearest)).collect();
        let price = |columns: &[u32]| {
            (
                columns.iter().filter_map(|&it| question.costs.get(it as usize)).sum::<u64>(),
                columns.len() as u64,
            )
        };
        let subsets =
            (0..1 << COLUMNS).map(|set| all.iter().copied().filter(|it| set >> it & 1 == 1).collect());
        let sufficient = subsets.filter(|it: &Vec<u32>| case.sum(&case.weights, it) >= enough);
        let (best, witness) = sufficient.map(|it| (price(&it), it)).min().unwrap();

        let choice = settle(matrix.clone(), &case.weights, &question, Effort::default(), &control);
        assert!(choice.is_optimal && case.sum(&case.weights, &choice.columns) >= enough, "round {round}");
        assert_eq!(
            [price(&choice.columns), (choice.least.cost, choice.least.count)],
            [best; 2],
            "round {round}"
        );
        if round % 2 == 0 {
            let (rough, left) = screen(&matrix, &question, &control);
            assert!((rough.least.cost, rough.least.count) <= best, "round {round}");
            assert!(
                price(&rough.columns) == best || witness.iter().all(|it| left.contains(it)),
                "round {round}"
            );
        }
    }
}

#[test]
fn the_knapsack_takes_the_best_value_at_the_least_size() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    for _ in 0..200 {
        let mut item =
            |index| (if index == 0 { 0 } else { rng.random_range(0..5usize) }, rng.random_range(0..6));
        let groups: Vec<Vec<(usize, i32)>> = (0..3).map(|_| (0..3).map(&mut item).collect()).collect();
        let capacity = rng.random_range(0..10);
        let totals = |items: &[usize]| {
            groups
                .iter()
                .zip(items)
                .fold((0, 0), |sum, (group, &it)| (sum.0 + group[it].0, sum.1 + group[it].1))
        };
        let fitting =
            (0..27).map(|code| totals(&[code % 3, code / 3 % 3, code / 9])).filter(|it| it.0 <= capacity);
        let best = fitting.min_by_key(|&(size, value)| (-value, size)).unwrap();
        let (value, items) = knapsack(&groups, capacity);
        assert_eq!((value, totals(&items)), (best.1, best), "{groups:?} in {capacity}");
    }
}
