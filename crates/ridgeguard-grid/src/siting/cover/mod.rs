//! Sees every target with the fewest towers.
//!
//! Nobody can hold the matrix of sites against targets, and little of it matters. Three parts work on the
//! rows of a few *witnesses* each, and find new ones in the gaps that their own plans leave:
//!
//! - [`bound`] raises a lower bound over all sites;
//! - [`improver`] improves the plan, a [`patch`] of neighbouring towers at a time, from starts that [`population`] gives;
//! - [`exact`] closes what gap is left, if the problem is small.
//!
//! For a certificate, [`proof`] keeps the reason for the bound. It does not change the search.
//! [`part`] runs the first two on one tile of a larger problem.

mod bound;
mod candidates;
mod exact;
mod first;
mod improver;
mod part;
mod patch;
mod population;
mod proof;
mod witnesses;

use ridgeguard_cover::{Control, Error, Weight};

use self::bound::{Guide, Relaxation};
use self::exact::{Core, NEW_ROWS, Trial, Verdict};
pub(super) use self::first::{FirstPlan, first_plan};
use self::improver::{Improver, PATIENCE};
pub(super) use self::part::{improve_plan, raise_weights};
use self::population::Population;
pub(super) use self::proof::Proof;
use self::witnesses::{Witness, Witnesses};
use super::attempt;
use super::draft::Draft;
use super::effort::{Effort, SECOND};
use super::scene::{Scene, SiteNumber};

/// Improves the first plan until it is proved best or the effort is spent, and returns it with a bound.
pub(super) fn solve(
    scene: &Scene,
    first: FirstPlan,
    effort: Effort,
    proof: Option<&mut Proof>,
    control: &Control,
) -> Result<(Vec<SiteNumber>, Weight), Error> {
    let FirstPlan { draft, witnesses, .. } = first;
    let relaxation = Relaxation::new(scene, &draft, &witnesses);
    let mut population = Population::new(draft.sites());
    let mut search = Search {
        scene,
        control,
        best: draft.sites(),
        improver: Improver::new(scene, draft, witnesses, 0, control),
        relaxation,
        tightened: None,
        bound: scene.plain_bound(),
        work: 0,
        trial: None,
        is_too_large: false,
        proof,
    };
    let mut next_exact =
        if scene.has_costs() || scene.problem.free_cells.is_empty() { 0 } else { 4 * SECOND };
    while !search.is_closed() && !effort.is_spent(search.work()) && control.check().is_ok() {
        scene.report(control, "searching", search.bound, search.best.len());
        control.timed("search", || search.pass())?;
        if search.relaxation.is_settled() && search.work() >= next_exact && !search.is_closed() {
            attempt(control, || search.solve_exactly());
            next_exact = 4 * search.work();
        }
        // Starting afresh pays only if there is the effort to do so several times.
        let has_time = !population.is_empty() || !effort.is_spent(4 * search.work());
        if search.improver.idle_passes > PATIENCE && has_time && !search.is_closed() {
            let improver = &mut search.improver;
            improver.draft = population.exchange(scene, improver.draft.sites(), &mut improver.random);
            improver.idle_passes = 0;
        }
    }
    control.count("witnesses", search.improver.witnesses.len() as f64);
    Ok((search.best, search.bound))
}

struct Search<'a> {
    scene: &'a Scene<'a>,
    control: &'a Control<'a>,
    /// The best plan so far, and the one that is being improved.
    best: Vec<SiteNumber>,
    improver: Improver<'a>,
    /// The relaxation on plain rows, which the exact solves start from, and once that is ripe the one with cuts.
    relaxation: Relaxation,
    tightened: Option<Relaxation>,
    bound: Weight,
    trial: Option<Trial>,
    /// Whether the core for a trial was too large, as all later ones would be.
    is_too_large: bool,
    proof: Option<&'a mut Proof>,
    /// The work of the bounds and the trials.
    work: u64,
}

impl Search<'_> {
    fn work(&self) -> u64 {
        self.work + self.improver.work
    }

    fn guide(&self) -> Guide {
        self.tightened.as_ref().unwrap_or(&self.relaxation).guide()
    }

    fn is_closed(&self) -> bool {
        self.scene.weight(&self.best) <= self.bound
    }

    /// Searches every patch of the plan once, while the bound gets as much work as one thread would.
    fn pass(&mut self) -> Result<(), Error> {
        let Self { scene, control, .. } = *self;
        self.open_trial()?;
        let (trial_effort, effort) = (self.trial_effort(), patch::effort(scene, self.improver.draft.len()));
        let guide = self.guide();
        let raise_bound = |witnesses: &Witnesses| {
            let mut work = 0;
            while work < effort && control.check().is_ok() {
                if self.tightened.is_none() && self.relaxation.is_ripe() {
                    self.tightened = Some(self.relaxation.with_cuts());
                }
                let mut both = self.tightened.iter_mut().chain([&mut self.relaxation]);
                let Some(relaxation) = both.find(|relaxation| !relaxation.is_settled()) else { break };
                let before = relaxation.work;
                relaxation.round(scene, witnesses);
                work += relaxation.work - before;
            }
            let (verdict, trial_work) =
                self.trial.as_mut().map_or((None, 0), |trial| trial.advance(trial_effort, control));
            (verdict, work + trial_work)
        };
        let (verdict, work) = self.improver.pass(&guide, raise_bound);
        let guide = self.guide();
        self.improver.learn(if self.relaxation.is_near() { &guide.duals } else { &[] });
        for relaxation in self.tightened.iter().chain([&self.relaxation]) {
            self.bound = self.bound.max(scene.bound_from_cost(relaxation.whole_bound));
            self.proof.iter_mut().for_each(|proof| proof.offer_weights(scene, relaxation));
        }
        self.work += work;
        verdict.into_iter().for_each(|verdict| self.close_trial(verdict));
        if scene.weight(&self.improver.draft.sites()) < scene.weight(&self.best) {
            self.best = self.improver.draft.sites();
        }
        Ok(())
    }

    /// Starts a trial, if none is running and the bound is ready for one. Without costs it tries to raise
    /// the bound by one tower, and with them to prove the plan's cost.
    fn open_trial(&mut self) -> Result<(), Error> {
        let (scene, plan) = (self.scene, self.best.clone());
        let cost = scene.cost_of(&plan);
        let proved = if scene.has_costs() { self.bound.cost } else { self.bound.count };
        self.trial = self.trial.take().filter(|trial| (proved..cost).contains(&trial.limit));
        if self.trial.is_none() && self.relaxation.is_settled() && !self.is_too_large && proved < cost {
            let limit = if scene.has_costs() { cost - 1 } else { proved };
            let core = Core::new(scene, &self.relaxation, &self.improver.witnesses, &plan, limit);
            self.is_too_large = core.is_none() && !scene.has_costs();
            self.trial = core.map(|core| Trial::new(scene, &self.relaxation, core, limit)).transpose()?;
        }
        Ok(())
    }

    /// Returns the work for a trial in one pass: most of all if the gap is small enough to close.
    fn trial_effort(&self) -> u64 {
        let gap =
            (self.scene.cost_of(&self.best) as f64 - self.relaxation.bound) / self.relaxation.typical_cost();
        let search = patch::effort(self.scene, self.improver.draft.len());
        if gap < 4.0 { 2 * search } else { search / 8 }
    }

    fn close_trial(&mut self, verdict: Verdict) {
        let (scene, Some(trial)) = (self.scene, self.trial.take()) else { return };
        match verdict {
            Verdict::Impossible => {
                self.bound = self.bound.max(scene.bound_from_cost(trial.limit + 1));
                if let Some(proof) = &mut self.proof {
                    proof.offer_trial(scene, trial);
                }
            }
            Verdict::Found(sites) => {
                let draft = Draft::of(scene, &sites);
                let gaps = draft.shortfall.gaps();
                self.work += sites.len() as u64 * scene.work_of_view();
                Witness::in_gaps(scene, &gaps, NEW_ROWS)
                    .into_iter()
                    .for_each(|witness| self.improver.witnesses.insert(witness));
                if gaps.is_empty() && scene.weight(&sites) < scene.weight(&self.improver.draft.sites()) {
                    self.improver.draft = draft;
                }
            }
        }
    }

    /// Hands the problem to the exact solver, if the bound leaves few enough sites that could do better.
    fn solve_exactly(&mut self) -> Result<(), Error> {
        let (scene, plan) = (self.scene, self.best.clone());
        // With costs, a better plan may cost the same and have fewer towers.
        let limit = scene.cost_of(&plan) - u64::from(!scene.has_costs());
        let Some(mut core) = Core::new(scene, &self.relaxation, &self.improver.witnesses, &plan, limit)
        else {
            return Ok(());
        };
        let (better, bound) = exact::solve(scene, plan.clone(), &mut core, self.control)?;
        if better != plan {
            (self.improver.draft, self.best) = (Draft::of(scene, &better), better);
        }
        self.bound = self.bound.max(bound);
        self.proof
            .as_mut()
            .map_or(Ok(()), |proof| proof.catch_up(scene, &self.relaxation, core, bound, self.control))
    }
}
