//! Lower bounds on the new relays that join several nodes.
//!
//! Around a node lie rings: the places that it reaches with no new relay before them, then with one, and so on.
//! As long as another node is outside, every network has a new relay in each ring. So the fewest places that
//! meet all rings are a lower bound, and that is a set cover.

use std::collections::BTreeMap;

use ridgeguard_cover::{BlockSolver, Control, Error, SetCover, Weight};
use ridgeguard_grid::CellSet;

use super::field::{Field, Place};
use super::hull::{Compass, SIDES};
use super::web::overlay;

/// So many places reach out between two looks at the limits.
const CHUNK: usize = 256;
/// The most nodes of the tree that is searched for one cover.
const NODE_LIMIT: u32 = 200;

/// The rings around one part of the nodes.
struct Onion {
    /// The places that are not reached yet.
    open: CellSet,
    /// The outermost ring.
    ring: Vec<Place>,
}

/// The rings found so far.
pub(super) struct Rings<'a> {
    field: &'a Field<'a>,
    /// The nodes and the existing towers.
    standing: CellSet,
    onions: Vec<Onion>,
    rings: Vec<CellSet>,
}

impl<'a> Rings<'a> {
    /// Starts from `parts`, each of which is all that some node is joined to without a new relay.
    pub fn new(field: &'a Field<'a>, parts: Vec<Vec<Place>>) -> Self {
        let onion = |part: Vec<Place>| Onion {
            open: field.places().difference(&part.iter().copied().collect()),
            ring: part,
        };
        let standing = field.existing().chain(field.nodes()).collect();
        Self { field, standing, onions: parts.into_iter().map(onion).collect(), rings: Vec::new() }
    }

    /// Finds the ring that takes the least work. Tells whether there was one within `most_work` of the field's.
    pub fn grow(&mut self, most_work: u64, control: &Control) -> bool {
        let field = self.field;
        self.onions.sort_by_key(|onion| std::cmp::Reverse(onion.ring.len()));
        let is_affordable =
            |onion: &mut Onion| field.work() + onion.ring.len() as u64 * field.work_of_view() / 2 < most_work;
        let Some(Onion { mut open, ring: mut sources }) = self.onions.pop_if(is_affordable) else {
            return false;
        };
        let mut ring = CellSet::default();
        while !sources.is_empty() {
            if control.check().is_err() {
                return false;
            }
            let reached = field.reach(&sources.split_off(sources.len().saturating_sub(CHUNK)), &open);
            open = open.difference(&reached);
            sources.extend(reached.intersection(&self.standing).iter());
            ring = ring.union(&reached.difference(&self.standing));
        }
        if field.nodes().any(|node| open.contains(node)) && !ring.is_empty() {
            self.onions.push(Onion { open, ring: ring.iter().collect() });
            self.rings.push(ring);
        }
        true
    }

    /// Returns a bound on the cost and then the number of the new relays, and one on their number alone.
    pub fn bounds(&self, control: &Control) -> Result<(Weight, usize), Error> {
        let mut cheapest: BTreeMap<Vec<u32>, u64> = BTreeMap::new();
        overlay(&self.rings, |run, rings| {
            // All free cells cost the same.
            let listed = run.start.max(self.field.site(0))..run.end;
            let cost = listed.chain([run.start]).map(|place| self.field.toll(place).cost).min().unwrap_or(0);
            let least = cheapest.entry(rings.iter().copied().collect()).or_insert(cost);
            *least = cost.min(*least);
        });
        let mut rows = vec![Vec::new(); self.rings.len()];
        for (rings, column) in cheapest.keys().zip(0..) {
            rings.iter().for_each(|&ring| rows[ring as usize].push(column));
        }
        let solve = |cover: &SetCover| {
            Ok::<_, Error>(
                BlockSolver::with_node_limit(NODE_LIMIT)
                    .solve(cover, &[], control)?
                    .into_selection(cover)
                    .bound(),
            )
        };
        let cover = SetCover::new(cheapest.len(), rows)?;
        let count = solve(&cover)?.count.max(by_distance(self.field));
        let plain = Weight { cost: count * self.field.least_cost(), count };
        let has_costs = cheapest.values().any(|&cost| cost != self.field.least_cost());
        let priced =
            if has_costs { solve(&cover.with_costs(cheapest.into_values().collect()))? } else { plain };
        Ok((priced.max(plain), count as usize))
    }
}

/// Returns how many new relays it takes to bridge the gaps between what stands, along the best direction.
fn by_distance(field: &Field) -> u64 {
    let (compass, hop) = (Compass::new(field.area.surface), field.longest_hop());
    let along = |side: usize| {
        let position = |place: Place| compass.project(field.cell(place))[side];
        let first = field.nodes().map(position).fold(f64::INFINITY, f64::min);
        let last = field.nodes().map(position).fold(first, f64::max);
        let mut stops: Vec<f64> =
            field.nodes().chain(field.existing()).map(|place| position(place).clamp(first, last)).collect();
        stops.sort_by(f64::total_cmp);
        stops
            .windows(2)
            .map(|pair| (((pair[1] - pair[0]) / hop).ceil() as u64).saturating_sub(1))
            .fold(0, u64::saturating_add)
    };
    (0..SIDES / 2).map(along).max().unwrap_or(0)
}
