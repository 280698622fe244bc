//! The solvers against each other and against exhaustive search.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use ridgeguard_cover::mip::{Program, Termination};
use ridgeguard_cover::*;

use crate::{is_cover, optimum, random_problem};

fn assert_optimal(solver: &dyn Solver, problem: &SetCover, best: Weight) {
    let selection = solver.solve(problem, &Control::unlimited()).unwrap();
    assert!(is_cover(problem, &selection.columns), "{problem:?}");
    assert_eq!((problem.total(&selection.columns), selection.bound()), (best, best), "{problem:?}");
}

#[test]
fn solvers_agree_with_exhaustive_search() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..400 {
        let problem = random_problem(&mut rng, 3 + round % 9, 2 + round % 7);
        let best = optimum(&problem);
        assert_optimal(&Exact, &problem, best);
        assert_optimal(&Highs, &problem, best);
        let greedy = Greedy.solve(&problem, &Control::unlimited()).unwrap();
        assert!(is_cover(&problem, &greedy.columns) && greedy.bound() <= best, "{problem:?}");
    }
}

/// Gives the columns costs that lie within a few units of a multiple of a large one.
fn nearly_tied(rng: &mut ChaCha8Rng, problem: SetCover) -> SetCover {
    let unit = [5000, 10_000_000, 333_333_330, 1 << 24, 1 << 40][rng.random_range(0..5)];
    let cost = |_| unit * rng.random_range(1..=3) + rng.random_range(0..6) - 2;
    let costs = (0..problem.column_count()).map(cost).collect();
    problem.with_costs(costs)
}

#[test]
fn large_costs_that_nearly_tie_are_told_apart() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    for round in 0..150 {
        let problem = random_problem(&mut rng, 8 + round % 5, 4 + round % 7);
        let problem = nearly_tied(&mut rng, problem);
        assert_optimal(&Highs, &problem, optimum(&problem));
    }
    // On larger problems the referee is the dynamic program, which works in integers.
    for round in 0..40 {
        let columns = 40 + round;
        let problem = random_problem(&mut rng, columns, 6 + round % 9);
        let problem = SetCover::new(columns as usize, problem.rows().map(<[u32]>::to_vec)).unwrap();
        let (problem, control) = (nearly_tied(&mut rng, problem), Control::unlimited());
        let best = Exact.solve(&problem, &control).unwrap().bound();
        assert!(!control.stats().figures.contains_key("highs_calls"));
        assert_optimal(&Highs, &problem, best);
    }
}

/// The presolve of HiGHS 1.16 calls a stage of each of these infeasible.
#[test]
fn double_covers_with_nearly_tied_costs_are_solved() {
    for seed in [108, 377, 405, 479] {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let row = |_| (0..40).filter(|_| rng.random_bool(0.2)).chain([0, 1]).collect();
        let rows: Vec<Vec<u32>> = (0..16).map(row).collect();
        let price =
            |column| if column < 2 { (9, 0) } else { (rng.random_range(1..=3), rng.random_range(0..4)) };
        let prices: Vec<(u64, u64)> = (0..40).map(price).collect();
        // No cover's odd amounts add up to 200, so both units put all covers in the same order.
        let [large, small] = [10_000_000, 200].map(|unit| {
            let costs = prices.iter().map(|(units, odd)| units * unit + odd).collect();
            SetCover::new(40, rows.clone()).unwrap().with_demands(vec![2; 16]).unwrap().with_costs(costs)
        });
        let best = Highs.solve(&small, &Control::unlimited()).unwrap().columns;
        assert_optimal(&Highs, &large, large.total(&best));
    }
}

#[test]
fn a_stop_at_any_check_leaves_a_cover_and_a_true_bound() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut between_stages = 0;
    for round in 0..30 {
        let problem = random_problem(&mut rng, 11, 4 + round % 7);
        let problem = nearly_tied(&mut rng, problem);
        let (best, quick) = (optimum(&problem), Greedy.solve(&problem, &Control::unlimited()).unwrap());
        for solver in [&Highs as &dyn Solver, &Exact] {
            let mut limits = Limits::default();
            for most in 0.. {
                limits.most_checks = Some(most);
                let control = Control::new(&limits);
                if let Ok(selection) = solver.solve(&problem, &control) {
                    assert!(is_cover(&problem, &selection.columns), "{problem:?}");
                    assert!(selection.bound() <= best, "{problem:?} after {most} checks");
                    between_stages +=
                        usize::from(quick.bound() < selection.bound() && selection.bound() < best);
                }
                if control.reason().is_none() {
                    break;
                }
            }
        }
    }
    assert!(between_stages > 20, "only {between_stages} stops left a bound that was partly raised");
}

#[test]
fn our_search_agrees_with_highs() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut searched = 0;
    for round in 0..60 {
        let problem = random_problem(&mut rng, 30 + round, 5 + round % 20);
        let control = Control::unlimited();
        assert_optimal(&Exact, &problem, Highs.solve(&problem, &control).unwrap().bound());
        let evidence = Exact.solve(&problem, &control).unwrap().evidence;
        searched += evidence.iter().filter(|block| block.proof == Proof::MergeOrder).count();
    }
    assert!(searched > 30, "the dynamic program ran on only {searched} kernels");
}

/// Checks the blocks that need no search, and with `brute_force` every block.
fn assert_evidence_holds(problem: &SetCover, selection: &Selection, brute_force: bool) {
    let rows: Vec<&[u32]> = problem.rows().collect();
    let mut owners = vec![None; problem.column_count()];
    assert_eq!(selection.evidence.iter().map(|block| block.bound).sum::<Weight>(), selection.bound());
    for (number, block) in selection.evidence.iter().enumerate() {
        let own = || block.rows.iter().map(|&row| rows[row as usize]);
        for &column in own().flatten() {
            assert_eq!(*owners[column as usize].get_or_insert(number), number, "{problem:?}");
        }
        let load = |prices: &[u64], column: u32| -> u64 {
            own().zip(prices).filter(|(row, _)| row.contains(&column)).map(|(_, price)| price).sum()
        };
        let most_load =
            |prices: &[u64]| (0..owners.len() as u32).map(|column| load(prices, column)).max().unwrap();
        match &block.proof {
            Proof::Packing => assert!(most_load(&vec![1; block.rows.len()]) <= 1, "{problem:?}"),
            Proof::Prices(prices) => {
                assert_eq!(prices.iter().sum::<u64>().div_ceil(most_load(prices)), block.bound.count)
            }
            _ => {}
        }
        if brute_force {
            let costs = (0..owners.len() as u32).map(|column| problem.cost(column)).collect();
            let demands = block.rows.iter().map(|&row| problem.demand(row as usize)).collect();
            let alone = SetCover::new(owners.len(), own().map(<[u32]>::to_vec)).unwrap();
            assert!(
                block.bound <= optimum(&alone.with_costs(costs).with_demands(demands).unwrap()),
                "{problem:?}"
            );
        }
    }
}

#[test]
fn every_bound_has_evidence_that_holds() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut proofs = Vec::new();
    for round in 0..300 {
        let columns = if round % 2 == 0 { 10 } else { 60 };
        let problem = random_problem(&mut rng, columns, 3 + round % 7);
        // Local search refuses costs and demands.
        for solver in [&Exact as &dyn Solver, &Greedy, &LocalSearch::new(2)] {
            if let Ok(selection) = solver.solve(&problem, &Control::unlimited()) {
                assert_evidence_holds(&problem, &selection, columns == 10);
                proofs.extend(selection.evidence.into_iter().map(|block| block.proof));
            }
        }
    }
    assert!([Proof::Packing, Proof::MergeOrder, Proof::Search].iter().all(|proof| proofs.contains(proof)));
    assert!(proofs.iter().any(|proof| matches!(proof, Proof::Prices(_))));
}

/// The lines of the affine space of 81 points over three elements. The least cover is known to be 61
/// (Mannino and Sassano), and the linear relaxation gives only 27.
fn steiner_triples() -> SetCover {
    let third =
        |a: u32, b: u32| [1, 3, 9, 27].map(|unit| (6 - a / unit % 3 - b / unit % 3) % 3 * unit).iter().sum();
    let lines = (0..81).flat_map(|a| (a + 1..81).map(move |b| [a, b, third(a, b)]));
    SetCover::new(81, lines.filter(|[_, b, c]| c > b)).unwrap()
}

#[test]
fn a_node_limit_gives_the_same_cover_each_time_and_a_true_bound() {
    let problem = steiner_triples();
    let [first, second] = [(); 2].map(|()| {
        let cover = BlockSolver::with_node_limit(1).solve(&problem, &[], &Control::unlimited());
        cover.unwrap().into_selection(&problem)
    });
    assert!(is_cover(&problem, &first.columns) && (27..61).contains(&first.lower_bound), "{first:?}");
    assert_eq!(first, second);
}

#[test]
fn an_unfinished_search_does_not_take_its_cover_for_the_bound() {
    let cost = 999_999_999;
    let problem = steiner_triples().with_costs(vec![cost; 81]);
    let cover = BlockSolver::with_node_limit(1).solve(&problem, &[], &Control::unlimited());
    let selection = cover.unwrap().into_selection(&problem);
    assert!((26 * cost..61 * cost).contains(&selection.cost_bound), "{selection:?}");
}

#[test]
fn a_cutoff_never_gives_a_false_bound() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for round in 0..120 {
        let problem =
            SetCover::new(30, random_problem(&mut rng, 30, 20).rows().map(<[u32]>::to_vec)).unwrap();
        let best = Exact.solve(&problem, &Control::unlimited()).unwrap().columns.len() as f64;
        let mut program = Program::default();
        (0..30).for_each(|_| _ = program.variable(1.0, true));
        problem
            .rows()
            .for_each(|row| program.constraint(1.0, f64::INFINITY, row.iter().map(|&it| (it, 1.0))));
        let cutoff = best - 1.5 + f64::from(round % 4);
        let mut termination = Termination::within(0.25);
        termination.cutoff = Some(cutoff);
        let outcome = program.minimise(termination, &Control::unlimited()).unwrap();
        assert!(outcome.optimal && outcome.bound <= best + 1e-6, "{outcome:?} for {best}");
        assert!(outcome.bound > best.min(cutoff) - 0.75, "{outcome:?} for {best} under {cutoff}");
        assert!(cutoff < best || outcome.ones(30).unwrap().len() as f64 == best);
    }
}

#[test]
fn bad_rows_are_refused() {
    assert_eq!(SetCover::new(2, [vec![0], vec![]]), Err(Error::InvalidRow(1)));
    assert_eq!(SetCover::new(2, [[2]]), Err(Error::InvalidRow(0)));
    assert_eq!(
        SetCover::new(2, [[0, 1], [1, 1]]).unwrap().with_demands(vec![2, 2]),
        Err(Error::InvalidRow(1))
    );
    let mut falling = Lists::default();
    falling.push([1, 0]);
    assert_eq!(SetCover::from_rows(2, falling), Err(Error::InvalidRow(0)));
}
