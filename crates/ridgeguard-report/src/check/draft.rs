//! A plan's guards on one part: matched to the problem's sites, checked, and described.

use std::collections::BTreeMap;

use rayon::prelude::*;
use ridgeguard::{Cost, Coverage, Guard, Number, Problem, Scope, Solution, Status, Terrain, Verdict};

use crate::files::{Claims, Entry, Saved};
use crate::{Input, PartReport};

/// A plan's guards on one part, with their problem.
pub(super) struct Draft {
    pub problem: Problem,
    pub entries: Vec<Entry>,
    pub claims: Claims,
}

/// Sorts a saved solution into the parts of `input`.
pub(super) fn split(
    saved: Saved,
    input: &Input,
    overall: &Claims,
    warnings: &mut Vec<String>,
) -> Result<Vec<Draft>, String> {
    let Saved { problem, guards, mut parts, input: source, .. } = saved;
    let points = input.profile().description.points;
    if let Some(saved) = source.and_then(|source| source.points).filter(|&saved| saved != points)
        && parts.len() <= input.parts().len()
    {
        warnings.push(format!(
            "the solution was made for a profile of {saved} points, but this one has {points}"
        ));
    }
    let is_whole = input.parts().len() == 1 && parts.len() <= 1;
    let draft = |part: &ridgeguard_io::Part| {
        let saved =
            parts.iter().position(|saved| saved.part == part.number()).map(|at| parts.swap_remove(at));
        let (own, claims) = saved.map(|saved| (saved.problem, saved.claims)).unwrap_or_default();
        Draft {
            problem: own.or_else(|| problem.clone()).unwrap_or_default(),
            entries: Vec::new(),
            claims: if is_whole { overall.clone() } else { claims },
        }
    };
    let mut drafts: Vec<Draft> = input.parts().iter().map(draft).collect();
    if is_whole
        && guards.iter().all(|entry| entry.part.is_none_or(|it| it as usize == input.parts()[0].number()))
    {
        drafts[0].entries = guards;
        return Ok(drafts);
    }
    let indices: BTreeMap<usize, usize> = input.parts().iter().map(|part| part.number()).zip(0..).collect();
    for entry in guards {
        let Some(number) = entry.part.map(|number| number as usize) else {
            return Err(format!("the guard at x = {:?} needs a \"part\", as there are several", entry.x));
        };
        match indices.get(&number) {
            Some(&index) => drafts[index].entries.push(entry),
            None if input.options().part.is_some() => {}
            None => return Err(format!("there is a guard on part {number}, but the input has no such part")),
        }
    }
    Ok(drafts)
}

impl Draft {
    /// Changes the problem. Where the guards are `free`, they become its sites.
    pub fn amend(&mut self, mut problem: Problem, is_free: bool, is_partial: bool) {
        if problem != self.problem {
            self.claims = Claims::default();
        }
        let new_mast = problem.observer_height != self.problem.observer_height;
        let new_sites = problem.sites != self.problem.sites;
        for entry in &mut self.entries {
            // A saved guard on the usual mast follows a change of it.
            entry.height.take_if(|height| new_mast && !is_free && *height == self.problem.observer_height);
            entry.site.take_if(|_| new_sites);
        }
        if is_partial {
            let existing = problem.sites.iter().flatten().filter(|site| site.existing);
            self.entries.extend(existing.cloned().map(Entry::from));
        }
        self.entries.sort_by(|a, b| a.x.cmp(&b.x));
        let is_plain = |entry: &Entry| {
            entry.label.is_none() && entry.height.as_ref().is_none_or(|it| *it == problem.observer_height)
        };
        let fits = || {
            problem.is_continuous()
                && self.entries.iter().all(is_plain)
                && self.entries.is_sorted_by(|a, b| a.x < b.x)
        };
        if is_free && !fits() {
            let mut sites: Vec<_> = self.entries.iter().map(Entry::to_site).collect();
            // Costs are only added up here, so what a solve would refuse is no reason to stop.
            if problem.budget.is_some() || sites.iter().any(|site| !site.existing && site.cost.is_none()) {
                sites.iter_mut().for_each(|site| site.cost = None);
            }
            problem.sites = Some(sites);
            self.entries.iter_mut().zip(0..).for_each(|(entry, index)| entry.site = Some(index));
        }
        self.problem = problem;
    }

    /// Makes guards of the entries, which are used up.
    pub fn guards(&mut self, terrain: &Terrain) -> Vec<Guard> {
        self.find_sites();
        let (problem, entries) = (&self.problem, std::mem::take(&mut self.entries));
        let guard = |entry: Entry| {
            let site = entry.site.map(|index| index as usize);
            let listed = site.and_then(|index| problem.sites.as_ref()?.get(index)?.height.clone());
            let height = entry.height.or(listed).unwrap_or_else(|| problem.observer_height.clone());
            let y = entry.y.or_else(|| terrain.height_at(&entry.x)).unwrap_or_default();
            let mut guard = Guard::new(entry.x, y, height);
            guard.site = site;
            guard
        };
        entries.into_par_iter().with_min_len(4096).map(guard).collect()
    }

    /// Describes the `guards`, which got this `verdict`.
    pub fn report(self, guards: Vec<Guard>, terrain: &Terrain, verdict: &Verdict) -> PartReport {
        let Self { problem, claims, .. } = self;
        let mut solution = describe(guards, &problem, terrain, &claims, verdict);
        // An infeasible answer keeps its own gaps: those that no site sees.
        solution.unseen = match claims.status {
            Some(Status::Infeasible) if solution.guards.is_empty() => claims.unseen,
            _ => verdict.unseen.clone(),
        };
        PartReport::new(problem, solution)
    }

    /// Gives each guard that does not name a listed site at its x the one that suits it best.
    fn find_sites(&mut self) {
        let sites = self.problem.sites.as_deref().unwrap_or_default();
        for entry in &mut self.entries {
            entry.site.take_if(|index| sites.get(*index as usize).is_none_or(|site| site.x != entry.x));
        }
        if sites.is_empty() || self.entries.iter().all(|entry| entry.site.is_some()) {
            return;
        }
        let mut vacant = BTreeMap::<&Number, Vec<u32>>::new();
        let mut taken = vec![false; sites.len()];
        self.entries.iter().filter_map(|entry| entry.site).for_each(|index| taken[index as usize] = true);
        for (site, index) in sites.iter().zip(0..).filter(|&(_, index)| !taken[index as usize]) {
            vacant.entry(&site.x).or_default().push(index);
        }
        for entry in self.entries.iter_mut().filter(|entry| entry.site.is_none()) {
            let Some(here) = vacant.get_mut(&entry.x) else { continue };
            let name = entry.label.as_ref().and_then(|label| label.name.as_ref());
            let range = entry.label.as_ref().and_then(|label| label.range.as_ref());
            let misfit = |&at: &usize| {
                let site = &sites[here[at] as usize];
                let mast = site.height.as_ref().unwrap_or(&self.problem.observer_height);
                let other_mast = entry.height.as_ref().is_some_and(|height| height != mast);
                let other_name = name.is_some() && name != site.name.as_ref();
                (other_mast, other_name, range != site.range.as_ref(), !site.existing, &site.cost)
            };
            entry.site = (0..here.len()).min_by_key(misfit).map(|at| here.remove(at));
        }
    }
}

/// Makes a solution of checked guards. It keeps a claimed bound, and is optimal only if it meets it.
fn describe(
    guards: Vec<Guard>,
    problem: &Problem,
    terrain: &Terrain,
    claims: &Claims,
    verdict: &Verdict,
) -> Solution {
    let scope = claims.scope().unwrap_or(match &problem.sites {
        Some(sites) => Scope::Sites(sites.len()),
        None if problem.is_continuous() => Scope::Terrain,
        None => Scope::Sites(terrain.vertex_count()),
    });
    let mut solution = Solution::new(Status::Infeasible, scope);
    solution.stopped = claims.stopped;
    solution.lower_bound = claims.lower_bound.unwrap_or(0);
    if claims.status == Some(Status::Infeasible) && guards.is_empty() {
        return solution;
    }
    let mut meets_bound = solution.lower_bound == guards.len();
    if solution.lower_bound > guards.len() && verdict.is_valid() {
        solution.lower_bound = 0;
    }
    if problem.has_costs() {
        let sites = guards.iter().filter_map(|guard| problem.sites.as_ref()?.get(guard.site?));
        let total: Number = sites.filter(|site| !site.existing).filter_map(|site| site.cost.clone()).sum();
        let bound = claims.cost_bound().filter(|bound| *bound <= total).unwrap_or_default();
        meets_bound &= bound == total;
        let cost = solution.cost.insert(Cost::default());
        (cost.total, cost.lower_bound) = (total, bound);
    }
    if problem.partial_goal().is_some() && !problem.has_point_targets() {
        let (required, seen) = (verdict.required_length, verdict.seen_length);
        let bound = claims.coverage_bound().unwrap_or(required).max(seen);
        if problem.budget.is_some() {
            // Only rounding may lie between a saved length and the same one measured again.
            meets_bound = bound - seen <= 1e-12 * required;
        }
        let coverage = solution.coverage.insert(Coverage::default());
        (coverage.required, coverage.seen, coverage.upper_bound) = (required, seen, bound);
    }
    let is_optimal = claims.status == Some(Status::Optimal) && meets_bound && verdict.is_valid();
    solution.status = if is_optimal { Status::Optimal } else { Status::Feasible };
    solution.guards = guards;
    solution
}
