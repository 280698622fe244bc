//! Masts that may stand anywhere, against brute force over witnesses and over fine grids of sites.

use ridgeguard::{
    Class, Cover, Error, Method, Number, Options, Problem, Scope, Site, Solution, Status, Stretch, Terrain,
    certificate, generate, solve,
};

use crate::limits::cut_short;
use crate::oracle::Oracle;
use crate::random::{Feature, Random, cases, fraction, number};
use crate::solve::solved;

/// Returns a problem with masts anywhere, and some of the options that go with that.
fn anywhere(random: &mut Random, terrain: &Terrain) -> Problem {
    use Feature::{CoverVertices, Curvature, Forbid, ObserverHeight, Range, Require, TargetHeight, Targets};
    let mut features = vec![random.pick(&[ObserverHeight, ObserverHeight, Range, TargetHeight])];
    let others = [ObserverHeight, TargetHeight, Range, Curvature, Forbid, Require];
    features.extend(others.into_iter().filter(|_| random.one_in(4)));
    features.extend([CoverVertices, Targets].into_iter().filter(|_| random.one_in(10)));
    let mut problem = random.problem(terrain, &features);
    problem.anywhere = true;
    problem
}

/// Returns `problem` for just these `targets`, over sites among which is one for each set of them that a place sees.
fn for_targets(terrain: &Terrain, problem: &Problem, targets: Vec<Number>) -> Problem {
    let mut reverse = problem.clone();
    reverse.target_height = problem.observer_height.clone();
    let oracle = Oracle::new(terrain, &reverse);
    let seers = targets.iter().flat_map(|x| oracle.region(x, &problem.target_height));
    let mut xs: Vec<Number> = seers.chain(problem.forbid.clone()).flat_map(|it| [it.from, it.to]).collect();
    xs.retain(|x| terrain.extent().contains(x));
    xs.sort();
    xs.dedup();
    let middles: Vec<Number> = xs.windows(2).map(|pair| (&pair[0] + &pair[1]) / Number::from(2)).collect();
    let mut finite = problem.clone();
    (finite.anywhere, finite.cover, finite.targets) = (false, Cover::Terrain, Some(targets));
    finite.sites = Some(xs.into_iter().chain(middles).map(Site::at).collect());
    finite
}

/// Solves, and checks the plan, the bound, or the points that are said to be unseen.
fn check(terrain: &Terrain, problem: &Problem) -> Option<Solution> {
    let mut options = Options::new(problem.clone());
    options.evidence = true;
    let mut on_sites = problem.clone();
    on_sites.anywhere = false;
    on_sites.site_spacing = Some(terrain.extent().length() / Number::from(360));
    let on_sites = solved(terrain, &Options::new(on_sites));
    let context = format!("{terrain:?}\n{problem:?}");
    let solution = match solve(terrain, &options) {
        Err(Error::InvalidOption { option: "anywhere", .. }) if on_sites.status == Status::Infeasible => {
            return None;
        }
        solution => solution.unwrap_or_else(|error| panic!("{error}\n{context}")),
    };
    let context = format!("{context}\n{solution:?}");
    assert_eq!((solution.scope, solution.stopped), (Scope::Terrain, None), "{context}");
    let blocks = certificate::prove(terrain, &options, &solution).unwrap();
    let proved =
        certificate::check(terrain, problem, &blocks).unwrap_or_else(|fault| panic!("{fault}\n{context}"));
    assert_eq!(proved.is_infeasible, solution.status == Status::Infeasible, "{context}");
    assert!(proved.is_infeasible || proved.guards == solution.lower_bound, "{proved:?}\n{context}");
    let fewest_for = |targets| Oracle::new(terrain, &for_targets(terrain, problem, targets)).optimum();
    if solution.status == Status::Infeasible {
        assert!(on_sites.status == Status::Infeasible && !solution.unseen.is_empty(), "{context}");
        assert!(solution.unseen.iter().all(|gap| fewest_for(vec![gap.from.clone()]).is_err()), "{context}");
        return Some(solution);
    }
    assert_eq!(Oracle::new(terrain, problem).unseen(&solution.guards), [], "{context}");
    let is_forbidden = |x| problem.forbid.iter().any(|stretch| stretch.contains(x));
    assert!(!solution.guards.iter().any(|guard| is_forbidden(&guard.x)), "{context}");
    let witnesses = solution.evidence.iter().flatten().flat_map(|block| block.rows.clone()).collect();
    assert_eq!(fewest_for(witnesses).unwrap().count, solution.lower_bound, "{context}");
    assert!(on_sites.status == Status::Infeasible || solution.count() <= on_sites.count(), "{context}");
    assert_eq!(solution.status == Status::Optimal, solution.count() == solution.lower_bound, "{context}");
    Some(solution)
}

#[test]
fn plans_see_all_and_bounds_hold_by_brute_force() {
    let (mut all, mut open, mut infeasible, mut off_vertices) = (0, 0, 0, 0);
    cases(600, |random| {
        let mut terrain = random.terrain(9);
        if random.one_in(8) {
            terrain = random.nudged(&terrain);
        }
        let mut problem = anywhere(random, &terrain);
        // The distance between two nudged places is no range.
        problem.max_distance.take_if(|range| *range < fraction(1, 4));
        let solution = check(&terrain, &problem);
        all += 1;
        open += usize::from(solution.as_ref().is_none_or(|it| it.status == Status::Feasible));
        let Some(solution) = solution else { return };
        infeasible += usize::from(solution.status == Status::Infeasible);
        off_vertices += usize::from(solution.guards.iter().any(|guard| !terrain.xs().contains(&guard.x)));
    });
    assert!(open * 100 <= all, "{open} of {all} were left open");
    assert!(infeasible >= 10 && off_vertices >= 80, "{infeasible} and {off_vertices}");
}

fn on_a_plain(length: &str, range: &str, forbid: &[(i32, i32)]) -> Solution {
    let terrain =
        Terrain::from_points([(Number::ZERO, Number::ZERO), (number(length), Number::ZERO)]).unwrap();
    let mut problem = Problem::default();
    (problem.anywhere, problem.max_distance) = (true, Some(number(range)));
    problem.forbid = forbid.iter().map(|&(from, to)| Stretch::new(from, to)).collect();
    solved(&terrain, &Options::new(problem))
}

#[test]
fn a_chain_without_slack_is_found_and_a_hair_more_takes_another_mast() {
    for (length, range, count) in
        [("1000", "1", 500), ("1000.01", "1", 501), ("20", "1/3", 30), ("999", "5", 100)]
    {
        let solution = on_a_plain(length, range, &[]);
        assert_eq!((solution.status, solution.count()), (Status::Optimal, count), "{length} and {range}");
    }
}

#[test]
fn the_ends_of_a_forbidden_stretch_are_forbidden() {
    assert_eq!(on_a_plain("2", "1", &[]).guards[0].x, Number::ONE);
    let around = on_a_plain("2", "1", &[(1, 1)]);
    assert_eq!((around.status, around.count()), (Status::Optimal, 2));
    assert_eq!(on_a_plain("15", "1", &[(4, 6)]).unseen, [Stretch::new(5, 5)]);
    assert_eq!(on_a_plain("15", "1.001", &[(4, 6)]).status, Status::Optimal);
}

#[test]
fn a_long_profile_needs_fewer_masts_than_on_its_vertices() {
    let terrain = generate(Class::Walk, 600, 1).unwrap();
    let mut options = Options::default();
    options.problem.observer_height = Number::from(50);
    options.problem.max_distance = Some(terrain.extent().length() / Number::from(250));
    let on_vertices = solved(&terrain, &options);
    options.problem.anywhere = true;
    let best = solved(&terrain, &options);
    assert!(best.status == Status::Optimal && best.count() < on_vertices.count(), "{best:?}");
    options.threads = Some(1);
    assert_eq!(solved(&terrain, &options).guards, best.guards);
    for checks in [0, 100, 400, 1000, 1500, 2500] {
        options.most_checks = Some(checks);
        cut_short(&terrain, &options, &best);
    }
}

#[test]
fn what_does_not_go_with_it_is_refused_by_name() {
    let terrain = Terrain::from_points([(0, 0), (9, 0)]).unwrap();
    type Change = fn(&mut Options);
    let changes: [(Change, &str); 8] = [
        (|it| it.problem.guards = ridgeguard::GuardKind::Vertex, "--guards vertex"),
        (|it| it.problem.sites = Some(vec![Site::at(1)]), "--sites"),
        (|it| it.problem.site_spacing = Some(Number::ONE), "--site-spacing"),
        (|it| it.problem.redundancy = 2, "--redundancy"),
        (|it| it.problem.budget = Some(1), "--budget"),
        (|it| it.problem.share = Some(Number::ONE), "--share"),
        (|it| it.method = Method::Greedy, "--method fast"),
        (|it| it.problem.max_distance = Some(number("1e-9")), "--max-distance"),
    ];
    for (change, words) in changes {
        let mut options = Options::default();
        (options.problem.anywhere, options.problem.observer_height) = (true, Number::ONE);
        change(&mut options);
        let message = solve(&terrain, &options).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}
