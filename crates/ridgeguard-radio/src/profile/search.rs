//! Dijkstra's search among the masts of a profile, without ever listing the hops.
//!
//! A toll is paid at a mast and not on a hop, so a mast has its least toll as soon as it is first reached.
//! All masts with the same toll reach out together: a tree over them is walked beside a tree over all masts,
//! and a pair of nodes is dropped when the surface parts every mast of one from every mast of the other.

use std::collections::BTreeMap;

use ridgeguard::{Control, Error, Guard, Number};

use super::roofs::{Node, Point, Roofs, Segment};
use super::{Path, check};

pub(super) type Toll = crate::toll::Toll<Number>;

/// A mast that a chain may use.
pub(super) struct Post<'a> {
    pub mast: Guard,
    pub top: Point,
    /// The longest hop to or from it.
    pub range: Option<&'a Number>,
    pub toll: Toll,
}

/// How a post was first reached.
#[derive(Clone)]
pub(super) struct Arrival {
    pub from: usize,
    /// The tolls of the posts before it.
    pub paid: Toll,
}

/// Posts from left to right, and the margin that the hops between them need.
pub(super) struct Graph<'a> {
    path: &'a Path<'a>,
    pub posts: Vec<&'a Post<'a>>,
    roofs: Roofs,
    pub margin: f64,
}

impl<'a> Graph<'a> {
    pub fn new(path: &'a Path<'a>, posts: Vec<&'a Post<'a>>) -> Self {
        Self { path, roofs: roofs_over(posts.iter().copied()), posts, margin: 0.0 }
    }

    /// Searches from `start` until `goal` is reached. Only the posts that are `worth_leaving`, with what was
    /// paid before them, reach out.
    pub fn search(
        &self,
        [start, goal]: [usize; 2],
        worth_leaving: impl Fn(usize, &Toll) -> bool,
        control: &Control,
    ) -> Result<Vec<Option<Arrival>>, Error> {
        let mut arrivals = vec![None; self.posts.len()];
        let mut is_reached = vec![false; 2 * self.posts.len() - 1];
        arrivals[start] = Some(Arrival { from: start, paid: Toll::default() });
        let mut queue = BTreeMap::from([(Toll::default(), vec![start])]);
        while let Some((paid, mut sources)) = queue.pop_first() {
            control.check()?;
            sources.sort_unstable();
            let range = |&source: &usize| self.posts[source].range.map_or(f64::INFINITY, Number::to_f64);
            let mut wave = Wave {
                graph: self,
                roofs: roofs_over(sources.iter().map(|&source| self.posts[source])),
                range: sources.iter().map(range).fold(0.0, f64::max) * (1.0 + f64::EPSILON),
                sources: &sources,
                is_reached: &mut is_reached,
                hops: Vec::new(),
                control,
            };
            wave.spread(wave.roofs.root(), self.roofs.root())?;
            for [from, post] in wave.hops.into_iter().filter(|hop| hop[1] != start) {
                arrivals[post] = Some(Arrival { from, paid: paid.clone() });
                if worth_leaving(post, &paid) {
                    queue.entry(paid.clone() + self.posts[post].toll.clone()).or_default().push(post);
                }
            }
            if arrivals[goal].is_some() {
                break;
            }
        }
        Ok(arrivals)
    }

    fn are_linked(&self, from: &Post, to: &Post) -> bool {
        let is_in_range =
            |range: &Number| &from.mast.x - &to.mast.x <= *range && &to.mast.x - &from.mast.x <= *range;
        // A margin above 0 only breaks ties, so there a close call may go against the hop.
        let settle = |edge| self.margin == 0.0 && check::clears_edge(self.path, &from.mast, &to.mast, edge);
        let (relief, tops) = (self.path.relief(), [from.top, to.top]);
        from.range.into_iter().chain(to.range).all(is_in_range)
            && match self.margin > 0.0 && from.top.x == to.top.x {
                true => from.mast.x == to.mast.x && relief.worst(tops).0 > self.margin,
                false => relief.is_clear(tops, self.margin, settle),
            }
    }
}

fn roofs_over<'a>(posts: impl Iterator<Item = &'a Post<'a>>) -> Roofs {
    Roofs::new(&posts.map(|post| Segment::between([post.top; 2])).collect::<Vec<_>>())
}

/// Posts with the same toll that reach out.
struct Wave<'a> {
    graph: &'a Graph<'a>,
    sources: &'a [usize],
    roofs: Roofs,
    /// No source reaches further.
    range: f64,
    /// For each node of the graph's tree, whether all of its posts are reached.
    is_reached: &'a mut [bool],
    /// A hop to each post that is newly reached.
    hops: Vec<[usize; 2]>,
    control: &'a Control<'a>,
}

impl Wave<'_> {
    fn spread(&mut self, sources: Node, targets: Node) -> Result<(), Error> {
        let (graph, relief) = (self.graph, self.graph.path.relief());
        let (near, far) = (self.roofs.over(sources), graph.roofs.over(targets));
        let gap = (far.left.x - near.right.x).max(near.left.x - far.right.x);
        if self.is_reached[targets.index] || gap - relief.shift() > self.range {
            return Ok(());
        }
        if sources.is_leaf() && targets.is_leaf() {
            let (from, to) = (self.sources[sources.first], targets.first);
            if from == to || graph.are_linked(graph.posts[from], graph.posts[to]) {
                self.is_reached[targets.index] = true;
                self.hops.push([from, to]);
            }
            return Ok(());
        }
        if sources.count + targets.count > 64 {
            self.control.check()?;
        }
        if relief.parts([near, far], graph.margin) {
            return Ok(());
        }
        if targets.is_leaf() || !sources.is_leaf() && near.width() > far.width() {
            let [left, right] = sources.children();
            let nearest_first = if far.left.x > near.left.x { [right, left] } else { [left, right] };
            return nearest_first.into_iter().try_for_each(|child| self.spread(child, targets));
        }
        let children = targets.children();
        children.into_iter().try_for_each(|child| self.spread(sources, child))?;
        self.is_reached[targets.index] = children.iter().all(|child| self.is_reached[child.index]);
        Ok(())
    }
}
