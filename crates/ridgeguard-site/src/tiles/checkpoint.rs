//! The file in which a search in tiles saves its state. It is a saved siting too, so `verify` reads it.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use ridgeguard_grid::Cell;
use ridgeguard_io::write_atomically;
use ridgeguard_report::json::Object;
use serde::Deserialize;

use super::Region;
use super::layout::holds;
use super::state::{Stage, State};
use crate::Error;
use crate::files::{FORMAT, GridRecord, KIND, write_input};
use crate::question::{Mast, Question};

/// The least time between two savings. It is also at least so many times what a saving takes.
const INTERVAL: Duration = Duration::from_secs(5);
const RESTS_PER_SAVING: u32 = 20;

pub(super) struct Checkpoint<'a> {
    path: &'a Path,
    region: &'a Region,
    next_saving: Instant,
    /// Why the latest saving failed, if it did.
    pub failure: Option<io::Error>,
}

#[derive(Deserialize)]
struct File {
    format: u32,
    grid: GridRecord,
    problem: Question,
    guards: Vec<Mast>,
    tile_size: [usize; 2],
    stage: Stage,
    weights: Vec<(usize, usize, f32)>,
}

impl<'a> Checkpoint<'a> {
    /// Returns the state in the file, or a fresh one if there is no file. It has been saved once.
    pub fn open(path: &'a Path, region: &'a Region) -> Result<(Self, State), Error> {
        let name = path.display();
        let state = match std::fs::read(path) {
            Ok(bytes) => read(&bytes, region).map_err(|cause| {
                Error::file(&name, format!("{cause}; name another --checkpoint to start afresh"))
            })?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => State::default(),
            Err(error) => return Err(Error::file(name, error)),
        };
        let mut checkpoint = Self { path, region, next_saving: Instant::now(), failure: None };
        checkpoint.save(&state);
        match checkpoint.failure.take() {
            Some(error) => Err(Error::option("checkpoint", error)),
            None => Ok((checkpoint, state)),
        }
    }

    pub fn save_if_due(&mut self, state: &State) {
        if Instant::now() >= self.next_saving {
            self.save(state);
        }
    }

    /// Replaces the file in one step. A failure leaves the earlier one, and does not end the search.
    pub fn save(&mut self, state: &State) {
        let (start, region) = (Instant::now(), self.region);
        let written = write_atomically(self.path, |out| {
            let mut object = Object::begin(out)?;
            object.field("kind", KIND)?;
            object.field("stage", &state.stage)?;
            object.field("tile_size", region.layout.side)?;
            write_input(&mut object, &region.grid, &[])?;
            object.list("guards", state.masts(), |mast| mast)?;
            object.field("problem", &region.question)?;
            object.list("weights", state.weights.iter(), |(cell, weight)| (cell.row, cell.column, weight))?;
            object.end()
        });
        self.failure = written.err();
        self.next_saving = Instant::now() + INTERVAL.max(RESTS_PER_SAVING * start.elapsed());
    }
}

fn read(bytes: &[u8], region: &Region) -> Result<State, String> {
    let file: File =
        serde_json::from_slice(bytes).map_err(|error| format!("it is no checkpoint: {error}"))?;
    let is_here = |cell: Cell| holds(region.layout.whole, cell);
    let weights = file.weights.iter().map(|&(row, column, weight)| (Cell::new(row, column), weight));
    let faults = [
        (file.format > FORMAT, "it has a format that needs a newer ridgeguard"),
        (file.grid != GridRecord::of(&region.grid.frame), "it was made on another grid"),
        (file.problem != region.question, "it was made for another question"),
        (file.tile_size != region.layout.side, "it was made with another --tile-size"),
        (
            !file.guards.iter().all(|mast| is_here(mast.cell()) && !mast.existing),
            "it has a guard that cannot be",
        ),
        (
            !weights.clone().all(|(cell, weight)| is_here(cell) && weight >= 0.0),
            "it has a weight that cannot be",
        ),
        (file.stage.wave > u32::MAX as usize, "it has a stage that cannot be"),
    ];
    if let Some((_, cause)) = faults.iter().find(|fault| fault.0) {
        return Err((*cause).into());
    }
    let mut state = State::default();
    (state.weights, state.stage) = (weights.collect(), file.stage);
    file.guards.into_iter().for_each(|mast| state.add(mast));
    Ok(state)
}
