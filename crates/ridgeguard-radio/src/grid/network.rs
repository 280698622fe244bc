//! The fewest relays that join two nodes, or few that join more, with a bound.

use rayon::prelude::*;
use ridgeguard_cover::{Control, Limited, Stats, StopReason, Weight};
use ridgeguard_grid::{Cell, CellSet, Error, Observer, Problem, Site, Status};

use super::bound::Rings;
use super::chain::{self, Failure};
use super::field::{Field, Place};
use super::steiner::Joiner;
use super::web::Web;
use super::{Area, check};
use crate::Hop;

/// About how many bytes a search needs for each cell of the surface.
const BYTES_PER_CELL: usize = 20;
/// The work, in cells swept, of the first round of search and bound. Each round has twice that of the last.
const FIRST_ROUND: u64 = 250_000_000;
/// How many rounds there are, unless there is a time limit.
const ROUNDS: u32 = 4;
/// The most attempts at a better network in the first round.
const FIRST_ATTEMPTS: u64 = 50;

/// Relays that join some nodes, or the news that none can.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Network {
    /// How good it is known to be.
    pub status: Status,
    /// The relays, with the existing towers that are used. Those of a chain are in their order.
    pub relays: Vec<Relay>,
    /// The hops of a tree that joins all. The nodes are numbered first, and then the relays.
    pub edges: Vec<Edge>,
    /// The pairs of nodes that are linked without any relay.
    pub direct: Vec<Edge>,
    /// No network that costs no more has fewer relays, if the existing towers that this one uses are counted.
    pub lower_bound: usize,
    /// What the new relays cost.
    pub cost: u64,
    /// No network costs less.
    pub cost_bound: u64,
    /// Between two nodes, no chain as good as this one has a greater worst margin, in metres.
    pub margin_bound: Option<f64>,
    /// Where the network breaks, if the problem is infeasible.
    pub dead_end: Option<DeadEnd>,
    /// Why the search ended early, if it did.
    pub stopped: Option<StopReason>,
    /// Times and sizes.
    pub stats: Stats,
}

/// A relay of a network.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Relay {
    /// Where it stands and what it costs.
    pub site: Site,
    /// Its index in [`Problem::sites`], unless it stands on a free cell.
    pub index: Option<usize>,
}

/// A hop between two masts of a network.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Edge {
    /// The numbers of the masts.
    pub ends: [usize; 2],
    /// The hop from the first to the second.
    pub hop: Hop,
}

/// Nodes that no relays can join.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DeadEnd {
    /// The indices of two of them.
    pub nodes: [usize; 2],
    /// Of all places that the first can be joined to, the nearest to the second.
    pub nearest: Cell,
}

impl Area<'_> {
    /// Joins `nodes` with relays on the free cells and the sites of `problem`, at the least cost and then with
    /// the fewest new relays. Nodes pass traffic on. What the problem says of targets is not used.
    ///
    /// Of equally good chains between two nodes, it looks for the one with the greatest worst margin. The
    /// search ends when the answer is proved best, or else after a fixed effort, which gives the same answer
    /// on any machine. With a time limit it goes on until then instead.
    ///
    /// # Errors
    /// If the problem or a node is not valid, there are fewer than two nodes, or the work is stopped before
    /// there is a network.
    pub fn relay(
        &self,
        nodes: &[Observer],
        problem: &Problem,
        limits: &impl Limited,
    ) -> Result<Network, Error> {
        problem.validate(self.surface)?;
        nodes.iter().try_for_each(|node| node.validate(self.surface))?;
        if nodes.len() < 2 {
            return Err(Error::Goal("a network needs at least two nodes"));
        }
        let (control, has_time_limit) = (&Control::new(limits), limits.limits().time_limit.is_some());
        control.require_memory(BYTES_PER_CELL * self.surface.ground().len())?;
        control.report("finding a first network", 0, None);
        let mut field = Field::new(self, problem, nodes);
        let mut network = match nodes.len() {
            2 => of_two(&mut field, has_time_limit, control)?,
            _ => of_many(&field, has_time_limit, control)?,
        };
        let (places, web): (Vec<Place>, _) = (field.nodes().collect(), Web::of(&field, field.nodes()));
        let pairs = web.places().flat_map(|from| web.neighbours(from).map(move |to| [from, to]));
        network.direct = edges(&field, &places, pairs.filter(|[from, to]| from < to).collect())?;
        control.count("cells_swept", field.work() as f64);
        (network.stopped, network.stats) = (control.reason(), control.stats());
        Ok(network)
    }

    /// Returns hops that join as many of `masts` as can be joined, with the greatest worst margin. Each has
    /// passed the plain [`check`].
    ///
    /// # Errors
    /// If a mast is not valid.
    pub fn span(&self, masts: &[Observer]) -> Result<Vec<Edge>, Error> {
        masts.iter().try_for_each(|mast| mast.validate(self.surface))?;
        let sites = Problem::new(self.surface, Default::default());
        let field = Field::new(self, &sites, masts);
        edges(
            &field,
            &field.nodes().collect::<Vec<_>>(),
            Web::of(&field, field.nodes()).spanning_hops(&field),
        )
    }
}

fn of_two(field: &mut Field, has_time_limit: bool, control: &Control) -> Result<Network, Error> {
    let found = match chain::best(field, has_time_limit, control) {
        Ok(found) => found,
        Err(Failure::Enclosed(places)) => return Ok(Network::broken(field, &places)),
        Err(Failure::Stopped) => return Err(stopped(control)),
    };
    let hops = found.chain.windows(2).map(|hop| [hop[0], hop[1]]).collect();
    let bound = Weight { cost: found.bound.cost, count: found.bound.new as u64 };
    let mut network = Network::new(field, &found.chain[1..found.chain.len() - 1], hops, bound, 0)?;
    network.margin_bound = Some(f64::from(found.margin_bound) / 1e3);
    Ok(network)
}

fn of_many(field: &Field, has_time_limit: bool, control: &Control) -> Result<Network, Error> {
    let nodes: Vec<Place> = field.nodes().collect();
    let mut web = Web::of(field, field.nodes().chain(field.existing()));
    let mut rings = Rings::new(field, web.parts(field.nodes(), &[]));
    let mut joiner = Joiner::new(field, control);
    match control.timed("first_network", || joiner.join(&mut web, &nodes)) {
        Ok(()) => joiner.prune(&mut web, &nodes),
        Err(Failure::Enclosed(places)) => return Ok(Network::broken(field, &places)),
        Err(Failure::Stopped) => return Err(stopped(control)),
    }
    let (mut bound, mut fewest) = (Weight::default(), 0);
    let is_best = |web: &Web, bound: Weight| web.weight(field) == (bound.cost, bound.count as usize);
    for round in (0..if has_time_limit { 32 } else { ROUNDS }).map(|round| 1u64 << round) {
        if is_best(&web, bound) || control.check().is_err() {
            break;
        }
        control.timed("bound", || {
            let most_work = field.work() + FIRST_ROUND * round;
            while rings.grow(most_work, control) {}
            // A solve that is stopped or fails leaves the old bounds true.
            if let Ok(found) = rings.bounds(control) {
                (bound, fewest) = (bound.max(found.0), fewest.max(found.1));
            }
        });
        let most_work = field.work() + FIRST_ROUND * round;
        control.timed("search", || {
            for _ in 0..FIRST_ATTEMPTS * round {
                if is_best(&web, bound) || field.work() > most_work || control.check().is_err() {
                    break;
                }
                control.report("searching", fewest, Some(web.weight(field).1));
                web = joiner.rebuild(&web, &nodes).unwrap_or_else(|| web.clone());
            }
        });
    }
    for tower in field.existing() {
        if web.parts(field.nodes(), &[tower]).len() == 1 {
            web.remove(tower);
        }
    }
    let relays: Vec<Place> = web.places().filter(|place| !nodes.contains(place)).collect();
    Network::new(field, &relays, web.spanning_hops(field), bound, fewest)
}

pub(super) fn stopped(control: &Control) -> Error {
    match control.reason() {
        Some(reason) => ridgeguard_cover::Error::Stopped(reason).into(),
        None => ridgeguard_cover::Error::Internal("a search for relays gave up".into()).into(),
    }
}

/// Measures `hops` between `places`, which number their ends, after they have passed the plain check.
pub(super) fn edges(field: &Field, places: &[Place], hops: Vec<[Place; 2]>) -> Result<Vec<Edge>, Error> {
    let edge = |hop: [Place; 2]| {
        let [from, to] = hop.map(|place| field.mast(place));
        let is_sound = field.area.are_in_range(&from, &to) && check::is_clear(field.area, &from, &to);
        match hop.map(|place| places.iter().position(|&other| other == place)) {
            [Some(first), Some(second)] if is_sound => {
                Ok(Edge { ends: [first, second], hop: field.area.hop(&from, &to)? })
            }
            _ => Err(ridgeguard_cover::Error::Internal("a hop of the network fails its check".into()).into()),
        }
    };
    hops.into_par_iter().map(edge).collect()
}

impl Network {
    /// `bound` is on the cost and then the number of the new relays, and `fewest` on their number alone.
    fn new(
        field: &Field,
        relays: &[Place],
        hops: Vec<[Place; 2]>,
        bound: Weight,
        fewest: usize,
    ) -> Result<Self, Error> {
        let places: Vec<Place> = field.nodes().chain(relays.iter().copied()).collect();
        let cost: u64 = relays.iter().map(|&relay| field.toll(relay).cost).sum();
        let new = relays.iter().filter(|&&relay| field.is_new(relay)).count();
        // The bound's count speaks only of networks that cost just what the bound does.
        let dearest =
            field.problem.sites.iter().map(|site| site.cost).fold(field.problem.free_cost, u64::max);
        let by_bound = if cost == bound.cost { bound.count } else { bound.cost.div_ceil(dearest.max(1)) };
        let fewest = fewest.max(by_bound as usize);
        if hops.len() + 1 != places.len() || fewest > new || bound.cost > cost {
            return Err(ridgeguard_cover::Error::Internal("the network fails its check".into()).into());
        }
        let relay = |&place: &Place| {
            let (index, mut free) = (field.listed(place), Site::new(field.mast(place)));
            free.cost = field.problem.free_cost;
            Relay { site: index.map_or(free, |index| field.problem.sites[index]), index }
        };
        Ok(Self {
            status: if (cost, new) == (bound.cost, fewest) { Status::Optimal } else { Status::Feasible },
            relays: relays.iter().map(relay).collect(),
            edges: edges(field, &places, hops)?,
            lower_bound: fewest + relays.len() - new,
            cost,
            cost_bound: bound.cost,
            ..Self::infeasible()
        })
    }

    /// Describes a problem in which some nodes can reach only `enclosed`, and others are outside.
    fn broken(field: &Field, enclosed: &CellSet) -> Self {
        let distance = |from: Place, to: Place| {
            field.area.surface.spacing().squared_distance(field.cell(from), field.cell(to))
        };
        let (inside, outside): (Vec<Place>, Vec<Place>) =
            field.nodes().partition(|&node| enclosed.contains(node));
        let pairs = inside.iter().flat_map(|&from| outside.iter().map(move |&to| [from, to]));
        let dead_end = pairs.min_by_key(|&[from, to]| distance(from, to)).map(|[from, to]| DeadEnd {
            nodes: [from, to].map(|node| (node - field.node(0)) as usize),
            nearest: field.cell(enclosed.iter().min_by_key(|&place| distance(place, to)).unwrap_or(from)),
        });
        Self { dead_end, ..Self::infeasible() }
    }

    fn infeasible() -> Self {
        Self {
            status: Status::Infeasible,
            relays: Vec::new(),
            edges: Vec::new(),
            direct: Vec::new(),
            lower_bound: 0,
            cost: 0,
            cost_bound: 0,
            margin_bound: None,
            dead_end: None,
            stopped: None,
            stats: Stats::default(),
        }
    }
}
