//! Links, chains of relays and networks on an elevation model.
//!
//! A mast is an [`Observer`]: its cell, the height of its eye, and as its greatest distance the longest hop
//! that it takes. A hop must be clear wherever it crosses a line of the [`Surface`]. The ground beside the
//! line is not counted.

mod bound;
mod chain;
pub mod check;
mod field;
mod hull;
mod linked;
mod moves;
mod network;
mod search;
mod steiner;
mod walk;
mod watch;
mod web;

use ridgeguard::Number;
use ridgeguard_grid::{Cell, Error, Observer, Surface};

pub use self::linked::{LinkedPlan, Linking};
pub use self::network::{DeadEnd, Edge, Network, Relay};
use self::walk::Walk;
use crate::link::Trial;
use crate::{Hop, Link, Section, Zone};

/// An elevation model as radio meets it: a surface on the radio's earth, and the zone to keep free.
#[derive(Clone, Debug)]
pub struct Area<'a> {
    surface: &'a Surface,
    zone: Option<Zone>,
    /// The zone's [`Zone::girth`], exact and rounded.
    girth: (Number, f64),
}

impl<'a> Area<'a> {
    /// Asks that `zone` be free around each hop, or without one only the line itself.
    pub fn new(surface: &'a Surface, zone: Option<Zone>) -> Self {
        let girth = Zone::girth(zone.as_ref());
        Self { surface, zone, girth: (girth.clone(), girth.to_f64()) }
    }

    /// Measures the hop between two masts, whatever their ranges.
    ///
    /// # Errors
    /// If a mast is not [valid](Observer::validate).
    pub fn hop(&self, from: &Observer, to: &Observer) -> Result<Hop, Error> {
        from.validate(self.surface)?;
        to.validate(self.surface)?;
        let walk = Walk::new(self, from, to);
        let (margin, share) = walk.worst();
        Ok(Hop::new(walk.length, walk.is_clear(&mut 0), margin / 1e3, share * walk.length))
    }

    /// Measures the hop between two masts, and finds the masts that would clear it.
    ///
    /// # Errors
    /// If a mast is not [valid](Observer::validate).
    pub fn link(&self, ends: &[Observer; 2]) -> Result<Link, Error> {
        let hop = self.hop(&ends[0], &ends[1])?;
        let walk = Walk::new(self, &ends[0], &ends[1]);
        let trial = Trial {
            hop,
            section: walk.section(),
            tops: walk.tops.map(|top| top / 1e3),
            bulge: walk.drop / 4e3,
            zone: self.zone.as_ref(),
        };
        Ok(trial.into_link(|masts| {
            let mut ends = *ends;
            for (end, mast) in ends.iter_mut().zip(masts) {
                end.sight.observer_height = mast.unwrap_or(end.sight.observer_height);
            }
            Walk::new(self, &ends[0], &ends[1]).is_clear(&mut 0)
        }))
    }

    /// Returns the surface at each crossing between two cells.
    ///
    /// # Errors
    /// If one of them has no ground.
    pub fn section(&self, from: Cell, to: Cell) -> Result<Section, Error> {
        let [from, to] = [from, to].map(|cell| Observer::new(cell, Default::default()));
        from.validate(self.surface)?;
        to.validate(self.surface)?;
        Ok(Walk::new(self, &from, &to).section())
    }

    /// Tells whether two masts on the surface are within the range of both.
    pub fn are_in_range(&self, from: &Observer, to: &Observer) -> bool {
        let distance = self.surface.spacing().squared_distance(from.cell, to.cell);
        [from, to]
            .iter()
            .filter_map(|mast| mast.sight.max_distance)
            .all(|range| distance <= u128::from(range).pow(2))
    }
}
