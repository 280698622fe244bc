//! A solve that is stopped, at once or in its course, still gives a cover and a true bound.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use ridgeguard::{Class, GuardKind, Options, Problem, Solution, Status, StopReason, Terrain, generate};

use crate::random::{Feature, cases};
use crate::solve::solved;

/// Solves with `options`, and compares the answer with the `best`. Returns it if it was cut short.
pub fn cut_short(terrain: &Terrain, options: &Options, best: &Solution) -> Option<Solution> {
    let early = solved(terrain, options);
    let context = || format!("{terrain:?}\n{options:?} {:?}\n{early:?}\n{best:?}", options.most_checks);
    if best.status == Status::Infeasible {
        assert_eq!((early.status, &early.unseen), (best.status, &best.unseen), "{}", context());
    } else if let Some(cost) = &best.cost {
        let bounds = early.cost.as_ref().unwrap();
        assert!(bounds.lower_bound <= cost.total && cost.total <= bounds.total, "{}", context());
    }
    assert!(early.lower_bound <= best.count().min(early.count()), "{}", context());
    if early.status == Status::Optimal {
        assert_eq!((early.count(), &early.cost), (best.count(), &best.cost), "{}", context());
    }
    assert!(early.status != Status::Feasible || early.stopped.is_some(), "{}", context());
    early.stopped.is_some().then_some(early)
}

fn check(reason: StopReason, limit: impl Fn(&mut Options)) {
    let mut stopped = 0;
    cases(600, |random| {
        let terrain = random.terrain(60);
        let problem = if random.one_in(3) { Problem::default() } else { random.mixture(&terrain) };
        let mut options = Options::new(problem);
        let best = solved(&terrain, &options);
        limit(&mut options);
        if let Some(early) = cut_short(&terrain, &options, &best) {
            assert_eq!(early.stopped, Some(reason));
            stopped += 1;
        }
    });
    assert!(stopped > 0, "the limit never stopped a solve");
}

/// Stops the solve at more and more checks of its limits, until it ends first. Returns the answers.
fn stopped_throughout(
    terrain: &Terrain,
    problem: Problem,
    next: fn(u64) -> u64,
) -> (Vec<Solution>, Solution) {
    let mut options = Options::new(problem);
    options.threads = Some(1);
    let best = solved(terrain, &options);
    let answers = std::iter::successors(Some(0), |&checks| Some(next(checks))).map_while(|checks| {
        options.most_checks = Some(checks);
        cut_short(terrain, &options, &best)
    });
    (answers.collect(), best)
}

#[test]
fn a_stop_in_any_phase_gives_a_cover_and_a_true_bound() {
    let (mut with_count_bound, mut with_cost_bound) = (0, 0);
    cases(90, |random| {
        let terrain = random.terrain(40);
        let problem = match random.int(0, 3) {
            0 => Problem::default(),
            1 => random.problem(&terrain, &[Feature::ObserverHeight, Feature::Costs]),
            _ => random.feasible_mixture(&terrain),
        };
        for early in stopped_throughout(&terrain, problem, |checks| checks + 1 + checks / 16).0 {
            with_count_bound += usize::from(early.cost.is_none() && early.lower_bound > 0);
            with_cost_bound += usize::from(early.cost.is_some_and(|cost| !cost.lower_bound.is_zero()));
        }
    });
    assert!(with_count_bound > 100 && with_cost_bound > 20, "{with_count_bound} and {with_cost_bound}");
}

#[test]
fn a_stop_among_hard_components_gives_a_good_plan_and_a_true_bound() {
    let mut problem = Problem::default();
    problem.guards = GuardKind::Vertex;
    let terrain = generate(Class::ConcaveValleys, 3000, 1).unwrap();
    let (answers, best) = stopped_throughout(&terrain, problem, |checks| checks + 50 + checks / 8);
    assert!(answers.iter().any(|early| (1..best.count()).contains(&early.lower_bound)));
    assert!(answers.iter().all(|early| 4 * early.count() <= 5 * best.count()), "a stopped solve is mended");
}

#[test]
fn a_solve_cancelled_beforehand_gives_a_cover() {
    check(StopReason::Cancelled, |options| options.cancel = Some(Arc::new(AtomicBool::new(true))));
}

#[test]
fn a_solve_with_no_time_gives_a_cover() {
    check(StopReason::TimeLimit, |options| options.time_limit = Some(Duration::ZERO));
}
