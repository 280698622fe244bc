//! The best chain between two nodes: first the least toll, and then the greatest worst margin.

use std::ops::Bound;

use ridgeguard_cover::Control;
use ridgeguard_grid::{Cell, CellSet};

use super::field::{Field, Place, Toll};
use super::search::{Outcome, Search};

/// Narrow searches find good chains quickly, and those cut down the last, which proves the bound.
const WIDTHS: [usize; 4] = [64, 512, 4096, usize::MAX];
/// The work, in cells swept, after which a chain is returned with a gap, unless there is a time limit.
const EFFORT: u64 = 20_000_000_000;
/// The work that is then spent on its margin.
const EFFORT_ON_MARGIN: u64 = 2_000_000_000;
/// How many rows and columns a relay may move at a time.
const NUDGE: usize = 3;

/// A chain with its ends, and what is proved of it.
pub(super) struct Found {
    pub chain: Vec<Place>,
    /// No chain has a lower toll.
    pub bound: Toll,
    /// No chain with its toll has a greater worst margin, in millimetres.
    pub margin_bound: i32,
}

/// Why there is no chain.
pub(super) enum Failure {
    /// One side can reach only these places, which the other is not among.
    Enclosed(CellSet),
    Stopped,
}

pub(super) fn toll_of(field: &Field, chain: &[Place]) -> Toll {
    chain[1..chain.len() - 1].iter().fold(Toll::default(), |sum, &place| sum + field.toll(place))
}

/// Returns some chain between two sets of places, by the narrowest search that finds one.
pub(super) fn any(field: &Field, ends: [&[Place]; 2], control: &Control) -> Result<Vec<Place>, Failure> {
    for width in WIDTHS {
        let enough =
            if width == WIDTHS[0] { Toll::default() } else { Toll { cost: u64::MAX, ..Toll::default() } };
        match (Search { enough, ..Search::new(field, ends, width, control) }).run() {
            Outcome { chain: Some(chain), .. } => return Ok(chain),
            Outcome { bound: None, enclosed: Some(places), .. } => {
                return Err(Failure::Enclosed(places));
            }
            _ => {}
        }
    }
    Err(Failure::Stopped)
}

/// Joins the two nodes of `field`.
pub(super) fn best(field: &mut Field, has_time_limit: bool, control: &Control) -> Result<Found, Failure> {
    let nodes = [[field.node(0)], [field.node(1)]];
    let ends = [&nodes[0][..], &nodes[1][..]];
    let mut chain = control.timed("first_chain", || any(field, ends, control))?;
    let most_work = if has_time_limit { u64::MAX } else { field.work() + EFFORT };
    let mut bound = Toll::default();
    for width in WIDTHS {
        let toll = toll_of(field, &chain);
        if bound < toll {
            control.report("searching", bound.new, Some(toll.new));
            let search = Search {
                field,
                ends,
                ceiling: Bound::Excluded(toll),
                enough: bound,
                width,
                most_work,
                control,
            };
            let outcome = control.timed("search", || search.run());
            chain = outcome.chain.unwrap_or(chain);
            let toll = toll_of(field, &chain);
            bound = bound.max(outcome.bound.map_or(toll, |bound| bound.min(toll)));
        }
    }
    control.report("widening the margins", bound.new, Some(toll_of(field, &chain).new));
    let margin_bound = control.timed("margins", || widen(field, &mut chain, control));
    Ok(Found { chain, bound, margin_bound })
}

/// Replaces `chain` by chains that are no worse and have greater worst margins. Returns a bound on those.
fn widen(field: &mut Field, chain: &mut Vec<Place>, control: &Control) -> i32 {
    let nodes = [[chain[0]], [chain[chain.len() - 1]]];
    let most_work = field.work() + EFFORT_ON_MARGIN;
    let lower_end = nodes.map(|[node]| field.mast(node).sight.observer_height).into_iter().min().unwrap_or(0);
    nudge(field, chain);
    let (mut reached, mut proved) = (worst_margin(field, chain) as i32, lower_end);
    for width in WIDTHS {
        // Bisection takes turns with asking for one millimetre more, which ends it at once if it fails.
        let (mut hoped, mut is_modest) = (proved, true);
        while reached < hoped && field.work() < most_work && control.reason().is_none() {
            field.margin = if is_modest { reached + 1 } else { reached.midpoint(hoped + 1) };
            let (ends, enough) = ([&nodes[0][..], &nodes[1][..]], toll_of(field, chain));
            let outcome =
                Search { field, ends, ceiling: Bound::Included(enough), enough, width, most_work, control }
                    .run();
            let asked = std::mem::take(&mut field.margin);
            if let Some(wider) = outcome.chain {
                *chain = wider;
                nudge(field, chain);
                reached = asked.max(worst_margin(field, chain) as i32);
            } else {
                hoped = asked - 1;
                proved = if outcome.bound.is_none() { hoped } else { proved };
            }
            is_modest = !is_modest;
        }
    }
    proved.saturating_add(1).min(lower_end)
}

fn worst_margin(field: &Field, chain: &[Place]) -> f64 {
    chain.windows(2).map(|hop| field.margin_of(hop[0], hop[1])).fold(f64::INFINITY, f64::min)
}

/// Moves relays on free cells a little at a time, while that raises the lesser margin of their two hops.
fn nudge(field: &Field, chain: &mut [Place]) {
    let (surface, free) = (field.area.surface, &field.problem.free_cells);
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for index in 1..chain.len() - 1 {
            let [before, place, after] = [chain[index - 1], chain[index], chain[index + 1]];
            let Cell { row, column } = field.cell(place);
            let around = |at: usize, end: usize| at.saturating_sub(NUDGE)..end.min(at + NUDGE + 1);
            let cells = around(row, surface.height())
                .flat_map(|row| around(column, surface.width()).map(move |column| Cell::new(row, column)));
            let mut best = worst_margin(field, &[before, place, after]);
            for other in cells
                .map(|cell| surface.number(cell))
                .filter(|&other| free.contains(place) && free.contains(other))
            {
                let margin = worst_margin(field, &[before, other, after]);
                if margin > best
                    && !chain.contains(&other)
                    && field.are_linked(before, other)
                    && field.are_linked(other, after)
                {
                    (best, chain[index], has_moved) = (margin, other, true);
                }
            }
        }
    }
}
