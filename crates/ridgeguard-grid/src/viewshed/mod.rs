//! Exact viewsheds.
//!
//! The view is cut into eight [`octant`]s, with an [`axis`] between every other two. A [`sweep`] of each octant follows
//! [`wedge`]s of rays outward, and [`skip`]s what lies deep under their [`horizon`]. It decides nearly all cells in
//! floats with a proved margin, and leaves the rest to integers in [`target`]. It reads
//! [sheets](crate::surface::sheet) and marks a [`bitmap`].

mod axis;
mod bitmap;
mod front;
mod horizon;
mod octant;
mod skip;
mod sweep;
mod target;
#[cfg(test)]
mod tests;
mod wedge;

use std::ops::Range;
use std::sync::atomic::AtomicI32;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use self::bitmap::Bitmap;
use self::octant::{Direction, Octant};
use self::target::Findings;
use crate::cells::{Window, overlap};
use crate::observer::FieldOfView;
use crate::spacing::square;
use crate::{Cell, CellSet, Error, Observer, Sight, Surface};

/// A view of more cells than this is swept on several threads.
const PARALLEL_CELLS: usize = 1 << 20;

/// A height of target, and the greatest distance at which it is looked for.
pub(crate) type Reach = (i32, Option<u64>);

impl Surface {
    /// Returns the cells whose targets `observer` sees.
    ///
    /// # Errors
    /// If the observer is not [valid](Observer::validate).
    ///
    /// # Complexity
    /// At most linear in the cells within range, unless most lines of sight graze the ground all along their way.
    pub fn viewshed(&self, observer: &Observer) -> Result<CellSet, Error> {
        observer.validate(self)?;
        Ok(self.view_within(observer, &self.whole()))
    }

    /// Returns the part of the [`viewshed`](Self::viewshed) in some rows and columns, and sweeps no further.
    ///
    /// # Errors
    /// If the observer is not [valid](Observer::validate).
    pub fn viewshed_within(
        &self,
        observer: &Observer,
        rows: Range<usize>,
        columns: Range<usize>,
    ) -> Result<CellSet, Error> {
        observer.validate(self)?;
        Ok(self.view_within(observer, &Window { rows, columns }))
    }

    /// Returns for each cell the least height above its ground, in whole millimetres, at which `observer`
    /// would see a target. That is [`VOID`](Self::VOID) for a void, and where no height is within its limits.
    ///
    /// # Errors
    /// If the observer is not [valid](Observer::validate).
    pub fn least_heights(&self, observer: &Observer) -> Result<Vec<i32>, Error> {
        observer.validate(self)?;
        let mut observer = *observer;
        observer.sight.target_height = 0;
        let heights: Vec<AtomicI32> = self.ground().iter().map(|_| AtomicI32::new(0)).collect();
        self.sweep(Level::new(), &observer, &[0], &self.window_in_range(&observer), Some(&heights));
        let mut heights: Vec<i32> = heights.into_iter().map(AtomicI32::into_inner).collect();
        let field = FieldOfView::new(self, observer);
        heights.par_iter_mut().enumerate().for_each(|(number, height)| {
            let cell = self.cell(number as u32);
            let is_looked_at = self.ground()[number] != Self::VOID && field.holds_on_map(cell);
            *height =
                is_looked_at.then(|| lift_into_pitch(&field, cell, *height)).flatten().unwrap_or(Self::VOID);
        });
        Ok(heights)
    }

    /// Returns the part of a valid observer's viewshed that lies in `wanted`.
    pub(crate) fn view_within(&self, observer: &Observer, wanted: &Window) -> CellSet {
        self.view_at_level(Level::new(), observer, wanted)
    }

    /// Returns what an eye of this height above `cell` sees in `wanted`, for each height of target and range. One sweep
    /// serves them all.
    pub(crate) fn views_within(
        &self,
        cell: Cell,
        eye: i32,
        reaches: &[Reach],
        wanted: &Window,
    ) -> Vec<CellSet> {
        self.views_at_level(Level::new(), cell, eye, reaches, wanted)
    }

    fn view_at_level(&self, level: Level, observer: &Observer, wanted: &Window) -> CellSet {
        let Sight { observer_height, target_height, max_distance, .. } = observer.sight;
        let seen = self.views_at_level(
            level,
            observer.cell,
            observer_height,
            &[(target_height, max_distance)],
            wanted,
        );
        let seen = seen.into_iter().next().unwrap_or_default();
        if observer.sight.is_aimed() { FieldOfView::new(self, *observer).clip(&seen) } else { seen }
    }

    fn views_at_level(
        &self,
        level: Level,
        cell: Cell,
        eye: i32,
        reaches: &[Reach],
        wanted: &Window,
    ) -> Vec<CellSet> {
        let mut heights: Vec<i32> = reaches.iter().map(|reach| reach.0).collect();
        heights.sort_unstable();
        heights.dedup();
        let mut widest = Observer::new(cell, Sight::new(eye, heights.last().copied().unwrap_or(0)));
        widest.sight.max_distance = reaches.iter().try_fold(0, |most: u64, reach| Some(most.max(reach.1?)));
        let wanted = wanted.intersection(&self.window_in_range(&widest));
        if wanted.area() == 0 {
            return vec![CellSet::default(); reaches.len()];
        }
        let window =
            wanted.hull(&Window { rows: cell.row..cell.row + 1, columns: cell.column..cell.column + 1 });
        let bitmaps = self.sweep(level, &widest, &heights, &window, None);
        let view = |&(height, range): &Reach| {
            let bitmap = &bitmaps[heights.partition_point(|&other| other < height)];
            let (mut seen, left) = (CellSet::default(), window.columns.start);
            for row in wanted.rows.clone() {
                let Some(marked) = bitmap.extent(row - window.rows.start) else { continue };
                let mut columns = overlap(&wanted.columns, &(left + marked.start..left + marked.end));
                // In most rows all that is seen lies well within the range, which is quicker to tell than where that ends.
                let furthest =
                    [columns.start, columns.end].into_iter().max_by_key(|it| it.abs_diff(cell.column));
                let distance =
                    || self.spacing().squared_distance(cell, Cell::new(row, furthest.unwrap_or(0)));
                if let Some(range) = range.filter(|&range| distance() > square(range)) {
                    let Some(reach) = self.spacing().columns_within(range, [cell.row, row]) else { continue };
                    columns =
                        overlap(&columns, &(cell.column.saturating_sub(reach)..cell.column + reach + 1));
                }
                if !columns.is_empty() {
                    let first = self.number(Cell::new(row, left));
                    bitmap.for_each_run(
                        row - window.rows.start,
                        columns.start - left..columns.end - left,
                        |run| {
                            seen.push_run(first + run.start as u32..first + run.end as u32);
                        },
                    );
                }
            }
            seen
        };
        reaches.iter().map(view).collect()
    }

    /// Returns a window that holds every cell within the observer's range.
    pub(crate) fn window_in_range(&self, observer: &Observer) -> Window {
        let [columns, rows] = self.spacing().steps_within(observer.sight.max_distance);
        let around = |at: usize, reach: usize| at.saturating_sub(reach)..at + reach + 1;
        let window =
            Window { rows: around(observer.cell.row, rows), columns: around(observer.cell.column, columns) };
        window.intersection(&self.whole())
    }

    /// Marks the cells of `window` on which no ground hides a target, for each of the `target_heights`. The observer's
    /// own must be the greatest. Cells out of range may be marked or not.
    fn sweep(
        &self,
        level: Level,
        observer: &Observer,
        target_heights: &[i32],
        window: &Window,
        heights: Option<&[AtomicI32]>,
    ) -> Vec<Bitmap> {
        let sheets = self.sheets();
        let [[left, right], [up, down]] = Direction::all(self, observer, window);
        let blank =
            |lines: usize, length: usize| target_heights.iter().map(|_| Bitmap::new(lines, length)).collect();
        let mut by_row: Vec<Bitmap> = blank(window.rows.len(), window.columns.len());
        let mut by_column: Vec<Bitmap> = blank(window.columns.len(), window.rows.len());
        let mut quarters = [
            (up, [left, right], &sheets.rows, Vec::new()),
            (down, [left, right], &sheets.rows, Vec::new()),
            (left, [up, down], &sheets.columns, Vec::new()),
            (right, [up, down], &sheets.columns, Vec::new()),
        ];
        for ((by_row, by_column), &height) in by_row.iter_mut().zip(&mut by_column).zip(target_heights) {
            let [above, mut below] = by_row.split_at(up.start_in_window);
            let [before, after] = by_column.split_at(left.start_in_window);
            below.mark(up.start_in_window, left.in_window(0), 1);
            quarters
                .iter_mut()
                .zip([above, below, before, after])
                .for_each(|(it, lines)| it.3.push((height, lines)));
        }
        let sweep_quarter = |(ahead, sides, sheet, seen): (Direction, [Direction; 2], _, _)| {
            let mut findings = Findings { seen, heights };
            let octants = sides.map(|aside| Octant::new(self, observer, sheet, ahead, aside));
            dispatch!(level, simd => sweep::sweep(simd, &octants, &mut findings));
        };
        if window.area() > PARALLEL_CELLS {
            quarters.into_par_iter().for_each(sweep_quarter);
        } else {
            quarters.into_iter().for_each(sweep_quarter);
        }
        by_row.iter_mut().zip(&by_column).for_each(|(by_row, by_column)| by_row.add_transposed(by_column));
        by_row
    }
}

/// Returns the least height from `height` up that is within the limits of pitch, if there is one.
fn lift_into_pitch(field: &FieldOfView, cell: Cell, mut height: i32) -> Option<i32> {
    if field.is_too_low(cell, height) {
        let mut too_low = height;
        height = i32::MAX;
        while height - too_low > 1 {
            let middle = too_low.midpoint(height);
            if field.is_too_low(cell, middle) { too_low = middle } else { height = middle }
        }
    }
    (height < i32::MAX && !field.is_too_high(cell, height)).then_some(height)
}
