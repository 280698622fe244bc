//! Steps 1 to 3 of Algorithm 1: the guard candidates and their regions.
//!
//! For point guards, the vertices and the ends of the vertices' regions hold an optimal cover. If
//! only some targets must be seen, the ends of the targets' regions take that part.

use std::mem;

use rayon::prelude::*;

use super::domination::Survivors;
use super::ends::Ends;
use super::figures::record_filter;
use crate::geometry::{Position, Span};
use crate::scene::{Mast, Places, Scene};
use crate::{Control, Error, Filters};

/// Regions go through the domination filter in batches of this many, so the dropped ones never pile up.
const BATCH: usize = 4096;

/// What one guard sees: sorted, disjoint spans. It is never empty.
pub(super) type Region = Box<[Span]>;

/// Returns the candidates that pass the filters, from left to right, and their regions.
///
/// `note` is told of each candidate, in order, before any filter.
pub(super) fn find(
    scene: &Scene,
    filters: Filters,
    control: &Control,
    mut note: impl FnMut(&Position),
) -> Result<(Vec<Mast>, Vec<Region>), Error> {
    control.report("finding regions", scene.existing.len(), None);
    let vertices = || (0..=scene.ground.last()).map(Position::at);
    let mut search = Search { scene, filters, control, vertex_regions: Vec::new() };
    match &scene.places {
        Places::Sites(sites) => {
            sites.iter().for_each(|site| note(&site.position));
            search.finish(sites.len(), sites.len(), sites.iter().cloned())
        }
        Places::Masts { .. } => Err(Error::option(
            "anywhere",
            "has no finite set of candidates with these options, so only --method fast solves it; \
             --site-spacing gives one",
        )),
        Places::Vertices => {
            vertices().for_each(|vertex| note(&vertex));
            let count = scene.ground.terrain.vertex_count();
            search.finish(count, count, vertices().map(Mast::on_ground))
        }
        Places::Anywhere => {
            let sources: Vec<Position> = match scene.problem.targets {
                Some(_) => scene.required.iter().map(|target| target.first.clone()).collect(),
                None => vertices().collect(),
            };
            let trace = |source| control.check().map(|()| scene.region(&Mast::on_ground(source)).into());
            let regions: Vec<Region> = control
                .timed("visibility", || sources.into_par_iter().map(trace).collect::<Result<_, _>>())?;
            let (count, kept) = control.timed("edge_filter", || search.sweep_edges(&regions, note))?;
            search.vertex_regions = if scene.problem.targets.is_none() { regions } else { Vec::new() };
            search.finish(count, kept.len(), kept.into_iter().map(Mast::on_ground))
        }
    }
}

struct Search<'a> {
    scene: &'a Scene<'a>,
    filters: Filters,
    control: &'a Control<'a>,
    /// The regions of the vertices, if step 2 has needed them already.
    vertex_regions: Vec<Region>,
}

impl Search<'_> {
    /// Returns how many distinct points are vertices or ends of `regions`, and those that pass the edge filter.
    ///
    /// Sight is mutual, so a point inside an edge sees the vertices whose regions hold it. That set
    /// is locally maximal where a closing follows an opening.
    fn sweep_edges(
        &self,
        regions: &[Region],
        mut note: impl FnMut(&Position),
    ) -> Result<(usize, Vec<Position>), Error> {
        let last = self.scene.ground.last();
        let ends = Ends::new(regions.iter().flatten(), last, self.control)?;
        let (mut count, mut kept) = (0, Vec::new());
        let mut consider = |position: Position, keep: bool| {
            count += 1;
            note(&position);
            kept.extend(keep.then_some(position));
        };
        for vertex in 0..=last {
            self.control.check()?;
            consider(Position::at(vertex), true);
            // Whether the last thing to happen on this edge was an opening.
            let mut rising = false;
            for (position, ends) in ends.on_edge(vertex).filter(|(position, _)| !position.is_vertex()) {
                rising |= ends.iter().any(|end| !end.closes);
                let closes = ends.iter().any(|end| end.closes);
                consider(position, rising && closes || !self.filters.edge);
                rising &= !closes;
            }
        }
        Ok((count, kept))
    }

    /// Finds the regions of `masts`, and filters them by domination. There were `count` candidates
    /// before the edge filter, and `kept` is the number of `masts`.
    fn finish(
        mut self,
        count: usize,
        kept: usize,
        mut masts: impl Iterator<Item = Mast>,
    ) -> Result<(Vec<Mast>, Vec<Region>), Error> {
        let Self { scene, control, filters, .. } = self;
        control.count("candidates", count as f64);
        record_filter(control, "edge_filter", "candidates", count, kept);
        let mut survivors = Survivors::new(filters.domination.then_some(scene.problem.redundancy as usize));
        for _ in 0..kept.div_ceil(BATCH) {
            let with_known_region = |mast: Mast| {
                let known = self.vertex_regions.get_mut(mast.position.vertex as usize);
                (known.filter(|_| mast.position.is_vertex()).map(mem::take), mast)
            };
            let batch: Vec<_> = masts.by_ref().take(BATCH).map(with_known_region).collect();
            let trace = |(known, mast): (Option<Region>, Mast)| {
                control.check().map(|()| (known.unwrap_or_else(|| scene.region(&mast).into()), mast))
            };
            let batch: Vec<_> =
                control.timed("visibility", || batch.into_par_iter().map(trace).collect::<Result<_, _>>())?;
            control.timed("domination_filter", || {
                batch.into_iter().try_for_each(|(region, mast)| {
                    survivors.push(mast, region);
                    control.check()
                })
            })?;
        }
        record_filter(control, "domination_filter", "candidates", kept, survivors.masts.len());
        Ok((survivors.masts, survivors.regions))
    }
}
