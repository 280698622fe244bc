//! A plan's certificate proves its bound, and the checker sees what brute force sees.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rand::RngExt;
use ridgeguard_grid::certificate::{Argument, Block, Step, Witness, check};
use ridgeguard_grid::{
    Cell, CellSet, Goal, Limits, Method, Observer, Problem, Sight, Site, Spacing, Status, Surface, site,
};

use crate::brute_force::{Land, METRE, for_seeds};
use crate::siting::tiny;

const ORIGIN: Cell = Cell { row: 0, column: 0 };

#[test]
fn the_checker_sees_what_brute_force_sees() {
    let outcomes = [0; 2].map(AtomicUsize::new);
    for_seeds(300, |seed, random| {
        let size = [(); 2].map(|()| random.random_range(2..14));
        let land = Land::random(random, size);
        let (surface, mut sight) = (land.surface(), land.random_sight(random));
        if seed % 2 == 0 {
            sight.bearing = Some([(); 2].map(|()| f64::from(15 * random.random_range(0..24))));
            sight.pitch =
                Some([-f64::from(random.random_range(0..60)), f64::from(random.random_range(0..60))]);
            sight.min_distance = sight.max_distance.unwrap_or(0) / 3;
        }
        let (observer, mut problem) =
            (Observer::new(land.random_cell(random), sight), Problem::new(&surface, Sight::default()));
        (problem.free_cells, problem.sites) = (CellSet::default(), vec![Site::new(observer)]);
        let viewshed = surface.viewshed(&observer).unwrap();
        for (number, cell) in land.cells().into_iter().filter(|(number, _)| problem.targets.contains(*number))
        {
            let single =
                Block { witnesses: vec![Witness::Cell([cell.row, cell.column])], argument: Argument::Single };
            let is_seen = !check(&surface, &problem, &[single], ORIGIN).unwrap().is_infeasible;
            // Brute force knows no aim.
            let expected = if seed % 2 == 0 { viewshed.contains(number) } else { land.sees(&observer, cell) };
            assert_eq!(is_seen, expected, "seed {seed}, {cell:?}");
            outcomes[usize::from(is_seen)].fetch_add(1, Relaxed);
        }
    });
    assert!(outcomes.iter().all(|count| count.load(Relaxed) > 1000), "{outcomes:?}");
}

#[test]
fn small_problems_are_proved_in_full() {
    for_seeds(500, |seed, random| {
        let (land, mut problem, _) = tiny(random, [1, 1, 2, 3][seed as usize % 4], seed % 3 == 0);
        (problem.skips_unseeable, problem.certifies) = (seed % 5 > 0, true);
        let plan = site(&land.surface(), &problem, &Limits::default()).unwrap();
        let bound = check(&land.surface(), &problem, plan.proof.as_ref().unwrap(), ORIGIN).unwrap();
        assert_eq!(bound.is_infeasible, plan.status == Status::Infeasible, "seed {seed}");
        if !bound.is_infeasible {
            assert_eq!(bound.cost, plan.cost.into(), "seed {seed}");
            // A tree proves the cost alone.
            let is_open = seed % 3 == 0 && bound.guards_at_cost < plan.count() && problem.redundancy > 1;
            assert!(is_open || bound.guards_at_cost == plan.count(), "seed {seed}");
        }
    });
}

/// Returns rolling hills, on which weights alone do not always prove the optimum.
fn hills(phase: f64) -> Surface {
    let height = |number: i32| {
        let (row, column) = (f64::from(number / 30), f64::from(number % 30));
        let waves =
            (0.7 * row + phase).sin() * (0.5 * column).cos() + 0.6 * (0.45 * (row + column) - phase).sin();
        (40_000.0 * waves) as i32
    };
    Surface::new(30, (0..900).map(height).collect(), Spacing::uniform(30, [100.0; 2]).unwrap()).unwrap()
}

#[test]
fn a_tree_proves_the_optimum_and_no_forgery_of_it_proves_more() {
    let mut splits = 0;
    for (phase, range, redundancy) in [(0, 700, 1), (1, 700, 1), (2, 1500, 2)] {
        let surface = hills(phase.into());
        let mut problem = Problem::new(&surface, Sight::new(4000, 0).with_range(range * METRE));
        problem.redundancy = redundancy;
        let plain = site(&surface, &problem, &Limits::default()).unwrap();
        problem.certifies = true;
        let plan = site(&surface, &problem, &Limits::default()).unwrap();
        assert_eq!((plan.count(), plan.lower_bound), (plain.count(), plain.lower_bound));
        let (bound, blocks) = (plan.lower_bound, plan.proof.unwrap());
        let proved = |surface: &Surface, blocks: &[Block]| {
            check(surface, &problem, blocks, ORIGIN).map_or(0, |it| it.guards)
        };
        assert_eq!(proved(&surface, &blocks), bound, "phase {phase}");
        assert!(proved(&hills(f64::from(phase) + 0.5), &blocks) < bound);

        let mut forged = blocks.clone();
        let Argument::Tree { bound: claimed, steps } = &mut forged[0].argument else { continue };
        splits +=
            steps.iter().filter(|step| matches!(step, Step::SplitOnRows(_) | Step::SplitOnSite(_))).count();
        *claimed += (plan.survey.towers.len() + 1 - bound) as u64;
        for step in steps {
            if let Step::Weights { weights, .. } = step {
                weights.iter_mut().for_each(|(_, weight)| *weight += *weight / 4);
            }
        }
        assert_eq!(proved(&surface, &forged), 0);
    }
    assert!(splits > 0, "no problem needed a tree");
}

#[test]
fn cuts_raise_the_bound_and_the_checker_makes_them_alike() {
    let surface = hills(1.0);
    let mut problem = Problem::new(&surface, Sight::new(4000, 0).with_range(400 * METRE));
    problem.certifies = true;
    let plan = site(&surface, &problem, &Limits::default()).unwrap();
    let mut blocks = plan.proof.unwrap();
    assert_eq!(check(&surface, &problem, &blocks, ORIGIN).unwrap().guards, plan.lower_bound);
    let Block { witnesses, argument: Argument::Tree { steps, .. } } = &mut blocks[0] else {
        panic!("no tree")
    };
    let is_of_cuts = |step: &Step| matches!(step, Step::Cut(rows) if rows.iter().any(|&row| row as usize >= witnesses.len()));
    assert!(steps.iter().any(is_of_cuts), "no cut was made of cuts");
    // One row three times over needs 2, but each of its sites then counts twice, so that cut gains nothing.
    for step in steps {
        if let Step::Cut(rows) = step {
            let first = rows[0];
            rows.fill(first);
        }
    }
    assert!(check(&surface, &problem, &blocks, ORIGIN).is_err());
}

#[test]
fn greedy_proves_little_and_the_proof_of_a_cover_is_refused_for_a_budget() {
    let surface = hills(0.0);
    let mut problem = Problem::new(&surface, Sight::new(10_000, 0));
    (problem.method, problem.certifies) = (Method::Greedy, true);
    let plan = site(&surface, &problem, &Limits::default()).unwrap();
    let blocks = plan.proof.unwrap();
    assert_eq!((check(&surface, &problem, &blocks, ORIGIN).unwrap().guards, plan.lower_bound), (1, 1));
    problem.goal = Goal::Budget(2);
    assert!(check(&surface, &problem, &blocks, ORIGIN).is_err());
}
