//! Has a cluster work out the viewsheds of samples.

use rayon::ThreadPool;
use rayon::prelude::*;
use ridgeguard::{Control, Options};
use ridgeguard_grid::{Cell, CoverageModel, RowJob, SiteSet, Viewsheds};
use ridgeguard_planning::Error;

use crate::cluster::{Cluster, JobKind, ask, failed};

const KIND: JobKind = JobKind("rows\n");
/// The most targets of a job, and the most rows or columns between its first and any other. A job brings its ground
/// along, so it needs many targets that are near each other.
const MOST_TARGETS: usize = 1024;
const MOST_SPREAD: usize = 1536;

/// Does a job on the current threads, if it is one of this kind.
pub(crate) fn run_job(job: &[u8]) -> Option<Result<Vec<u8>, Error>> {
    KIND.answer(job, |job: RowJob| Ok(job.run()?))
}

pub(super) struct Workers<'a> {
    cluster: &'a dyn Cluster,
    control: Control<'a>,
    /// How many jobs run at once, and as many threads that each send one and wait for its answer.
    pub threads: usize,
    waiters: ThreadPool,
}

impl<'a> Workers<'a> {
    pub fn new(cluster: &'a dyn Cluster, options: &'a Options) -> Result<Self, Error> {
        let threads = cluster.threads().map_err(failed)?.max(1);
        let waiters = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(failed)?;
        Ok(Self { cluster, control: Control::new(options), threads, waiters })
    }

    /// Returns the rows of `targets`, or of the first of them if the search is stopped.
    pub fn rows(&self, model: &Viewsheds, targets: &[u32]) -> Result<Vec<SiteSet>, ridgeguard_grid::Error> {
        let (mut groups, mut rest) = (Vec::new(), targets);
        while let Some(first) = rest.first().map(|&target| model.surface().cell(target)) {
            let is_near = |Cell { row, column }| {
                row.abs_diff(first.row).max(column.abs_diff(first.column)) <= MOST_SPREAD
            };
            let count =
                rest.iter().take(MOST_TARGETS).take_while(|&&it| is_near(model.surface().cell(it))).count();
            groups.extend(rest.split_off(..count));
        }
        let run = |targets: &&[u32]| {
            let job = model.row_job(targets);
            let answer = ask(self.cluster, &KIND.write(&job)?, &|| self.control.check().is_err())?;
            Ok(answer.map(|answer| model.rows_of(&job, answer)).transpose()?)
        };
        let answers: Result<Vec<_>, Error> =
            self.waiters.install(|| groups.par_iter().with_max_len(1).map(run).collect());
        let answers = answers.map_err(|error| ridgeguard_grid::Error::Source(error.to_string()))?;
        Ok(answers.into_iter().map_while(|rows| rows).flatten().collect())
    }
}
