//! Links, chains of relays and networks on a DEM.
//!
//! A tower is an [`Observer`]: its eye is the antenna, and its greatest distance is the longest hop that it
//! can take. A hop must be clear wherever it crosses a line of the [`Surface`]. The ground beside the line is
//! not counted. A hop across NoData is never clear, since the ground there is unknown.

mod bits;
mod bound;
mod chain;
pub mod check;
mod coverage;
mod dijkstra;
mod fewest_relays;
mod hull;
mod link_graph;
mod linkage;
mod linked;
mod local_search;
mod margins;
mod most_nodes;
mod network;
mod partial_network;
mod reach;
mod relay;
mod search;
mod signal;
mod squares;
mod steiner;
mod tabu;
mod tuning;
mod walk;

use ridgeguard::Number;
use ridgeguard_grid::{Cell, Error, Observer, Surface};

pub use self::linkage::Linking;
pub use self::linked::LinkedPlan;
pub use self::network::{DeadEnd, Edge, Network, NetworkGoal, Relay};
pub use self::signal::{SignalCoverage, SignalMap};
use self::walk::Walk;
use crate::link::{Measurements, share_holding};
use crate::propagation::Predictor;
use crate::propagation::bullington::Span;
use crate::{FOOT, Hop, Link, Radio, Section, Zone};

/// A DEM for radio links: a surface with the curvature that radio has, and the Fresnel zone to keep free.
#[derive(Clone, Debug)]
pub struct Area<'a> {
    surface: &'a Surface,
    zone: Option<Zone>,
    /// The zone's [`Zone::zone_factor`], exact and rounded.
    zone_factor: (Number, f64),
    /// The radio whose link budget hops must close, in place of being clear.
    predictor: Option<Predictor>,
    /// By how many millimetres the surface may rise under a hop.
    min_margin: i32,
    /// How many metres from a tower its foot reaches.
    foot: u32,
}

impl<'a> Area<'a> {
    /// Asks that `zone` be free around each hop, or without one only the line itself.
    pub fn new(surface: &'a Surface, zone: Option<Zone>) -> Self {
        let zone_factor = Zone::zone_factor(zone.as_ref());
        Self {
            surface,
            zone,
            zone_factor: (zone_factor.clone(), zone_factor.to_f64()),
            predictor: None,
            min_margin: 0,
            foot: FOOT,
        }
    }

    /// Asks that hops close the link budget of `radio` both ways. Whether they are clear is then only reported.
    #[must_use]
    pub fn with_radio(self, radio: Radio) -> Self {
        Self { predictor: Some(Predictor::new(radio)), ..self }
    }

    /// Asks that hops hold even if the surface is higher by so many millimetres, except at the [feet](FOOT) of the towers.
    #[must_use]
    pub fn with_min_margin(self, millimetres: i32) -> Self {
        Self { min_margin: millimetres.clamp(0, Surface::HIGHEST), ..self }
    }

    /// Lets margins leave out so many metres at each end, in place of [`FOOT`].
    #[doc(hidden)]
    #[must_use]
    pub fn with_foot(self, metres: u32) -> Self {
        Self { foot: metres.min(FOOT), ..self }
    }

    /// Measures the hop between two towers, whatever their ranges.
    ///
    /// # Errors
    /// If a tower is not [valid](Observer::validate).
    pub fn hop(&self, from: &Observer, to: &Observer) -> Result<Hop, Error> {
        let walk = self.walk(from, to)?;
        let (is_clear, nodata) = (walk.is_clear(0, &mut 0), walk.first_nodata());
        let (margin, share) = walk.worst(!is_clear);
        let share = nodata.filter(|_| margin >= 0.0).unwrap_or(share);
        Ok(Hop {
            crosses_nodata: nodata.is_some(),
            holds: self.holds(from, to, 0),
            robustness: self.robustness(from, to),
            reception: self.reception(from, to, 0),
            ..Hop::new(walk.length, is_clear, margin / 1e3, share * walk.length)
        })
    }

    /// Tells whether a hop between valid towers holds with a [`margin`](Self::margin) of at least `wanted`.
    fn holds(&self, from: &Observer, to: &Observer, wanted: i32) -> bool {
        match self.predictor {
            Some(_) => self.margin(from, to) >= f64::from(wanted),
            None => Walk::new(self, from, to).is_clear(wanted.max(self.min_margin), &mut 0),
        }
    }

    /// Returns what the searches make as great as they can: the margin in millimetres, or with a radio in thousandths of a
    /// decibel.
    fn margin(&self, from: &Observer, to: &Observer) -> f64 {
        if self.predictor.is_none() {
            return Walk::new(self, from, to).worst(false).0;
        }
        let margin =
            |rise: i32| self.reception(from, to, rise).map_or(f64::NEG_INFINITY, |it| 1e3 * it.margin);
        match margin(0) {
            as_it_is if as_it_is >= 0.0 && self.min_margin > 0 => as_it_is.min(margin(self.min_margin)),
            as_it_is => as_it_is,
        }
    }

    /// Returns the share of the moves of one valid tower to one of its eight neighbouring cells after which the hop holds.
    fn robustness(&self, from: &Observer, to: &Observer) -> Option<f64> {
        let moved = |tower: Observer| {
            let (Cell { row, column }, steps) = (tower.cell, (0..9).filter(|&step| step != 4));
            let cells = steps.map(move |step| {
                Cell::new((row + step / 3).wrapping_sub(1), (column + step % 3).wrapping_sub(1))
            });
            cells
                .filter(|&cell| self.surface.ground_at(cell).is_some())
                .map(move |cell| Observer::new(cell, tower.sight))
        };
        let trials = moved(*from)
            .map(|from| self.holds(&from, to, 0))
            .chain(moved(*to).map(|to| self.holds(from, &to, 0)));
        share_holding(trials)
    }

    /// Measures the hop between two towers, and finds the towers that would clear it.
    ///
    /// # Errors
    /// If a tower is not [valid](Observer::validate).
    pub fn link(&self, ends: &[Observer; 2]) -> Result<Link, Error> {
        let hop = self.hop(&ends[0], &ends[1])?;
        let walk = Walk::new(self, &ends[0], &ends[1]);
        let measurements = Measurements {
            hop,
            section: walk.section(2),
            tops: walk.tops.map(|top| top / 1e3),
            bulge: walk.drop / 4e3,
            zone: self.zone.as_ref(),
        };
        let diffraction = |span: &Span, _: &Section| {
            self.diffraction(&ends[0], &ends[1], span.wavelength, 0).unwrap_or(0.0)
        };
        Ok(measurements.into_link(diffraction, |towers| {
            let mut ends = *ends;
            for (end, tower) in ends.iter_mut().zip(towers) {
                end.sight.observer_height = tower.unwrap_or(end.sight.observer_height);
            }
            Walk::new(self, &ends[0], &ends[1]).is_clear(self.min_margin, &mut 0)
        }))
    }

    /// Returns the surface at each crossing between two cells.
    ///
    /// # Errors
    /// If one of them is a NoData cell.
    pub fn section(&self, from: Cell, to: Cell) -> Result<Section, Error> {
        let [from, to] = [from, to].map(|cell| Observer::new(cell, Default::default()));
        Ok(self.walk(&from, &to)?.section(2))
    }

    /// Tells whether two towers on the surface are within the range of both.
    pub fn are_in_range(&self, from: &Observer, to: &Observer) -> bool {
        let distance = self.surface.spacing().squared_distance(from.cell, to.cell);
        [from, to]
            .iter()
            .filter_map(|tower| tower.sight.max_distance)
            .all(|range| distance <= u128::from(range).pow(2))
    }

    fn walk<'w>(&'w self, from: &'w Observer, to: &'w Observer) -> Result<Walk<'w>, Error> {
        from.validate(self.surface)?;
        to.validate(self.surface)?;
        Ok(Walk::new(self, from, to))
    }
}
