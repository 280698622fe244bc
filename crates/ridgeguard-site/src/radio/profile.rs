//! Links and relays on a profile.

use std::path::PathBuf;

use ridgeguard::{Guard, Number, Options, Problem, Status, Terrain};
use ridgeguard_io::{BEND_ADVICE, Length, Part};
use ridgeguard_radio::Hop;
use ridgeguard_radio::profile::Path;
use ridgeguard_report::{Earth, Input};
use serde::{Deserialize, Serialize};

use super::network::{Stage, id};
use super::{Break, Link, Network, Spot, Station, clutter};
use crate::error::Remarks;
use crate::question::Fresnel;
use crate::{Bounds, Error, GridRequest, Layer, RadioRequest};

/// What is asked: all that a saved answer keeps of it, but for the ends.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Asked {
    pub zone: Fresnel,
    /// The raster of the clutter, or an empty path for clutter that was in memory.
    pub clutter: Option<PathBuf>,
    /// The masts, the earth, the sites, and as the greatest distance the longest hop.
    pub sites: Problem,
}

/// A profile of one part, with what is asked on it.
#[derive(Debug)]
pub(super) struct Course {
    pub input: Input,
    pub asked: Asked,
    pub clutter: Option<Terrain>,
    pub remarks: Remarks,
}

impl Course {
    /// Reads the files of `request`, which amends what was `saved`.
    pub fn new(input: &Input, request: &RadioRequest, saved: Option<Asked>) -> Result<Self, Error> {
        refuse_those_for_models(request)?;
        let (part, mut remarks) = (input.only_part("radio")?, Remarks::default());
        if request.clutter_column.is_some() && input.options().clutter_column.is_none() {
            return Err(Error::option("clutter-column", "is for a table that is still to be read"));
        }
        let instead =
            "for true lines, relays need a model: ridgeguard relay MODEL --from LAT,LON --to LAT,LON";
        input
            .profile()
            .warnings
            .iter()
            .for_each(|warning| remarks.warn(warning.replace(BEND_ADVICE, instead)));

        let mut common = request.common.clone();
        (common.max_distance, common.target_height) = (None, None);
        if saved.is_none() && common.earth.is_none() && common.k_factor.is_none() {
            if part.terrain().is_in_metres() {
                common.earth = Some(Earth::Radio);
            } else {
                remarks.warn(
                    "the profile has no units, so the earth is flat: name them with --x-unit and --y-unit"
                        .into(),
                );
            }
        }
        let mut asked = saved.unwrap_or_default();
        asked.zone.amend(&request.grid.hops)?;
        let (warnings, lists) = input.amend(&mut asked.sites, &common)?;
        remarks.warnings.extend(warnings);
        remarks.lists = lists;
        let (option, max_hop) = request.max_hop();
        asked.sites.max_distance = length(option, max_hop, part)?.or(asked.sites.max_distance);
        if asked.sites.max_distance.as_ref().is_some_and(Number::is_zero) {
            return Err(Error::option(option, "must be greater than 0"));
        }

        let saved_raster = asked.clutter.clone().filter(|path| !path.as_os_str().is_empty()).map(Layer::File);
        let raster = request.grid.surface.clutter.clone().or(saved_raster);
        let clutter = clutter::of(input, raster.as_ref(), &mut remarks)?;
        if clutter.is_none() && asked.clutter.is_some() {
            return Err(Error::Request(
                "it was made with clutter that was in no file; give that again with --clutter".into(),
            ));
        }
        asked.clutter = (clutter.is_some() && input.options().clutter_column.is_none())
            .then(|| raster.as_ref().and_then(Layer::path).cloned().unwrap_or_default());
        Ok(Self { input: input.clone(), asked, clutter, remarks })
    }

    pub fn part(&self) -> &Part {
        &self.input.profile().parts[0]
    }

    pub fn path(&self) -> Result<Path<'_>, Error> {
        let path = Path::new(self.part().terrain())?;
        let path = self.asked.zone.zone()?.into_iter().try_fold(path, Path::with_zone)?;
        let path = self.asked.sites.k_factor.iter().try_fold(path, Path::with_curvature)?;
        Ok(self.clutter.iter().try_fold(path, Path::with_clutter)?)
    }

    /// Returns the heights that `request` gives the ends for their own.
    pub fn end_heights(&self, request: &RadioRequest) -> Result<[Option<Number>; 2], Error> {
        let [first, second] =
            request.end_heights().map(|(option, height)| length(option, height, self.part()));
        Ok([first?, second?])
    }

    /// Stands the masts at the two ends of the profile.
    fn ends(&self, path: &Path, request: &RadioRequest) -> Result<[Guard; 2], Error> {
        let ([first, second], extent) = (self.end_heights(request)?, self.part().terrain().extent());
        let stand =
            |x, own: Option<Number>| path.station(x, own.unwrap_or(self.asked.sites.observer_height.clone()));
        Ok([stand(&extent.from, first)?, stand(&extent.to, second)?])
    }

    /// Describes the place at `x` as seen from a mast.
    fn spot(&self, from: &Guard, x: &Number) -> Spot {
        let (part, extent) = (self.part(), self.part().terrain().extent());
        let x = x.clamp(&extent.from, &extent.to);
        let ground = part.terrain().height_at(x).unwrap_or_default();
        Spot::new(
            (x - &from.x).abs().to_f64(),
            [x.to_f64(), ground.to_f64()],
            part.track().map(|track| track.at(x)),
        )
    }

    fn station(&self, mast: &Guard) -> Station {
        let site = mast.site.zip(self.asked.sites.sites.as_ref()).map(|(index, sites)| &sites[index]);
        let spot = self.spot(mast, &mast.x);
        Station {
            name: site.and_then(|site| site.name.clone()),
            x: mast.x.to_f64(),
            x_exact: Some(mast.x.clone()),
            y: mast.y.to_f64(),
            lat: spot.lat,
            lon: spot.lon,
            ground: mast.y.to_f64(),
            height: mast.height.to_f64(),
            height_exact: Some(mast.height.clone()),
            top: mast.top().to_f64(),
            range: site.and_then(|site| site.range.as_ref()).map(Number::to_f64),
            cost: site.filter(|site| !site.existing).and_then(|site| site.cost.as_ref()).map(Number::to_f64),
            existing: site.is_some_and(|site| site.existing),
            ..Station::default()
        }
    }

    /// Makes the network of two ends and then relays, with the `hops` of the chain through them.
    pub fn into_network(self, masts: &[Guard], hops: &[Hop]) -> Network {
        let link = |(ends, hop): ([usize; 2], &Hop)| {
            let [from, to] = ends.map(|index| &masts[index]);
            let step = Number::from_f64(hop.worst).unwrap_or_default().round_to(6);
            let x = if from.x <= to.x { &from.x + &step } else { &from.x - &step };
            Link::new(ends.map(|index| id(index, 2)), ends, hop, self.spot(from, &x))
        };
        let links = chain(masts.len()).zip(hops).map(link).collect();
        let stations = masts.iter().map(|mast| self.station(mast)).collect();
        Network::new(Stage::Profile(self.into()), stations, 2, links)
    }
}

/// Returns the hops of a chain among so many masts, of which the first two are its ends.
pub(super) fn chain(masts: usize) -> impl Iterator<Item = [usize; 2]> {
    [0].into_iter().chain(2..masts).zip((2..masts).chain([1])).map(Into::into)
}

fn length(option: &str, length: &Option<Length>, part: &Part) -> Result<Option<Number>, Error> {
    match length.as_ref().map(|length| length.resolve(part.terrain())).transpose() {
        Ok(Some(length)) if length < Number::ZERO => Err(Error::option(option, "must not be negative")),
        resolved => resolved.map_err(|cause| Error::Request(format!("--{option}: {cause}"))),
    }
}

fn refuse_those_for_models(request: &RadioRequest) -> Result<(), Error> {
    let mut grid = GridRequest { hops: Default::default(), ..request.grid.clone() };
    grid.surface.clutter = None;
    let instead = |flag| match flag {
        "--existing" | "--cost" => ": there, the list of --sites has columns for that",
        "--forbidden" => ": there, give stretches with --forbid",
        _ => "",
    };
    match request.nodes.as_ref().map(|_| "--nodes").or(grid.any_flag()) {
        Some(flag) => Err(Error::Request(format!(
            "{flag} is for an elevation model, and this is a profile{}",
            instead(flag)
        ))),
        None => Ok(()),
    }
}

pub(super) fn link(input: &Input, request: &RadioRequest) -> Result<Network, Error> {
    let course = Course::new(input, request, None)?;
    let path = course.path()?;
    let ends = course.ends(&path, request)?;
    let link = path.link(&ends);
    let mut network = course.into_network(&ends, &[link.hop]);
    network.clearing = Some((&link).into());
    Ok(network.advised(request))
}

pub(super) fn relay(input: &Input, request: &RadioRequest, options: &Options) -> Result<Network, Error> {
    let course = Course::new(input, request, None)?;
    let path = course.path()?;
    let ends = course.ends(&path, request)?;
    let chain = path.relay(&ends, &course.asked.sites, options)?;
    let dead_end = |(end, mast): (usize, &Guard)| Break {
        from: id(end, 2),
        toward: id(1 - end, 2),
        reaches: course.spot(&ends[end], &mast.x),
    };
    let breaks = chain.dead_ends.iter().flatten().enumerate().map(dead_end).collect();
    let mut network = course.into_network(&[&ends[..], &chain.relays].concat(), &chain.hops);
    network.bounds = Some(Bounds {
        status: chain.status,
        lower_bound: chain.relays.len(),
        cost_lower_bound: chain.cost.as_ref().filter(|_| chain.status == Status::Optimal).map(Number::to_f64),
        seen_cells_bound: None,
        stopped: chain.stopped,
    });
    (network.breaks, network.sites, network.stats) = (breaks, chain.sites, chain.stats);
    Ok(network.advised(request))
}
