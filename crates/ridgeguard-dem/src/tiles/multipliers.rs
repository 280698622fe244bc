//! The Lagrange multipliers of a search in tiles, on the cells of the whole grid and on cuts that are made of them.

use std::collections::BTreeMap;

use ridgeguard_grid::Cell;
use ridgeguard_grid::tile::{Change, CutList, Tile};
use ridgeguard_io::Window;

use super::layout::{clear, holds, inside};

/// Cuts whose cells are rows and columns of the whole grid.
pub(super) type Cuts = CutList<[usize; 2]>;

/// They are in the solver's units of cost.
#[derive(Default)]
pub(crate) struct Multipliers {
    pub(super) of_cells: BTreeMap<Cell, f32>,
    /// Each list of cuts, with the least window that holds its cells, in the order of those windows.
    cuts: Vec<(Window, Cuts)>,
}

impl Multipliers {
    pub(super) fn cuts(&self) -> impl Iterator<Item = &Cuts> {
        self.cuts.iter().map(|(_, list)| list)
    }

    pub(super) fn add_cuts(&mut self, list: Cuts) {
        let ends = |axis: usize| {
            let values = list.cells.iter().map(|cell| cell[axis]);
            values.clone().min().zip(values.max())
        };
        let Some(((row, last_row), (column, last_column))) = ends(0).zip(ends(1)) else { return };
        let window = Window { column, row, width: last_column + 1 - column, height: last_row + 1 - row };
        let place = self.cuts.partition_point(|(other, _)| (other.row, other.column) < (row, column));
        self.cuts.insert(place, (window, list));
    }

    /// Gives a tile those that lie on its surface, which is this `window`.
    pub(super) fn lend_to(&self, tile: &mut Tile, window: Window) {
        let number =
            |cell: Cell| ((cell.row - window.row) * window.width + cell.column - window.column) as u32;
        tile.weights =
            inside(&self.of_cells, window).map(|(cell, weight)| (number(*cell), *weight)).collect();
        let on_surface = |&[row, column]: &[usize; 2]| {
            Some(Cell::new(row, column)).filter(|&it| holds(window, it)).map(number)
        };
        let near = self.cuts.iter().filter(|(around, _)| around.overlap(window).is_some());
        tile.cuts = near.map(|(_, list)| list.map_cells(on_surface)).collect();
    }

    /// Takes in what was found for `core`, on a surface that is this `window`. Cuts that are not of the core are left out.
    pub(super) fn apply(&mut self, core: Window, window: Window, change: &Change) {
        let cell = |number: u32| {
            Cell::new(
                window.row + number as usize / window.width,
                window.column + number as usize % window.width,
            )
        };
        if let Some(weights) = &change.weights {
            clear(&mut self.of_cells, core);
            self.of_cells.extend(weights.iter().map(|&(number, weight)| (cell(number), weight)));
        }
        if let Some(list) = &change.cuts {
            self.cuts.retain(|(around, _)| around.overlap(core) != Some(*around));
            if list.is_valid() && list.cells.iter().all(|it| it.is_some_and(|it| holds(core, cell(it)))) {
                let on_grid = |it: &Option<u32>| it.map(cell).map_or([0; 2], |cell| [cell.row, cell.column]);
                self.add_cuts(list.map_cells(on_grid));
            }
        }
    }
}
