//! What a siting or a viewshed comes to, in lines for a person.

use ridgeguard::Status;
use ridgeguard_io::{Units, Window};
use ridgeguard_report::ListAccount;
use ridgeguard_text::{counted, decimal, percent};

use crate::account::Account;
use crate::ground::Grid;
use crate::question::Optics;
use crate::radio::words::rules;
use crate::{Bounds, Siting, Viewshed};

/// Names the model and its grid.
pub(crate) fn model(grid: &Grid, window: Window, units: Units) -> String {
    let frame = &grid.frame;
    let [wide, high] = grid.typical_size().map(|side| units.height((side * 10.0).round() / 10.0));
    let size = if wide == high { wide } else { format!("{wide} by {high}") };
    let averaged = if grid.coarsening.is_some() { "averaged to " } else { "" };
    let system = frame.crs().map_or("no coordinate system".into(), ToString::to_string);
    let part = if window == frame.whole() {
        String::new()
    } else {
        format!("; {} × {} were read", window.width, window.height)
    };
    format!(
        "{}: {averaged}{} × {} cells of {size}, {system}{part}",
        grid.name(),
        frame.width(),
        frame.height()
    )
}

/// Says which columns of a list were used.
pub(crate) fn columns(list: &ListAccount) -> String {
    format!("{}: {}", list.name, list.columns)
}

pub(crate) fn earth(k_factor: Option<f64>) -> String {
    k_factor.map_or("flat earth".into(), |k| format!("curved earth, k = {}", decimal(k)))
}

/// Says how towers see, in parts.
fn sight(
    optics: &Optics,
    heights: impl Iterator<Item = f64> + Clone,
    has_clutter: bool,
    units: Units,
) -> String {
    let [lowest, highest] = [f64::min, f64::max]
        .map(|pick| units.height(heights.clone().reduce(pick).unwrap_or(optics.observer_height)));
    let parts = [
        Some(if lowest == highest { format!("eye {lowest}") } else { format!("eye {lowest} to {highest}") }),
        Some(format!("target {}", units.height(optics.target_height))),
        optics.max_distance.map(|range| format!("range {}", units.distance(range))),
        Some(earth(optics.k_factor)),
        has_clutter.then(|| "with clutter".into()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

impl Siting {
    /// Returns the model, and how each list was understood.
    pub fn inputs(&self, units: Units) -> Vec<String> {
        let Account { grid, window, lists, .. } = &self.account;
        [model(grid, *window, units)].into_iter().chain(lists.iter().map(columns)).collect()
    }

    /// Returns what the towers see, then what is proved or claimed, then how they see.
    pub fn verdict(&self, units: Units) -> Vec<String> {
        let question = &self.account.question;
        let heights = self.guards.iter().map(|guard| guard.height);
        let sight = sight(&question.sight, heights, question.clutter.is_some(), units);
        [
            Some(self.headline()),
            self.bounds.as_ref().and_then(|bounds| self.proof(bounds)),
            self.proved
                .as_ref()
                .map(|proved| format!("proved by the certificate: {}", proved.statement("tower"))),
            self.network(units),
            Some(sight),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// Says how the towers are linked, if they must be.
    fn network(&self, units: Units) -> Option<String> {
        let radio = self.account.question.radio.as_ref()?;
        let least = self.links.iter().map(|link| link.margin).reduce(f64::min);
        let margin = least
            .map(|least| format!(", the worst margin {}", units.height((least * 100.0).floor() / 100.0)));
        let hub = if self.hub.is_some() { " with the hub" } else { "" };
        let hops =
            format!("network: {}{hub}{}", counted(self.links.len(), "hop"), margin.unwrap_or_default());
        let rules = rules(&radio.zone, radio.k_factor, radio.max_hop.map(|length| units.distance(length)));
        Some([hops].into_iter().chain(rules).collect::<Vec<_>>().join(" · "))
    }

    fn headline(&self) -> String {
        if self.is_cut_off() {
            return "infeasible: no towers that meet the goal can be joined into one network".into();
        }
        let (required, seen) = (self.required_cells(), self.seen_cells());
        let redundancy = self.account.question.redundancy();
        if self.bounds.as_ref().is_some_and(|bounds| bounds.status == Status::Infeasible) {
            let who = if redundancy > 1 {
                format!("fewer than {redundancy} sites see")
            } else {
                "no site sees".into()
            };
            return format!("infeasible: {who} {} of {}", self.unseeable_cells(), counted(required, "cell"));
        }
        let existing = self.guards.iter().filter(|guard| guard.existing).count();
        let details = [
            (existing > 0).then(|| format!("{existing} existing")),
            self.cost().map(|cost| format!("cost {}", decimal(cost))),
        ];
        let details = details.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let towers = counted(self.guards.len(), "tower")
            + &if details.is_empty() { details } else { format!(" ({details})") };
        let cells = match seen == required {
            true => format!("all {}", counted(required, "cell")),
            false => {
                format!("{seen} of {} ({})", counted(required, "cell"), percent(seen as f64, required as f64))
            }
        };
        let times = if redundancy > 1 { format!(" {redundancy} times") } else { String::new() };
        format!("{towers} {} {cells}{times}", if self.guards.len() == 1 { "sees" } else { "see" })
    }

    /// Says what the bounds prove, over which sites and on which surface.
    fn proof(&self, bounds: &Bounds) -> Option<String> {
        let (Account { question, tally, .. }, required) = (&self.account, self.required_cells() as f64);
        let kind = if question.has_free_cells() { "allowed site" } else { "listed site" };
        let scope = format!("over {}, on the surface through the cells' centres", counted(tally.sites, kind));
        let has_costs = question.sites.iter().any(|mast| mast.cost.is_some() && !mast.existing);
        let bound = match (bounds.seen_cells_bound, bounds.cost_lower_bound, question.budget) {
            (Some(most), _, Some(budget)) if most > self.seen_cells() => {
                format!("{} can see at most {}", counted(budget, "new tower"), percent(most as f64, required))
            }
            (_, Some(cost), _) if has_costs => format!("no plan costs less than {}", decimal(cost)),
            _ => format!("no plan has fewer than {}", counted(bounds.lower_bound, "tower")),
        };
        let stopped = bounds.stopped.map(|reason| format!("; stopped by {reason}")).unwrap_or_default();
        let claimed = if self.is_claimed { "claimed " } else { "" };
        match bounds.status {
            Status::Infeasible => None,
            Status::Optimal => Some(format!("{claimed}optimal {scope}")),
            _ => Some(format!("{claimed}bound: {bound}, {scope}{stopped}")),
        }
    }
}

impl Viewshed {
    /// Returns the model, and how the list of observers was understood.
    pub fn inputs(&self, units: Units) -> Vec<String> {
        [model(&self.ground.grid, self.ground.window, units)]
            .into_iter()
            .chain(self.lists.iter().map(columns))
            .collect()
    }

    /// Returns how much is seen, and then how.
    pub fn verdict(&self, units: Units) -> Vec<String> {
        let (seen, land) = (self.seen_cells(), self.ground.land.len());
        let who = match &self.observers[..] {
            [(mast, _)] => format!("the observer at {} sees", mast.label()),
            all => format!("{} see", counted(all.len(), "observer")),
        };
        let [wide, high] = self.ground.grid.typical_size();
        let (share, area) = (percent(seen as f64, land as f64), units.area(seen as f64 * wide * high));
        let heights =
            self.observers.iter().map(|(_, observer)| f64::from(observer.sight.observer_height) / 1e3);
        vec![
            format!("{who} {seen} of {} ({share}, {area})", counted(land, "cell")),
            sight(&self.optics, heights, self.ground.surface.has_clutter(), units),
        ]
    }
}
