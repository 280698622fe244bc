//! The options that grids share with profiles. They are declared there; here the rest of those are hidden.

use std::sync::LazyLock;

use clap::{Arg, Args, Command};
use ridgeguard_io::ReadOptions;
use ridgeguard_report::Request;

use crate::Error;

/// The options of profiles that say how to read a model or a table.
const READING: [&str; 7] = ["crs", "x_unit", "y_unit", "decimal", "nodata", "sheet", "dem_crs"];
/// Those that say what is asked, and mean nothing on a grid.
const FOR_PROFILES: [&str; 6] = ["guards", "anywhere", "site_spacing", "forbid", "cover", "require"];
/// Those that only a siting takes, and no viewshed.
const FOR_SITING: [&str; 7] =
    ["sites", "targets", "redundancy", "budget", "share", "target_column", "target_sheet"];

/// Help that reads differently on a grid.
const HELP: [(&str, &str); 9] = [
    ("earth", "The earth's shape: optical is k = 7/6 and radio k = 4/3 [default: optical]"),
    ("sites", "Only at the places in this list, with optional name, height, range, cost and existing"),
    ("targets", "The cells of the places in this list"),
    ("redundancy", "Every cell by K towers [default: 1]"),
    ("budget", "As many cells as N new towers can see"),
    ("share", "At least this share of the cells, as in 95%"),
    ("x_unit", "The unit of the map coordinates of a model without a coordinate system [default: m]"),
    ("y_unit", "The unit of the model's heights"),
    ("sheet", "The sheet of a route in a workbook, by name or by number from 1"),
];

/// Hides an option that a siting does not take, and words its help for grids.
pub(super) fn for_siting(option: Arg) -> Arg {
    static ALL_READING: LazyLock<Command> =
        LazyLock::new(|| ReadOptions::augment_args(Command::new("reading")));
    let id = option.get_id().as_str();
    let is_reading = ALL_READING.get_arguments().any(|it| it.get_id() == id);
    let is_hidden = FOR_PROFILES.contains(&id) || is_reading && !READING.contains(&id);
    let help = HELP.iter().find(|help| help.0 == id).map(|help| help.1);
    let option = if is_reading { option.help_heading("Reading the files") } else { option };
    let option = if let Some(help) = help { option.help(help).long_help(None) } else { option };
    if is_hidden { option.hide(true) } else { option }
}

/// Is [`for_siting`] for a viewshed.
pub(super) fn for_viewshed(option: Arg) -> Arg {
    let is_hidden = FOR_SITING.contains(&option.get_id().as_str()) || option.get_id() == "sheet";
    if is_hidden { option.hide(true) } else { for_siting(option) }
}

/// Refuses the options that are set, but mean nothing on a grid.
pub(super) fn refuse_those_for_profiles(request: &Request, reading: &ReadOptions) -> Result<(), Error> {
    let Request { guards, anywhere, site_spacing, forbid, cover, require, .. } = request;
    let are_set = [
        guards.is_some(),
        *anywhere,
        site_spacing.is_some(),
        !forbid.is_empty(),
        cover.is_some(),
        !require.is_empty(),
    ];
    let asked =
        FOR_PROFILES.into_iter().zip(are_set).filter(|(_, is_set)| *is_set).map(|(id, _)| id.to_owned());
    // Only the fields that are set are written.
    let saved = serde_json::to_value(reading).unwrap_or_default();
    let read = saved
        .as_object()
        .into_iter()
        .flat_map(|fields| fields.keys().cloned())
        .filter(|id| !READING.contains(&id.as_str()));
    let Some(id) = asked.chain(read).next() else { return Ok(()) };
    let instead = match id.as_str() {
        "forbid" => ": on a model, give polygons with --forbidden FILE",
        "require" => ": on a model, give polygons with --area FILE",
        "dem" => ": name the model without a flag",
        _ => ", not for whole models",
    };
    Err(Error::option(&id.replace('_', "-"), format!("is for profiles{instead}")))
}

/// Refuses the options that are set, but mean nothing for a viewshed.
pub(super) fn refuse_those_for_siting(request: &Request) -> Result<(), Error> {
    let Request { sites, targets, redundancy, budget, share, .. } = request;
    let are_set =
        [sites.is_some(), targets.is_some(), redundancy.is_some(), budget.is_some(), share.is_some()];
    let first = FOR_SITING.into_iter().zip(are_set).find(|(_, is_set)| *is_set);
    first.map_or(Ok(()), |(id, _)| {
        Err(Error::option(id, "is for a siting; a viewshed takes a list with --observers FILE"))
    })
}
