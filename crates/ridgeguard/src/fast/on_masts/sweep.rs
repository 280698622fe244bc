//! A quick cover: from left to right, each new mast stands as far on as still sees the next gap.

use std::collections::VecDeque;

use dashu_ratio::RBig;

use super::sight::{LOCAL_STRETCHES, Sight};
use super::spot::Spot;
use crate::Number;
use crate::geometry::{Direction, Position, Span, common, merge, uncovered};

/// A mast is moved at most this often to see more.
const MOVES: usize = 8;
/// A mast's view is taken out of this many gaps.
const GAPS_AHEAD: usize = 256;
/// Masts may crowd toward the end of a forbidden stretch for ever. The sweep gives up once it has halved
/// its step this often on one edge.
const MOST_HALVINGS: usize = 1000;
/// The most points that are listed as seen from nowhere. Each costs a check of the whole terrain.
const MOST_HOPELESS: usize = 16;

/// Why no mast sees the start of a gap.
enum Obstacle {
    /// No place sees this point.
    Hopeless(Position),
    /// Places see ever less of it.
    Endless,
}

/// Returns masts that see `gaps`; or else points that no place sees, of which it may have found none.
pub(super) fn cover(sight: &Sight, gaps: &[Span]) -> Result<Vec<Spot>, Vec<Span>> {
    let mut gaps: VecDeque<Span> = gaps.iter().cloned().collect();
    let (mut masts, mut hopeless, mut is_cover) = (Vec::new(), Vec::new(), true);
    let (mut edge, mut halvings) = (0, 0);
    while !gaps.is_empty() && hopeless.len() < MOST_HOPELESS {
        let ahead: Vec<Span> = gaps.drain(..gaps.len().min(GAPS_AHEAD)).collect();
        let mut head = sight.head(&ahead[0], Direction::Right);
        if head.first.vertex != edge {
            (edge, halvings) = (head.first.vertex, 0);
        }
        let left = match seers_of_start(sight, &mut head, &mut halvings) {
            Ok(places) => {
                let (mast, left) = farthest(sight, places, uncovered(&ahead, &[head]));
                masts.push(Spot::on(mast));
                left
            }
            Err(obstacle) => {
                is_cover = false;
                let mut skipped = vec![head];
                if let Obstacle::Hopeless(point) = obstacle {
                    let around = sight.forbidden.partition_point(|span| span.last < point);
                    skipped.push(sight.forbidden[around].clone());
                    merge(&mut skipped);
                    hopeless.push(Span::point(point));
                }
                uncovered(&ahead, &skipped)
            }
        };
        left.into_iter().rev().for_each(|gap| gaps.push_front(gap));
    }
    merge(&mut hopeless);
    if is_cover { Ok(masts) } else { Err(hopeless) }
}

/// Returns at most so many witnesses in `gaps`, each a hair beyond what the last place that sees the one before can
/// see. Along a chain of masts their rows share no place, so they prove that the chain cannot be shorter.
pub(super) fn witnesses(sight: &Sight, gaps: &[Span], most: usize) -> Vec<Position> {
    let (mut gaps, mut witnesses): (VecDeque<Span>, _) = (gaps.iter().cloned().collect(), Vec::new());
    while !gaps.is_empty() && witnesses.len() < most {
        let ahead: Vec<Span> = gaps.drain(..gaps.len().min(GAPS_AHEAD)).collect();
        let Span { first, last } = sight.head(&ahead[0], Direction::Right);
        let witness = if witnesses.is_empty() { first.clone() } else { sight.just_inside(&first, &last) };
        let Some(places) = sight.seers(&witness, LOCAL_STRETCHES).0.pop() else { break };
        let mut passed = sight.view(&places.last.position, LOCAL_STRETCHES).spans;
        passed.push(Span { first, last: witness.clone() });
        merge(&mut passed);
        uncovered(&ahead, &passed).into_iter().rev().for_each(|gap| gaps.push_front(gap));
        witnesses.push(witness);
    }
    witnesses
}

/// Returns places that see all of `head`, which it shortens until there are some.
fn seers_of_start(sight: &Sight, head: &mut Span, halvings: &mut usize) -> Result<Vec<Span<Spot>>, Obstacle> {
    let near = sight.narrowed(&sight.seers(&head.first, LOCAL_STRETCHES).0, &head.last);
    if !near.is_empty() {
        return Ok(near);
    }
    let seers = |point: &Position| match sight.seers(point, usize::MAX).0 {
        places if places.is_empty() => Err(Obstacle::Hopeless(point.clone())),
        places => Ok(places),
    };
    let (ground, of_start) = (&sight.scene.ground, seers(&head.first)?);
    let mut last = head.last.clone();
    loop {
        let places = common(&of_start, &seers(&last)?);
        if !places.is_empty() {
            head.last = last;
            return Ok(places);
        }
        // A lone point that nobody sees is sooner or later the simplest in the interval around it.
        let [from, to] = [&head.first, &last].map(|end| ground.x(end).to_ratio());
        seers(&ground.locate(&Number::from_ratio(RBig::simplest_in(from, to))))?;
        *halvings += 1;
        if *halvings > MOST_HALVINGS {
            return Err(Obstacle::Endless);
        }
        last = sight.midway(&head.first, &last);
    }
}

/// Returns the last of the `places` that sees a long start of `gaps`, and what it leaves of them.
fn farthest(sight: &Sight, mut places: Vec<Span<Spot>>, gaps: Vec<Span>) -> (Position, Vec<Span>) {
    let last_of = |places: &[Span<Spot>]| {
        let span = &places[places.len() - 1];
        let mast = sight.at_end(&span.last, &span.first);
        let left = uncovered(&gaps, &sight.view(&mast, LOCAL_STRETCHES).spans);
        (mast, left)
    };
    let (mut mast, mut left) = last_of(&places);
    for _ in 0..MOVES {
        let Some(gap) = left.first() else { break };
        let head = sight.head(gap, Direction::Right);
        places = sight.narrowed(&sight.narrowed(&places, &head.last), &head.first);
        if places.is_empty() {
            break;
        }
        (mast, left) = last_of(&places);
    }
    (mast, left)
}
