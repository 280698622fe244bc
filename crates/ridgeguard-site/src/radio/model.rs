//! Links and relays on an elevation model.

use ridgeguard::Options;
use ridgeguard_grid::{Cell, Observer};
use ridgeguard_io::Purpose;
use ridgeguard_radio::Hop;
use ridgeguard_radio::grid::{Area, Edge};

use super::network::{Stage, id};
use super::{Break, Link, Network, Spot, Station};
use crate::error::Remarks;
use crate::ground::{Grid, Ground};
use crate::question::{Mast, Question, Radio, Reader, Setting, Strips, metres, micrometres};
use crate::siting::status;
use crate::{Bounds, Error, Model, RadioRequest, SiteRequest};

/// Returns the part of a request that a siting would take.
pub(super) fn for_sites(request: &RadioRequest) -> Result<SiteRequest, Error> {
    if request.clutter_column.is_some() {
        return Err(Error::option(
            "clutter-column",
            "is for tables; on a model, give a raster with --clutter FILE",
        ));
    }
    let (grid, common, reading) = (request.grid.clone(), request.common.clone(), request.reading.clone());
    let mut sites = SiteRequest { grid, common, reading, ..SiteRequest::default() };
    let (option, max_hop) = request.max_hop();
    metres(option, max_hop)?;
    (sites.grid.hops.linked, sites.grid.hops.max_hop) = (true, max_hop.clone());
    (sites.common.max_distance, sites.common.target_height) = (None, None);
    (sites.reading.from, sites.reading.to, sites.reading.dem) = (None, None, Vec::new());
    Ok(sites)
}

/// Reads the ground for the relays between `masts`, or if it `is_link` only the ground between them.
pub(super) fn read(
    mut question: Question,
    grid: Grid,
    request: &RadioRequest,
    masts: &[Mast],
    is_link: bool,
    remarks: Remarks,
) -> Result<Setting, Error> {
    let radio = question.radio.get_or_insert_default().clone();
    question.sight.k_factor = radio.k_factor;
    let mut cells = Strips::default();
    masts.iter().for_each(|mast| cells.push_cell(mast.cell()));
    // Of a large model only what lies near the targets is read. Without a distance, that is all of it.
    let near = Question {
        targets: Some(cells.join(Strips::default())),
        within: is_link.then_some(0.0),
        ..question.clone()
    };
    let mut setting = Setting::read(near, grid, request.grid.surface.clutter.as_ref(), masts, remarks)?;
    setting.question = question;
    Ok(setting)
}

/// Returns the masts at `--from` and `--to`, and then those of `--nodes`.
fn nodes(grid: &Grid, request: &RadioRequest, remarks: &mut Remarks) -> Result<Vec<Mast>, Error> {
    let (reading, mut nodes) = (&request.reading, Vec::new());
    for ((flag, position), (option, height)) in
        [("from", &reading.from), ("to", &reading.to)].into_iter().zip(request.end_heights())
    {
        match (position, metres(option, height)?) {
            (Some(position), height) => nodes.push(Mast { height, ..Mast::on(grid.locate(flag, position)?) }),
            (None, Some(_)) if request.nodes.is_some() => {
                return Err(Error::option(option, format!("needs --{flag}")));
            }
            (None, _) => {}
        }
    }
    if matches!(&nodes[..], [from, to] if from.cell() == to.cell()) {
        return Err(Error::Request(format!("--from and --to are on the same cell of {}", grid.name())));
    }
    if let Some(list) = &request.nodes {
        let mut reader = Reader { grid, reading, lists: &request.common.lists, remarks };
        nodes.extend(reader.located(list, Purpose::Sites, true)?.into_iter().map(Mast::listed));
    }
    match (nodes.len(), &request.nodes) {
        (2.., _) => Ok(nodes),
        (_, Some(_)) => Err(Error::option("nodes", "must list at least two places")),
        _ => Err(Error::Request(format!(
            "{} is an elevation model, so give the ends with --from and --to",
            grid.name()
        ))),
    }
}

/// Stands a mast that must have ground. Unless it has a range of its own, that is the longest hop.
pub(crate) fn stand(setting: &mut Setting, mast: &Mast, label: &str) -> Result<Observer, Error> {
    let mut sight = setting.problem.sight;
    sight.max_distance = longest_hop(&setting.question);
    let on_void = format!("{label} at {} stands on a void", mast.label());
    mast.observer(&setting.ground, sight, &mut setting.remarks)?
        .ok_or_else(|| Error::file(setting.ground.grid.name(), on_void))
}

pub(crate) fn longest_hop(question: &Question) -> Option<u64> {
    question.radio.as_ref().and_then(|radio| radio.max_hop).map(micrometres)
}

pub(super) fn area(setting: &Setting) -> Result<Area<'_>, Error> {
    let radio: Radio = setting.question.radio.clone().unwrap_or_default();
    Ok(Area::new(&setting.ground.surface, radio.zone.zone()?))
}

fn prepare(
    model: &Model,
    request: &RadioRequest,
    is_link: bool,
) -> Result<(Setting, Vec<Mast>, Vec<Observer>), Error> {
    let (sites, mut question, mut remarks) = (for_sites(request)?, Question::default(), Remarks::default());
    let grid = question.grid(model, &sites)?;
    question.amend(&sites, &grid, &mut remarks)?;
    let masts = nodes(&grid, request, &mut remarks)?;
    let mut setting = read(question, grid, request, &masts, is_link, remarks)?;
    let node = |(index, mast)| stand(&mut setting, mast, &id(index, masts.len()));
    let observers = masts.iter().enumerate().map(node).collect::<Result<_, _>>()?;
    Ok((setting, masts, observers))
}

pub(super) fn link(model: &Model, request: &RadioRequest) -> Result<Network, Error> {
    let (setting, masts, observers) = prepare(model, request, true)?;
    let link = area(&setting)?.link(&[observers[0], observers[1]])?;
    let mut network = assemble(setting, &masts, &observers, 2, &[([0, 1], link.hop)]);
    network.clearing = Some((&link).into());
    Ok(network.advised(request))
}

pub(super) fn relay(model: &Model, request: &RadioRequest, options: &Options) -> Result<Network, Error> {
    let start = std::time::Instant::now();
    let (mut setting, mut masts, mut observers) = prepare(model, request, false)?;
    let (problem, longest_hop) = (&mut setting.problem, longest_hop(&setting.question));
    for sight in problem.sites.iter_mut().map(|site| &mut site.observer.sight).chain([&mut problem.sight]) {
        sight.max_distance = sight.max_distance.or(longest_hop);
    }
    let mut options = options.clone();
    options.time_limit = options.time_limit.map(|limit| limit.saturating_sub(start.elapsed()));
    let found = area(&setting)?.relay(&observers, &setting.problem, &options)?;

    let (nodes, ground) = (masts.len(), &setting.ground);
    for relay in &found.relays {
        let free = || Mast::on(ground.on_grid(relay.site.observer.cell));
        let cost = setting.cost_scale.map(|scale| relay.site.cost as f64 / scale);
        masts.push(Mast { cost, ..relay.index.map_or_else(free, |index| setting.masts[index].clone()) });
        observers.push(relay.site.observer);
    }
    let describe =
        |edge: &Edge| link_between(ground, &observers, edge.ends, &edge.hop, |index| id(index, nodes));
    let direct = found.direct.iter().filter(|_| nodes > 2).map(describe).collect();
    let breaks = found.dead_end.map(|dead_end| {
        let from = observers[dead_end.nodes[0]].cell;
        let distance =
            (ground.surface.spacing().squared_distance(from, dead_end.nearest) as f64).sqrt() / 1e6;
        let [from_id, toward] = dead_end.nodes.map(|node| id(node, nodes));
        Break { from: from_id, toward, reaches: spot(ground, [from, dead_end.nearest], 1.0, distance) }
    });
    let bounds = Bounds {
        status: status(found.status),
        lower_bound: found.lower_bound,
        cost_lower_bound: setting.cost_scale.map(|scale| found.cost_bound as f64 / scale),
        seen_cells_bound: None,
        stopped: found.stopped,
    };
    let (sites, hops): (usize, Vec<_>) =
        (setting.site_count(), found.edges.iter().map(|edge| (edge.ends, edge.hop)).collect());
    let mut network = assemble(setting, &masts, &observers, nodes, &hops);
    (network.bounds, network.margin_bound, network.direct) = (Some(bounds), found.margin_bound, direct);
    (network.breaks, network.sites, network.stats) = (breaks.into_iter().collect(), sites, found.stats);
    Ok(network.advised(request))
}

/// Makes the network of `masts`, which stand as `observers`, and the first so many of which are `nodes`.
pub(super) fn assemble(
    setting: Setting,
    masts: &[Mast],
    observers: &[Observer],
    nodes: usize,
    hops: &[([usize; 2], Hop)],
) -> Network {
    let ground = &setting.ground;
    let mut stations: Vec<Station> =
        masts.iter().zip(observers).map(|(mast, observer)| station(ground, mast, observer)).collect();
    stations[..nodes].iter_mut().for_each(|node| (node.cost, node.existing) = (None, false));
    let links = hops
        .iter()
        .map(|(ends, hop)| link_between(ground, observers, *ends, hop, |index| id(index, nodes)))
        .collect();
    Network::new(Stage::Model(setting.into()), stations, nodes, links)
}

pub(crate) fn station(ground: &Ground, mast: &Mast, observer: &Observer) -> Station {
    let (foot, spot) =
        (ground.surface.ground_at(observer.cell).unwrap_or(0), spot(ground, [observer.cell; 2], 0.0, 0.0));
    let metres = |millimetres: i32| f64::from(millimetres) / 1e3;
    Station {
        name: mast.name.clone(),
        row: Some(mast.row),
        column: Some(mast.column),
        x: spot.x,
        y: spot.y,
        lat: spot.lat,
        lon: spot.lon,
        ground: metres(foot),
        height: metres(observer.sight.observer_height),
        top: metres(foot + observer.sight.observer_height),
        range: mast.range,
        cost: mast.cost.filter(|_| !mast.existing),
        existing: mast.existing,
        ..Station::default()
    }
}

pub(crate) fn link_between(
    ground: &Ground,
    masts: &[Observer],
    ends: [usize; 2],
    hop: &Hop,
    id: impl Fn(usize) -> String,
) -> Link {
    let share = if hop.length > 0.0 { hop.worst / hop.length } else { 0.0 };
    Link::new(ends.map(id), ends, hop, spot(ground, ends.map(|end| masts[end].cell), share, hop.worst))
}

/// Describes the place at a `share` of the way between two cells of the surface.
fn spot(ground: &Ground, cells: [Cell; 2], share: f64, distance: f64) -> Spot {
    let [from, to] = cells.map(|cell| ground.on_grid(cell));
    let between = |from: usize, to: usize| from as f64 + 0.5 + share * (to as f64 - from as f64);
    let (column, row) = (between(from.column, to.column), between(from.row, to.row));
    Spot::new(distance, ground.grid.frame.to_map(column, row), ground.grid.position_at(column, row))
}
