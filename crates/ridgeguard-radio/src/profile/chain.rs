//! The fewest relays that join two masts on a profile.

use rayon::prelude::*;
use ridgeguard::{Control, Error, Guard, Number, Problem, Stats, Status, StopReason};
use ridgeguard_cover::Limited;

use super::search::{Arrival, Graph, Post, Toll};
use super::{Path, check, check_sizes};
use crate::Hop;

/// Worst margins that differ by less than this count as equal.
const MARGIN_STEP: f64 = 1e-3;
/// About how many bytes a search needs for each site.
const BYTES_PER_SITE: usize = 500;

/// Relays that join two ends, or the news that none can.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chain {
    /// Optimal, or infeasible.
    pub status: Status,
    /// The relays in their order from the first end, with the existing towers that are used.
    pub relays: Vec<Guard>,
    /// The hops from the first end to the second. There are none if the problem is infeasible.
    pub hops: Vec<Hop>,
    /// What the new relays cost, if sites have costs.
    pub cost: Option<Number>,
    /// On how many sites a relay could stand.
    pub sites: usize,
    /// If the problem is infeasible, for each end the mast nearest to the other end that it can be joined to.
    pub dead_ends: Option<[Guard; 2]>,
    /// Why the search for the greatest worst margin ended early, if it did. The chain is still a best one.
    pub stopped: Option<StopReason>,
    /// Times and sizes.
    pub stats: Stats,
}

impl Path<'_> {
    /// Joins two [stations](Self::station) at the least cost, then with the fewest new relays, then with the
    /// fewest relays, and then with the greatest worst margin, to a millimetre. The chain may double back.
    ///
    /// Of `problem`, the sites, their spacing, the forbidden stretches and the observer's height apply. A
    /// range is the longest hop at a mast. Vertices and spaced sites under an end are not offered.
    ///
    /// # Errors
    /// If the problem is not [valid](Problem::validate), or the work is stopped before there is a chain.
    pub fn relay(&self, ends: &[Guard; 2], problem: &Problem, limits: &impl Limited) -> Result<Chain, Error> {
        problem.validate(self.terrain)?;
        let control = &Control::new(limits);
        control.report("searching", 0, None);
        let (posts, terminals) = control.timed("prepare", || self.posts(ends, problem, control))?;
        let graph = Graph::new(self, posts.iter().collect());
        let forward = control.timed("search", || graph.search(terminals, |_, _| true, control))?;
        let mut chain = Chain {
            status: Status::Infeasible,
            relays: Vec::new(),
            hops: Vec::new(),
            cost: None,
            sites: posts.len() - 2,
            dead_ends: None,
            stopped: None,
            stats: Stats::default(),
        };
        if let Some(mut route) = route(&graph, &forward, terminals) {
            control.report("widening the margins", route.len() - 2, Some(route.len() - 2));
            let widened =
                control.timed("margins", || self.widen(&mut route, &graph, &forward, terminals, control));
            chain.stopped = widened.err().and(control.reason());
            let is_clear = |hop: &[&Post]| check::is_clear(self, &hop[0].mast, &hop[1].mast);
            if !control.timed("check", || route.par_windows(2).all(is_clear)) {
                return Err(Error::Internal("a hop of the chain fails its check".into()));
            }
            chain.status = Status::Optimal;
            chain.hops = route.par_windows(2).map(|hop| self.hop(&hop[0].mast, &hop[1].mast)).collect();
            chain.relays = route[1..route.len() - 1].iter().map(|post| post.mast.clone()).collect();
            chain.cost = problem.has_costs().then(|| route.iter().map(|post| post.toll.cost.clone()).sum());
        } else {
            let backward = graph.search([terminals[1], terminals[0]], |_, _| true, control)?;
            chain.dead_ends =
                Some([nearest(&posts, &forward, &ends[1]), nearest(&posts, &backward, &ends[0])]);
        }
        chain.stats = control.stats();
        Ok(chain)
    }

    /// Returns the sites and the ends from left to right, and which of them the ends are.
    fn posts<'a>(
        &self,
        ends: &[Guard; 2],
        problem: &'a Problem,
        control: &Control,
    ) -> Result<(Vec<Post<'a>>, [usize; 2]), Error> {
        let heights = problem.sites.iter().flatten().filter_map(|site| site.height.as_ref());
        check_sizes("observer-height", heights.chain([&problem.observer_height]))?;
        let mut sites = ridgeguard::sites(self.terrain, problem)?;
        sites.retain(|site| site.site.is_some() || ends.iter().all(|end| end.x != site.x));
        control.require_memory(BYTES_PER_SITE * sites.len())?;
        let post = |mast: Guard, toll| Post {
            top: self.relief().top(&mast),
            range: problem.range_from(mast.site),
            mast,
            toll,
        };
        let relay = |mast: Guard| {
            let listed = mast.site.zip(problem.sites.as_ref()).map(|(index, sites)| &sites[index]);
            let cost = listed.and_then(|site| site.cost.clone()).unwrap_or_default();
            post(mast, Toll::of_relay(cost, listed.is_some_and(|site| site.existing)))
        };
        let mut posts: Vec<Post> = sites.into_iter().map(relay).collect();
        let [left, right] = if ends[0].x <= ends[1].x { [0, 1] } else { [1, 0] };
        let mut terminals = [0; 2];
        for end in [left, right] {
            terminals[end] = posts.partition_point(|post| post.mast.x <= ends[end].x);
            posts.insert(terminals[end], post(ends[end].clone(), Toll::default()));
        }
        Ok((posts, terminals))
    }

    /// Replaces `best` by equally cheap routes with ever greater worst margins.
    fn widen<'a>(
        &'a self,
        best: &mut Vec<&'a Post<'a>>,
        whole: &Graph<'a>,
        forward: &[Option<Arrival>],
        [start, goal]: [usize; 2],
        control: &Control,
    ) -> Result<(), Error> {
        let paid_before = |post: usize| forward[post].as_ref().map(|arrival| &arrival.paid);
        let is_on_best_route = |post: usize, after: &Toll| {
            let through = |before: &Toll| before.clone() + whole.posts[post].toll.clone() + after.clone();
            paid_before(post).map(through).as_ref() == paid_before(goal)
        };
        let backward = whole.search([goal, start], is_on_best_route, control)?;
        let is_kept = |&post: &usize| {
            post == start
                || backward[post].as_ref().is_some_and(|arrival| is_on_best_route(post, &arrival.paid))
        };
        let kept: Vec<usize> = (0..whole.posts.len()).filter(is_kept).collect();
        let terminals = [start, goal].map(|end| kept.partition_point(|&post| post < end));
        let mut graph = Graph::new(self, kept.iter().map(|&post| whole.posts[post]).collect());

        let worst_margin = |route: &[&Post]| {
            let margins = route.windows(2).map(|hop| self.relief().worst([hop[0].top, hop[1].top]).0);
            margins.fold(f64::INFINITY, f64::min)
        };
        let mut reached = worst_margin(best).max(0.0);
        let mut beyond = [start, goal]
            .map(|end| whole.posts[end].mast.height.to_f64())
            .into_iter()
            .fold(f64::MAX, f64::min);
        // Bisection takes turns with asking for just a little more, which ends the search at once if it fails.
        for is_modest in [true, false].into_iter().cycle() {
            let step = MARGIN_STEP.max(beyond * 1e-9);
            if beyond <= reached + step {
                break;
            }
            graph.margin = if is_modest { reached + step } else { reached.midpoint(beyond) };
            let is_on_time = |post: usize, paid: &Toll| paid_before(kept[post]) == Some(paid);
            match route(&graph, &graph.search(terminals, is_on_time, control)?, terminals) {
                Some(wider) => (reached, *best) = (worst_margin(&wider).max(graph.margin), wider),
                None => beyond = graph.margin,
            }
        }
        Ok(())
    }
}

/// Returns the posts from the start to the goal, if that was reached.
fn route<'a>(
    graph: &Graph<'a>,
    arrivals: &[Option<Arrival>],
    [start, goal]: [usize; 2],
) -> Option<Vec<&'a Post<'a>>> {
    let (mut route, mut post) = (vec![graph.posts[goal]], goal);
    while post != start {
        post = arrivals[post].as_ref()?.from;
        route.push(graph.posts[post]);
    }
    route.reverse();
    Some(route)
}

/// Returns the mast nearest to `end` of those that were reached.
fn nearest(posts: &[Post], arrivals: &[Option<Arrival>], end: &Guard) -> Guard {
    let reached =
        posts.iter().zip(arrivals).filter(|(_, arrival)| arrival.is_some()).map(|(post, _)| &post.mast);
    reached.min_by_key(|mast| (&mast.x - &end.x).abs()).unwrap_or(end).clone()
}
