//! Full covers of ground that is too large to hold, one tile at a time.
//!
//! The [`layout`] cuts a [`region`] into cores. The first pass over them adds towers until all is seen. Each later
//! pass moves the towers of each core, and raises the weights of a bound there, while the rest of the [`state`] stands
//! still. A [`crew`] does that work, and a [`checkpoint`] saves it. Nothing of it is taken on trust: in the end a
//! [`survey`] checks the towers and works out the bound, from the ground alone.

mod bounds;
mod checkpoint;
mod crew;
mod layout;
mod region;
mod state;
mod survey;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use ridgeguard::{Control, Options};
use ridgeguard_grid::certificate::Block;
use ridgeguard_io::Window;

use self::checkpoint::Checkpoint;
pub use self::crew::{Cluster, run_job};
use self::crew::{Crew, Job};
use self::layout::{WAVES, area};
pub(crate) use self::region::{Region, can_be_held};
use self::state::{State, weights_in};
use crate::check::{Rules, shortfall};
use crate::error::Remarks;
use crate::{Error, Siting, TileRequest};

/// The passes, with the first, unless there is a time limit.
const PASSES: usize = 3;
/// Under a time limit a tile gets at least this long, since it takes some seconds to start on one.
const SHORTEST_VISIT: Duration = Duration::from_secs(10);

/// Returns the siting, and if it is asked for the proof of its bound.
pub(crate) fn search(
    region: &Arc<Region>,
    request: &TileRequest,
    mut remarks: Remarks,
    options: &Options,
) -> Result<(Siting, Option<Vec<Block>>), Error> {
    if request.needs_map || options.evidence {
        region.check_size()?;
    }
    let control = &Control::new(options);
    let (checkpoint, state) = match &request.checkpoint {
        Some(path) => Checkpoint::open(path, region).map(|(checkpoint, state)| (Some(checkpoint), state))?,
        None => (None, State::default()),
    };
    let is_resumed = state.stage.wave > 0 || !state.stage.done.is_empty();
    let crew = Crew { cluster: request.cluster.as_deref(), options };
    let search = Search { region, crew, control, shared: Mutex::new(Shared { state, checkpoint }) };
    let outcome = search.run();
    let Shared { state, checkpoint } = search.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    if let Some(mut checkpoint) = checkpoint {
        checkpoint.save(&state);
        remarks
            .warnings
            .extend(checkpoint.failure.map(|error| format!("the checkpoint is out of date: {error}")));
    }
    match outcome {
        Err(error) if state.stage.wave < WAVES => return Err(error),
        Err(error) => remarks.warn(format!("the search ended early, with the best plan so far: {error}")),
        Ok(()) => {}
    }

    control.report("checking the plan", 0, Some(state.masts().count()));
    let is_feasible = region.question.skip_unseeable || !state.stage.has_unseeable;
    let masts = state.masts().filter(|_| is_feasible).cloned().collect();
    let (rules, mut faults) = (Rules { is_strict: true, finds_unseeable: true }, Vec::new());
    let survey = || region.survey(masts, Some(&state.weights), rules, remarks, &mut faults);
    let (mut siting, least_cost) = control.timed("check", survey)?;
    faults.extend(shortfall(&siting).filter(|_| is_feasible));
    faults.extend(
        (!is_feasible && siting.unseeable_cells() == 0).then(|| "every cell can be seen after all".into()),
    );
    if let Some(fault) = faults.first() {
        return Err(match request.checkpoint.as_ref().filter(|_| is_resumed) {
            Some(path) => Error::file(path.display(), format!("its plan does not fit this model: {fault}")),
            None => ridgeguard::Error::Internal(format!("the plan fails its check: {fault}")).into(),
        });
    }
    siting.bounds = Some(bounds::of(&siting, region, is_feasible.then_some(least_cost), control.reason())?);
    siting.stats = control.stats();
    let proof =
        options.evidence.then(|| bounds::proof(&siting, region, &state.weights, least_cost)).transpose()?;
    Ok((siting, proof))
}

struct Search<'a> {
    region: &'a Region,
    crew: Crew<'a>,
    control: &'a Control<'a>,
    shared: Mutex<Shared<'a>>,
}

/// What the tiles of a wave take turns with.
struct Shared<'a> {
    state: State,
    checkpoint: Option<Checkpoint<'a>>,
}

impl<'a> Search<'a> {
    fn shared(&self) -> MutexGuard<'_, Shared<'a>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs waves until the passes are done or a limit is met. The first pass is always completed.
    fn run(&self) -> Result<(), Error> {
        let last = if self.crew.options.time_limit.is_some() { usize::MAX } else { PASSES * WAVES };
        loop {
            let (stage, towers) = {
                let state = &self.shared().state;
                (state.stage.clone(), state.masts().count())
            };
            let is_first_pass = stage.wave < WAVES;
            let is_hopeless = stage.has_unseeable && !self.region.question.skip_unseeable;
            if is_hopeless
                || !is_first_pass && (stage.wave >= last || towers == 0 || self.control.check().is_err())
            {
                return Ok(());
            }
            let (phase, words) = match is_first_pass {
                true => ("first_plan", "finding a first plan, tile by tile"),
                false => ("search", "searching, tile by tile"),
            };
            self.control.report(words, 0, (!is_first_pass).then_some(towers));
            if self.control.timed(phase, || self.run_wave(stage.wave, &stage.done))? {
                let stage = &mut self.shared().state.stage;
                (stage.wave, stage.done) = (stage.wave + 1, Vec::new());
            }
        }
    }

    /// Visits those cores of a wave that are not `done`, and tells whether it came to all of them.
    fn run_wave(&self, wave: usize, done: &[[usize; 2]]) -> Result<bool, Error> {
        let (layout, pass) = (&self.region.layout, wave / WAVES);
        let matters = |core: &Window| match pass {
            0 => self.region.may_have_targets(*core),
            _ => self.shared().state.has_towers_in(layout.near(*core)),
        };
        let mut cores = layout.wave(wave);
        cores.retain(|core| !done.contains(&[core.row, core.column]) && matters(core));
        let later = layout.rest_of_pass(wave).split_off(layout.wave(wave).len());
        let later: usize = later.into_iter().filter(matters).map(area).sum();
        let size = self.crew.size(area(layout.largest_window()))?.min(cores.len()).max(1);
        self.crew.share(cores.len(), size, |index| {
            if pass > 0 && self.control.check().is_err() {
                return Ok(());
            }
            // The cores that are left of the pass share the time that is left.
            let waiting = later + cores[index..].iter().copied().map(area).sum::<usize>();
            let share = ((size * area(cores[index])) as f64 / waiting as f64).min(1.0);
            let left = self.crew.options.time_limit.map(|limit| limit.saturating_sub(self.control.elapsed()));
            self.visit(cores[index], pass, left.map(|left| left.mul_f64(share).max(SHORTEST_VISIT).min(left)))
        })?;
        Ok(self.shared().state.stage.done.len() == done.len() + cores.len())
    }

    fn visit(&self, core: Window, pass: usize, time_limit: Option<Duration>) -> Result<(), Error> {
        let mut setting = self.region.read(core)?;
        let (window, towers) = (setting.ground.window, self.shared().state.choices(&mut setting)?);
        let masts = std::mem::take(&mut setting.masts);
        let mut tile = self.region.tile(core, setting);
        (tile.towers, tile.weights) = (towers, weights_in(&self.shared().state.weights, window));
        let change = match tile.problem.targets.is_empty() {
            true => Default::default(),
            false => self.crew.run(Job { tile, pass, time_limit })?,
        };
        self.control.count("tile_visits", 1.0);
        let Shared { state, checkpoint } = &mut *self.shared();
        state.apply(core, window, &masts, change);
        state.stage.done.push([core.row, core.column]);
        checkpoint.iter_mut().for_each(|checkpoint| checkpoint.save_if_due(state));
        Ok(())
    }
}
