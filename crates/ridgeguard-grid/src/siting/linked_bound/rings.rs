//! Sets of sites in each of which a linked plan must have a new tower.
//!
//! An *anchor* is something that every plan has: a tower that stands already, or one of those that cover a certain target.
//! A breadth-first search from an anchor finds *rings*: the sites one hop away, then two, and so on. As long as another
//! anchor lies wholly outside what has been reached, the path to it has a tower in the next ring. If it goes on beyond
//! that ring, it has a tower among those of its sites that are linked to the ring after it.

use ridgeguard_cover::Control;

use crate::siting::instance::Instance;
use crate::siting::tuning;
use crate::{Cell, CellSet, Linkage, SiteId, SiteSet};

/// The breadth-first search from one anchor.
struct Frontier {
    /// The sites that are not reached yet, and the outermost ring.
    unreached: SiteSet,
    ring: SiteSet,
    /// For each cluster, whether it is reached.
    has_cluster: Vec<bool>,
    /// The cluster that it starts from, until it has its first ring.
    start: Option<usize>,
}

struct RingSearch<'a> {
    linkage: &'a dyn Linkage,
    control: &'a Control<'a>,
    /// The rows of the targets that are anchors.
    rows: Vec<SiteSet>,
    /// For each *cluster* of fixed towers that are linked among themselves, the sites that are linked to it.
    clusters: Vec<SiteSet>,
    /// The work that is left for exact rings. Later ones are [rough](Linkage::rough_reach).
    effort: u64,
}

/// Returns rings around the `fixed` towers and around some targets that are far apart.
pub(super) fn rings(
    instance: &Instance,
    linkage: &dyn Linkage,
    fixed: Vec<SiteId>,
    effort: u64,
    control: &Control,
) -> Vec<SiteSet> {
    let Some(effort) = effort.checked_sub(fixed.len() as u64 * linkage.work_of_reach()) else {
        return Vec::new();
    };
    let mut neighbours = Vec::new();
    for cluster in clusters(linkage, fixed, control) {
        if control.check().is_err() {
            return Vec::new();
        }
        neighbours.push(linkage.reach(&cluster, &instance.sites));
    }
    let rows = far_apart(instance).into_iter().map(|target| instance.row(target)).collect();
    let mut search = RingSearch { linkage, control, rows, clusters: neighbours, effort };
    let frontier = |ring: SiteSet, start: Option<usize>| Frontier {
        unreached: SiteSet(instance.sites.0.difference(&ring.0)),
        ring,
        has_cluster: vec![false; search.clusters.len()],
        start,
    };
    let starts = (0..search.clusters.len()).take(tuning::ANCHORS);
    let mut frontiers: Vec<Frontier> = (search.rows.iter().map(|row| frontier(row.clone(), None)))
        .chain(starts.map(|cluster| frontier(SiteSet::default(), Some(cluster))))
        .collect();

    let mut rings = Vec::new();
    while rings.len() < tuning::MOST_RINGS
        && let Some(smallest) = (0..frontiers.len()).min_by_key(|&index| frontiers[index].ring.len())
    {
        match search.advance(&mut frontiers[smallest]) {
            Some(exits) => rings.push(exits),
            None => rings.push(frontiers.swap_remove(smallest).ring),
        }
    }
    // A cluster has no ring before its first.
    rings.retain(|ring| !ring.is_empty());
    rings.sort_by(|a, b| a.iter().cmp(b.iter()));
    rings.dedup();
    rings
}

impl RingSearch<'_> {
    /// Moves a frontier on to its next ring, if there is one. Returns the sites of the old ring that lead there.
    fn advance(&mut self, frontier: &mut Frontier) -> Option<SiteSet> {
        let Frontier { unreached, ring, has_cluster, start } = frontier;
        // A path may pass through fixed towers, so their neighbours are no further than those of the ring itself.
        let (start, mut next, mut exits) = (start.take(), CellSet::default(), CellSet::default());
        for (cluster, neighbours) in self.clusters.iter().enumerate() {
            if has_cluster[cluster] {
                continue;
            }
            let entrances = neighbours.0.intersection(&ring.0);
            if start == Some(cluster) || !entrances.is_empty() {
                has_cluster[cluster] = true;
                next = next.union(&neighbours.0.intersection(&unreached.0));
                exits = exits.union(&entrances);
            }
        }
        let is_outside = |row: &SiteSet| row.0.difference(&unreached.0).is_empty();
        if !has_cluster.contains(&false) && !self.rows.iter().any(is_outside) {
            return None;
        }
        let reached = self.reach(ring, unreached)?;
        let exits = SiteSet(exits.union(&self.reach(&reached, ring)?.0));
        ring.0 = next.union(&reached.0);
        unreached.0 = unreached.0.difference(&ring.0);
        (!ring.is_empty()).then_some(exits)
    }

    /// Returns at least the `wanted` sites that are linked to one of `sources`, unless the work is stopped.
    fn reach(&mut self, sources: &SiteSet, wanted: &SiteSet) -> Option<SiteSet> {
        self.control.check().ok()?;
        let (work, near) = (self.linkage.work_of_reach().max(1), self.linkage.rough_reach(sources, wanted));
        let Some(effort) = self.effort.checked_sub(work.saturating_mul(sources.len() as u64)) else {
            return Some(near);
        };
        self.effort = effort;
        let (sources, mut left): (Vec<SiteId>, _) = (sources.iter().collect(), near.clone());
        for batch in sources.chunks((tuning::WORK_BETWEEN_CHECKS / work).max(1) as usize) {
            self.control.check().ok()?;
            left.0 = left.0.difference(&self.linkage.reach(batch, &left).0);
        }
        Some(SiteSet(near.0.difference(&left.0)))
    }
}

/// Splits towers into the groups that are linked among themselves. Once the work is stopped, the groups may be smaller.
pub(super) fn clusters(
    linkage: &dyn Linkage,
    mut towers: Vec<SiteId>,
    control: &Control,
) -> Vec<Vec<SiteId>> {
    let mut clusters = Vec::new();
    while let Some(first) = towers.pop() {
        let (mut cluster, mut next) = (vec![first], 0);
        while let Some(&tower) = cluster.get(next).filter(|_| control.check().is_ok()) {
            cluster.extend(towers.extract_if(.., |&mut other| linkage.are_linked(tower, other)));
            next += 1;
        }
        clusters.push(cluster);
    }
    clusters
}

/// Returns a few open targets, each as far as can be from those before it.
fn far_apart(instance: &Instance) -> Vec<u32> {
    let surface = instance.surface;
    let ends = instance.open.by_row(surface.width()).flat_map(|(row, columns)| {
        [columns.start, columns.end - 1].map(|column| (u128::MAX, Cell::new(row, column)))
    });
    let (mut ends, mut chosen): (Vec<_>, _) = (ends.collect(), Vec::new());
    while chosen.len() < tuning::ANCHORS
        && let Some(&(1.., furthest)) = ends.iter().max_by_key(|end| end.0)
    {
        chosen.push(surface.number(furthest));
        for (distance, cell) in &mut ends {
            *distance = surface.spacing().squared_distance(furthest, *cell).min(*distance);
        }
    }
    chosen
}
