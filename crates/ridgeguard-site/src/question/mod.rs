//! A request with its files read: all that a saved plan keeps of what was asked.

mod files;
mod limits;
mod mast;
mod radio;
mod setting;
mod shapes;
mod strips;

use std::path::PathBuf;

use ridgeguard::Number;
use ridgeguard_io::{Purpose, Window};
use ridgeguard_report::Places;
use serde::{Deserialize, Serialize};

pub(crate) use self::files::{Reader, name_of};
pub(crate) use self::mast::{Mast, Optics, metres, micrometres};
pub(crate) use self::radio::{Fresnel, Radio};
pub(crate) use self::setting::{MOST_CELLS, Setting, cost_scale, share_goal};
pub(crate) use self::strips::Strips;
use self::strips::hull;
use crate::error::Remarks;
use crate::ground::Grid;
use crate::{Error, GridRequest, Layer, SiteRequest};

/// A grid of more cells than this is read only as far as it matters.
const WHOLE_CELLS: usize = 4_000_000;

/// What is asked. Lengths are in metres, and cells are those of the whole grid.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Question {
    pub sight: Optics,
    #[serde(deserialize_with = "limits::amount")]
    pub cell_size: Option<f64>,
    /// The file of the clutter, or an empty path for one that was in memory.
    pub clutter: Option<PathBuf>,
    pub redundancy: Option<u32>,
    #[serde(deserialize_with = "limits::share")]
    pub share: Option<f64>,
    pub budget: Option<usize>,
    pub skip_unseeable: bool,
    #[serde(deserialize_with = "limits::amount")]
    pub within: Option<f64>,
    /// As rise over run.
    #[serde(deserialize_with = "limits::amount")]
    pub max_slope: Option<f64>,
    pub free_cells: bool,
    #[serde(deserialize_with = "limits::amount")]
    pub cost: Option<f64>,
    /// The cells to be seen, unless that is all.
    pub targets: Option<Strips>,
    pub allowed: Option<Strips>,
    pub forbidden: Option<Strips>,
    pub sites: Vec<Mast>,
    pub existing: Vec<Mast>,
    /// The hops, if the masts must form one network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radio: Option<Radio>,
}

impl Question {
    /// Takes the size of the cells from `request` if it is set there, and lays the grid.
    pub fn grid(&mut self, model: &crate::Model, request: &SiteRequest) -> Result<Grid, Error> {
        self.cell_size = metres("cell-size", &request.grid.surface.cell_size)?.or(self.cell_size);
        Grid::new(model, self.cell_size)
    }

    /// Takes all else that is set in `request`, and reads its files.
    pub fn amend(&mut self, request: &SiteRequest, grid: &Grid, remarks: &mut Remarks) -> Result<(), Error> {
        request.validate()?;
        // No `..` here: a new option must not compile until it has reached the question.
        let SiteRequest { grid: own, common, reading, method: _, tiles: _ } = request;
        let GridRequest {
            area,
            route,
            share,
            skip_unseeable,
            within,
            allowed,
            forbidden,
            max_slope,
            existing,
            free_cells,
            cost,
            surface,
            hops,
        } = own;
        if hops.linked {
            self.radio.get_or_insert_default();
        }
        match (&mut self.radio, hops.any_flag()) {
            (Some(radio), _) => radio.amend(hops, common, grid)?,
            (None, Some(flag)) => return Err(Error::Request(format!("{flag} needs --linked"))),
            (None, None) => {}
        }
        self.sight.amend(common)?;
        self.clutter = surface
            .clutter
            .as_ref()
            .map(|layer| layer.path().cloned().unwrap_or_default())
            .or(self.clutter.take());
        let share = share.or(common.share).map(|share| Number::from(share).to_f64());
        if share.is_some() || common.budget.is_some() {
            (self.share, self.budget) = (share, common.budget);
        }
        self.redundancy = common.redundancy.or(self.redundancy);
        self.skip_unseeable |= skip_unseeable;
        self.within = metres("within", within)?.or(self.within);
        self.max_slope = max_slope.map(|slope| slope.grade).or(self.max_slope);
        self.free_cells |= free_cells;
        self.cost = cost.as_ref().map(Number::to_f64).or(self.cost);
        self.validate()?;

        let mut reader = Reader { grid, reading, lists: &common.lists, remarks };
        let mut read_area =
            |layer: &Option<Layer>| layer.as_ref().map(|layer| reader.area(layer)).transpose();
        let area = read_area(area)?;
        self.allowed = read_area(allowed)?.or(self.allowed.take());
        self.forbidden = read_area(forbidden)?.or(self.forbidden.take());
        let route = route.as_ref().map(|file| reader.route(file)).transpose()?;
        let points = common.targets.as_ref().map(|file| targets(&mut reader, file)).transpose()?;
        self.targets =
            [area, route, points].into_iter().flatten().reduce(Strips::join).or(self.targets.take());
        if let Some(file) = &common.sites {
            self.sites = reader.located(file, Purpose::Sites, false)?.into_iter().map(Mast::listed).collect();
        }
        if let Some(file) = existing {
            let standing = |place| Mast { existing: true, ..Mast::listed(place) };
            self.existing = reader.located(file, Purpose::Sites, false)?.into_iter().map(standing).collect();
        }
        Ok(())
    }

    fn validate(&self) -> Result<(), Error> {
        let is_redundant = self.redundancy() > 1;
        let faults = [
            (!(1..=100).contains(&self.redundancy()), "--redundancy must be from 1 to 100"),
            (self.share.is_some() && self.budget.is_some(), "--share cannot be combined with --budget"),
            (is_redundant && self.share.is_some(), "--share cannot be combined with --redundancy"),
            (is_redundant && self.budget.is_some(), "--budget cannot be combined with --redundancy"),
            (self.cost.is_some_and(|cost| cost < 0.0), "--cost must not be negative"),
        ];
        faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(Error::Request(fault.1.into())))
    }

    /// Returns the clutter that is `given`, or else that of the saved file.
    pub fn clutter(&self, given: Option<&Layer>) -> Result<Option<Layer>, Error> {
        if given.is_none() && self.clutter.as_ref().is_some_and(|path| path.as_os_str().is_empty()) {
            return Err(Error::Request(
                "the plan was made with clutter that was in no file; give it with --clutter FILE".into(),
            ));
        }
        Ok(given.cloned().or(self.clutter.clone().map(Layer::File)))
    }

    /// Returns the option that asks for less than a full cover, if one is set.
    pub fn partial_goal(&self) -> Option<&'static str> {
        self.share.map(|_| "share").or(self.budget.map(|_| "budget"))
    }

    pub fn redundancy(&self) -> u32 {
        self.redundancy.unwrap_or(1)
    }

    /// Tells whether towers may stand on cells that are not listed. A list of only existing towers leaves them free.
    pub fn has_free_cells(&self) -> bool {
        self.free_cells || self.sites.iter().all(|site| site.existing)
    }

    /// Returns the part of the grid to read: all of a small one, and else what holds the targets, the sites
    /// that could see them, and `towers`.
    pub fn window(&self, grid: &Grid, towers: &[Mast]) -> Window {
        let whole = grid.frame.whole();
        let bounds = self.targets.as_ref().and_then(Strips::bounds).and_then(|bounds| bounds.overlap(whole));
        let Some(targets) = bounds.filter(|_| whole.width * whole.height > WHOLE_CELLS) else { return whole };
        // The cells are narrowest at one end of the grid, and two more leave room for slopes.
        let sizes = [0, whole.height - 1].map(|row| grid.size_at(row as f64));
        let around = |distance: Option<f64>| {
            let [columns, rows] = [0, 1].map(|axis| {
                distance.map_or(1e9, |it| it / sizes[0][axis].min(sizes[1][axis])).min(1e9) as usize + 2
            });
            let (column, row) = (targets.column.saturating_sub(columns), targets.row.saturating_sub(rows));
            Window {
                column,
                row,
                width: targets.column - column + targets.width + columns,
                height: targets.row - row + targets.height + rows,
            }
        };
        let reach = [self.within, self.sight.max_distance].into_iter().flatten().reduce(f64::min);
        let allowed = self.allowed.as_ref().and_then(Strips::bounds).unwrap_or(whole);
        let free = around(reach).overlap(allowed).filter(|_| self.has_free_cells());
        let cell = |mast: &Mast| Window { column: mast.column, row: mast.row, width: 1, height: 1 };
        let listed = self
            .sites
            .iter()
            .filter_map(|site| cell(site).overlap(around(site.range.or(self.sight.max_distance))));
        let hub = self.radio.iter().flat_map(|radio| &radio.hub);
        let standing = self
            .sites
            .iter()
            .chain(&self.existing)
            .filter(|site| site.existing)
            .chain(towers)
            .chain(hub)
            .map(cell);
        free.into_iter().chain(listed).chain(standing).fold(targets, hull).overlap(whole).unwrap_or(whole)
    }
}

fn targets(reader: &mut Reader, file: &Places) -> Result<Strips, Error> {
    let (places, mut strips) = (reader.located(file, Purpose::Targets, false)?, Strips::default());
    if places.iter().any(|(_, place)| place.height.is_some() || place.top.is_some()) {
        reader.remarks.warn("the heights in --targets are not used: --target-height sets them all".into());
    }
    places.into_iter().for_each(|(cell, _)| strips.push_cell(cell));
    Ok(strips.join(Strips::default()))
}
