//! A question at one mast height after another, and what is checked at a height other than its own.

use ridgeguard::Number;
use ridgeguard::certificate::{Block, Certificate, Part, height_below, set_below};
use ridgeguard_grid::certificate::{check, check_budget};
use ridgeguard_grid::{Cell, Goal, IndexedSite, Problem, Surface, Survey};
use ridgeguard_planning::audit::MastFindings;
use ridgeguard_planning::{Error, Masts, Proved};
use ridgeguard_terrain::dem::Instance;

/// A DEM is the only part of its certificate.
const PART: usize = 1;

pub(super) fn metres(millimetres: i64) -> f64 {
    millimetres as f64 / 1e3
}

/// Returns the whole millimetres at or above so many metres, within the heights that a tower may have.
fn millimetres(metres: f64) -> i64 {
    let nearest = (metres * 1e3).round() as i64;
    nearest.saturating_add(i64::from(self::metres(nearest) < metres)).clamp(0, Surface::HIGHEST.into())
}

/// Returns the problem with masts of `height` millimetres on all sites that have no height of their own.
pub(super) fn problem_at(instance: &Instance, height: i64) -> Problem {
    let mut problem = instance.problem.clone();
    problem.sight.observer_height = height as i32;
    for (site, listed) in problem.sites.iter_mut().zip(&instance.listed) {
        if listed.height.or(listed.top).is_none() {
            site.observer.sight.observer_height = height as i32;
        }
    }
    problem
}

/// Returns `towers` as they stand in `problem`. Those with an index are on its listed sites.
pub(super) fn standing_in(problem: &Problem, towers: &[IndexedSite]) -> Vec<IndexedSite> {
    let stand = |&(mut site, index): &IndexedSite| {
        site.observer.sight = index.map_or(problem.sight, |index| problem.sites[index].observer.sight);
        (site, index)
    };
    towers.iter().map(stand).collect()
}

/// Tells whether `towers`, with the existing ones among them, meet the goal of `problem`, by the fast viewshed alone.
pub(super) fn meet_goal(
    surface: &Surface,
    problem: &Problem,
    towers: Vec<IndexedSite>,
) -> Result<bool, Error> {
    let Survey { seen, missed, .. } = Survey::of(surface, towers, problem, true, &|| true)?;
    let is_enough = match problem.goal {
        Goal::All => seen.len() == problem.targets.len(),
        goal => problem.weigh(&seen) >= goal.required(problem.weigh(&problem.targets)),
    };
    Ok(is_enough && missed.is_empty())
}

/// Returns what the audit needs to know of the height of a question.
pub(crate) fn findings(height: f64) -> MastFindings {
    MastFindings { height, range: [0.0, metres(Surface::HIGHEST.into())] }
}

/// Tells whether the towers of a `survey` would meet the goal with lower masts, `height` metres tall.
pub(crate) fn meet_goal_at(instance: &Instance, survey: &Survey, height: f64) -> Result<bool, Error> {
    let (problem, lowered) = (&instance.problem, problem_at(instance, millimetres(height)));
    let lower = |tower: &ridgeguard_grid::Tower| {
        let listed = problem.sites.iter().position(|site| site.observer == tower.site.observer);
        (tower.site, listed)
    };
    let towers: Vec<IndexedSite> = survey.towers.iter().map(lower).collect();
    meet_goal(&instance.ground.surface, &lowered, standing_in(&lowered, &towers))
}

/// Adds to `certificate` the `blocks` that refute the bound of `masts`.
pub(crate) fn add_refutation(certificate: &mut Certificate, masts: &Masts, blocks: Vec<Block>) {
    set_below(
        certificate,
        &Number::decimal(millimetres(masts.bound), 3),
        vec![Part { number: PART, blocks }],
    );
}

/// Adds to what is `proved` what `certificate` proves of the lowest masts, or says why that does not hold.
pub(crate) fn prove(
    instance: &Instance,
    masts: &Masts,
    certificate: &Certificate,
    proved: Proved,
) -> Result<Proved, String> {
    let Some(height) = height_below(certificate).map(|height| millimetres(height.to_f64())) else {
        return Ok(proved.with_masts(masts, 0.0));
    };
    let (ground, problem, blocks) =
        (&instance.ground, &problem_at(instance, height), certificate.blocks_below(PART));
    let is_aimed = problem.sites.iter().any(|site| !site.is_existing && site.observer.sight.pitch.is_some());
    if is_aimed
        || problem.skips_unseeable
        || !problem.tower_types.is_empty()
        || instance.question.shortlist.is_some()
    {
        return Err("in this question a lower mast may do better, so no one height bounds the others".into());
    }
    let origin = Cell::new(ground.window.row, ground.window.column);
    let are_too_few = if problem.goal == Goal::All {
        let existing = problem.sites.iter().filter(|site| site.is_existing).count();
        check(&ground.surface, problem, blocks, origin)
            .map(|bound| bound.is_infeasible || bound.guards.saturating_sub(existing) > masts.towers)
    } else {
        check_budget(&ground.surface, problem, blocks, origin).map(|bound| {
            bound.most_weight(u64::MAX, masts.towers as u64) < Some(problem.goal.required(bound.total))
        })
    };
    let are_too_few = are_too_few.map_err(|fault| format!("at a height of {} m: {fault}", metres(height)))?;
    Ok(proved.with_masts(masts, if are_too_few { metres(height) } else { 0.0 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_height_is_rounded_up_by_however_little_it_is_over_a_millimetre() {
        for whole in [0, 1, 7, 2724, 16_009, 451_119, 999_999_999] {
            assert_eq!(millimetres(metres(whole)), whole);
            assert_eq!(millimetres(metres(whole).next_up()), whole + 1);
            assert_eq!(millimetres(metres(whole).next_down()), whole);
        }
    }
}
