//! Seeing a share, against brute force.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use ridgeguard::{
    Class, Error, Number, Options, Problem, Site, Status, Terrain, generate, solve, solve_together, verify,
};

use crate::oracle::{Optimum, Oracle};
use crate::random::{Random, cases, fraction, number};
use crate::solve::solved;

/// Brute force tries every set of at most this many sites.
const MOST_SITES: usize = 11;

/// Returns a terrain and a problem on it that has few sites.
fn small_case(random: &mut Random, vertices: i64, sites: usize) -> (Terrain, Problem) {
    loop {
        let terrain = random.terrain(vertices);
        let mut problem = random.mixture(&terrain);
        (problem.redundancy, problem.share) = (1, Some(fraction(random.int(1, 20), 20)));
        if Oracle::new(&terrain, &problem).candidates().len() <= sites {
            return (terrain, problem);
        }
    }
}

/// Returns what must be seen, and what each plan sees with its price.
fn plans(terrain: &Terrain, problem: &Problem) -> (Number, Vec<(Number, Optimum)>) {
    let oracle = Oracle::new(terrain, problem);
    (oracle.amount(&oracle.unseen(&[])), oracle.plans(usize::MAX))
}

fn best(plans: &[(Number, Optimum)], enough: &Number) -> Option<Optimum> {
    plans.iter().filter(|(seen, _)| seen >= enough).map(|(_, price)| price.clone()).min()
}

/// Compares the answer with the best of `plans`, and returns the phases that it took.
fn check(
    terrain: &Terrain,
    problem: &Problem,
    (required, plans): &(Number, Vec<(Number, Optimum)>),
) -> Vec<String> {
    let (oracle, solution) = (Oracle::new(terrain, problem), solved(terrain, &Options::new(problem.clone())));
    let (context, enough) =
        (format!("{terrain:?}\n{problem:?}\n{solution:?}"), required * problem.share.as_ref().unwrap());
    let Some(Optimum { cost, count }) = best(plans, &enough) else {
        assert_eq!(
            (solution.status, Err(solution.unseen)),
            (Status::Infeasible, oracle.optimum()),
            "{context}"
        );
        return Vec::new();
    };
    assert_eq!(
        (solution.status, solution.count(), solution.lower_bound),
        (Status::Optimal, count, count),
        "{context}"
    );
    let price = solution.cost.map(|it| [it.total, it.lower_bound]);
    assert_eq!(price, problem.has_costs().then(|| [cost.clone(), cost]), "{context}");
    assert_eq!(solution.unseen, oracle.unseen(&solution.guards), "{context}");
    assert!(required - &oracle.amount(&solution.unseen) >= enough, "{context}");
    solution.stats.phases.into_keys().collect()
}

#[test]
fn a_share_takes_the_fewest_or_the_cheapest_guards() {
    let mut searched = 0;
    cases(400, |random| {
        let (terrain, problem) = small_case(random, 9, MOST_SITES);
        searched +=
            usize::from(check(&terrain, &problem, &plans(&terrain, &problem)).contains(&"greedy".into()));
    });
    assert!(searched > 100, "only {searched} shares left a choice");
}

#[test]
fn a_share_that_a_plan_just_sees_or_just_misses_is_decided_exactly() {
    let mut searched = 0;
    cases(60, |random| {
        let terrain =
            Terrain::from_points((0..24).map(|x| (3 * x + random.int(0, 2), random.int(0, 9)))).unwrap();
        let (mut problem, dearest) = (Problem::default(), random.pick(&[0, 3, 1000]));
        let site = |random: &mut Random| {
            let mut site = Site::at(random.position(&terrain));
            (site.height, site.cost) =
                (Some(random.height()), (dearest > 0).then(|| random.int(0, dearest).into()));
            site
        };
        problem.sites = Some(random.several(8, 9, site));
        let all = plans(&terrain, &problem);
        // The most that is seen for the price of some plan.
        let price = random.pick(&all.1[1..]).1;
        let most = all.1.iter().filter(|it| it.1 <= price).map(|it| &it.0).max().unwrap() / &all.0;
        for share in [most.clone(), (most + number("1e-40")).min(Number::ONE)] {
            problem.share = Some(share);
            searched += usize::from(check(&terrain, &problem, &all).contains(&"search".into()));
        }
    });
    assert!(searched > 20, "only {searched} shares needed the exact search");
}

#[test]
fn one_share_of_two_terrains_is_seen_where_that_is_cheapest() {
    cases(150, |random| {
        let (first, mut problem) = small_case(random, 7, 6);
        let is_alike = |other: &Problem| {
            (other.has_costs(), other.has_point_targets())
                == (problem.has_costs(), problem.has_point_targets())
        };
        let (second, other) =
            std::iter::repeat_with(|| small_case(random, 7, 6)).find(|it| is_alike(&it.1)).unwrap();
        problem.share = other.share.clone();
        let parts = [(&first, &problem), (&second, &other)];
        let [(a, ours), (b, theirs)] = parts.map(|(terrain, problem)| plans(terrain, problem));
        let both = |(x, y): (&(Number, Optimum), &(Number, Optimum))| {
            (&x.0 + &y.0, Optimum { cost: &x.1.cost + &y.1.cost, count: x.1.count + y.1.count })
        };
        let all: Vec<_> = ours.iter().flat_map(|x| theirs.iter().map(move |y| (x, y))).map(both).collect();
        let joint = solve_together(&parts, &Options::default()).unwrap();
        let count = joint.parts[0].count() + joint.parts[1].count();
        let found = Optimum { cost: joint.cost.unwrap_or_default().total, count };
        let found = (joint.parts[0].status == Status::Optimal && joint.lower_bound == count).then_some(found);
        assert_eq!(found, best(&all, &(&(a + b) * other.share.as_ref().unwrap())), "{parts:?}");
    });
}

#[test]
fn verify_decides_a_share_exactly() {
    cases(200, |random| {
        let (terrain, mut problem) = small_case(random, 9, MOST_SITES);
        let oracle = Oracle::new(&terrain, &problem);
        let taken = oracle.candidates().into_iter().filter(|it| it.existing || random.one_in(3));
        let guards: Vec<_> = taken.map(|candidate| candidate.guard).collect();
        let [required, unseen] = [&[], &guards[..]].map(|guards| oracle.amount(&oracle.unseen(guards)));
        if Number::ZERO < unseen && unseen < required {
            let share = Number::ONE - unseen / required;
            for (more, is_valid) in [("0", true), ("1e-90", false)] {
                problem.share = Some(&share + &number(more));
                assert_eq!(
                    verify(&terrain, &problem, &guards).unwrap().is_valid(),
                    is_valid,
                    "{terrain:?}\n{problem:?}"
                );
            }
        }
    });
}

#[test]
fn a_stop_at_any_step_leaves_a_plan_and_true_bounds() {
    let terrain = generate(Class::Walk, 300, 4).unwrap();
    for (budget, share) in [(Some(20), None), (None, Some(number("0.9")))] {
        let mut options = Options::default();
        (options.problem.budget, options.problem.share) = (budget, share);
        let best = solved(&terrain, &options);
        assert_eq!(best.status, Status::Optimal);
        let stopped_at = |step: usize| {
            let (cancel, steps) = (Arc::new(AtomicBool::new(false)), AtomicUsize::new(0));
            let mut options = options.clone();
            options.cancel = Some(cancel.clone());
            options.progress =
                Some(Arc::new(move |_| cancel.store(steps.fetch_add(1, Relaxed) >= step, Relaxed)));
            solved(&terrain, &options)
        };
        let stopped: Vec<_> = (0..100).map(stopped_at).take_while(|it| it.stopped.is_some()).collect();
        assert!(stopped.len() > 3 && stopped.iter().any(|it| it.lower_bound > 0));
        for solution in stopped {
            assert!(solution.lower_bound <= best.count());
            assert!(solution.coverage.unwrap().upper_bound >= best.coverage.as_ref().unwrap().seen);
        }
    }
}

#[test]
fn a_share_is_refused_with_what_it_cannot_honour() {
    let terrain = Terrain::from_points([(0, 1), (1, 0), (2, 1)]).unwrap();
    let refusal = |share: &str, change: fn(&mut Problem)| {
        let mut options = Options::default();
        options.problem.share = Some(number(share));
        change(&mut options.problem);
        solve(&terrain, &options).unwrap_err()
    };
    assert_eq!(refusal("0.5", |it| it.budget = Some(1)), Error::Conflict("share", "budget"));
    assert_eq!(refusal("0.5", |it| it.redundancy = 2), Error::Conflict("share", "redundancy"));
    for share in ["0", "1.01"] {
        assert!(matches!(refusal(share, |_| ()), Error::InvalidOption { option: "share", .. }));
    }
}
