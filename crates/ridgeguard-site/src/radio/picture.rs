//! Hands a link or a network to the drawings: a side view, or for relays on a model a map.

use ridgeguard::{EARTH_RADIUS, Number};
use ridgeguard_grid::Cell;
use ridgeguard_io::Units;
use ridgeguard_plot::Format;
use ridgeguard_plot::link::{self, Chain, Physics};
use ridgeguard_plot::map::{self, State};
use ridgeguard_radio::Section;
use ridgeguard_radio::grid::Area;

use super::network::Stage;
use super::{Link, Network, Station};
use crate::Error;
use crate::ground::Ground;
use crate::picture::{blank, file_name};
use crate::question::{Fresnel, Setting};

impl Network {
    /// Draws it. Without a title, the picture has the name of the profile or the model.
    pub fn draw(&self, format: Format, title: Option<&str>, units: Units) -> Result<Vec<u8>, Error> {
        let (zone, k_factor, _) = self.rules();
        let physics = physics(&zone, k_factor)?;
        let failure = self.faults.iter().flatten().map(|fault| format!("fails its check: {fault}")).take(1);
        let warnings: Vec<String> = failure.chain(self.warnings.iter().cloned()).collect();
        let chain = match &self.stage {
            Stage::Profile(course) => {
                course.input.clone().shown_in(units)?;
                let extent = course.part().terrain().extent();
                let mut section = course.path()?.section(&extent.from, &extent.to);
                let start = Number::to_f64(&extent.from);
                section.distances.iter_mut().for_each(|distance| *distance += start);
                let distances: Vec<f64> = self.stations().map(|station| station.x).collect();
                self.side_view(title.unwrap_or(&file_name(course.input.name())), section, &distances, physics)
            }
            Stage::Model(setting) if self.clearing.is_some() => {
                let ground = &setting.ground;
                let section = Area::new(&ground.surface, None)
                    .section(cell(ground, &self.nodes[0]), cell(ground, &self.nodes[1]))?;
                let distances = [0.0, section.distances[section.distances.len() - 1]];
                self.side_view(title.unwrap_or(&file_name(ground.grid.name())), section, &distances, physics)
            }
            Stage::Model(setting) => return self.map(setting, format, title, units, warnings),
        };
        Ok(chain
            .caption(self.verdict(units))
            .warnings(warnings)
            .imperial(units == Units::Imperial)
            .render(format)?)
    }

    /// Draws the stations at these distances along `section`.
    fn side_view(&self, title: &str, section: Section, distances: &[f64], physics: Physics) -> Chain {
        let [first, last] = [section.distances[0], section.distances[section.distances.len() - 1]];
        let station = |(index, station): (usize, &Station)| {
            let mark = link::Station::new(distances[index].clamp(first, last), station.height);
            station.name.iter().fold(mark.existing(station.existing).end(index < 2), link::Station::name)
        };
        let hop = |link: &Link| {
            let [from, to] = link.ends.map(|end| distances[end].clamp(first, last));
            let worst = (from + link.worst.distance.copysign(to - from)).clamp(from.min(to), from.max(to));
            link::Hop::new(link.ends[0], link.ends[1], link.clear).margin(link.margin).worst(worst)
        };
        let chain = Chain::new(title, drawn(section), physics)
            .stations(self.stations().enumerate().map(station))
            .hops(self.links.iter().map(hop));
        self.breaks
            .first()
            .into_iter()
            .fold(chain, |chain, dead_end| chain.break_at(dead_end.reaches.x.clamp(first, last)))
    }

    fn map(
        &self,
        setting: &Setting,
        format: Format,
        title: Option<&str>,
        units: Units,
        warnings: Vec<String>,
    ) -> Result<Vec<u8>, Error> {
        let (ground, (zone, k_factor, _)) = (&setting.ground, self.rules());
        let mut states = vec![State::Void; ground.cells()];
        ground.land.ranges().for_each(|run| states[run].fill(State::NotAsked));
        // The relays come first in the page's table.
        let masts: Vec<(Cell, f64)> =
            self.guards.iter().chain(&self.nodes).map(|it| (cell(ground, it), it.height)).collect();
        let place = |index: usize| (index + self.guards.len()) % masts.len();
        let links = self
            .links
            .iter()
            .map(|link| line(ground, link, link.ends.map(place), &masts))
            .collect::<Result<Vec<_>, _>>()?;
        let relays = self.guards.iter().map(|relay| mark(ground, relay).relay(true));
        let towers = relays.chain(self.nodes.iter().map(|node| mark(ground, node).end(true)));
        let map = blank(ground, title, &states, units)
            .network()
            .towers(towers)
            .links(links, physics(&zone, k_factor)?);
        Ok(map.caption(self.verdict(units)).warnings(warnings).render(format)?)
    }
}

pub(crate) fn physics(zone: &Fresnel, k_factor: Option<f64>) -> Result<Physics, Error> {
    let physics =
        k_factor.iter().fold(Physics::new(), |physics, k| physics.earth_radius(k * EARTH_RADIUS as f64));
    Ok(zone
        .zone()?
        .iter()
        .fold(physics, |physics, zone| physics.zone(zone.wavelength(), zone.clearance().to_f64())))
}

/// Returns the cell of the surface that a station on a model stands on.
pub(crate) fn cell(ground: &Ground, station: &Station) -> Cell {
    Cell::new(
        station.row.unwrap_or(0) - ground.window.row,
        station.column.unwrap_or(0) - ground.window.column,
    )
}

pub(crate) fn mark(ground: &Ground, station: &Station) -> map::Tower {
    let Cell { row, column } = cell(ground, station);
    let mark =
        map::Tower::new(row, column).label(&station.id).mast(station.height).existing(station.existing);
    station.name.iter().fold(station.cost.into_iter().fold(mark, map::Tower::cost), map::Tower::name)
}

/// Returns a link on a map, with its profile, between two of `masts`: cells with heights in metres.
pub(crate) fn line(
    ground: &Ground,
    link: &Link,
    ends: [usize; 2],
    masts: &[(Cell, f64)],
) -> Result<map::Link, Error> {
    let [from, to] = ends.map(|end| masts[end]);
    let line = map::Link::new(ends[0], ends[1], link.clear).length(link.length).margin(link.margin);
    if from.0 == to.0 {
        return Ok(line);
    }
    let section = Area::new(&ground.surface, None).section(from.0, to.0)?;
    let worst = link.worst.distance.min(section.distances[section.distances.len() - 1]);
    Ok(line.worst(worst).profile(drawn(section), [from.1, to.1]))
}

fn drawn(section: Section) -> link::Section {
    let has_clutter = section.clutter.iter().any(|&height| height > 0.0);
    let bare = link::Section::new(section.distances, section.ground);
    if has_clutter { bare.clutter(section.clutter) } else { bare }
}
