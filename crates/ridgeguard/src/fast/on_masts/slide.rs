//! Closing gaps by sliding masts, which rows alone would do only in the limit.
//!
//! A pass pulls the mast after a gap back just far enough, which hands the gap on to the next mast,
//! until some overlap absorbs it. If a pass each way leaves gaps, two more *probe*: they pull the masts
//! only to witnesses just inside the gaps. Each such witness is a hair beyond what the mast before could
//! reach, so that their rows tend to share no place, and raise the bound. All results are checked.

use std::cell::OnceCell;

use super::in_order;
use super::sight::{LOCAL_STRETCHES, Sight};
use super::spot::Spot;
use crate::geometry::{Direction, Position, Span, common, merge, uncovered};
use crate::{Control, Error};

/// What this many masts on each side see is not a mast's own duty.
const NEIGHBOURS: usize = 3;
/// A mast is moved at most this often in a pass.
const MOVES: usize = 8;
/// A mast hands on at most this many times the length that it is handed, and this share of its duty. One
/// that would give up more is an obstacle: the gap stays there, rather than drag all other masts along.
const GROWTH: f64 = 2.0;
const SPARE_SHARE: f64 = 0.05;

/// One pass over the masts.
struct Pass<'a> {
    sight: &'a Sight<'a>,
    direction: Direction,
    /// The witnesses so far, if it probes.
    witnesses: Option<Vec<Position>>,
}

/// A mast, and what it sees near it once that is needed.
struct Post {
    position: Position,
    view: OnceCell<Vec<Span>>,
}

impl Post {
    fn new(position: Position) -> Self {
        Self { position, view: OnceCell::new() }
    }

    fn view(&self, sight: &Sight) -> &[Span] {
        self.view.get_or_init(|| sight.view(&self.position, LOCAL_STRETCHES).spans)
    }
}

/// Returns `guards` after a pass in `direction` has pulled them toward the `gaps` behind them.
pub(super) fn pull(
    sight: &Sight,
    guards: &[Spot],
    gaps: &[Span],
    direction: Direction,
    control: &Control,
) -> Result<Vec<Spot>, Error> {
    let posts = Pass { sight, direction, witnesses: None }.run(guards, gaps, control)?;
    Ok(in_order(posts.into_iter().map(|post| Spot::on(post.position)).collect()))
}

/// Returns the witnesses of a probing pass in `direction`.
pub(super) fn probe(
    sight: &Sight,
    guards: &[Spot],
    gaps: &[Span],
    direction: Direction,
    control: &Control,
) -> Result<Vec<Position>, Error> {
    let mut pass = Pass { sight, direction, witnesses: Some(Vec::new()) };
    pass.run(guards, gaps, control)?;
    Ok(pass.witnesses.unwrap_or_default())
}

impl Pass<'_> {
    fn run(&mut self, guards: &[Spot], gaps: &[Span], control: &Control) -> Result<Vec<Post>, Error> {
        let (sight, direction) = (self.sight, self.direction);
        let mut posts: Vec<Post> = guards.iter().map(|guard| Post::new(guard.position.clone())).collect();
        if direction == Direction::Left {
            posts.reverse();
        }
        let mut previous = direction.ends(&sight.scene.ground.whole()).0.clone();
        // What the latest move has left unseen.
        let mut handed_on = Vec::new();
        for index in 0..posts.len() {
            let own = posts[index].position.clone();
            let behind = Span { first: (&previous).min(&own).clone(), last: (&previous).max(&own).clone() };
            previous = own;
            let mut duty = std::mem::take(&mut handed_on);
            if behind.first < behind.last {
                duty.extend(common(&[behind], gaps));
            }
            if duty.is_empty() {
                continue;
            }
            control.check()?;
            duty.extend(common(posts[index].view(sight), &sight.scene.required));
            merge(&mut duty);
            let around = index.saturating_sub(NEIGHBOURS)..posts.len().min(index + NEIGHBOURS + 1);
            for other in around.filter(|&other| other != index) {
                duty = uncovered(&duty, posts[other].view(sight));
            }
            if let Some((post, left)) = self.moved(&posts[index], duty) {
                (posts[index], handed_on) = (post, left);
            }
        }
        Ok(posts)
    }

    /// Moves a mast as little as lets it see a longer start of its `duty`, if it can. Returns it with
    /// what it then leaves unseen.
    fn moved(&mut self, post: &Post, mut duty: Vec<Span>) -> Option<(Post, Vec<Span>)> {
        let (sight, direction) = (self.sight, self.direction);
        let mut left = uncovered(&duty, post.view(sight));
        let frontier = direction.ends(direction.first(&left)?).0.clone();
        let length = |spans: &[Span]| -> f64 {
            let progress = |position| sight.scene.ground.progress_of(position);
            spans.iter().map(|span| progress(&span.last) - progress(&span.first)).sum()
        };
        let most_left = GROWTH * length(&left) + SPARE_SHARE * length(&duty);
        let (mut places, mut best) = (None::<Vec<Span<Spot>>>, None);
        for _ in 0..MOVES {
            let Some(gap) = direction.first(&left) else { break };
            let head = sight.head(gap, direction);
            let [near, far] = self.corners(&head);
            let mut fewer = match &places {
                Some(places) => sight.narrowed(places, &near),
                None => sight.seers(&near, LOCAL_STRETCHES).0,
            };
            if !fewer.is_empty() {
                fewer = sight.narrowed(&fewer, &far);
            }
            let Some(position) = self.nearest(&fewer, &post.position) else { break };
            let moved = Post::new(position);
            places = Some(fewer);
            duty = uncovered(&duty, &[head]);
            left = uncovered(&duty, moved.view(sight));
            let gains = |gap| direction.precedes(&frontier, direction.ends(gap).0);
            if direction.first(&left).is_none_or(gains) && length(&left) <= most_left {
                best = Some((moved, left.clone()));
            }
        }
        best
    }

    /// Returns the near and the far point that a mast is to see for `head`.
    fn corners(&mut self, head: &Span) -> [Position; 2] {
        let (near, far) = self.direction.ends(head);
        let Some(witnesses) = &mut self.witnesses else { return [near.clone(), far.clone()] };
        let corners = [self.sight.just_inside(near, far), self.sight.just_inside(far, near)];
        witnesses.extend_from_slice(&corners);
        corners
    }

    /// Returns the point of `places`, if there are any, that is nearest to `wanted`.
    fn nearest(&self, places: &[Span<Spot>], wanted: &Position) -> Option<Position> {
        let spot = Spot::on(wanted.clone());
        if places.iter().any(|span| span.first <= spot && spot <= span.last) {
            return Some(spot.position);
        }
        let ground = &self.sight.scene.ground;
        let distance = |end: &Spot| (ground.progress_of(&end.position) - ground.progress_of(wanted)).abs();
        let facing = places.iter().map(|span| match span.last < spot {
            true => (&span.last, &span.first),
            false => (&span.first, &span.last),
        });
        let (end, other) = facing.min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)))?;
        Some(if self.witnesses.is_some() { end.position.clone() } else { self.sight.at_end(end, other) })
    }
}
