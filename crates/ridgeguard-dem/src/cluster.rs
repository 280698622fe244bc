//! Other processes that work on the tiles or the samples of a siting.

use std::fmt::Debug;

use ridgeguard_planning::Error;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A job begins with this, so that a worker of another release refuses it.
const HEADING: &str = concat!("ridgeguard ", env!("CARGO_PKG_VERSION"), "\n");

/// Other processes, on any machines. A job holds all that it needs, so they read no file. What they answer is checked.
pub trait Cluster: Debug + Send + Sync {
    /// Returns how many jobs can run at once.
    ///
    /// # Errors
    /// With the cause, if the cluster cannot be asked.
    fn threads(&self) -> Result<usize, String>;

    /// Has some worker call [`run_job`](crate::run_job) on `job`, and waits for the answer. It is called from many threads.
    ///
    /// # Errors
    /// With the cause, if no worker can finish it.
    fn run(&self, job: &[u8]) -> Result<Vec<u8>, String>;

    /// Is [`run`](Self::run) that gives the job up, and returns `None`, soon after `is_stopped` says so. By default it
    /// waits all the same.
    ///
    /// # Errors
    /// With the cause, if no worker can finish it.
    fn run_until(&self, job: &[u8], is_stopped: &dyn Fn() -> bool) -> Result<Option<Vec<u8>>, String> {
        let _ = is_stopped;
        self.run(job).map(Some)
    }
}

/// A kind of job, as the line that follows the heading. The job itself and its answer are JSON.
#[derive(Clone, Copy)]
pub(crate) struct JobKind(pub &'static str);

impl JobKind {
    /// Returns a job as the bytes that a worker gets.
    pub fn write(self, job: &impl Serialize) -> Result<Vec<u8>, Error> {
        let mut bytes = [HEADING, self.0].concat().into_bytes();
        serde_json::to_writer(&mut bytes, job).map_err(garbled)?;
        Ok(bytes)
    }

    /// Returns the job in these bytes, if it is of this kind and this release.
    pub fn read<J: DeserializeOwned>(self, bytes: &[u8]) -> Option<Result<J, Error>> {
        let job = bytes.strip_prefix(HEADING.as_bytes())?.strip_prefix(self.0.as_bytes())?;
        Some(serde_json::from_slice(job).map_err(garbled))
    }

    /// Returns a worker's answer to the job in these bytes, if it is of this kind and this release.
    pub fn answer<J: DeserializeOwned, A: Serialize>(
        self,
        bytes: &[u8],
        run: impl FnOnce(J) -> Result<A, Error>,
    ) -> Option<Result<Vec<u8>, Error>> {
        Some(self.read(bytes)?.and_then(run).and_then(|answer| serde_json::to_vec(&answer).map_err(garbled)))
    }
}

/// Sends a job to the cluster and returns its answer, unless the work `is_stopped` first.
pub(crate) fn ask<A: DeserializeOwned>(
    cluster: &dyn Cluster,
    job: &[u8],
    is_stopped: &dyn Fn() -> bool,
) -> Result<Option<A>, Error> {
    let answer = cluster.run_until(job, is_stopped).map_err(failed)?;
    answer.map(|answer| serde_json::from_slice(&answer).map_err(garbled)).transpose()
}

/// The error for a job that is of no kind that this release knows.
pub(crate) fn foreign_job() -> Error {
    Error::Request(format!("a worker has {}, but its job comes from another release", HEADING.trim()))
}

pub(crate) fn failed(cause: impl std::fmt::Display) -> Error {
    Error::Request(format!("the cluster failed: {cause}"))
}

fn garbled(error: serde_json::Error) -> Error {
    failed(format!("a job or its answer is garbled: {error}"))
}
