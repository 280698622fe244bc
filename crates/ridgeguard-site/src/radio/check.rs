//! Checks a saved link or network, hop by hop, with the plain checks.

use std::path::PathBuf;

use rayon::prelude::*;
use ridgeguard::{Guard, Number, Site, Status, StopReason};
use ridgeguard_grid::Observer;
use ridgeguard_io::{ReadOptions, is_raster};
use ridgeguard_radio::{grid, profile};
use ridgeguard_report::Input;
use ridgeguard_text::{counted, decimal};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::files::{LINK, RELAY};
use super::network::id;
use super::profile::{Asked, Course, chain};
use super::{Landscape, Network, linked, model};
use crate::check::{leave_the_old_grid, misplaced, saved_masts};
use crate::error::Remarks;
use crate::files::{FORMAT, InputRecord, Saved, is_of_kind, without_mark};
use crate::question::Mast;
use crate::{Bounds, Error, Model, RadioRequest};

/// The JSON of a link or of relays, read back.
#[derive(Debug)]
pub struct SavedNetwork {
    name: String,
    bytes: Vec<u8>,
    head: Head,
}

/// What the files of both kinds of ground have.
#[derive(Debug, Deserialize)]
struct Head {
    format: u32,
    kind: String,
    on: String,
    #[serde(default)]
    input: InputRecord,
    status: Option<Status>,
    count: Option<usize>,
    lower_bound: Option<usize>,
    cost: Option<f64>,
    cost_lower_bound: Option<f64>,
    site_count: Option<usize>,
    stopped: Option<StopReason>,
    #[serde(default)]
    links: Vec<SavedLink>,
}

#[derive(Debug, Deserialize)]
struct SavedLink {
    from: String,
    to: String,
}

#[derive(Deserialize)]
struct OnProfile {
    problem: Asked,
    nodes: [SavedMast; 2],
    guards: Vec<SavedMast>,
}

#[derive(Deserialize)]
struct SavedMast {
    x: f64,
    x_exact: Option<Number>,
    height: f64,
    height_exact: Option<Number>,
    #[serde(default)]
    existing: bool,
    range: Option<f64>,
    cost: Option<f64>,
}

impl SavedMast {
    fn is_like(&self, site: &Site) -> bool {
        let [range, cost] = [&site.range, &site.cost].map(|number| number.as_ref().map(Number::to_f64));
        self.range == range && (site.existing || self.cost == cost)
    }
}

/// Returns the exact number, unless someone has changed the float beside it.
fn exact(float: f64, exact: &Option<Number>) -> Number {
    exact.clone().filter(|exact| exact.to_f64() == float).or(Number::from_f64(float).ok()).unwrap_or_default()
}

impl SavedNetwork {
    /// Tells whether these are the contents, or the start, of a saved link or network.
    pub fn is_one(bytes: &[u8]) -> bool {
        is_of_kind(bytes, LINK) || is_of_kind(bytes, RELAY)
    }

    /// Takes the contents of a file. `name` stands in messages.
    pub fn from_bytes(bytes: &[u8], name: &str) -> Result<Self, Error> {
        if !Self::is_one(bytes) {
            return Err(Error::file(name, "it is not the JSON of a link or of relays"));
        }
        let bytes = without_mark(bytes).into_owned();
        let head: Head = serde_json::from_slice(&bytes).map_err(|error| Error::file(name, error))?;
        if head.format > FORMAT {
            return Err(Error::file(
                name,
                format!("it has format {}, which needs a newer ridgeguard", head.format),
            ));
        }
        Ok(Self { name: name.to_owned(), bytes, head })
    }

    /// Returns the files of the profile or the model that it was made on.
    pub fn files(&self) -> &[PathBuf] {
        &self.head.input.files
    }

    /// Returns how to read the ground in `files`: by `options`, and where they do not say, as it was read then.
    pub fn reading(&self, options: ReadOptions, files: &[PathBuf]) -> ReadOptions {
        let mut saved = self.head.input.options.clone();
        // A line that was draped on a model may be given that model again.
        if files.first().is_some_and(is_raster) {
            saved.dem.clear();
        }
        options.or(saved)
    }

    fn read<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde_json::from_slice(&self.bytes).map_err(|error| Error::file(&self.name, error))
    }

    fn is_link(&self) -> bool {
        self.head.kind == LINK
    }

    /// Gives a checked network its faults, and if the question `is_unchanged` what the file claims of it.
    fn judge(&self, mut network: Network, mut faults: Vec<String>, is_unchanged: bool) -> Network {
        let Head { status, count, lower_bound, cost, cost_lower_bound, site_count, stopped, .. } = self.head;
        let (relays, is_optimal) = (network.guards.len(), status == Some(Status::Optimal));
        let claims = [
            count
                .filter(|&count| count != relays)
                .map(|count| format!("it says that it has {}, but lists {relays}", counted(count, "relay"))),
            lower_bound
                .filter(|&bound| is_optimal && bound != relays)
                .map(|bound| format!("it says that it is optimal, but its bound is {bound}")),
            cost.zip(network.cost()).filter(|(said, found)| said != found).map(|(said, found)| {
                format!("it says that it costs {}, but it costs {}", decimal(said), decimal(found))
            }),
        ];
        if is_unchanged {
            faults.extend(claims.into_iter().flatten());
            let bounds = |(status, lower_bound)| Bounds {
                status,
                lower_bound,
                cost_lower_bound,
                seen_cells_bound: None,
                stopped,
            };
            (network.bounds, network.sites) = (status.zip(lower_bound).map(bounds), site_count.unwrap_or(0));
        }
        network.faults = Some(faults);
        network
    }
}

/// Rechecks every hop of a saved link or network on `landscape`, and lists the rules that it breaks. The file
/// brings its question along, and `request` amends that.
///
/// It does not check that no better network exists.
pub fn verify(landscape: &Landscape, saved: &SavedNetwork, request: &RadioRequest) -> Result<Network, Error> {
    request.validate(saved.is_link())?;
    match (landscape, saved.head.on.as_str()) {
        (Landscape::Profile(input), "profile") => on_profile(input, saved, request),
        (Landscape::Model(model), "model") => on_model(model, saved, request),
        (Landscape::Profile(_), _) => {
            Err(Error::file(&saved.name, "it was made on an elevation model, and this is a profile"))
        }
        (Landscape::Model(_), _) => {
            Err(Error::file(&saved.name, "it was made on a profile, and this is an elevation model"))
        }
    }
}

fn hop_faults(ids: [String; 2], is_clear: bool, is_in_range: bool) -> impl Iterator<Item = String> {
    let causes = [(!is_clear).then_some("is blocked"), (!is_in_range).then_some("is too long")];
    causes.into_iter().flatten().map(move |cause| format!("the hop from {} to {} {cause}", ids[0], ids[1]))
}

fn on_profile(input: &Input, saved: &SavedNetwork, request: &RadioRequest) -> Result<Network, Error> {
    let OnProfile { problem: asked, nodes, guards } = saved.read()?;
    let course = Course::new(input, request, Some(asked.clone()))?;
    let (path, problem, own_heights) = (course.path()?, &course.asked.sites, course.end_heights(request)?);
    let is_unchanged = course.asked == asked && own_heights == [None, None];
    let (mut sites, mut faults) = (ridgeguard::sites(course.part().terrain(), problem)?, Vec::new());
    sites.retain(|site| site.site.is_some() || nodes.iter().all(|end| exact(end.x, &end.x_exact) != site.x));

    let mut masts: Vec<Guard> = Vec::new();
    for (index, mast) in nodes.iter().chain(&guards).enumerate() {
        let (x, height) = (exact(mast.x, &mast.x_exact), exact(mast.height, &mast.height_exact));
        let here =
            &sites[sites.partition_point(|site| site.x < x)..sites.partition_point(|site| site.x <= x)];
        let listed = |site: &Guard| site.site.zip(problem.sites.as_ref()).map(|(index, sites)| &sites[index]);
        // What a mast has from the question follows the question when a flag amends that.
        let is_usual = height == asked.sites.observer_height;
        let fits = |site: &&Guard| {
            listed(site).is_some_and(|site| site.existing) == mast.existing
                && (site.height == height
                    || is_usual && listed(site).is_none_or(|site| site.height.is_none()))
        };
        // Sites may differ in nothing but range and cost. Each mast has the one that the file describes.
        let likeness = |site: &&Guard| listed(site).map(|site| mast.is_like(site));
        let site = here.iter().filter(fits).max_by_key(likeness).filter(|_| index >= 2);
        if site.is_none() && index >= 2 {
            let cause = if here.is_empty() {
                "is not on an allowed site"
            } else {
                "is not the mast that its site allows"
            };
            faults.push(format!("relay {} at x = {x:?} {cause}", id(index, 2)));
        }
        let own = own_heights.get(index).cloned().flatten();
        let height = own.unwrap_or(if is_usual { problem.observer_height.clone() } else { height });
        let unfit =
            || format!("mast {} at x = {x:?} is off the profile, or has a negative height", id(index, 2));
        masts.push(
            site.cloned()
                .or(path.station(&x, height).ok())
                .ok_or_else(|| Error::file(&saved.name, unfit()))?,
        );
    }
    let extent = course.part().terrain().extent();
    if [&masts[0].x, &masts[1].x] != [&extent.from, &extent.to] {
        faults.push("its ends are not those of the profile".into());
    }

    let pairs: Vec<[usize; 2]> = chain(masts.len()).collect();
    let check = |&ends: &[usize; 2]| {
        let [from, to] = ends.map(|end| &masts[end]);
        let is_near = |mast: &Guard| {
            problem.range_from(mast.site).is_none_or(|range| (&from.x - &to.x).abs() <= *range)
        };
        hop_faults(
            ends.map(|end| id(end, 2)),
            profile::check::is_clear(&path, from, to),
            is_near(from) && is_near(to),
        )
    };
    faults.par_extend(pairs.par_iter().flat_map_iter(check));
    let hops: Vec<_> = pairs.par_iter().map(|&[from, to]| path.hop(&masts[from], &masts[to])).collect();
    let clearing = saved.is_link().then(|| (&path.link(&[masts[0].clone(), masts[1].clone()])).into());
    let mut network = course.into_network(&masts, &hops);
    network.clearing = clearing;
    Ok(saved.judge(network, faults, is_unchanged))
}

fn on_model(model: &Model, saved: &SavedNetwork, request: &RadioRequest) -> Result<Network, Error> {
    let (mut file, sites): (Saved, _) = (saved.read()?, model::for_sites(request)?);
    let (mut remarks, mut faults, nodes) = (Remarks::default(), Vec::new(), file.nodes.len());
    let mut question = file
        .problem
        .clone()
        .filter(|_| nodes >= 2)
        .ok_or_else(|| Error::file(&saved.name, "it lacks its problem or its nodes"))?;
    let grid = question.grid(model, &sites)?;
    let is_same_grid = file.is_for(&grid.frame);
    if !is_same_grid {
        leave_the_old_grid(&mut question, &sites, &saved.name, &mut remarks)?;
    }
    question.amend(&sites, &grid, &mut remarks)?;
    file.guards.splice(..0, std::mem::take(&mut file.nodes));
    let mut masts = saved_masts(&file, &grid, is_same_grid, &mut faults)
        .map_err(|cause| Error::file(&saved.name, cause))?;
    let mut is_unchanged = is_same_grid && file.problem.as_ref() == Some(&question);
    for (end, (option, height)) in masts.iter_mut().zip(request.end_heights()) {
        end.height = crate::question::metres(option, height)?.or(end.height);
        is_unchanged &= height.is_none();
    }

    let mut setting = model::read(question, grid, request, &masts, saved.is_link(), remarks)?;
    let (relays, towers) = crate::check::stand(&mut setting, masts[nodes..].to_vec(), &mut faults)?;
    faults.extend(misplaced(&setting, &relays, &towers, is_unchanged));
    let price = |relay: Mast| {
        let listed = setting
            .masts
            .iter()
            .filter(|site| site.cell() == relay.cell())
            .map(|site| site.cost.or(setting.question.cost));
        let prices: Vec<Option<f64>> = listed.chain([setting.question.cost]).collect();
        Mast {
            cost: if prices.contains(&relay.cost) && relay.cost.is_some() { relay.cost } else { prices[0] },
            ..relay
        }
    };
    masts.splice(nodes.., relays.into_iter().map(price).collect::<Vec<_>>());
    let stand = |(index, mast)| model::stand(&mut setting, mast, &id(index, nodes));
    let observers: Vec<Observer> = masts.iter().enumerate().map(stand).collect::<Result<_, _>>()?;

    let (area, index_of) =
        (model::area(&setting)?, |name: &str| (0..masts.len()).find(|&index| id(index, nodes) == name));
    let mut pairs: Vec<[usize; 2]> = Vec::new();
    if nodes == 2 {
        pairs.extend(chain(masts.len()));
    } else {
        for SavedLink { from, to } in &saved.head.links {
            match index_of(from).zip(index_of(to)) {
                Some(ends) => pairs.push(ends.into()),
                None => faults.push(format!(
                    "the hop from {} to {} lacks a mast",
                    ridgeguard_text::quoted(from),
                    ridgeguard_text::quoted(to)
                )),
            }
        }
    }
    let mut hops = Vec::new();
    for ends in pairs {
        let [from, to] = ends.map(|end| &observers[end]);
        faults.extend(hop_faults(
            ends.map(|end| id(end, nodes)),
            grid::check::is_clear(&area, from, to),
            area.are_in_range(from, to),
        ));
        hops.push((ends, area.hop(from, to)?));
    }
    faults.extend(linked::apart(masts.len(), hops.iter().map(|hop| hop.0), |index| id(index, nodes)));
    let clearing = saved.is_link().then(|| area.link(&[observers[0], observers[1]])).transpose()?;
    let mut network = model::assemble(setting, &masts, &observers, nodes, &hops);
    network.clearing = clearing.as_ref().map(Into::into);
    Ok(saved.judge(network, faults, is_unchanged))
}
