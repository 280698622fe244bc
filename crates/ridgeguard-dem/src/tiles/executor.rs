//! Runs the work on tiles: on the threads of this process, or on a cluster.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use ridgeguard::{Control, Options, StopReason};
use ridgeguard_grid::Limits;
use ridgeguard_grid::tile::{Change, Tile};
use ridgeguard_planning::Error;
use serde::{Deserialize, Serialize};

use crate::cluster::{Cluster, JobKind, ask, failed, foreign_job};

/// These jobs have no line of their own, so every other kind must be tried first.
const KIND: JobKind = JobKind("");
/// About how many bytes the search of a tile takes for each cell that is read.
const BYTES_PER_CELL: u64 = 400;
/// With less memory than this, a tile cannot be searched at all.
pub(super) const LEAST_BYTES_PER_CELL: usize = 150;
/// Workers keep to the time limit themselves, so their answers are awaited for this much longer.
const GRACE: Duration = Duration::from_secs(1);

/// Does the [`Job`] that a [`Cluster`] has brought, unless it is no job of this release.
pub(super) fn run_job(job: &[u8]) -> Result<Vec<u8>, Error> {
    KIND.answer(job, |job: Job| job.run(Limits::default())).ok_or_else(foreign_job)?
}

/// Work on one tile.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub tile: Tile,
    /// Pass 0 covers the core, and later ones improve it.
    pub pass: usize,
    pub time_limit: Option<Duration>,
}

impl Job {
    fn run(&self, mut limits: Limits) -> Result<Change, Error> {
        limits.time_limit = self.time_limit;
        Ok(if self.pass == 0 {
            self.tile.cover(&limits)?
        } else {
            self.tile.improve(self.pass as u64, &limits)?
        })
    }
}

/// Where jobs are done.
#[derive(Clone, Copy)]
pub(crate) struct Executor<'a> {
    pub cluster: Option<&'a dyn Cluster>,
    pub options: &'a Options,
    pub control: &'a Control<'a>,
}

impl Executor<'_> {
    /// Returns how many tiles of so many cells can be worked on at once.
    pub fn size(&self, cells: usize) -> Result<usize, Error> {
        let fitting =
            self.options.memory_limit.map_or(u64::MAX, |limit| limit / (BYTES_PER_CELL * cells as u64));
        let size = match self.cluster {
            Some(cluster) => cluster.threads().map_err(failed)?,
            None => (rayon::current_num_threads() as u64).min(fitting) as usize,
        };
        Ok(size.max(1))
    }

    /// Calls `work` on the numbers below `count`, `size` at a time, until one fails.
    pub fn share(
        &self,
        count: usize,
        size: usize,
        work: impl Fn(usize) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        if self.cluster.is_none() {
            return share(count, size, work);
        }
        // Each of these threads reads a tile and then waits for its answer.
        let waiters = rayon::ThreadPoolBuilder::new().num_threads(size).build().map_err(failed)?;
        waiters.install(|| share(count, size, &work))
    }

    /// Does a job. One that the cluster has not answered when the work must stop is ended here instead.
    pub(super) fn run(&self, job: Job) -> Result<Change, Error> {
        let Some(cluster) = self.cluster else { return self.run_here(&job) };
        let bytes = KIND.write(&job)?;
        drop(job);
        if let Some(change) = ask(cluster, &bytes, &|| self.is_overdue())? {
            return Ok(change);
        }
        let job: Job = KIND.read(&bytes).ok_or_else(foreign_job)??;
        self.run_here(&Job { time_limit: Some(Duration::ZERO), ..job })
    }

    fn run_here(&self, job: &Job) -> Result<Change, Error> {
        let mut limits = Limits::default();
        (limits.cancel, limits.memory_limit) = (self.options.cancel.as_deref(), self.options.memory_limit);
        job.run(limits)
    }

    /// Tells whether to wait no longer for the cluster.
    fn is_overdue(&self) -> bool {
        let is_late = |limit: Duration| self.control.elapsed() > limit.saturating_add(GRACE);
        self.control.check().is_err()
            && (self.control.reason() == Some(StopReason::Cancelled)
                || self.options.time_limit.is_some_and(is_late))
    }
}

/// Is [`Executor::share`] on the current threads. Those without a number of their own help the others.
pub(super) fn share(
    count: usize,
    size: usize,
    work: impl Fn(usize) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let next = AtomicUsize::new(0);
    let outcomes = rayon::broadcast(|thread| {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let mut numbers =
            numbers.take(if thread.index() < size { count } else { 0 }).take_while(|&number| number < count);
        numbers.try_for_each(&work).inspect_err(|_| next.store(count, Relaxed))
    });
    outcomes.into_iter().collect()
}
