//! Checks a plan against a profile, and scores it.

mod claims;
mod draft;
mod plan;

use std::time::Instant;

use ridgeguard::{GuardKind, Options, Problem, Status, Verdict, verify_together};
use ridgeguard_io::{ListOptions, PlaceOptions, Purpose};

use self::claims::Hearing;
use self::draft::{Draft, split};
pub use self::plan::Plan;
use self::plan::Source;
pub(crate) use self::plan::decode;
use crate::files::{Claims, Entry};
use crate::report::flat_earth_warning;
use crate::request::Notes;
use crate::{Check, Claim, Error, Input, Report, Request, Total};

/// Checks exactly whether `plan` sees what must be seen. That no smaller plan does is checked only
/// [with a certificate](Plan::with_certificate).
///
/// The problem is the one saved with the plan, if any, with whatever `request` sets put in its place.
/// Guards without a saved problem may stand anywhere and on any mast, unless `request` says where.
pub fn verify(input: &Input, plan: Plan, request: &Request) -> Result<Check, Error> {
    let start = Instant::now();
    let (mut notes, mut faults) = (Notes::default(), Vec::new());
    let is_saved = |number| matches!(&plan.source, Source::Saved(saved) if saved.parts.iter().any(|it| it.part == number));
    let whole =
        input.profile().with_copies(is_saved).map(|it| Input::new(input.name(), input.options().clone(), it));
    let input = whole.as_ref().unwrap_or(input);
    let (mut overall, mut budget) = (Claims::default(), None);
    let is_partial = matches!(plan.source, Source::Columns(_));
    let mut is_free = request.sites.is_none()
        && request.site_spacing.is_none()
        && request.guards != Some(GuardKind::Vertex);
    let fresh = |entries| Draft { problem: Problem::default(), entries, claims: Claims::default() };
    let mut drafts: Vec<Draft> = match plan.source {
        Source::Saved(mut saved) => {
            // A share keeps guards to sites, but those that were free to stand anywhere may stay there.
            let is_scored = request.share.is_some() && request.observer_height.is_none();
            is_free &= saved.problem.as_ref().is_none_or(|problem| is_scored && problem.is_continuous());
            budget = saved.problem.as_ref().and_then(|problem| problem.budget);
            faults = saved.contradictions();
            overall = std::mem::take(&mut saved.claims);
            split(*saved, input, &overall, &mut notes.warnings)
                .map_err(|cause| Error::file(&plan.name, cause))?
        }
        Source::Table(places) => (places.read(input, &plan_options(input, request), &mut notes)?.into_iter())
            .map(|sites| fresh(sites.into_iter().map(Entry::from).collect()))
            .collect(),
        Source::Columns(entries) => input.only_part("import").map(|_| vec![fresh(entries)])?,
    };

    let mut problems: Vec<Problem> = drafts.iter().map(|draft| draft.problem.clone()).collect();
    request.amend(&mut problems, input, &mut notes)?;
    let is_as_saved = problems.iter().zip(&drafts).all(|(problem, draft)| *problem == draft.problem);
    let claim = |claims: &Claims| if is_as_saved { claims.claim() } else { Claim::default() };
    let hearing = plan.certificate.map(|certificate| Hearing {
        certificate,
        parts: problems.iter().cloned().zip(drafts.iter().map(|draft| claim(&draft.claims))).collect(),
        overall: claim(&overall),
    });
    if let Some(goal) = problems[0].partial_goal().filter(|_| hearing.is_some()) {
        return Err(ridgeguard::Error::Conflict("certificate", goal).into());
    }
    let mut guards = Vec::new();
    for ((part, draft), problem) in input.parts().iter().zip(&mut drafts).zip(problems) {
        draft.amend(problem, is_free, is_partial);
        guards.push(draft.guards(part.terrain()));
    }
    let plans = input.parts().iter().zip(&drafts).zip(&guards);
    let plans: Vec<_> =
        plans.map(|((part, draft), guards)| (part.terrain(), &draft.problem, &guards[..])).collect();
    let (mut parts, mut verdicts) = (Vec::new(), verify_together(&plans)?);
    for (((part, draft), guards), verdict) in input.parts().iter().zip(drafts).zip(guards).zip(&mut verdicts)
    {
        let report = draft.report(guards, part.terrain(), verdict);
        verdict.faults.dedup();
        faults.extend(verdict.faults.iter().map(|fault| input.about(part, fault)));
        let flat_earth = flat_earth_warning(part, &report.problem, &report.solution.guards);
        notes.warnings.extend(flat_earth.map(|warning| input.about(part, &warning)));
        parts.push(report);
    }

    let mut report = Report::new(input, parts, notes.warnings);
    report.lists = notes.lists;
    report.budget = request.budget.or(budget.filter(|_| request.share.is_none()));
    let built = report.guards().filter(|row| !row.is_existing()).count();
    if let Some(budget) = report.budget.filter(|&budget| built > budget && report.parts.len() > 1) {
        faults.push(format!("the number of new guards is {built}, but the budget is {budget}"));
    }
    let is_valid = faults.is_empty() && verdicts.iter().all(Verdict::is_valid);
    if is_as_saved && is_valid && report.parts.len() > 1 && report.parts[0].problem.partial_goal().is_some() {
        keep_joint_bounds(&mut report.total, &overall);
    }
    if is_as_saved
        && is_valid
        && overall.status == Some(Status::Optimal)
        && report.total.status != Status::Optimal
    {
        report.warnings.push(format!("{} says optimal, but its guards do not meet its bound", plan.name));
    }
    if overall.status == Some(Status::Infeasible) {
        report.warnings.push(format!("{} holds no cover: its status is infeasible", plan.name));
    } else if overall.status == Some(Status::Feasible) {
        report.total.status = Status::Feasible;
    }
    let (claimed_lower_bound, plain_faults) = (claim(&overall).lower_bound, faults.len());
    report.proved = hearing.as_ref().and_then(|hearing| hearing.hold(&report, &mut faults));
    let is_upheld = hearing.is_some() && faults.len() == plain_faults;
    report.is_claimed = claimed_lower_bound.is_some() && !is_upheld;
    // Guards that were free to stand anywhere have become the sites, and may beat those of the question.
    let is_on_its_sites = hearing
        .iter()
        .flat_map(|it| &it.parts)
        .zip(&report.parts)
        .all(|(asked, part)| asked.0 == part.problem);
    let is_proved_optimal = is_valid && is_on_its_sites && report.proved.as_ref().is_some_and(|it| it.is_met);
    report.measure(request.lengths, &Options::default())?;
    report.total.stats.seconds = start.elapsed().as_secs_f64();
    Ok(Check {
        is_valid: is_valid && faults.is_empty(),
        report,
        faults,
        claimed_lower_bound,
        is_proved_optimal,
        required_length: verdicts.iter().map(|verdict| verdict.required_length).sum(),
        seen_length: verdicts.iter().map(|verdict| verdict.seen_length).sum(),
    })
}

/// Enters the bounds that are claimed for one budget or share on all parts. They are not the sums of the parts'.
fn keep_joint_bounds(total: &mut Total, claims: &Claims) {
    total.lower_bound = claims.lower_bound.filter(|&bound| bound <= total.count).unwrap_or(0);
    if let Some(cost) = &mut total.cost {
        cost.lower_bound = claims.cost_bound().filter(|bound| *bound <= cost.total).unwrap_or_default();
    }
    if let Some(coverage) = &mut total.coverage {
        coverage.upper_bound = claims.coverage_bound().unwrap_or(coverage.required).max(coverage.seen);
    }
}

/// Returns how to read a plan. The flags for sites are meant for it only if there is no list of sites.
fn plan_options(input: &Input, request: &Request) -> PlaceOptions {
    let none = ListOptions::default();
    if request.sites.is_some() { &none } else { &request.lists }.for_list(Purpose::Sites, input.options())
}
