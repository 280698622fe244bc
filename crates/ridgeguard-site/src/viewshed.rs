//! What some observers see of a model.

use std::io::{self, Write};

use rayon::prelude::*;
use ridgeguard_grid::{Cell, CellSet, Observer, Surface};
use ridgeguard_io::{Frame, Purpose, Samples, write_geotiff};
use ridgeguard_report::ListAccount;

use crate::error::Remarks;
use crate::ground::{Grid, Ground};
use crate::question::{Mast, Optics, Reader, metres, micrometres};
use crate::{Error, Model, SurfaceRequest, ViewRequest};

/// The most cells that a viewshed reads.
const MOST_CELLS: usize = 250_000_000;
/// Marks a cell without a least height in a GeoTIFF.
const NO_HEIGHT: f32 = -9999.0;

/// What some observers see.
#[derive(Debug)]
#[non_exhaustive]
pub struct Viewshed {
    /// Doubts, and things that were left out or changed.
    pub warnings: Vec<String>,
    pub(crate) lists: Vec<ListAccount>,
    pub(crate) ground: Ground,
    pub(crate) optics: Optics,
    pub(crate) observers: Vec<(Mast, Observer)>,
    pub(crate) views: Vec<CellSet>,
    /// The cells that any observer sees.
    pub(crate) seen: CellSet,
    least_heights: Option<Vec<i32>>,
}

/// Works out exactly what the observers of `request` see of `model`.
pub fn viewshed(model: &Model, request: &ViewRequest) -> Result<Viewshed, Error> {
    request.validate()?;
    // No `..` here: a new option must not compile until it is used.
    let ViewRequest {
        at,
        cell,
        observers: list,
        least_height,
        common,
        min_distance,
        bearing,
        pitch,
        surface,
        reading,
    } = request;
    let SurfaceRequest { clutter, cell_size } = surface;
    let (mut remarks, mut optics) = (Remarks::default(), Optics::default());
    optics.amend(common)?;
    let grid = Grid::new(model, metres("cell-size", cell_size)?)?;
    let mut sight = optics.sight(&mut remarks);
    sight.min_distance = metres("min-distance", min_distance)?.map_or(0, micrometres);
    sight.bearing = bearing.map(|angles| grid.bearing_on_grid(angles.0));
    sight.pitch = pitch.map(|angles| angles.0);
    sight.validate()?;

    let cells =
        at.iter().map(|at| grid.locate("at", at)).chain(cell.iter().map(|&cell| cell_on(&grid, cell)));
    let mut masts = cells.map(|cell| cell.map(Mast::on)).collect::<Result<Vec<Mast>, Error>>()?;
    let named = masts.len();
    if let Some(list) = list {
        let mut reader = Reader { grid: &grid, reading, lists: &common.lists, remarks: &mut remarks };
        masts.extend(reader.located(list, Purpose::Sites, false)?.into_iter().map(Mast::listed));
    }
    if masts.is_empty() {
        return Err(Error::Request("no observer: give --at, --cell or --observers FILE".into()));
    }
    let window = grid.frame.whole();
    let ground = Ground::read(grid, window, MOST_CELLS, clutter.as_ref(), optics.k_factor, &mut remarks)?;
    ground.grid.check_curvature(window, optics.k_factor, optics.max_distance, &mut remarks);
    let (mut observers, count) = (Vec::new(), masts.len());
    for (index, mast) in masts.into_iter().enumerate() {
        let on_void = format!("the observer at {} stands on a void", mast.label());
        match mast.observer(&ground, sight, &mut remarks)? {
            Some(observer) => observers.push((mast, observer)),
            None if index < named || index + 1 == count && observers.is_empty() => {
                return Err(Error::file(ground.grid.name(), on_void));
            }
            None => remarks.warn(format!("{on_void}, and was left out")),
        }
    }
    if common.observer_height.is_none()
        && observers.iter().any(|(mast, _)| mast.height.or(mast.top).is_none())
    {
        remarks.warn(
            "an observer has no height, and sees from the ground: give one with --observer-height".into(),
        );
    }

    // The first viewshed prepares the surface for the others.
    let view = |(_, observer): &(Mast, Observer)| ground.surface.viewshed(observer);
    let mut views = vec![view(&observers[0])?];
    views.extend(observers[1..].par_iter().map(view).collect::<Result<Vec<_>, _>>()?);
    let seen = CellSet::from_runs(views.iter().flat_map(|view| view.runs().iter().cloned()));
    let least_heights = least_height.then(|| least_heights(&ground.surface, &observers)).transpose()?;
    Ok(Viewshed {
        warnings: remarks.warnings,
        lists: remarks.lists,
        ground,
        optics,
        observers,
        views,
        seen,
        least_heights,
    })
}

fn cell_on(grid: &Grid, [row, column]: [usize; 2]) -> Result<Cell, Error> {
    let (rows, columns) = (grid.frame.height(), grid.frame.width());
    let outside = || {
        Error::Request(format!(
            "--cell: {row},{column} is outside the {rows} rows and {columns} columns of {}",
            grid.name()
        ))
    };
    (row < rows && column < columns).then(|| Cell::new(row, column)).ok_or_else(outside)
}

/// Returns for each cell the least height at which any observer sees it.
fn least_heights(surface: &Surface, observers: &[(Mast, Observer)]) -> Result<Vec<i32>, Error> {
    let mut least = surface.least_heights(&observers[0].1)?;
    for (_, observer) in &observers[1..] {
        // Read without its sign, a void is greater than any height.
        least
            .iter_mut()
            .zip(surface.least_heights(observer)?)
            .for_each(|(least, other)| *least = (*least as u32).min(other as u32) as i32);
    }
    Ok(least)
}

/// Returns how many of the views hold each cell, up to one less than the most that the type holds.
pub(crate) fn counts<'a>(cells: usize, views: impl Iterator<Item = &'a CellSet>) -> Vec<u16> {
    let mut counts = vec![0u16; cells];
    for run in views.flat_map(CellSet::ranges) {
        counts[run].iter_mut().for_each(|count| *count = (*count + 1).min(u16::MAX - 1));
    }
    counts
}

/// Writes a GeoTIFF of how many views hold each cell, in bytes if those will do. The greatest value marks voids.
pub(crate) fn write_counts(ground: &Ground, views: &[&CellSet], out: &mut dyn Write) -> io::Result<()> {
    let voids = CellSet::from_runs(std::iter::once(0..ground.cells() as u32)).difference(&ground.land);
    if views.len() < u8::MAX.into() {
        let mut counts = vec![0u8; ground.cells()];
        views
            .iter()
            .flat_map(|view| view.ranges())
            .for_each(|run| counts[run].iter_mut().for_each(|count| *count += 1));
        voids.ranges().for_each(|run| counts[run].fill(u8::MAX));
        return write_geotiff(out, &ground.frame(), Samples::U8(&counts), Some(u8::MAX.into()));
    }
    let mut counts = counts(ground.cells(), views.iter().copied());
    voids.ranges().for_each(|run| counts[run].fill(u16::MAX));
    write_geotiff(out, &ground.frame(), Samples::U16(&counts), Some(u16::MAX.into()))
}

impl Viewshed {
    /// Returns the grid of the results.
    pub fn frame(&self) -> Frame {
        self.ground.frame()
    }

    /// Returns how many cells any observer sees.
    pub fn seen_cells(&self) -> usize {
        self.seen.len()
    }

    /// Returns how many observers see each cell, row by row.
    pub fn counts(&self) -> Vec<u16> {
        counts(self.ground.cells(), self.views.iter())
    }

    /// If they were asked for, returns the least height in metres at which each cell is seen, or NaN for none.
    pub fn least_heights(&self) -> Option<impl Iterator<Item = f64>> {
        let metres = |&height: &i32| if height == Surface::VOID { f64::NAN } else { f64::from(height) / 1e3 };
        Some(self.least_heights.as_ref()?.iter().map(metres))
    }

    /// Writes the least heights if they were asked for, and else the counts, as a GeoTIFF.
    pub(crate) fn write_geotiff(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(heights) = self.least_heights() else {
            return write_counts(&self.ground, &self.views.iter().collect::<Vec<_>>(), out);
        };
        let heights: Vec<f32> =
            heights.map(|height| if height.is_nan() { NO_HEIGHT } else { height as f32 }).collect();
        write_geotiff(out, &self.frame(), Samples::F32(&heights), Some(NO_HEIGHT.into()))
    }
}
