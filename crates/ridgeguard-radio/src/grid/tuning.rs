//! The tuning constants of the searches on a DEM. None can make a network or a bound wrong.
//!
//! *Work* is counted in cells swept by a viewshed, and not in seconds, so that a search without a time limit
//! gives the same answer on any machine.

use std::ops::RangeInclusive;

use crate::propagation::Predictor;

// The work of other operations. These rough prices only decide when a search ends.

/// Setting up a viewshed, however small.
pub(super) const WORK_OF_VIEWSHED: u64 = 2000;
/// Recording one cell of a viewshed.
pub(super) const WORK_OF_SEEN_CELL: u64 = 4;
/// Checking the Fresnel zone to one cell costs the width plus the height of the view, divided by this.
pub(super) const SIDES_PER_WORK: u64 = 16;
/// Testing the hop to a listed site, which is often out of range.
pub(super) const WORK_OF_PLACE: u64 = 20;
/// Each tower of a network, when a tower is added or the components are found.
pub(super) const WORK_OF_TOWER: u64 = 100;
/// Each run of cells, in a union of neighbourhoods.
pub(super) const WORK_OF_UNION: u64 = 20;
/// Each run of cells, in an intersection with a neighbourhood.
pub(super) const WORK_OF_INTERSECTION: u64 = 10;

// Signal levels. Their work is in nanoseconds, as that of a siting is.

/// A unit of work takes about this many nanoseconds.
pub(super) const NANOSECONDS_OF_WORK: u64 = 4;
/// A step of a wedge, and a cell that the wedge's horizon does not rule out.
pub(super) const NANOSECONDS_OF_STEP: u64 = 8;
pub(super) const NANOSECONDS_OF_ESTIMATE: u64 = 120;
/// For each cell that is covered or nearly so, the horizon lets about this many through.
pub(super) const ESTIMATES_PER_TRY: u64 = 4;
/// The share of the targets that a tower covers is guessed from this many pairs of cells.
pub(super) const PAIRS_FOR_WORKLOAD: usize = 256;
/// Of so many cells that are covered, about one is too close for the bounds and needs its own path.
pub(super) const PATHS_PER_DOUBT: u64 = 4;
/// The plain check of a tower takes this many of the targets that it covers, and as many of the others.
pub(super) const CHECKED_TARGETS: usize = 500;

/// Returns the work for the loss of one path with so many steps.
pub(super) fn nanoseconds_of_path(predictor: &Predictor, steps: usize) -> u64 {
    4 * steps as u64 + if predictor.itm.is_some() { 2500 } else { 300 }
}

// The link graph

/// A viewshed is cropped to the squares of this side that hold a wanted cell. Smaller squares crop closer,
/// but take longer to look through.
pub(super) const TILE: usize = 16;
/// So few listed sites are always tried one by one, since setting up a viewshed costs about as much.
pub(super) const FEW_SITES: u64 = WORK_OF_VIEWSHED / WORK_OF_PLACE;
/// The limits are checked after this many hops. Even the longest hops then take only a fraction of a second.
pub(super) const HOPS_PER_CHECK: usize = 1024;
/// The cache of neighbourhoods is emptied at this many runs, which take 160 MB.
pub(super) const MAX_CACHED_RUNS: usize = 20_000_000;

// A chain between two nodes

/// The beam widths of successive searches. Narrow ones find good chains quickly, and their cost prunes the
/// last search, which has no limit and proves the bound.
pub(super) const WIDTHS: [usize; 4] = [64, 512, 4096, usize::MAX];
/// Dijkstra's search expands this many places at a time: enough for all threads, and few enough to stop soon
/// after the two sides meet.
pub(super) const SOURCES_PER_STEP: usize = 128;
/// A wave is thinned out from squares so large that it could fill no more than this many, which bounds the memory.
pub(super) const MOST_SQUARES: usize = 1 << 16;
/// Without a time limit, the chain is returned with a gap to its bound after this much work.
pub(super) const CHAIN_EFFORT: u64 = 20_000_000_000;
/// Widening the margin only breaks ties. It gets as much work as the chain took, but between these amounts.
pub(super) const MARGIN_EFFORT: [u64; 2] = [100_000_000, 2_000_000_000];
/// To widen its margin, a relay moves up to this many rows and columns. The time grows with its square.
pub(super) const NUDGE: usize = 3;

/// Each relay moves at most this often.
pub(super) const MOST_MOVES: usize = 24;
/// Of the places with the greatest margins, this many are tried for their robustness, at 16 hops for each neighbour.
pub(super) const ROBUSTNESS_TRIALS: usize = 12;
/// A relay of a network also tries this many high places that are linked to all of its neighbours.
pub(super) const FAR_MOVES: usize = 400;

// A network of more nodes

/// The work for the bound, and again for the search, in the first round. It doubles in each round, so that
/// easy problems end early.
pub(super) const FIRST_ROUND: u64 = 250_000_000;
/// The most rebuilds in the first round. It doubles too, and ends the search where rebuilds take little work.
pub(super) const FIRST_ATTEMPTS: u64 = 50;
/// The number of rounds without a time limit. Each further round would double the time.
pub(super) const ROUNDS: u32 = 4;
/// A rebuild removes at most this many relays. More can find larger savings, but succeed less often.
pub(super) const MAX_RUINED: usize = 4;
/// A rebuild draws its beam width from these, so that it is quick and differs from the last.
pub(super) const REBUILD_WIDTHS: RangeInclusive<usize> = 16..=128;
/// The highest of this many equally good junctions is taken, which favours height but keeps variety.
pub(super) const JUNCTION_DRAWS: usize = 3;
/// The bound expands this many places between two checks of the limits.
pub(super) const RING_SOURCES_PER_STEP: usize = 256;
/// Branch and bound on the rings stops after this many nodes. Its bound holds even then, and the time is
/// better spent on more rings.
pub(super) const NODE_LIMIT: u32 = 200;

/// The tabu search has so many summits in the first round, and as many junctions and listed sites. They grow with the root of
/// the effort, since the hops between them grow with their square.
pub(super) const FIRST_SUMMITS: f64 = 500.0;
pub(super) const MOST_SUMMITS: f64 = 5000.0;
/// Where the tabu search is used, it and the rebuilds each get one part in so many of a round's work.
pub(super) const SAVING_BY_TABU_SEARCH: u64 = 4;
/// How often it takes a place that joins one component fewer than the best, and a place that is worse than the one left.
/// Without both it stays among the same few networks.
pub(super) const CHANCE_OF_SECOND_BEST: f64 = 0.02;
pub(super) const CHANCE_OF_WORSE_MOVE: f64 = 0.05;
/// The tabu search checks the limits after this many steps.
pub(super) const STEPS_PER_CHECK: usize = 256;
/// A place that a relay has left stays empty for one of these numbers of steps.
pub(super) const TENURES: RangeInclusive<u64> = 3..=12;

/// With a budget, the bound solves a set cover for at most this many sets of nodes.
pub(super) const MOST_SUBSETS: usize = 2000;
/// The neighbours by a signal take about this many times the work of a viewshed.
pub(super) const SIGNAL_PER_VIEW: u64 = 12;
/// Where that is more work than this, the search keeps to a shortlist of so many summits, with up to so many places for each
/// combination of nodes. If those cannot join the nodes, it takes the last number times as many.
pub(super) const QUICK_VIEW: u64 = 200_000;
pub(super) const SUMMITS: usize = 2000;
pub(super) const JUNCTIONS_PER_COMBINATION: usize = 12;
pub(super) const GROWTH_OF_SHORTLIST: usize = 8;

// Linked towers

/// How long the first network of a plan may still take once the search is stopped.
pub(super) const GRACE: std::time::Duration = std::time::Duration::from_millis(700);
/// The plan without links gets this share of a time limit, the larger part, as it gives the first bound.
pub(super) const SHARE_FOR_SIGHT: f64 = 0.7;
/// Without a time limit, the local search ends after this much work.
pub(super) const LINKING_EFFORT: u64 = 2_000_000_000;
/// It also ends after this many steps for each tower, which is what stops it on a small DEM.
pub(super) const STEPS_PER_TOWER: usize = 200;
/// With a time limit it may go on far longer, but a small problem still ends early.
pub(super) const TIMED_STEPS_PER_TOWER: usize = 100 * STEPS_PER_TOWER;
/// One step in this many also rebuilds the relays, which costs far more than a move.
pub(super) const STEPS_PER_REBUILD: u32 = 32;
/// A tower may be merged with one of this many nearest, as distant ones seldom have a common replacement.
pub(super) const PARTNERS: usize = 5;
/// Places for a replacement are first filtered by this many of its targets, at a viewshed each.
pub(super) const FILTER_TARGETS: usize = 3;
/// At most this many of those places are then tried, at one or two viewsheds each.
pub(super) const REPLACEMENT_TRIALS: usize = 10;
/// A share of more targets than this goes to the search for a budget, which can sample them.
pub(super) const MOST_PLAIN_TARGETS: usize = 1_000_000;
