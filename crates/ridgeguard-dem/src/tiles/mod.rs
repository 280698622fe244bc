//! Full covers of ground that is too large to hold, one tile at a time.
//!
//! The [`layout`] cuts an [`instance`] into cores. The first pass over them adds towers until all is seen. Each later
//! pass moves the towers of each core and raises the [`multipliers`] of the bound there, while the rest of the
//! [`state`] is held fixed. An [`executor`] does that work, and a [`checkpoint`] saves it. None of it is trusted: in
//! the end a [`survey`] checks the towers and works out the bound from the ground alone.

mod bounds;
mod checkpoint;
mod executor;
mod instance;
mod layout;
mod multipliers;
mod sight_check;
mod state;
mod survey;
mod views;

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ridgeguard::{Control, Options, Stats, StopReason};
use ridgeguard_io::Window;
use ridgeguard_planning::Error;
use ridgeguard_planning::notes::Notes;

use self::checkpoint::Checkpoint;
use self::executor::{Executor, Job};
pub(crate) use self::instance::{TiledInstance, can_be_held};
use self::layout::{WAVES, area};
use self::multipliers::Multipliers;
use self::state::SearchState;
use self::survey::TiledSurvey;
use crate::request::TileOptions;
use crate::survey::Rules;

/// The number of passes, the first included, unless there is a time limit. Two after the first see each seam of
/// the tiles from inside a core once.
const PASSES: usize = 3;
/// Under a time limit a tile gets at least this long, since it takes some seconds to start on one.
const SHORTEST_VISIT: Duration = Duration::from_secs(10);

/// After a stop, the first pass may go on for this long. The plain check may go on for the second, and for this share of
/// a time limit more.
const GRACE: Duration = Duration::from_millis(300);
const GRACE_FOR_CHECK: (Duration, f64) = (Duration::from_millis(1300), 0.05);
/// Under a time limit, this many times what the first pass took is left for the survey.
const TIME_FOR_SURVEY: f64 = 0.6;

/// What a search in tiles has found.
pub(crate) struct TiledPlan {
    pub survey: TiledSurvey,
    /// The least cost that the multipliers prove, in the solver's units, unless there is no cover.
    pub least_cost: Option<u64>,
    pub multipliers: Multipliers,
    /// Whether the search went on from a checkpoint.
    pub is_resumed: bool,
    /// Whether it was stopped before it had covered every core.
    pub is_partial: bool,
    pub stopped: Option<StopReason>,
    pub stats: Stats,
}

/// Does a job that a cluster has brought, on the current threads.
pub(crate) fn run_job(job: &[u8]) -> Result<Vec<u8>, Error> {
    sight_check::run_job(job).unwrap_or_else(|| executor::run_job(job))
}

/// Searches for a full cover, and surveys it.
pub(crate) fn search(
    tiles: &TiledInstance,
    request: &TileOptions,
    mut notes: Notes,
    options: &Options,
) -> Result<TiledPlan, Error> {
    if request.needs_map || options.evidence {
        tiles.check_size()?;
    }
    let control = &Control::new(options);
    if request.cluster.is_none() {
        control.refuse_without(executor::LEAST_BYTES_PER_CELL * area(tiles.layout.largest_window()))?;
    }
    let (checkpoint, state) = match &request.checkpoint {
        Some(path) => Checkpoint::open(path, tiles).map(|(checkpoint, state)| (Some(checkpoint), state))?,
        None => (None, SearchState::default()),
    };
    let is_resumed = state.stage.wave > 0 || !state.stage.done.is_empty();
    let executor = Executor { cluster: request.cluster.as_deref(), options, control };
    let search = TileSearch { tiles, executor, control, shared: Mutex::new(Shared { state, checkpoint }) };
    let outcome = search.run();
    let Shared { state, checkpoint } = search.shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    if let Some(mut checkpoint) = checkpoint {
        checkpoint.save(&state);
        notes
            .warnings
            .extend(checkpoint.failure.map(|error| format!("the checkpoint is out of date: {error}")));
    }
    let cluster = Some(executor).filter(|_| request.cluster.is_some() && outcome.is_ok());
    match outcome {
        Err(error) if state.stage.wave < WAVES => return Err(error),
        Err(error) => notes.warn(format!("the search ended early, with the best plan so far: {error}")),
        Ok(()) => {}
    }

    control.report("checking the plan", 0, Some(state.towers().count()));
    let is_feasible = tiles.question.skip_unseeable || !state.stage.has_unseeable;
    let (towers, is_partial) =
        (state.towers().filter(|_| is_feasible).cloned().collect(), is_feasible && state.stage.wave < WAVES);
    let (least, share) = GRACE_FOR_CHECK;
    let time_left = match control.reason() {
        Some(StopReason::Cancelled) => Some(Duration::ZERO),
        _ => options.time_limit.map(|limit| limit.mul_f64(1.0 + share).saturating_sub(control.elapsed())),
    };
    let deadline = time_left.and_then(|left| Instant::now().checked_add(left.saturating_add(least)));
    let rules = Rules { is_strict: true, finds_unseeable: !is_partial, keeps_order: false, deadline };
    let survey =
        control.timed("check", || tiles.survey(towers, Some(&state.multipliers), rules, cluster, notes))?;
    let (least_cost, multipliers) = (is_feasible.then_some(survey.least_cost), state.multipliers);
    Ok(TiledPlan {
        survey,
        least_cost,
        multipliers,
        is_resumed,
        is_partial,
        stopped: control.reason().or(options.time_limit.map(|_| StopReason::TimeLimit)),
        stats: control.stats(),
    })
}

struct TileSearch<'a> {
    tiles: &'a TiledInstance,
    executor: Executor<'a>,
    control: &'a Control<'a>,
    shared: Mutex<Shared<'a>>,
}

/// What the tiles of a wave take turns with.
struct Shared<'a> {
    state: SearchState,
    checkpoint: Option<Checkpoint<'a>>,
}

impl<'a> TileSearch<'a> {
    fn shared(&self) -> MutexGuard<'_, Shared<'a>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs waves until the passes are done or a limit is met.
    fn run(&self) -> Result<(), Error> {
        let last = if self.executor.options.time_limit.is_some() { usize::MAX } else { PASSES * WAVES };
        loop {
            let (stage, towers) = {
                let state = &self.shared().state;
                (state.stage.clone(), state.towers().count())
            };
            let is_first_pass = stage.wave < WAVES;
            let is_hopeless = stage.has_unseeable && !self.tiles.question.skip_unseeable;
            if is_hopeless
                || self.is_over(is_first_pass)
                || !is_first_pass && (stage.wave >= last || towers == 0)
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

    /// Returns the time that is left of a time limit. Once there is a plan, some is set aside for its survey.
    fn time_left(&self, is_first_pass: bool) -> Option<Duration> {
        let first_pass = self.control.stats().phases.get("first_plan").copied().filter(|_| !is_first_pass);
        let spent =
            self.control.elapsed() + Duration::from_secs_f64(TIME_FOR_SURVEY * first_pass.unwrap_or(0.0));
        self.executor.options.time_limit.map(|limit| limit.saturating_sub(spent))
    }

    fn is_over(&self, is_first_pass: bool) -> bool {
        match is_first_pass {
            true => self.control.is_overdue(GRACE),
            false => self.control.check().is_err() || self.time_left(false) == Some(Duration::ZERO),
        }
    }

    /// Visits those cores of a wave that are not `done`, and tells whether it came to all of them.
    fn run_wave(&self, wave: usize, done: &[[usize; 2]]) -> Result<bool, Error> {
        let (layout, pass) = (&self.tiles.layout, wave / WAVES);
        let matters = |core: &Window| match pass {
            0 => self.tiles.may_have_targets(*core),
            _ => self.shared().state.has_towers_in(layout.near(*core)),
        };
        let mut cores = layout.wave(wave);
        cores.retain(|core| !done.contains(&[core.row, core.column]) && matters(core));
        let later = layout.rest_of_pass(wave).split_off(layout.wave(wave).len());
        let later: usize = later.into_iter().filter(matters).map(area).sum();
        let size = self.executor.size(area(layout.largest_window()))?.min(cores.len()).max(1);
        self.executor.share(cores.len(), size, |index| {
            if self.is_over(pass == 0) {
                return Ok(());
            }
            // The cores that are left of the pass share the time that is left.
            let waiting = later + cores[index..].iter().copied().map(area).sum::<usize>();
            let share = ((size * area(cores[index])) as f64 / waiting as f64).min(1.0);
            let of_visit = |left: Duration| {
                if pass == 0 { left } else { left.mul_f64(share).max(SHORTEST_VISIT).min(left) }
            };
            self.visit(cores[index], pass, self.time_left(pass == 0).map(of_visit))
        })?;
        Ok(self.shared().state.stage.done.len() == done.len() + cores.len())
    }

    fn visit(&self, core: Window, pass: usize, time_limit: Option<Duration>) -> Result<(), Error> {
        let mut instance = self.tiles.read(core)?;
        let (window, towers) = (instance.ground.window, self.shared().state.choices(&mut instance)?);
        let listed = std::mem::take(&mut instance.listed);
        let mut tile = self.tiles.tile(core, instance);
        // Cuts are made in the passes that are not shifted, so that each lies in one core of all of them.
        (tile.towers, tile.makes_cuts) = (towers, pass.is_multiple_of(2));
        self.shared().state.multipliers.lend_to(&mut tile, window);
        let change = match tile.problem.targets.is_empty() {
            true => Default::default(),
            false => self.executor.run(Job { tile, pass, time_limit })?,
        };
        self.control.count("tile_visits", 1.0);
        let Shared { state, checkpoint } = &mut *self.shared();
        state.stage.done.extend((!change.is_partial).then_some([core.row, core.column]));
        state.apply(core, window, &listed, change);
        checkpoint.iter_mut().for_each(|checkpoint| checkpoint.save_if_due(state));
        Ok(())
    }
}
