//! The file in which a search in tiles saves its state. It is a saved siting too, so `verify` reads it.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use ridgeguard_grid::Cell;
use ridgeguard_io::write_atomically;
use ridgeguard_planning::Error;
use ridgeguard_planning::saved::{FORMAT, Kind, Object};
use ridgeguard_terrain::dem::{GridRecord, Question, TowerSpec, write_input};
use serde::Deserialize;

use super::instance::TiledInstance;
use super::layout::holds;
use super::multipliers::Cuts;
use super::state::{SearchState, Stage};

/// The least time between two savings. It is also at least so many times what a saving takes.
const INTERVAL: Duration = Duration::from_secs(5);
const RESTS_PER_SAVING: u32 = 20;

pub(super) struct Checkpoint<'a> {
    path: &'a Path,
    tiles: &'a TiledInstance,
    next_saving: Instant,
    /// Why the latest saving failed, if it did.
    pub failure: Option<io::Error>,
}

#[derive(Deserialize)]
struct File {
    format: u64,
    grid: GridRecord,
    problem: Question,
    guards: Vec<TowerSpec>,
    tile_size: [usize; 2],
    stage: Stage,
    weights: Vec<(usize, usize, f32)>,
    #[serde(default)]
    cuts: Vec<Cuts>,
}

impl<'a> Checkpoint<'a> {
    /// Returns the state in the file, or a fresh one if there is no file. It has been saved once.
    pub fn open(path: &'a Path, tiles: &'a TiledInstance) -> Result<(Self, SearchState), Error> {
        let name = path.display();
        let state = match std::fs::read(path) {
            Ok(bytes) => read(&bytes, tiles).map_err(|cause| {
                Error::file(&name, format!("{cause}; name another --checkpoint to start afresh"))
            })?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => SearchState::default(),
            Err(error) => return Err(Error::file(name, error)),
        };
        let mut checkpoint = Self { path, tiles, next_saving: Instant::now(), failure: None };
        checkpoint.save(&state);
        match checkpoint.failure.take() {
            Some(error) => Err(Error::value("checkpoint", error)),
            None => Ok((checkpoint, state)),
        }
    }

    pub fn save_if_due(&mut self, state: &SearchState) {
        if Instant::now() >= self.next_saving {
            self.save(state);
        }
    }

    /// Replaces the file in one step. A failure leaves the earlier one, and does not end the search.
    pub fn save(&mut self, state: &SearchState) {
        let (start, tiles) = (Instant::now(), self.tiles);
        let written = write_atomically(self.path, |out| {
            let mut object = Object::begin(out, Kind::Siting)?;
            object.field("stage", &state.stage)?;
            object.field("tile_size", tiles.layout.side)?;
            write_input(&mut object, &tiles.grid, None)?;
            object.list("guards", state.towers(), |tower| tower)?;
            object.field("problem", &tiles.question)?;
            object.list("weights", state.multipliers.of_cells.iter(), |(cell, weight)| {
                (cell.row, cell.column, weight)
            })?;
            object.list("cuts", state.multipliers.cuts(), |list| list)?;
            object.end()
        });
        self.failure = written.err();
        self.next_saving = Instant::now() + INTERVAL.max(RESTS_PER_SAVING * start.elapsed());
    }
}

fn read(bytes: &[u8], tiles: &TiledInstance) -> Result<SearchState, String> {
    let file: File =
        serde_json::from_slice(bytes).map_err(|error| format!("it is no checkpoint: {error}"))?;
    let is_here = |cell: Cell| holds(tiles.layout.whole, cell);
    let weights = file.weights.iter().map(|&(row, column, weight)| (Cell::new(row, column), weight));
    let faults = [
        (file.format > FORMAT, "it has a format that needs a newer ridgeguard"),
        (file.grid != GridRecord::of(&tiles.grid.frame), "it was made on another grid"),
        (!file.problem.asks_as(&tiles.question), "it was made for another question"),
        (file.tile_size != tiles.layout.side, "it was made with another --tile-size"),
        (
            !file.guards.iter().all(|tower| is_here(tower.cell()) && !tower.existing),
            "it has a tower that is outside the DEM, or is not new",
        ),
        (
            !weights.clone().all(|(cell, weight)| is_here(cell) && weight >= 0.0),
            "it has a weight that is outside the DEM, or is negative",
        ),
        (
            !(file.cuts.iter())
                .all(|list| list.is_valid() && list.cells.iter().all(|it| is_here(Cell::new(it[0], it[1])))),
            "it has a cut that is outside the DEM, or is damaged",
        ),
        (file.stage.wave > u32::MAX as usize, "its stage is out of range"),
    ];
    if let Some((_, cause)) = faults.iter().find(|fault| fault.0) {
        return Err((*cause).into());
    }
    let mut state = SearchState::default();
    (state.multipliers.of_cells, state.stage) = (weights.collect(), file.stage);
    file.cuts.into_iter().for_each(|list| state.multipliers.add_cuts(list));
    file.guards.into_iter().for_each(|tower| state.add(tower));
    Ok(state)
}
