//! Several nodes, and linked towers.

use rand::RngExt;
use rand::seq::IndexedRandom;

use ridgeguard_grid::{
    Cell, CellSet, Error, Goal, Limits, Observer, Problem, SearchOptions, Sight, Site, Spacing, Status,
    Surface, Viewsheds,
};

use ridgeguard_radio::grid::{Area, Linking};

use super::{
    METRE, all_hops, assert_is_tree, random_mast, random_nodes, random_sites, random_surface, random_zone,
    total,
};
use crate::brute_force::{Hops, Toll, are_joined, for_seeds, subsets};

#[test]
fn a_network_is_whole_and_its_bounds_hold() {
    let (mut feasible, mut best, mut proved) = (0, 0, 0);
    for_seeds(200, |seed, random| {
        let surface = random_surface(random, 9);
        let area = Area::new(&surface, random_zone(random));
        let (problem, sites) = random_sites(&surface, random, [7, 3]);
        let count = random.random_range(3..6);
        let nodes = random_nodes(&surface, &problem, random, count);
        let masts: Vec<Observer> =
            nodes.iter().copied().chain(sites.iter().map(|site| site.observer)).collect();
        let (hops, terminals): (Hops, Vec<usize>) = (all_hops(&area, &masts), (0..count).collect());
        let relays: Vec<usize> = (count..masts.len()).collect();
        let whole = subsets(&relays)
            .filter(|chosen| are_joined(&hops, &[&terminals[..], chosen].concat(), &terminals));
        let tolls: Vec<Toll> =
            whole.map(|chosen| total(chosen.iter().map(|mast| &sites[mast - count]))).collect();

        let network = area.relay(&nodes, &problem, &Limits::default()).unwrap();
        let direct = terminals
            .iter()
            .flat_map(|&to| (0..to).map(move |from| [from, to]))
            .filter(|&[from, to]| hops[from][to].is_some());
        assert_eq!(network.direct.len(), direct.count(), "seed {seed}");
        let Some(&least) = tolls.iter().min() else {
            let [from, to] = network.dead_end.unwrap().nodes;
            assert!(!are_joined(&hops, &[terminals, relays].concat(), &[from, to]), "seed {seed}");
            return;
        };
        let used: Vec<Observer> =
            nodes.iter().copied().chain(network.relays.iter().map(|relay| relay.site.observer)).collect();
        assert_is_tree(&area, &used, &network.edges, seed);
        let [cost, new, all] = total(network.relays.iter().map(|relay| &relay.site));
        let fewest = tolls.iter().filter(|toll| toll[0] <= cost).map(|toll| toll[1]).min().unwrap();
        assert!(network.cost == cost && network.cost_bound <= least[0], "seed {seed}");
        assert!(network.lower_bound as u64 <= fewest + all - new, "seed {seed}");
        assert!(network.status != Status::Optimal || [cost, new] == least[..2], "seed {seed}");
        feasible += 1;
        best += usize::from([cost, new] == least[..2]);
        proved += usize::from(network.status == Status::Optimal);
    });
    assert!(
        feasible > 50 && 100 * best > 95 * feasible && 100 * proved > 80 * feasible,
        "{feasible} {best} {proved}"
    );
}

#[test]
fn linked_towers_meet_the_goal_as_one_network_and_their_bounds_hold() {
    let (mut feasible, mut best, mut cut_off) = (0, 0, 0);
    for_seeds(300, |seed, random| {
        let surface = random_surface(random, 7);
        let area = Area::new(&surface, random_zone(random));
        let (mut problem, sites) = random_sites(&surface, random, [7, 2]);
        problem.targets = (0..6).map(|_| surface.number(random_mast(&surface, random).cell)).collect();
        problem.goal = *[Goal::All, Goal::All, Goal::Share { part: 2, whole: 3 }, Goal::Budget(3)]
            .choose(random)
            .unwrap();
        let mut linking = Linking::default();
        linking.max_hop = random.random_bool(0.7).then(|| 30 * METRE * random.random_range(4..10));
        linking.hub = random.random_bool(0.4).then(|| random_mast(&surface, random));
        let for_radio = |mut mast: Observer| {
            mast.sight.max_distance = linking.max_hop;
            mast
        };
        let masts: Vec<Observer> =
            sites.iter().map(|site| site.observer).chain(linking.hub).map(for_radio).collect();
        let (new, standing): (Vec<usize>, Vec<usize>) =
            (0..masts.len()).partition(|&mast| sites.get(mast).is_some_and(|site| !site.is_existing));
        let hops = all_hops(&area, &masts);
        let seen = |towers: &[&Site]| {
            let observers: Vec<Observer> = towers.iter().map(|site| site.observer).collect();
            ridgeguard_grid::check::seen_by(&surface, &observers, &problem.targets, 1).unwrap().len()
        };
        let meets_goal = |toll: Toll, seen: usize| match problem.goal {
            Goal::Budget(budget) => toll[1] <= budget as u64,
            Goal::Share { .. } => 3 * seen >= 2 * problem.targets.len(),
            _ => seen == problem.targets.len(),
        };
        let whole = subsets(&new)
            .map(|chosen| [&standing[..], &chosen].concat())
            .filter(|all| are_joined(&hops, all, all));
        let plans = whole.map(|all| all.iter().filter_map(|&mast| sites.get(mast)).collect::<Vec<_>>());
        let plans: Vec<(Toll, usize)> = plans
            .map(|towers| (total(towers.iter().copied()), seen(&towers)))
            .filter(|plan| meets_goal(plan.0, plan.1))
            .collect();

        let linked = match area.site(&surface, &problem, &linking, &Limits::default()) {
            Err(Error::Goal(_)) if plans.is_empty() => return,
            other => other.unwrap(),
        };
        let plan = &linked.plan;
        assert_eq!(plan.status == Status::Infeasible, plans.is_empty(), "seed {seed}");
        if plans.is_empty() {
            cut_off += usize::from(plan.unseeable == CellSet::default());
            return;
        }
        let towers: Vec<&Site> = plan.survey.towers.iter().map(|tower| &tower.site).collect();
        let used: Vec<Observer> =
            towers.iter().map(|site| site.observer).chain(linking.hub).map(for_radio).collect();
        assert_is_tree(&area, &used, &linked.edges, seed);
        let (own, own_seen) = (total(towers.iter().copied()), seen(&towers));
        assert!(meets_goal(own, own_seen) && towers.iter().all(|tower| sites.contains(tower)), "seed {seed}");
        let is_best =
            if let Some(most) = plan.most_seen {
                assert!(
                    plans.iter().all(|other| other.1 <= most
                        && (other.1 < own_seen || other.0[2] >= plan.lower_bound as u64)),
                    "seed {seed}"
                );
                plans.iter().all(|other| other.1 <= own_seen)
            } else {
                assert!(plans.iter().all(|(other, _)| other[0] >= plan.cost_bound), "seed {seed}");
                assert!(
                    plans.iter().all(|(other, _)| other[0] > own[0] || other[2] >= plan.lower_bound as u64),
                    "seed {seed}"
                );
                plans.iter().all(|other| other.0 >= own)
            };
        assert!(is_best || plan.status == Status::Feasible, "seed {seed}");
        feasible += 1;
        best += usize::from(is_best);
    });
    assert!(feasible > 80 && 100 * best > 85 * feasible && cut_off > 5, "{feasible} {best} {cut_off}");
}

/// Each tower sees only its own cell of a plain, so the towers stand on the targets and all others are relays.
#[test]
fn the_bound_of_a_linked_cover_counts_its_relays() {
    let surface = Surface::new(101, vec![0; 303], Spacing::uniform(3, [100.0; 2]).unwrap()).unwrap();
    let (area, mut sight) = (Area::new(&surface, None), Sight::new(5000, 0));
    sight.max_distance = Some(50 * METRE);
    let mast = |column| Observer::new(Cell::new(1, column), sight);
    // The columns of the targets, of an existing tower and of the hub, and the fewest towers with hops of ten columns.
    let cases: [(&[usize], _, _, usize); 5] = [
        (&[0, 100], None, None, 11),
        (&[0, 1, 2, 3, 97, 98, 99, 100], None, None, 17),
        (&[0, 45, 100], None, None, 12),
        (&[0, 100], Some(45), None, 12),
        (&[30], None, Some(100), 7),
    ];
    for (targets, existing, hub, fewest) in cases {
        let mut problem = Problem::new(&surface, sight);
        problem.targets = targets.iter().map(|&column| surface.number(mast(column).cell)).collect();
        problem.sites.extend(existing.map(|column| Site::new(mast(column))));
        problem.sites.iter_mut().for_each(|site| site.is_existing = true);
        let mut linking = Linking::default();
        (linking.max_hop, linking.hub) = (Some(1000 * METRE), hub.map(mast));
        let (model, limits) = (Viewsheds::with_relays(&surface, &problem).unwrap(), Limits::default());
        let plans = [
            area.site(&surface, &problem, &linking, &limits),
            area.plan(&model, &linking, &SearchOptions::default(), &limits),
        ];
        for plan in plans.map(|linked| linked.unwrap().plan) {
            assert_eq!(plan.lower_bound, fewest, "{targets:?}");
            assert_eq!(plan.status == Status::Optimal, plan.count() == fewest, "{targets:?}");
        }
    }
}

#[test]
fn the_bound_of_a_linked_cover_holds_with_any_redundancy_and_mostly_meets_the_plan() {
    let (mut with_relays, mut proved) = (0, 0);
    for_seeds(600, |seed, random| {
        let surface = random_surface(random, 9);
        let area = Area::new(&surface, random_zone(random));
        let (mut problem, sites) = random_sites(&surface, random, [11, 0]);
        problem.targets = (0..3).map(|_| surface.number(random_mast(&surface, random).cell)).collect();
        (problem.redundancy, problem.free_cost) = (random.random_range(1..=2), 1);
        let mut linking = Linking::default();
        linking.max_hop = Some(30 * METRE * random.random_range(5..8));
        linking.hub = random.random_bool(0.5).then(|| random_mast(&surface, random));
        let masts = sites.iter().map(|site| site.observer).chain(linking.hub);
        let masts: Vec<Observer> = masts.map(|mast| linking.antenna(mast)).collect();
        let (hops, hub) = (all_hops(&area, &masts), Vec::from_iter(sites.len()..masts.len()));
        let is_cover = |chosen: &Vec<usize>| {
            let towers: Vec<Observer> = chosen.iter().map(|&site| sites[site].observer).collect();
            ridgeguard_grid::check::seen_by(&surface, &towers, &problem.targets, problem.redundancy).unwrap()
                == problem.targets
        };
        let mut choices: Vec<Vec<usize>> = subsets(&Vec::from_iter(0..sites.len())).collect();
        choices.sort_by_key(Vec::len);
        let is_linked = |chosen: &&Vec<usize>| {
            let all = [&hub[..], chosen].concat();
            are_joined(&hops, &all, &all)
        };
        let Some(fewest) = choices.iter().filter(is_linked).find(|it| is_cover(it)).map(Vec::len) else {
            return;
        };

        let plan = area.site(&surface, &problem, &linking, &Limits::default()).unwrap().plan;
        assert!(plan.lower_bound <= fewest && fewest <= plan.count(), "seed {seed}");
        if choices.iter().find(|it| is_cover(it)).is_some_and(|unlinked| unlinked.len() < fewest) {
            with_relays += 1;
            proved += usize::from(plan.lower_bound == fewest);
        }
    });
    assert!(with_relays > 25 && 2 * proved > with_relays, "{with_relays} {proved}");
}
