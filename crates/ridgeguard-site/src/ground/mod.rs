//! From a model in files to a surface that sight lines can cross.

mod doubts;
mod grid;
mod model;
mod resample;

use ridgeguard_grid::{Cell, CellSet, Surface};
use ridgeguard_io::{Frame, Window, height_glitches};
use ridgeguard_text::{counted, percent};

pub(crate) use self::grid::Grid;
pub use self::model::Model;
pub(crate) use self::resample::Overlay;
use crate::error::Remarks;
use crate::{Error, Layer};

/// Clutter whose usual height is above this, in millimetres, is more likely a surface above sea level.
const TALLEST_USUAL_CLUTTER: i32 = 80_000;

/// The heights of a window of a grid. A cell of the surface is counted from the window's corner.
#[derive(Debug)]
pub(crate) struct Ground {
    pub grid: Grid,
    pub window: Window,
    pub surface: Surface,
    /// The cells that are not voids.
    pub land: CellSet,
}

impl Ground {
    /// Reads a window, which may have at most `most_cells` cells.
    pub fn read(
        mut grid: Grid,
        window: Window,
        most_cells: usize,
        clutter: Option<&Layer>,
        k_factor: Option<f64>,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        check_size(&grid, window, most_cells)?;
        grid.focus(window);
        grid.check_scale(window, remarks);
        let ground = Self::read_part(grid, window, clutter, k_factor, remarks)?;
        ground.grid.check_voids(ground.voids(), ground.cells(), remarks)?;
        Ok(ground)
    }

    /// Reads a part of the window on which `grid` is focused. It may be all voids.
    pub fn read_part(
        grid: Grid,
        window: Window,
        clutter: Option<&Layer>,
        k_factor: Option<f64>,
        remarks: &mut Remarks,
    ) -> Result<Self, Error> {
        let (name, spacing) = (grid.name(), grid.spacing(window)?);
        let heights = resample::heights(&grid, window)?;
        grid.model.warnings().iter().for_each(|warning| remarks.warn(warning.clone()));
        remarks.warn_about(name, height_glitches(&heights, window.width));
        let mut surface =
            Surface::new(window.width, heights, spacing).map_err(|error| Error::file(name, error))?;
        if let Some(layer) = clutter {
            let raster = Model::of_layer(layer, grid.model.options().y_unit, &grid.model)?;
            let heights = clutter_heights(&grid, window, &raster, remarks)?;
            surface = surface.with_clutter(heights).map_err(|error| Error::file(raster.name(), error))?;
        }
        if let Some(k_factor) = k_factor {
            surface = surface
                .with_curvature(k_factor)
                .map_err(|error| Error::Request(format!("--k-factor: {error}")))?;
        }
        Ok(Self { land: surface.land(), grid, window, surface })
    }

    pub fn cells(&self) -> usize {
        self.window.width * self.window.height
    }

    pub fn voids(&self) -> usize {
        self.cells() - self.land.len()
    }

    /// Returns the cells of a part of its window.
    pub fn cells_in(&self, part: Window) -> CellSet {
        let first =
            |row: usize| (row - self.window.row) * self.window.width + part.column - self.window.column;
        CellSet::from_runs(
            (part.row..part.row + part.height).map(|row| first(row) as u32..(first(row) + part.width) as u32),
        )
    }
    /// Returns the window's place on the map.
    pub fn frame(&self) -> Frame {
        self.grid.frame.window(self.window)
    }

    /// Returns a cell of the surface as a cell of the whole grid.
    pub fn on_grid(&self, cell: Cell) -> Cell {
        Cell::new(cell.row + self.window.row, cell.column + self.window.column)
    }

    /// Returns a cell of the whole grid as a cell of the surface, if it is there and no void.
    pub fn on_land(&self, cell: Cell) -> Option<Cell> {
        let cell =
            Cell::new(cell.row.checked_sub(self.window.row)?, cell.column.checked_sub(self.window.column)?);
        self.surface.ground_at(cell).map(|_| cell)
    }

    /// Returns the land that is no steeper than `grade`, by the differences to the four neighbours.
    /// Beside a void or the rim, the cell itself stands in for the missing neighbour.
    pub fn no_steeper_than(&self, grade: f64) -> CellSet {
        let surface = &self.surface;
        let is_gentle = |cell: Cell| {
            let rise = |[down, right]: [isize; 2]| {
                let [from, to] = [-1, 1].map(|sign| {
                    let neighbour = Cell::new(
                        cell.row.wrapping_add_signed(sign * down),
                        cell.column.wrapping_add_signed(sign * right),
                    );
                    surface.ground_at(neighbour).map_or(cell, |_| neighbour)
                });
                let run: i64 = surface.spacing().displacement(from, to).iter().map(|it| it.abs()).sum();
                let height = |cell: Cell| f64::from(surface.ground()[surface.number(cell) as usize]);
                (height(to) - height(from)) * 1e3 / run.max(1) as f64
            };
            rise([0, 1]).powi(2) + rise([1, 0]).powi(2) <= grade * grade
        };
        self.land.iter().filter(|&number| is_gentle(surface.cell(number))).collect()
    }
}

/// Refuses a window that has over `most_cells` cells, or too long a side.
pub(crate) fn check_size(
    grid: &Grid,
    Window { width, height, .. }: Window,
    most_cells: usize,
) -> Result<(), Error> {
    let excess = ((width * height) as f64 / most_cells as f64)
        .sqrt()
        .max(width.max(height) as f64 / Surface::LONGEST_SIDE as f64);
    if excess <= 1.0 {
        return Ok(());
    }
    let [wide, high] = grid.typical_size();
    Err(Error::file(
        grid.name(),
        format!(
            "{width} × {height} cells are more than the limit of {} million, or {} a side; give --cell-size {}m or more, \
             or take a smaller area with a --max-distance",
            most_cells / 1_000_000,
            Surface::LONGEST_SIDE,
            (1.01 * excess * wide.max(high)).ceil()
        ),
    ))
}

/// Returns the tallest clutter on each cell of a window.
fn clutter_heights(
    grid: &Grid,
    window: Window,
    raster: &Model,
    remarks: &mut Remarks,
) -> Result<Vec<i32>, Error> {
    let overlay = Overlay::new(grid, raster)?;
    let reached = overlay.footprint()?.overlap(window).map_or(0, |part| part.width * part.height);
    let mut heights = overlay.greatest(window)?;
    settle_clutter(&mut heights, reached, raster, remarks);
    Ok(heights)
}

/// Voices doubts about the clutter of some cells, of which `raster` has `reached` so many, and makes voids
/// and negative heights 0.
pub(crate) fn settle_clutter(heights: &mut [i32], reached: usize, raster: &Model, remarks: &mut Remarks) {
    raster.warnings().iter().for_each(|warning| remarks.warn(warning.clone()));
    let count = |holds: &dyn Fn(i32) -> bool| {
        heights.iter().filter(|&&height| height != Surface::VOID && holds(height)).count()
    };
    let (all, known, negative) = (heights.len(), count(&|_| true), count(&|height| height < 0));
    let doubts = [
        (reached < all).then(|| format!("it reaches only {} of the cells; the others have no clutter", percent(reached as f64, all as f64))),
        (negative > 0).then(|| format!("{} below the ground count as no clutter", counted(negative, "height"))),
        (2 * count(&|height| height > TALLEST_USUAL_CLUTTER) > known).then(|| {
            "most of it is over 80 m tall; clutter is measured from the ground, so subtract the model from a surface above sea level".to_owned()
        }),
    ];
    remarks.warn_about(raster.name(), doubts.into_iter().flatten());
    heights.iter_mut().for_each(|height| *height = (*height).max(0));
}
