//! The plan and the weights of a search in tiles, and how far it has come.

use std::collections::BTreeMap;

use ridgeguard_grid::Cell;
use ridgeguard_grid::tile::{Change, Choice};
use ridgeguard_io::Window;
use serde::{Deserialize, Serialize};

use super::layout::holds;
use crate::Error;
use crate::question::{Mast, Setting};

/// Weights on cells of the whole grid, in the solver's units of cost.
pub(crate) type Weights = BTreeMap<Cell, f32>;

/// Cells are those of the whole grid.
#[derive(Default)]
pub(super) struct State {
    /// The new towers.
    towers: BTreeMap<Cell, Vec<Mast>>,
    pub weights: Weights,
    pub stage: Stage,
}

/// How far a search has come.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Stage {
    /// The wave that is under way.
    pub wave: usize,
    /// The first row and column of each of its cores that is done.
    pub done: Vec<[usize; 2]>,
    /// Whether a target was found that too few sites see.
    pub has_unseeable: bool,
}

impl State {
    pub fn masts(&self) -> impl Iterator<Item = &Mast> {
        self.towers.values().flatten()
    }

    pub fn add(&mut self, mast: Mast) {
        self.towers.entry(mast.cell()).or_default().push(mast);
    }

    pub fn has_towers_in(&self, window: Window) -> bool {
        inside(&self.towers, window).next().is_some()
    }

    /// Stands the towers on the ground of `setting`, each on its site if that is listed there.
    pub fn choices(&self, setting: &mut Setting) -> Result<Vec<Choice>, Error> {
        let mut vacant: BTreeMap<Cell, Vec<usize>> = BTreeMap::new();
        setting
            .masts
            .iter()
            .enumerate()
            .for_each(|(index, mast)| vacant.entry(mast.cell()).or_default().push(index));
        let mut choices = Vec::new();
        for mast in inside(&self.towers, setting.ground.window).flat_map(|(_, masts)| masts) {
            let here = vacant.entry(mast.cell()).or_default();
            let index =
                here.iter().position(|&index| setting.masts[index] == *mast).map(|at| here.remove(at));
            let observer = mast.observer(&setting.ground, setting.problem.sight, &mut setting.remarks)?;
            choices.extend(observer.map(|observer| Choice { observer, index }));
        }
        Ok(choices)
    }

    /// Takes in what was found for `core`, on a surface that is this `window` and has these listed `masts`.
    pub fn apply(&mut self, core: Window, window: Window, masts: &[Mast], change: Change) {
        let on_grid = |cell: Cell| Cell::new(window.row + cell.row, window.column + cell.column);
        if let Some(weights) = change.weights {
            clear(&mut self.towers, core);
            clear(&mut self.weights, core);
            let cell = |number: u32| {
                on_grid(Cell::new(number as usize / window.width, number as usize % window.width))
            };
            self.weights.extend(weights.into_iter().map(|(number, weight)| (cell(number), weight)));
        }
        for Choice { observer, index } in change.towers {
            self.add(index.map_or_else(|| Mast::on(on_grid(observer.cell)), |index| masts[index].clone()));
        }
        self.stage.has_unseeable |= change.has_unseeable;
    }
}

/// Returns the weights in `window`, by the rising numbers that their cells have there.
pub(super) fn weights_in(weights: &Weights, window: Window) -> Vec<(u32, f32)> {
    let number = |cell: &Cell| ((cell.row - window.row) * window.width + cell.column - window.column) as u32;
    inside(weights, window).map(|(cell, weight)| (number(cell), *weight)).collect()
}

/// Returns the entries whose cells lie in `window`, row by row.
pub(super) fn inside<T>(map: &BTreeMap<Cell, T>, window: Window) -> impl Iterator<Item = (&Cell, &T)> {
    let in_row = move |row| {
        map.range(Cell::new(row, window.column)..)
            .take_while(move |(cell, _)| cell.row == row && holds(window, **cell))
    };
    (window.row..window.row + window.height).flat_map(in_row)
}

fn clear<T>(map: &mut BTreeMap<Cell, T>, window: Window) {
    let cells: Vec<Cell> = inside(map, window).map(|(cell, _)| *cell).collect();
    cells.iter().for_each(|cell| drop(map.remove(cell)));
}
