//! The plan and the multipliers of a search in tiles, and how far it has come.

use std::collections::BTreeMap;

use ridgeguard_grid::Cell;
use ridgeguard_grid::tile::{Change, Choice};
use ridgeguard_io::Window;
use ridgeguard_planning::Error;
use ridgeguard_terrain::dem::{Instance, TowerSpec};
use serde::{Deserialize, Serialize};

use super::layout::{clear, inside};
use super::multipliers::Multipliers;

/// Cells are those of the whole grid.
#[derive(Default)]
pub(super) struct SearchState {
    /// The new towers.
    towers: BTreeMap<Cell, Vec<TowerSpec>>,
    pub multipliers: Multipliers,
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

impl SearchState {
    pub fn towers(&self) -> impl Iterator<Item = &TowerSpec> {
        self.towers.values().flatten()
    }

    pub fn add(&mut self, tower: TowerSpec) {
        self.towers.entry(tower.cell()).or_default().push(tower);
    }

    pub fn has_towers_in(&self, window: Window) -> bool {
        inside(&self.towers, window).next().is_some()
    }

    /// Stands the towers on the ground of `instance`, each on its site if that is listed there.
    pub fn choices(&self, instance: &mut Instance) -> Result<Vec<Choice>, Error> {
        let mut vacant: BTreeMap<Cell, Vec<usize>> = BTreeMap::new();
        instance
            .listed
            .iter()
            .enumerate()
            .for_each(|(index, tower)| vacant.entry(tower.cell()).or_default().push(index));
        let mut choices = Vec::new();
        for tower in inside(&self.towers, instance.ground.window).flat_map(|(_, towers)| towers) {
            let here = vacant.entry(tower.cell()).or_default();
            let index =
                here.iter().position(|&index| instance.listed[index] == *tower).map(|at| here.remove(at));
            let observer = tower.observer(&instance.ground, instance.problem.sight, &mut instance.notes)?;
            choices.extend(observer.map(|observer| Choice { observer, index }));
        }
        Ok(choices)
    }

    /// Takes in what was found for `core`, on a surface that is this `window` and has these `listed` sites.
    pub fn apply(&mut self, core: Window, window: Window, listed: &[TowerSpec], change: Change) {
        let on_grid = |cell: Cell| Cell::new(window.row + cell.row, window.column + cell.column);
        self.multipliers.apply(core, window, &change);
        if change.weights.is_some() {
            clear(&mut self.towers, core);
        }
        for Choice { observer, index } in change.towers {
            self.add(
                index.map_or_else(|| TowerSpec::on(on_grid(observer.cell)), |index| listed[index].clone()),
            );
        }
        self.stage.has_unseeable |= change.has_unseeable;
    }
}
