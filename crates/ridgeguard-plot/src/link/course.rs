//! A chain that is checked and placed on its ground: the source of both the drawing and the page.

use ridgeguard_text::letters;

use super::physics::Beam;
use super::section::{Mast, within};
use super::{Chain, Hop};
use crate::Error;
use crate::span::{Span, is_wide_enough};
use crate::text::whole;

pub(super) struct Course<'a> {
    pub chain: &'a Chain,
    /// The mast of each station.
    pub masts: Vec<Mast>,
    /// The number or the letter of each station.
    pub labels: Vec<String>,
    /// The line of each hop.
    pub beams: Vec<Beam>,
}

impl<'a> Course<'a> {
    pub fn new(chain: &'a Chain) -> Result<Self, Error> {
        let course = Self::place(chain).map_err(Error::Mismatch)?;
        is_wide_enough(chain.section.extent()).then_some(course).ok_or(Error::Unscalable)
    }

    fn place(chain: &'a Chain) -> Result<Self, String> {
        let section = &chain.section;
        section.check()?;
        chain.physics.check()?;
        if let Some(distance) = chain.break_at {
            within(section.extent(), distance, "the break")?;
        }
        let mut course = Self { chain, masts: Vec::new(), labels: labels(chain), beams: Vec::new() };
        for (index, station) in chain.stations.iter().enumerate() {
            let mast = section.mast(station.distance, station.mast);
            course.masts.push(mast.map_err(|cause| format!("station {}: {cause}", index + 1))?);
        }
        for (index, hop) in chain.hops.iter().enumerate() {
            course.beams.push(course.beam(hop).map_err(|cause| format!("hop {}: {cause}", index + 1))?);
        }
        Ok(course)
    }

    fn beam(&self, hop: &Hop) -> Result<Beam, String> {
        hop.check(self.masts.len())?;
        let antennas = hop.stations.map(|station| [self.masts[station].x, self.masts[station].top]);
        let beam = Beam::new(antennas, self.chain.physics);
        if let Some(worst) = hop.worst {
            within(beam.span, worst, "the worst point")?;
        }
        Ok(beam)
    }

    /// Returns the beam of the one hop, if the picture is of nothing else.
    pub fn lone_beam(&self) -> Option<&Beam> {
        match &self.beams[..] {
            [beam] if self.masts.len() == 2 && self.chain.break_at.is_none() => {
                is_wide_enough(beam.span).then_some(beam)
            }
            _ => None,
        }
    }

    /// Returns the stretch to show.
    pub fn window(&self) -> Span {
        self.lone_beam().map_or(self.chain.section.extent(), |beam| beam.span)
    }

    /// Returns the sorted distances at which a thinned section needs a point: ends, masts and worst points.
    pub fn cuts(&self) -> Vec<f64> {
        let window @ [from, to] = self.window();
        let worst = self.chain.hops.iter().filter_map(|hop| hop.worst).map(|x| x.clamp(from, to));
        let mut cuts: Vec<f64> = self.masts.iter().map(|mast| mast.x).chain(worst).chain(window).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        cuts
    }
}

/// Numbers the relays, and gives the ends letters as a spreadsheet does its columns.
fn labels(chain: &Chain) -> Vec<String> {
    let (mut relays, mut ends) = (0, 0);
    let label = |is_end: bool| {
        if is_end {
            ends += 1;
            letters(ends - 1)
        } else {
            relays += 1;
            whole(relays)
        }
    };
    chain.stations.iter().map(|station| station.end).map(label).collect()
}
