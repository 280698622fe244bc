//! The tuning constants of siting. None of them affects whether a plan or a bound is true.
//!
//! Work is counted in entries of a matrix read or written. `bench/grids.py` measures a change, and `bench/scale.py` one
//! to tiles. Maximum coverage has its own constants, in `ridgeguard-cover`.

use std::ops::RangeInclusive;
use std::time::Duration;

// Effort and memory.

/// About the work that one core of a desktop does in a second.
pub const SECOND: u64 = 1_000_000_000;
/// After a stop, a first plan and the runners-up may take this much longer. Its last towers may then take this work.
pub const GRACE: Duration = Duration::from_millis(700);
pub const WORK_AFTER_GRACE: u64 = SECOND / 8;
/// The plain check of a plan may go on for this long after a stop, and for this share of a time limit more.
pub const GRACE_FOR_CHECK: (Duration, f64) = (Duration::from_millis(1200), 0.06);
/// A first plan ends early enough to leave time for its check, unless that is as quick as this.
pub const QUICK_CHECK: Duration = Duration::from_millis(200);
/// The work of a row or a column that the model only looks up.
pub const WORK_OF_LOOKUP: u64 = 1000;
/// About how many bytes a search needs for each cell of the surface before it has any plan.
pub const BYTES_PER_CELL: usize = 24;
/// Rows or columns that are made at once: enough to keep all threads busy, and few enough to hold and to stop soon.
pub const BATCH: usize = 1024;
/// The most runs that a first plan keeps in its rows, and maximum coverage in its columns. They take 256 MB.
pub const MOST_RUNS: usize = 1 << 25;
/// Under a memory limit, those runs may take one part in so many of the memory that is left. Each is held more than once.
pub const MEMORY_FOR_RUNS: u64 = 5;
/// The most work for the first columns of maximum coverage, which leaves most of a large effort to the search.
pub const POOL_WORK: u64 = 16 * SECOND;
/// About how many bytes the plain search for a share or a budget takes for each site, with its column.
pub const BYTES_PER_PLAIN_SITE: u64 = 1500;
/// The most cells for a share or a budget by the plain search, which holds several numbers for each.
pub const MOST_PLAIN_CELLS: usize = 25_000_000;
/// The share of a time limit for a full cover that may have to be mended, or is followed by a curve.
pub const TIME_FOR_PLAIN: f64 = 0.6;
/// Set cover is tried too if maximum coverage misses at most one target in so many. Further off, it needs more towers.
pub const NEARLY_FULL: usize = 500;

/// Returns about the most bytes that a pass of the search for a full cover takes while it runs.
pub fn bytes_of_pass(sites: usize, targets: usize) -> usize {
    16 * sites + 110 * sites.min(targets)
}

/// Returns the most runs that may be kept, given the memory that is left.
pub fn most_runs(memory_left: Option<u64>) -> usize {
    memory_left.map_or(MOST_RUNS, |bytes| MOST_RUNS.min((bytes / MEMORY_FOR_RUNS / 8) as usize))
}

/// Returns the work for a search. It grows with the root of the number of targets at first, and in step with them from
/// a million on. Small problems get more than their share, which is often enough for a proof.
pub fn effort(targets: usize, work_of_column: u64) -> u64 {
    let (targets, for_a_million) = (targets as u64, 65 * SECOND);
    let for_search =
        (targets.isqrt() * SECOND / 10).min(for_a_million).max(targets * (for_a_million / 1_000_000));
    for_search + targets.min(10_000) * 800_000 + 5000 * work_of_column
}

/// Returns the work for one visit to a tile. Two visits come to a little more than the same ground would get as a
/// problem of its own, within a range for each tower.
pub fn tile_effort(targets: usize, towers: usize) -> u64 {
    let towers = towers.max(1) as u64;
    (targets as u64 * 56_000).clamp(towers * 4_000_000, towers * 80_000_000)
}

/// The share of that work which the bound may have, without cuts and with them.
pub const SHARES_FOR_BOUND: [f64; 2] = [0.5, 0.68];
/// New cuts are made for this share of the bound's work. In the rest the multipliers catch up with them.
pub const SHARE_FOR_NEW_CUTS: f64 = 0.8;
/// About how many bytes the cuts of a tile take for each cell of its core. Without room for those, it makes none.
pub const BYTES_OF_CUTS: u64 = 1000;

// The first plan.

/// Its first round takes a witness for this many targets, and no round takes fewer than the second number. More
/// witnesses cost a row each, but give fewer rounds and fewer needless towers.
pub const TARGETS_PER_WITNESS: usize = 100;
pub const FEWEST_WITNESSES: usize = 200;

// Large neighbourhood search.

/// A plan of up to this many towers is one neighbourhood, and a larger one is cut into parts of up to the second
/// number. Large parts search better, but the local search has room for only 128 towers.
pub const WHOLE_PLAN: usize = 64;
pub const LARGEST_NEIGHBOURHOOD: usize = 110;
/// A pass spends this work on each tower, and three rows more. Shorter passes spend too much on their setup.
pub const WORK_PER_TOWER: u64 = 1_000_000;
/// A unit of cost in the local search. It is more than the towers of a neighbourhood, so that count only breaks ties.
pub const PRICE_OF_COST: u64 = 256;
/// For each tower, the candidates are so many of the most loaded sites and so many that could stand in for it. More
/// allow better plans, but lengthen every row of the local search.
pub const MOST_LOADED: usize = 10;
pub const STAND_INS: usize = 40;
/// The first row weight for a multiplier of one tower. A stuck step adds 1, so this sets how long the start counts.
pub const FIRST_ROW_WEIGHT: f32 = 1000.0;
/// The share of a witness's multiplier that outlasts a search. It smooths the noise of a single search.
pub const MEMORY: f32 = 0.3;
/// The steps for which a site that has entered stays, and one that has left stays out. Growing row weights already
/// break cycles, so these only keep a swap from being undone at once.
pub const TENURE: [u64; 2] = [2, 6];
/// Steps between two looks at the limits, which each read the clock.
pub const STEPS_PER_CHECK: usize = 64;
/// The witnesses that a local search takes from its gaps at once. They are few, as each slows all later steps.
pub const NEW_SEARCH_ROWS: usize = 16;
/// A search is stuck after this many passes without gain. It then takes down so many neighbouring towers, to place them
/// afresh: enough to leave a local optimum, and few enough to rebuild within a pass.
pub const IDLE_PASSES: u32 = 4;
pub const RUINED_TOWERS: usize = 16;
/// The plans in the elite pool. Each costs a whole search before any crossover starts.
pub const ELITE_PLANS: usize = 3;
/// The witnesses may keep so many runs for each target, or else this many (128 MB). Forgotten rows must be made again.
pub const RUNS_PER_TARGET: usize = 40;
pub const RUNS_IN_ANY_CASE: usize = 1 << 24;

// The linear program.

/// Iterations in a round. More would converge on rows and sites that the next round changes anyway.
pub const ITERATIONS: usize = 200;
pub const ITERATIONS_WITH_CUTS: usize = 300;
/// The rounds for which a row or a site stays after it was last of use, so that it does not leave and return for ever.
pub const IDLE_ROUNDS: u32 = 10;
/// A row without a multiplier is of use until it has this much more than it needs, since it may soon bind again.
pub const ROW_SLACK: f32 = 0.05;
/// A row may enter if it lacks this much. Less is within the error of the first-order method.
pub const LEAST_ROW_VIOLATION: f32 = 0.002;
/// The rows that a round adds for each tower. Neighbouring rows are alike, so more add little but work.
pub const ROWS_PER_TOWER: usize = 3;
/// A site may enter if its load is this share of its cost. It is under 1, as the multipliers are approximate.
pub const NEARLY_TIGHT: f64 = 0.98;
/// A site with more than this share is suggested to the local search. Smaller shares are many, and mostly noise.
pub const NOTABLE_SHARE: f32 = 0.02;
/// Relative duality gaps: at which the multipliers guide the search, at which cuts found in the shares stay violated,
/// and at which the plain program and the one with cuts have nothing left that would raise a count of some hundreds.
pub const GAP_TO_GUIDE: f64 = 0.1;
pub const GAP_TO_CUT: f64 = 0.03;
pub const FINAL_GAP: f64 = 0.001;
pub const FINAL_GAP_WITH_CUTS: f64 = 0.005;
/// The plain program has not converged while a target lacks this much, as its row would still raise the bound.
pub const FINAL_VIOLATION: f32 = 0.03;
/// The most rounds without cuts and with them, after which the work goes to the plan.
pub const MOST_ROUNDS: u32 = 100;
pub const MOST_CUT_ROUNDS: usize = 2000;
/// Cuts have tailed off once the last third of their rounds, and at least this many, raise the bound by less than this share.
pub const TAILING_ROUNDS: usize = 16;
pub const TAILING_GAIN: f64 = 0.0002;

// Cuts.

/// Tells whether a round adds cuts, after so many rounds with cuts. Every other does, but for a pause now and then in which
/// the multipliers catch up with the shares.
pub fn adds_cuts(rounds: usize) -> bool {
    rounds.is_multiple_of(2) && rounds % TAILING_ROUNDS < TAILING_ROUNDS - 4
}

/// The rounds for which a cut stays without a multiplier. They are fewer than for a row, as a cut is longer.
pub const IDLE_CUT_ROUNDS: u32 = 3;
/// The number of terms in a cut. Longer sums are seldom found, and cuts of cuts do the same job.
pub const TERMS: RangeInclusive<usize> = 3..=4;
/// A cut serves as a term if it has at most this need, and so many targets. Greater ones lengthen a certificate.
pub const MOST_NEED_OF_TERM: u32 = 15;
pub const MOST_TARGETS_IN_TERM: usize = 60;
/// Separation ignores sites with less of a share, which are many and change no sum by much.
pub const LEAST_SHARE: f32 = 0.0005;
/// A term that has this much more than it needs is in no cut that is violated by much.
pub const TERM_SLACK: f32 = 0.5;
/// A search starts from terms that have this part of their odd columns in common, as the rows of an odd cycle do.
pub const PARTNER_OVERLAP: f32 = 0.5;
/// Two terms are twins if the odd columns that only one of them has come to less than this share.
pub const TWIN_DIFFERENCE: f32 = 0.2;
/// The least violation, as a share of a cut's need, that pays for the longer program.
pub const LEAST_CUT_VIOLATION: f32 = 0.0025;

// The bound on linked towers.

/// It gets this share of the time that is left, which leaves most to the linking.
pub const TIME_FOR_LINKED_BOUND: f64 = 0.3;
/// Rings are grown around so many targets, and as many groups of fixed towers. Further ones lie between those, and add little.
pub const ANCHORS: usize = 8;
/// The most rings. Each slows down every column.
pub const MOST_RINGS: usize = 2000;
/// The limits are checked after this much work on a ring.
pub const WORK_BETWEEN_CHECKS: u64 = SECOND / 10;

/// Returns the work for the rings of a plan whose towers fall into so many `clusters`. The fewer those are beside the towers,
/// the less the rings are likely to add to the bound. Most of a `time` that they have is left for the rough ones.
pub fn effort_for_rings(towers: usize, clusters: usize, time: Option<Duration>) -> u64 {
    let usual = SECOND + 30 * SECOND * clusters.saturating_sub(1) as u64 / towers.max(1) as u64;
    time.map_or(usual, |time| usual.min((time.as_secs_f64() * SECOND as f64) as u64 / 4))
}

// Exact solves.

/// Without costs, the exact solver waits for this much work, as the search and the bound often meet sooner.
pub const WORK_BEFORE_EXACT: u64 = 4 * SECOND;
/// The most entries in a core problem, which every node reads, and in a part that the reductions leave, which HiGHS may
/// have to solve without a limit on its work.
pub const MOST_CORE_ENTRIES: usize = 1_500_000;
pub const MOST_KERNEL_ENTRIES: usize = 20_000;
/// The witnesses that are taken from the gaps of an exact cover. They are many, as each round is a whole solve.
pub const NEW_EXACT_ROWS: usize = 100;
/// The rounds and the nodes after which the exact solver gives way to the search.
pub const EXACT_ROUNDS: usize = 30;
pub const EXACT_NODES: u32 = 200;
/// Branch and bound gets most of the work if the gap is under this many towers. Its tree grows steeply with the gap.
pub const CLOSABLE_GAP: f64 = 4.0;
/// For a certificate: the work for proving again what the exact solver found, and the most entries over all sites with
/// which that solver is tried. Both limit what a certificate adds to the time.
pub const PROOF_EFFORT: u64 = 10 * SECOND;
pub const MOST_PROOF_ENTRIES: usize = 100_000;
