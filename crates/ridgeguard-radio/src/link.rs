//! What is reported of a line between two masts, on a profile or on a grid.

use crate::{Zone, loss};

/// No higher mast than this is tried, in millimetres.
const HIGHEST_MAST: i32 = ridgeguard_grid::Surface::HIGHEST;

/// A line between the tops of two masts. Lengths are in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hop {
    /// The horizontal distance.
    pub length: f64,
    /// Whether the line and its zone are free. This is exact.
    pub is_clear: bool,
    /// By how much the surface could rise before it blocks the hop; negative if it does already.
    /// It is no more than the lower mast.
    pub margin: f64,
    /// How far from the first mast the margin is least.
    pub worst: f64,
}

impl Hop {
    /// Gives a margin that was rounded across 0 the sign of the exact decision.
    pub(crate) fn new(length: f64, is_clear: bool, margin: f64, worst: f64) -> Self {
        let margin = if is_clear { margin.max(0.0) } else { margin.min(0.0) };
        Self { length, is_clear, margin, worst }
    }
}

/// The surface under a hop, in metres and without the earth's bulge.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// Increasing distances from the first mast, from 0 to the second.
    pub distances: Vec<f64>,
    /// The ground above sea level at each.
    pub ground: Vec<f64>,
    /// The clutter above the ground at each.
    pub clutter: Vec<f64>,
}

impl Section {
    /// Adds a point, unless it is no further than the last.
    pub(crate) fn push(&mut self, distance: f64, ground: f64, clutter: f64) {
        if self.distances.last().is_none_or(|&last| last < distance) {
            self.distances.push(distance);
            self.ground.push(ground);
            self.clutter.push(clutter);
        }
    }
}

/// Losses in decibels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Losses {
    /// In free space, between isotropic antennas.
    pub free_space: f64,
    /// By diffraction, after Bullington as ITU-R P.452 has it.
    pub diffraction: f64,
}

/// A hop, with what would clear it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The line as it is.
    pub hop: Hop,
    /// For each end the least mast that clears the hop while the other stays as it is, in metres and rounded
    /// up to millimetres. There is none if 1,000 km would not do.
    pub least_masts: [Option<f64>; 2],
    /// Likewise, the least height that clears it if both masts have it.
    pub least_equal_masts: Option<f64>,
    /// The losses, if there is a frequency and the hop has a length.
    pub losses: Option<Losses>,
    /// The surface under it.
    pub section: Section,
}

/// What a [`Link`] is worked out from.
pub(crate) struct Trial<'a> {
    pub hop: Hop,
    pub section: Section,
    /// The tops of the masts above sea level.
    pub tops: [f64; 2],
    /// How high the earth bulges halfway.
    pub bulge: f64,
    pub zone: Option<&'a Zone>,
}

impl Trial<'_> {
    /// Completes the link. `is_clear` decides it with the masts that are given, in millimetres, replaced.
    pub fn into_link(self, is_clear: impl Fn([Option<i32>; 2]) -> bool) -> Link {
        let Self { hop, section, tops, bulge, zone } = self;
        let losses = zone.filter(|_| hop.length > 0.0).map(|zone| Losses {
            free_space: loss::free_space(hop.length.hypot(tops[1] - tops[0]), zone.wavelength()),
            diffraction: loss::bullington(&section, tops, bulge, zone.wavelength()),
        });
        Link {
            hop,
            least_masts: [
                least_mast(|mast| is_clear([Some(mast), None])),
                least_mast(|mast| is_clear([None, Some(mast)])),
            ],
            least_equal_masts: least_mast(|mast| is_clear([Some(mast); 2])),
            losses,
            section,
        }
    }
}

/// Returns in metres the least number of millimetres that `is_enough`. A higher mast never blocks a hop.
fn least_mast(is_enough: impl Fn(i32) -> bool) -> Option<f64> {
    let (mut too_low, mut enough) = (-1, HIGHEST_MAST + 1);
    while enough - too_low > 1 {
        let middle = too_low + (enough - too_low) / 2;
        if is_enough(middle) { enough = middle } else { too_low = middle }
    }
    (enough <= HIGHEST_MAST).then(|| f64::from(enough) / 1e3)
}
