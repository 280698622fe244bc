//! How long to search, counted in work and not in seconds, so that every machine finds the same plan.

use super::scene::Scene;

/// About what one core of a desktop does in a second. A unit is one entry of a matrix read or written.
pub(crate) const SECOND: u64 = 1_000_000_000;

/// The work that a search may do.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// What it does by default.
    pub usual: u64,
    /// Whether it goes on past that, until the caller stops it.
    is_open_ended: bool,
}

impl Effort {
    /// Grows with the root of the number of targets at first, and in step with them from a million on.
    pub fn new(scene: &Scene, is_open_ended: bool) -> Self {
        const FOR_A_MILLION: u64 = 65 * SECOND;
        let targets = scene.open.len() as u64;
        let by_root = (targets.isqrt() * SECOND / 10).min(FOR_A_MILLION);
        let for_search = by_root.max(targets * (FOR_A_MILLION / 1_000_000));
        // Small problems get more than their share, which is often enough for a proof.
        let for_proof = targets.min(10_000) * 800_000;
        Self { usual: for_search + for_proof + 5000 * scene.work_of_view(), is_open_ended }
    }

    /// Tells whether a search that has done this much work should end.
    pub fn is_spent(&self, work: u64) -> bool {
        !self.is_open_ended && work >= self.usual
    }
}

/// Returns the work for one visit to a tile that has so many open targets and towers. Two visits come to a little more
/// than the same ground would get as a problem of its own.
pub(crate) fn tile_effort(targets: usize, towers: usize) -> u64 {
    const PER_TARGET: u64 = 50_000;
    const PER_TOWER: u64 = 80_000_000;
    const LEAST_PER_TOWER: u64 = 4_000_000;
    let towers = towers.max(1) as u64;
    (targets as u64 * PER_TARGET).clamp(towers * LEAST_PER_TOWER, towers * PER_TOWER)
}
