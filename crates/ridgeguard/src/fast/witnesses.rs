//! Where to put witnesses. Any choice gives the right answer; a good one gives it in few rounds.

use crate::geometry::{Eye, Position, Span, holds};
use crate::scene::Scene;

/// A gap gets this many witnesses, and one more each time that its length doubles past [`LONG`] edges.
const PER_GAP: usize = 3;
const LONG: usize = 32;
/// Seeds are thinned out until about this many are in view of one another, as judged by so many of them.
const SEEDS_KEPT_IN_VIEW: usize = 4;
const SAMPLES: usize = 32;

/// Returns starting witnesses at the bottoms of valleys, which few places see.
pub(super) fn seeds(scene: &Scene) -> Vec<Position> {
    let mut seeds = Vec::new();
    let mut edge = 0;
    while edge < scene.ground.last() {
        let (left, right) = scene.ground.valley(edge);
        let bottom = Position::at(left.midpoint(right));
        if right - left > 1 && holds(&scene.required, &bottom) {
            seeds.push(bottom);
        }
        edge = right;
    }
    match seeds_in_view(scene, &seeds) / SEEDS_KEPT_IN_VIEW {
        0 | 1 => seeds,
        group => {
            let lowest = |group: &[Position]| group.iter().min_by_key(|seed| scene.ground.y(seed)).cloned();
            seeds.chunks(group).filter_map(lowest).collect()
        }
    }
}

/// Returns how many seeds usually lie in the unbroken stretch around one from which masts see it. A mast overlooks many
/// small dips, and their rows are long and much alike.
fn seeds_in_view(scene: &Scene, seeds: &[Position]) -> usize {
    let (ground, problem) = (&scene.ground, scene.problem);
    if problem.observer_height.is_zero() || seeds.len() < SAMPLES * SAMPLES {
        return 0;
    }
    let mast = ground.height(&problem.observer_height);
    let in_view = |seed: &Position| {
        let range = ground.within(seed, problem.max_distance.as_ref());
        let own = ground.near_region(&Eye::new(seed, &scene.target_height), &mast, &range, 0).spans;
        let held = |span: &Span| {
            seeds.partition_point(|it| *it <= span.last) - seeds.partition_point(|it| *it < span.first)
        };
        own.iter().map(held).sum()
    };
    let mut counts: Vec<usize> = seeds.iter().step_by(seeds.len() / SAMPLES).map(in_view).collect();
    counts.sort_unstable();
    counts[counts.len() / 2]
}

/// Returns a few unseen points from each gap. A run of unseen targets counts as one gap.
pub(super) fn in_gaps(gaps: &[Span]) -> Vec<Position> {
    let is_point = |gap: &Span| gap.first == gap.last;
    let mut witnesses = Vec::new();
    for run in gaps.chunk_by(|a, b| is_point(a) && is_point(b) && b.first.vertex <= a.first.vertex + 1) {
        let (gap, edges) = (&run[0], run[0].edges());
        if is_point(gap) {
            witnesses.extend(spread(run.len()).map(|index| run[index].first.clone()));
        } else {
            witnesses.extend(spread(edges.len()).map(|index| gap.inside(edges.start + index as u32, 0.5)));
        }
    }
    witnesses
}

/// Returns some evenly spread numbers below `count`, with the first and the last.
fn spread(count: usize) -> impl Iterator<Item = usize> {
    let taken = count.min(PER_GAP + (count / LONG).max(1).ilog2() as usize);
    (0..taken).map(move |step| step * (count - 1) / (taken - 1).max(1))
}
