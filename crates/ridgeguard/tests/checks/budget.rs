//! Spending a budget, against brute force.

use ridgeguard::{Cover, Number, Options, Problem, Status, Stretch, Terrain, solve_together};

use crate::oracle::{Oracle, length};
use crate::random::{Random, cases, number};
use crate::solve::solved;

fn with_budget(random: &mut Random, terrain: &Terrain, most: i64) -> Problem {
    let mut problem = random.mixture(terrain);
    (problem.cover, problem.targets, problem.redundancy) = (Cover::Terrain, None, 1);
    problem.sites.iter_mut().flatten().for_each(|site| site.cost = None);
    problem.budget = Some(random.int(0, most) as usize);
    problem
}

/// Compares the answer with brute force, and tells whether it took more than a cover of all that can be seen.
fn check(terrain: &Terrain, problem: &Problem) -> bool {
    let (oracle, solution) = (Oracle::new(terrain, problem), solved(terrain, &Options::new(problem.clone())));
    let context = format!("{terrain:?}\n{problem:?}\n{solution:?}");
    let (best, fewest) = oracle.best_within(problem.budget.unwrap());
    let unseen = oracle.unseen(&solution.guards);
    assert_eq!((solution.status, &solution.unseen), (Status::Optimal, &unseen), "{context}");
    assert_eq!(oracle.required_length() - length(&unseen), best, "{context}");
    assert_eq!((solution.count(), solution.lower_bound), (fewest, fewest), "{context}");
    let coverage = solution.coverage.unwrap();
    assert!(
        (coverage.seen - best.to_f64()).abs() < 1e-9 && coverage.upper_bound == coverage.seen,
        "{context}"
    );
    solution.stats.phases.contains_key("greedy")
}

#[test]
fn a_budget_sees_the_greatest_length() {
    let mut searched = 0;
    cases(500, |random| {
        let terrain = random.terrain(11);
        searched += usize::from(check(&terrain, &with_budget(random, &terrain, 3)));
    });
    assert!(searched > 100, "only {searched} budgets were too small for a cover");
}

#[test]
fn a_budget_on_rough_ground_sees_the_greatest_length() {
    cases(25, |random| {
        let terrain =
            Terrain::from_points((0..32).map(|x| (3 * x + random.int(0, 2), random.int(0, 9)))).unwrap();
        let mut problem = Problem::default();
        (problem.observer_height, problem.budget) = (Number::from(random.int(0, 5)), Some(2));
        assert!(check(&terrain, &problem));
    });
}

#[test]
fn lengths_that_differ_in_the_thirtieth_place_are_told_apart() {
    cases(40, |random| {
        // Equal teeth make many ties, which the nudges then break.
        let teeth: Vec<i64> = random.several(2, 4, |random| random.int(0, 9));
        let terrain = Terrain::from_points((0..16).map(|x| (x, teeth[x as usize % teeth.len()]))).unwrap();
        let mut problem = Problem::default();
        (problem.observer_height, problem.budget) =
            (Number::from(random.int(0, 1)), Some(random.int(1, 3) as usize));
        check(&terrain, &problem);
        check(&random.nudged(&terrain), &problem);
    });
}

#[test]
fn notches_that_floats_cannot_see_are_worth_a_guard() {
    let notch =
        |step: i64| (Number::from(2) + number(&format!("{step}e-25")), Number::from(3 * (1 - step % 2)));
    let valley = [(0, 3), (1, 0)].map(|(x, y)| (Number::from(x), Number::from(y)));
    let terrain = Terrain::from_points(valley.into_iter().chain((0..=14).map(notch))).unwrap();
    for budget in 1..=4 {
        let mut problem = Problem::default();
        problem.budget = Some(budget);
        check(&terrain, &problem);
    }
}

#[test]
fn a_short_requirement_on_a_long_terrain_is_weighed_in_full() {
    cases(20, |random| {
        let hills: Vec<(i64, i64)> = (0..20).map(|x| (x, random.int(0, 9))).collect();
        let terrain =
            Terrain::from_points(hills.into_iter().chain([(10i64.pow(14), -10i64.pow(15))])).unwrap();
        let mut problem = Problem::default();
        (problem.require, problem.budget) = (vec![Stretch::new(0, 19)], Some(2));
        check(&terrain, &problem);
    });
}

#[test]
fn one_budget_on_two_terrains_is_divided_best() {
    cases(100, |random| {
        let terrains = [random.terrain(8), random.terrain(8)];
        let mut problems = terrains.each_ref().map(|terrain| with_budget(random, terrain, 3));
        problems[1].budget = problems[0].budget;
        let (budget, parts) = (problems[0].budget.unwrap(), [0, 1].map(|it| (&terrains[it], &problems[it])));
        let joint = solve_together(&parts, &Options::default()).unwrap();
        let oracles = parts.map(|(terrain, problem)| Oracle::new(terrain, problem));
        let split = |first: usize| {
            let [a, b] = [oracles[0].best_within(first), oracles[1].best_within(budget - first)];
            (a.0 + b.0, std::cmp::Reverse(a.1 + b.1))
        };
        let (best, fewest) = (0..=budget).map(split).max().unwrap();
        let seen =
            |it: usize| oracles[it].required_length() - length(&oracles[it].unseen(&joint.parts[it].guards));
        let count = joint.parts[0].count() + joint.parts[1].count();
        assert_eq!((seen(0) + seen(1), count, joint.lower_bound), (best, fewest.0, fewest.0), "{parts:?}");
        assert!(joint.parts.iter().all(|part| part.status == Status::Optimal), "{parts:?}");
    });
}

#[test]
fn a_stopped_budget_keeps_its_limit_and_a_true_bound() {
    cases(100, |random| {
        let terrain = random.terrain(11);
        let mut options = Options::new(with_budget(random, &terrain, 3));
        options.time_limit = Some(std::time::Duration::ZERO);
        let solution = solved(&terrain, &options);
        let (best, _) = Oracle::new(&terrain, &options.problem).best_within(options.problem.budget.unwrap());
        let coverage = solution.coverage.unwrap();
        assert!(coverage.upper_bound >= best.to_f64() - 1e-9, "{terrain:?}\n{options:?}");
        assert!(solution.status != Status::Optimal || coverage.seen >= best.to_f64() - 1e-9);
    });
}
