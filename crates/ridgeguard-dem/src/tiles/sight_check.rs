//! Has a cluster follow the plain lines of sight of the final check.
//!
//! A worker is not told what the fast viewsheds of the calling process have found. Unless it finds the same, the calling
//! process follows the lines itself.

use ridgeguard_grid::{CellSet, Observer, Surface, check};
use ridgeguard_planning::Error;
use serde::{Deserialize, Serialize};

use crate::cluster::{Cluster, JobKind, ask};
use crate::survey::SurveyedGround;

const KIND: JobKind = JobKind("sight\n");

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
    KIND.answer(job, |Job { surface, towers, targets, redundancy }: Job<Surface>| {
        Ok(check::seen_by(&surface, &towers, &targets, redundancy)?)
    })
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
    let answer = KIND.write(&job).and_then(|job| ask::<CellSet>(cluster, &job, is_stopped));
    matches!(answer, Ok(Some(seen)) if seen == survey.seen)
}
