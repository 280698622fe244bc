//! Masts and the hops between them: the result of a link, of a search for relays, or of a check.

use ridgeguard::{Number, Stats, Status};
use ridgeguard_io::LatLon;
use ridgeguard_radio::Hop;
use ridgeguard_text::letters;
use serde::Serialize;

use super::Landscape;
use super::profile::Course;
use crate::Bounds;
use crate::question::{Fresnel, Setting};

/// A place on the ground. Lengths are in metres.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Spot {
    /// How far it is from the first mast of its hop, horizontally.
    pub distance: f64,
    /// The position along a profile, or the first map coordinate on a model.
    pub x: f64,
    /// The elevation of a profile's ground, or the second map coordinate.
    pub y: f64,
    /// Its latitude, if that is known.
    pub lat: Option<f64>,
    /// Its longitude, likewise.
    pub lon: Option<f64>,
}

impl Spot {
    pub(super) fn new(distance: f64, [x, y]: [f64; 2], position: Option<LatLon>) -> Self {
        let [lat, lon] =
            [position.map(|it| it.lat), position.map(|it| it.lon)].map(|it| it.map(to_nine_places));
        Self { distance: to_micrometres(distance), x: to_nine_places(x), y: to_nine_places(y), lat, lon }
    }
}

/// Nine places of a degree are a tenth of a millimetre on the ground.
fn to_nine_places(coordinate: f64) -> f64 {
    (coordinate * 1e9).round() / 1e9
}

fn to_micrometres(metres: f64) -> f64 {
    (metres * 1e6).round() / 1e6
}

/// A mast as every file has it. Lengths are in metres.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Station {
    /// What links call it: a letter for an end or a node, and for a relay its number from 1.
    pub id: String,
    /// The name of its site.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// On a model, its row from 0 at the top.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<usize>,
    /// Its column, from 0 at the left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<usize>,
    /// The position along a profile, or the first map coordinate of the cell's centre.
    pub x: f64,
    /// On a profile, that position exactly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x_exact: Option<Number>,
    /// The elevation of a profile's ground, or the second map coordinate.
    pub y: f64,
    /// Its latitude, if that is known.
    pub lat: Option<f64>,
    /// Its longitude, likewise.
    pub lon: Option<f64>,
    /// The ground above sea level.
    pub ground: f64,
    /// The mast above the ground.
    pub height: f64,
    /// On a profile, that height exactly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height_exact: Option<Number>,
    /// The mast's top above sea level.
    pub top: f64,
    /// Its longest hop, if it has its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<f64>,
    /// What it costs, if it is new and sites have costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// Whether it is a tower that stands already.
    pub existing: bool,
}

impl Station {
    /// Returns what messages call it.
    pub fn label(&self) -> String {
        let role = if self.id.starts_with(|first: char| first.is_ascii_digit()) { "relay " } else { "" };
        let name = self.name.as_deref().map(|name| format!(" {}", ridgeguard_text::quoted(name)));
        format!("{role}{}{}", self.id, name.unwrap_or_default())
    }
}

/// Returns the id of the mast with this index, where the first so many are nodes.
pub(super) fn id(index: usize, nodes: usize) -> String {
    if index < nodes { letters(index) } else { (index - nodes + 1).to_string() }
}

/// A hop between two masts. Lengths are in metres.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Link {
    /// The id of the first mast.
    pub from: String,
    /// The id of the second.
    pub to: String,
    /// The horizontal distance.
    pub length: f64,
    /// Whether the line and its zone are free. This is exact.
    pub clear: bool,
    /// By how much the surface could rise before it blocks the hop; negative if it does already.
    pub margin: f64,
    /// Where that margin is.
    pub worst: Spot,
    /// The indices of the masts.
    #[serde(skip)]
    pub(crate) ends: [usize; 2],
}

impl Link {
    pub(super) fn new(ids: [String; 2], ends: [usize; 2], hop: &Hop, worst: Spot) -> Self {
        let [from, to] = ids;
        // Adding 0 turns a negative zero into a plain one.
        let margin = to_micrometres(hop.margin) + 0.0;
        Self { from, to, length: to_micrometres(hop.length), clear: hop.is_clear, margin, worst, ends }
    }
}

/// What would clear a single link, and what it loses. Lengths are in metres, and losses in decibels.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Clearing {
    /// For each end, the least mast that clears it while the other stays as it is, if one does.
    pub least_masts: [Option<f64>; 2],
    /// The least height that clears it if both masts have it.
    pub least_equal_masts: Option<f64>,
    /// The losses, if there is a frequency.
    pub losses: Option<ridgeguard_radio::Losses>,
}

/// How far a node gets toward another that it cannot be joined to.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Break {
    /// The id of the node.
    pub from: String,
    /// The id of the other.
    pub toward: String,
    /// Of all places that the first can be joined to, the nearest to the other. Its distance is from the first.
    pub reaches: Spot,
}

/// What a network stands on, with all that was asked.
#[derive(Debug)]
pub(super) enum Stage {
    Profile(Box<Course>),
    Model(Box<Setting>),
}

/// Masts, and the hops between them.
#[derive(Debug)]
#[non_exhaustive]
pub struct Network {
    /// The two ends, or the nodes.
    pub nodes: Vec<Station>,
    /// The relays, with the existing towers that are used. Those of a chain are in their order.
    pub guards: Vec<Station>,
    /// The hops: of a chain in their order, and else of a tree that joins all masts.
    pub links: Vec<Link>,
    /// Among more than two nodes, the pairs that are linked without any relay.
    pub direct: Vec<Link>,
    /// What would clear it, if this is a single link.
    pub clearing: Option<Clearing>,
    /// What is known of the best network, unless this is a single link. A check has only its file's claims.
    pub bounds: Option<Bounds>,
    /// No chain on a model that is as good as this one has a greater worst margin.
    pub margin_bound: Option<f64>,
    /// Where it breaks, if no relays can join the nodes.
    pub breaks: Vec<Break>,
    /// For a checked network, the rules that it breaks.
    pub faults: Option<Vec<String>>,
    /// Doubts, and things that were left out or changed.
    pub warnings: Vec<String>,
    /// Times and sizes of the search.
    pub stats: Stats,
    /// On how many sites a relay could stand.
    pub(super) sites: usize,
    pub(super) stage: Stage,
}

impl Network {
    /// Makes a network of `stations`, the first so many of which are `nodes`, and gives them their ids.
    pub(super) fn new(stage: Stage, mut stations: Vec<Station>, nodes: usize, links: Vec<Link>) -> Self {
        stations.iter_mut().enumerate().for_each(|(index, station)| station.id = id(index, nodes));
        let warnings = match &stage {
            Stage::Profile(course) => course.remarks.warnings.clone(),
            Stage::Model(setting) => setting.remarks.warnings.clone(),
        };
        Self {
            guards: stations.split_off(nodes),
            nodes: stations,
            links,
            direct: Vec::new(),
            clearing: None,
            bounds: None,
            margin_bound: None,
            breaks: Vec::new(),
            faults: None,
            warnings,
            stats: Stats::default(),
            sites: 0,
            stage,
        }
    }

    /// Tells whether the nodes are joined: a link is clear, a search found relays, or a check found no fault.
    pub fn is_valid(&self) -> bool {
        match (&self.faults, &self.bounds) {
            (Some(faults), _) => faults.is_empty(),
            (None, Some(bounds)) => bounds.status != Status::Infeasible,
            (None, None) => self.links.iter().all(|link| link.clear),
        }
    }

    /// Returns the nodes and then the relays.
    pub fn stations(&self) -> impl Iterator<Item = &Station> + Clone {
        self.nodes.iter().chain(&self.guards)
    }

    /// Returns what the new relays cost, if sites have costs.
    pub fn cost(&self) -> Option<f64> {
        let has_costs = match &self.stage {
            Stage::Profile(course) => course.asked.sites.has_costs(),
            Stage::Model(setting) => setting.cost_scale.is_some(),
        };
        let costs = self.guards.iter().filter_map(|guard| Number::from_f64(guard.cost?).ok());
        has_costs.then(|| costs.sum::<Number>().to_f64())
    }

    /// Returns the least margin of all hops.
    pub fn worst_margin(&self) -> Option<f64> {
        self.links.iter().map(|link| link.margin).reduce(f64::min)
    }

    /// Returns what it stands on.
    pub fn landscape(&self) -> Landscape {
        match &self.stage {
            Stage::Profile(course) => Landscape::Profile(course.input.clone()),
            Stage::Model(setting) => Landscape::Model(setting.ground.grid.model.clone()),
        }
    }

    /// Returns the zone, the factor of the earth's radius, and the longest hop.
    pub(super) fn rules(&self) -> (Fresnel, Option<f64>, Option<f64>) {
        match &self.stage {
            Stage::Profile(course) => {
                let (sites, float) =
                    (&course.asked.sites, |it: &Option<Number>| it.as_ref().map(Number::to_f64));
                (course.asked.zone.clone(), float(&sites.k_factor), float(&sites.max_distance))
            }
            Stage::Model(setting) => {
                let radio = setting.question.radio.clone().unwrap_or_default();
                (radio.zone, radio.k_factor, radio.max_hop)
            }
        }
    }
}

impl From<&ridgeguard_radio::Link> for Clearing {
    fn from(link: &ridgeguard_radio::Link) -> Self {
        Self { least_masts: link.least_masts, least_equal_masts: link.least_equal_masts, losses: link.losses }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn nodes_are_lettered_as_the_columns_of_a_spreadsheet() {
        assert_eq!(
            [0, 25, 26, 27, 702, 800].map(|index| super::id(index, 800)),
            ["A", "Z", "AA", "AB", "AAA", "1"]
        );
    }
}
