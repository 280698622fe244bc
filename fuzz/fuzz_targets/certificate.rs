//! Certificates: what is read can be written again, and none proves more than the optimum.

#![no_main]

use std::sync::LazyLock;

use ridgeguard::certificate::{Certificate, check, least_cost};
use ridgeguard::{Number, Options, Problem, Site, Solution, Terrain, solve};

/// Two valleys that a guard between vertices sees whole, and a pit.
static TERRAIN: LazyLock<Terrain> = LazyLock::new(|| {
    let heights = [13, 8, 5, 0, 0, 5, 8, 13, 8, 5, 0, 0, 5, 8, 13, 1, 14];
    let xs = [0, 2, 3, 4, 8, 9, 10, 12, 14, 15, 16, 20, 21, 22, 24, 25, 26];
    Terrain::from_points(xs.into_iter().zip(heights)).expect("x rises")
});

/// Guards anywhere, with redundancy, and on sites with costs and masts.
static OPTIMA: LazyLock<[(Problem, Solution); 3]> = LazyLock::new(|| {
    let mut problems = [(); 3].map(|()| Problem::default());
    problems[1].redundancy = 2;
    let site = |x: i32| {
        let mut site = Site::at(x);
        (site.cost, site.height) = (Some((x % 4).into()), Some((x % 3).into()));
        site
    };
    problems[2].sites = Some((0..=26).map(site).collect());
    problems
        .map(|problem| (problem.clone(), solve(&TERRAIN, &Options::new(problem)).expect("a valid problem")))
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(certificate) = text.parse::<Certificate>() else { return };
    assert_eq!(certificate.to_string().parse().as_ref(), Ok(&certificate));
    for (problem, optimum) in OPTIMA.iter() {
        let Ok(bound) = check(&TERRAIN, problem, certificate.blocks(1)) else { continue };
        let cost = optimum.cost.as_ref().map_or(Number::ZERO, |cost| cost.total.clone());
        assert!(!bound.is_infeasible && bound.guards <= optimum.count());
        assert!((least_cost(&bound), bound.guards_at_cost) <= (cost, optimum.count()));
    }
});
