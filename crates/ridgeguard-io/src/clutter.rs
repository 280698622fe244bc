//! The heights of trees and buildings along a profile.

use ridgeguard::{Number, Terrain};

use crate::Profile;
use crate::series::Series;

impl Series {
    /// Takes the clutter out, as a polyline of its own, before any point is dropped or moved for its
    /// elevation's sake. x must be filled in, and rise or fall. Of points that share an x, the tallest counts.
    pub fn take_clutter(&mut self) -> Option<Terrain> {
        let mut points: Vec<(Number, Number)> =
            self.xs.iter().cloned().zip(std::mem::take(&mut self.clutter)).collect();
        points.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| b.1.cmp(&a.1)));
        points.dedup_by(|a, b| a.0 == b.0);
        Terrain::from_points(points).ok()
    }
}

impl Profile {
    /// Returns the profile with this polyline of heights above the ground as the clutter of each part.
    pub fn with_clutter(&self, heights: &Terrain) -> Self {
        let mut profile = self.clone();
        profile.parts.iter_mut().for_each(|part| part.clutter = Some(heights.clone()));
        profile
    }
}
