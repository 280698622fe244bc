//! Masts and hops as the lists and the map files have them. All have the same facts, under the names that the
//! readers of lists know.

use ridgeguard_report::json::Plain;

use crate::radio::{Link, Network, Station};
use crate::{Guard, Siting};

/// A tower, a relay or a node.
pub(super) struct Mark {
    pub title: String,
    /// What it is in a network: `node` or `relay`.
    pub role: Option<&'static str>,
    pub existing: bool,
    pub place: Place,
    /// Every number that one of its kind may have.
    pub columns: Vec<(&'static str, Option<f64>)>,
}

/// Where a mast stands. Lengths are in metres.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// It is below 180.
    pub lon: f64,
    pub lat: f64,
    pub ground: f64,
    pub height: f64,
}

/// A hop.
pub(super) struct Line<'a> {
    pub title: String,
    pub link: &'a Link,
    pub ends: [Place; 2],
}

/// All that a file lists.
pub(crate) struct Marks<'a> {
    pub(super) name: &'static str,
    pub(super) marks: Vec<Mark>,
    pub(super) lines: Vec<Line<'a>>,
}

impl Place {
    fn new(lat: Option<f64>, lon: Option<f64>, ground: f64, height: f64) -> Self {
        let lon = lon.unwrap_or_default();
        Self {
            lon: if lon >= 180.0 { lon - 360.0 } else { lon },
            lat: lat.unwrap_or_default(),
            ground,
            height,
        }
    }
}

impl Mark {
    fn of_tower((guard, number): (&Guard, usize)) -> Self {
        let end = |limits: Option<[f64; 2]>, end: usize| limits.map(|limits| limits[end]);
        Self {
            title: guard.name.clone().unwrap_or_else(|| format!("Tower {number}")),
            role: None,
            existing: guard.existing,
            place: Place::new(guard.lat, guard.lon, guard.ground, guard.height),
            columns: vec![
                ("row", Some(guard.row as f64)),
                ("column", Some(guard.column as f64)),
                ("x", Some(guard.x)),
                ("y", Some(guard.y)),
                ("lat", guard.lat),
                ("lon", guard.lon),
                ("ground", Some(guard.ground)),
                ("height", Some(guard.height)),
                ("top", Some(guard.top)),
                ("range", guard.range),
                ("target_height", guard.target_height),
                ("least_range", guard.least_range),
                ("bearing_from", end(guard.bearing, 0)),
                ("bearing_to", end(guard.bearing, 1)),
                ("pitch_min", end(guard.pitch, 0)),
                ("pitch_max", end(guard.pitch, 1)),
                ("cost", guard.cost),
                ("existing", Some(u8::from(guard.existing).into())),
                ("sees", Some(guard.sees as f64)),
                ("sees_alone", Some(guard.sees_alone as f64)),
            ],
        }
    }

    fn of_station(station: &Station, role: &'static str) -> Self {
        let plain_title =
            || if role == "relay" { format!("Relay {}", station.id) } else { station.id.clone() };
        Self {
            title: station.name.clone().unwrap_or_else(plain_title),
            role: Some(role),
            existing: station.existing,
            place: Place::new(station.lat, station.lon, station.ground, station.height),
            columns: vec![
                ("row", station.row.map(|row| row as f64)),
                ("column", station.column.map(|column| column as f64)),
                ("x", Some(station.x)),
                ("y", station.row.map(|_| station.y)),
                ("lat", station.lat),
                ("lon", station.lon),
                ("ground", Some(station.ground)),
                ("height", Some(station.height)),
                ("top", Some(station.top)),
                ("range", station.range),
                ("cost", station.cost),
                ("existing", Some(u8::from(station.existing).into())),
            ],
        }
    }

    /// Returns the numbers that it has, beside a point that says where it is.
    pub fn facts(&self) -> impl Iterator<Item = (&'static str, Plain)> {
        let present = self.columns.iter().filter_map(|&(name, value)| Some((name, Plain(value?))));
        present.filter(|(name, _)| !["x", "y", "lat", "lon"].contains(name))
    }
}

impl<'a> Line<'a> {
    fn between(link: &'a Link, marks: &[&Mark]) -> Self {
        let [from, to] = link.ends.map(|end| marks[end]);
        Self { title: format!("{} to {}", from.title, to.title), link, ends: [from.place, to.place] }
    }

    pub fn facts(&self) -> [(&'static str, Plain); 3] {
        let link = self.link;
        [("length", link.length), ("margin", link.margin), ("worst_distance", link.worst.distance)]
            .map(|(name, value)| (name, Plain(value)))
    }
}

impl<'a> Marks<'a> {
    /// A hub gets no mark, or the file would have one tower more when it is read back.
    pub fn of_siting(siting: &'a Siting) -> Self {
        let marks: Vec<Mark> = siting.guards.iter().zip(1..).map(Mark::of_tower).collect();
        let hub = siting.hub.as_ref().map(|hub| Mark::of_station(hub, "node"));
        let all: Vec<&Mark> = marks.iter().chain(&hub).collect();
        Self {
            name: "Towers",
            lines: siting.links.iter().map(|link| Line::between(link, &all)).collect(),
            marks,
        }
    }

    pub fn of_network(network: &'a Network) -> Self {
        let nodes = network.nodes.iter().map(|node| Mark::of_station(node, "node"));
        let marks: Vec<Mark> =
            nodes.chain(network.guards.iter().map(|relay| Mark::of_station(relay, "relay"))).collect();
        let all: Vec<&Mark> = marks.iter().collect();
        Self {
            name: "Links",
            lines: network.links.iter().map(|link| Line::between(link, &all)).collect(),
            marks,
        }
    }
}
