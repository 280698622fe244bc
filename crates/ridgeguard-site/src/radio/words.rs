//! What a link or a network comes to, in lines for a person.

use ridgeguard::{Number, Status};
use ridgeguard_io::Units;
use ridgeguard_text::{asked_percent, counted, decimal, some_of};

use super::network::Stage;
use super::{Clearing, Link, Network, Spot};
use crate::question::Fresnel;
use crate::request::HERTZ;
use crate::words::{columns, earth, model};
use crate::{Bounds, RadioRequest};

/// Writes lengths in some units, or bare if the profile has none.
#[derive(Clone, Copy)]
struct Ruler(Option<Units>);

impl Ruler {
    /// Writes a height to a hundredth, after `round` has made it one.
    fn rounded(self, metres: f64, round: fn(f64) -> f64) -> String {
        let Some(unit) = self.0.map(Units::short) else { return decimal(metres) };
        // Hundredths of a length that is already whole must not be moved by the division's last bit.
        let hundredths = (1e8 * metres / unit.metres().to_f64()).round() / 1e6;
        format!("{} {unit}", decimal(round(hundredths) / 100.0))
    }

    fn height(self, metres: f64) -> String {
        self.rounded(metres, f64::round)
    }

    fn distance(self, metres: f64) -> String {
        self.0.map_or_else(|| decimal(metres), |units| units.distance(metres))
    }
}

/// Says what a hop must keep to, in parts.
pub(crate) fn rules(zone: &Fresnel, k_factor: Option<f64>, max_hop: Option<String>) -> Vec<String> {
    let zone = zone.frequency.as_ref().zip(zone.clearance.as_ref()).map(|(hertz, share)| {
        let (unit, size) = HERTZ.into_iter().find(|unit| *hertz >= unit.1.into()).unwrap_or(("Hz", 1));
        let frequency = (hertz / &Number::from(size)).to_f64();
        format!("{} of the first Fresnel zone at {frequency} {unit}", asked_percent(share.to_f64()))
    });
    let parts = [
        zone.or(Some("line of sight".into())),
        max_hop.map(|length| format!("hops up to {length}")),
        Some(earth(k_factor)),
    ];
    parts.into_iter().flatten().collect()
}

impl Network {
    /// Returns the profile or the model, and how each list was understood.
    pub fn inputs(&self, units: Units) -> Vec<String> {
        let (ground, lists) = match &self.stage {
            Stage::Profile(course) => {
                let description = course.input.profile().description.in_units(units);
                (format!("{}: {description}", course.input.name()), &course.remarks.lists)
            }
            Stage::Model(setting) => {
                (model(&setting.ground.grid, setting.ground.window, units), &setting.remarks.lists)
            }
        };
        [ground].into_iter().chain(lists.iter().map(columns)).collect()
    }

    /// Returns the outcome, then what is proved or would help, and last what a hop must keep to.
    pub fn verdict(&self, units: Units) -> Vec<String> {
        let ruler = Ruler(self.is_in_metres().then_some(units));
        let mut lines = match (&self.clearing, &self.links[..]) {
            (Some(clearing), [link]) => self.of_link(link, clearing, ruler),
            _ => self.of_relays(ruler),
        };
        let (zone, k_factor, max_hop) = self.rules();
        let masts = if self.guards.is_empty() && self.nodes.len() == 2 {
            format!("masts {} and {}", ruler.height(self.nodes[0].height), ruler.height(self.nodes[1].height))
        } else {
            let [lowest, highest] = [f64::min, f64::max]
                .map(|pick| ruler.height(self.stations().map(|it| it.height).reduce(pick).unwrap_or(0.0)));
            if lowest == highest { format!("masts {lowest}") } else { format!("masts {lowest} to {highest}") }
        };
        let has_clutter = match &self.stage {
            Stage::Profile(course) => course.clutter.is_some(),
            Stage::Model(setting) => setting.ground.surface.has_clutter(),
        };
        let rules = rules(&zone, k_factor, max_hop.map(|length| ruler.distance(length)));
        lines.push(
            [masts]
                .into_iter()
                .chain(rules)
                .chain(has_clutter.then(|| "with clutter".into()))
                .collect::<Vec<_>>()
                .join(" · "),
        );
        lines
    }

    /// Tells whether its lengths are metres. They are not on a profile without units.
    pub fn is_in_metres(&self) -> bool {
        !matches!(&self.stage, Stage::Profile(course) if !course.part().terrain().is_in_metres())
    }

    fn of_link(&self, link: &Link, clearing: &Clearing, ruler: Ruler) -> Vec<String> {
        let (length, worst) = (ruler.distance(link.length), self.place(&link.worst, "A", ruler));
        let outcome = match link.clear {
            true => format!(
                "clear: {length}, with {} to spare at the worst point, {worst}",
                ruler.rounded(link.margin, f64::floor)
            ),
            false => {
                let short = ruler.rounded((-link.margin).max(1e-6), f64::ceil);
                format!("blocked: {length}, and {short} too low at the worst point, {worst}")
            }
        };
        let masts = [
            (clearing.least_masts[0], "A"),
            (clearing.least_masts[1], "B"),
            (clearing.least_equal_masts, "both"),
        ];
        let masts = masts.map(|(least, end)| {
            format!("{} at {end}", least.map_or("none".into(), |it| ruler.rounded(it, f64::ceil)))
        });
        let losses = clearing.losses.map(|losses| {
            format!(
                "loss: {:.1} dB in free space, and {:.1} dB by diffraction",
                losses.free_space, losses.diffraction
            )
        });
        [outcome, format!("the least mast that clears it: {}", masts.join(", or "))]
            .into_iter()
            .chain(losses)
            .collect()
    }

    fn of_relays(&self, ruler: Ruler) -> Vec<String> {
        let label = |id: &str| {
            self.nodes.iter().find(|node| node.id == id).map_or_else(|| id.to_owned(), |node| node.label())
        };
        let (nodes, is_chain) = (self.nodes.len(), self.nodes.len() == 2);
        let whom = if is_chain {
            format!("{} and {}", label("A"), label("B"))
        } else {
            format!("all {nodes} nodes")
        };
        let mut lines = Vec::new();
        if self.faults.is_none() && !self.is_valid() {
            lines.push(format!("infeasible: no relays on {} join {whom}", self.scope()));
            lines.extend(self.breaks.iter().map(|it| {
                let place = self.place(&it.reaches, &it.from, ruler);
                format!("from {} toward {}, the chain breaks {place}", label(&it.from), label(&it.toward))
            }));
        } else {
            let existing = self.guards.iter().filter(|guard| guard.existing).count();
            let details = [
                (existing > 0).then(|| format!("{existing} existing")),
                self.cost().map(|cost| format!("cost {}", decimal(cost))),
            ];
            let details = details.into_iter().flatten().collect::<Vec<_>>().join(", ");
            let relays = counted(self.guards.len(), "relay")
                + &if details.is_empty() { details } else { format!(" ({details})") };
            let margin = self
                .worst_margin()
                .map(|least| format!("; the worst margin is {}", ruler.rounded(least, f64::floor)));
            let verb = if !self.is_valid() {
                "for"
            } else if self.guards.len() == 1 {
                "joins"
            } else {
                "join"
            };
            lines.push(format!(
                "{relays} {verb} {whom} in {}{}",
                counted(self.links.len(), "hop"),
                margin.unwrap_or_default()
            ));
            lines.extend(self.bounds.as_ref().and_then(|bounds| self.proof(bounds)));
        }
        if !is_chain && self.faults.is_none() {
            let pairs = some_of(
                self.direct.iter().map(|link| format!("{} and {}", label(&link.from), label(&link.to))),
            );
            lines.push(format!(
                "linked without a relay: {}",
                if pairs.is_empty() { "no two nodes" } else { &pairs }
            ));
        }
        lines
    }

    fn scope(&self) -> String {
        match &self.stage {
            Stage::Profile(course) if course.asked.sites.sites.is_some() => {
                counted(self.sites, "listed site")
            }
            Stage::Profile(_) => counted(self.sites, "site") + " along the profile",
            Stage::Model(_) => counted(self.sites, "allowed site"),
        }
    }

    /// Says what the bounds prove, over which sites and on which surface.
    fn proof(&self, bounds: &Bounds) -> Option<String> {
        let surface = if matches!(self.stage, Stage::Model(_)) {
            ", on the surface through the cells' centres"
        } else {
            ""
        };
        let (scope, claimed) = (self.scope(), if self.faults.is_some() { "claimed " } else { "" });
        let stopped = bounds.stopped.map(|reason| format!("; stopped by {reason}")).unwrap_or_default();
        let bound = match bounds.cost_lower_bound.filter(|&least| Some(least) != self.cost()) {
            Some(cost) => format!("no network costs less than {}", decimal(cost)),
            None => format!("no network has fewer than {}", counted(bounds.lower_bound, "relay")),
        };
        match bounds.status {
            Status::Infeasible => None,
            Status::Optimal => Some(format!("{claimed}optimal over {scope}{surface}{stopped}")),
            _ => Some(format!("{claimed}bound: {bound}, over {scope}{surface}{stopped}")),
        }
    }

    /// Says how far a place is from a mast, and where.
    fn place(&self, spot: &Spot, from: &str, ruler: Ruler) -> String {
        let position = match (spot.lat.zip(spot.lon), &self.stage) {
            (Some((lat, lon)), _) => format!("{lat:.6},{lon:.6}"),
            (None, Stage::Profile(_)) => format!("x = {}", decimal(spot.x)),
            (None, Stage::Model(_)) => format!("{},{}", decimal(spot.x), decimal(spot.y)),
        };
        format!("{} from {from}, at {position}", ruler.distance(spot.distance))
    }

    /// Adds to the warnings what the user may want to do differently.
    pub(super) fn advised(mut self, request: &RadioRequest) -> Self {
        let is_on_ground =
            request.common.observer_height.is_none() && self.stations().any(|mast| mast.height == 0.0);
        let is_on_vertices = matches!(self.stage, Stage::Profile(_)) && request.common.sites.is_none();
        let way_out = if is_on_vertices {
            "taller masts, or more sites with --site-spacing"
        } else {
            "taller masts or more sites"
        };
        let advice = [
            is_on_ground.then(|| {
                "a mast has no height, and sends from the ground: give one with --observer-height".into()
            }),
            (!self.breaks.is_empty()).then(|| format!("to bridge the break, try {way_out}")),
        ];
        self.warnings.extend(advice.into_iter().flatten());
        self
    }
}
