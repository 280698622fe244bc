//! Has a cluster follow the plain lines of sight of the final check.
//!
//! A worker is not told what the fast viewsheds of the calling process have found. Unless it finds the same, the calling
//! process follows the lines itself.

use ridgeguard_grid::{CellSet, Observer, Surface, check};
use ridgeguard_planning::Error;
use serde::{Deserialize, Serialize};

use crate::cluster::{Cluster, HEADING, garbled};
use crate::survey::SurveyedGround;

/// Follows the heading of a job of this kind.
const KIND: &str = "sight\n";

/// Asks which of the `targets` are seen by enough `towers`. It borrows its ground while it is written.
#[derive(Serialize, Deserialize)]
struct Job<S> {
    surface: S,
    towers: Vec<Observer>,
    targets: CellSet,
    redundancy: u32,
}

/// Does a job on the current threads, if it is one of this kind.
pub(super) fn run_job(job: &[u8]) -> Option<Result<Vec<u8>, Error>> {
    let job = job.strip_prefix(HEADING.as_bytes())?.strip_prefix(KIND.as_bytes())?;
    let run = |Job { surface, towers, targets, redundancy }: Job<Surface>| {
        serde_json::to_vec(&check::seen_by(&surface, &towers, &targets, redundancy)?).map_err(garbled)
    };
    Some(serde_json::from_slice(job).map_err(garbled).and_then(run))
}

/// Tells whether a worker, before the work `is_stopped`, finds just those targets seen that the survey of `ground` has.
pub(super) fn confirms(
    cluster: &dyn Cluster,
    ground: &SurveyedGround,
    is_stopped: &dyn Fn() -> bool,
) -> bool {
    let SurveyedGround { instance, survey, .. } = ground;
    let job = Job {
        surface: &instance.ground.surface,
        towers: survey.towers.iter().map(|tower| tower.site.observer).collect(),
        targets: instance.problem.targets.clone(),
        redundancy: instance.problem.redundancy,
    };
    let mut bytes = [HEADING, KIND].concat().into_bytes();
    let answer = serde_json::to_writer(&mut bytes, &job)
        .ok()
        .and_then(|()| cluster.run_until(&bytes, is_stopped).ok()?);
    answer
        .and_then(|answer| serde_json::from_slice::<CellSet>(&answer).ok())
        .is_some_and(|seen| seen == survey.seen)
}
