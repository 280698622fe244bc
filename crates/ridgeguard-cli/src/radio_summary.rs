//! What is printed of a link or a network.

use ridgeguard_io::Units;
use ridgeguard_site::Format;
use ridgeguard_site::radio::{Link, Network, Station};
use ridgeguard_text::decimal;

use crate::commands::verify::fault_lines;
use crate::summary::listing;
use crate::{Failure, Outcome, terminal};

/// Prints a network that was found or checked.
pub(crate) fn show(network: &Network, json: bool, units: Units) -> Result<Outcome, Failure> {
    if json {
        terminal::print(|out| network.write(Format::Json, out))?;
    } else {
        let mut lines = network.verdict(units);
        if let Some(faults) = &network.faults {
            lines[0].insert_str(0, if faults.is_empty() { "verified: " } else { "failed: " });
            lines.extend(fault_lines(faults));
        }
        if network.clearing.is_none() {
            let units = network.is_in_metres().then_some(units);
            lines.extend(stations(network, units));
            lines.extend(hops(&network.links, units));
        }
        terminal::print_lines(&[network.inputs(units), lines].concat())?;
        terminal::warn(&network.warnings);
    }
    Ok(if network.is_valid() { Outcome::Done } else { Outcome::NoCover })
}

/// Names a column of lengths. A profile may have no units.
fn heading(name: &str, units: Option<Units>) -> String {
    units.map_or(name.into(), |units| format!("{name} ({})", units.short()))
}

fn length(metres: f64, units: Option<Units>) -> String {
    decimal(units.map_or(metres, |units| (10.0 * metres / units.short().metres().to_f64()).round() / 10.0))
}

/// Lists the first masts, with the columns that apply.
fn stations(network: &Network, units: Option<Units>) -> Vec<String> {
    type Cell<'a> = &'a dyn Fn(&Station) -> Option<String>;
    let on_map = |mast: &Station| mast.row.is_some() && mast.lat.is_none();
    let columns: [(String, Cell); 12] = [
        ("mast".into(), &|mast| Some(mast.id.clone())),
        (heading("x", units), &|mast| mast.row.is_none().then(|| length(mast.x, units))),
        ("row".into(), &|mast| mast.row.map(|row| row.to_string())),
        ("column".into(), &|mast| mast.column.map(|column| column.to_string())),
        ("lat".into(), &|mast| mast.lat.map(|lat| format!("{lat:.6}"))),
        ("lon".into(), &|mast| mast.lon.map(|lon| format!("{lon:.6}"))),
        ("x".into(), &|mast| on_map(mast).then(|| decimal(mast.x))),
        ("y".into(), &|mast| on_map(mast).then(|| decimal(mast.y))),
        (heading("ground", units), &|mast| Some(length(mast.ground, units))),
        (heading("top", units), &|mast| Some(length(mast.top, units))),
        ("cost".into(), &|mast| if mast.existing { Some("existing".into()) } else { mast.cost.map(decimal) }),
        ("name".into(), &|mast| mast.name.clone()),
    ];
    let columns: Vec<_> =
        columns.iter().filter(|(_, cell)| network.stations().any(|mast| cell(mast).is_some())).collect();
    let mut masts: Vec<&Station> = network.stations().collect();
    if network.nodes.len() == 2 {
        masts[1..].rotate_left(1);
    }
    let rows =
        masts.iter().map(|mast| columns.iter().map(|(_, cell)| cell(mast).unwrap_or_default()).collect());
    let numeric = columns.iter().filter(|column| column.0 != "name").count();
    listing(columns.iter().map(|column| column.0.clone()).collect(), rows, masts.len(), numeric)
}

/// Lists the first hops.
pub(crate) fn hops(links: &[Link], units: Option<Units>) -> Vec<String> {
    let lengths = ["length", "margin", "worst at"].map(|name| heading(name, units));
    let row = |link: &Link| {
        let lengths = [link.length, link.margin, link.worst.distance].map(|metres| length(metres, units));
        [link.from.clone(), link.to.clone()].into_iter().chain(lengths).collect()
    };
    listing(
        ["from".into(), "to".into()].into_iter().chain(lengths).collect(),
        links.iter().map(row),
        links.len(),
        5,
    )
}
